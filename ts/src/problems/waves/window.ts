/** The stretch of the line that a wave packet or a beam is followed in. */
import * as z from "zod";
import { invalid } from "../../errors.js";
import { choice, expecting, quantity, record } from "../fields.js";
import { expand, type Range, range } from "../range.js";

export const POSITION = { what: "a position", min: -1e12, max: 1e12 };
export const SIDES = ["left", "right"] as const;

const side = choice(["open", "wall"]);

export const interval = z
  .array(quantity(POSITION), expecting("two positions, as [from, to]"))
  .length(2)
  .readonly();

export const windowFields = {
  domain: record({ x: interval }).describe("The window. Outside it the medium keeps its value at the edge."),
  sides: record({
    x: z.union(
      [side, z.array(side).length(2).readonly()],
      expecting("open, wall, or one of them for each side, as [wall, open]"),
    ),
  })
    .describe("By default open.")
    .optional(),
  probes: range(POSITION, 200_000).describe("Positions at which the wave is reported.").optional(),
};

export interface Window {
  span: [number, number];
  walls: [boolean, boolean];
  probes: Float64Array | null;
}

export function spanOf([from, to]: readonly number[], field: string): [number, number] {
  if (to - from > 1e-9 * Math.max(Math.abs(from), Math.abs(to), 1e-21)) return [from, to];
  throw invalid(field, `runs from ${from} to ${to}; give the smaller end first, and a width above rounding`);
}

export function checkInside(probes: Float64Array, [from, to]: [number, number], axis: string): void {
  const slack = 1e-12 * (to - from);
  const stray = probes.find((x) => x < from - slack || x > to + slack);
  if (stray !== undefined)
    throw invalid(
      "probes",
      `${stray} lies outside the domain; keep them from ${from} to ${to}, or widen domain.${axis}`,
    );
}

export function windowOf({
  domain,
  sides,
  probes: asked,
}: z.infer<z.ZodObject<typeof windowFields>>): Window {
  const span = spanOf(domain.x, "domain.x");
  const kinds = typeof sides?.x === "object" ? sides.x : [sides?.x, sides?.x];
  const probes = asked === undefined ? null : expand(asked, "probes");
  if (probes) checkInside(probes, span, "x");
  return { span, walls: [kinds[0] === "wall", kinds[1] === "wall"], probes };
}

/** The times or distances asked for, rising, and for each as it was asked its place among them. */
export function schedule(values: Range, field: string): { rising: Float64Array; places: () => number[] } {
  const asked = expand(values, field);
  const rising = asked.toSorted();
  const places = (): number[] => {
    const found = new Array<number>(asked.length);
    for (const [place, index] of [...asked.keys()].sort((a, b) => asked[a] - asked[b]).entries())
      found[index] = place;
    return found;
  };
  return { rising, places };
}

/** Three significant digits, for a message. */
export function brief(value: number): string {
  return Math.abs(value) < 1e-3 && value !== 0
    ? value.toExponential(1)
    : String(Number(value.toPrecision(3)));
}
