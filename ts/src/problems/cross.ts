/**
 * A function of position and time as a short sum of products, by adaptive cross approximation. Only slices
 * along one variable cross to the engine, so formulas, tables and JavaScript functions are all served alike.
 */
import type { Surface } from "../backend/wire.js";
import { invalid } from "../errors.js";
import { postfix } from "./formula/evaluate.js";
import { toWire } from "./piecewise.js";
import { across, type Sheet, tentative } from "./sheet.js";
import { approximateCleanly, type Fit } from "./whole.js";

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

interface Choice {
  pivots: [x: number, t: number][];
  /** The largest miss left, and whether it is small enough. */
  residual: number;
  met: boolean;
}

type Samples = [xs: Float64Array, ts: Float64Array];

/** The samples at which the change since the start is largest, after what the ones before explain. */
function choosePivots(at: Sheet["at"], [xs, ts]: Samples, accuracy: number, maxRank: number): Choice {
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
function beside([xs, ts]: Samples, places: number[][], ranges: number[][]): Samples {
  const [positions, times] = [xs, ts].map((spare, axis) => {
    const [low, high] = ranges[axis];
    const flanks = places[axis].flatMap((place) =>
      [-1e-8, 1e-8].map((offset) => place + offset * (high - low)),
    );
    return [...new Set(flanks.filter((flank) => flank > low && flank < high)), ...spare.slice(0, 16)];
  });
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

/** The joints that most slices have: those that stand still. */
function shared(slices: Fit[], length: number): number[] {
  const count = (x: number): number =>
    slices.filter(({ joints }) => joints.some((other) => Math.abs(other - x) <= 1e-9 * length)).length;
  return slices.flatMap(({ joints }) => joints).filter((x) => count(x) > slices.length / 2);
}

function edgeMoves(slices: Fit[], length: number): boolean {
  const still = shared(slices, length).length / slices.length;
  return slices.every(({ joints }) => joints.length > still);
}

/** Where the sheet fails past its end, it keeps its last value. */
function continued(sheet: Sheet): Sheet["at"] {
  const end = sheet.knots[1][sheet.knots[1].length - 1];
  return (x, t) => {
    const beyond = t > end ? tentative(sheet, x, t) : Number.NaN;
    return Number.isNaN(beyond) ? sheet.at(x, Math.min(t, end)) : beyond;
  };
}

/** `horizon` lies past the sheet's end, because the last step may. */
export function crossApproximation(sheet: Sheet, horizon: number, accuracy: number): Approximation {
  const [{ field, variables, knots, linear, formula }, at] = [sheet, continued(sheet)];
  const [from, to] = [knots[0][0], knots[0][knots[0].length - 1]];
  const inTime = [...(linear ? knots[1] : knots[1].slice(0, -1)), horizon];
  const inSpaceAt = ([, t]: number[]): Fit => approximateCleanly(across({ ...sheet, at }, t));
  const inTimeAt = ([x]: number[]): Fit =>
    approximateCleanly({ field, variable: variables[1], at: (t) => at(x, t), knots: inTime, linear });
  const start = inSpaceAt([from, 0]);

  const assemble = ({ pivots, met, residual }: Choice): Approximation => {
    const [acrosses, alongs] = [pivots.map(inSpaceAt), pivots.map(inTimeAt)];
    const crosses = pivots.map((_, r) => ({
      across: toWire(acrosses[r].pieces),
      along: toWire(alongs[r].pieces),
      typical: [acrosses[r], alongs[r]].map(({ joints }) => met || joints.length === 0) as [boolean, boolean],
    }));
    const changes = Float64Array.from(pivots.flatMap(([x]) => pivots.map(([, t]) => at(x, t) - at(x, 0))));
    const fixed = (slices: Fit[], length: number): number[] =>
      met ? slices.flatMap(({ joints }) => joints) : shared(slices, length);
    return {
      surface: {
        start: toWire(start.pieces),
        crosses,
        pivots: changes,
        formula: met || !formula ? null : postfix(formula),
      },
      joints: fixed([start, ...acrosses], to - from),
      kinks: fixed(alongs, horizon),
      residual: met ? residual : 0,
    };
  };
  if (!sheet.moving || knots[1][knots[1].length - 1] === 0)
    return assemble({ pivots: [], met: true, residual: 0 });

  const spread = (axis: number, low: number, high: number): Float64Array =>
    new Float64Array(SAMPLES).map((_, s) => low + (high - low) * ((0.5 + s * STRIDES[axis]) % 1));
  const maxRank = formula ? MAX_RANK.formula : MAX_RANK.other;
  let samples: Samples = [spread(0, from, to), spread(1, 0, horizon)];
  let choice = choosePivots(at, samples, accuracy, maxRank);
  for (let round = 0; choice.met && round < MAX_ROUNDS; round++) {
    const rank = choice.pivots.length;
    if (
      !linear &&
      rank > 2 * MAX_RANK.formula &&
      edgeMoves(choice.pivots.slice(-3).map(inSpaceAt), to - from)
    )
      break;
    const found = assemble(choice);
    if (found.joints.length + found.kinks.length === 0) return found;
    samples = beside(
      samples,
      [found.joints, found.kinks],
      [
        [from, to],
        [0, horizon],
      ],
    );
    choice = choosePivots(at, samples, accuracy, maxRank);
    if (choice.met && choice.pivots.length <= rank) return found;
  }
  if (formula) return assemble({ ...choice, met: false });
  throw invalid(
    field,
    `changes in too many ways as ${variables[1]} passes, as a moving edge does; give it as one formula, or smooth it`,
  );
}
