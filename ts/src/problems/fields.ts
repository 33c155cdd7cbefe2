/** Building blocks of the schemas. Each words its own error: what was expected, and what came. */
import * as z from "zod";
import { describe, suggest } from "./suggest.js";

type ErrorOption = { error: (issue: { input?: unknown }) => string };

export function expecting(what: string): ErrorOption {
  const cure = (input: unknown): string =>
    typeof input === "string" && /^[-+.\de]+$/i.test(input) && Number.isFinite(Number(input))
      ? "; remove the quotes"
      : "";
  return {
    error: ({ input }) =>
      input === undefined
        ? `is missing; give ${what}`
        : `expected ${what}, got ${describe(input)}${cure(input)}`,
  };
}

/** The values that a quantity may take, ends included. */
export interface Bounds {
  /** With its article and unit: "a thickness in nm". */
  what: string;
  min: number;
  max: number;
}

export function phrase({ what, min, max }: Bounds): string {
  return `${what} from ${describe(min)} to ${describe(max)}`;
}

export function quantity(bounds: Bounds): z.ZodNumber {
  return z
    .number(expecting(phrase(bounds)))
    .min(bounds.min)
    .max(bounds.max);
}

export function count(what: string, min: number, max: number): z.ZodNumber {
  return z
    .int(expecting(`${phrase({ what, min, max })}, as a whole number`))
    .min(min)
    .max(max);
}

export function choice<const Names extends readonly [string, ...string[]]>(
  names: Names,
): z.ZodType<Names[number], Names[number]> {
  const error = ({ input }: { input?: unknown }): string =>
    typeof input === "string"
      ? `unknown choice ${describe(input)}; ${suggest(input, names)}`
      : expecting(`one of ${names.join(", ")}`).error({ input });
  return z.enum(names, { error });
}

/** An object with these fields and no others. */
export function record<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const names = Object.keys(shape).filter((name) => name !== "$schema");
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `unknown field; ${suggest(issue.keys[0], names)}`
        : expecting(`an object with fields such as ${names.slice(0, 3).join(", ")}`).error(issue),
  }) as z.ZodObject<Shape, z.core.$strict>;
}

export function list<Item extends z.ZodType>(
  item: Item,
  what: string,
  max: number,
  min = 1,
): z.ZodReadonly<z.ZodArray<Item>> {
  return z
    .array(item, expecting(`a list of ${min === max ? max : `${min} to ${describe(max)}`} ${what}`))
    .min(min)
    .max(max)
    .readonly();
}

export const text: z.ZodString = z.string(expecting("text of at most 1000 characters")).max(1000);

export type Numbers = readonly number[] | Float64Array;

/** A list of numbers, as an array or a `Float64Array`. */
export function numbers(bounds: Bounds, maxLength: number): z.ZodType<Numbers, Numbers> {
  const list = z
    .array(quantity(bounds), expecting(`a list of 1 to ${describe(maxLength)} numbers`))
    .min(1)
    .max(maxLength);
  const untyped = (value: unknown): unknown => (value instanceof Float64Array ? Array.from(value) : value);
  return z.preprocess(untyped, list) as z.ZodType<Numbers, Numbers>;
}
