/** The state that a transient starts from. */
import { invalid } from "../../errors.js";
import { parseFormula } from "../formula/parse.js";
import { mergedKnots } from "../profile.js";
import { gaussianShape, profileShape, type Shape, sizeAt } from "../waves/initial.js";
import type { Coefficient } from "../waves/model.js";
import type { Window } from "../waves/window.js";
import { BOUNDS, type TransientProblem } from "./schema.js";

const PEAK_SAMPLES = 8192;

function realShape(given: NonNullable<TransientProblem["initial"]>, field: string, window: Window): Shape {
  if (typeof given === "object" && "gaussian" in given) {
    const gaussians = [given.gaussian].flat();
    return gaussianShape(
      gaussians.map(({ center, width, amplitude = 1 }) => ({
        center,
        radius: Math.SQRT2 * width,
        wavenumber: 0,
        amplitudes: [[amplitude, 0]],
      })),
      1,
    );
  }
  // Refuses an `i`, which a complex profile would take.
  if (typeof given === "string") parseFormula(given, ["x"], field);
  return profileShape([given], () => field, window, BOUNDS.field);
}

/** The time in which a wave crosses a tenth of the window. Times this, `∂ₜu` is of the size of the `u` that it makes. */
export function rateTimeOf([stiffness]: Coefficient[], { span: [from, to] }: Window, end: number): number {
  return Math.min((0.1 * (to - from)) / Math.sqrt(stiffness.curve.at((from + to) / 2)), end || Infinity);
}

/** `u` as the real part, and `rateTime · ∂ₜu` as the imaginary one. */
export function shapeOf(problem: TransientProblem, window: Window, rateTime: number): Shape {
  const shapes = (["initial", "initialRate"] as const).map((field) => {
    const given = problem[field];
    return given === undefined || given === 0 ? undefined : realShape(given, field, window);
  });
  const given = shapes.filter((shape) => shape !== undefined);
  if (given.length === 0)
    throw invalid(
      "initial",
      "is missing or zero; give { gaussian: { center, width } }, a formula in x, or { x, values }",
    );
  return {
    parts: shapes.map((shape, i) => (x) => (shape?.parts[0](x) ?? 0) * (i === 0 ? 1 : rateTime)),
    support: [
      Math.min(...given.map(({ support }) => support[0])),
      Math.max(...given.map(({ support }) => support[1])),
    ],
    knots: mergedKnots(given.map(({ knots }) => knots)),
    smooth: given.every(({ smooth }) => smooth),
  };
}

/** The equations are linear, so the engine follows the state divided by its peak. */
export function normalised(shape: Shape, { span }: Window): { shape: Shape; amplitude: number } {
  const knots = mergedKnots([shape.knots, span]);
  const count = 2 * Math.ceil(PEAK_SAMPLES / knots.length / 2);
  let peak = 0;
  for (let i = 1; i < knots.length; i++)
    for (let j = 0; j <= count; j++)
      peak = Math.max(peak, sizeAt(shape, knots[i - 1] + ((knots[i] - knots[i - 1]) * j) / count));
  const amplitude = Number(peak.toPrecision(3)) || 1;
  return { shape: { ...shape, parts: shape.parts.map((part) => (x) => part(x) / amplitude) }, amplitude };
}
