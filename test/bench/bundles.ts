// The shipped bundles in a folder of their own, with the configuration and environment that the stack would give them.
import { cpSync } from "node:fs";
import { parseConfig } from "../../shared/config/schema.ts";
import { packagePath } from "../../shared/system/files.ts";
import { CLOSED_ENVIRONMENT, makeFolder } from "../support/cli.ts";

export function stageBundles(url = "http://127.0.0.1:1/") {
  const folder = makeFolder();
  for (const role of ["poller", "delivery"])
    cpSync(packagePath("dist/bundles", role, "index.mjs"), `${folder.path}/${role}.mjs`);
  folder.write(
    "epp-bridge.json",
    parseConfig({ accounts: { main: { host: "127.0.0.1" } }, endpoints: { app: { url } } }),
  );
  folder.env = {
    ...CLOSED_ENVIRONMENT,
    AWS_REGION: "us-east-1",
    ARCHIVE_BUCKET: "archive",
    HISTORY_TABLE: "history",
    QUEUE_URL_PREFIX: "http://127.0.0.1:1/",
  };
  return folder;
}
