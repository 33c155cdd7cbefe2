/** Complex functions of x and y, and in space of z, in all the forms that a user may give, as the engine takes them. */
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
import { type Pair, rangeAlong } from "./figures.js";

/** A function is sampled in panels of this degree, and at most this many along each axis: in the plane, and in space. */
const DEGREE = 8;
const MAX_PANELS = [64, 8];

/** `values[j]` lies over `x`, at `y[j]`. In space, `values[k]` is such a table at `z[k]`. */
type Table =
  | { x: Numbers; y: Numbers; z?: undefined; values: readonly Numbers[] }
  | { x: Numbers; y: Numbers; z: Numbers; values: readonly (readonly Numbers[])[] };
type Real = number | string | Table;
type Callback = (x: number, y: number, z: number) => number | ComplexNumber;

export type PlaneField = Real | { re?: Real; im?: Real } | Callback;

export function planeField(bounds: Bounds): z.ZodType<PlaneField, PlaneField> {
  const [axis, [number, formula]] = [numbers(COORDINATE, MAX_SAMPLES), plainProfiles(bounds, "x")];
  const rows = z.array(numbers(bounds, MAX_SAMPLES), expecting("a list of rows"));
  const tables = [
    record({ x: axis, y: axis, values: rows }),
    record({ x: axis, y: axis, z: axis, values: z.array(rows, expecting("a list of tables")) }),
  ];
  const real = [number, formula, ...tables];
  const forms = `${phrase(bounds)}, a formula in x and y, { x, y, values }`;
  return z.union(
    [...real, anyFunction, ...eitherPart(z.union(real, expecting(forms)))],
    expecting(`${forms} or { re, im }`),
  ) as z.ZodType<PlaneField, PlaneField>;
}

/** Where a field is needed. */
export interface Support {
  /** The names of the coordinates. */
  axes: string[];
  /** Points spread over it, if it is bounded. */
  points?: () => number[][];
  tolerance: number;
  /** Told how far the samples of a function are from it, relatively. */
  onMisfit(field: string, misfit: number): void;
}

function fromFormula(formula: Expression, field: string): RealField {
  if (!("number" in formula)) return { formula: postfix(formula, ["x", "y", "z"]) };
  if (!Number.isFinite(formula.number)) throw invalid(field, "is not a finite number; correct the formula");
  return { constant: formula.number };
}

function fromTable(table: Table, field: string, axes: string[]): RealField {
  const { x, y, z } = table;
  if (z && axes.length < 3) throw invalid(`${field}.z`, "has no use in the plane; remove it");
  if (z) checkLength(z, table.values, `${field}.values`);
  const layers = table.z ? table.values : [table.values];
  for (const [k, rows] of layers.entries()) {
    const path = `${field}.values${z ? `[${k}]` : ""}`;
    checkLength(y, rows, path);
    for (const [j, row] of rows.entries()) checkLength(x, row, `${path}[${j}]`);
  }
  for (const [name, axis] of Object.entries({ x, y, z }))
    if (axis && (axis.length < 2 || axis.some((value, i) => i > 0 && value <= axis[i - 1])))
      throw invalid(`${field}.${name}`, "must have two or more positions, each above the one before");
  const values = Float64Array.from(layers.flat().flatMap((row) => Array.from(row)));
  return {
    grid: { axes: [x, y, ...(z ? [z] : [])].map((axis) => Float64Array.from(axis)), values, degree: 1 },
  };
}

/** Every point of a grid, with the first coordinate running fastest. */
export function gridPoints(axes: ArrayLike<number>[]): number[][] {
  return axes.reduce<number[][]>(
    (points, axis) => Array.from(axis).flatMap((value) => points.map((point) => [...point, value])),
    [[]],
  );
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
  { axes: names, points, tolerance, onMisfit }: Support,
): RealField[] {
  if (!points) throw invalid(field, "a function cannot be followed to infinity; give a formula here");
  const at = (point: number[], isNeeded: boolean): Pair => {
    let fault: string;
    try {
      const result = callback(point[0], point[1], point[2] ?? 0);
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
        `the function ${fault} at ${names.map((name, i) => `${name} = ${point[i]}`).join(", ")}; it must give a number or { re, im }`,
      );
    return [0, 0];
  };
  const tests = points();
  const wanted = tests.map((point) => at(point, true));
  const scale = wanted.reduce((most, value) => Math.max(most, Math.hypot(...value)), Number.MIN_VALUE);
  for (let panels = 2; ; panels *= 2) {
    const axes = names
      .map((_, axis) => rangeAlong(tests, axis))
      .map(([from, to]) =>
        Float64Array.from({ length: panels * DEGREE + 1 }, (_, n) => {
          const share = Math.floor(n / DEGREE) + Math.sin((Math.PI * (n % DEGREE)) / (2 * DEGREE)) ** 2;
          // The curve bulges a little beyond the points that trace it.
          return from + (to - from || 1) * ((1.002 * share) / panels - 0.001);
        }),
      );
    const samples = gridPoints(axes).map((point) => at(point, false));
    const misfit = tests.reduce((worst, point, n) => {
      const stencils = axes.map((nodes, axis) => stencil(nodes, point[axis]));
      const value = (part: number, axis = axes.length - 1, row = 0): number => {
        if (axis < 0) return samples[row][part];
        const [first, weights] = stencils[axis];
        return weights.reduce(
          (sum, w, i) => sum + w * value(part, axis - 1, row * axes[axis].length + first + i),
          0,
        );
      };
      return Math.max(worst, Math.hypot(value(0) - wanted[n][0], value(1) - wanted[n][1]) / scale);
    }, 0);
    if (misfit > Math.max(1e-3 * tolerance, 1e-14) && panels < MAX_PANELS[axes.length - 2]) continue;
    onMisfit(field, misfit);
    return [0, 1].map((part) => {
      const values = Float64Array.from(samples, (sample) => sample[part]);
      return values.every((value) => value === values[0])
        ? { constant: values[0] }
        : { grid: { axes, values, degree: DEGREE } };
    });
  }
}

export function toComplexField(value: PlaneField, name: string, support: Support): ComplexField {
  const real = (part: Real = 0, field = name): RealField => {
    if (typeof part === "number") return { constant: part };
    if (typeof part === "object") return fromTable(part, field, support.axes);
    return fromFormula(parts(parseFormula(part, support.axes, field), field)[0], field);
  };
  const both = (): RealField[] => {
    if (typeof value === "function") return fromFunction(value, name, support);
    if (typeof value === "string")
      return parts(parseFormula(value, [...support.axes, "i"], name), name).map((part) =>
        fromFormula(part, name),
      );
    if (typeof value === "number" || "values" in value) return [real(value), real()];
    return [real(value.re, `${name}.re`), real(value.im, `${name}.im`)];
  };
  const [re, im] = both();
  return { name, re, im };
}
