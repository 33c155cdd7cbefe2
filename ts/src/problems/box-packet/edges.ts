/** What the potential does at the open sides, beyond which it is taken to be constant along each normal. */
import type { Warning } from "../common.js";
import { brief } from "../waves/window.js";
import { type BoxAxis, SIDE_NAMES, scattered } from "./box.js";
import { type Field, tentative } from "./field.js";

/** Distances from a side, in window lengths. */
const OFFSETS = [0.003, 0.01, 0.03, 0.1, 0.3, 1];
const POINTS = 48;

/** For each axis and side, a warning if the potential changes by more than `negligible` beyond it. */
export function edgeWarnings(
  parts: (Field | undefined)[],
  axes: BoxAxis[],
  end: number,
  negligible: number,
): (Warning | undefined)[][] {
  const points = scattered([...axes.map(({ span }) => span), [0, end]], POINTS);
  return axes.map(({ name, span, sides }, axis) =>
    span.map((edge, side) => {
      if (sides[side] !== "open") return undefined;
      const at = (part: Field | undefined, point: number[], offset: number): number =>
        tentative(part, point.with(axis, edge + offset * (edge - span[1 - side])));
      const gaps = parts.flatMap((part) =>
        points.flatMap((point) =>
          OFFSETS.map((offset) => Math.abs(at(part, point, offset) - at(part, point, -1e-12)) || 0),
        ),
      );
      const change = Math.max(...gaps);
      const message = `The potential still varies at the ${SIDE_NAMES[axis][side]} side, ${name} = ${edge}, by ${brief(change)}, but is continued outside with its value there. Widen domain.${name} until the results stop changing, or make that side a wall.`;
      return change > negligible ? { code: "varies-at-edge", message } : undefined;
    }),
  );
}
