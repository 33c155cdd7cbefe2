/** The shared cargo target directory, and tools installed by cargo. */
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { attempt, cache, type Environment, output, run, SetupError } from "./shell.js";

/** Cargo judges by file times, and would take another checkout's build of our crates for this one's. */
function claim(target: string): void {
  const marker = join(target, "checkout");
  if (existsSync(marker) && readFileSync(marker, "utf8") === process.cwd()) return;
  mkdirSync(target, { recursive: true });
  for (const entry of readdirSync(target, { recursive: true, encoding: "utf8" })) {
    if (/\.fingerprint[\\/]sommerfeld-[^\\/]*$/.test(entry)) rmSync(join(target, entry), { recursive: true });
  }
  writeFileSync(marker, process.cwd());
}

/** Builds that run side by side need a `folder` each, since cargo locks it. */
export function cargoEnvironment(folder = "target"): Environment {
  if (output("cargo", ["--version"]) === undefined) {
    throw new SetupError(
      "Building Sommerfeld needs Rust 1.89 or later. Install it with rustup, then try again.",
    );
  }
  const target = join(cache, folder);
  claim(target);
  return { CARGO_TARGET_DIR: target };
}

export function ensureTool(crate: string, binary: string, version: string): void {
  if (output(binary, ["--version"])?.split(/\s+/).includes(version)) return;
  const args = [
    "install",
    crate,
    "--version",
    version,
    "--bin",
    binary,
    "--root",
    join(cache, "tools"),
    "--force",
    // Optimising a tool takes minutes, and saves seconds.
    "--debug",
  ];
  const env = { CARGO_TARGET_DIR: join(cache, "tools", "target"), CARGO_PROFILE_DEV_DEBUG: "0" };
  // A registry mirror may lack a version that the tool's own lock file names.
  if (!attempt("cargo", [...args, "--locked"], env)) run("cargo", args, env);
}
