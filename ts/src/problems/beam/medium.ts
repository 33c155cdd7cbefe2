/** The index of a beam problem, the field that is launched into it, and the reference index that suits the two. */

import { invalid } from "../../errors.js";
import { multiply } from "../formula/parts.js";
import { mergedKnots } from "../profile.js";
import { complexValue, type Sheet, sheets } from "../sheet.js";
import { AMPLITUDE, gaussianShape, profileShape, type Shape, sizeAt } from "../waves/initial.js";
import type { Window } from "../waves/window.js";
import { type BeamProblem, BOUNDS } from "./schema.js";

export interface Medium {
  index: [Sheet, Sheet | undefined];
  /** The parts of n². */
  permittivity: [Sheet, Sheet | undefined];
}

export function mediumOf({ index }: BeamProblem, { span }: Window, end: number): Medium {
  const [re, im] = sheets(index, BOUNDS.index, "index", { span, second: { name: "z", end } });
  if (!re) throw invalid("index", "has no real part; give the refractive index of the medium");
  const parts = im ? [re, im] : [re];
  const loss = im ? im.formula : { number: 0 };
  const formulas = re.formula && loss && multiply([re.formula, loss], [re.formula, loss]);
  const part = (which: number, value: (a: number, b: number) => number): Sheet => ({
    field: "index",
    variables: ["x", "z"],
    at: (x, z) => value(re.at(x, z), im?.at(x, z) ?? 0),
    knots: [mergedKnots(parts.map(({ knots }) => knots[0])), mergedKnots(parts.map(({ knots }) => knots[1]))],
    linear: parts.every(({ formula }) => formula && "number" in formula),
    moving: parts.some(({ moving }) => moving),
    formula: formulas?.[which],
  });
  return {
    index: [re, im],
    permittivity: [part(0, (a, b) => a * a - b * b), im && part(1, (a, b) => 2 * a * b)],
  };
}

function inWindow({ span }: Window, x: number): number {
  return Math.min(Math.max(x, span[0]), span[1]);
}

export function launchShape({ initial, wavelength }: BeamProblem, window: Window, { index }: Medium): Shape {
  if (typeof initial !== "object" || !("gaussian" in initial))
    return profileShape([initial], () => "initial", window);
  const gaussians = [initial.gaussian].flat().map(({ center = 0, waist, angle = 0, amplitude = 1 }) => ({
    center,
    radius: waist,
    wavenumber:
      ((2 * Math.PI) / wavelength) *
      index[0].at(inWindow(window, center), 0) *
      Math.sin((angle * Math.PI) / 180),
    amplitudes: [complexValue(amplitude, AMPLITUDE, "initial.gaussian.amplitude")],
  }));
  return gaussianShape(gaussians, 1);
}

/** The mean of Re n, weighted by the launched intensity. Five digits keep it clear of the quadrature's error. */
export function meanIndex({ index }: Medium, shape: Shape, window: Window): number {
  const [from, to] = shape.support.map((end, side) => (Number.isFinite(end) ? end : window.span[side]));
  const positions = Array.from({ length: 2000 }, (_, i) => from + ((to - from) * (i + 0.5)) / 2000);
  const values = positions.map((x) => index[0].at(inWindow(window, x), 0));
  const weights = positions.map((x) => sizeAt(shape, x) ** 2 + Number.MIN_VALUE);
  const mean =
    values.reduce((sum, value, i) => sum + value * weights[i], 0) /
    weights.reduce((sum, weight) => sum + weight);
  if (!(mean >= BOUNDS.reference.min))
    throw invalid("index", "is not positive under the launched beam; correct it, or give referenceIndex");
  return values.every((value) => value === values[0]) ? values[0] : Number(mean.toPrecision(5));
}
