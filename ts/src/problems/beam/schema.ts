import * as z from "zod";
import { commonFields } from "../common.js";
import { type Bounds, choice, expecting, numbers, quantity, record } from "../fields.js";
import { profile } from "../profile.js";
import { range } from "../range.js";
import { complexNumber, complexProfile } from "../sheet.js";
import { collocationFields } from "../wavepacket/method.js";
import { AMPLITUDE } from "../waves/initial.js";
import { POSITION, windowFields } from "../waves/window.js";

export const BOUNDS = {
  index: { what: "a refractive index", min: -1000, max: 1000 },
  reference: { what: "a reference index", min: 0.001, max: 1000 },
} satisfies Record<string, Bounds>;

const gaussian = record({
  center: quantity(POSITION).optional(),
  waist: quantity({ what: "a radius in µm", min: 1e-9, max: 1e9 }).describe("Where the field falls to 1/e."),
  angle: quantity({ what: "an angle in degrees", min: -90, max: 90 })
    .describe("Towards +x, in the medium at the centre.")
    .optional(),
  amplitude: complexNumber(AMPLITUDE).optional(),
});

const methodSchema = record({
  scheme: choice(["runge-kutta", "theta"])
    .describe("By default runge-kutta, unless the problem needs steps that vary.")
    .optional(),
  ...collocationFields,
  theta: quantity({ what: "a weight", min: 0.5, max: 1 })
    .describe("theta: 0.5, the default, is the midpoint rule and 1 implicit Euler.")
    .optional(),
  steps: numbers({ what: "a step in µm", min: 1e-9, max: 1e12 }, 30_000)
    .describe("theta: the steps to take, in place of adaptive ones.")
    .optional(),
  mesh: numbers(POSITION, 200_000)
    .describe("theta: the ends of the elements, from one edge to the other.")
    .optional(),
});

export const beamSchema = record({
  kind: z.literal("beam"),
  wavelength: quantity({ what: "a vacuum wavelength in µm", min: 1e-6, max: 1e9 }).describe(
    "In vacuum, in µm.",
  ),
  index: complexProfile(BOUNDS.index, "z").describe("In x and z. A positive imaginary part absorbs."),
  ...windowFields,
  initial: z.union(
    [
      record({
        gaussian: z.union(
          [gaussian, z.array(gaussian).min(1).max(100).readonly()],
          expecting("{ center, waist, angle }, or a list of 1 to 100 of them"),
        ),
      }),
      complexProfile(AMPLITUDE),
    ],
    expecting("{ gaussian }, a formula in x, { x, values } or { re, im }"),
  ),
  distances: range({ what: "a distance in µm", min: 0, max: 1e12 }, 20_000).describe(
    "Of the planes. The launch is at z = 0.",
  ),
  referenceIndex: profile(BOUNDS.reference, "z")
    .describe('A number, a profile in z, or "adaptive"; by default the mean index under the launched beam.')
    .optional(),
  method: methodSchema.optional(),
  ...commonFields,
});

export type Method = z.infer<typeof methodSchema>;

/** A paraxial beam in the x-z plane, travelling along z. Lengths are in µm. */
export type BeamProblem = z.infer<typeof beamSchema>;
