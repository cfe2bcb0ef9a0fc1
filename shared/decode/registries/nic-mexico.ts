import type { Dialect } from "../rule.ts";
import { statements } from "../wording.ts";

const date = "msDate";

export const nicMexico: Dialect = {
  registry: "NIC México (.mx, .lat)",
  namespace: /nic\.mx\/nic(mx|lat)-msg/,
  rules: ["nicmx", "niclat"].flatMap((element) => statements({ element, date }, "domain", "object")),
};
