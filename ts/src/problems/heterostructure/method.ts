/** The `method` of a heterostructure, and its translation to and from the engine's. */
import * as z from "zod";
import type { LayeredMethod, UniformScheme } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { choice, count, expecting, record } from "../fields.js";

const DEFAULT_MAX_ITERATIONS = 400;

export const methodSchema = record({
  scheme: choice(["collocation", "numerov", "negf-differences", "negf-elements"])
    .describe("By default collocation.")
    .optional(),
  degree: count("a polynomial degree", 4, 24).describe("collocation: nodes in each element.").optional(),
  boundary: choice(["d4tbc", "c4tbc", "adtbc", "continuum", "lattice"])
    .describe("The closure or self-energy of a named scheme.")
    .optional(),
  order: z.literal([4, 6], expecting("4 or 6")).describe("numerov: 6 needs the adtbc boundary.").optional(),
  intervals: count("a number of grid intervals", 4, 200_000)
    .describe("Of a named scheme's uniform grid.")
    .optional(),
  energyNodes: count("a number of energies", 1, 2_000_000)
    .describe("The least number of quadrature nodes for density and current.")
    .optional(),
  maxIterations: count("a number of iterations", 1, 100_000)
    .describe("For one self-consistent solve.")
    .optional(),
});

export type Method = z.infer<typeof methodSchema>;
type Scheme = NonNullable<Method["scheme"]>;

/** The fields that each scheme takes, beside the common ones, and its boundaries; the default first. */
const SCHEMES: Record<Scheme, { fields: (keyof Method)[]; boundaries: NonNullable<Method["boundary"]>[] }> = {
  collocation: { fields: ["degree"], boundaries: [] },
  numerov: { fields: ["boundary", "order", "intervals"], boundaries: ["d4tbc", "c4tbc", "adtbc"] },
  "negf-differences": { fields: ["boundary", "intervals"], boundaries: ["continuum", "lattice"] },
  "negf-elements": { fields: ["boundary", "intervals"], boundaries: ["continuum"] },
};

export type ResolvedMethod = Method & { scheme: Scheme; maxIterations: number };

/** Fills in the defaults, all but the size, and refuses what does not fit the scheme. */
export function resolveMethod(method: Method = {}): ResolvedMethod {
  const { scheme = "collocation", maxIterations = DEFAULT_MAX_ITERATIONS, energyNodes } = method;
  for (const field of ["degree", "boundary", "order", "intervals"] as const) {
    if (method[field] === undefined || SCHEMES[scheme].fields.includes(field)) continue;
    const takers = Object.entries(SCHEMES).filter(([, { fields }]) => fields.includes(field));
    throw invalid(
      `method.${field}`,
      `does not apply to ${scheme}; remove it, or set method.scheme to ${takers.map(([name]) => name).join(" or ")}`,
    );
  }
  const boundaries = method.order === 6 ? ["adtbc" as const] : SCHEMES[scheme].boundaries;
  const boundary = method.boundary ?? boundaries.at(0);
  if (boundary && !boundaries.includes(boundary)) {
    throw invalid(
      "method.boundary",
      `${boundary} does not fit ${scheme}${method.order === 6 ? " of order 6" : ""}; use ${boundaries.join(" or ")}`,
    );
  }
  const size = method.degree
    ? { degree: method.degree }
    : method.intervals
      ? { intervals: method.intervals }
      : {};
  const order = scheme === "numerov" ? { order: method.order ?? 4 } : {};
  return {
    scheme,
    ...(boundary && { boundary }),
    ...order,
    ...size,
    ...(energyNodes && { energyNodes }),
    maxIterations,
  };
}

function stencil({ scheme, boundary, order }: ResolvedMethod): UniformScheme {
  if (scheme === "negf-elements") return "elements";
  if (boundary === "continuum" || boundary === "lattice") return { differences: boundary };
  return order === 6 ? "sixthOrder" : { numerov: boundary ?? "d4tbc" };
}

export function methodToWire(method: ResolvedMethod): LayeredMethod {
  return method.scheme === "collocation"
    ? { scheme: "collocation", degree: method.degree ?? null }
    : { scheme: "uniform", stencil: stencil(method), intervals: method.intervals ?? null };
}

/** With the size that the engine settled on. */
export function sizedMethod(method: ResolvedMethod, used: LayeredMethod): ResolvedMethod {
  const size =
    used.scheme === "collocation"
      ? { degree: used.degree ?? undefined }
      : { intervals: used.intervals ?? undefined };
  return resolveMethod({ ...method, ...size });
}
