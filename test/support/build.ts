import { execSync } from "node:child_process";

/** Tests of the command and of the stack run what the package ships. */
export default function build() {
  execSync("npm run --silent build", { stdio: "inherit" });
}
