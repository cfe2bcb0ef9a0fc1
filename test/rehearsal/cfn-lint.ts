// A second opinion on the templates, from AWS's cfn-lint, where that is installed.
import { spawnSync } from "node:child_process";
import { readConfigFile } from "../../shared/config/schema.ts";
import { packagePath } from "../../shared/system/files.ts";
import { makeFolder } from "../support/cli.ts";
import { COMPANY } from "../support/service-calls.ts";
import { quickSynth } from "../support/synth.ts";

const NETWORKS = [
  { mode: "none" },
  { mode: "fixed-ip" },
  { mode: "vpc", subnetIds: ["subnet-0123456789abcdef0"], securityGroupIds: ["sg-0123456789abcdef0"] },
];

if (spawnSync("cfn-lint", ["--version"], { stdio: "inherit" }).error?.code === "ENOENT") {
  console.log('cfn-lint is not installed, so it has not checked the templates. "pip install cfn-lint" adds it.');
} else {
  using folder = makeFolder();
  const example = readConfigFile(packagePath("docs/epp-bridge.example.json"));
  for (const network of NETWORKS) {
    const { template, ofType } = await quickSynth(folder, {
      ...example,
      network,
      ...(network.mode === "fixed-ip" && COMPANY),
      alarmEmails: ["operations@example.com"],
    });
    // cfn-lint 1.51 is older than these properties. The validation in `cdk synth` knows them.
    for (const { Properties } of ofType("CloudWatch::Alarm")) delete Properties.WarmUpConfiguration;
    for (const { Properties } of ofType("CloudWatch::Dashboard")) delete Properties.Tags;
    folder.write(`${network.mode}.json`, JSON.stringify(template, null, 1));
  }
  // W3005 is a DependsOn beside a Ref, which CDK writes by itself.
  const args = ["--ignore-checks", "W3005", "--template", ...NETWORKS.map(({ mode }) => `${mode}.json`)];
  process.exitCode = spawnSync("cfn-lint", args, { cwd: folder.path, stdio: "inherit" }).status ?? 1;
}
