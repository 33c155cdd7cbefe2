/** A WebAssembly module for each part of the engine, and the glue that they share. */
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PARTS } from "../../ts/src/backend/parts.js";
import { cargoEnvironment, ensureTool } from "./cargo.js";
import { cache, run, SetupError } from "./shell.js";
import { ensureWasmTarget } from "./wasm-target.js";

const WASM_PACK = "0.15.1";
const OPTIONS = [
  "--mode",
  "no-install",
  "--target",
  "web",
  "--no-pack",
  "--no-typescript",
  "--out-name",
  "sommerfeld",
];
const FEATURES = [
  "simd",
  "bulk-memory",
  "nontrapping-float-to-int",
  "sign-ext",
  "reference-types",
  "multivalue",
];

export function buildModules(folder: string): void {
  const env = { ...cargoEnvironment("target-wasm"), ...ensureWasmTarget() };
  const bindgen =
    /name = "wasm-bindgen"\r?\nversion = "(.*)"/.exec(readFileSync("Cargo.lock", "utf8"))?.[1] ?? "";
  ensureTool("wasm-pack", "wasm-pack", WASM_PACK);
  ensureTool("wasm-bindgen-cli", "wasm-bindgen", bindgen);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const scratch = join(cache, "wasm-pack");
  const glues = PARTS.map((part) => {
    run(
      "wasm-pack",
      ["--quiet", "build", "bindings/wasm", ...OPTIONS, "--out-dir", scratch, "--locked", "--features", part],
      env,
    );
    const enabled = FEATURES.map((feature) => `--enable-${feature}`);
    run("wasm-opt", [
      "-O1",
      ...enabled,
      join(scratch, "sommerfeld_bg.wasm"),
      "-o",
      join(folder, `${part}.wasm`),
    ]);
    return readFileSync(join(scratch, "sommerfeld.js"), "utf8");
  });
  if (new Set(glues).size > 1)
    throw new SetupError("The WebAssembly modules need different glue, and the workers load only one.");
  writeFileSync(join(folder, "sommerfeld.js"), glues[0]);
}
