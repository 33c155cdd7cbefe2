import * as z from "zod";
import { commonFields } from "../common.js";
import { type Bounds, choice, expecting, list, quantity, record } from "../fields.js";
import { profile } from "../profile.js";
import { range } from "../range.js";
import { realProfile } from "../sheet.js";
import { poleFields, schemeFields } from "../waves/scheme.js";
import { POSITION, windowFields } from "../waves/window.js";

export const BOUNDS = {
  field: { what: "a value", min: -1e60, max: 1e60 },
  diffusivity: { what: "a diffusivity", min: 1e-24, max: 1e24 },
  drift: { what: "a velocity", min: -1e18, max: 1e18 },
  decay: { what: "a rate", min: -1e15, max: 1e15 },
  speed: { what: "a speed", min: 1e-15, max: 1e15 },
  mass: { what: "a frequency", min: -1e18, max: 1e18 },
} satisfies Record<string, Bounds>;

const gaussian = record({
  center: quantity(POSITION),
  width: quantity({ what: "a width", min: 1e-12, max: 1e12 }).describe("The standard deviation."),
  amplitude: quantity(BOUNDS.field).describe("The height; by default 1.").optional(),
});

const start = z.union(
  [
    record({
      gaussian: z.union(
        [gaussian, list(gaussian, "Gaussians", 100)],
        expecting("{ center, width }, or a list of them"),
      ),
    }),
    profile(BOUNDS.field),
  ],
  expecting("{ gaussian }, a formula in x, or { x, values }"),
);

const methodSchema = record({
  ...schemeFields,
  stepper: choice(["gauss", "radau", "leapfrog"])
    .describe("By default radau for diffusion and gauss for waves.")
    .optional(),
  growth: quantity({ what: "a fraction", min: 0, max: 10 })
    .describe("Steps may grow to this part of the time passed; 0 if step is given.")
    .optional(),
  boundary: choice(["pole"]).optional(),
  ...poleFields,
});

export const transientSchema = record({
  kind: z.literal("transient"),
  equation: choice(["heat", "drift-diffusion", "wave", "klein-gordon"]),
  ...windowFields,
  times: range({ what: "a time", min: 0, max: 1e15 }, 500_000).describe("Of the frames. The start is t = 0."),
  initial: start.optional(),
  initialRate: start.describe("wave and klein-gordon: ∂u/∂t at the start; by default 0.").optional(),
  diffusivity: profile(BOUNDS.diffusivity).describe("heat and drift-diffusion: by default 1.").optional(),
  drift: profile(BOUNDS.drift).describe("drift-diffusion: the velocity, positive to the right.").optional(),
  decay: realProfile(BOUNDS.decay, "t")
    .describe("heat and drift-diffusion: the rate of loss, in x and t.")
    .optional(),
  speed: profile(BOUNDS.speed).describe("wave and klein-gordon: by default 1.").optional(),
  mass: realProfile(BOUNDS.mass, "t").describe("klein-gordon: the cut-off frequency, in x and t.").optional(),
  method: methodSchema.optional(),
  ...commonFields,
});

export type Method = z.infer<typeof methodSchema>;

/** Diffusion or a classical wave on the whole line, followed in a window. */
export type TransientProblem = z.infer<typeof transientSchema>;
