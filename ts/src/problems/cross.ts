/**
 * A function of position and time as a short sum of products, by adaptive cross approximation. Only slices
 * along one variable cross to the engine, so formulas, tables and JavaScript functions are all served alike.
 */
import type { Surface } from "../backend/wire.js";
import { invalid } from "../errors.js";
import { postfix } from "./formula/evaluate.js";
import { approximateWhole, type Piece, singularities, toWire } from "./piecewise.js";
import { across, type Sheet, tentative } from "./sheet.js";

const SAMPLES = 8192;
const MAX_CHECKS = 40_000;
const MAX_ROUNDS = 3;
/** Past this many products, a formula is cheaper for the engine to evaluate itself. */
const MAX_RANK = { formula: 12, other: 200 };
/** The plastic number's reciprocal powers, whose multiples fill the square evenly, and each axis too. */
const STRIDES = [0.7548776662466927, 0.5698402909980532];

export interface Approximation {
  surface: Surface;
  /** Positions and times at which it has a jump or a kink. */
  joints: number[];
  kinks: number[];
  /** The largest miss among the samples. */
  residual: number;
}

type Samples = [xs: Float64Array, ts: Float64Array];

/** The samples at which the change since the start is largest, after what the ones before explain. */
function choosePivots(
  at: Sheet["at"],
  [xs, ts]: Samples,
  accuracy: number,
  maxRank: number,
): { pivots: [number, number][]; residual: number; met: boolean } {
  const [start, residuals] = [new Float64Array(xs.length), new Float64Array(xs.length)];
  let scale = 0;
  for (let s = 0; s < xs.length; s++) {
    start[s] = at(xs[s], 0);
    residuals[s] = at(xs[s], ts[s]) - start[s];
    scale = Math.max(scale, Math.abs(start[s]) + Math.abs(residuals[s]));
  }
  const pivots: [number, number][] = [];
  const factors: Samples[] = [];
  for (;;) {
    let p = 0;
    for (let s = 1; s < xs.length; s++) if (Math.abs(residuals[s]) > Math.abs(residuals[p])) p = s;
    const [pivot, met] = [residuals[p], Math.abs(residuals[p]) <= Math.max(accuracy, 1e-12 * scale)];
    if (met || pivots.length === maxRank) return { pivots, residual: Math.abs(pivot), met };
    const [shape, course] = [new Float64Array(xs.length), new Float64Array(xs.length)];
    for (let s = 0; s < xs.length; s++) {
      shape[s] = at(xs[s], ts[p]) - start[s];
      course[s] = at(xs[p], ts[s]) - start[p];
    }
    for (const [earlierShape, earlierCourse] of factors) {
      for (let s = 0; s < xs.length; s++) {
        shape[s] -= earlierShape[s] * earlierCourse[p];
        course[s] -= earlierShape[p] * earlierCourse[s];
      }
    }
    for (let s = 0; s < xs.length; s++) {
      shape[s] /= pivot;
      residuals[s] -= shape[s] * course[s];
    }
    pivots.push([xs[p], ts[p]]);
    factors.push([shape, course]);
  }
}

/**
 * More samples, just beside every jump and kink found so far. An edge that moves shows there, however
 * little it moves, and however well a staircase fits the other samples.
 */
function beside([xs, ts]: Samples, joints: number[], kinks: number[], [length, horizon]: number[]): Samples {
  const flanks = (places: number[], size: number, spare: Float64Array): number[] => [
    ...new Set(places.flatMap((place) => [place - 1e-8 * size, place + 1e-8 * size])),
    ...spare.slice(0, 16),
  ];
  const [positions, times] = [flanks(joints, length, xs), flanks(kinks, horizon, ts)];
  const count = Math.min(positions.length * times.length, MAX_CHECKS);
  const pair = (s: number): number => Math.floor((s * positions.length * times.length) / count);
  return [
    Float64Array.from(
      { length: xs.length + count },
      (_, s) => xs[s] ?? positions[pair(s - xs.length) % positions.length],
    ),
    Float64Array.from(
      { length: ts.length + count },
      (_, s) => ts[s] ?? times[Math.floor(pair(s - ts.length) / positions.length)],
    ),
  ];
}

/** The singularities that most slices have: those that stand still. */
function shared(slices: Piece[][]): number[] {
  const lists = slices.map(singularities);
  const near = 1e-9 * ((slices[0].at(-1)?.to ?? 0) - slices[0][0].from);
  const count = (x: number): number =>
    lists.filter((list) => list.some((other) => Math.abs(other - x) <= near)).length;
  return lists.flat().filter((x) => count(x) > slices.length / 2);
}

function edgeMoves(slices: Piece[][]): boolean {
  const still = shared(slices).length / slices.length;
  return slices.every((pieces) => singularities(pieces).length > still);
}

/** `horizon` lies past the sheet's end, because the last step may. Where the sheet fails there, it keeps its last value. */
export function crossApproximation(sheet: Sheet, horizon: number, accuracy: number): Approximation {
  const { field, variables, knots, linear, formula } = sheet;
  const [from, to, end] = [knots[0][0], knots[0][knots[0].length - 1], knots[1][knots[1].length - 1]];
  const start = approximateWhole(across(sheet));
  const at = (x: number, t: number): number => {
    const beyond = t > end ? tentative(sheet, x, t) : Number.NaN;
    return Number.isNaN(beyond) ? sheet.at(x, Math.min(t, end)) : beyond;
  };
  const count = sheet.moving && end > 0 ? SAMPLES : 0;
  const spread = (axis: number, low: number, high: number): Float64Array =>
    new Float64Array(count).map((_, s) => low + (high - low) * ((0.5 + s * STRIDES[axis]) % 1));
  const inTime = linear ? [...knots[1], horizon] : [...knots[1].slice(0, -1), horizon];
  const maxRank = formula ? MAX_RANK.formula : MAX_RANK.other;
  const fixed = singularities(start);
  if (count === 0)
    return {
      surface: { start: toWire(start), crosses: [], pivots: new Float64Array(), formula: null },
      joints: fixed,
      kinks: [],
      residual: 0,
    };

  let samples: Samples = [spread(0, from, to), spread(1, 0, horizon)];
  let found = choosePivots(at, samples, accuracy, maxRank);
  for (let round = 1; found.met || formula; round++) {
    const { pivots, met, residual } = found;
    const slice = ([, t]: number[]): Piece[] => approximateWhole(across({ ...sheet, at }, t));
    if (!linear && pivots.length > 2 * MAX_RANK.formula && edgeMoves(pivots.slice(-3).map(slice))) break;
    const acrosses = pivots.map(slice);
    const alongs = pivots.map(([x]) =>
      approximateWhole({ field, variable: variables[1], at: (t) => at(x, t), knots: inTime, linear }),
    );
    const [joints, kinks] = met
      ? [[...fixed, ...acrosses.flatMap(singularities)], alongs.flatMap(singularities)]
      : [shared([start, ...acrosses]), shared(alongs)];
    if (met && joints.length + kinks.length > 0) {
      const within = (places: number[], low: number, high: number): number[] =>
        places.filter((place) => Math.min(place - low, high - place) > 2e-8 * (high - low));
      samples = beside(samples, within(joints, from, to), within(kinks, 0, horizon), [to - from, horizon]);
      found = choosePivots(at, samples, accuracy, maxRank);
      if (found.pivots.length > pivots.length || !found.met) {
        found.met &&= round < MAX_ROUNDS;
        continue;
      }
    }
    const surface = {
      start: toWire(start),
      crosses: pivots.map((_, r) => ({ across: toWire(acrosses[r]), along: toWire(alongs[r]) })),
      pivots: Float64Array.from(pivots.flatMap(([x]) => pivots.map(([, t]) => at(x, t) - at(x, 0)))),
      formula: met || !formula ? null : postfix(formula),
    };
    return { surface, joints, kinks, residual: met ? residual : 0 };
  }
  throw invalid(
    field,
    `changes in too many ways as ${variables[1]} passes, as a moving edge does; give it as one formula, or smooth it`,
  );
}
