/** Figures of a wave as it evolves: an animation, and a map over position and time. */
import * as Plot from "@observablehq/plot";
import type { ComplexArray } from "../problems/common.js";
import type { Range } from "../problems/range.js";
import { PALETTE, tick } from "./lines.js";
import { rasterMark } from "./raster.js";
import { extent, type Figure, FRAMES_CLASS, PAUSE_HINT, short, spread } from "./view.js";

const MIN_FRAMES = 60;
const MAX_FRAMES = { animation: 125, map: 400 };
const MAX_POINTS = { animation: 401, map: 801 };

export interface Film {
  /** Evenly spaced, as the times are. */
  x: Float64Array;
  frames: { time: number; values: Float64Array }[];
  labels: { x: string; time: string; values: string };
  /** The potential or the index. */
  backdrop?: { name: string; moving: boolean; at(x: number, time: number): number };
}

/** The times that a film needs, unless those asked for will do. */
export function filmTimes(asked: Range, probes: Range | undefined, end: number): Range | undefined {
  const enough =
    typeof asked === "object" && "points" in asked && asked.from === 0 && asked.points >= MIN_FRAMES;
  return (enough && probes === undefined) || end === 0 ? undefined : { from: 0, to: end, points: 201 };
}

export function latest<Frame extends { time: number }>(frames: Frame[]): Frame {
  return frames.reduce((last, frame) => (frame.time > last.time ? frame : last));
}

/** |ψ|², summed over the bands. */
export function density({ re, im }: ComplexArray, positions: number): Float64Array {
  const sums = new Float64Array(positions);
  for (let i = 0; i < re.length; i++) sums[i % positions] += re[i] ** 2 + im[i] ** 2;
  return sums;
}

/** The range of the values and of zero. */
function range({ frames }: Film): [number, number] {
  const [low, high] = extent([0, ...frames.flatMap(({ values }) => extent(values))]);
  return [low, high > low ? high : 1];
}

export function animationFigure(title: string, film: Film): Figure {
  const { x, labels, backdrop } = film;
  const [frames, columns, [bottom, top]] = [
    film.frames.filter((_, i) => i % Math.ceil(film.frames.length / MAX_FRAMES.animation) === 0),
    spread([...x.keys()], MAX_POINTS.animation),
    range(film),
  ];
  const curves = frames.flatMap(({ values }, frame) =>
    columns.map((i) => ({ x: x[i], y: values[i], frame })),
  );
  const levels = (backdrop ? frames.slice(0, backdrop.moving ? undefined : 1) : []).flatMap(
    ({ time }, frame) => columns.map((i) => ({ x: x[i], y: backdrop?.at(x[i], time) ?? 0, frame })),
  );
  const [low, high] = levels.reduce(
    ([min, max], { y }) => [Math.min(min, y), Math.max(max, y)],
    [Infinity, -Infinity],
  );
  const scaled = ({ y }: { y: number }): number => (0.9 * top * (y - low)) / (high - low);
  const level = (value: number): string => short(Math.abs(value) < 1e-6 * (high - low) ? 0 : value);
  const clock = frames.map(({ time }) => `${labels.time.replace(/ \(.*/, "")} = ${short(time)}`);
  return {
    title,
    caption: `${high > low ? `In grey, the ${backdrop?.name}, from ${level(low)} to ${level(high)}. ` : ""}${PAUSE_HINT}`,
    plot: {
      x: { label: labels.x, tickFormat: tick },
      y: { label: labels.values, tickFormat: tick, domain: [1.08 * bottom, 1.08 * top] },
      marks: [
        high > low
          ? Plot.areaY(levels, {
              x: "x",
              y2: scaled,
              z: "frame",
              fill: "#dde1e6",
              className: backdrop?.moving ? FRAMES_CLASS : undefined,
            })
          : null,
        Plot.line(curves, {
          x: "x",
          y: "y",
          z: "frame",
          stroke: PALETTE[0],
          strokeWidth: 1.8,
          className: FRAMES_CLASS,
        }),
        Plot.text(clock, { frameAnchor: "top-right", fontSize: 14, className: FRAMES_CLASS }),
      ],
    },
  };
}

export function mapFigure(title: string, film: Film): Figure {
  const { x, labels } = film;
  const [rows, columns, [bottom, top]] = [
    spread(film.frames, MAX_FRAMES.map),
    spread([...x.keys()], MAX_POINTS.map),
    range(film),
  ];
  const [size, diverging] = [Math.max(top, -bottom), bottom < -0.02 * top];
  const shade = (value: number): number => Math.sign(value) * Math.sqrt(Math.abs(value) / size);
  const values = rows.flatMap((row) => columns.map((i) => shade(row.values[i])));
  const image = rasterMark(
    { values, columns: columns.length },
    diverging ? { scheme: "burd", domain: [-1, 1] } : { scheme: "inferno", domain: [0, 1] },
  );
  const ends = diverging
    ? `${short(-size)} (blue) to ${short(size)} (red)`
    : `0 (black) to ${short(top)} (white)`;
  return {
    title,
    caption: `${labels.values} from ${ends}, on a square-root scale.`,
    plot: {
      x: { label: labels.x, tickFormat: tick, domain: [x[0], x[x.length - 1]] },
      y: { label: labels.time, tickFormat: tick, domain: [0, rows[rows.length - 1].time] },
      marks: [image],
    },
  };
}
