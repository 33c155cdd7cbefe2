/** The outlines that a structure is drawn with. Angles are in degrees, counter-clockwise from the x axis. */
import * as z from "zod";
import type { Outline, ShapeFigure } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { type Bounds, expecting, list, quantity, record } from "../fields.js";
import { toWire } from "../piecewise.js";
import { COORDINATE, curve, profile } from "../profile.js";
import { approximateCleanly } from "../whole.js";

export type Pair = [number, number];

export const LENGTH: Bounds = { what: "a length", min: 1e-15, max: 1e15 };
export const ANGLE: Bounds = { what: "an angle in degrees", min: -3600, max: 3600 };

export function pair(bounds: Bounds, what: string): z.ZodType<readonly number[], readonly number[]> {
  return z.array(quantity(bounds), expecting(what)).length(2);
}

export const position = pair(COORDINATE, "a position [x, y]");
/** In the plane or in space. */
export const anyPosition = z
  .array(quantity(COORDINATE), expecting("a position [x, y] or [x, y, z]"))
  .min(2)
  .max(3)
  .readonly();
export const heading = pair(COORDINATE, "a direction [x, y]");
const angle = quantity(ANGLE).optional();
const center = position.describe("By default the origin.").optional();

export const boundedFields = {
  circle: record({ center, radius: quantity(LENGTH) }).optional(),
  ellipse: record({ center, radii: pair(LENGTH, "the two half axes"), angle }).optional(),
  rectangle: z
    .union(
      [
        record({ center, size: pair(LENGTH, "[width, height]"), angle }),
        record({ x: pair(COORDINATE, "[from, to]"), y: pair(COORDINATE, "[from, to]") }),
      ],
      expecting("{ center, size } or { x, y }"),
    )
    .optional(),
  polygon: list(position, "vertices [x, y]", 100_000, 3).optional(),
  star: record({
    center,
    radius: profile(LENGTH, "theta").describe("In theta, from 0 to 2 pi radians."),
  }).optional(),
};

export const figureFields = {
  ...boundedFields,
  guide: record({
    width: quantity(LENGTH),
    direction: heading.describe("By default [1, 0].").optional(),
    through: position
      .describe("A point of the axis of a guide without ends; by default the origin.")
      .optional(),
    from: position.describe("The middle of the end of a guide that runs one way.").optional(),
  }).optional(),
  halfPlane: record({
    through: position.describe("A point of its edge; by default the origin.").optional(),
    normal: heading.describe("Points out of it."),
  }).optional(),
};

type Figures = z.output<z.ZodObject<typeof figureFields>>;

export function toPair([x, y]: readonly number[] = [0, 0]): Pair {
  return [x, y];
}

/** Right angles are exact. */
export function atAngle(degrees: number): Pair {
  const exact = (value: number): number => (degrees % 90 === 0 ? Math.round(value) + 0 : value);
  return [exact(Math.cos((degrees * Math.PI) / 180)), exact(Math.sin((degrees * Math.PI) / 180))];
}

export function inPlane(given: readonly number[], field: string): Pair {
  if (given.length > 2)
    throw invalid(field, "has three coordinates, but the structure lies in the plane; give [x, y]");
  return toPair(given);
}

export function unit(direction: readonly number[], field: string): Pair {
  const [x, y] = inPlane(direction, field);
  const length = Math.hypot(x, y);
  if (length === 0) throw invalid(field, "is zero; give a direction such as [1, 0]");
  return [x / length, y / length];
}

function rectangle(given: NonNullable<Figures["rectangle"]>, field: string): Pair[] {
  const corners = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ];
  if ("x" in given) {
    for (const axis of ["x", "y"] as const)
      if (!(given[axis][0] < given[axis][1])) throw invalid(`${field}.${axis}`, "must rise; give [from, to]");
    return corners.map(([i, j]) => [given.x[i], given.y[j]]);
  }
  const [[x, y], [cos, sin]] = [toPair(given.center), atAngle(given.angle ?? 0)];
  return corners.map(([i, j]) => {
    const [u, v] = [(i - 0.5) * given.size[0], (j - 0.5) * given.size[1]];
    return [x + cos * u - sin * v, y + sin * u + cos * v];
  });
}

/** A figure for the engine, and a polygon that follows it if it is bounded. */
export interface Drawn {
  name: string;
  figure: ShapeFigure;
  border?: Pair[];
}

function traced([x, y]: Pair, at: (angle: number) => Pair): Pair[] {
  return Array.from({ length: 360 }, (_, i) => at((i * Math.PI) / 180)).map(([u, v]) => [x + u, y + v]);
}

function ellipse(center: Pair, [a, b]: readonly number[], degrees: number): [Outline, Pair[]] {
  const [cos, sin] = atAngle(degrees);
  const at = (t: number): Pair => [
    cos * a * Math.cos(t) - sin * b * Math.sin(t),
    sin * a * Math.cos(t) + cos * b * Math.sin(t),
  ];
  return [{ ellipse: { center, radii: [a, b], angle: (degrees * Math.PI) / 180 } }, traced(center, at)];
}

function star(given: NonNullable<Figures["star"]>, field: string): [Outline, Pair[]] {
  const [radius, center] = [
    curve(given.radius, LENGTH, `${field}.radius`, [0, 2 * Math.PI], "theta"),
    toPair(given.center),
  ];
  const { pieces, joints } = approximateCleanly(radius);
  const at = (theta: number): number => radius.at(theta - 2 * Math.PI * Math.floor(theta / (2 * Math.PI)));
  const jump = [0, ...joints].find((theta) => Math.abs(at(theta + 1e-10) / at(theta - 1e-10) - 1) > 1e-7);
  if (jump !== undefined)
    throw invalid(
      `${field}.radius`,
      `jumps at theta = ${Number(jump.toPrecision(6))}; make it continuous and periodic, or give a polygon`,
    );
  const bend = (step: number): number => (at(step) + at(-step) - 2 * at(0)) / (step * at(0));
  const kinks = Math.abs(2 * bend(1e-6) - bend(2e-6)) > 1e-7 ? [0, ...joints] : joints;
  const border = traced(center, (theta) => [at(theta) * Math.cos(theta), at(theta) * Math.sin(theta)]);
  return [{ star: { center, radius: toWire(pieces), joints: kinks } }, border];
}

/** The names of the fields that have a value, among `known` if that is given. */
export function present(fields: object, known?: object): string[] {
  return Object.keys(known ?? fields).filter((key) => Reflect.get(fields, key) !== undefined);
}

/** The path of the one of the `known` outlines that a shape has. */
export function outlineName(shape: object, known: object, field: string): string {
  const given = present(shape, known);
  if (given.length === 1) return `${field}.${given[0]}`;
  const fault = given.length > 0 ? `has both ${given[0]} and ${given[1]}` : "has no outline";
  throw invalid(field, `${fault}; give one of ${Object.keys(known).join(", ")}`);
}

export function drawn(figures: Figures, field: string): Drawn {
  const name = outlineName(figures, figureFields, field);
  const bounded = ([outline, border]: [Outline, Pair[]]): Drawn => ({
    name,
    figure: { bounded: outline },
    border,
  });
  const { circle, guide, halfPlane } = figures;
  if (circle) return bounded(ellipse(toPair(circle.center), [circle.radius, circle.radius], 0));
  if (figures.ellipse)
    return bounded(
      ellipse(toPair(figures.ellipse.center), figures.ellipse.radii, figures.ellipse.angle ?? 0),
    );
  if (figures.star) return bounded(star(figures.star, name));
  if (guide) {
    if (guide.from && guide.through)
      throw invalid(name, "has both from and through; give from only if it runs one way");
    const [origin, direction] = [
      toPair(guide.from ?? guide.through),
      unit(guide.direction ?? [1, 0], `${name}.direction`),
    ];
    return {
      name,
      figure: {
        strip: { origin, direction, across: [-guide.width / 2, guide.width / 2], endless: !guide.from },
      },
    };
  }
  if (halfPlane) {
    const [x, y] = unit(halfPlane.normal, `${name}.normal`);
    return {
      name,
      figure: {
        strip: {
          origin: toPair(halfPlane.through),
          direction: [y, -x],
          across: [-Infinity, 0],
          endless: true,
        },
      },
    };
  }
  const vertices = figures.rectangle
    ? rectangle(figures.rectangle, name)
    : (figures.polygon ?? []).map(toPair);
  return bounded([{ polygon: { vertices } }, vertices]);
}

/** Points spread over the inside of a polygon, and its vertices. */
export function inside(border: Pair[]): Pair[] {
  const [[left, right], [bottom, top]] = box(border);
  const count = 47;
  return Array.from({ length: count }, (_, row): Pair[] => {
    const y = bottom + ((top - bottom) * (row + 0.43)) / count;
    const crossings = border.flatMap(([x0, y0], i) => {
      const [x1, y1] = border[(i + 1) % border.length];
      return y0 < y !== y1 < y ? [x0 + ((x1 - x0) * (y - y0)) / (y1 - y0)] : [];
    });
    return Array.from(
      { length: count },
      (_, i): Pair => [left + ((right - left) * (i + 0.57)) / count, y],
    ).filter(([x]) => crossings.filter((crossing) => crossing < x).length % 2 === 1);
  })
    .flat()
    .concat(border);
}

export function rangeAlong(points: readonly (readonly number[])[], axis: number): Pair {
  return points.reduce<Pair>(
    ([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])],
    [Infinity, -Infinity],
  );
}

/** The range of x and of y. */
export function box(points: Pair[]): [Pair, Pair] {
  return [rangeAlong(points, 0), rangeAlong(points, 1)];
}
