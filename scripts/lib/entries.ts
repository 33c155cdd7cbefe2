/** The package's entries for `require` and for browsers, made from the compiled modules. */
import { cpSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

export const BROWSER_ALIASES = { linkedom: "./ts/src/report/dom-browser.ts" };

/** `require` gets the same instance as `import`. Only the declarations are doubled, since TypeScript tells the two apart. */
export function writeCommonJs(): void {
  const paths = readdirSync("dist", { recursive: true, encoding: "utf8" });
  for (const path of paths.filter((name) => name.endsWith(".d.ts") && !/^(cli|papers|native)\b/.test(name)))
    cpSync(join("dist", path), join("dist/cjs", path));
  writeFileSync("dist/cjs/package.json", '{ "type": "commonjs" }\n');
  writeFileSync("dist/cjs/index.js", 'module.exports = require("../index.js");\n');
}

export async function bundleForBrowsers(): Promise<void> {
  const common = {
    outdir: "dist/browser",
    bundle: true,
    minify: true,
    format: "esm",
    logLevel: "warning",
  } as const;
  // One file, since a bundler copies it as it is.
  await build({ ...common, entryPoints: { worker: "dist/backend/worker-browser.js" } });
  await build({
    ...common,
    entryPoints: { index: "dist/browser.js" },
    splitting: true,
    alias: BROWSER_ALIASES,
  });
}
