import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { type BuildOptions, build } from "esbuild";
import { packagePath } from "../shared/system/files.ts";

export const BUNDLE_OPTIONS: BuildOptions = {
  bundle: true,
  platform: "node",
  target: "node24",
  format: "esm",
  // The SDK's ES modules can be tree-shaken; its CommonJS build can't.
  mainFields: ["module", "main"],
  // Names stay, so that a stack trace can be read.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  banner: {
    js: 'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);',
  },
};

/** Writes dist/bundles/<function>/index.mjs, each with all its libraries. */
export function buildBundles(): Promise<void> {
  return buildChanged({
    ...BUNDLE_OPTIONS,
    entryPoints: ["poller", "delivery"].map((name) => packagePath("functions", name, "index.ts")),
    outdir: packagePath("dist/bundles"),
    outExtension: { ".js": ".mjs" },
  });
}

/** Writes the console's page to dist/console/, with Preact and its licence in it. */
function buildPage(): Promise<void> {
  const licence = readFileSync(new URL("LICENSE", import.meta.resolve("preact/package.json")), "utf8");
  return buildChanged({
    entryPoints: ["main.tsx", "main.css", "index.html", "icon.svg"].map((name) =>
      packagePath("cli/console/page", name),
    ),
    outdir: packagePath("dist/console"),
    loader: { ".html": "copy", ".svg": "copy" },
    bundle: true,
    format: "esm",
    minify: true,
    footer: { js: `/* This file includes Preact.\n\n${licence}*/` },
  });
}

/** Leaves a file alone that is already the same. */
async function buildChanged(options: BuildOptions): Promise<void> {
  const { outputFiles = [] } = await build({ ...options, write: false });
  for (const { path, contents } of outputFiles) {
    if (existsSync(path) && readFileSync(path).equals(contents)) continue;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, contents);
  }
}

if (import.meta.main) await Promise.all([buildBundles(), buildPage()]);
