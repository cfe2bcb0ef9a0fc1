import { spawnSync } from "node:child_process";
import { chmodSync } from "node:fs";
import { expect, test } from "vitest";
import { packagePath } from "../../shared/system/files.ts";
import { CLOSED_ENVIRONMENT, makeFolder } from "../support/cli.ts";

const run = ({ path }) =>
  spawnSync(process.execPath, [packagePath("test/rehearsal/cfn-lint.ts")], {
    env: { ...CLOSED_ENVIRONMENT, PATH: path },
    encoding: "utf8",
  });

test("without cfn-lint, the step says so and passes", () => {
  using folder = makeFolder();
  expect(run(folder)).toMatchObject({ status: 0, stdout: expect.stringContaining("cfn-lint is not installed") });
});

test("cfn-lint gets a template for each network, and its verdict is the step's", () => {
  using folder = makeFolder();
  folder.write(
    "cfn-lint",
    `#!${process.execPath}
    for (const file of process.argv.filter((arg) => arg.endsWith(".json"))) {
      console.log(file, require("node:fs").readFileSync(file, "utf8").includes("VpcConfig"));
      process.exitCode = 2;
    }`,
  );
  chmodSync(`${folder.path}/cfn-lint`, 0o755);
  expect(run(folder)).toMatchObject({ status: 2, stdout: "none.json false\nfixed-ip.json true\nvpc.json true\n" });
});
