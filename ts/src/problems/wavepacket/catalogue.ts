/** Which schemes, steppers and boundaries go together, and the choice of those that a method leaves out. */
import type { LineScheme, RecipeStepper } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { sizeField, sizeOf } from "../waves/scheme.js";
import { BOUNDARIES, boundaryFields, type Method } from "./method.js";

export type Boundary = (typeof BOUNDARIES)[number];
type Field = keyof typeof boundaryFields;

/** A scheme and a stepper. `size` is the degree or the order, if that is known yet. */
export interface Interior {
  scheme: LineScheme;
  size?: number;
  stepper: RecipeStepper;
  stages: number;
}

export type Choice = Interior & { boundary: Boundary };

interface Entry {
  fields: Field[];
  /** What it asks of the interior, in words and as a test. */
  needs: string;
  fits(interior: Interior): boolean;
  /** The scheme that it takes if none is named; otherwise the first that fits. */
  home?: LineScheme;
}

const implicit = ({ stepper }: Interior): boolean => stepper !== "explicit";
const midpoint = ({ stepper, stages }: Interior): boolean => stepper === "gauss" && stages === 1;
const centred = ({ scheme, size }: Interior): boolean => scheme === "differences" && size === 2;
const onGrid = ({ scheme }: Interior): boolean => ["differences", "numerov", "box"].includes(scheme);
/** Whether a cell meets its neighbours in one unknown each. */
const chained = (interior: Interior): boolean =>
  interior.scheme === "differences" ? centred(interior) : interior.scheme !== "hermite";

const ANY = { needs: "", fits: (): boolean => true };
const IMPLICIT = { needs: "an implicit stepper", fits: implicit };
const CRANK_NICOLSON = {
  needs: "differences of order 2 with one gauss stage",
  fits: (interior: Interior): boolean => centred(interior) && midpoint(interior),
};
const LAYER: Field[] = ["thickness", "damping", "power", "target"];
const TAIL: Field[] = ["wavenumber", "tailCells", "tailSpacing"];

const CATALOGUE: Record<Boundary, Entry> = {
  exact: {
    fields: [],
    needs: "gauss or radau steps, and any scheme but hermite and differences above order 2",
    fits: (interior) => chained(interior) && ["gauss", "radau"].includes(interior.stepper),
  },
  "sum-of-exponentials": {
    fields: ["terms"],
    needs: "differences of order 2 with one gauss or radau stage",
    fits: (interior) =>
      centred(interior) && interior.stages === 1 && ["gauss", "radau"].includes(interior.stepper),
  },
  truncated: { fields: ["memory"], ...CRANK_NICOLSON },
  quadrature: { fields: [], needs: "one gauss stage", fits: midpoint, home: "box" },
  mayfield: { fields: [], ...CRANK_NICOLSON },
  "baskakov-popov": { fields: [], ...CRANK_NICOLSON },
  wall: { fields: ["thickness"], ...ANY },
  "absorbing-layer": { fields: LAYER, ...IMPLICIT },
  pml: {
    fields: [...LAYER, "angle"],
    needs: "an implicit stepper, and any scheme but numerov",
    fits: (interior) => implicit(interior) && interior.scheme !== "numerov",
  },
  "symmetric-pml": {
    fields: [...LAYER, "angle"],
    needs: "differences and an implicit stepper",
    fits: (interior) => implicit(interior) && interior.scheme === "differences",
  },
  robin: { fields: ["wavenumber"], ...ANY },
  "robin-product": { fields: ["wavenumber", "factors"], ...ANY },
  rational: { fields: ["coefficients"], ...IMPLICIT },
  pade: {
    fields: ["wavenumber", "padeOrder", "cellDegree"],
    needs: "an implicit stepper, and numerov, box or differences of order 2",
    fits: (interior) => implicit(interior) && onGrid(interior) && chained(interior),
  },
  interpolant: { fields: TAIL, ...IMPLICIT },
  prony: { fields: TAIL, ...IMPLICIT },
  pole: { fields: ["modes", "s0", "span"], ...IMPLICIT },
};

/** The default boundary is the first of these that fits. */
function preferred({ scheme }: Interior): Boundary[] {
  return ["exact", scheme === "differences" ? "pml" : "pole", "robin-product"];
}

export function boundariesFor(interior: Interior): Boundary[] {
  return BOUNDARIES.filter((boundary) => CATALOGUE[boundary].fits(interior));
}

/** What a boundary asks of the interior, in words. */
export function needsOf(boundary: Boundary): string {
  return CATALOGUE[boundary].needs;
}

function interiorWith(scheme: LineScheme, method: Method): Interior {
  const { stepper = "gauss", boundary } = method;
  if (stepper === "explicit" && scheme !== "differences")
    throw invalid(
      "method.stepper",
      `explicit does not fit ${scheme}; use gauss, radau or triple-jump, or set method.scheme to differences`,
    );
  if (stepper === "triple-jump" && method.stages !== undefined)
    throw invalid(
      "method.stages",
      "does not apply to triple-jump; remove it, or use gauss, radau or explicit",
    );
  const usual =
    stepper === "explicit"
      ? 2
      : scheme === "elements"
        ? 4
        : scheme === "galerkin" || scheme === "hermite"
          ? 2
          : 1;
  const single = stepper === "triple-jump" || boundary === "quadrature";
  return { scheme, size: sizeOf(scheme, method), stepper, stages: method.stages ?? (single ? 1 : usual) };
}

function schemeOf(method: Method): LineScheme {
  const { scheme, stepper, boundary = "exact", degree, order } = method;
  if (scheme) return scheme;
  if (stepper === "explicit" || order !== undefined) return "differences";
  if (degree !== undefined) return "elements";
  const { home, fits } = CATALOGUE[boundary];
  return home ?? (!method.boundary || fits(interiorWith("elements", method)) ? "elements" : "differences");
}

function named({ scheme, size, stepper, stages }: Interior): string {
  const sized = sizeField(scheme) && size ? ` of ${sizeField(scheme)} ${size}` : "";
  const steps =
    stepper === "triple-jump" ? "triple-jump steps" : `${stages} ${stepper} stage${stages > 1 ? "s" : ""}`;
  return `${scheme}${sized} with ${steps}`;
}

/** The whole choice. Refuses parts that do not fit together, and names those that would. */
export function choose(method: Method): Choice {
  const interior = interiorWith(schemeOf(method), method);
  const valid = boundariesFor(interior);
  const boundary = method.boundary ?? preferred(interior).find((name) => valid.includes(name)) ?? "wall";
  if (!valid.includes(boundary))
    throw invalid(
      "method.boundary",
      `${boundary} does not fit ${named(interior)}, since it needs ${CATALOGUE[boundary].needs}; change those, or use one of ${valid.join(", ")}`,
    );
  for (const field of Object.keys(boundaryFields) as Field[]) {
    if (method[field] === undefined || CATALOGUE[boundary].fields.includes(field)) continue;
    const takers = BOUNDARIES.filter((other) => CATALOGUE[other].fields.includes(field)).join(" or ");
    throw invalid(
      `method.${field}`,
      `does not apply to the ${boundary} boundary; remove it, or set method.boundary to ${takers}`,
    );
  }
  return { ...interior, boundary };
}

/** Whether the default engine runs it, which takes every problem. */
export function isDefault(choice: Choice): boolean {
  const exact = choice.boundary === "exact" || choice.boundary === "sum-of-exponentials";
  return exact && (choice.scheme === "elements" || centred(choice));
}

export function takesAnyMass(choice: Choice): boolean {
  return choice.scheme === "differences"
    ? centred(choice) && choice.boundary !== "symmetric-pml"
    : choice.scheme !== "numerov";
}
