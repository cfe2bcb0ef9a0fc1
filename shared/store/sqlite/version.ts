// Before these versions, SQLite can lose a commit when two processes write (sqlite.org/wal.html, "The WAL-Reset Bug").
// The command's entry asks too, so this file must load on an old Node.

/** The first patch release with the fix, by minor version. Those after 3.51 all have it. */
const FIRST_FIXED: Record<number, number> = { 44: 6, 50: 7, 51: 3 };

export const WHAT_TO_INSTALL = "Install Node 24.15 or later from nodejs.org.";

export function hasWalFix({ sqlite = "0.0.0" }: NodeJS.Dict<string>): boolean {
  const [major = 0, minor = 0, patch = 0] = sqlite.split(".").map(Number);
  return major > 3 || minor > 51 || patch >= (FIRST_FIXED[minor] ?? Number.POSITIVE_INFINITY);
}

export function describeWalBug({ sqlite = "none" }: NodeJS.Dict<string>): string {
  return `A data directory needs SQLite 3.51.3 or later, since earlier ones can lose data, and this Node has ${sqlite}`;
}
