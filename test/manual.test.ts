import { existsSync, globSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../shared/system/files.ts";

const filesLike = (pattern) => globSync(pattern, { cwd: packagePath() });
const read = (path) => readFileSync(packagePath(path), "utf8");
const proseOf = (page) => read(page).replace(/^ *```.*?^ *```/gms, "");

/** As GitHub makes them from the headings. */
function anchorsOf(page) {
  const headings = Array.from(proseOf(page).matchAll(/^#+ (.*)$/gm), ([, heading]) => heading.toLowerCase());
  return headings.map((heading) => heading.replace(/[^\p{L}\d _-]/gu, "").replaceAll(" ", "-"));
}

function leadsNowhere({ path, anchor }) {
  return !existsSync(packagePath(path)) || (anchor !== undefined && !anchorsOf(path).includes(anchor));
}

const PAGES = filesLike(["README.md", "docs/**/*.md"]);
const links = PAGES.flatMap((from) =>
  Array.from(proseOf(from).matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]+))?\)/g), ([, file, anchor]) => ({
    from,
    path: file ? join(dirname(from), file) : from,
    anchor,
  })),
);

test("each link in the manual leads somewhere", () => {
  expect(links.length).toBeGreaterThan(100);
  expect(links.filter(leadsNowhere)).toEqual([]);
});

test("each page and section that the source or an example of output names exists", () => {
  const named = [...filesLike("{cli,functions,infra,shared}/**/*.{ts,tsx}"), ...PAGES].flatMap((from) =>
    Array.from(read(from).matchAll(/\b(?<!\w\/)(docs\/[\w./-]+\.(?:md|json))(?:#([\w-]+))?/g), ([, path, anchor]) => ({
      from,
      path,
      anchor,
    })),
  );
  expect(named.length).toBeGreaterThan(10);
  expect(named.filter(leadsNowhere)).toEqual([]);
});

test("the index leads to each page", () => {
  const listed = links.filter(({ from }) => from === "docs/README.md").map(({ path }) => path);
  expect(filesLike("docs/*.md").filter((page) => !listed.includes(page))).toEqual(["docs/README.md"]);
});
