/** The AC Green function at a few energies, and the antenna that is built on it. */
import { solve } from "sommerfeld";
import type { AcRecursionRequest } from "../../dist/backend/wire.js";
import { monopole } from "../../ts/src/papers/philip-gilbert.js";
import { acRecursionInEngine } from "../baseline/engine.js";
import { runPeer } from "../peers/python.js";
import { checkAgreement, type Row, tenTimes } from "../row.js";

const CHAIN: AcRecursionRequest = {
  blocks: 100,
  width: 10,
  energies: [0.1, 0.2, 0.3, 0.4],
  frequency: 0.05,
  broadening: 0.01,
};

export const acRows: Row[] = [
  {
    name: "ac-recursion",
    against: "dense solves in numpy",
    threads: 1,
    target: 50,
    async prepare() {
      const ours = await acRecursionInEngine(CHAIN);
      const other = async (): Promise<number> => {
        const args = [CHAIN.blocks, CHAIN.width, CHAIN.frequency, CHAIN.broadening, ...CHAIN.energies];
        const { re, im, seconds } = runPeer<{ re: number[]; im: number[]; seconds: number }>(
          "ac_dense.py",
          args,
          1,
        );
        checkAgreement("the sums of the rows", [...ours.re, ...ours.im], [...re, ...im], 1e-6);
        return seconds;
      };
      return { ours: { run: () => acRecursionInEngine(CHAIN), runs: 60 }, other: { run: other, runs: 3 } };
    },
  },
  {
    name: "ac-scaling",
    against: "ten runs of a tenth the length",
    threads: 1,
    target: 0.834,
    async prepare() {
      const run = (blocks: number) => () => acRecursionInEngine({ ...CHAIN, blocks });
      return { ours: { run: run(1000), runs: 18 }, other: { run: tenTimes(run(100)), runs: 18 } };
    },
  },
  {
    name: "ac-monopole",
    against: "the same without feedback",
    threads: 2,
    async prepare() {
      const run = (feedback: "full" | "off") => () => solve(monopole(0.034, feedback, true), { threads: 2 });
      const { converged, points } = await run("full")();
      checkAgreement("the directivity", [converged ? (points[0].directivity ?? 0) : 0], [3.202], 1e-3);
      return { ours: { run: run("full"), runs: 6 }, other: { run: run("off"), runs: 6 } };
    },
  },
];
