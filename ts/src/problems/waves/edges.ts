/** What the medium does at the open edges, beyond which it is taken to be uniform. */
import type { Warning } from "../common.js";
import { type Sheet, tentative } from "../sheet.js";
import { brief, SIDES, type Window } from "./window.js";

/** Distances from an edge, in window lengths: fine near it, and out to eight lengths. */
const OFFSETS = Array.from({ length: 240 }, (_, i) => 8 * ((i + 1) / 240) ** 3);

/** Times spread over a sheet's range without a period of their own. */
function someTimes({ knots, moving }: Sheet, count: number): number[] {
  const end = knots[1][knots[1].length - 1];
  return moving ? Array.from({ length: count }, (_, i) => end * ((0.618034 * i) % 1)) : [0];
}

export function insideEdge({ span }: Window, side: number): number {
  return span[side] + 1e-12 * (span[1 - side] - span[side]);
}

/** The values that a lead takes over time, from its first. */
export function leadValues(sheet: Sheet | undefined, window: Window, side: number): number[] {
  return sheet ? someTimes(sheet, 400).map((t) => sheet.at(insideEdge(window, side), t)) : [0];
}

export function spreadOf(values: number[]): number {
  return Math.max(...values) - Math.min(...values);
}

/** A warning for each open edge beyond which one of the sheets changes by more than `negligible`. */
export function edgeWarnings(
  parts: (Sheet | undefined)[],
  window: Window,
  negligible: number,
  name: string,
): Warning[] {
  const slices = parts.flatMap((sheet) => (sheet ? someTimes(sheet, 6).map((t) => ({ sheet, t })) : []));
  const gap = (a: number, b: number): number => {
    let largest = 0;
    for (const { sheet, t } of slices)
      largest = Math.max(largest, Math.abs(tentative(sheet, a, t) - tentative(sheet, b, t)));
    return largest;
  };
  return [0, 1].flatMap((side) => {
    if (window.walls[side]) return [];
    const [edge, outward] = [insideEdge(window, side), window.span[side] - window.span[1 - side]];
    const positions = OFFSETS.map((offset) => edge + offset * outward);
    const gaps = positions.map((x) => gap(x, edge));
    const firstUndefined = gaps.findIndex(Number.isNaN);
    const valid = firstUndefined < 0 ? gaps.length : firstUndefined;
    // Where the input ends at the edge, its slope just inside decides.
    const change = valid > 10 ? Math.max(...gaps.slice(0, valid)) : gap(edge - 0.002 * outward, edge);
    if (!(change > negligible)) return [];
    const level =
      positions.findLastIndex((x, i) => i < valid && gap(x, positions[valid - 1]) > 0.5 * negligible) + 1;
    const unit = 10 ** Math.floor(Math.log10(Math.abs(outward)) - 1);
    const far = Math.sign(outward) * Math.ceil((Math.sign(outward) * positions[level]) / unit) * unit;
    const cure =
      level < 0.9 * valid
        ? `Widen domain.x to ${Number(far.toPrecision(12))} on that side, where it has levelled off.`
        : "It does not level off further out, so widen domain.x until the results stop changing, or make that side a wall.";
    const message = `The ${name} still varies at the ${SIDES[side]} edge, x = ${window.span[side]}, by ${brief(change)}, but is continued outside with its value there. ${cure}`;
    return [{ code: "varies-at-edge", message }];
  });
}
