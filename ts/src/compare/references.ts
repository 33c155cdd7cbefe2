/** What the rows are measured against: the same scheme on a wide domain, and the true solution. */
import type { WaveModel } from "../backend/wire.js";
import type { PacketJob, WavepacketResult } from "../problems/wavepacket/result.js";
import type { Interior } from "./interior.js";
import { type Runner, unlessFailure } from "./runner.js";
import { distance, distances } from "./sampling.js";

/** A wide domain grows until one run is more work than this, and at least to `LEAST_REACH` windows. */
const WIDE_BUDGET = 1.5e8;
const LEAST_REACH = 4;
/** The least factor between two walls' distances. Their echoes then differ by about the size of the earlier one. */
const GROWTH = 1.25;
/** Rounding, relative to the peak of ψ, in a run of `ROUNDING_WORK`. It grows with the work. */
const ROUNDING = 1e-12;
const ROUNDING_WORK = 1e6;

/** The true solution's first and finest tolerances, relative to the peak of ψ. */
const LOOSEST_TRUTH = 0.1;
const FINEST_TRUTH = 1e-11;
/** Its error is at most this part of the distance that it measures, or the square of it times the tolerance. */
const SHARPNESS = 0.1;
/** A jump in the state makes accuracy very costly. A finer solve gets this many seconds, or times the first one's. */
const PATIENCE = { seconds: 5, times: 20 };

export interface Samples {
  times: Float64Array;
  probes: Float64Array;
}

/** A run, the least distance that it resolves, and whether that is as small as it should be. */
export interface Yardstick {
  run: WavepacketResult;
  floor: number;
  confirmed: boolean;
}

/** How far the initial state reaches beyond the window. */
function overhang({ window, initial }: WaveModel): number {
  const { breaks } = initial[0][0];
  return Math.max(0, window[0] - breaks[0], breaks[breaks.length - 1] - window[1]);
}

/** The size of the wave, to which rounding is relative. A wave that stays outside has the tolerance instead. */
export function peakOf(run: WavepacketResult, { request }: PacketJob): number {
  return Math.max(distance(run), request.tolerance);
}

/** Moves the walls out until ψ in the window stops changing. */
export async function wideDomain(
  runner: Runner,
  { method, work }: Interior,
  samples: Samples,
  budget = WIDE_BUDGET,
): Promise<Yardstick> {
  const { model } = runner.job.request;
  const [length, end] = [model.window[1] - model.window[0], samples.times[samples.times.length - 1]];
  const open = model.walls.filter((wall) => !wall).length;
  const deepest = length * Math.max(LEAST_REACH, (budget / work - 1) / open);
  const walled = (thickness: number): Promise<WavepacketResult> =>
    runner.run({ ...samples, method: { ...method, boundary: "wall", thickness } });
  // A wall stands on a cell's end, so a shorter move might leave it where it was.
  const beyond = (thickness: number): number => Math.max(GROWTH * thickness, thickness + 2 * method.spacing);

  let near = Math.max(length, overhang(model));
  let far = beyond(near);
  let found: Yardstick = { run: await walled(near), floor: Infinity, confirmed: false };
  const rounding = ROUNDING * Math.max(1, work / ROUNDING_WORK) * peakOf(found.run, runner.job);
  for (;;) {
    // The engine has a limit of its own on the cells.
    const run = await (found.floor === Infinity ? walled(far) : walled(far).catch(unlessFailure));
    if (!run) return found;
    const changes = distances(run, found.run);
    const floor = Math.max(...changes);
    found = { run, floor, confirmed: floor <= rounding };
    if (found.confirmed || far > deepest) return found;
    // The nearer wall's echo has come about 2·near + length by this time, which gives its speed.
    const echo = samples.times[changes.findIndex((change) => change > rounding)];
    const needed = ((near + length / 2) * end) / echo - length / 2;
    [near, far] = [far, Math.max(beyond(far), Math.min(needed, deepest))];
  }
}

/** The default method, solved as accurately as it takes to measure its distance from `wide`. */
export async function trueSolution(
  runner: Runner,
  wide: WavepacketResult,
  samples: Samples,
): Promise<Yardstick> {
  const peak = peakOf(wide, runner.job);
  const finest = Math.max(FINEST_TRUTH * peak, SHARPNESS ** 2 * runner.job.request.tolerance);
  const started = performance.now();
  let run = await runner.run({ ...samples, tolerance: Math.min(LOOSEST_TRUTH * peak, LOOSEST_TRUTH) });
  const seconds = Math.max(PATIENCE.seconds, (PATIENCE.times * (performance.now() - started)) / 1000);
  for (;;) {
    const allowed = Math.max(SHARPNESS * distance(wide, run), finest);
    const found = { run, floor: run.error, confirmed: run.error <= allowed };
    if (found.confirmed || !run.converged) return found;
    const tolerance = Math.max(0.5 * allowed, finest);
    const finer = await runner.runWithin(seconds, { ...samples, tolerance }).catch(unlessFailure);
    if (!finer) return found;
    run = finer;
  }
}
