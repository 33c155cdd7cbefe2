/** Curves over a whole window or run, whose jumps and kinks nobody has marked. */
import { approximate, type Piece, SCAN_SPACING, singularities } from "./piecewise.js";
import { type Curve, mergedKnots } from "./profile.js";

export interface Fit {
  pieces: Piece[];
  /** Rising positions of its jumps and kinks. */
  joints: number[];
}

/** A curve that is known to be `smooth` hides no spike. */
export function approximateWhole(curve: Curve, smooth = false): Piece[] {
  const length = curve.knots[curve.knots.length - 1] - curve.knots[0];
  return approximate(curve, {
    scanSpacing: smooth ? length : Math.min(length / 1024, SCAN_SPACING),
    maxPieces: 50_000,
  });
}

/** Where the pieces on either side of a kink near `x` meet. Halving finds a kink to half the digits only. */
function sharpened(curve: Curve, x: number, reach: number): number {
  const [far, left, right, beyond] = [-2, -1, 1, 2].map((offset) => curve.at(x + offset * reach));
  const [before, after] = [left - far, beyond - right];
  const shift = (right - after - left - before) / (before - after);
  const jump =
    Math.abs(curve.at(x + 1e-6 * reach) - curve.at(x - 1e-6 * reach)) > 1e-3 * Math.abs(before - after);
  return !jump && Math.abs(shift) < 0.5 ? x + shift * reach : x;
}

/** With pieces that end exactly on the jumps and kinks. */
export function approximateCleanly(curve: Curve): Fit {
  const pieces = approximateWhole(curve);
  const [found, from, to] = [singularities(pieces), curve.knots[0], curve.knots[curve.knots.length - 1]];
  const [length, known] = [to - from, new Set(curve.knots)];
  if (found.every((x) => known.has(x))) return { pieces, joints: found };
  const digits = Math.min(Math.max(8 - Math.floor(Math.log10(length)), 0), 100);
  const joints = found.map((x, i) => {
    if (known.has(x)) return x;
    const alone = Math.min(x - (found[i - 1] ?? from), (found[i + 1] ?? to) - x) > 1e-6 * length;
    const place = alone ? sharpened(curve, x, 2e-7 * length) : x;
    // Most lie on a short decimal.
    const decimal = Number(place.toFixed(digits));
    return Math.abs(decimal - place) < 1e-12 * length ? decimal : place;
  });
  return {
    pieces: approximateWhole({
      ...curve,
      knots: mergedKnots([curve.knots, joints.filter((x) => x > from && x < to)]),
    }),
    joints,
  };
}
