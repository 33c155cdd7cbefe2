/** The history sum of a convolution boundary, from its weights to its last step. */
import type { BackendName } from "sommerfeld";
import { convolveInEngine, recurrence } from "../baseline/engine.js";
import { convolve } from "../baseline/history.js";
import { checkAgreement, type Row, tenTimes } from "../row.js";

const STEPS = 200_000;

function againstBaseline(
  name: string,
  backend: BackendName,
  algorithm: "direct" | "fast",
  channels: number,
  target: number,
): Row {
  const request = recurrence(STEPS, channels);
  return {
    name,
    against: `the ${algorithm === "fast" ? "same algorithm" : "direct sum"} in TypeScript`,
    threads: 1,
    target,
    async prepare() {
      const ours = await convolveInEngine(request, backend);
      // The direct sum is slow enough to be checked on the one run that is timed.
      const other = async (): Promise<void> => {
        const { re, im } = convolve(request, algorithm);
        checkAgreement("the last input", [...ours.re, ...ours.im], [...re, ...im], 1e-10);
      };
      if (algorithm === "fast") await other();
      return {
        ours: { run: () => convolveInEngine(request, backend), runs: 12 },
        other: { run: other, runs: algorithm === "fast" ? 6 : 1 },
      };
    },
  };
}

export const historyRows: Row[] = [
  againstBaseline("history-native", "native", "fast", 3, 4),
  againstBaseline("history-wasm", "wasm", "fast", 3, 1.5),
  againstBaseline("history-direct", "native", "direct", 1, 100),
  {
    name: "history-scaling",
    against: "ten runs of a tenth the steps",
    threads: 1,
    target: 0.67,
    async prepare() {
      const run = (steps: number) => () => convolveInEngine(recurrence(steps, 3), "native");
      return { ours: { run: run(STEPS), runs: 12 }, other: { run: tenTimes(run(STEPS / 10)), runs: 12 } };
    },
  },
];
