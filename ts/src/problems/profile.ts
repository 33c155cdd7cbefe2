/** Real functions of position, in all the forms that a user may give them. */
import * as z from "zod";
import { invalid, messageOf } from "../errors.js";
import { type Bounds, expecting, type Numbers, numbers, phrase, quantity, record } from "./fields.js";
import { evaluator } from "./formula/evaluate.js";
import { MAX_FORMULA_LENGTH, parseFormula } from "./formula/parse.js";
import { describe } from "./suggest.js";

export const MAX_SAMPLES = 20_000;
export const COORDINATE: Bounds = { what: "a position", min: -1e15, max: 1e15 };

/**
 * A constant, a formula, a linear grade `{ from, to }`, samples joined by straight lines, or a function.
 * Positions are global.
 */
export type Profile<Variable extends string = "x"> =
  | number
  | string
  | { from: number; to: number }
  | Record<Variable | "values", Numbers>
  | ((position: number) => number);

/** The forms of a profile that a file can hold. */
export function plainProfiles(bounds: Bounds, variable: string): z.ZodType[] {
  return [
    quantity(bounds),
    z.string(expecting(`a formula of at most ${MAX_FORMULA_LENGTH} characters`)).max(MAX_FORMULA_LENGTH),
    record({ from: quantity(bounds), to: quantity(bounds) }),
    record({ [variable]: numbers(COORDINATE, MAX_SAMPLES), values: numbers(bounds, MAX_SAMPLES) }),
  ];
}

export const anyFunction: z.ZodType = z.custom((value) => typeof value === "function");

export function profile<Variable extends string = "x">(
  bounds: Bounds,
  variable = "x" as Variable,
): z.ZodType<Profile<Variable>, Profile<Variable>> {
  return z.union(
    [...plainProfiles(bounds, variable), anyFunction],
    expecting(`${phrase(bounds)}, a formula in ${variable}, { from, to } or { ${variable}, values }`),
  ) as z.ZodType<Profile<Variable>, Profile<Variable>>;
}

/** A profile on an interval, ready to evaluate. */
export interface Curve {
  field: string;
  variable: string;
  at(x: number): number;
  /** Rising positions, from one end of the interval to the other, at which it may have a kink. */
  knots: number[];
  /** Whether it is a straight line between knots. */
  linear: boolean;
}

/** The samples that lie inside `[from, to]`, between its ends. Refuses samples that do not cover it in order. */
export function knotsOf(x: Numbers, field: string, [from, to]: [number, number]): number[] {
  const disorder = x.findIndex((position, i) => i > 0 && position < x[i - 1]);
  if (disorder > 0)
    throw invalid(`${field}[${disorder}]`, "is below the position before it; sort the samples");
  const slack = 1e-9 * (to - from);
  if (x.length < 2 || x[0] > from + slack || x[x.length - 1] < to - slack) {
    throw invalid(
      field,
      `covers ${x[0]} to ${x[x.length - 1]}; positions are global, so give samples from ${from} to ${to}`,
    );
  }
  const inner = Array.from(x).filter(
    (position, i) => position > from + slack && position < to - slack && !(position - x[i - 1] <= slack),
  );
  return [from, ...inner, to];
}

/** The straight line through the samples on either side of `position`, or through the nearest two. */
export function between(x: Numbers, position: number, value: (index: number) => number): number {
  let [low, high] = [0, x.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (x[middle] <= position) low = middle;
    else high = middle;
  }
  const start = value(low);
  return x[high] > x[low]
    ? start + ((value(high) - start) * (position - x[low])) / (x[high] - x[low])
    : value(position < x[low] ? low : high);
}

export function checkLength(x: Numbers, values: { length: number }, field: string): void {
  if (x.length === values.length) return;
  throw invalid(
    field,
    `has ${x.length} positions and ${values.length} values; give one value for each position`,
  );
}

/** A formula or function that names the field and the place wherever it fails or leaves its bounds. */
export function checked(
  evaluate: (x: number, t: number) => unknown,
  bounds: Bounds,
  field: string,
  variables: readonly string[],
): (x: number, t?: number) => number {
  const place = (...at: number[]): string =>
    variables.map((name, i) => `${name} = ${Number(at[i].toPrecision(6))}`).join(", ");
  return (x, t = 0) => {
    let result: unknown;
    try {
      result = evaluate(x, t);
    } catch (error) {
      throw invalid(field, `the function failed at ${place(x, t)}: ${messageOf(error)}`);
    }
    if (typeof result === "number" && result >= bounds.min && result <= bounds.max) return result;
    throw invalid(
      field,
      `gives ${describe(result)} at ${place(x, t)}; it must give ${phrase(bounds)} everywhere`,
    );
  };
}

/** For the `at` of a formula, all that its values and its faults depend on. */
export const formulaSources = new WeakMap<Curve["at"], string>();

/** `bounds` are enforced wherever a formula or function is evaluated. */
export function curve<Variable extends string = "x">(
  value: Profile<Variable>,
  bounds: Bounds,
  field: string,
  span: [number, number],
  variable = "x" as Variable,
): Curve {
  if (typeof value === "number") return { field, variable, at: () => value, knots: span, linear: true };
  if (typeof value === "object") {
    const [x, values] = "values" in value ? [value[variable], value.values] : [span, [value.from, value.to]];
    checkLength(x, values, field);
    const knots = knotsOf(x, `${field}.${variable}`, span);
    return { field, variable, at: (position) => between(x, position, (i) => values[i]), knots, linear: true };
  }
  const evaluate =
    typeof value === "string"
      ? evaluator(parseFormula(value, [variable], field), variable)
      : (x: number) => value(x);
  const at = checked(evaluate, bounds, field, [variable]);
  if (typeof value === "string") formulaSources.set(at, JSON.stringify([value, variable, bounds]));
  return { field, variable, at, knots: span, linear: false };
}

/** Rising, without repeats. */
export function mergedKnots(lists: number[][]): number[] {
  return [...new Set(lists.flat())].sort((a, b) => a - b);
}
