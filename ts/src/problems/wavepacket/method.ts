/** The `method` of a wave packet, and the default engine's part of it. */
import * as z from "zod";
import type { PacketMethod, PacketSizes } from "../../backend/wire.js";
import { choice, count, expecting, list, quantity, record } from "../fields.js";
import { profile } from "../profile.js";
import { LENGTH, poleFields, schemeFields, sizeFields } from "../waves/scheme.js";

export const STEPPERS = ["gauss", "radau", "triple-jump", "explicit"] as const;
export const BOUNDARIES = [
  "exact",
  "sum-of-exponentials",
  "truncated",
  "quadrature",
  "mayfield",
  "baskakov-popov",
  "wall",
  "absorbing-layer",
  "pml",
  "symmetric-pml",
  "robin",
  "robin-product",
  "rational",
  "pade",
  "interpolant",
  "prony",
  "pole",
] as const;
export const WAVENUMBER = { what: "a wavenumber", min: 1e-12, max: 1e12 };
const DEFAULT_TERMS = 30;
const MAX_FACTORS = 32;

const referenceEnergy = quantity({ what: "an energy", min: -1e16, max: 1e16 })
  .describe("Taken out of the Hamiltonian and restored as a phase; 0 if step is given.")
  .optional();

/** The fields that beams share. */
export const collocationFields = {
  ...sizeFields,
  stepper: choice(["gauss", "radau"])
    .describe("By default gauss, unless the wave has parts too fast to follow.")
    .optional(),
  referenceEnergy,
};

const several = list(quantity(WAVENUMBER), "wavenumbers", MAX_FACTORS);
const perSide = z.union([quantity(WAVENUMBER), several], expecting("a wavenumber or a list of them"));
const coefficient = quantity({ what: "a coefficient", min: 0, max: 1e24 });

export const boundaryFields = {
  terms: count("a number of exponentials", 1, 60)
    .describe("sum-of-exponentials: the most in each entry.")
    .optional(),
  memory: count("a number of steps", 1, 1e9).describe("truncated: the steps remembered.").optional(),
  thickness: quantity({ ...LENGTH, min: 0 })
    .describe("A wall or a layer: from the edge of the domain to the wall.")
    .optional(),
  damping: quantity({ what: "a strength", min: 0, max: 1e15 })
    .describe("A layer: its strength at the wall, which for absorbing-layer is an energy.")
    .optional(),
  power: count("a power", 0, 16).describe("A layer: how its strength grows with depth.").optional(),
  angle: quantity({ what: "an angle in degrees", min: 1, max: 89 })
    .describe("A PML: of the complex stretch; by default 45.")
    .optional(),
  target: quantity({ what: "a relative error", min: 1e-14, max: 0.5 })
    .describe("A layer: the interior's error, which its design is matched to.")
    .optional(),
  wavenumber: z
    .union(
      [several, record({ left: perSide, right: perSide }), profile(WAVENUMBER, "t")],
      expecting("a wavenumber, a list of them, { left, right }, or a profile in t"),
    )
    .describe("A local condition: the waves that it lets through whole.")
    .optional(),
  factors: count("a number of factors", 1, MAX_FACTORS).describe("robin-product: by default 2.").optional(),
  coefficients: record({
    constant: coefficient,
    slope: coefficient.optional(),
    terms: list(
      list(quantity({ what: "a coefficient", min: 1e-24, max: 1e24 }), "numbers", 2, 2),
      "pairs [a, d]",
      200,
      0,
    ),
  })
    .describe("rational: k is taken as constant + slope k² + Σ a k²/(k² + d).")
    .optional(),
  padeOrder: count("an order", 1, 9).describe("pade: by default 7.").optional(),
  cellDegree: count("a polynomial degree", 3, 20)
    .describe("pade: of the last cell; by default 13.")
    .optional(),
  tailCells: count("a number of cells", 2, 200)
    .describe("interpolant and prony: the linear elements beyond the edge; by default 30.")
    .optional(),
  tailSpacing: quantity(LENGTH).describe("interpolant and prony: their length.").optional(),
  ...poleFields,
};

export const methodSchema = record({
  ...schemeFields,
  stepper: choice(STEPPERS).describe("By default gauss, or radau for waves too fast to follow.").optional(),
  referenceEnergy,
  boundary: choice(BOUNDARIES).describe("By default exact, where that fits the scheme.").optional(),
  ...boundaryFields,
});

export type Method = z.infer<typeof methodSchema>;

/** For `elements` or second-order `differences` with an exact boundary. `hbar` is in the problem's units. */
export function methodToWire(method: Method, hbar: number): PacketMethod {
  const { scheme, boundary = "exact", terms = DEFAULT_TERMS, referenceEnergy, stepper } = method;
  const uniform = scheme === "differences";
  return {
    uniform,
    degree: uniform ? 1 : (method.degree ?? null),
    spacing: method.spacing ?? null,
    stepper: stepper === "radau" ? stepper : stepper || uniform ? "gauss" : null,
    stages: method.stages ?? (uniform ? 1 : null),
    step: method.step ?? null,
    referenceEnergy: referenceEnergy === undefined ? null : referenceEnergy / hbar,
    exponentials: boundary === "exact" ? null : terms,
  };
}

/** An energy of the engine's, without the rounding of its unit. */
export function inUnits(energy: number, hbar: number): number {
  return Number((energy * hbar).toPrecision(15));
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
    referenceEnergy: inUnits(sizes.referenceEnergy, hbar),
    ...(exponentials ? { boundary: "sum-of-exponentials", terms: exponentials } : { boundary: "exact" }),
  };
}
