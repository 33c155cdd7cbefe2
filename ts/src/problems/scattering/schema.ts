import * as z from "zod";
import { count, expecting, list, quantity, record } from "../fields.js";
import { ANGLE, position } from "../frequency/figures.js";
import { WAVENUMBER } from "../frequency/method.js";
import { structureFields } from "../frequency/schema.js";
import { COORDINATE } from "../profile.js";
import { range } from "../range.js";

export const MAX_POINTS = 100_000;

const incident = record({
  planeWave: record({
    direction: list(quantity(COORDINATE), "numbers", 2)
      .describe("In which it travels; by default [1, 0].")
      .optional(),
    angle: range(ANGLE, MAX_POINTS).describe("In place of direction: in degrees from the x axis.").optional(),
  }).optional(),
  pointSource: record({ position }).optional(),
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
  farField: range(ANGLE, MAX_POINTS)
    .describe("The directions of the far field, in degrees; by default every degree.")
    .optional(),
});

export type ScatteringProblem = z.output<typeof scatteringSchema>;
