/** The times at which two runs are compared, and their distance. */
import type { WavepacketResult } from "../problems/wavepacket/result.js";

const MAX_OWN_TIMES = 64;
const EVEN_TIMES = 96;
/** A packet may leave early in a long run, so the times also grow by no more than this factor. */
const MAX_GROWTH = 1.08;

function rising(times: Iterable<number>): Float64Array {
  return Float64Array.from(new Set(times)).sort();
}

/** The start, and the problem's own rising times, thinned if they are many. */
export function ownTimes(times: Float64Array): Float64Array {
  const stride = Math.ceil(times.length / MAX_OWN_TIMES);
  return rising([0, ...times.filter((_, i) => i % stride === 0), times[times.length - 1]]);
}

/** Adds times throughout the run. They are whole steps, so that sampling neither interpolates nor cuts a step. */
export function sampleTimes(own: Float64Array, step: number): Float64Array {
  const steps = own[own.length - 1] / step;
  const times = [...own];
  for (let n = 1; n < steps; n += Math.ceil(Math.min((MAX_GROWTH - 1) * n, steps / EVEN_TIMES)))
    times.push(n * step);
  return rising(times);
}

type Frames = Pick<WavepacketResult, "frames">;

/** For each frame, the largest |ψ₁ - ψ₂|, or the largest |ψ₁| if there is no second run. */
export function distances(first: Frames, second?: Frames): number[] {
  return first.frames.map(({ psi: { re, im } }, frame) => {
    const other = second?.frames[frame].psi;
    let square = 0;
    for (let i = 0; i < re.length; i++)
      square = Math.max(square, (re[i] - (other?.re[i] ?? 0)) ** 2 + (im[i] - (other?.im[i] ?? 0)) ** 2);
    return Math.sqrt(square);
  });
}

export function distance(first: Frames, second?: Frames): number {
  return Math.max(...distances(first, second));
}
