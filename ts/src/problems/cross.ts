/**
 * A function of position and time as a short sum of products, by adaptive cross approximation. Only slices
 * along one variable cross to the engine, so formulas, tables and JavaScript functions are all served alike.
 */
import type { Surface } from "../backend/wire.js";
import { invalid } from "../errors.js";
import { postfix } from "./formula/evaluate.js";
import { approximateWhole, type Piece, singularities, toWire } from "./piecewise.js";
import { across, type Sheet, tentative } from "./sheet.js";

const SAMPLES = 16_384;
/** Past this many products, a formula is cheaper for the engine to evaluate itself. */
const MAX_RANK = { formula: 20, other: 200 };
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

/** Points at which the change since the start is largest, after what the points before explain. */
function choosePivots(at: Sheet["at"], [xs, ts]: Float64Array[], accuracy: number, maxRank: number): { pivots: number[]; residual: number; met: boolean } {
  const start = xs.map((x) => at(x, 0));
  const residuals = xs.map((x, s) => at(x, ts[s]) - start[s]);
  const scale = residuals.reduce((max, change, s) => Math.max(max, Math.abs(change) + Math.abs(start[s])), 0);
  const [pivots, shapes, amplitudes]: [number[], Float64Array[], Float64Array[]] = [[], [], []];
  for (;;) {
    const p = residuals.reduce((best, value, s) => (Math.abs(value) > Math.abs(residuals[best]) ? s : best), 0);
    const [pivot, met] = [residuals[p], Math.abs(residuals[p]) <= Math.max(accuracy, 1e-12 * scale)];
    if (met || pivots.length === maxRank) return { pivots, residual: Math.abs(pivot), met };
    const shape = xs.map((x, s) => at(x, ts[p]) - start[s]);
    const amplitude = ts.map((t) => at(xs[p], t) - start[p]);
    for (const [r, earlier] of shapes.entries()) {
      const [course, there, then] = [amplitudes[r], earlier[p], amplitudes[r][p]];
      for (let s = 0; s < xs.length; s++) {
        shape[s] -= earlier[s] * then;
        amplitude[s] -= there * course[s];
      }
    }
    for (let s = 0; s < xs.length; s++) {
      shape[s] /= pivot;
      residuals[s] -= shape[s] * amplitude[s];
    }
    pivots.push(p);
    shapes.push(shape);
    amplitudes.push(amplitude);
  }
}

/** The singularities that most slices have: those that stand still. */
function shared(slices: Piece[][]): number[] {
  const lists = slices.map(singularities);
  const near = 1e-9 * ((slices[0].at(-1)?.to ?? 0) - slices[0][0].from);
  const count = (x: number): number => lists.filter((list) => list.some((other) => Math.abs(other - x) <= near)).length;
  return lists.flat().filter((x) => count(x) > slices.length / 2);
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
  const count = sheet.moving && end > 0 ? SAMPLES : 1;
  const spread = (axis: number, low: number, high: number): Float64Array =>
    new Float64Array(count).map((_, s) => low + (high - low) * ((0.5 + s * STRIDES[axis]) % 1));
  const [xs, ts] = [spread(0, from, to), spread(1, 0, count > 1 ? horizon : 0)];
  const { pivots, residual, met } = choosePivots(at, [xs, ts], accuracy, formula ? MAX_RANK.formula : MAX_RANK.other);
  if (!met && !formula) {
    throw invalid(field, `changes in too many ways as ${variables[1]} passes, as a moving edge does; give it as one formula, or smooth it`);
  }

  const inTime = linear ? [...knots[1], horizon] : [...knots[1].slice(0, -1), horizon];
  const acrosses = pivots.map((p) => approximateWhole(across({ ...sheet, at }, ts[p])));
  const alongs = pivots.map((p) => approximateWhole({ field, variable: variables[1], at: (t) => at(xs[p], t), knots: inTime, linear }));
  return {
    surface: {
      start: toWire(start),
      crosses: pivots.map((_, r) => ({ across: toWire(acrosses[r]), along: toWire(alongs[r]) })),
      pivots: Float64Array.from(pivots.flatMap((s) => pivots.map((r) => at(xs[s], ts[r]) - at(xs[s], 0)))),
      formula: met || !formula ? null : postfix(formula),
    },
    joints: met ? [start, ...acrosses].flatMap(singularities) : shared([start, ...acrosses]),
    kinks: met ? alongs.flatMap(singularities) : shared(alongs),
    residual: met ? residual : 0,
  };
}
