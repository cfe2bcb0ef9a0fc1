// A stand-in for the image node:24-slim, for a machine that can pull none: Debian, with this machine's Node and npm.
import { execFileSync } from "node:child_process";
import { existsSync, globSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";

const printed = (program, ...args) => execFileSync(program, args, { encoding: "utf8" }).trim();

export function buildBase(buildah, folder, name) {
  const archive = join(folder, "debian.tar");
  const release = printed("sh", "-c", ". /etc/os-release; echo $VERSION_CODENAME");
  const sources = [...globSync("/etc/apt/sources.list.d/*.sources"), "/etc/apt/sources.list"].filter(existsSync);
  execFileSync("mmdebstrap", ["--quiet", "--variant=apt", release, archive, ...sources], { stdio: "inherit" });

  const npm = dirname(dirname(realpathSync(printed("sh", "-c", "command -v npm"))));
  const container = buildah("from", "scratch");
  buildah("add", container, archive, "/");
  buildah("copy", container, process.execPath, "/usr/local/bin/node");
  buildah("copy", container, npm, "/usr/local/lib/node_modules/npm");
  buildah("config", "--env", "PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin", container);
  buildah("run", container, "ln", "-s", "../lib/node_modules/npm/bin/npm-cli.js", "/usr/local/bin/npm");
  // The image's npm goes where this machine's does.
  buildah("config", "--env", `npm_config_registry=${printed("npm", "config", "get", "registry")}`, container);
  if (process.env.NODE_EXTRA_CA_CERTS) {
    buildah("copy", container, realpathSync(process.env.NODE_EXTRA_CA_CERTS), "/etc/extra-ca.pem");
    buildah("config", "--env", "NODE_EXTRA_CA_CERTS=/etc/extra-ca.pem", container);
  }
  buildah("commit", "--quiet", "--rm", container, name);
}
