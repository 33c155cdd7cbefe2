/** Real functions of position, in all the forms that a user may give them. */
import * as z from "zod";
import { invalid, messageOf } from "../errors.js";
import { type Bounds, expecting, type Numbers, numbers, phrase, quantity, record } from "./fields.js";
import { evaluator } from "./formula/evaluate.js";
import { MAX_FORMULA_LENGTH, parseFormula } from "./formula/parse.js";
import { describe } from "./suggest.js";

const MAX_SAMPLES = 20_000;

/**
 * A constant, a formula in `x`, a linear grade `{ from, to }`, samples joined by straight lines, or a
 * function. Positions are global.
 */
export type Profile =
  number | string | { from: number; to: number } | { x: Numbers; values: Numbers } | ((x: number) => number);

export function profile(bounds: Bounds): z.ZodType<Profile, Profile> {
  const position = { what: "a position", min: -1e9, max: 1e9 };
  return z.union(
    [
      quantity(bounds),
      z.string(expecting(`a formula of at most ${MAX_FORMULA_LENGTH} characters`)).max(MAX_FORMULA_LENGTH),
      record({ from: quantity(bounds), to: quantity(bounds) }),
      record({ x: numbers(position, MAX_SAMPLES), values: numbers(bounds, MAX_SAMPLES) }),
      z.custom<(x: number) => number>((value) => typeof value === "function"),
    ],
    expecting(`${phrase(bounds)}, a formula in x, { from, to } or { x, values }`),
  );
}

/** A profile on an interval, ready to evaluate. */
export interface Curve {
  field: string;
  at(x: number): number;
  /** Rising positions, from one end of the interval to the other, at which it may have a kink. */
  knots: number[];
  /** Whether it is a straight line between knots. */
  linear: boolean;
}

function sampled(
  { x, values }: { x: Numbers; values: Numbers },
  field: string,
  from: number,
  to: number,
): Curve {
  if (x.length !== values.length) {
    throw invalid(
      field,
      `has ${x.length} positions and ${values.length} values; give one value for each position`,
    );
  }
  const disorder = x.findIndex((position, i) => i > 0 && position < x[i - 1]);
  if (disorder > 0)
    throw invalid(`${field}.x[${disorder}]`, "is below the position before it; sort the samples by x");
  const slack = 1e-9 * (to - from);
  if (x[0] > from + slack || x[x.length - 1] < to - slack) {
    throw invalid(
      `${field}.x`,
      `covers ${x[0]} to ${x[x.length - 1]}; positions are global, so give samples from ${from} to ${to}`,
    );
  }
  const at = (position: number): number => {
    let [low, high] = [0, x.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (x[middle] <= position) low = middle;
      else high = middle;
    }
    return values[low] + ((values[high] - values[low]) * (position - x[low])) / (x[high] - x[low]);
  };
  const inner = Array.from(x).filter(
    (position, i) => position > from + slack && position < to - slack && !(position - x[i - 1] <= slack),
  );
  return { field, at, knots: [from, ...inner, to], linear: true };
}

/** `bounds` are enforced wherever a formula or function is evaluated. */
export function curve(value: Profile, bounds: Bounds, field: string, [from, to]: [number, number]): Curve {
  const knots = [from, to];
  if (typeof value === "number") return { field, at: () => value, knots, linear: true };
  if (typeof value === "object")
    return sampled("x" in value ? value : { x: knots, values: [value.from, value.to] }, field, from, to);
  const evaluate = typeof value === "string" ? evaluator(parseFormula(value, ["x"], field)) : value;
  const at = (x: number): number => {
    let result: unknown;
    try {
      result = evaluate(x);
    } catch (error) {
      throw invalid(field, `the function failed at x = ${x}: ${messageOf(error)}`);
    }
    if (typeof result === "number" && result >= bounds.min && result <= bounds.max) return result;
    throw invalid(
      field,
      `gives ${describe(result)} at x = ${Number(x.toPrecision(6))}; it must give ${phrase(bounds)} everywhere`,
    );
  };
  return { field, at, knots, linear: false };
}
