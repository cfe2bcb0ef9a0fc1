import { existsSync } from "node:fs";
import { BridgeError } from "../errors.ts";
import { readJsonFile } from "./json-file.ts";
import { type Config, parseConfig } from "./schema.ts";

export const DEFAULT_CONFIG_FILE = "epp-bridge.json";

export function readConfigFile(path: string): Config {
  if (!existsSync(path)) throw new BridgeError("usage", `${path} does not exist. "epp-bridge init" writes one.`);
  return parseConfig(readJsonFile(path), path);
}
