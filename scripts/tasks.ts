/** What `npm start`, `npm test`, `npm run build`, `npm run lint` and `npm run bench` do. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { buildNative, buildTypeScript, buildWasm } from "./lib/build.js";
import { cargoEnvironment } from "./lib/cargo.js";
import { ensureChromium, ensureGmsh, ensureRedis } from "./lib/programs.js";
import { run, SetupError, show } from "./lib/shell.js";

async function buildAll(): Promise<void> {
  // Each ends with minutes of linking on one core.
  const other = spawn(process.execPath, [...process.execArgv, process.argv[1], "wasm"], {
    stdio: ["ignore", 2, 2],
  });
  const ended = once(other, "exit");
  try {
    buildNative();
  } finally {
    await ended;
  }
  if (other.exitCode !== 0) throw new SetupError("Failed: the WebAssembly build");
  await buildTypeScript();
}

const tasks: Record<string, (args: string[]) => Promise<void>> = {
  build: buildAll,
  wasm: async () => buildWasm(),

  async start(args) {
    buildNative();
    await buildTypeScript();
    show(process.execPath, ["dist/cli/main.js", "run", "examples/diode.yaml", ...args]);
  },

  /** Arguments select vitest files, and leave out the Rust tests. */
  async test(args) {
    await buildAll();
    const programs = { CHROMIUM: ensureChromium(), REDIS_SERVER: ensureRedis(), GMSH: ensureGmsh() };
    if (args.length === 0) show("cargo", ["test", "--workspace", "--locked"], cargoEnvironment());
    show("vitest", ["run", ...args], programs);
  },

  async lint() {
    run("biome", ["check", "--error-on-warnings"]);
    run("tsc", ["--noEmit"]);
    for (const project of ["tsconfig.tools.json", "ts/playground"]) run("tsc", ["--project", project]);
    run("cargo", ["fmt", "--all", "--check"]);
    run(
      "cargo",
      ["clippy", "--workspace", "--all-targets", "--locked", "--", "-D", "warnings"],
      cargoEnvironment(),
    );
  },

  async bench(args) {
    await buildAll();
    show(process.execPath, ["--import", "tsx", "bench/main.ts", ...args]);
  },
};

try {
  await tasks[process.argv[2]](process.argv.slice(3));
} catch (error) {
  if (!(error instanceof SetupError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
