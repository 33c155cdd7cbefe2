/** Functions of x and z on a rectangle, in all the forms that a user may give them. */
import * as z from "zod";
import type { Surface } from "../../backend/wire.js";
import { crossApproximation } from "../cross.js";
import { type Bounds, expecting, type Numbers, numbers, phrase, record } from "../fields.js";
import type { Expression } from "../formula/parse.js";
import { COORDINATE, curve, MAX_SAMPLES } from "../profile.js";
import { type RealSheet, realForms, realSheet, type Sheet, sheetOf } from "../sheet.js";

export type Span = [number, number];
export type Rectangle = [x: Span, z: Span];

/** A constant, a formula, a grade or samples along x, samples along z, a table, or a function of x and z. */
export type PlaneProfile = RealSheet<"z"> | { z: Numbers; values: Numbers };

export function planeProfile(bounds: Bounds): z.ZodType<PlaneProfile, PlaneProfile> {
  const alongZ = record({ z: numbers(COORDINATE, MAX_SAMPLES), values: numbers(bounds, MAX_SAMPLES) });
  return z.union(
    [...realForms(bounds, "z").real, alongZ],
    expecting(`${phrase(bounds)}, a formula in x and z, { x, values } or { z, values }`),
  ) as z.ZodType<PlaneProfile, PlaneProfile>;
}

export function planeSheet(
  value: PlaneProfile,
  bounds: Bounds,
  field: string,
  [span, [start, end]]: Rectangle,
): Sheet {
  const extent = { span, second: { name: "z", start, end } };
  if (typeof value === "object" && "z" in value && !("x" in value)) {
    const { at, knots } = curve(value, bounds, field, [start, end], "z");
    return {
      field,
      variables: ["x", "z"],
      at: (_, z) => at(z),
      knots: [span, knots],
      linear: true,
      moving: true,
    };
  }
  return (
    realSheet(value as RealSheet<"z">, bounds, field, extent) ??
    sheetOf(
      curve(() => 0, bounds, field, span),
      extent,
    )
  );
}

function shifted(formula: Expression, origin: number): Expression {
  if ("apply" in formula) return { ...formula, to: formula.to.map((operand) => shifted(operand, origin)) };
  return "variable" in formula && formula.variable === "z"
    ? { apply: "+", to: [formula, { number: origin }] }
    : formula;
}

/** For the engine, whose second variable starts at 0. `joints` are the lines along which it has a jump or a kink. */
export function toSurface(sheet: Sheet, unit = 1): { surface: Surface; joints: [number[], number[]] } {
  const [origin, end] = [sheet.knots[1][0], sheet.knots[1][sheet.knots[1].length - 1]];
  const formula: Expression | undefined = sheet.formula && {
    apply: "*",
    to: [{ number: unit }, shifted(sheet.formula, origin)],
  };
  // A jump on the lower side belongs to the neighbour.
  const inset = 1e-13 * Math.max(Math.abs(origin), end - origin);
  const at = (x: number, t: number): number => unit * sheet.at(x, Math.min(origin + Math.max(t, inset), end));
  const knots: Sheet["knots"] = [sheet.knots[0], sheet.knots[1].map((z) => z - origin)];
  const { surface, joints, kinks } = crossApproximation({ ...sheet, at, knots, formula }, end - origin, 0);
  return { surface, joints: [joints, kinks.map((t) => t + origin)] };
}
