/** Complex functions of position, and perhaps of a time or a distance, in all the forms that a user may give. */
import * as z from "zod";
import { type Bounds, expecting, type Numbers, numbers, phrase, record } from "./fields.js";
import { evaluator, uses } from "./formula/evaluate.js";
import { type Expression, parseFormula } from "./formula/parse.js";
import { isNumber, parts } from "./formula/parts.js";
import {
  anyFunction,
  between,
  COORDINATE,
  type Curve,
  checked,
  checkLength,
  curve,
  knotsOf,
  MAX_SAMPLES,
  type Profile,
  plainProfiles,
} from "./profile.js";

export interface ComplexNumber {
  re?: number;
  im?: number;
}

/** `values[j]` lies over `x`, at entry `j` of the second variable. */
type Table<Second extends string> = [Second] extends [never]
  ? never
  : Record<"x" | Second, Numbers> & { values: readonly Numbers[] };
export type RealSheet<Second extends string> =
  Exclude<Profile, (x: number) => number> | Table<Second> | ((x: number, second: number) => number);

/** A real profile, a table or function of two variables, a formula with `i`, or `{ re, im }`. */
export type ComplexProfile<Second extends string = never> =
  | Exclude<Profile, (x: number) => number>
  | Table<Second>
  | { re?: RealSheet<Second>; im?: RealSheet<Second> }
  | ((x: number, second: number) => number | ComplexNumber);

/** `{ re, im }` with at least one of the two. */
export function eitherPart(part: z.ZodType): z.ZodType[] {
  return [record({ re: part, im: part.optional() }), record({ re: part.optional(), im: part })];
}

export function realForms(bounds: Bounds, second?: string): { real: z.ZodType[]; forms: string } {
  const [axis, rows] = [
    numbers(COORDINATE, MAX_SAMPLES),
    z.array(numbers(bounds, MAX_SAMPLES), expecting("a list of rows")),
  ];
  const table = second ? [record({ x: axis, [second]: axis, values: rows })] : [];
  return {
    real: [...plainProfiles(bounds, "x"), ...table, anyFunction],
    forms: `${phrase(bounds)}, a formula in x${second ? ` and ${second}` : ""}`,
  };
}

export function realProfile<Second extends string = never>(
  bounds: Bounds,
  second?: Second,
): z.ZodType<RealSheet<Second>, RealSheet<Second>> {
  const { real, forms } = realForms(bounds, second);
  return z.union(real, expecting(`${forms} or { x, values }`)) as z.ZodType<
    RealSheet<Second>,
    RealSheet<Second>
  >;
}

export function complexProfile<Second extends string = never>(
  bounds: Bounds,
  second?: Second,
): z.ZodType<ComplexProfile<Second>, ComplexProfile<Second>> {
  const { real, forms } = realForms(bounds, second);
  return z.union(
    [...real, ...eitherPart(realProfile(bounds, second))],
    expecting(`${forms}, { x, values } or { re, im }`),
  ) as z.ZodType<ComplexProfile<Second>, ComplexProfile<Second>>;
}

/** A real function of one or two variables, ready to evaluate. */
export interface Sheet {
  field: string;
  variables: string[];
  /** Throws where the input is at fault. */
  at(x: number, t: number): number;
  /** For each variable, the ends of its range and the places between at which there may be a kink. */
  knots: [number[], number[]];
  /** Whether it is a straight line between knots, along either variable. */
  linear: boolean;
  /** False if it cannot depend on the second variable. */
  moving: boolean;
  formula?: Expression;
}

/** Where a sheet is needed. Without a second variable, its range is unused. */
export interface Extent {
  span: [number, number];
  /** It starts at 0, unless told otherwise. */
  second?: { name: string; start?: number; end: number };
}

/** The value where the input need not be valid, such as outside the domain; NaN if it is not. */
export function tentative(sheet: Pick<Sheet, "at">, x: number, t = 0): number {
  try {
    return sheet.at(x, t);
  } catch {
    return Number.NaN;
  }
}

/** The slice at `t`. */
export function across({ field, at, knots, linear }: Sheet, t = 0): Curve {
  return { field, variable: "x", at: (x) => at(x, t), knots: knots[0], linear };
}

export function sheetOf({ field, at, knots, linear }: Curve, { second }: Extent): Sheet {
  return {
    field,
    variables: ["x"],
    at: (x) => at(x),
    knots: [knots, [second?.start ?? 0, second?.end ?? 0]],
    linear,
    moving: false,
  };
}

/** The real and the imaginary part; a part that is plainly zero is left out. */
export function sheets(
  value: ComplexProfile<"t"> | ComplexProfile<"z">,
  bounds: Bounds,
  field: string,
  extent: Extent,
): [Sheet | undefined, Sheet | undefined] {
  const { span, second } = extent;
  const variables = second ? ["x", second.name] : ["x"];
  const knots: Sheet["knots"] = [span, [second?.start ?? 0, second?.end ?? 0]];
  const fromFunction = (
    evaluate: (x: number, t: number) => unknown,
    name: string,
    moving: boolean,
  ): Sheet => {
    const names = moving ? variables : ["x"];
    return {
      field: name,
      variables: names,
      at: checked(evaluate, bounds, name, names),
      knots,
      linear: false,
      moving,
    };
  };
  const fromFormula = (formula: Expression, name: string): Sheet | undefined =>
    isNumber(formula, 0)
      ? undefined
      : {
          ...fromFunction(evaluator(formula), name, !!second && uses(formula, second.name)),
          linear: "number" in formula,
          formula,
        };
  const real = (part: unknown, name: string): Sheet | undefined => {
    if (part === undefined || part === 0) return undefined;
    if (typeof part === "number") return fromFormula({ number: part }, name);
    if (typeof part === "string") return fromFormula(parseFormula(part, variables, name), name);
    if (typeof part === "function") return fromFunction((x, t) => part(x, t), name, !!second);
    if (!(second && second.name in (part as object)))
      return sheetOf(curve(part as Profile, bounds, name, span), extent);
    const { x, [second.name]: t } = part as Record<string, Numbers>;
    const { values } = part as { values: Numbers[] };
    checkLength(t, values, `${name}.values`);
    for (const [j, row] of values.entries()) checkLength(x, row, `${name}.values[${j}]`);
    return {
      field: name,
      variables,
      at: (position, time) => between(t, time, (j) => between(x, position, (i) => values[j][i])),
      knots: [
        knotsOf(x, `${name}.x`, span),
        knotsOf(t, `${name}.${second.name}`, [second.start ?? 0, second.end]),
      ],
      linear: true,
      moving: true,
    };
  };

  if (typeof value === "string") {
    const [re, im] = parts(parseFormula(value, [...variables, "i"], field), field);
    return [fromFormula(re, field), fromFormula(im, field)];
  }
  if (typeof value === "function") {
    const part = (name: "re" | "im"): Sheet =>
      fromFunction(
        (x, t) => {
          const result = value(x, t);
          if (typeof result === "object" && result && ("re" in result || "im" in result))
            return result[name] ?? 0;
          return name === "re" ? result : 0;
        },
        field,
        !!second,
      );
    return [part("re"), part("im")];
  }
  if (typeof value === "number" || "values" in value || "from" in value)
    return [real(value, field), undefined];
  return [real(value.re, `${field}.re`), real(value.im, `${field}.im`)];
}

/** A real profile, or nothing if it is plainly zero. */
export function realSheet(
  value: RealSheet<"t"> | RealSheet<"z"> | undefined,
  bounds: Bounds,
  field: string,
  extent: Extent,
): Sheet | undefined {
  // Refuses an `i`, which a complex profile would take.
  if (typeof value === "string")
    parseFormula(value, extent.second ? ["x", extent.second.name] : ["x"], field);
  return sheets(value ?? 0, bounds, field, extent)[0];
}

export type ComplexConstant = number | string | ComplexNumber;

/** A number, `{ re, im }`, or a formula without variables. */
export function complexNumber(bounds: Bounds): z.ZodType<ComplexConstant, ComplexConstant> {
  const [number, formula] = plainProfiles(bounds, "x");
  return z.union(
    [number, formula, ...eitherPart(number)],
    expecting(`${phrase(bounds)}, a formula or { re, im }`),
  ) as z.ZodType<ComplexConstant, ComplexConstant>;
}

export function complexValue(value: ComplexConstant, bounds: Bounds, field: string): [number, number] {
  if (typeof value !== "string")
    return typeof value === "number" ? [value, 0] : [value.re ?? 0, value.im ?? 0];
  const [re, im] = parts(parseFormula(value, ["i"], field), field).map((part) =>
    checked(evaluator(part), bounds, field, ["x"])(0),
  );
  return [re, im];
}
