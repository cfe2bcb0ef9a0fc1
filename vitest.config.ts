import { defineConfig } from "vitest/config";

/** Each has a command of its own: the first are slow, and the second install from the network. */
const SUITES = {
  long: ["test/*/*.long.test.ts"],
  package: ["test/package/*.test.ts"],
};

export default defineConfig(({ mode }) => ({
  test: {
    include: SUITES[mode] ?? ["test/**/*.test.ts"],
    exclude: mode in SUITES ? [] : Object.values(SUITES).flat(),
    globalSetup: "test/support/build.ts",
    testTimeout: mode === "package" ? 900_000 : 120_000,
    hookTimeout: 120_000,
    // Most tests wait on sockets and timers, so more workers than cores pay off.
    maxWorkers: 3,
    execArgv: ["--disable-warning=ExperimentalWarning"],
    expect: { poll: { timeout: 60_000, interval: 20 } },
    env: { AWS_EC2_METADATA_DISABLED: "true", CDK_DISABLE_CLI_TELEMETRY: "true" },
  },
}));
