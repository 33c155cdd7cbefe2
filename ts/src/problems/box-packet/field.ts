/** Functions of the coordinates and the time, from any form that a user may give, to the engine's. */
import type { TensorFunction } from "../../backend/wire.js";
import { invalid, messageOf } from "../../errors.js";
import { type Bounds, type Numbers, phrase } from "../fields.js";
import { postfix, scopedEvaluator } from "../formula/evaluate.js";
import { type Expression, parseFormula } from "../formula/parse.js";
import { call, isNumber, parts } from "../formula/parts.js";
import { between, checkLength, knotsOf } from "../profile.js";
import { describe } from "../suggest.js";
import type { BoxAxis, Span } from "./box.js";
import { jointsOf } from "./joints.js";
import { sample } from "./sampling.js";
import { type ComplexField, type RealField, type Rows, type Table, VARIABLES } from "./schema.js";

/** A table with more samples than this along an axis gets no element between each two. */
const MAX_KINKS = 16;

export interface Crossing {
  wire: TensorFunction;
  /** For each coordinate and then the time. */
  joints: number[][];
  rough: boolean;
  /** By how much `wire` differs from the input. */
  residual: number;
}

/** A real function. Points have the coordinates, and then the time. */
export interface Field {
  /** Throws where the input is at fault. */
  at(point: number[]): number;
  /** Of a table: the range of its samples, along the axes that it has. */
  extent?: (Span | undefined)[];
  /** As it is on `spans`, and times `scale`. */
  toWire(spans: Span[], accuracy: number, scale: number): Crossing;
}

/** What an input may depend on, and the values that it may take. */
export interface Setting {
  axes: BoxAxis[];
  moves: boolean;
  bounds: Bounds;
}

const namesOf = ({ axes }: Setting): string[] => [...axes.map(({ name }) => name), "t"];

export function formulaField(formula: Expression, setting: Setting): Field | undefined {
  if (isNumber(formula, 0)) return undefined;
  const [names, scope] = [namesOf(setting), {} as Record<string, number>];
  const evaluate = scopedEvaluator(formula, scope);
  return {
    at(point) {
      for (const [i, name] of names.entries()) scope[name] = point[i];
      return evaluate();
    },
    toWire: (spans, _, scale) => ({
      wire: { formula: postfix(call("*", { number: scale }, formula), names.slice(0, -1)) },
      ...jointsOf(formula, names, spans),
      residual: 0,
    }),
  };
}

function functionField(evaluate: (point: number[]) => unknown, field: string, setting: Setting): Field {
  const at = (point: number[]): number => {
    const place = (): string =>
      namesOf(setting)
        .map((name, i) => `${name} = ${Number(point[i].toPrecision(6))}`)
        .join(", ");
    let value: unknown;
    try {
      value = evaluate(point);
    } catch (error) {
      throw invalid(field, `the function failed at ${place()}: ${messageOf(error)}`);
    }
    if (typeof value === "number" && value >= setting.bounds.min && value <= setting.bounds.max) return value;
    throw invalid(
      field,
      `gives ${describe(value)} at ${place()}; it must give ${phrase(setting.bounds)} everywhere`,
    );
  };
  return {
    at,
    toWire(spans, accuracy, scale) {
      const samples = sample(at, spans, accuracy);
      if (!samples) throw invalid(field, "has too many jumps and kinks to be sampled; give it as a formula");
      const { axes, values, joints, residual } = samples;
      return {
        wire: { samples: { axes, values: values.map((value) => scale * value) } },
        joints,
        rough: false,
        residual,
      };
    },
  };
}

function tableField(table: Table, field: string, setting: Setting): Field {
  const names = namesOf(setting) as (typeof VARIABLES)[number][];
  const stray = VARIABLES.find(
    (name) => table[name] && !names.slice(0, setting.moves ? 4 : -1).includes(name),
  );
  if (stray) throw invalid(`${field}.${stray}`, `is not a variable of ${field}; remove it`);
  const positions = names.map((name) => table[name]);
  const given = names.flatMap((name, axis) => (table[name] ? { name, axis, x: table[name] } : []));
  if (given.length === 0) throw invalid(`${field}.x`, "is missing; give the positions of the values");
  const flatten = (rows: Rows | number, depth: number, path: string): number[] => {
    if ((typeof rows === "number") !== depth < 0)
      throw invalid(
        path,
        `must be nested once for each of ${given
          .map(({ name }) => name)
          .reverse()
          .join(", ")}, from the outside`,
      );
    if (typeof rows === "number") return [rows];
    checkLength(given[depth].x, rows, path);
    return Array.from<Rows | number>(rows).flatMap((row, i) => flatten(row, depth - 1, `${path}[${i}]`));
  };
  const values = Float64Array.from(flatten(table.values, given.length - 1, `${field}.values`));
  const lookUp = (point: number[], depth: number, offset: number): number => {
    if (depth < 0) return values[offset];
    const { x, axis } = given[depth];
    const position = Math.min(Math.max(point[axis], x[0]), x[x.length - 1]);
    return between(x, position, (i) => lookUp(point, depth - 1, offset * x.length + i));
  };
  const range = (x: Numbers): Span => [x[0], x[x.length - 1]];
  return {
    at: (point) => lookUp(point, given.length - 1, 0),
    extent: positions.map((x) => x && range(x)),
    toWire(spans, _, scale) {
      const kinks = positions.map((x, axis) =>
        x ? knotsOf(x, `${field}.${names[axis]}`, spans[axis]).slice(1, -1) : [],
      );
      const isDense = (list: number[], axis: number): boolean =>
        list.length > MAX_KINKS && axis < names.length - 1;
      const axes = positions.map((x) => ({ ends: Float64Array.from(x ?? [0, 1]), degree: x ? 1 : 0 }));
      return {
        wire: { samples: { axes, values: values.map((value) => scale * value) } },
        joints: kinks.map((list, axis) => (isDense(list, axis) ? [] : list)),
        rough: kinks.some(isDense),
        residual: 0,
      };
    },
  };
}

/** The real and the imaginary part; a part that is plainly zero is left out. */
export function fieldsOf(value: ComplexField, field: string, setting: Setting): (Field | undefined)[] {
  const variables = namesOf(setting).slice(0, setting.moves ? undefined : -1);
  const real = (part: RealField = 0, name = field): Field | undefined => {
    if (typeof part === "number") return formulaField({ number: part }, setting);
    if (typeof part === "string") return formulaField(parseFormula(part, variables, name), setting);
    return typeof part === "function"
      ? functionField((point) => part(...point), name, setting)
      : tableField(part, name, setting);
  };
  if (typeof value === "string")
    return parts(parseFormula(value, [...variables, "i"], field), field).map((part) =>
      formulaField(part, setting),
    );
  if (typeof value === "function")
    return (["re", "im"] as const).map((name) => {
      const part = (point: number[]): unknown => {
        const result = value(...point);
        if (typeof result === "object" && result && ("re" in result || "im" in result))
          return result[name] ?? 0;
        return name === "re" ? result : 0;
      };
      return functionField(part, field, setting);
    });
  if (typeof value === "number" || "values" in value) return [real(value), undefined];
  return [real(value.re, `${field}.re`), real(value.im, `${field}.im`)];
}

/** The value where the input need not be valid, such as outside the domain; NaN if it is not. */
export function tentative(field: Field | undefined, point: number[]): number {
  try {
    return field?.at(point) ?? 0;
  } catch {
    return Number.NaN;
  }
}
