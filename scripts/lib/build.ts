/** The three parts of `dist/`. Each is rebuilt only when its sources have changed. */
import { createHash } from "node:crypto";
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { cargoEnvironment } from "./cargo.js";
import { bundleForBrowsers, writeCommonJs } from "./entries.js";
import { buildPlayground } from "./playground.js";
import { cache, output, run } from "./shell.js";
import { buildModules } from "./wasm-modules.js";

const GLUE = "dist/wasm/sommerfeld.js";
const RUST_SOURCES = ["Cargo.toml", "Cargo.lock", ".cargo", "crates", "bindings"];

function fingerprint(paths: string[]): string {
  const hash = createHash("sha256");
  const visit = (path: string): void => {
    if (!statSync(path).isDirectory()) hash.update(path).update(readFileSync(path));
    else for (const name of readdirSync(path).sort()) visit(join(path, name));
  };
  paths.forEach(visit);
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

/** Compiles `dist/part`, unless the cache has it from the same sources and compiler, as built in any checkout. */
function compiled(part: string, sources: string[], compile: (folder: string) => void): void {
  const [folder, kept] = [join("dist", part), join(cache, "built", part)];
  const finish = outdated(part, sources, folder);
  if (!finish) return;
  const [stamp, key] = [
    `${kept}.key`,
    `${fingerprint(sources)}\n${output("rustc", ["-vV"])}\n${process.env.RUSTFLAGS ?? ""}`,
  ];
  const copy = (from: string, to: string): void => {
    rmSync(to, { recursive: true, force: true });
    cpSync(from, to, { recursive: true });
  };
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === key) copy(kept, folder);
  else {
    compile(folder);
    rmSync(stamp, { force: true });
    copy(folder, kept);
    writeFileSync(stamp, key);
  }
  finish();
}

export function buildNative(): void {
  compiled("native", RUST_SOURCES, (folder) => {
    const paths = ["--manifest-path", "bindings/node/Cargo.toml", "--output-dir", folder];
    run(
      "napi",
      ["build", "--release", "--platform", "--no-js", ...paths, "--", "--locked"],
      cargoEnvironment(),
    );
  });
}

export function buildWasm(): void {
  compiled("wasm", [...RUST_SOURCES, "scripts/lib/wasm-modules.ts", "ts/src/backend/parts.ts"], buildModules);
}

export async function buildTypeScript(): Promise<void> {
  // The browser bundle holds the WebAssembly glue, and waits for it.
  const glue = [GLUE].filter((path) => existsSync(path));
  const finish = outdated(
    "typescript",
    ["ts", "examples", "scripts/lib", "tsconfig.json", "package-lock.json", ...glue],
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
  writeCommonJs();
  if (glue.length > 0) await Promise.all([bundleForBrowsers(), buildPlayground()]);
  finish();
}
