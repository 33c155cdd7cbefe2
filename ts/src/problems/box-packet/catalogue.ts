/** Which schemes, boundaries and sides go together, and the choice of those that a method leaves out. */
import type { BoxAxis } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { type BOUNDARIES, type Method, SCHEMES } from "./method.js";

type Scheme = (typeof SCHEMES)[number];
type Boundary = (typeof BOUNDARIES)[number];
type Field = keyof Method;

export interface Choice {
  scheme: Scheme;
  boundary: Boundary;
}

const MAX_ELEMENT_DEGREE = 48;
const STEPS: Field[] = ["stepper", "step", "referenceEnergy"];
const PADE: Field[] = ["terms", "wavenumber"];

/** Each scheme's own fields, and its boundaries with theirs. The default boundary is the first that fits the sides. */
const CATALOGUE: Record<Scheme, { fields: Field[]; boundaries: Partial<Record<Boundary, Field[]>> }> = {
  elements: { fields: ["degree", "spacing", "step", "stages"], boundaries: { pole: ["modes"] } },
  differences: {
    fields: ["order", "spacing", ...STEPS],
    boundaries: {
      exact: ["weights"],
      "symmetric-pml": ["thickness", "damping", "power", "angle", "target"],
      wall: ["thickness"],
    },
  },
  numerov: { fields: ["spacing", ...STEPS], boundaries: { exact: ["weights"], wall: ["thickness"] } },
  legendre: {
    fields: ["degree", "harmonics", ...STEPS],
    boundaries: {
      "conventional-pade": PADE,
      "novel-pade": PADE,
      "convolution-quadrature": [],
      "high-frequency": [],
      exact: [],
    },
  },
};

export const isOpen = ({ sides }: BoxAxis): boolean => sides.includes("open");

const boundariesOf = (scheme: Scheme): Boundary[] => Object.keys(CATALOGUE[scheme].boundaries) as Boundary[];

function takes({ scheme, boundary }: Choice, field: Field): boolean {
  const { fields, boundaries } = CATALOGUE[scheme];
  return ["scheme", "boundary", ...fields, ...(boundaries[boundary] ?? [])].includes(field);
}

const givenFields = (method: Method): Field[] =>
  (Object.keys(method) as Field[]).filter((field) => method[field] !== undefined);

/** The first that takes the boundary and all the fields, or else the boundary. */
function schemeOf(method: Method): Scheme {
  const homes = SCHEMES.filter(
    (scheme) => !method.boundary || method.boundary in CATALOGUE[scheme].boundaries,
  );
  const takesAll = (scheme: Scheme): boolean =>
    boundariesOf(scheme).some((boundary) =>
      givenFields(method).every((field) => takes({ scheme, boundary }, field)),
    );
  return method.scheme ?? homes.find(takesAll) ?? homes[0];
}

function checkSides(scheme: Scheme, axes: BoxAxis[]): void {
  const open = axes.filter(isOpen);
  if (scheme === "legendre" && (open.length !== 1 || open[0].sides.includes("wall")))
    throw invalid(
      "method.scheme",
      "legendre needs one axis that is open on both sides; make the other sides periodic or walls, or use elements",
    );
  if ((scheme === "differences" || scheme === "numerov") && axes.length > 2)
    throw invalid("method.scheme", `${scheme} is for two dimensions; use elements or legendre`);
}

/** Why a boundary of the scheme cannot serve here, if it cannot. */
function obstacle({ scheme, boundary }: Choice, { order = 2 }: Method, axes: BoxAxis[]): string | undefined {
  const open = axes.filter(isOpen).length;
  if (scheme === "elements" || boundary === "wall") return undefined;
  if (open === 0) return "needs an open side";
  if (boundary !== "exact") return undefined;
  if (open > 1) return "needs walls or a period along one axis";
  return scheme === "differences" && order > 2 ? "needs order 2" : undefined;
}

function boundaryOf(scheme: Scheme, method: Method, axes: BoxAxis[]): Boundary {
  const fault = (boundary: Boundary): string | undefined =>
    boundary in CATALOGUE[scheme].boundaries
      ? obstacle({ scheme, boundary }, method, axes)
      : `does not fit ${scheme}`;
  const valid = boundariesOf(scheme).filter((boundary) => !fault(boundary));
  // An open side becomes a wall only on request.
  const usual = valid.filter((boundary) => boundary !== "wall" || !axes.some(isOpen));
  const fitting = usual.find((boundary) =>
    givenFields(method).every((field) => takes({ scheme, boundary }, field)),
  );
  const boundary = method.boundary ?? fitting ?? usual[0] ?? "exact";
  if (valid.includes(boundary)) return boundary;
  const others = SCHEMES.filter((other) => other !== scheme && boundary in CATALOGUE[other].boundaries);
  const schemes = boundary in CATALOGUE[scheme].boundaries ? ["elements"] : others;
  throw invalid(
    "method.boundary",
    `${boundary} ${fault(boundary)}; use ${valid.join(" or ")}, or set method.scheme to ${schemes.join(" or ")}`,
  );
}

function checkFields(choice: Choice, method: Method): void {
  const { scheme, boundary } = choice;
  for (const field of givenFields(method)) {
    // As on a line, one stage may be stated.
    if (takes(choice, field) || (field === "stages" && method.stages === 1)) continue;
    const takers = (other: Scheme): Boundary[] =>
      boundariesOf(other).filter((boundary) => takes({ scheme: other, boundary }, field));
    const schemes = SCHEMES.filter((other) => takers(other).length > 0);
    const [what, cure] = schemes.includes(scheme)
      ? [`the ${boundary} boundary`, `boundary to ${takers(scheme).join(" or ")}`]
      : [scheme, `scheme to ${schemes.join(" or ")}`];
    throw invalid(`method.${field}`, `does not apply to ${what}; remove it, or set method.${cure}`);
  }
  if (scheme !== "elements") return;
  if ((method.degree ?? 0) > MAX_ELEMENT_DEGREE)
    throw invalid(
      "method.degree",
      `is at most ${MAX_ELEMENT_DEGREE} for elements; lower it, and the spacing too`,
    );
  if (typeof method.spacing === "object")
    throw invalid("method.spacing", "is one number for elements; give that, or use differences or numerov");
}

/** Refuses parts that do not fit together or do not fit the sides, and names those that would. */
export function choose(method: Method, axes: BoxAxis[]): Choice {
  const scheme = schemeOf(method);
  checkSides(scheme, axes);
  const choice = { scheme, boundary: boundaryOf(scheme, method, axes) };
  checkFields(choice, method);
  return choice;
}
