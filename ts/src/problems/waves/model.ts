/** The operator and the initial state, put together for the engine. */
import type { BandCoefficient, WaveModel } from "../../backend/wire.js";
import { crossApproximation } from "../cross.js";
import { deviation, toWire } from "../piecewise.js";
import type { Curve } from "../profile.js";
import type { Sheet } from "../sheet.js";
import { approximateCleanly } from "../whole.js";
import type { Initial } from "./initial.js";
import type { Window } from "./window.js";

/** Part of an entry of the matrix that multiplies `k^order`. */
export type Coefficient = Omit<BandCoefficient, "values"> & { curve: Curve };

/** `scale · sheet`, perhaps times `i`, as a part of the potential. */
export interface Term {
  sheet: Sheet | undefined;
  scale: number;
  imaginary: boolean;
}

export interface Physics {
  window: Window;
  coefficients: Coefficient[];
  potential: Term[];
  initial: Initial;
  /** The last time asked for, and the longest step that may pass it. */
  end: number;
  overshoot: number;
  tolerance: number;
}

export function constantCurve(value: number, { span }: Window): Curve {
  return { field: "", variable: "x", at: () => value, knots: span, linear: true };
}

/** Rising, with positions that differ by rounding taken as one. */
function distinct(values: number[], length: number): Float64Array {
  return Float64Array.from(values)
    .sort()
    .filter((value, i, all) => !(value - all[i - 1] <= 1e-9 * length));
}

/** The model, and a bound on the phase that approximating its potential costs per unit of its own time. */
export function waveModel(physics: Physics, timeUnit = 1): { model: WaveModel; inputError: number } {
  const { window, initial, end, tolerance } = physics;
  const entries = physics.coefficients
    .map(({ curve, ...entry }) => ({ entry, ...approximateCleanly(curve) }))
    .filter(({ pieces }) => deviation(pieces, 0) > 0);
  const horizon = end + Math.max(end / 7, physics.overshoot);
  const terms = physics.potential.flatMap(({ sheet, scale, imaginary }) => {
    const phase = Math.abs(scale) * end * timeUnit;
    if (!sheet) return [];
    const found = crossApproximation(sheet, horizon, (0.01 * tolerance) / phase);
    const vanishes =
      found.surface.crosses.length === 0 && found.surface.start.coefficients.every((value) => value === 0);
    return vanishes ? [] : [{ ...found, scale, imaginary, error: found.residual * phase }];
  });
  const joints = [
    initial.joints,
    ...entries.map((entry) => entry.joints),
    ...terms.map((term) => term.joints),
  ];
  const model: WaveModel = {
    window: window.span,
    walls: window.walls,
    joints: distinct(joints.flat(), window.span[1] - window.span[0]),
    kinks: distinct(
      terms.flatMap((term) => term.kinks),
      horizon || 1,
    ),
    bands: initial.wire.length,
    coefficients: entries.map(({ entry, pieces }) => ({ ...entry, values: toWire(pieces) })),
    potential: terms.map(({ surface, scale, imaginary }) => ({ surface, scale, imaginary })),
    initial: initial.wire,
  };
  return { model, inputError: terms.reduce((sum, term) => sum + term.error, 0) };
}
