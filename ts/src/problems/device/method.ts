/** The `method` of a device, and its translation to and from the engine's. */
import * as z from "zod";
import type { DeviceMethod } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { choice, count, expecting, list, quantity, record } from "../fields.js";
import { methodSchema as layeredMethod } from "../heterostructure/method.js";

const DEFAULT_MAX_ITERATIONS = 200;
const SCHEMES = {
  spectral: "spectral",
  "negf-differences": "differences",
  "negf-elements": "elements",
} as const;

const modes = count("a number of modes", 1, 10_000);
const spacing = quantity({ what: "a spacing in nm", min: 1e-5, max: 1e6 });

export const methodSchema = record({
  scheme: choice(["spectral", "negf-differences", "negf-elements"])
    .describe("By default spectral.")
    .optional(),
  space: choice(["modes", "real"]).describe("By default modes for spectral, and otherwise real.").optional(),
  boundary: choice(["continuum", "lattice"])
    .describe("The self-energy of the strips; lattice does not reflect on a uniform grid.")
    .optional(),
  degree: count("a polynomial degree", 3, 14).describe("spectral: of each element.").optional(),
  spacing: z
    .union(
      [spacing, list(spacing, "spacings", 2, 2)],
      expecting("a spacing in nm, or one along x and one along z"),
    )
    .describe("Of a named scheme's grid, at most.")
    .optional(),
  modes: z
    .union(
      [modes, list(modes, "numbers of modes", 100)],
      expecting("a number of modes, or one for each valley"),
    )
    .describe("Of each cross section.")
    .optional(),
  maxIterations: layeredMethod.shape.maxIterations,
});

export type Method = z.infer<typeof methodSchema>;
export type ResolvedMethod = Method &
  Required<Pick<Method, "scheme" | "space" | "boundary" | "maxIterations">>;

/** Fills in the defaults, all but the sizes, and refuses what does not fit the scheme. */
export function resolveMethod(method: Method = {}): ResolvedMethod {
  const {
    scheme = "spectral",
    boundary = "continuum",
    maxIterations = DEFAULT_MAX_ITERATIONS,
    ...rest
  } = method;
  const space = method.space ?? (scheme === "spectral" || method.modes !== undefined ? "modes" : "real");
  const named = "remove it, or set method.scheme to negf-differences or negf-elements";
  if (scheme === "spectral" && method.spacing !== undefined)
    throw invalid("method.spacing", `does not apply to spectral; ${named}`);
  if (scheme === "spectral" && boundary === "lattice")
    throw invalid("method.boundary", `lattice does not fit spectral; ${named}`);
  if (scheme !== "spectral" && method.degree !== undefined)
    throw invalid(
      "method.degree",
      `does not apply to ${scheme}; remove it, or set method.scheme to spectral`,
    );
  if (space === "real" && method.modes !== undefined)
    throw invalid("method.modes", "does not apply in real space; remove it, or set method.space to modes");
  return { scheme, ...rest, space, boundary, maxIterations };
}

export function methodToWire(
  { scheme, space, boundary, degree, spacing, modes }: ResolvedMethod,
  valleys: number,
): DeviceMethod {
  if (typeof modes === "object" && modes.length !== valleys)
    throw invalid(
      "method.modes",
      `has ${modes.length} entries for ${valleys} valleys; give one number, or one for each valley`,
    );
  const [along, across] = typeof spacing === "object" ? spacing : [spacing, spacing];
  return {
    scheme: SCHEMES[scheme],
    matched: boundary === "lattice",
    realSpace: space === "real",
    size: degree ? { degree } : along && across ? { spacing: [along, across] } : null,
    modes: typeof modes === "number" ? Array(valleys).fill(modes) : (modes?.slice() ?? null),
  };
}

/** With the sizes that the engine settled on. */
export function sizedMethod(
  { scheme, space, boundary, maxIterations }: ResolvedMethod,
  { size, modes }: DeviceMethod,
): Method {
  return {
    scheme,
    space,
    boundary,
    ...size,
    ...(modes && { modes: modes.length === 1 ? modes[0] : modes }),
    maxIterations,
  };
}
