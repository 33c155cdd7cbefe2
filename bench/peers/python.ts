/** Runs a peer's script in a Python environment of its own, installed on first use. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cache, output, run } from "../../scripts/lib/shell.js";

/** The arguments of each `pip install`, in turn. */
const ENVIRONMENTS = {
  peers: [["numpy>=2", "scipy>=1.13"]],
  // The wheel holds MUMPS with METIS, Scotch and OpenBLAS. Both it and Kwant, which is compiled, need numpy 1.
  mumps: [
    ["numpy<2", "scipy<1.14", "setuptools", "wheel", "tinyarray"],
    ["--only-binary=:all:", "--no-deps", "python-mumps==0.0.2"],
    ["--no-build-isolation", "kwant==1.5.0"],
  ],
  ngsolve: [["numpy>=2", "ngsolve==6.2.2608"]],
};

type Environment = keyof typeof ENVIRONMENTS;

function python(name: Environment): string {
  const [folder, wanted] = [join(cache, name), JSON.stringify(ENVIRONMENTS[name])];
  const program = join(folder, process.platform === "win32" ? "Scripts" : "bin", "python");
  const stamp = join(folder, "installed.txt");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) return program;
  run("python3", ["-m", "venv", folder]);
  for (const packages of ENVIRONMENTS[name]) run(program, ["-m", "pip", "install", "--quiet", ...packages]);
  writeFileSync(stamp, wanted);
  return program;
}

/** The JSON that the script prints. */
export function runPeer<Printed>(
  script: string,
  args: (number | string)[],
  threads: number,
  environment: Environment = "peers",
): Printed {
  // The first two would pin OpenBLAS to an old processor's kernels.
  const env = {
    OPENBLAS_CORETYPE: undefined,
    OPENBLAS_L2_SIZE: undefined,
    OPENBLAS_NUM_THREADS: String(threads),
  };
  const printed = output(python(environment), [join("bench", "peers", script), ...args.map(String)], env);
  if (printed === undefined) throw new Error(`${script} failed`);
  return JSON.parse(printed);
}
