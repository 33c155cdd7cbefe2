/** Spheres, boxes and half spaces. */
import type { SolidFigure, Triple } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { outlineName, type Pair } from "../frequency/figures.js";
import { gridPoints } from "../frequency/plane-field.js";
import { type SolidShape, solidFields } from "./schema.js";

export const AXES = ["x", "y", "z"] as const;

export function along<Part>(part: (axis: number) => Part): [Part, Part, Part] {
  return [part(0), part(1), part(2)];
}

export function toTriple(given: readonly number[] = [0, 0, 0], field = ""): Triple {
  if (given.length < 3) throw invalid(field, "needs three coordinates in space; give [x, y, z]");
  return along((axis) => given[axis]);
}

export function unitTriple(given: readonly number[], field: string): Triple {
  const length = Math.hypot(...toTriple(given, field));
  if (length === 0) throw invalid(field, "is zero; give a direction such as [0, 0, 1]");
  return along((axis) => given[axis] / length);
}

function between(ends: (axis: number) => readonly number[]): SolidFigure {
  return { box: { low: along((axis) => ends(axis)[0]), high: along((axis) => ends(axis)[1]) } };
}

/** With the path of its outline. */
export function solidFigure(shape: SolidShape, field: string): [string, SolidFigure] {
  const [name, { sphere, box, halfSpace }] = [outlineName(shape, solidFields, field), shape];
  if (sphere) return [name, { sphere: { center: toTriple(sphere.center), radius: sphere.radius } }];
  if (box && "size" in box)
    return [name, between((i) => [-0.5, 0.5].map((side) => toTriple(box.center)[i] + side * box.size[i]))];
  if (box) {
    const flat = AXES.find((axis) => !(box[axis][0] < box[axis][1]));
    if (flat) throw invalid(`${name}.${flat}`, "must rise; give [from, to]");
    return [name, between((i) => box[AXES[i]])];
  }
  const [normal, through] = [toTriple(halfSpace?.normal), toTriple(halfSpace?.through)];
  if (normal.filter((part) => part !== 0).length !== 1)
    throw invalid(`${name}.normal`, "must lie along an axis, as [0, 0, 1] does; turn the whole problem");
  return [
    name,
    between((i) => [normal[i] < 0 ? through[i] : -Infinity, normal[i] > 0 ? through[i] : Infinity]),
  ];
}

/** The range of each coordinate. */
export function extentOf(figure: SolidFigure): Pair[] {
  if ("box" in figure) return along((i) => [figure.box.low[i], figure.box.high[i]]);
  const { center, radius } = figure.sphere;
  return along((i) => [center[i] - radius, center[i] + radius]);
}

export function contains(figure: SolidFigure, point: number[]): boolean {
  if ("box" in figure) return point.every((x, i) => figure.box.low[i] <= x && x <= figure.box.high[i]);
  return Math.hypot(...point.map((x, i) => x - figure.sphere.center[i])) <= figure.sphere.radius;
}

/** Points spread over a figure, if it is bounded. They reach all sides of the box round it. */
export function pointsIn(figure: SolidFigure): (() => number[][]) | undefined {
  const extent = extentOf(figure);
  if (!extent.flat().every(Number.isFinite)) return undefined;
  const steps = Array.from(
    { length: 13 },
    (_, i) => 1e-9 + (1 - 2e-9) * (i / 12 + 0.01 * Math.sin((i * Math.PI) / 6)),
  );
  const axes = extent.map(([from, to]) => steps.map((share) => from + (to - from) * share));
  return () => gridPoints(axes).filter((point) => contains(figure, point));
}
