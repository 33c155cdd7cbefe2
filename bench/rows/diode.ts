/** The self-consistent 21-point sweep of diode B of Guo, Jiang, Lu and Yao. */
import { solve } from "sommerfeld";
import { diodeB } from "../../ts/src/papers/devices.js";
import { runPeer } from "../peers/python.js";
import { checkAgreement, type Row } from "../row.js";

async function currents(tolerance: number): Promise<number[]> {
  const { points } = await solve({ ...diodeB, tolerance }, { backend: "native", threads: 1 });
  return points.map(({ current = Number.NaN }) => current);
}

/** `settings` are the cheapest intervals, Gauss nodes and residual found at which the peer reaches `accuracy`. */
function diodeRow(name: string, accuracy: number, settings: number[], target?: number): Row {
  const peer = (): { currents: number[]; seconds: number } => runPeer("diode.py", settings, 1);
  return {
    name,
    against: `Numerov in numpy and SciPy, both with every current within ${accuracy.toExponential()}`,
    threads: 1,
    target,
    async prepare() {
      const reference = await currents(1e-10);
      checkAgreement("our currents", await currents(accuracy), reference, accuracy);
      checkAgreement("numpy's currents", peer().currents, reference, accuracy);
      return {
        ours: { run: () => currents(accuracy), runs: 15 },
        other: { run: async () => peer().seconds, runs: 3 },
      };
    },
  };
}

export const diodeRows: Row[] = [
  diodeRow("diode-iv", 1e-6, [1700, 11, 1e-9], 30),
  diodeRow("diode-coarse", 1e-3, [400, 6, 1e-6]),
];
