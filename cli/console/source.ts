import { readConfigFile } from "../../shared/config/schema.ts";
import type { Bridge } from "../target/target.ts";
import type { Place, Trouble } from "./protocol.ts";

/** Where the console gets its bridge for each request. */
export interface Source {
  place: Place;
  bridge(): Promise<Bridge>;
  onTrouble?(trouble: Trouble): void;
}

export function fixedSource(bridge: Bridge, place: Place): Source {
  return { place, bridge: async () => withPresentConfig(bridge) };
}

/** A console stays open for days, and must not queue events for an endpoint that has been renamed meanwhile. */
function withPresentConfig(bridge: Bridge): Bridge {
  try {
    if (bridge.configFile) bridge.config = readConfigFile(bridge.configFile);
  } catch {
    // The last good one holds, and the overview names the fault.
  }
  return bridge;
}

/** Finds the stack again after trouble that a new login or a deployment mends, so that neither needs a restart. */
export async function deployedSource(first: Bridge): Promise<Source> {
  const [{ findDeployed }, { forgetCredentials }] = await Promise.all([
    import("../target/deployed-functions.ts"),
    import("../target/aws-credentials.ts"),
  ]);
  let current: Promise<Bridge> | undefined = Promise.resolve(first);
  return {
    place: { kind: "aws", detail: process.env.AWS_PROFILE },
    bridge() {
      current ??= findDeployed(first.config).catch((error: unknown) => {
        current = undefined;
        throw error;
      });
      return current.then((found) => withPresentConfig({ ...found, configFile: first.configFile }));
    },
    onTrouble({ kind }) {
      if (kind === "credentials") forgetCredentials();
      if (kind === "credentials" || kind === "no-history") current = undefined;
    },
  };
}
