/** The `method` of a wave packet, and its translation to and from the engine's. */
import type * as z from "zod";
import type { PacketMethod, PacketSizes } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { choice, count, quantity, record } from "../fields.js";

const DEFAULT_TERMS = 30;

/** The sizes that beams share. */
export const sizeFields = {
  degree: count("a polynomial degree", 1, 24).describe("Of the elements.").optional(),
  spacing: quantity({ what: "a length", min: 1e-12, max: 1e13 })
    .describe("The longest element, or the grid's spacing.")
    .optional(),
  stepper: choice(["gauss", "radau"])
    .describe("By default gauss, unless the wave has parts too fast to follow.")
    .optional(),
  stages: count("a number of stages", 1, 8)
    .describe("Of a step. One Gauss stage is Crank-Nicolson.")
    .optional(),
  step: quantity({ what: "a step", min: 1e-15, max: 1e16 }).optional(),
  referenceEnergy: quantity({ what: "an energy", min: -1e16, max: 1e16 })
    .describe("Taken out of the Hamiltonian and restored as a phase; 0 if step is given.")
    .optional(),
};

export const methodSchema = record({
  scheme: choice(["elements", "differences"]).describe("By default elements.").optional(),
  ...sizeFields,
  boundary: choice(["exact", "sum-of-exponentials"]).describe("By default exact.").optional(),
  terms: count("a number of exponentials", 1, 60)
    .describe("sum-of-exponentials: the most in each entry.")
    .optional(),
});

export type Method = z.infer<typeof methodSchema>;

/** `hbar` is in the problem's units. */
export function methodToWire(method: Method, hbar: number): PacketMethod {
  const { scheme = "elements", boundary = "exact", terms = DEFAULT_TERMS, referenceEnergy } = method;
  const uniform = scheme === "differences";
  const [stepper, stages] = uniform
    ? [method.stepper ?? "gauss", method.stages ?? 1]
    : [method.stepper, method.stages];
  if (uniform && method.degree !== undefined)
    throw invalid(
      "method.degree",
      "does not apply to differences; remove it, or set method.scheme to elements",
    );
  if (boundary === "exact" && method.terms !== undefined)
    throw invalid(
      "method.terms",
      "does not apply to the exact boundary; remove it, or set method.boundary to sum-of-exponentials",
    );
  if (boundary !== "exact" && !(uniform && stages === 1))
    throw invalid(
      "method.boundary",
      `${boundary} needs method.scheme differences with one stage; set that, or use exact`,
    );
  return {
    uniform,
    degree: uniform ? 1 : (method.degree ?? null),
    spacing: method.spacing ?? null,
    stepper: stepper ?? null,
    stages: stages ?? null,
    step: method.step ?? null,
    referenceEnergy: referenceEnergy === undefined ? null : referenceEnergy / hbar,
    exponentials: boundary === "exact" ? null : terms,
  };
}

/** With the sizes that the engine settled on. */
export function sizedMethod(
  { uniform, exponentials }: PacketMethod,
  { degree, ...sizes }: PacketSizes,
  hbar: number,
): Method {
  return {
    ...(uniform ? { scheme: "differences" } : { scheme: "elements", degree }),
    ...sizes,
    referenceEnergy: Number((sizes.referenceEnergy * hbar).toPrecision(15)),
    ...(exponentials ? { boundary: "sum-of-exponentials", terms: exponentials } : { boundary: "exact" }),
  };
}
