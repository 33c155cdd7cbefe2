/** A Rust compiler that can build for WebAssembly: from rustup, or else from Debian's packages. */
import { copyFileSync, existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { attempt, cache, type Environment, installDebian, output, run, SetupError } from "./shell.js";

const TARGET = "wasm32-unknown-unknown";
const DEBIAN_RUST = "1.96";
const DEBIAN_LLVM = "22";

const root = join(cache, `debian-rust-${DEBIAN_RUST}`);
const prefix = join(root, "usr");
const debianEnvironment: Environment = {
  PATH: join(prefix, "bin"),
  RUSTC: join(prefix, "bin", "rustc"),
  LD_LIBRARY_PATH: join(prefix, "lib", `${process.arch === "arm64" ? "aarch64" : "x86_64"}-linux-gnu`),
  CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: `wasm-ld-${DEBIAN_LLVM}`,
};

function hasTarget(): boolean {
  return existsSync(output("rustc", ["--print", "target-libdir", "--target", TARGET]) ?? "");
}

function unpackDebianRust(): void {
  rmSync(root, { recursive: true, force: true });
  mkdirSync(root, { recursive: true });
  const packages = ["rustc-web", "libstd-rust-web-dev", `libstd-rust-web-${DEBIAN_RUST}`, "rust-web-src"];
  run("apt-get", ["download", "-qq", ...packages], {}, root);
  for (const archive of readdirSync(root)) {
    run("dpkg", ["-x", archive, "."], {}, root);
    rmSync(join(root, archive));
  }
}

/** Debian ships the standard library's source, but no build of it for this target. */
function buildStandardLibrary(): void {
  const crate = join(root, "empty");
  mkdirSync(crate);
  writeFileSync(join(crate, "lib.rs"), "");
  const manifest =
    '[package]\nname = "empty"\nedition = "2021"\n[lib]\npath = "lib.rs"\ncrate-type = ["cdylib"]\n[workspace]\n';
  writeFileSync(join(crate, "Cargo.toml"), manifest);
  const sources = readdirSync(join(prefix, "src")).find((name) => name.startsWith("rustc-")) ?? "";
  const vendored = [
    ["--config", 'source.crates-io.replace-with="vendored"'],
    ["--config", `source.vendored.directory="${join(prefix, "src", sources, "library", "vendor")}"`],
  ].flat();
  // Link-time optimisation needs the bitcode.
  const RUSTFLAGS = "-Cembed-bitcode=yes -Zforce-unstable-if-unmarked";
  const env = {
    ...debianEnvironment,
    RUSTC_BOOTSTRAP: "1",
    RUSTFLAGS,
    CARGO_TARGET_DIR: join(crate, "target"),
  };
  run(
    "cargo",
    ["build", "--release", "--offline", "--target", TARGET, "-Zbuild-std=std,panic_abort", ...vendored],
    env,
    crate,
  );

  const [built, installed] = [
    join(crate, "target", TARGET, "release", "deps"),
    join(prefix, "lib", "rustlib", TARGET, "lib"),
  ];
  mkdirSync(installed, { recursive: true });
  for (const file of readdirSync(built).filter((name) => /\.r(lib|meta)$/.test(name))) {
    copyFileSync(join(built, file), join(installed, file));
  }
}

/** The variables under which cargo builds for WebAssembly. `SOMMERFELD_DEBIAN_RUST=1` skips rustup. */
export function ensureWasmTarget(): Environment {
  const ready = join(root, "ready");
  if (!process.env.SOMMERFELD_DEBIAN_RUST) {
    if (hasTarget() || (!existsSync(ready) && attempt("rustup", ["target", "add", TARGET]) && hasTarget()))
      return {};
  }
  const hasLinker = output(`wasm-ld-${DEBIAN_LLVM}`, ["--version"]) !== undefined;
  if (
    !(hasLinker && existsSync(ready)) &&
    !installDebian([`libllvm${DEBIAN_LLVM}`, `lld-${DEBIAN_LLVM}`]) &&
    !hasLinker
  ) {
    throw new SetupError(
      `Rust cannot build for WebAssembly. Run "rustup target add ${TARGET}", then try again.`,
    );
  }
  if (!existsSync(ready)) {
    unpackDebianRust();
    buildStandardLibrary();
    writeFileSync(ready, "");
  }
  return debianEnvironment;
}
