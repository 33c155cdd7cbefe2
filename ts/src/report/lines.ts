/** Line plots. */
import * as Plot from "@observablehq/plot";
import { type Figure, precise } from "./view.js";

/** Okabe and Ito's palette, which stays distinct under colour blindness. */
export const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"];
/** A longer line is thinned to the lowest and highest point of each of this many runs. */
const MAX_RUNS = 1500;

export interface Line {
  label: string;
  /** By default the next of the palette. Lines of one colour share a label. */
  color?: string;
  x: ArrayLike<number>;
  y: ArrayLike<number>;
}

export interface Axes {
  x: string;
  y: string;
  /** A logarithmic y axis that shows at most this many decades. */
  decades?: number;
  /** Joins the points in the order given, and marks them. */
  path?: boolean;
}

function thinned(points: [number, number][]): [number, number][] {
  if (points.length <= 2 * MAX_RUNS) return points;
  const size = Math.ceil(points.length / MAX_RUNS);
  return Array.from({ length: Math.ceil(points.length / size) }, (_, run) => {
    const byHeight = points.slice(run * size, (run + 1) * size).sort((a, b) => a[1] - b[1]);
    return [byHeight[0], byHeight[byHeight.length - 1]].sort((a, b) => a[0] - b[0]);
  }).flat();
}

/** Short enough for the margin of a y axis. */
export function tick(value: number): string {
  return precise(value, 6).replace(/-/g, "−");
}

/** For an x axis, which may span no more than a sharp resonance. */
export function fineTick(value: number): string {
  return precise(value, 10).replace(/-/g, "−");
}

export function lineFigure(title: string, axes: Axes, lines: Line[], extra: Plot.Markish[] = []): Figure {
  const series = lines.map(({ x, y }) => {
    const points = Array.from(x, (position, i): [number, number] => [position, y[i]]);
    return axes.path ? points : thinned(points.sort((a, b) => a[0] - b[0]));
  });
  const heights = series.flat().map(([, y]) => y);
  const top = heights.reduce((max, y) => Math.max(max, y), 0);
  const floor =
    axes.decades && top > 0
      ? heights.reduce((min, y) => (y > 0 ? Math.min(min, y) : min), top / 10)
      : undefined;
  const bottom = floor && Math.max(floor, top * 10 ** -(axes.decades ?? 0));
  const colors = lines.map(({ color }, i) => color ?? PALETTE[i % PALETTE.length]);
  const legend = lines
    .map(({ label }, i) => ({ label, color: colors[i] }))
    .filter(({ label }, i) => label !== lines[i - 1]?.label);
  const marks = series.flatMap((points, i) => {
    const shown = bottom ? points.map(([x, y]) => [x, Math.max(y, bottom / 100)]) : points;
    const dots =
      axes.path || points.length < 30
        ? [Plot.dot(shown, { fill: colors[i], r: 2.5, clip: Boolean(bottom) })]
        : [];
    return [Plot.line(shown, { stroke: colors[i], strokeWidth: 1.6, clip: Boolean(bottom) }), ...dots];
  });
  const decade = (value: number): string =>
    Number.isInteger(Number(Math.log10(value).toFixed(9)))
      ? value.toExponential(0).replace("+", "").replace("-", "−")
      : "";
  const y = bottom
    ? { type: "log" as const, domain: [bottom, 1.5 * top], ticks: 6, tickFormat: decade }
    : { nice: true, tickFormat: tick };
  return {
    title,
    plot: {
      x: { label: axes.x, tickFormat: fineTick },
      y: { label: axes.y, grid: true, ...y },
      marks: [...marks, ...extra],
    },
    legend: lines.length > 1 ? legend : undefined,
  };
}
