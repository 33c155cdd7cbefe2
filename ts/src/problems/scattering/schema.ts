import * as z from "zod";
import { count, expecting, list, quantity, record } from "../fields.js";
import { ANGLE } from "../frequency/figures.js";
import { WAVENUMBER } from "../frequency/method.js";
import { structureFields } from "../frequency/schema.js";
import { COORDINATE } from "../profile.js";
import { range } from "../range.js";
import { amplitude, dipoleFields, pointSource, triple } from "../solid/schema.js";

export const MAX_POINTS = 100_000;

const angles = range(ANGLE, MAX_POINTS);

const incident = record({
  planeWave: record({
    direction: list(quantity(COORDINATE), "numbers", 3)
      .describe("In which it travels; by default along x.")
      .optional(),
    angle: angles.describe("In place of direction: in degrees from the x axis.").optional(),
    polarization: amplitude.describe("For maxwell: the direction of E, which may be complex.").optional(),
  }).optional(),
  pointSource,
  ...dipoleFields,
  mode: record({
    port: count("a port's number", 0, 10_000)
      .describe("By the way out, counter-clockwise from the left; then from below. By default 0.")
      .optional(),
    order: count("a mode's number", 0, 10_000).describe("By default 0, the fundamental mode.").optional(),
  }).optional(),
});

export const scatteringSchema = record({
  kind: z.literal("scattering", expecting("scattering")),
  ...structureFields,
  wavenumber: range(WAVENUMBER, MAX_POINTS).describe("In vacuum: 2 pi over the wavelength."),
  incident: incident.optional(),
  farField: z
    .union(
      [angles, list(triple, "directions [x, y, z]", MAX_POINTS, 0), record({ theta: angles, phi: angles })],
      expecting(
        "angles in degrees: one, a list or { from, to, points }; in space also directions or { theta, phi }",
      ),
    )
    .describe("The directions of the far field, in degrees; by default all round.")
    .optional(),
});

export type ScatteringProblem = z.output<typeof scatteringSchema>;
