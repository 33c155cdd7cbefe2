/** The window of a wave packet in two or three dimensions, and the places at which it is reported. */
import type { BoxProbes, BoxSide } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { expand } from "../range.js";
import { checkInside, spanOf } from "../waves/window.js";
import { AXES, type BoxPacketProblem } from "./schema.js";

export const SIDE_NAMES = [
  ["left", "right"],
  ["bottom", "top"],
  ["back", "front"],
] as const;

export type Span = [number, number];

export interface BoxAxis {
  name: (typeof AXES)[number];
  span: Span;
  sides: [BoxSide, BoxSide];
}

export function axesOf({ domain, sides = {} }: BoxPacketProblem): BoxAxis[] {
  if (sides.z && !domain.z) throw invalid("sides.z", "has no axis; remove it, or give domain.z");
  return AXES.flatMap((name) => {
    const [interval, kinds = "open"] = [domain[name], sides[name]];
    const [low, high] = typeof kinds === "string" ? [kinds, kinds] : kinds;
    return interval ? { name, span: spanOf(interval, `domain.${name}`), sides: [low, high] } : [];
  });
}

/** One value for each axis. */
export function perAxis(
  given: number | readonly number[],
  axes: BoxAxis[],
  field: string,
): readonly number[] {
  if (typeof given === "number") return axes.map(() => given);
  if (given.length === axes.length) return given;
  throw invalid(field, `has ${given.length} entries; give one for each of the domain's ${axes.length} axes`);
}

export function probesOf({ probes }: BoxPacketProblem, axes: BoxAxis[]): BoxProbes | null {
  if (!probes) return null;
  const grid = "x" in probes;
  if (grid && (probes.z === undefined) !== (axes.length === 2))
    throw invalid(
      "probes.z",
      axes.length === 2 ? "has no axis; remove it" : "is missing; give a position or a range",
    );
  const coordinates = axes.map(({ name, span }, axis) => {
    const positions = grid
      ? expand(probes[name] ?? 0, `probes.${name}`)
      : Float64Array.from(probes, (point, i) => perAxis(point, axes, `probes[${i}]`)[axis]);
    checkInside(positions, span, name);
    return positions;
  });
  return { coordinates, grid };
}

/** Multiples of these fill a cube of up to four dimensions evenly, and each of its faces too. */
const STRIDES = [0.8566748838545029, 0.733891856627126, 0.6287067210378087, 0.5385972572236101];

/** Points spread evenly over a box, without a period of their own. */
export function scattered(spans: Span[], count: number): number[][] {
  return Array.from({ length: count }, (_, i) =>
    spans.map(([from, to], axis) => from + (to - from) * ((0.5 + i * STRIDES[axis]) % 1)),
  );
}
