/** A structure in space as the engine takes it. */
import type { SolidGeometry, SolidMethod, SolidSetup, SolidWallData } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { figureFields, present } from "../frequency/figures.js";
import { Regions } from "../frequency/filling.js";
import { dimensionOf } from "../frequency/mesh-table.js";
import { type Method, pole, solidMethodFields } from "../frequency/method.js";
import type { Filling, Structure } from "../frequency/schema.js";
import {
  type Fill,
  fillBackground,
  formOf,
  isScalar,
  meshGeometry,
  type Prepared,
  Sampler,
} from "../frequency/setup.js";
import { AXES, pointsIn, solidFigure, toTriple } from "./figures.js";
import { solidTable } from "./mesh-table.js";
import { type Grid, placesOf, type Sight } from "./places.js";
import { solidFields } from "./schema.js";
import { pointSourceOf } from "./sources.js";

export const SOLID_TOLERANCE = 1e-3;
export const GIGABYTE = 1e9;

const METHOD_FIELDS = [
  "interior",
  "boundary",
  "domain",
  "order",
  "spacing",
  "grading",
  "modes",
  "kappa0",
  "s0",
];

export interface PreparedSolid extends Prepared<SolidSetup> {
  grids?: Grid[];
  /** The field of a wall's data, if there is one. */
  data?: string;
}

/** Whether a problem has three dimensions. Its shapes or its mesh tell, and in empty space its source. */
export function isSolid(problem: Structure & { incident?: object }): boolean {
  const { physics, shapes = [], mesh, method, incident = {} } = problem;
  if (typeof mesh === "object") return dimensionOf(mesh) === 3 || physics === "maxwell";
  const isSpatial = (source?: Record<string, unknown[]>): boolean =>
    (source?.position ?? source?.direction)?.length === 3;
  return (
    physics === "maxwell" ||
    [...shapes, method?.domain ?? {}].some((shape) => present(shape, solidFields).length > 0) ||
    (problem.shapes?.length === 0 && Object.values(incident).some(isSpatial))
  );
}

function checkForm({ physics, layers, shapes = [], mesh, method }: Structure): void {
  const flat = layers || (typeof mesh === "object" && dimensionOf(mesh) === 2);
  if (flat && physics === "maxwell")
    throw invalid(
      "physics",
      `maxwell needs three dimensions; for ${layers ? "layers" : "a plane mesh"} take tm or te${layers ? "" : ", or put the mesh's volumes in a physical group"}`,
    );
  if (physics === "tm" || physics === "te")
    throw invalid(
      "physics",
      `${physics} is for the plane, and the structure has three dimensions; take maxwell or acoustic`,
    );
  for (const [i, shape] of [...shapes, method?.domain ?? {}].entries()) {
    const [planar] = present(shape, figureFields);
    if (planar)
      throw invalid(
        `${i < shapes.length ? `shapes[${i}]` : "method.domain"}.${planar}`,
        "lies in the plane, and the problem has three dimensions; take sphere, box or halfSpace",
      );
  }
}

function toMethod(method: Method, isLight: boolean, hasShapes: boolean): SolidMethod {
  const { boundary = "hardy", interior } = method;
  const refuse = (key: string | undefined, reason: string): void => {
    if (key) throw invalid(`method.${key}`, reason);
  };
  const given = (...keys: string[]): string | undefined => present(method).find((key) => keys.includes(key));
  refuse(
    present(method).find((key) => !METHOD_FIELDS.includes(key) && !(key in solidMethodFields)),
    "has no use in three dimensions; remove it",
  );
  if (boundary !== "hardy" && boundary !== "absorbing")
    throw invalid("method.boundary", `${boundary} is for the plane; take hardy or absorbing`);
  if (interior === "fourier" || (interior === "mixed" && isLight))
    refuse("interior", `${interior} is for ${interior === "mixed" ? "sound" : "the plane"}; remove it`);
  if (boundary === "absorbing")
    refuse(given("modes", "kappa0", "s0", "span"), "needs method.boundary to be hardy");
  if (!hasShapes) refuse(given("domain", "margin"), "has no use with mesh; remove it");
  if (method.domain) refuse(given("margin"), "cannot go with method.domain; give one of them");
  return {
    boundary,
    order: method.order ?? null,
    complete: method.complete ?? false,
    spacing: method.spacing ?? null,
    grading: method.grading ?? null,
    margin: method.margin ?? null,
    modes: method.modes ?? null,
    kappa0: pole(method),
    span: method.span ?? null,
    apex: method.apex ? toTriple(method.apex) : null,
  };
}

function shapeGeometry(problem: Structure, fill: Fill): SolidGeometry {
  const [background, given] = [fillBackground(problem, fill), problem.method?.domain];
  const shapes = (problem.shapes ?? []).map((shape, i) => {
    const [name, figure] = solidFigure(shape, `shapes[${i}]`);
    return { name, figure, region: fill(shape, `shapes[${i}]`, pointsIn(figure)) };
  });
  return { shapes: { shapes, background, domain: given ? solidFigure(given, "method.domain")[1] : null } };
}

function wallData(
  data: NonNullable<Filling["data"]>,
  field: string,
  isLight: boolean,
  convert: ReturnType<Sampler["over"]>,
): SolidWallData {
  if (!isScalar(data) && !("length" in data)) return { traceOf: pointSourceOf(data, field, isLight)[0] };
  if (isScalar(data) === isLight)
    throw invalid(
      field,
      isLight ? "light needs the components [x, y, z], or a dipole" : "sound has one component",
    );
  return {
    components: isScalar(data)
      ? [convert(data, field)]
      : data.map((part, i) => convert(part, `${field}[${i}]`)),
  };
}

export function prepareSolid(problem: Structure, sight: Sight): PreparedSolid {
  const [form, { physics = "maxwell", method = {}, tolerance = SOLID_TOLERANCE }] = [
    formOf(problem),
    problem,
  ];
  checkForm(problem);
  const [regions, isLight] = [new Regions<SolidWallData>(physics), physics === "maxwell"];
  const sampler = new Sampler([...AXES], tolerance, regions.warnings);
  let data: string | undefined;
  const fill: Fill = (filling, field, points) =>
    regions.add(filling, field, sampler.over(points), (given, name) => {
      data ??= name;
      return wallData(given, name, isLight, sampler.over(points));
    });
  const geometry = form === "mesh" ? meshGeometry(problem, fill, solidTable) : shapeGeometry(problem, fill);
  const { grids, ...places } = placesOf(problem, geometry, sight);
  const setup: SolidSetup = {
    equation: isLight ? "maxwell" : method.interior === "mixed" ? "mixed" : "acoustic",
    regions: regions.fillings,
    geometry,
    method: toMethod(method, isLight, form === "shapes"),
    tolerance,
    memory: method.memory === undefined ? null : method.memory * GIGABYTE,
    ...places,
  };
  return { setup, warnings: regions.warnings, misfit: sampler.misfit, grids, data };
}
