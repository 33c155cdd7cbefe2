/** A structure as the engine takes it. */
import type {
  ComplexField,
  FieldProbes,
  FrequencyGeometry,
  FrequencySetup,
  RealField,
} from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { DEFAULT_TOLERANCE, type Warning } from "../common.js";
import { toWire } from "../piecewise.js";
import { across, type ComplexProfile, type Sheet, sheets } from "../sheet.js";
import { approximateCleanly } from "../whole.js";
import { drawn, inPlane, inside, type Pair } from "./figures.js";
import { MATERIAL, Regions } from "./filling.js";
import type { MeshData } from "./mesh-data.js";
import { type Assignment, meshTable } from "./mesh-table.js";
import { toMethod } from "./method.js";
import { type PlaneField, toComplexField } from "./plane-field.js";
import type { Filling, Structure } from "./schema.js";

export interface Prepared<Setup = FrequencySetup> {
  setup: Setup;
  warnings: Warning[];
  /** The relative error of sampling the problem's functions. */
  misfit: number;
}

/** Adds the region of a filling, given points in it if it is bounded. */
export type Fill = (filling: Filling, field: string, points?: () => number[][]) => number;

const VACUUM = { index: 1 };

function profileField(value: ComplexProfile, name: string, span: Pair): ComplexField {
  const real = (sheet: Sheet | undefined): RealField => {
    if (!sheet) return { constant: 0 };
    if (sheet.formula && "number" in sheet.formula) return { constant: sheet.at(span[0], 0) };
    return { profile: toWire(approximateCleanly(across(sheet)).pieces) };
  };
  const [re, im] = sheets(value, MATERIAL, name, { span }).map(real);
  return { name, re, im };
}

function layerGeometry(layers: NonNullable<Structure["layers"]>, regions: Regions): FrequencyGeometry {
  const breaks = [0];
  const numbers = layers.map((layer, i) => {
    const [field, from] = [`layers[${i}]`, breaks[breaks.length - 1]];
    if (layer.wall && i > 0 && i < layers.length - 1)
      throw invalid(`${field}.wall`, "nothing passes a wall; make it the first or the last layer");
    if (layer.wall && layer.thickness !== undefined)
      throw invalid(`${field}.thickness`, "a wall has no thickness; remove it");
    if (!layer.wall) {
      if (layer.thickness === undefined) throw invalid(`${field}.thickness`, "is missing; give a length");
      if (from + layer.thickness === from)
        throw invalid(`${field}.thickness`, "is lost in the rounding of its position; remove the layer");
      breaks.push(from + layer.thickness);
    }
    const convert = (value: ComplexProfile, name: string): ComplexField =>
      profileField(value, name, [from, breaks[breaks.length - 1]]);
    return regions.add(layer, field, convert, convert);
  });
  if (breaks.length < 2) throw invalid("layers", "has only walls; add a layer with a material");
  return { layers: { breaks: Float64Array.from(breaks), regions: numbers } };
}

/** The region round the shapes. */
export function fillBackground({ background = VACUUM, method }: Structure, fill: Fill): number {
  const outside = fill(background, "background");
  const varies = Object.entries(background).find(
    ([key, value]) => key !== "data" && /\b[xyz]\b/.test(JSON.stringify(value) ?? ""),
  );
  if (varies && !method?.domain)
    throw invalid(
      `background.${varies[0]}`,
      "varies, so the extent of the structure is unknown; put the part that varies in a shape, or give method.domain",
    );
  return outside;
}

function shapeGeometry(problem: Structure, fill: Fill): FrequencyGeometry {
  const background = fillBackground(problem, fill);
  const shapes = (problem.shapes ?? []).map((shape, i) => {
    const { name, figure, border } = drawn(shape, `shapes[${i}]`);
    return { name, figure, region: fill(shape, `shapes[${i}]`, border && (() => inside(border))) };
  });
  return { shapes: { shapes, background } };
}

/** `toTable` is that of the plane or of space. */
export function meshGeometry<Table>(
  { mesh, groups = {}, background = VACUUM, holes }: Structure,
  fill: Fill,
  toTable: (mesh: MeshData, assignment: Assignment) => Table,
): { mesh: { table: Table; holes: number | null } } {
  if (typeof mesh !== "object")
    throw invalid("mesh", "is a path, which only the command line reads; give readGmsh(the file's bytes)");
  if ("wall" in background)
    throw invalid(
      "background.wall",
      "the cells of a mesh need a material; give the wall to a group round them",
    );
  const table = toTable(mesh, {
    walls: new Map(Object.entries(groups).map(([name, { wall }]) => [name, wall !== undefined])),
    region: (name, points) =>
      name === undefined
        ? fill(background, "background", points)
        : fill(groups[name], `groups.${name}`, points),
  });
  return { mesh: { table, holes: holes ? fill(holes, "holes") : null } };
}

function toProbes({ probes, layers }: Structure): FieldProbes {
  if (probes === undefined || typeof probes === "string") return probes ?? "grid";
  if ("x" in probes)
    throw invalid("probes", "a grid is for structures in space; give a list, or leave it out");
  const isFlat = typeof probes[0] === "number";
  if (probes.length > 0 && isFlat !== (layers !== undefined))
    throw invalid(
      "probes",
      isFlat
        ? "expected a list of positions [x, y]"
        : "expected a list of numbers, since layers have one dimension",
    );
  return {
    points: Float64Array.from(
      Array.from<number | readonly number[]>(probes).flatMap((probe, i) =>
        typeof probe === "number" ? [probe, 0] : inPlane(probe, `probes[${i}]`),
      ),
    ),
  };
}

/** How a problem describes its structure. */
export function formOf(problem: Structure): "layers" | "mesh" | "shapes" {
  const given = (["layers", "mesh", "shapes"] as const).filter((key) => problem[key] !== undefined);
  if (given.length > 1)
    throw invalid(given[1], `cannot go with ${given[0]}; give one of shapes, layers and mesh`);
  if (given.length === 0)
    throw invalid("shapes", "is missing; give shapes (an empty list for free space), layers or mesh");
  const [form] = given;
  const stray = { layers: ["groups", "holes", "background"], shapes: ["groups", "holes"], mesh: [] }[
    form
  ].find((key) => problem[key as keyof Structure] !== undefined);
  if (stray) throw invalid(stray, `has no use with ${form}; remove it`);
  return form;
}

/** Converts values that vary over `axes`, and keeps the worst error of sampling them. */
export class Sampler {
  misfit = 0;

  constructor(
    private readonly axes: string[],
    private readonly tolerance: number,
    private readonly warnings: Warning[],
  ) {}

  over(points?: () => number[][]): (value: PlaneField, name: string) => ComplexField {
    const { axes, tolerance } = this;
    const onMisfit = (field: string, size: number): void => {
      this.misfit = Math.max(this.misfit, size);
      if (size <= tolerance) return;
      const message = `${field} is too rough to sample: the error is ${size.toExponential(1)}. Draw its edges as shapes, or give a formula.`;
      this.warnings.push({ code: "rough-function", message });
    };
    return (value, name) => toComplexField(value, name, { axes, points, tolerance, onMisfit });
  }
}

/** Whether the data of a wall are one value at each place, and neither components nor a source. */
export function isScalar(data: Filling["data"]): data is PlaneField {
  return typeof data !== "object" || ["re", "im", "values"].some((key) => Object.hasOwn(data, key));
}

export function prepareSetup(problem: Structure, isEigenproblem: boolean): Prepared {
  const form = formOf(problem);
  const [regions, tolerance] = [new Regions(problem.physics ?? "tm"), problem.tolerance ?? DEFAULT_TOLERANCE];
  const sampler = new Sampler(["x", "y"], tolerance, regions.warnings);
  const fill: Fill = (filling, field, points) =>
    regions.add(filling, field, sampler.over(points), (data, name) => {
      if (!isScalar(data)) throw invalid(name, "in the plane it is a number, a formula or a table");
      return sampler.over(points)(data, name);
    });
  const geometry = problem.layers
    ? layerGeometry(problem.layers, regions)
    : form === "mesh"
      ? meshGeometry(problem, fill, meshTable)
      : shapeGeometry(problem, fill);
  const method = toMethod(problem.method ?? {}, { geometry: form, isEigenproblem });
  return {
    setup: { regions: regions.fillings, geometry, method, tolerance, probes: toProbes(problem) },
    warnings: regions.warnings,
    misfit: sampler.misfit,
  };
}
