// The shipped bundles in a folder of their own, with the configuration and environment that the stack would give them.
import { cpSync } from "node:fs";
import { parseConfig } from "../../shared/config/schema.ts";
import { packagePath } from "../../shared/system/files.ts";
import { CLOSED_ENVIRONMENT, makeFolder } from "../support/cli.ts";

export function stageBundles(url = "http://127.0.0.1:1/") {
  const folder = makeFolder();
  const config = parseConfig({ accounts: { main: { host: "127.0.0.1" } }, endpoints: { app: { url } } });
  for (const role of ["poller", "delivery"]) {
    cpSync(packagePath("dist/bundles", role), `${folder.path}/${role}`, { recursive: true });
    folder.write(`${role}/epp-bridge.json`, config);
  }
  folder.env = {
    ...CLOSED_ENVIRONMENT,
    AWS_REGION: "us-east-1",
    ARCHIVE_BUCKET: "archive",
    HISTORY_TABLE: "history",
    QUEUE_URL_PREFIX: "http://127.0.0.1:1/",
  };
  return folder;
}
