/** The choices that a user may make in place of the automatic ones. */
import * as z from "zod";
import type { FrequencyMethod, OpenBoundary } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { type Bounds, choice, count, expecting, list, quantity, record } from "../fields.js";
import { complexNumber, complexValue } from "../sheet.js";
import { solidFields, triple } from "../solid/schema.js";
import { boundedFields, drawn, heading, LENGTH, type Pair, pair, present, toPair, unit } from "./figures.js";

export const WAVENUMBER: Bounds = { what: "a wavenumber", min: 1e-15, max: 1e15 };
const PARAMETER: Bounds = { what: "a number", min: -1e15, max: 1e15 };
const POSITIVE: Bounds = { what: "a number", min: 1e-15, max: 1e15 };
const band = pair(WAVENUMBER, "the least and the greatest wavenumber");

/** Those that only structures in space have. */
export const solidMethodFields = {
  complete: z
    .boolean(expecting("true or false"))
    .describe("Whether edge and face elements hold all polynomials of the order.")
    .optional(),
  margin: quantity({ ...LENGTH, min: 0 })
    .describe("Between the shapes and the open boundary.")
    .optional(),
  span: quantity({ what: "a ratio", min: 1, max: 1e12 })
    .describe("Of the greatest to the least kappa0 of the modes.")
    .optional(),
  apex: triple.describe("Where the rays start.").optional(),
  memory: quantity({ what: "a size in GB", min: 1e-3, max: 1e6 })
    .describe("The most to use, in GB.")
    .optional(),
};

export const methodSchema = record({
  interior: choice(["elements", "fourier", "mixed"]).optional(),
  boundary: choice([
    "dtn",
    "hardy",
    "pml",
    "pal",
    "polynomial-pml",
    "unbounded-pml",
    "pole",
    "absorbing",
  ]).optional(),
  domain: record({ ...boundedFields, sphere: solidFields.sphere, box: solidFields.box })
    .describe("The region that is meshed.")
    .optional(),
  rays: z
    .union(
      [choice(["radial", "normal", "wedges"]), list(heading, "directions [x, y]", 100_000, 2)],
      expecting("radial, normal, wedges or a list of directions"),
    )
    .optional(),
  order: count("an order", 1, 30).optional(),
  spacing: quantity(LENGTH).describe("The size of the cells.").optional(),
  grading: count("a number of layers", 0, 20).describe("Of ever smaller cells at each corner.").optional(),
  modes: count("a number of modes", 0, 500).describe("The unknowns along each ray.").optional(),
  kappa0: complexNumber(PARAMETER).optional(),
  s0: complexNumber(PARAMETER).describe("In place of kappa0, which is i times it.").optional(),
  form: choice(["recurrence", "pade", "layer"]).describe("Of the pole condition.").optional(),
  spectrum: record({ propagating: band, evanescent: band })
    .describe("What the pole condition is tuned for.")
    .optional(),
  degree: count("a degree", 1, 100).describe("Of the polynomials across a layer.").optional(),
  thickness: quantity(LENGTH).optional(),
  damping: quantity(POSITIVE).optional(),
  compression: quantity(POSITIVE).optional(),
  power: count("a power", 0, 8).optional(),
  ...solidMethodFields,
});

export type Method = z.output<typeof methodSchema>;

const LAYER = ["degree", "thickness", "damping"] as const;

/** The parameters that each boundary takes. */
const PARAMETERS: Record<OpenBoundary, readonly (keyof Method)[]> = {
  dtn: [],
  hardy: ["modes", "kappa0", "s0"],
  pole: ["modes", "kappa0", "s0", "form", "spectrum"],
  pml: LAYER,
  pal: [...LAYER, "compression"],
  "polynomial-pml": [...LAYER, "power"],
  "unbounded-pml": LAYER,
};

export function pole({ kappa0, s0 }: Method): Pair | null {
  const field = s0 === undefined ? "method.kappa0" : "method.s0";
  if (kappa0 !== undefined && s0 !== undefined)
    throw invalid(field, "is kappa0 in another form; give one of them");
  const given = kappa0 ?? s0;
  if (given === undefined) return null;
  const [re, im] = complexValue(given, PARAMETER, field);
  const value: Pair = s0 === undefined ? [re, im] : [-im, re];
  if (value[0] <= 0)
    throw invalid(
      field,
      `must have a ${s0 === undefined ? "positive real" : "negative imaginary"} part for waves to leave`,
    );
  return value;
}

/** What a method is for. */
export interface Purpose {
  geometry: "layers" | "shapes" | "mesh";
  isEigenproblem: boolean;
}

function checkPurpose(method: Method, { geometry, isEigenproblem }: Purpose): void {
  const unused = {
    layers: ["interior", "domain", "rays", "grading"],
    mesh: ["domain", "spacing"],
    shapes: [],
  }[geometry];
  const stray = unused.find((key) => method[key as keyof Method] !== undefined);
  if (stray) throw invalid(`method.${stray}`, `has no use with ${geometry}; remove it`);
  const { boundary } = method;
  if (boundary === "pole" && geometry === "layers")
    throw invalid("method.boundary", "pole closes ducts only; take hardy");
  if (!isEigenproblem) return;
  if (method.interior === "fourier")
    throw invalid("method.interior", "fourier is for scattering only; remove it");
  if (boundary === "pal" || boundary === "pole" || (boundary === "dtn" && geometry !== "layers"))
    throw invalid(
      "method.boundary",
      `${boundary} is built for one real wavenumber, so it gives no eigenproblem; take hardy or pml`,
    );
}

export function toMethod(method: Method, purpose: Purpose): FrequencyMethod {
  checkPurpose(method, purpose);
  const { boundary, rays, spectrum } = method;
  const [solid] = method.interior === "mixed" ? ["interior"] : present(method, solidMethodFields);
  if (solid || boundary === "absorbing")
    throw invalid(`method.${solid ?? "boundary"}`, "is for structures in three dimensions; remove it");
  for (const key of Object.values(PARAMETERS).flat()) {
    if (method[key] === undefined || (boundary && PARAMETERS[boundary].includes(key))) continue;
    const owners = Object.entries(PARAMETERS).filter(([, keys]) => keys.includes(key));
    throw invalid(
      `method.${key}`,
      `needs method.boundary to be ${owners.map(([name]) => name).join(" or ")}`,
    );
  }
  const figure = method.domain && drawn(method.domain, "method.domain").figure;
  const domain = figure && "bounded" in figure ? figure.bounded : null;
  const directions = typeof rays === "object" ? rays.map((ray, i) => unit(ray, `method.rays[${i}]`)) : [];
  const corners = domain && "polygon" in domain ? domain.polygon.vertices.length : Number.NaN;
  if (directions.length > 0 && ![0, 1].includes(corners - directions.length))
    throw invalid(
      "method.rays",
      "needs a polygon as method.domain, and a direction for each of its vertices; the last may be left out",
    );
  for (const [name, [least, most]] of Object.entries(spectrum ?? {}))
    if (least > most) throw invalid(`method.spectrum.${name}`, "must rise; give [least, greatest]");
  return {
    fourier: method.interior === "fourier",
    boundary: boundary ?? null,
    domain,
    rays: typeof rays === "object" ? "normal" : (rays ?? null),
    directions,
    form: method.form ?? "recurrence",
    order: method.order ?? null,
    spacing: method.spacing ?? null,
    grading: method.grading ?? null,
    modes: method.modes ?? method.degree ?? null,
    kappa0: pole(method),
    spectrum: spectrum ? [toPair(spectrum.propagating), toPair(spectrum.evanescent)] : null,
    thickness: method.thickness ?? null,
    damping: method.damping ?? null,
    compression: method.compression ?? null,
    power: method.power ?? null,
  };
}
