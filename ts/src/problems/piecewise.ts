/**
 * Curves as piecewise Chebyshev series, accurate to rounding. In this form a formula, a table and a
 * JavaScript function all cross to the engine alike, and their kinks and jumps are known.
 */
import type { Piecewise } from "../backend/wire.js";
import { invalid } from "../errors.js";
import { Recent } from "../recent.js";
import { endSlope, evaluate, interpolate, POINTS, TERMS } from "./chebyshev.js";
import { type Curve, formulaSources } from "./profile.js";

interface Effort {
  /** Every series is checked against a scan this fine, so that it misses no spike. */
  scanSpacing: number;
  maxPieces: number;
}

export const SCAN_SPACING = 0.04;
const LAYER_EFFORT: Effort = { scanSpacing: SCAN_SPACING, maxPieces: 5000 };
/** Scanning a formula can cost as much as a solve, and a sweep or a slider brings the same ones again. */
const fitted = new Recent<Piece[]>(32);
const SCAN_POINTS = { min: 32, max: 16_384 };

/** Halving ends here, relative to the distance from the origin: the piece holds a jump. */
const MIN_WIDTH = 1e-13;

export interface Piece {
  from: number;
  to: number;
  series: number[];
}

function largest(values: ArrayLike<number>): number {
  let max = 0;
  for (let i = 0; i < values.length; i++) max = Math.max(max, Math.abs(values[i]));
  return max;
}

function line({ at }: Curve, from: number, to: number): Piece {
  // Sampled inside, since a knot may be a jump.
  const [middle, rise] = [at((from + to) / 2), at((from + 3 * to) / 4) - at((3 * from + to) / 4)];
  return { from, to, series: rise === 0 ? [middle] : [middle, rise] };
}

function fit(curve: Curve, start: number, end: number, { scanSpacing, maxPieces }: Effort): Piece[] {
  const scanPoints = Math.min(
    Math.max(Math.ceil((end - start) / scanSpacing), SCAN_POINTS.min),
    SCAN_POINTS.max,
  );
  const spacing = (end - start) / scanPoints;
  const scan = new Float64Array(scanPoints);
  for (let i = 0; i < scanPoints; i++) scan[i] = curve.at(start + (i + 0.5) * spacing);
  const scale = largest(scan);

  const attempt = (from: number, to: number): number[] | undefined => {
    const [center, radius] = [(from + to) / 2, (to - from) / 2];
    const values = POINTS.map((t) => curve.at(center + radius * t));
    const series = interpolate(values);
    const size = Math.max(scale, largest(values));
    // Rounding x moves a steep function.
    const rounding = Number.EPSILON * (8 * size + (4 * largest(series.slice(1)) * Math.abs(to)) / radius);
    const tail = largest(series.slice(-4));
    // A formula that cancels digits levels off above that.
    const noisy = tail < 1e-11 * size && largest(series.slice(TERMS / 2)) < 4 * tail;
    const accuracy = Math.min(noisy ? Math.max(2 * tail, rounding) : rounding, 1e-7 * size);
    if (tail > accuracy) return undefined;

    const misses = (x: number, value: number): boolean =>
      Math.abs(evaluate(series, (x - center) / radius) - value) > 200 * accuracy;
    const inset = Math.max(1e-12 * radius, 4 * Number.EPSILON * Math.abs(to));
    if ([from + inset, to - inset].some((x) => misses(x, curve.at(x)))) return undefined;
    for (let i = Math.ceil((from - start) / spacing - 0.499); i + 0.501 < (to - start) / spacing; i++) {
      if (misses(start + (i + 0.5) * spacing, scan[i])) return undefined;
    }
    return series.slice(
      0,
      Math.max(1, series.findLastIndex((coefficient) => Math.abs(coefficient) > accuracy / 4) + 1),
    );
  };

  const pieces: Piece[] = [];
  const pending = [end];
  for (let from = start; pending.length > 0; ) {
    const to = pending[pending.length - 1];
    const series =
      to - from > MIN_WIDTH * Math.max(Math.abs(start), Math.abs(end))
        ? attempt(from, to)
        : [curve.at((from + to) / 2)];
    if (series) {
      pieces.push({ from, to, series });
      from = to;
      pending.pop();
    } else pending.push((from + to) / 2);
    if (pieces.length > maxPieces) {
      throw invalid(
        curve.field,
        `varies too quickly to follow near ${curve.variable} = ${Number(from.toPrecision(6))}; smooth it, or give it as samples`,
      );
    }
  }
  return pieces;
}

export function approximate(curve: Curve, effort = LAYER_EFFORT): Piece[] {
  const source = formulaSources.get(curve.at);
  const spans = curve.knots.slice(1).map((to, i) => [curve.knots[i], to]);
  const make = (): Piece[] =>
    spans.flatMap(([from, to]) => (curve.linear ? line(curve, from, to) : fit(curve, from, to, effort)));
  return source === undefined
    ? make()
    : fitted.get(JSON.stringify([source, curve.knots, curve.linear, effort]), make);
}

/** Rising positions at which consecutive pieces have a jump or a kink. */
export function singularities(pieces: Piece[]): number[] {
  const scale = largest(pieces.map(({ series }) => largest(series)));
  const near = 1e-8 * (pieces[pieces.length - 1].to - pieces[0].from);
  const found: { x: number; width: number }[] = [];
  for (let i = 1; i < pieces.length; i++) {
    const [left, right] = [pieces[i - 1], pieces[i]];
    const width = Math.min(left.to - left.from, right.to - right.from);
    const jump = evaluate(right.series, -1) - evaluate(left.series, 1);
    const bend =
      endSlope(right.series, -1) / (right.to - right.from) - endSlope(left.series, 1) / (left.to - left.from);
    if (width > near && Math.abs(jump) <= 1e-9 * scale && Math.abs(bend) * width <= 1e-9 * scale) continue;
    // Halving closes in on one singularity with many pieces; the narrowest marks it.
    const last = found.at(-1);
    if (!last || right.from - last.x > 4 * near) found.push({ x: right.from, width });
    else if (width < last.width) Object.assign(last, { x: right.from, width });
  }
  return found.map(({ x }) => x);
}

export function integral(pieces: Piece[]): number {
  const mean = (series: number[]): number =>
    series.reduce((sum, coefficient, m) => sum + (m % 2 ? 0 : coefficient / (1 - m * m)), 0);
  return pieces.reduce((sum, { from, to, series }) => sum + (to - from) * mean(series), 0);
}

export function endValues(pieces: Piece[]): [number, number] {
  return [evaluate(pieces[0].series, -1), evaluate(pieces[pieces.length - 1].series, 1)];
}

/** A bound on how far the pieces stray from `value`. */
export function deviation(pieces: Piece[], value: number): number {
  return largest(
    pieces.map(({ series: [mean, ...rest] }) =>
      rest.reduce((sum, term) => sum + Math.abs(term), Math.abs(mean - value)),
    ),
  );
}

/** Consecutive pieces, times `unit`, for the engine. */
export function toWire(pieces: Piece[], unit = 1): Piecewise {
  const offsets = new Float64Array(pieces.length + 1);
  for (const [i, { series }] of pieces.entries()) offsets[i + 1] = offsets[i] + series.length;
  const coefficients = new Float64Array(offsets[pieces.length]);
  for (const [i, { series }] of pieces.entries()) coefficients.set(series, offsets[i]);
  return {
    breaks: Float64Array.from([pieces[0].from, ...pieces.map(({ to }) => to)]),
    offsets,
    coefficients: unit === 1 ? coefficients : coefficients.map((coefficient) => coefficient * unit),
  };
}
