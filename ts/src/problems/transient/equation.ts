/** The coefficients of `∂ₓ(N ∂ₓu - v u) - V u`, and the state that it starts from. */
import { invalid } from "../../errors.js";
import { parseFormula } from "../formula/parse.js";
import { curve, mergedKnots } from "../profile.js";
import { realSheet, type Sheet } from "../sheet.js";
import { gaussianShape, profileShape, type Shape } from "../waves/initial.js";
import type { Coefficient } from "../waves/model.js";
import type { Window } from "../waves/window.js";
import { BOUNDS, type TransientProblem } from "./schema.js";

type Equation = TransientProblem["equation"];

/** The fields that each equation takes. Those after the plainer equation's are required. */
const FIELDS = {
  heat: ["diffusivity", "decay"],
  "drift-diffusion": ["diffusivity", "decay", "drift"],
  wave: ["speed", "initialRate"],
  "klein-gordon": ["speed", "initialRate", "mass"],
} satisfies Record<Equation, (keyof TransientProblem)[]>;

export function isWave({ equation }: TransientProblem): boolean {
  return equation === "wave" || equation === "klein-gordon";
}

export function checkFields(problem: TransientProblem): void {
  const { equation } = problem;
  const takers = (field: string): string[] =>
    Object.entries(FIELDS).flatMap(([name, fields]) => (fields.some((own) => own === field) ? [name] : []));
  for (const field of Object.values(FIELDS).flat()) {
    if (problem[field] !== undefined && !takers(field).includes(equation))
      throw invalid(
        field,
        `does not apply to the ${equation} equation; remove it, or set equation to ${takers(field).join(" or ")}`,
      );
  }
  const required = FIELDS[equation].at(2);
  if (required && problem[required] === undefined)
    throw invalid(required, `is missing; give it, or set equation to ${isWave(problem) ? "wave" : "heat"}`);
}

export function coefficientsOf(problem: TransientProblem, { span }: Window): Coefficient[] {
  const name = isWave(problem) ? "speed" : "diffusivity";
  const given = curve(problem[name] ?? 1, BOUNDS[name], name, span);
  const constant = typeof (problem[name] ?? 1) === "number";
  const stiffness = isWave(problem)
    ? { ...given, at: (x: number) => given.at(x) ** 2, linear: constant }
    : given;
  return [stiffness, curve(problem.drift ?? 0, BOUNDS.drift, "drift", span)].map((values, i) => ({
    order: 2 - i,
    row: 0,
    column: 0,
    imaginary: false,
    curve: values,
  }));
}

/** The decay, or the square of the mass. */
export function potentialOf(problem: TransientProblem, { span }: Window, end: number): Sheet | undefined {
  const name = isWave(problem) ? "mass" : "decay";
  const sheet = realSheet(problem[name], BOUNDS[name], name, { span, second: { name: "t", end } });
  if (!sheet || name === "decay") return sheet;
  return {
    ...sheet,
    at: (x, t) => sheet.at(x, t) ** 2,
    linear: typeof problem.mass === "number",
    formula: sheet.formula && { apply: "^", to: [sheet.formula, { number: 2 }] },
  };
}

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
  return profileShape([given], () => field, window);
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
