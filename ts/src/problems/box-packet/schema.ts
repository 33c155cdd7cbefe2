import * as z from "zod";
import { commonFields } from "../common.js";
import {
  type Bounds,
  choice,
  expecting,
  list,
  type Numbers,
  numbers,
  phrase,
  quantity,
  record,
} from "../fields.js";
import { anyFunction, COORDINATE, MAX_SAMPLES, plainProfiles } from "../profile.js";
import { range } from "../range.js";
import { type ComplexNumber, complexNumber, eitherPart } from "../sheet.js";
import { BOUNDS, wavepacketSchema } from "../wavepacket/schema.js";
import { AMPLITUDE } from "../waves/initial.js";
import { interval, POSITION } from "../waves/window.js";
import { methodSchema } from "./method.js";

export const AXES = ["x", "y", "z"] as const;
export const VARIABLES = [...AXES, "t"] as const;
const MAX_PROBES = 200_000;

export type Rows = Numbers | readonly Rows[];
/** `values` is nested, with x innermost and t outermost. A variable that is left out does not matter. */
export type Table = Partial<Record<(typeof VARIABLES)[number], Numbers>> & { values: Rows };
/** A function takes the coordinates, and then the time. */
export type RealField = number | string | Table | ((...point: number[]) => number);
export type ComplexField =
  RealField | { re?: RealField; im?: RealField } | ((...point: number[]) => number | ComplexNumber);

function complexField(bounds: Bounds, variables: string, other = ""): z.ZodType<ComplexField, ComplexField> {
  const axis = numbers(COORDINATE, MAX_SAMPLES).optional();
  const nested = (rows: z.ZodType): z.ZodType =>
    z.union([numbers(bounds, MAX_SAMPLES), z.array(rows)], expecting("a list of numbers, or of such lists"));
  const values = nested(nested(nested(numbers(bounds, MAX_SAMPLES))));
  const [number, formula] = plainProfiles(bounds, "x");
  const real = [number, formula, record({ x: axis, y: axis, z: axis, t: axis, values }), anyFunction];
  const forms = `${other}${phrase(bounds)}, a formula in ${variables}, { x, y, values }`;
  return z.union(
    [...real, ...eitherPart(z.union(real, expecting(forms)))],
    expecting(`${forms} or { re, im }`),
  ) as z.ZodType<ComplexField, ComplexField>;
}

const perAxis = (bounds: Bounds, what: string): z.ZodReadonly<z.ZodArray<z.ZodNumber>> =>
  list(quantity(bounds), `${what}, one for each axis`, 3, 2);
const sharedOrPerAxis = (
  bounds: Bounds,
  what: string,
): z.ZodType<number | readonly number[], number | readonly number[]> =>
  z.union(
    [quantity(bounds), perAxis(bounds, what)],
    expecting(`${phrase(bounds)}, or a list with one for each axis`),
  );

const gaussian = record({
  center: perAxis(POSITION, "coordinates"),
  width: sharedOrPerAxis({ what: "a width", min: 1e-12, max: 1e12 }, "widths").describe(
    "The standard deviation of |ψ|².",
  ),
  wavenumber: perAxis(BOUNDS.wavenumber, "wavenumbers").optional(),
  amplitude: complexNumber(AMPLITUDE).optional(),
});

const sides = z
  .union(
    [
      choice(["open", "wall", "periodic"]),
      z
        .array(choice(["open", "wall"]))
        .length(2)
        .readonly(),
    ],
    expecting("open, wall, periodic, or one for each side, as [wall, open]"),
  )
  .optional();
const positions = range(POSITION, MAX_PROBES);

export const boxPacketSchema = record({
  kind: z.literal("wavepacket"),
  domain: record({ x: interval, y: interval, z: interval.optional() }).describe(
    "The window. Outside it the potential keeps its value at the nearest edge.",
  ),
  sides: record({ x: sides, y: sides, z: sides }).describe("By default open.").optional(),
  probes: z
    .union(
      [
        list(perAxis(POSITION, "coordinates"), "points", MAX_PROBES),
        record({ x: positions, y: positions, z: positions.optional() }),
      ],
      expecting("a list of points such as [[0, 1]], or a grid as { x, y } with a range for each axis"),
    )
    .describe("Where the wave is reported.")
    .optional(),
  times: wavepacketSchema.shape.times,
  units: wavepacketSchema.shape.units,
  mass: sharedOrPerAxis({ ...BOUNDS.mass, min: -BOUNDS.mass.max }, "masses")
    .describe("By default 1.")
    .optional(),
  potential: complexField(BOUNDS.energy, "x, y, z and t")
    .describe("In the coordinates and t. A negative imaginary part absorbs.")
    .optional(),
  initial: z.union(
    [
      record({
        gaussian: z.union(
          [gaussian, list(gaussian, "Gaussians", 32)],
          expecting("{ center, width, wavenumber }, or a list of them"),
        ),
      }),
      complexField(AMPLITUDE, "x, y and z"),
    ],
    expecting("{ gaussian }, a formula in the coordinates, { x, y, values } or { re, im }"),
  ),
  method: methodSchema.optional(),
  ...commonFields,
});

/** The time-dependent Schrödinger equation in two or three dimensions, followed in a window. */
export type BoxPacketProblem = z.infer<typeof boxPacketSchema>;

/** Whether a wave packet, checked or not, has more than one axis. */
export function isBox(problem: unknown): problem is BoxPacketProblem {
  const { y, z } = Object(Object(problem).domain);
  return y !== undefined || z !== undefined;
}
