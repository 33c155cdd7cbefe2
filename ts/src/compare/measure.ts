/** The rows of one scheme. */
import type { Boundary } from "../problems/wavepacket/catalogue.js";
import type { Method } from "../problems/wavepacket/method.js";
import { sizeInterior } from "./interior.js";
import { peakOf, trueSolution, wideDomain } from "./references.js";
import type { ComparisonResult, Omission, Reference, Row, Scheme } from "./result.js";
import { isFailure, type Runner } from "./runner.js";
import { distance, sampleTimes } from "./sampling.js";
import { trialsOn } from "./trials.js";
import { arrivalWarnings, cutWarnings, referenceWarnings } from "./warnings.js";

/** No echo is this many times the peak of the wave. */
const UNSTABLE = 10;
/** A run is timed again until it has had this long, or this many turns. */
const ENOUGH_SECONDS = 0.1;
const MAX_TURNS = 7;

export type Measured = Pick<ComparisonResult, "converged" | "warnings" | "rows" | "omitted" | "references">;

export interface Task {
  asked: Method & { scheme: Scheme };
  boundaries: readonly Boundary[];
  /** The start, and the problem's own times. */
  times: Float64Array;
  /** From the part of this task that is done to that of the whole comparison. */
  progress(part: number): number;
}

/** Keeps each row's shortest time. The rows take turns, so that a busy spell of the machine spoils no one of them. */
async function timeRows(runner: Runner, rows: Row[], { asked, times, progress }: Task): Promise<void> {
  const timed = rows.map((row) => ({
    row,
    time: runner.stopwatch(row.method, times[times.length - 1]),
    spent: 0,
  }));
  for (let turn = 0; turn < MAX_TURNS; turn++)
    for (const [i, entry] of timed.entries()) {
      if (entry.spent >= ENOUGH_SECONDS) continue;
      runner.enter(`${asked.scheme}: timing`, progress(1 - 0.4 * 0.5 ** (turn + i / timed.length)));
      const seconds = await entry.time();
      entry.spent += seconds;
      entry.row.seconds = Math.min(entry.row.seconds, seconds);
    }
}

export async function measure(runner: Runner, task: Task): Promise<Measured> {
  const [{ asked, times, progress }, { scheme }] = [task, task.asked];
  runner.enter(`${scheme}: sizes`, progress(0));
  const interior = await sizeInterior(runner, asked, times);
  const { trials, inapplicable } = trialsOn(interior, task.boundaries, runner.problem.method ?? {});
  if (trials.length === 0)
    return { converged: true, warnings: [], rows: [], omitted: inapplicable, references: [] };

  const samples = { times: sampleTimes(times, interior.method.step), probes: interior.x };
  runner.enter(`${scheme}: wide domain`, progress(0.02), progress(0.1));
  const wide = await wideDomain(runner, interior, samples);
  runner.enter(`${scheme}: true solution`, progress(0.15), progress(0.2));
  const truth = await trueSolution(runner, wide.run, samples);
  const reference: Reference = {
    scheme,
    method: wide.run.method,
    error: distance(wide.run, truth.run),
    reflectionFloor: wide.floor,
    errorFloor: truth.floor,
  };

  const rows: Row[] = [];
  const failed: Omission[] = [];
  const warnings = [...referenceWarnings(scheme, wide, truth), ...arrivalWarnings(wide.run, runner.job)];
  for (const [i, trial] of trials.entries()) {
    const { boundary, parameters } = trial;
    const [from, to] = [i, i + 1].map((done) => progress(0.2 + (0.4 * done) / trials.length));
    runner.enter(`${scheme}: ${boundary}`, from, to);
    try {
      const run = await runner.run({ ...samples, method: { ...interior.method, boundary, ...parameters } });
      const [reflection, error] = [wide, truth].map((yardstick) => distance(run, yardstick.run));
      if (!(reflection <= UNSTABLE * peakOf(wide.run, runner.job))) {
        const reason = `is unstable here: the wave grows to ${reflection.toExponential(0)}`;
        failed.push({ ...trial, cause: "failed", reason });
        continue;
      }
      // The default engine, which runs sum-of-exponentials, does not count its unknowns: they are the exact boundary's.
      const unknowns =
        run.unknowns ??
        (await runner.settle({ times, method: { ...interior.method, boundary: "exact" } })).unknowns;
      rows.push({ ...trial, method: run.method, reflection, error, seconds: Infinity, unknowns });
      warnings.push(...cutWarnings(run, runner.job));
    } catch (error) {
      if (!isFailure(error)) throw error;
      failed.push({ ...trial, cause: "failed", reason: error.message });
    }
  }
  await timeRows(runner, rows, task);
  return {
    converged: wide.confirmed && truth.confirmed,
    warnings,
    rows: rows.sort((a, b) => a.reflection - b.reflection),
    omitted: [...failed, ...inapplicable],
    references: [reference],
  };
}
