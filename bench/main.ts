/** `npm run bench -- [NAME] [--json]` times the rows whose name starts with NAME. */
import { Bench } from "tinybench";
import type { Side } from "./row.js";
import { acRows } from "./rows/ac.js";
import { boxPacketRows } from "./rows/box-packet.js";
import { deviceRows } from "./rows/device.js";
import { diodeRows } from "./rows/diode.js";
import { frequencyRows } from "./rows/frequency.js";
import { historyRows } from "./rows/history.js";
import { kernelRows } from "./rows/kernels.js";
import { latticeRows } from "./rows/lattice.js";
import { packetRows } from "./rows/packet.js";
import { solidRows } from "./rows/solid.js";
import { sparseRows } from "./rows/sparse.js";
import { sweepRows } from "./rows/sweep.js";

/** The seconds of each run in one of `rounds` rounds. */
async function time({ run, runs }: Side, rounds: number): Promise<number[]> {
  const bench = new Bench({
    time: 0,
    iterations: Math.ceil(runs / rounds),
    warmup: false,
    throws: true,
    retainSamples: true,
  });
  const task = async (): Promise<{ overriddenDuration: number } | undefined> => {
    const seconds = await run();
    return typeof seconds === "number" ? { overriddenDuration: 1000 * seconds } : undefined;
  };
  const [{ result }] = await bench.add("side", task, { async: true }).run();
  return result.state === "completed" ? (result.latency.samples ?? []).map((sample) => sample / 1000) : [];
}

function median(samples: number[]): number {
  const sorted = samples.toSorted((a, b) => a - b);
  return (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
}

const args = process.argv.slice(2);
const prefixes = args.filter((arg) => !arg.startsWith("--"));
const all = [
  ...kernelRows,
  ...diodeRows,
  ...deviceRows,
  ...historyRows,
  ...packetRows,
  ...boxPacketRows,
  ...sparseRows,
  ...latticeRows,
  ...acRows,
  ...frequencyRows,
  ...solidRows,
  ...sweepRows,
];
const rows = all.filter(
  ({ name }) => prefixes.length === 0 || prefixes.some((prefix) => name.startsWith(prefix)),
);
if (rows.length === 0) {
  console.error(
    `No row starts with ${prefixes.join(" or ")}. The rows are ${all.map(({ name }) => name).join(", ")}.`,
  );
  process.exit(2);
}

const results = [];
for (const { name, against, threads, target, prepare } of rows) {
  const sides = await prepare();
  const samples: [number[], number[]] = [[], []];
  // The sides take turns, so that both meet the same state of the machine. A turn is several runs,
  // so that each side pays for its own garbage.
  const rounds = Math.min(6, sides.ours.runs, sides.other.runs);
  for (let round = 0; round < rounds; round++) {
    samples[0].push(...(await time(sides.ours, rounds)));
    samples[1].push(...(await time(sides.other, rounds)));
  }
  const [ours, other] = samples.map(median);
  const ratio = other / ours;
  results.push({ name, ours, other, ratio, against, threads });
  const remark = sides.remark?.();
  if (remark) console.error(`${name.padEnd(18)}${remark}`);
  if (!args.includes("--json")) {
    const verdict = target ? `(target ${target}${ratio < target ? ", missed" : ""})` : "";
    console.log(
      `${name.padEnd(18)}${ours.toFixed(4)} s against ${other.toFixed(4)} s: ${ratio.toFixed(2)} ${verdict}  ${against}`,
    );
  }
}
console.log(
  args.includes("--json")
    ? JSON.stringify(results, null, 2)
    : `Peak memory: ${Math.round(process.resourceUsage().maxRSS / 1024)} MB`,
);
