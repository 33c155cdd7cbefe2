/** The three parts of `dist/`. Each is rebuilt only when its sources have changed. */
import { createHash } from "node:crypto";
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { cargoEnvironment, ensureTool } from "./cargo.js";
import { run } from "./shell.js";
import { ensureWasmTarget } from "./wasm-target.js";

const WASM_PACK = "0.15.1";
const RUST_SOURCES = ["Cargo.toml", "Cargo.lock", ".cargo", "crates", "bindings"];

function fingerprint(paths: string[]): string {
  const hash = createHash("sha256");
  const visit = (path: string): void => {
    if (!statSync(path).isDirectory()) hash.update(path).update(readFileSync(path));
    else for (const name of readdirSync(path).sort()) visit(join(path, name));
  };
  [...paths, "scripts/lib"].forEach(visit);
  return hash.digest("hex");
}

/** Nothing if `part` is up to date; otherwise the function that records it as built. */
function outdated(part: string, sources: string[], product: string): (() => void) | undefined {
  const [stamp, current] = [join("dist", ".stamps", part), fingerprint(sources)];
  if (existsSync(product) && existsSync(stamp) && readFileSync(stamp, "utf8") === current) return undefined;
  console.error(`Building ${part}`);
  mkdirSync(join("dist", ".stamps"), { recursive: true });
  rmSync(stamp, { force: true });
  return () => writeFileSync(stamp, current);
}

export function buildNative(): void {
  const finish = outdated("native", RUST_SOURCES, "dist/native");
  if (!finish) return;
  const paths = ["--manifest-path", "bindings/node/Cargo.toml", "--output-dir", "dist/native"];
  run(
    "napi",
    ["build", "--release", "--platform", "--no-js", ...paths, "--", "--locked"],
    cargoEnvironment(),
  );
  finish();
}

export function buildWasm(): void {
  const module = "dist/wasm/sommerfeld_bg.wasm";
  const finish = outdated("wasm", RUST_SOURCES, module);
  if (!finish) return;
  const env = { ...cargoEnvironment(), ...ensureWasmTarget() };
  const bindgen =
    /name = "wasm-bindgen"\r?\nversion = "(.*)"/.exec(readFileSync("Cargo.lock", "utf8"))?.[1] ?? "";
  ensureTool("wasm-pack", "wasm-pack", WASM_PACK);
  ensureTool("wasm-bindgen-cli", "wasm-bindgen", bindgen);
  const options = [
    "--mode",
    "no-install",
    "--target",
    "web",
    "--no-pack",
    "--no-typescript",
    "--out-name",
    "sommerfeld",
  ];
  run(
    "wasm-pack",
    ["--quiet", "build", "bindings/wasm", ...options, "--out-dir", "../../dist/wasm", "--locked"],
    env,
  );
  // npm would honour it, and leave the module out of the package.
  rmSync("dist/wasm/.gitignore", { force: true });
  const features = [
    "simd",
    "bulk-memory",
    "nontrapping-float-to-int",
    "sign-ext",
    "reference-types",
    "multivalue",
  ];
  run("wasm-opt", ["-O1", ...features.map((feature) => `--enable-${feature}`), module, "-o", module]);
  finish();
}

export async function buildTypeScript(): Promise<void> {
  // The browser bundle holds the WebAssembly glue, and waits for it.
  const glue = ["dist/wasm/sommerfeld.js"].filter((path) => existsSync(path));
  const finish = outdated(
    "typescript",
    ["ts/src", "tsconfig.json", "package-lock.json", ...glue],
    "dist/index.js",
  );
  if (!finish) return;
  for (const name of readdirSync("dist").filter((entry) => ![".stamps", "native", "wasm"].includes(entry))) {
    rmSync(join("dist", name), { recursive: true });
  }
  run("tsc", []);
  chmodSync("dist/cli/main.js", 0o755);
  const { jsonSchema } = await import("../../ts/src/problems/json-schema.js");
  writeFileSync("dist/schema.json", `${JSON.stringify(jsonSchema(), null, 2)}\n`);
  if (glue.length > 0) {
    const entryPoints = { index: "dist/browser.js", worker: "dist/backend/worker-browser.js" };
    await build({
      entryPoints,
      outdir: "dist/browser",
      bundle: true,
      minify: true,
      format: "esm",
      logLevel: "warning",
    });
  }
  finish();
}
