/** The `method` of a wave packet in two or three dimensions. */
import * as z from "zod";
import { choice, count, expecting, list, quantity, record } from "../fields.js";
import { boundaryFields, collocationFields, WAVENUMBER } from "../wavepacket/method.js";
import { LENGTH, schemeFields, sizeFields } from "../waves/scheme.js";

export const SCHEMES = ["elements", "differences", "numerov", "legendre"] as const;
export const BOUNDARIES = [
  "pole",
  "exact",
  "symmetric-pml",
  "wall",
  "conventional-pade",
  "novel-pade",
  "convolution-quadrature",
  "high-frequency",
] as const;

export type Shared = number | readonly number[];

/** One value for several axes, or one for each of them. */
function shared(one: z.ZodNumber, what: string, axes: string): z.ZodOptional<z.ZodType<Shared, Shared>> {
  const each = list(one, `values, one for each ${axes}`, 2);
  return z.union([one, each], expecting(`${what}, or a list with one for each ${axes}`)).optional();
}

export const methodSchema = record({
  scheme: choice(SCHEMES).describe("By default elements, if the rest of the method fits them.").optional(),
  boundary: choice(BOUNDARIES).describe("With elements, pole.").optional(),
  degree: count("a polynomial degree", 2, 4000)
    .describe("Of the elements, or of legendre along its open axis.")
    .optional(),
  spacing: shared(quantity(LENGTH), "a length", "axis").describe(
    "The longest element, or the grid's spacing.",
  ),
  step: sizeFields.step,
  stages: count("a number of stages", 1, 6)
    .describe("elements: the splittings that a step is extrapolated from; its order is twice this.")
    .optional(),
  modes: count("a number of unknowns", 1, 200).describe("pole: those beyond each open side.").optional(),
  order: schemeFields.order,
  harmonics: shared(count("a number of harmonics", 1, 4096), "a whole number", "closed axis").describe(
    "legendre: the sines and cosines along each axis that is not open.",
  ),
  stepper: choice(["gauss", "radau"])
    .describe("Of a named scheme: the trapezoidal rule, which is the default, or implicit Euler.")
    .optional(),
  referenceEnergy: collocationFields.referenceEnergy,
  weights: choice(["summed", "plain"])
    .describe("The exact boundary of a grid: by default summed.")
    .optional(),
  thickness: shared(boundaryFields.thickness.unwrap(), "a length", "open axis").describe(
    "A wall or a layer: from the edge of the domain to the wall.",
  ),
  damping: shared(boundaryFields.damping.unwrap(), "a strength", "open axis").describe(
    "A layer: its strength at the wall.",
  ),
  power: count("a power", 2, 16).describe("A layer: how its strength grows with depth.").optional(),
  angle: boundaryFields.angle,
  target: boundaryFields.target,
  terms: count("a number of terms", 0, 200).describe("A Padé boundary: its partial fractions.").optional(),
  wavenumber: quantity(WAVENUMBER).describe("A Padé boundary: about which it is expanded.").optional(),
});

export type Method = z.infer<typeof methodSchema>;
/** One that the default engine takes. */
export type DefaultMethod = Omit<Method, "spacing"> & { spacing?: number };
