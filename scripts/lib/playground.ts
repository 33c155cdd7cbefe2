/** Builds `dist/playground`. The site is that folder with `dist/browser` and `dist/wasm` inside it. */
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, type Plugin } from "esbuild";
import { BROWSER_ALIASES } from "./entries.js";

const SOURCE = "ts/playground";
const EXAMPLES = "examples";
const OUT = "dist/playground";

/** Leaves the library to be loaded at run time, and gives the page `facts` as a module. */
function wiring(facts: object): Plugin {
  return {
    name: "playground",
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^sommerfeld$/ }, () => ({ path: "./browser/index.js", external: true }));
      onResolve({ filter: /^playground:built$/ }, ({ path }) => ({ path, namespace: "facts" }));
      onLoad({ filter: /^/, namespace: "facts" }, () => ({
        contents: JSON.stringify(facts),
        loader: "json",
      }));
    },
  };
}

export async function buildPlayground(): Promise<void> {
  // These load the library's sources, which the other builds do without.
  const { readExamples, wholeFields } = await import("../../ts/playground/build/examples.js");
  const { notices } = await import("../../ts/playground/build/notices.js");
  const examples = readExamples(EXAMPLES);
  rmSync(OUT, { recursive: true, force: true });
  const { metafile } = await build({
    entryPoints: [`${SOURCE}/main.ts`, `${SOURCE}/style.css`],
    outdir: OUT,
    bundle: true,
    splitting: true,
    minify: true,
    format: "esm",
    target: "es2022",
    charset: "utf8",
    metafile: true,
    logLevel: "warning",
    alias: BROWSER_ALIASES,
    plugins: [wiring({ examples, wholeFields: wholeFields() })],
  });
  for (const name of ["index.html", "icon.svg"]) cpSync(join(SOURCE, name), join(OUT, name));
  for (const path of examples.flatMap(({ links }) => links))
    cpSync(join(EXAMPLES, path), join(OUT, "examples", path));
  const bundled = Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs));
  writeFileSync(join(OUT, "licences.txt"), notices(bundled));
}
