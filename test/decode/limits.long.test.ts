import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";

test.each([
  ["tiny elements beside a secret", "</msgQ><resData><pw>secret</pw>", "<a/>", "</resData>", "registry.message"],
  ["tiny elements with attributes", "</msgQ><resData>", '<a b=""/>', "</resData>", "registry.message"],
  ["entities", "<msg>pw", "&amp;", "</msg></msgQ>", "registry.message"],
  [
    "different attributes beside a secret",
    "</msgQ><resData><pw>secret</pw>",
    '<a b="%"/>',
    "</resData>",
    "registry.message",
  ],
  ["emoji", "<msg>", "😀", "</msg></msgQ>", "registry.message"],
  ["possible codes", "<msg>password ", "aB3% ", "</msg></msgQ>", "registry.message"],
  [
    "namespaces of digits",
    "</msgQ><resData>",
    `<a xmlns="ab${"1".repeat(500)}%x"><b/></a>`,
    "</resData>",
    "registry.message",
  ],
  ["nesting", "</msgQ>", "<a>", "", "registry.unreadable"],
  ["attributes", "</msgQ><a ", 'a%="" ', "/>", "registry.unreadable"],
])("16 MiB of %s fit a Lambda of 1024 MB", async (_, before, unit, after, type) => {
  const script = join(import.meta.dirname, "large-frame.ts");
  const run = await promisify(execFile)(process.execPath, ["--max-old-space-size=700", script, before, unit, after]);
  const result = JSON.parse(run.stdout);
  expect(result).toMatchObject({ type, messageId: "7" });
  expect(result.growth).toBeLessThan(4);
  expect(result.peakMegabytes).toBeLessThan(1024);
});
