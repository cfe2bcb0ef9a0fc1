// Installs the dependencies, Node 24 among them, unless they already match the lockfile. Runs on Node 20.
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const packagesOf = (file) => (existsSync(file) ? JSON.parse(readFileSync(file, "utf8")).packages : {});
const installed = packagesOf("node_modules/.package-lock.json");
const isMissing = ([path, wanted]) => path !== "" && !wanted.optional && installed[path]?.version !== wanted.version;

if (Object.entries(packagesOf("package-lock.json")).some(isMissing)) {
  console.error("Installing dependencies…");
  execSync("npm ci --include=dev --loglevel=error", { stdio: ["ignore", 2, 2] });
}
