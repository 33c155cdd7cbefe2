/** A wave packet in two or three dimensions: films of maps and slices, and where the probability went. */
import * as Plot from "@observablehq/plot";
import type { Table } from "../io/result-files.js";
import { toVtr } from "../io/vtk.js";
import { axesOf, type Span } from "../problems/box-packet/box.js";
import { tentative } from "../problems/box-packet/field.js";
import { potentialOf } from "../problems/box-packet/prepare.js";
import type { BoxPacketResult, BoxPacketFrame as Frame } from "../problems/box-packet/result.js";
import { AXES, type BoxPacketProblem } from "../problems/box-packet/schema.js";
import { trueShape } from "./field-figures.js";
import { density, latest } from "./film.js";
import { lineFigure } from "./lines.js";
import { type Colors, colorBar, type Raster, rasterFilm, rasterMark } from "./raster.js";
import { extent, type Figure, FRAMES_CLASS, PAUSE_HINT, short, spread, type View } from "./view.js";
import { layerFindings } from "./wavepacket.js";

const FRAMES = { least: 30, usual: 49, most: 100 };
/** The eye needs no more. */
const FILM_TOLERANCE = 1e-3;
/** The values of ψ beyond which they get no table. */
const MAX_ROWS = 500_000;
const POTENTIAL_POINTS = 161;
const BRIGHTNESS: Colors = { scheme: "inferno", domain: [0, 1] };

function coordinates({ x, y, z }: BoxPacketResult): Float64Array[] {
  return z ? [x, y, z] : [x, y];
}

export function boxFilm(problem: BoxPacketProblem, result: BoxPacketResult): BoxPacketProblem | undefined {
  const [{ times, probes, tolerance = 0 }, to] = [problem, latest(result.frames).time];
  const enough =
    typeof times === "object" && "points" in times && times.from === 0 && times.points >= FRAMES.least;
  if (!probes && (enough || to === 0)) return undefined;
  const { step } = result.method;
  const even = Array.from({ length: FRAMES.usual }, (_, i) => (to * i) / (FRAMES.usual - 1));
  return {
    ...problem,
    times: [...new Set(step ? even.map((time) => step * Math.round(time / step)) : even)],
    probes: undefined,
    tolerance: Math.max(tolerance, FILM_TOLERANCE),
    method: result.method,
  };
}

function findings({ frames, units, unknowns, steps, layer }: BoxPacketResult): View["findings"] {
  const { time, probability, outflow } = latest(frames);
  const flows = Object.entries(outflow).filter(([, value]) => value !== 0);
  return [
    ["Size", `${unknowns} unknowns, ${steps} steps`],
    ["Frames", `${frames.length}, up to t = ${short(time)}${units === "nano" ? " fs" : ""}; at the last:`],
    ["Inside", `probability ${short(probability)}`],
    ["Outflow", flows.map(([side, value]) => `${side} ${short(value)}`).join(", ") || "none"],
    ...layerFindings({ layer }),
  ];
}

/** The coordinates of each value of ψ. */
function pointOf(result: BoxPacketResult, entry: number): number[] {
  let stride = 1;
  return coordinates(result).map((axis) => {
    const index = Math.floor(entry / stride) % axis.length;
    if (result.grid) stride *= axis.length;
    return axis[index];
  });
}

function tables(result: BoxPacketResult): Table[] {
  const { frames } = result;
  const summary: Table = {
    name: "frames",
    columns: [
      "time",
      "probability",
      ...Object.keys(frames[0].outflow).map((side) => `outflow ${side}`),
      "error",
    ],
    rows: frames.map(({ time, probability, outflow, error }) => [
      time,
      probability,
      ...Object.values(outflow),
      error,
    ]),
  };
  if (frames.length * frames[0].psi.re.length > MAX_ROWS) return [summary];
  const rows = frames.flatMap(({ time, psi }) =>
    Array.from(psi.re, (re, i) => [time, ...pointOf(result, i), re, psi.im[i]]),
  );
  return [summary, { name: "psi", columns: ["time", ...AXES.slice(0, result.z ? 3 : 2), "re", "im"], rows }];
}

/** A numbered series, by rising time, which ParaView opens as one film. */
function files(result: BoxPacketResult): View["files"] {
  const frames = result.frames.toSorted((a, b) => a.time - b.time);
  return frames.map(({ time, psi }, n) => ({
    name: `psi_${String(n).padStart(String(frames.length - 1).length, "0")}.vtr`,
    content: toVtr(coordinates(result), { psi }, time),
  }));
}

function frameOptions({ units }: BoxPacketResult, plane: number[], view: Span[]): Plot.PlotOptions {
  const labels = plane.map((axis) => `${AXES[axis]}${units === "nano" ? " (nm)" : ""}`);
  return trueShape([view[plane[0]], view[plane[1]]], labels);
}

/** |ψ| on the plane through its peak, over that peak unless it has fallen below `floor`. */
function slice(
  values: Float64Array,
  shape: number[],
  plane: number[],
  floor: number,
): Raster & { peak: number; level: number } {
  const peak = extent(values)[1];
  const [strides, normal] = [[1, shape[0], shape[0] * shape[1]], 3 - plane[0] - plane[1]];
  const level = Math.floor(values.indexOf(peak) / strides[normal]) % (shape[normal] ?? 1);
  const columns = shape[plane[0]];
  const pixels = new Float64Array(columns * shape[plane[1]]).map((_, n) => {
    const entry =
      level * strides[normal] +
      (n % columns) * strides[plane[0]] +
      Math.floor(n / columns) * strides[plane[1]];
    return Math.sqrt(values[entry] / Math.max(peak, floor));
  });
  return { values: pixels, columns, peak: Math.sqrt(peak), level };
}

/** The real potential at t = 0, in the plane of x and y through the middle. */
function potentialMap(problem: BoxPacketProblem, view: Span[]): Raster {
  const [re] = potentialOf(problem, axesOf(problem));
  const along = (axis: number, i: number): number =>
    view[axis][0] + ((view[axis][1] - view[axis][0]) * i) / (POTENTIAL_POINTS - 1);
  const rest = view[2] ? [along(2, (POTENTIAL_POINTS - 1) / 2), 0] : [0];
  const values = new Float64Array(POTENTIAL_POINTS ** 2).map((_, n) =>
    tentative(re, [along(0, n % POTENTIAL_POINTS), along(1, Math.floor(n / POTENTIAL_POINTS)), ...rest]),
  );
  return { values, columns: POTENTIAL_POINTS };
}

function figures(problem: BoxPacketProblem, film: BoxPacketResult): Figure[] {
  const axes = coordinates(film);
  const [view, shape, frames] = [
    axes.map(extent),
    axes.map(({ length }) => length),
    spread(film.frames, FRAMES.most),
  ];
  const densities = frames.map(({ psi }) => density(psi, psi.re.length));
  // What is left of a wave that has gone stays dark.
  const floor = 0.01 * Math.max(...densities.map((values) => extent(values)[1]));
  const potential = potentialMap(problem, view);
  const [low, high] = extent(potential.values);
  const raised = Array.from(potential.values, (value) => (value - low) / (high - low));
  const outline = {
    width: POTENTIAL_POINTS,
    height: POTENTIAL_POINTS,
    x1: view[0][0],
    x2: view[0][1],
    y1: view[1][0],
    y2: view[1][1],
  };
  const animation = (plane: number[]): Figure => {
    const [slices, normal] = [
      densities.map((values) => slice(values, shape, plane, floor)),
      3 - plane[0] - plane[1],
    ];
    const place = (level: number): string =>
      film.z ? `${AXES[normal]} = ${axes[normal][level].toPrecision(3)}, ` : "";
    const clock = slices.map(
      ({ peak, level }, n) => `${place(level)}peak ${peak.toPrecision(2)}, t = ${short(frames[n].time)}`,
    );
    const outlined = high > low && !film.z;
    return {
      title: film.z
        ? `The wave, sliced along ${AXES[plane[0]]} and ${AXES[plane[1]]} through its peak`
        : "The wave",
      caption: `|ψ| relative to its peak in each frame.${outlined ? " The line is where the potential is at half its height." : ""} ${PAUSE_HINT}`,
      plot: {
        ...frameOptions(film, plane, view),
        marks: [
          rasterFilm(slices, BRIGHTNESS),
          outlined
            ? Plot.contour(raised, { ...outline, thresholds: [0.5], stroke: "#9fd8ff", strokeWidth: 1.2 })
            : null,
          colorBar(BRIGHTNESS, "|ψ|"),
          Plot.text(clock, { frameAnchor: "top-right", dy: -16, className: FRAMES_CLASS }),
        ],
      },
    };
  };
  const flows = Object.keys(frames[0].outflow) as (keyof Frame["outflow"])[];
  const curves: [string, number[]][] = [
    ["inside", frames.map(({ probability }) => probability)],
    ...flows.map((side): [string, number[]] => [
      `out at the ${side}`,
      frames.map(({ outflow }) => outflow[side] ?? 0),
    ]),
  ];
  const lines = curves
    .filter(([, y]) => y.some(Boolean))
    .map(([label, y]) => ({ label, x: frames.map(({ time }) => time), y }));
  const colors: Colors = { scheme: "viridis", domain: [low, high] };
  const landscape: Figure = {
    title: `The potential at t = 0${film.z ? ", half way along z" : ""}`,
    plot: {
      ...frameOptions(film, [0, 1], view),
      marks: [rasterMark(potential, colors), colorBar(colors, film.units === "nano" ? "eV" : "V")],
    },
  };
  return [
    ...(film.z
      ? [
          [0, 1],
          [0, 2],
          [1, 2],
        ]
      : [[0, 1]]
    ).map(animation),
    lineFigure("Probability", { x: film.units === "nano" ? "t (fs)" : "t", y: "Probability" }, lines),
    ...(high > low ? [landscape] : []),
  ];
}

export function boxView(problem: BoxPacketProblem, result: BoxPacketResult, film: BoxPacketResult): View {
  return {
    findings: findings(result),
    get tables() {
      return tables(result);
    },
    get files() {
      return files(result.grid ? result : film);
    },
    figures: figures(problem, film),
  };
}
