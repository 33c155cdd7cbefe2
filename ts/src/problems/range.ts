import * as z from "zod";
import { invalid } from "../errors.js";
import { type Bounds, count, expecting, type Numbers, numbers, phrase, quantity, record } from "./fields.js";

/** One number, a list, or evenly spaced numbers with both ends included. */
export type Range = number | Numbers | { from: number; to: number; points: number };

export function range(bounds: Bounds, maxPoints: number): z.ZodType<Range, Range> {
  const even = record({
    from: quantity(bounds),
    to: quantity(bounds),
    points: count("a number of points", 1, maxPoints),
  });
  return z.union(
    [quantity(bounds), numbers(bounds, maxPoints), even],
    expecting(`${phrase(bounds)}, a list, or { from, to, points }`),
  );
}

/** Tells a range from a list of lists, and from an object of ranges. */
export function isRange(value: Range | object): value is Range {
  return typeof value === "number" || "points" in value || typeof Reflect.get(value, 0) === "number";
}

export function expand(values: Range, field: string): Float64Array {
  if (typeof values === "number") return Float64Array.of(values);
  if (!("points" in values)) return Float64Array.from(values);
  const { from, to, points } = values;
  if (points === 1 && from !== to)
    throw invalid(`${field}.points`, "one point cannot include both ends; give 2 or more");
  const even = new Float64Array(points);
  // This form gives 0.12, not 0.12000000000000001, in most sweeps that people type.
  for (let i = 1; i < points; i++) even[i] = (from * (points - 1 - i) + to * i) / (points - 1);
  even[0] = from;
  even[points - 1] = to;
  return even;
}
