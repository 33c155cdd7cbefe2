/** The sparse solver and the eigen-solver on Helmholtz grids, with analysis, factorisation and solve. */
import { execFileSync } from "node:child_process";
import { nearestEigenvalues } from "../baseline/eigen.js";
import { helmholtzInEngine } from "../baseline/engine.js";
import { runPeer } from "../peers/python.js";
import { checkAgreement, type Row } from "../row.js";

/** Twenty points to a wavelength. */
const WAVENUMBER = Math.PI / 10;

/** The most memory that a solve adds to a fresh process. */
function ourBytes(request: object): number {
  const program = `const { helmholtzInEngine } = await import("./bench/baseline/engine.ts");
    const before = process.memoryUsage.rss();
    await helmholtzInEngine(${JSON.stringify(request)}, "native", 2);
    const status = (await import("node:fs")).readFileSync("/proc/self/status", "utf8");
    console.log(1024 * status.match(/VmHWM:(.*)kB/)[1] - before);`;
  return Number(
    execFileSync(process.execPath, ["--import", "tsx", "--input-type=module", "-e", program], {
      encoding: "utf8",
    }),
  );
}

/** `ordering` is the one with which MUMPS was found fastest. */
function againstMumps(name: string, sides: number[], ordering: string, target: number): Row {
  const request = { sides, wavenumber: WAVENUMBER, eigenvalues: null };
  return {
    name,
    against: `MUMPS with OpenBLAS and the ordering ${ordering}`,
    threads: 2,
    target,
    async prepare() {
      const bytes = [ourBytes(request), 0];
      const { re, im } = await helmholtzInEngine(request, "native", 2);
      const other = async (): Promise<number> => {
        const found = runPeer<{ re: number[]; im: number[]; seconds: number; bytes: number }>(
          "helmholtz.py",
          [ordering, WAVENUMBER, ...sides],
          2,
          "mumps",
        );
        checkAgreement("the solution", [re[0], re[1], im[0], im[1]], [...found.re, ...found.im], 1e-7);
        bytes[1] = found.bytes;
        return found.seconds;
      };
      return {
        ours: { run: () => helmholtzInEngine(request, "native", 2), runs: 3 },
        other: { run: other, runs: 3 },
        remark: () =>
          `${Math.round(bytes[0] / 1e6)} MB against ${Math.round(bytes[1] / 1e6)} MB: ${(bytes[0] / bytes[1]).toFixed(2)} times the memory`,
      };
    },
  };
}

const eigen: Row = {
  name: "eigen-native",
  against: "shift and inversion on a multifrontal factorisation in TypeScript",
  threads: 2,
  target: 10,
  async prepare() {
    const request = { sides: [47, 50, 53], wavenumber: 0.05, eigenvalues: 4 };
    const ours = await helmholtzInEngine(request, "native", 2);
    // The baseline is slow enough to be checked on the one run that is timed.
    const other = async (): Promise<void> => {
      const { re, im } = nearestEigenvalues(request);
      checkAgreement("the eigenvalues", [...ours.re, ...ours.im], [...re, ...im], 1e-8);
    };
    return {
      ours: { run: () => helmholtzInEngine(request, "native", 2), runs: 3 },
      other: { run: other, runs: 1 },
    };
  },
};

export const sparseRows: Row[] = [
  againstMumps("sparse-2d", [1000, 1000], "amf", 1),
  againstMumps("sparse-3d", [60, 60, 60], "metis", 0.8),
  eigen,
];
