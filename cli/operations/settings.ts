// A bridge has the configuration that it was started or deployed with, whatever the file says since.
import { isDeepStrictEqual } from "node:util";
import { isObject } from "../../shared/config/json-file.ts";
import { type Config, parseConfig, readConfigFile } from "../../shared/config/schema.ts";
import { describeError } from "../../shared/errors.ts";
import { readState, type Settings, WHOLE_BRIDGE } from "../../shared/store/state.ts";
import type { Bridge } from "../target/target.ts";
import { explain } from "../terminal/explain.ts";

const MAX_NAMED = 5;

export interface InForce {
  /** The file's, where no bridge is running or it does not tell. */
  config: Config;
  /** How the file departs from it, as a sentence. */
  difference: string | undefined;
  startedAs: Settings["startedAs"];
}

export async function settingsInForce(bridge: Bridge, onNotice: (text: string) => void): Promise<InForce> {
  const { config: reported, startedAs } = await reportedBy(bridge, onNotice);
  let wanted: Config;
  try {
    wanted = bridge.configFile ? readConfigFile(bridge.configFile) : bridge.config;
  } catch (error) {
    return { config: reported ?? bridge.config, difference: describeError(error), startedAs };
  }
  const paths = reported ? differences({ ...wanted, $schema: "" }, { ...reported, $schema: "" }, "") : [];
  const named = paths.length > MAX_NAMED ? [...paths.slice(0, MAX_NAMED), `${paths.length - MAX_NAMED} more`] : paths;
  const difference = `${bridge.configFile ?? "The configuration"} differs in ${named.join(", ")}.`;
  return { config: reported ?? wanted, difference: paths.length > 0 ? difference : undefined, startedAs };
}

/** Parsed again, since an earlier release filled in fewer defaults. */
async function reportedBy(bridge: Bridge, onNotice: (text: string) => void): Promise<Settings> {
  if (bridge.deployedConfig) {
    try {
      return { config: parseConfig(await bridge.deployedConfig(), "Its configuration") };
    } catch (error) {
      onNotice(`Going by the file, since the deployed bridge did not tell its settings. ${explain(error)}`);
      return {};
    }
  }
  if (!bridge.isRunning) return {};
  const { config, startedAs } = await readState(bridge.store, WHOLE_BRIDGE, "settings");
  const isRunning = config !== undefined && bridge.isRunning();
  return { startedAs, config: isRunning ? parseConfig(config, "The running bridge's configuration") : undefined };
}

/** Such as accounts.main.paused. Never the values, which may say more than a health check should. */
function differences(a: unknown, b: unknown, path: string): string[] {
  if (!isObject(a) || !isObject(b)) return isDeepStrictEqual(a, b) ? [] : [path];
  return Object.keys({ ...a, ...b }).flatMap((key) => differences(a[key], b[key], path ? `${path}.${key}` : key));
}
