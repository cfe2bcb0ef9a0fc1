import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** A path in this package, the same from the source and from dist/. */
export function packagePath(...parts: string[]): string {
  return join(dirname(createRequire(import.meta.url).resolve("epp-webhook-bridge/package.json")), ...parts);
}
