import { join, parse, resolve } from "node:path";
import { nodeHost } from "../backend/host-node.js";
import { invalid } from "../errors.js";
import { toJson } from "../io/result-files.js";
import { describe } from "../problems/suggest.js";
import type { Shard } from "../sweep/platform.js";
import { platform } from "../sweep/platform-node.js";
import { type FinishedSweep, openRun } from "../sweep/run.js";
import { sweepCsv } from "../sweep/table.js";
import type { Tally } from "../sweep/tally.js";
import type { SweepPoint } from "../sweep/types.js";
import { writeAtomically } from "./files.js";
import { interruption } from "./interruption.js";
import { ExitStatus, outputFolder, printSummary, progressBar, type RunOptions } from "./run.js";
import { readSweep } from "./sweep-file.js";

export interface SweepFlags extends RunOptions {
  vary?: string[];
  shard?: string;
  queue?: string;
  concurrency?: number;
}

function parseShard(text: string): Shard {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw invalid(
    "--shard",
    `expected i/n with i from 1 to n, as from sbatch --array=1-n, got ${describe(text)}`,
  );
}

export function storeIn(folder: string, sweepPath: string): string {
  return join(folder, `${parse(sweepPath).name}.store`);
}

/** Waits for a slow reader, so that the lines do not pile up in memory. Returns whether there still is one. */
export function printPoint(point: SweepPoint): Promise<boolean> {
  return new Promise((written) => process.stdout.write(toJson(point), (error) => written(!error)));
}

/** Writes the table and the report, and returns their lines of the summary. */
export async function publish(
  sweep: FinishedSweep,
  path: string,
  folder: string,
): Promise<[string, string][]> {
  const { name } = parse(path);
  const table = await writeAtomically(folder, `${name}.sweep.csv`, sweepCsv(sweep));
  const { sweepReport } = await import("../report/sweep.js");
  const report = await writeAtomically(folder, `${name}.sweep.html`, await sweepReport(sweep, name));
  return [
    ["Table", table],
    ["Report", report],
  ];
}

export function statusOf({ count, failed, invalid: refused, unconverged }: Tally): number {
  if (count > 0 && refused === count) return ExitStatus.invalid;
  return failed + unconverged > 0 ? ExitStatus.notConverged : ExitStatus.solved;
}

export async function sweepFile(path: string, flags: SweepFlags): Promise<number> {
  const { json, backend, threads, concurrency, queue } = flags;
  const shard = flags.shard === undefined ? undefined : parseShard(flags.shard);
  // A shard is of use only for what it stores.
  const folder = await outputFolder({ ...flags, json: json && !shard });
  const store = folder !== undefined && storeIn(folder, path);
  const { plan, link, locate } = await readSweep(path, flags.vary);
  const [started, signal, bar] = [performance.now(), interruption(), json ? undefined : progressBar()];
  let stage = "";
  try {
    const run = await openRun(
      plan,
      {
        ...{ store, shard, queue, backend, threads, concurrency, signal },
        onProgress(progress) {
          stage = progress.stage;
          bar?.update(progress.fraction, { stage });
        },
      },
      nodeHost,
      platform,
      { link, onNotice: (notice) => console.error(`${process.stderr.isTTY ? "\r\x1b[K" : ""}${notice}`) },
    );
    bar?.start(1, 0, { stage });
    for await (const point of run.points()) if (json && !(await printPoint(point))) return ExitStatus.failed;
    bar?.stop();
    const seconds = (performance.now() - started) / 1000;
    const tally = run.tally as Tally;
    const files = folder === undefined || shard ? [] : await publish(await run.finished(), path, folder);
    if (!json && store) {
      console.log(`Swept ${shard ? `shard ${flags.shard} of ` : ""}${path} in ${seconds.toFixed(2)} s`);
      const resumed: [string, string][] =
        tally.resumed > 0 ? [["Resumed", `${tally.resumed} points were in the store`]] : [];
      printSummary(
        [["Status", tally.status], ...resumed, ["Store", resolve(store)], ...files],
        tally.warnings,
      );
    }
    return statusOf(tally);
  } catch (error) {
    if (!signal.aborted) throw locate(error);
    throw new Error(
      `interrupted${stage && ` after ${stage}`}${store ? "; the same command resumes the sweep" : ""}`,
    );
  } finally {
    bar?.stop();
  }
}
