/** Complex functions of x and y, in all the forms that a user may give, as the engine takes them. */
import * as z from "zod";
import type { ComplexField, RealField } from "../../backend/wire.js";
import { invalid, messageOf } from "../../errors.js";
import { type Bounds, expecting, type Numbers, numbers, phrase, record } from "../fields.js";
import { postfix } from "../formula/evaluate.js";
import { type Expression, parseFormula } from "../formula/parse.js";
import { parts } from "../formula/parts.js";
import { anyFunction, COORDINATE, checkLength, MAX_SAMPLES, plainProfiles } from "../profile.js";
import { type ComplexNumber, eitherPart } from "../sheet.js";
import { describe } from "../suggest.js";
import { box, type Pair } from "./figures.js";

/** A function is sampled in panels of this degree, and at most this many along each axis. */
const DEGREE = 8;
const MAX_PANELS = 64;

/** `values[j]` lies over `x`, at `y[j]`. */
type Table = { x: Numbers; y: Numbers; values: readonly Numbers[] };
type Real = number | string | Table;
type Callback = (x: number, y: number) => number | ComplexNumber;

export type PlaneField = Real | { re?: Real; im?: Real } | Callback;

export function planeField(bounds: Bounds): z.ZodType<PlaneField, PlaneField> {
  const [axis, [number, formula]] = [numbers(COORDINATE, MAX_SAMPLES), plainProfiles(bounds, "x")];
  const rows = z.array(numbers(bounds, MAX_SAMPLES), expecting("a list of rows"));
  const real = [number, formula, record({ x: axis, y: axis, values: rows })];
  const forms = `${phrase(bounds)}, a formula in x and y, { x, y, values }`;
  return z.union(
    [...real, anyFunction, ...eitherPart(z.union(real, expecting(forms)))],
    expecting(`${forms} or { re, im }`),
  ) as z.ZodType<PlaneField, PlaneField>;
}

/** Where a field is needed. */
export interface Support {
  /** Points spread over it, if it is bounded. */
  points?: () => Pair[];
  tolerance: number;
  /** Told how far the samples of a function are from it, relatively. */
  onMisfit(field: string, misfit: number): void;
}

function fromFormula(formula: Expression, field: string): RealField {
  if (!("number" in formula)) return { formula: postfix(formula) };
  if (!Number.isFinite(formula.number)) throw invalid(field, "is not a finite number; correct the formula");
  return { constant: formula.number };
}

function fromTable({ x, y, values }: Table, field: string): RealField {
  checkLength(y, values, `${field}.values`);
  for (const [j, row] of values.entries()) checkLength(x, row, `${field}.values[${j}]`);
  for (const [name, axis] of Object.entries({ x, y }))
    if (axis.length < 2 || axis.some((value, i) => i > 0 && value <= axis[i - 1]))
      throw invalid(`${field}.${name}`, "must have two or more positions, each above the one before");
  const all = Float64Array.from(values.flatMap((row) => Array.from(row)));
  return { grid: { x: Float64Array.from(x), y: Float64Array.from(y), values: all, degree: 1 } };
}

/** The first node of the panel that holds `at`, and the weights of its nodes there. */
function stencil(nodes: Float64Array, at: number): [number, number[]] {
  const panels = (nodes.length - 1) / DEGREE;
  const first =
    DEGREE *
    Math.min(Math.floor((panels * (at - nodes[0])) / (nodes[nodes.length - 1] - nodes[0])), panels - 1);
  const own = Array.from(nodes.subarray(first, first + DEGREE + 1));
  return [
    first,
    own.map((node, i) => own.reduce((w, other, j) => (j === i ? w : (w * (at - other)) / (node - other)), 1)),
  ];
}

/** Panels are halved until they follow the function where it is needed. Elsewhere it may be undefined. */
function fromFunction(
  callback: Callback,
  field: string,
  { points, tolerance, onMisfit }: Support,
): RealField[] {
  if (!points) throw invalid(field, "a function cannot be followed to infinity; give a formula here");
  const at = ([x, y]: Pair, isNeeded: boolean): Pair => {
    let fault: string;
    try {
      const result = callback(x, y);
      const value: Pair = typeof result === "number" ? [result, 0] : [result.re ?? 0, result.im ?? 0];
      if (value.every(Number.isFinite) && (typeof result === "number" || "re" in result || "im" in result))
        return value;
      fault = `gives ${describe(result)}`;
    } catch (error) {
      fault = `failed (${messageOf(error)})`;
    }
    if (isNeeded)
      throw invalid(
        field,
        `the function ${fault} at x = ${x}, y = ${y}; it must give a number or { re, im }`,
      );
    return [0, 0];
  };
  const tests = points();
  const wanted = tests.map((point) => at(point, true));
  const scale = wanted.reduce((most, value) => Math.max(most, Math.hypot(...value)), Number.MIN_VALUE);
  for (let panels = 2; ; panels *= 2) {
    const [x, y] = box(tests).map(([from, to]) =>
      Float64Array.from({ length: panels * DEGREE + 1 }, (_, n) => {
        const share = Math.floor(n / DEGREE) + Math.sin((Math.PI * (n % DEGREE)) / (2 * DEGREE)) ** 2;
        // The curve bulges a little beyond the points that trace it.
        return from + (to - from || 1) * ((1.002 * share) / panels - 0.001);
      }),
    );
    const samples = Array.from(y).flatMap((v) => Array.from(x, (u) => at([u, v], false)));
    const misfit = tests.reduce((worst, point, n) => {
      const [[column, across], [row, up]] = [stencil(x, point[0]), stencil(y, point[1])];
      const miss = (part: number): number =>
        up.reduce(
          (sum, v, j) =>
            across.reduce(
              (inner, u, i) => inner + u * v * samples[(row + j) * x.length + column + i][part],
              sum,
            ),
          -wanted[n][part],
        );
      return Math.max(worst, Math.hypot(miss(0), miss(1)) / scale);
    }, 0);
    if (misfit > Math.max(1e-3 * tolerance, 1e-14) && panels < MAX_PANELS) continue;
    onMisfit(field, misfit);
    return [0, 1].map((part) => {
      const values = Float64Array.from(samples, (sample) => sample[part]);
      return values.every((value) => value === values[0])
        ? { constant: values[0] }
        : { grid: { x, y, values, degree: DEGREE } };
    });
  }
}

export function toComplexField(value: PlaneField, name: string, support: Support): ComplexField {
  const real = (part: Real = 0, field = name): RealField => {
    if (typeof part === "number") return { constant: part };
    if (typeof part === "object") return fromTable(part, field);
    return fromFormula(parts(parseFormula(part, ["x", "y"], field), field)[0], field);
  };
  const both = (): RealField[] => {
    if (typeof value === "function") return fromFunction(value, name, support);
    if (typeof value === "string")
      return parts(parseFormula(value, ["x", "y", "i"], name), name).map((part) => fromFormula(part, name));
    if (typeof value === "number" || "values" in value) return [real(value), real()];
    return [real(value.re, `${name}.re`), real(value.im, `${name}.im`)];
  };
  const [re, im] = both();
  return { name, re, im };
}
