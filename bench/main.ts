/** `npm run bench -- [NAME] [--json]` times the rows whose name starts with NAME. */
import { Bench } from "tinybench";
import type { Side } from "./row.js";
import { diodeRows } from "./rows/diode.js";
import { kernelRows } from "./rows/kernels.js";

/** The sides take turns, so that both meet the same state of the machine. */
const ROUNDS = 3;

/** The fastest run, in seconds: other load on the machine only ever adds time. */
async function time({ run, runs }: Side): Promise<number> {
  const bench = new Bench({ time: 0, iterations: Math.ceil(runs / ROUNDS), warmup: false, throws: true });
  const task = async (): Promise<{ overriddenDuration: number } | undefined> => {
    const seconds = await run();
    return typeof seconds === "number" ? { overriddenDuration: 1000 * seconds } : undefined;
  };
  const [{ result }] = await bench.add("side", task, { async: true }).run();
  return result.state === "completed" ? result.latency.min / 1000 : Number.NaN;
}

const args = process.argv.slice(2);
const prefixes = args.filter((arg) => !arg.startsWith("--"));
const all = [...kernelRows, ...diodeRows];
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
  let [ours, other] = [Infinity, Infinity];
  for (let round = 0; round < ROUNDS; round++) {
    ours = Math.min(ours, await time(sides.ours));
    other = Math.min(other, await time(sides.other));
  }
  const ratio = other / ours;
  results.push({ name, ours, other, ratio, against, threads });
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
