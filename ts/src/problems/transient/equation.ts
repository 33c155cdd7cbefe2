/** The coefficients of `∂ₓ(N ∂ₓu - v u) - V u`. */
import { invalid } from "../../errors.js";
import { curve } from "../profile.js";
import { realSheet, type Sheet } from "../sheet.js";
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
