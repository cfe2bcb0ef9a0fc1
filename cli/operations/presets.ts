// What `init --registry` writes. Each host is as its source gives it; none has been contacted, and none may be guessed.
import type { EppBridgeConfig } from "../../shared/config/schema.ts";

type AccountInput = EppBridgeConfig["accounts"][string];

export interface Preset {
  name: string;
  /** Empty for a reseller's platform. */
  zones: string[];
  host?: string;
  testHost?: string;
  testPort?: number;
  settings?: Partial<AccountInput>;
  /** What the registry asks for, as sentences for a comment. */
  asks?: string[];
  /** A bare OWNER/NAME is a repository on GitHub. */
  source: string;
}

const CERTIFICATE = 'It wants a client certificate: "cert" and "key", or "pfx", in the secrets file.';
const LISTED = "It takes connections only from addresses on its allow-list.";

const SWEDISH_RULES: AccountInput["rules"] = [
  { match: [{ "message.text": "Domain expired*" }], type: "domain.expired" },
  { match: [{ "message.text": "Registrant data needs verification*" }], type: "domain.verification_notice" },
  { match: [{ "message.text": "Registrant verified*" }], type: "domain.verification_notice" },
];

export const PRESETS: Preset[] = [
  {
    name: "afnic",
    zones: [".fr"],
    host: "epp.nic.fr",
    testHost: "epp.sandbox.nic.fr",
    asks: [CERTIFICATE, "The certificate must be registered with it, and may be self-signed."],
    source: "Net::DRI and other clients",
  },
  {
    name: "centralnic",
    zones: [".xyz", ".uk.com"],
    host: "epp.centralnic.com",
    testHost: "epp-ote.centralnic.com",
    source: "yocto/yoclib-epp-php",
  },
  {
    name: "centralnic-reseller",
    zones: [],
    host: "epp.rrpproxy.net",
    testHost: "epp-ote.rrpproxy.net",
    testPort: 1700,
    source: "yocto/yoclib-epp-php",
  },
  {
    name: "cznic",
    zones: [".cz"],
    host: "epp.nic.cz",
    asks: ['It charges for requests over a monthly allowance. A longer "pollIntervalSeconds" makes fewer.'],
    source: "an example in FRED's manual",
  },
  {
    name: "eif",
    zones: [".ee"],
    settings: { maxCommandsPerMinute: 60 },
    asks: [CERTIFICATE, LISTED, "It allows 4 sessions and 100 commands a minute; 40 are left for your other clients."],
    source: "inforuum.internet.ee",
  },
  {
    name: "eurid",
    zones: [".eu"],
    host: "epp.registry.eu",
    testHost: "epp.tryout.registry.eu",
    asks: ['The login needs its poll-1.2, so keep that in any "loginServices".'],
    source: "yocto/yoclib-epp-php",
  },
  {
    name: "internetstiftelsen",
    zones: [".se", ".nu"],
    testHost: "epptest.iis.se",
    settings: { rules: SWEDISH_RULES },
    asks: ["It sends expiry and verification as updates; the rules give them their own types."],
    source: "support.registry.se",
  },
  {
    name: "nask",
    zones: [".pl"],
    host: "registry.dns.pl",
    settings: { port: 443, transport: "https", path: "/registry/epp" },
    asks: [CERTIFICATE, "A new password must have 20 to 64 characters."],
    source: "Net::DRI and other clients",
  },
  { name: "nic-at", zones: [".at"], host: "epp.nic.at", source: "ParadoxTR/epp-at-go" },
  {
    name: "nominet",
    zones: [".uk"],
    host: "epp.nominet.org.uk",
    testHost: "ote-epp.nominet.org.uk",
    asks: [
      "The clientId is your tag. It needs no client certificate.",
      "A move to another platform and host is expected in 2027.",
    ],
    source: "m247/nominet-epp, Net::DRI, registrars.nominet.uk",
  },
  {
    name: "norid",
    zones: [".no"],
    host: "epp.norid.no",
    testHost: "epp.test.norid.no",
    asks: ["It allows one session by default, so ask for a second. Its messages last 21 days."],
    source: "teknisk.norid.no",
  },
  {
    name: "punktum",
    zones: [".dk"],
    host: "epp.dk-hostmaster.dk",
    testHost: "epp-sandbox.dk-hostmaster.dk",
    asks: [LISTED, "The host is that of 2021, before the registry changed its name."],
    source: "Punktum-dk/epp-service-specification",
  },
  {
    name: "registro-br",
    zones: [".br"],
    host: "epp.registro.br",
    testHost: "beta.registro.br",
    asks: [CERTIFICATE, "It issues that certificate itself."],
    source: "registrobr/whmcs-registrobr-epp",
  },
  {
    name: "registro-it",
    zones: [".it"],
    host: "epp.nic.it",
    testHost: "epp.pubtest.nic.it",
    settings: { port: 443, transport: "https", loginServices: ["!*secDNS*"] },
    asks: ['It refuses a login with DNSSEC unless you are accredited for that. If you are, remove "loginServices".'],
    source: "GuentherMair/eppitnic-php, Net::DRI",
  },
  {
    name: "sidn",
    zones: [".nl"],
    host: "drs.domain-registry.nl",
    testHost: "testdrs.domain-registry.nl",
    source: "yocto/yoclib-epp-php",
  },
  { name: "switch", zones: [".ch", ".li"], host: "epp.nic.ch", source: "registrars' published clients" },
  {
    name: "traficom",
    zones: [".fi"],
    host: "epp.domain.fi",
    asks: [
      CERTIFICATE,
      "A logout is reported to end all of that user's sessions, so give the bridge a user of its own.",
    ],
    source: "ajmyyra/go-epp-fi",
  },
  {
    name: "verisign",
    zones: [".com", ".net"],
    host: "epp.verisign-grs.com",
    testHost: "epp-ote.verisign-grs.com",
    asks: [CERTIFICATE],
    source: "hiqdev/heppy, Net::DRI",
  },
];
