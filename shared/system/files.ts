import { randomUUID } from "node:crypto";
import {
  chmodSync,
  chownSync,
  closeSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { BridgeError, codeOf, describeError } from "../errors.ts";

/** A path in this package, the same from the source and from dist/. */
export function packagePath(...parts: string[]): string {
  return join(dirname(createRequire(import.meta.url).resolve("epp-webhook-bridge/package.json")), ...parts);
}

/** A new or renamed file is on disk only once its folder is. */
export function syncFolder(path: string): void {
  // Windows can't sync a folder.
  if (process.platform === "win32") return;
  const folder = openSync(path, "r");
  try {
    fsyncSync(folder);
  } finally {
    closeSync(folder);
  }
}

/**
 * Replaces a file of secrets in one step, so that no reader sees half of it, and syncs it. Its owner and group keep
 * their access, and all others lose theirs.
 */
export function replaceFile(path: string, content: string): void {
  const target = realpathSync(path);
  const { mode, uid, gid } = statSync(target);
  const draft = `${target}.${randomUUID()}.new`;
  try {
    writeFileSync(draft, content, { mode: 0o600, flag: "wx", flush: true });
    // Under sudo, the file must stay readable for the user that the bridge runs as.
    const written = statSync(draft);
    if (written.uid !== uid || written.gid !== gid) chownSync(draft, uid, gid);
    chmodSync(draft, mode & ~0o007);
    renameSync(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new BridgeError("storage", `${path} can't be rewritten (${codeOf(error) ?? describeError(error)}).`);
  }
  syncFolder(dirname(target));
}
