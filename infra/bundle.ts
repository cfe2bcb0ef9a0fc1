import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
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

/** The libraries that the quick commands need. Node would spend most of their start on finding these files. */
const IN_THE_COMMAND = ["commander", "fastest-levenshtein", "jsonc-parser", "p-map", "saxes", "tldts", "zod"];

/**
 * Writes dist/bundles/<function>/index.mjs, with all its libraries. A start costs about as much as there is to parse,
 * so what is imported on demand goes into files of its own.
 */
export async function buildBundles(): Promise<void> {
  for (const name of ["poller", "delivery"]) {
    await buildInto(packagePath("dist/bundles", name), {
      ...BUNDLE_OPTIONS,
      entryPoints: [packagePath("functions", name, "index.ts")],
      splitting: true,
      outExtension: { ".js": ".mjs" },
    });
  }
}

/** Writes dist/cli/main.js, and beside it the parts that each command loads. */
function buildCommand(): Promise<void> {
  const { dependencies } = JSON.parse(readFileSync(packagePath("package.json"), "utf8")) as { dependencies: object };
  return buildInto(packagePath("dist/cli"), {
    ...BUNDLE_OPTIONS,
    entryPoints: [packagePath("cli/main.ts")],
    splitting: true,
    external: Object.keys(dependencies).filter((name) => !IN_THE_COMMAND.includes(name)),
  });
}

/** Writes the console's page to dist/console/, with Preact and its licence in it. */
function buildPage(): Promise<void> {
  const licence = readFileSync(new URL("LICENSE", import.meta.resolve("preact/package.json")), "utf8");
  return buildInto(packagePath("dist/console"), {
    entryPoints: ["main.tsx", "main.css", "index.html", "icon.svg"].map((name) =>
      packagePath("cli/console/page", name),
    ),
    loader: { ".html": "copy", ".svg": "copy" },
    bundle: true,
    format: "esm",
    minify: true,
    footer: { js: `/* This file includes Preact.\n\n${licence}*/` },
  });
}

/** Leaves a file alone that is already the same, and removes those of earlier builds. */
async function buildInto(outdir: string, options: BuildOptions): Promise<void> {
  const { outputFiles = [] } = await build({ ...options, outdir, absWorkingDir: packagePath(), write: false });
  mkdirSync(outdir, { recursive: true });
  for (const { path, contents } of outputFiles) {
    if (!existsSync(path) || !readFileSync(path).equals(contents)) writeFileSync(path, contents);
  }
  for (const found of readdirSync(outdir).map((name) => join(outdir, name))) {
    if (!outputFiles.some(({ path }) => path === found)) rmSync(found, { recursive: true, force: true });
  }
}

if (import.meta.main) await Promise.all([buildBundles(), buildCommand(), buildPage()]);
