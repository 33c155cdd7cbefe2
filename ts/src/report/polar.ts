/** Polar plots. */
import * as Plot from "@observablehq/plot";
import { atAngle, type Pair } from "../problems/frequency/figures.js";
import { type Line, PALETTE, tick } from "./lines.js";
import { roundValues } from "./raster.js";
import { extent, type Figure, spread } from "./view.js";

const MAX_ANGLES = 3601;
/** Directions further apart than this many degrees are not joined. */
const MAX_GAP = 15;

/** The `x` of a line is the angle in degrees, and `y` the radius, which must be positive somewhere. */
export function polarFigure(title: string, caption: string, lines: Line[]): Figure {
  const rim = 1.04 * Math.max(...lines.map(({ y }) => extent(y)[1]));
  const at = (angle: number, radius: number): Pair =>
    atAngle(angle).map((part) => (part * radius) / rim) as Pair;
  const circle = (radius: number, stroke: string): Plot.Markish =>
    Plot.line(
      Array.from({ length: 121 }, (_, i) => at(3 * i, radius)),
      { stroke, strokeWidth: 1 },
    );
  const [rings, spokes] = [roundValues([0, rim], 5).slice(1), Array.from({ length: 12 }, (_, i) => 30 * i)];
  const legend = lines.map(({ label }, i) => ({ label, color: PALETTE[i % PALETTE.length] }));
  const patterns = lines.map(({ x, y }, i) => {
    const order = Array.from(x, (_, n) => n).sort((a, b) => x[a] - x[b]);
    const isDense =
      order.length > 1 && order.slice(1).every((n, before) => x[n] - x[order[before]] <= MAX_GAP);
    const points = spread(order, MAX_ANGLES).map((n) => at(x[n], y[n]));
    return isDense
      ? Plot.line(points, { stroke: legend[i].color, strokeWidth: 1.6 })
      : Plot.dot(points, { fill: legend[i].color, r: 3 });
  });
  const axis = { axis: null, domain: [-1, 1] };
  return {
    title,
    caption,
    legend: lines.length > 1 ? legend : undefined,
    plot: {
      // The frame is square.
      height: 422,
      marginLeft: 105,
      marginRight: 105,
      x: axis,
      y: axis,
      marks: [
        Plot.line(
          spokes.flatMap((angle) => [[0, 0], at(angle, rim)]),
          { stroke: "#e4e8ec", strokeWidth: 1 },
        ),
        ...rings.map((radius) => circle(radius, "#e4e8ec")),
        circle(rim, "#59636e"),
        ...patterns,
        Plot.text(
          spokes.map((angle) => at(angle, 1.11 * rim)),
          { text: spokes.map((angle) => `${angle}°`) },
        ),
        Plot.text(
          rings.map((radius) => at(105, radius)),
          { text: rings.map(tick), fill: "#59636e", stroke: "white", dy: 7 },
        ),
      ],
    },
  };
}
