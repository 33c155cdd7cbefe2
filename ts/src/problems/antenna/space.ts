/** The box of the field: its walls, its regions, and the check that everything lies within it. */
import type { AntennaRegion, AntennaShape, AntennaSpace } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { complexValue } from "../sheet.js";
import { type AntennaProblem, PERMITTIVITY } from "./schema.js";

export const AXES = ["x", "y", "z"] as const;
/** Without a domain or probes, the field is shown this part of the content's size beyond it. */
const MARGIN = 0.3;
const SLACK = 1e-9;

export type Triple<Item> = [Item, Item, Item];
export type Interval = [number, number];

/** Points that must lie in the box, with x, y and z of each in turn. */
export interface Placed {
  field: string;
  points: ArrayLike<number>;
}

export function byAxis<Item>(item: (axis: number) => Item): Triple<Item> {
  return [item(0), item(1), item(2)];
}

export function hull(all: Placed[]): Triple<Interval> {
  return byAxis((axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (const { points } of all)
      for (let at = axis; at < points.length; at += 3)
        [low, high] = [Math.min(low, points[at]), Math.max(high, points[at])];
    return [low, high];
  });
}

export function longest(box: Triple<Interval>): number {
  return Math.max(...box.map(([low, high]) => high - low));
}

function rising([low, high]: readonly number[], field: string): Interval {
  if (!(low < high)) throw invalid(field, "is empty; give the lower end first");
  return [low, high];
}

/** The places of the walls at either end of each axis, which are infinite if it is open. */
export function wallsOf({ walls = {} }: AntennaProblem): Triple<Interval> {
  return byAxis((axis) =>
    rising(
      [walls[`${AXES[axis]}Min`] ?? -Infinity, walls[`${AXES[axis]}Max`] ?? Infinity],
      `walls.${AXES[axis]}Max`,
    ),
  );
}

type Region = NonNullable<AntennaProblem["regions"]>[number];

function shapeOf({ box, sphere, cylinder }: Region, field: string): [AntennaShape, Triple<Interval>] {
  const given = [box, sphere, cylinder].filter((shape) => shape).length;
  if (box && given === 1) {
    const ends = byAxis((axis) => rising(box[AXES[axis]], `${field}.box.${AXES[axis]}`));
    return [{ box: ends }, ends];
  }
  if (sphere && given === 1) {
    const [center, radius] = [byAxis((axis) => sphere.center[axis]), sphere.radius];
    return [{ sphere: [center, radius] }, byAxis((axis) => [center[axis] - radius, center[axis] + radius])];
  }
  if (!cylinder || given > 1)
    throw invalid(field, `has ${given} shapes; give one of box, sphere and cylinder`);
  const [from, to] = [cylinder.from, cylinder.to].map((end) => byAxis((axis) => end[axis]));
  const length = Math.hypot(...byAxis((axis) => to[axis] - from[axis]));
  if (length === 0)
    throw invalid(`${field}.cylinder.to`, "is the same as from; give the other end of the axis");
  const bounds = byAxis((axis): Interval => {
    const rim = cylinder.radius * Math.sqrt(Math.max(0, 1 - ((to[axis] - from[axis]) / length) ** 2));
    return [Math.min(from[axis], to[axis]) - rim, Math.max(from[axis], to[axis]) + rim];
  });
  return [{ cylinder: [[from, to], cylinder.radius] }, bounds];
}

/** Each with the corners of the part of it that the walls leave. */
export function regionsOf(problem: AntennaProblem): (AntennaRegion & Placed)[] {
  const walls = wallsOf(problem);
  return (problem.regions ?? []).map((region, index) => {
    const field = `regions[${index}]`;
    const [shape, bounds] = shapeOf(region, field);
    const permittivity = complexValue(region.permittivity, PERMITTIVITY, `${field}.permittivity`);
    if (Math.hypot(...permittivity) < 1e-6)
      throw invalid(`${field}.permittivity`, "is zero, which leaves the field in it open; add a little loss");
    if (bounds.some(([low, high], axis) => high <= walls[axis][0] || low >= walls[axis][1]))
      throw invalid(field, "lies behind a wall; move it or the wall");
    const points = [0, 1].flatMap((side) =>
      byAxis((axis) => Math.min(Math.max(bounds[axis][side], walls[axis][0]), walls[axis][1])),
    );
    return { field, points, shape, permittivity };
  });
}

function checkWithin(placed: Placed, { domain, walls }: Pick<AntennaSpace, "domain" | "walls">): void {
  const slack = SLACK * longest(domain);
  for (const [axis, ends] of hull([placed]).entries()) {
    const side = [ends[0] < domain[axis][0] - slack, ends[1] > domain[axis][1] + slack].indexOf(true);
    if (side < 0) continue;
    const [name, limit] = [AXES[axis], domain[axis][side]];
    const fault = walls[axis][side]
      ? `behind the wall at ${limit}; move it or the wall`
      : `outside the domain, which ends at ${limit} where the absorbing layer begins; widen or remove domain.${name}`;
    throw invalid(placed.field, `reaches ${name} = ${Number(ends[side].toPrecision(9))}, ${fault}`);
  }
}

export function spaceOf(
  problem: AntennaProblem,
  sources: Placed[],
  probes: Placed | undefined,
): AntennaSpace {
  const [places, regions] = [wallsOf(problem), regionsOf(problem)];
  const filled = [...sources, ...regions];
  const [content, all] = [hull(filled), probes ? [...filled, probes] : filled];
  const [outer, margin] = [hull(all), probes ? 0 : MARGIN * longest(content)];
  const walls = byAxis((axis) => places[axis].map(Number.isFinite) as [boolean, boolean]);
  const domain = byAxis((axis) => {
    const given = problem.domain?.[AXES[axis]];
    const open = given
      ? rising(given, `domain.${AXES[axis]}`)
      : [outer[axis][0] - margin, outer[axis][1] + margin];
    return open.map((end, side) => (walls[axis][side] ? places[axis][side] : end)) as Interval;
  });
  for (const placed of all) checkWithin(placed, { domain, walls });
  const within = (place: number, axis: number): number =>
    Math.min(Math.max(place, domain[axis][0]), domain[axis][1]);
  return {
    domain,
    walls,
    content: byAxis((axis) => [within(content[axis][0], axis), within(content[axis][1], axis)]),
    origin: byAxis((axis) => places[axis].find(Number.isFinite) ?? sources[0].points[axis]),
    permittivity: problem.permittivity ?? 1,
    regions: regions.map(({ shape, permittivity }) => ({ shape, permittivity })),
  };
}
