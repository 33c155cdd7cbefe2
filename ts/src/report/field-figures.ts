/** A time-harmonic field over its structure: maps in the plane, and curves across layers. */
import * as Plot from "@observablehq/plot";
import { type ComplexArray, modulus } from "../problems/common.js";
import { box, type Pair } from "../problems/frequency/figures.js";
import type { FrequencyResult } from "../problems/frequency/result.js";
import { lineFigure, tick } from "./lines.js";
import { type GridField, resampled } from "./mesh-raster.js";
import { BAR_MARGIN, type Colors, colorBar, rasterMark } from "./raster.js";
import { extent, type Figure, short } from "./view.js";

/** The most pixels that a map's frame takes. */
const FRAME = { width: 412, height: 350 };
/** A peak this far above all but this share of a field is a singularity, which the colours leave out. */
const SPIKE = { ratio: 1.5, share: 0.003 };
const MAX_SHADED_LAYERS = 200;

export type Places = Pick<FrequencyResult<string>, "grid" | "mesh" | "interfaces" | "grids" | "components">;

export interface ShownField {
  field: ComplexArray;
  /** Follows the quantity in the title. */
  name: string;
  caption?: string;
  /** A mode grows with the distance, so only its values in the structure set the colours. */
  isMode?: boolean;
  /** Drawn over a map, whose ranges of x and y are given. */
  marks?(view: [Pair, Pair]): Plot.Markish[];
}

/** A field on a plane. That of a vector has one component, and the `sizes` of all. */
export interface Sheet extends GridField {
  sizes?: Float64Array;
  /** Of the two axes, of the field and of its size. */
  labels?: [string, string, string, string];
}

function points(coordinates: Float64Array): Pair[] {
  return Array.from({ length: coordinates.length / 2 }, (_, n) => [
    coordinates[2 * n],
    coordinates[2 * n + 1],
  ]);
}

function colorLimit(sizes: Float64Array): number {
  const rising = sizes.filter((size) => size > 0 && size < Infinity).sort();
  if (rising.length === 0) return 1;
  const [peak, bulk] = [1, 1 - SPIKE.share].map((share) => rising[Math.floor(share * (rising.length - 1))]);
  return peak > SPIKE.ratio * bulk ? bulk : peak;
}

/** The real part, unless it all but vanishes, as that of a standing wave can. */
function strongPart({ re, im }: ComplexArray, symbol = "u"): [string, Float64Array] {
  const [real, imaginary] = [re, im].map((part) =>
    part.reduce((sum, value) => sum + (value * value || 0), 0),
  );
  return real < 0.1 * imaginary ? [`Im ${symbol}`, im] : [`Re ${symbol}`, re];
}

/** The pieces of the interfaces as lines with gaps: those beside a wall, where the field is zero, and the rest. */
function outlines(
  { x, y }: GridField,
  sizes: Float64Array,
  ends: Pair[],
): Record<"borders" | "walls", Pair[]> {
  const lines = { borders: [] as Pair[], walls: [] as Pair[] };
  for (let n = 0; n < ends.length; n += 2) {
    const [i, j] = [x, y].map((axis, a) => {
      const cell = Math.floor(((ends[n][a] + ends[n + 1][a]) / 2 - axis[0]) / (axis[1] - axis[0]));
      return [-1, 2].map((step) => Math.min(Math.max(cell + step, 0), axis.length - 1));
    });
    const around = j.flatMap((row) => i.map((column) => row * x.length + column));
    const isWall = around.some((at) => sizes[at] === 0);
    lines[isWall ? "walls" : "borders"].push(ends[n], ends[n + 1], [Number.NaN, Number.NaN]);
  }
  return lines;
}

function pixelsPerLength([[left, right], [bottom, top]]: [Pair, Pair]): number {
  return Math.min(FRAME.width / (right - left), FRAME.height / (top - bottom));
}

/** Margins that keep lengths true, and leave a low map room for its colour bar. */
export function trueShape(view: [Pair, Pair], [across, up]: string[]): Plot.PlotOptions {
  const [[[left, right], [bottom, top]], pixels] = [view, pixelsPerLength(view)];
  const [width, height] = [pixels * (right - left), pixels * (top - bottom)];
  const [spare, below] = [(FRAME.width - width) / 2, Math.max(42, 120 - height)];
  const axis = (label: string, domain: Pair, ticks: number): Plot.ScaleOptions => ({
    label,
    domain,
    ticks: Math.max(ticks, 1),
    tickFormat: tick,
    labelAnchor: "center",
    labelArrow: "none",
  });
  return {
    height: 30 + height + below,
    marginLeft: 64 + spare,
    marginRight: BAR_MARGIN + spare,
    marginBottom: below,
    x: { ...axis(across, [left, right], width / 70), labelOffset: 36 },
    y: { ...axis(up, [bottom, top], height / 55), labelOffset: 56 },
  };
}

/** `interfaces` has both coordinates of both ends of each piece. */
export function maps(sheet: Sheet, interfaces: Float64Array, shown: Omit<ShownField, "field">): Figure[] {
  const { x, y, field, sizes = modulus(field), labels = ["x", "y", "u", "|u|"] } = sheet;
  const [view, ends] = [[extent(x), extent(y)] as [Pair, Pair], points(interfaces)];
  const [[left, right], [bottom, top]] = shown.isMode && ends.length > 0 ? box(ends) : view;
  const inner = sizes.filter((_, n) => {
    const [u, v] = [x[n % x.length], y[Math.floor(n / x.length)]];
    return u >= left && u <= right && v >= bottom && v <= top;
  });
  const [limit, peak] = [
    colorLimit(inner.some((size) => size > 0) ? inner : sizes),
    extent(sizes.filter((size) => size >= 0))[1],
  ];
  const [partName, part] = strongPart(field, labels[2]);
  const { borders, walls } = outlines(sheet, sizes, ends);
  // A wall's line covers the steps of the grid.
  const wallWidth = Math.min(Math.max(1.3 * pixelsPerLength(view) * (x[1] - x[0]), 1.2), 4);
  const map = (
    quantity: string,
    part: Float64Array,
    colors: Colors,
    stroke: string,
    caption = "",
  ): Figure => ({
    title: `${quantity} ${shown.name}`,
    caption,
    plot: {
      ...trueShape(view, labels),
      marks: [
        // The field is exactly zero in walls.
        rasterMark(
          { values: part.map((value, n) => (sizes[n] === 0 ? Number.NaN : value)), columns: x.length },
          colors,
        ),
        Plot.line(borders, { stroke, strokeWidth: 0.9, strokeOpacity: 0.8, clip: true }),
        Plot.line(walls, { stroke: "#59636e", strokeWidth: wallWidth, clip: true }),
        Plot.frame({ stroke: "#59636e" }),
        colorBar(colors, quantity),
        ...(shown.marks?.(view) ?? []),
      ],
    },
  });
  const beyond = `The colours end at ${short(limit)}${peak < Infinity ? `; the highest value sampled is ${short(peak)}` : ""}.`;
  return [
    map(partName, part, { scheme: "burd", domain: [-limit, limit] }, "#1c2128", shown.caption),
    map(labels[3], sizes, { scheme: "inferno", domain: [0, limit] }, "white", peak <= limit ? "" : beyond),
  ];
}

function curves(x: Float64Array, breaks: Float64Array, { field, name, caption = "" }: ShownField): Figure {
  const shaded =
    breaks.length > MAX_SHADED_LAYERS ? [] : [...breaks.keys()].filter((n) => n % 2 === 0 && n > 0);
  const [label, y] = strongPart(field);
  const figure = lineFigure(`Field ${name}`, { x: "x", y: "u" }, [
    { label, x, y },
    { label: "|u|", x, y: modulus(field) },
  ]);
  const layers = Plot.rectX(shaded, {
    x1: (n) => breaks[n - 1],
    x2: (n) => breaks[n],
    fill: "#59636e",
    fillOpacity: 0.13,
  });
  return {
    ...figure,
    caption: `${caption}${shaded.length > 0 ? " Every second layer is grey." : ""}`,
    plot: { ...figure.plot, marks: [layers, ...(figure.plot.marks ?? [])] },
  };
}

/** Maps of Re u and |u|, or one figure of both curves. A field at probes only has none. */
export function fieldFigures({ grid, mesh, interfaces }: Places, shown: ShownField): Figure[] {
  if (mesh) return maps(resampled(mesh, shown.field), interfaces, shown);
  if (grid?.y) return maps({ x: grid.x, y: grid.y, field: shown.field }, interfaces, shown);
  return grid ? [curves(grid.x, interfaces, shown)] : [];
}
