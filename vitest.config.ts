import { defineConfig } from "vitest/config";

export default defineConfig(({ mode }) => ({
  test: {
    // The tests of the packed package install from the network, so they have a command of their own.
    include: [mode === "package" ? "test/package/*.test.ts" : "test/**/*.test.ts"],
    exclude: mode === "package" ? [] : ["test/package/**"],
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
