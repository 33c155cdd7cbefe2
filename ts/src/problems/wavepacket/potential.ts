/** The potential energy of a wave packet: the given one, less the bias. */
import { invalid } from "../../errors.js";
import { curve, mergedKnots } from "../profile.js";
import { type Sheet, sheets } from "../sheet.js";
import { leadValues, spreadOf } from "../waves/edges.js";
import { SIDES, type Window } from "../waves/window.js";
import { BOUNDS, type WavepacketProblem } from "./schema.js";

export interface Potential {
  re?: Sheet;
  im?: Sheet;
  bias?: Sheet;
}

function biasSheet(
  { value, across }: NonNullable<WavepacketProblem["bias"]>,
  { span }: Window,
  end: number,
): Sheet {
  const [from, to] = across ?? span;
  if (!(span[0] <= from && from <= to && to <= span[1] && from < span[1] && to > span[0]))
    throw invalid(
      "bias.across",
      `runs from ${from} to ${to}; give the smaller end first, and keep it inside the domain`,
    );
  const course = curve(value, BOUNDS.energy, "bias.value", [0, end], "t");
  const dropped = (x: number): number => (x >= to ? 1 : x <= from ? 0 : (x - from) / (to - from));
  return {
    field: "bias.value",
    variables: ["x", "t"],
    at: (x, t) => -dropped(x) * course.at(t),
    knots: [mergedKnots([span, [from, to]]), course.knots],
    linear: course.linear,
    moving: typeof value !== "number",
  };
}

export function potentialOf(
  { potential = 0, bias }: WavepacketProblem,
  window: Window,
  end: number,
): Potential {
  const [re, im] = sheets(potential, BOUNDS.energy, "potential", {
    span: window.span,
    second: { name: "t", end },
  });
  return { re, im, bias: bias && biasSheet(bias, window, end) };
}

export function realPart({ re, bias }: Potential, x: number, t: number): number {
  return (re?.at(x, t) ?? 0) + (bias?.at(x, t) ?? 0);
}

/** A lead may absorb at a steady rate. Gain, or a changing rate, has no stable convolution. */
export function checkLeads({ im }: Potential, window: Window, negligible: number): void {
  for (const side of [0, 1].filter((side) => !window.walls[side])) {
    const values = leadValues(im, window, side);
    const fault =
      Math.max(...values) > negligible
        ? "is positive, which means gain,"
        : spreadOf(values) > negligible && "changes with time";
    if (fault)
      throw invalid(
        "potential",
        `its imaginary part ${fault} at the open ${SIDES[side]} edge; let it end inside the domain, or make that side a wall`,
      );
  }
}
