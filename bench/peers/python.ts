/** Runs a peer's script in a Python environment of its own, installed on first use. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cache, output, run } from "../../scripts/lib/shell.js";

const REQUIREMENTS = "bench/peers/requirements.txt";
const folder = join(cache, "peers");
const python = join(folder, process.platform === "win32" ? "Scripts" : "bin", "python");

function install(): void {
  const [stamp, wanted] = [join(folder, "installed.txt"), readFileSync(REQUIREMENTS, "utf8")];
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) return;
  run("python3", ["-m", "venv", folder]);
  run(python, ["-m", "pip", "install", "--quiet", "--requirement", REQUIREMENTS]);
  writeFileSync(stamp, wanted);
}

/** The JSON that the script prints. */
export function runPeer<Printed>(script: string, args: number[], threads: number): Printed {
  install();
  // The first two would pin OpenBLAS to an old processor's kernels.
  const env = {
    OPENBLAS_CORETYPE: undefined,
    OPENBLAS_L2_SIZE: undefined,
    OPENBLAS_NUM_THREADS: String(threads),
  };
  const printed = output(python, [join("bench", "peers", script), ...args.map(String)], env);
  if (printed === undefined) throw new Error(`${script} failed`);
  return JSON.parse(printed);
}
