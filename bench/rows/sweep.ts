/** A sweep on two threads against one, with its store, and what many solves at once do to the event loop. */
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { solve, sweep } from "sommerfeld";
import { diodeB } from "../../ts/src/papers/devices.js";
import { checkAgreement, type Row } from "../row.js";

const problem = { ...diodeB, bias: 0.1 };
const grid = { temperature: { from: 200, to: 300, points: 60 } };

async function currents(threads: number): Promise<number[]> {
  const store = await mkdtemp(join(tmpdir(), "sommerfeld-"));
  const found: number[] = [];
  try {
    for await (const { index, result } of sweep({ problem, grid }, { backend: "native", threads, store }))
      found[index] = result?.converged ? (result.points[0].current ?? Number.NaN) : Number.NaN;
  } finally {
    await rm(store, { recursive: true });
  }
  return found;
}

async function crowd(): Promise<string> {
  const started = performance.now();
  const solves = Array.from({ length: 50 }, () => solve(problem, { backend: "native" }));
  const submitted = performance.now();
  const delay = monitorEventLoopDelay({ resolution: 1 });
  delay.enable();
  await Promise.all(solves);
  delay.disable();
  const [median, rare, most] = [delay.percentile(50), delay.percentile(99), delay.max].map((ns) =>
    (ns / 1e6).toFixed(1),
  );
  const [calls, all] = [submitted - started, performance.now() - started].map((ms) => ms.toFixed(0));
  return `50 solves at once take ${all} ms, ${calls} of them in the calls; a 1 ms timer then comes every ${median} ms, 99% within ${rare} and all within ${most}`;
}

export const sweepRows: Row[] = [
  {
    name: "sweep-threads",
    against: "the same sweep on one thread",
    threads: 2,
    target: 1.7,
    async prepare() {
      checkAgreement("the currents", await currents(2), await currents(1), 0);
      const remark = await crowd();
      return {
        ours: { run: () => currents(2), runs: 6 },
        other: { run: () => currents(1), runs: 6 },
        remark: () => remark,
      };
    },
  },
];
