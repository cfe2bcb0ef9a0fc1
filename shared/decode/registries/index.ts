import type { Dialect } from "../payloads/dialect.ts";
import { afilias } from "./afilias.ts";
import { afnic } from "./afnic.ts";
import { centralnicReseller } from "./centralnic-reseller.ts";
import { cira } from "./cira.ts";
import { cocca } from "./cocca.ts";
import { coop } from "./coop.ts";
import { dnsBelgium } from "./dns-belgium.ts";
import { eif } from "./eif.ts";
import { eurid } from "./eurid.ts";
import { fred } from "./fred.ts";
import { internetnz } from "./internetnz.ts";
import { internetstiftelsen } from "./internetstiftelsen.ts";
import { irnic } from "./irnic.ts";
import { nask } from "./nask.ts";
import { nicAt } from "./nic-at.ts";
import { nicChile } from "./nic-chile.ts";
import { nicLv } from "./nic-lv.ts";
import { nicMexico } from "./nic-mexico.ts";
import { nominet } from "./nominet.ts";
import { nomulus } from "./nomulus.ts";
import { punktum } from "./punktum.ts";
import { registroBr } from "./registro-br.ts";
import { registroIt } from "./registro-it.ts";
import { restena } from "./restena.ts";
import { rnids } from "./rnids.ts";
import { sidn } from "./sidn.ts";
import { traficom } from "./traficom.ts";
import { tucows } from "./tucows.ts";
import { verisign } from "./verisign.ts";

export const DIALECTS: Dialect[] = [
  afilias,
  afnic,
  centralnicReseller,
  cira,
  cocca,
  coop,
  dnsBelgium,
  eif,
  eurid,
  fred,
  internetnz,
  internetstiftelsen,
  irnic,
  nask,
  nicAt,
  nicChile,
  nicLv,
  nicMexico,
  nominet,
  nomulus,
  punktum,
  registroBr,
  registroIt,
  restena,
  rnids,
  sidn,
  traficom,
  tucows,
  verisign,
];
