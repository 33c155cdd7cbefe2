/** Runs a peer's script in a Python environment of its own, installed on first use. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cache, installDebian, output, run } from "../../scripts/lib/shell.js";

interface Environment {
  debian: string[];
  /** The arguments of each `pip install`, in turn. */
  installs: string[][];
}

const ENVIRONMENTS = {
  // This wheel holds MUMPS with METIS, Scotch and OpenBLAS.
  peers: {
    debian: [],
    installs: [
      ["numpy>=2", "scipy>=1.13"],
      ["--only-binary=:all:", "--no-deps", "python-mumps==0.0.2"],
    ],
  },
  // Kwant 1.5 compiles against the system's MUMPS, and only with numpy 1.
  kwant: {
    debian: ["g++", "gfortran", "libmumps-seq-dev", "libopenblas0-pthread"],
    installs: [
      ["numpy<2", "scipy<1.14", "setuptools", "wheel", "tinyarray"],
      ["--no-build-isolation", "kwant==1.5.0"],
    ],
  },
} satisfies Record<string, Environment>;

function python(name: keyof typeof ENVIRONMENTS): string {
  const [folder, { debian, installs }] = [join(cache, name), ENVIRONMENTS[name]];
  const [program, stamp] = [
    join(folder, process.platform === "win32" ? "Scripts" : "bin", "python"),
    join(folder, "installed.txt"),
  ];
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === JSON.stringify(installs)) return program;
  if (debian.length > 0 && !installDebian(debian))
    console.error(`The peer needs these packages or their like: ${debian.join(" ")}`);
  run("python3", ["-m", "venv", folder]);
  for (const packages of installs) run(program, ["-m", "pip", "install", "--quiet", ...packages]);
  writeFileSync(stamp, JSON.stringify(installs));
  return program;
}

/** The JSON that the script prints. */
export function runPeer<Printed>(script: string, args: (number | string)[], threads: number): Printed {
  // The first two would pin OpenBLAS to an old processor's kernels.
  const env = {
    OPENBLAS_CORETYPE: undefined,
    OPENBLAS_L2_SIZE: undefined,
    OPENBLAS_NUM_THREADS: String(threads),
  };
  const printed = output(
    python(script.startsWith("kwant") ? "kwant" : "peers"),
    [join("bench", "peers", script), ...args.map(String)],
    env,
  );
  if (printed === undefined) throw new Error(`${script} failed`);
  return JSON.parse(printed);
}
