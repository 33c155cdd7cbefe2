/** The parts of `method` that wave packets and transients share: the interior scheme, and the pole condition. */
import * as z from "zod";
import type { LineScheme, PoleCondition, PoleWish, SizedScheme } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { choice, count, expecting, quantity } from "../fields.js";
import { type ComplexConstant, complexNumber, complexValue } from "../sheet.js";

export const SCHEMES = ["elements", "galerkin", "hermite", "differences", "numerov", "box"] as const;
const S0 = { what: "a wavenumber", min: -1e12, max: 1e12 };

/** The degree or the order that a scheme has unless one is given. That of `elements` follows from the tolerance. */
const SIZES: Record<LineScheme, number | undefined> = {
  elements: undefined,
  galerkin: 3,
  hermite: 3,
  differences: 2,
  numerov: 4,
  box: 2,
};

export const LENGTH = { what: "a length", min: 1e-12, max: 1e13 };

export const sizeFields = {
  degree: count("a polynomial degree", 1, 24).describe("Of the elements.").optional(),
  spacing: quantity(LENGTH).describe("The longest element, or the grid's spacing.").optional(),
  stages: count("a number of stages", 1, 8)
    .describe("Of a step. One Gauss stage is Crank-Nicolson.")
    .optional(),
  step: quantity({ what: "a step", min: 1e-15, max: 1e16 }).optional(),
};

export const schemeFields = {
  scheme: choice(SCHEMES).describe("By default elements, if the rest of the method fits them.").optional(),
  order: z
    .literal([2, 4, 6, 8], expecting("2, 4, 6 or 8"))
    .describe("Of differences; by default 2.")
    .optional(),
  ...sizeFields,
};

export const poleFields = {
  modes: count("a number of unknowns", 0, 200_000)
    .describe("pole: those beyond the boundary value.")
    .optional(),
  s0: complexNumber(S0).describe("pole: the point of expansion, with a negative real part.").optional(),
  span: quantity({ what: "a ratio", min: 1, max: 1e12 })
    .describe("pole: each unknown has an s0 of its own, and they fall by this factor.")
    .optional(),
};

type SchemeSizes = { degree?: number; order?: 2 | 4 | 6 | 8 };

/** The field that sets a scheme's size, if one does. */
export function sizeField(scheme: LineScheme): keyof SchemeSizes | undefined {
  return scheme === "differences"
    ? "order"
    : scheme === "elements" || scheme === "galerkin"
      ? "degree"
      : undefined;
}

export function sizeOf(scheme: LineScheme, method: SchemeSizes): number | undefined {
  const own = sizeField(scheme);
  for (const field of ["degree", "order"] as const) {
    if (field === own || method[field] === undefined) continue;
    const takers = SCHEMES.filter((other) => sizeField(other) === field).join(" or ");
    throw invalid(
      `method.${field}`,
      `does not apply to ${scheme}; remove it, or set method.scheme to ${takers}`,
    );
  }
  return (own && method[own]) ?? SIZES[scheme];
}

export function sizedScheme({ kind, size }: SizedScheme): { scheme: LineScheme } & SchemeSizes {
  const field = sizeField(kind);
  return { scheme: kind, ...(field && { [field]: size }) };
}

type PoleFields = { modes?: number; s0?: ComplexConstant; span?: number };

/** Outgoing waves need `s0` in the upper left quadrant, and diffusion needs it on the negative axis. */
export function poleWish({ modes, s0: given, span }: PoleFields, oscillating: boolean): PoleWish {
  const s0 = given === undefined ? null : complexValue(given, S0, "method.s0");
  if (s0 && !(s0[0] < 0 && (oscillating ? s0[1] > 0 : s0[1] === 0))) {
    const valid = oscillating
      ? "a negative real part and a positive imaginary one, as in -1 + i"
      : "a negative real value, such as -1";
    throw invalid("method.s0", `would let the field grow outside; give ${valid}, or leave it out`);
  }
  return { modes: modes ?? null, s0, span: span ?? null };
}

export function sizedPole({ modes, s0: [re, im], span }: PoleCondition): PoleFields {
  return { modes, s0: im === 0 ? re : { re, im }, span };
}
