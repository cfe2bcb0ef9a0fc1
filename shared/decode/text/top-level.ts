// Tells "shop.berlin" from "john.doe". A name that the text calls a domain needs no known ending.
import { createRequire } from "node:module";

/** Any two letters pass for a country's code, and any other script for its own. Then RFC 2606's, and manuals' "tld". */
const EVIDENT = /^(?:..|xn--.*|.*[^ -~].*|example|invalid|localhost|test|tld)$/;

export function endsInTopLevel(name: string): boolean {
  const ending = name.slice(name.lastIndexOf(".") + 1);
  return EVIDENT.test(ending) || loadTldts().parse(`a.${ending}`).isIcann === true;
}

/** On first need, since it would slow every start. A bundle has `require` and takes in what that names; Node has none. */
function loadTldts(): typeof import("tldts") {
  return typeof require === "function" ? require("tldts") : createRequire(import.meta.url)("tldts");
}
