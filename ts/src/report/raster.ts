/** Maps of values on an even grid. Plot's own raster and its colour legend need a canvas, which Node lacks. */
import * as Plot from "@observablehq/plot";
import { encode } from "fast-png";
import type { Pair } from "../problems/frequency/figures.js";
import { tick } from "./lines.js";
import { FRAMES_CLASS } from "./view.js";

const LEVELS = 255;
/** Where there is no value. It follows the levels in the palette. */
const BLANK = [200, 205, 211];
const BAR = { gap: 14, width: 12, minHeight: 110 };

/** The right margin that a colour bar needs. */
export const BAR_MARGIN = 84;

export interface Raster {
  /** By rows from the bottom. NaN is drawn in grey. */
  values: ArrayLike<number>;
  columns: number;
}

export interface Colors {
  scheme: Plot.ColorScheme;
  /** Values beyond it take the colour of its ends. */
  domain: Pair;
}

function png({ values, columns }: Raster, { scheme, domain: [low, high] }: Colors): string {
  const scale = Plot.scale({ color: { type: "linear", scheme, domain: [0, LEVELS - 1] } });
  const palette = Array.from({ length: LEVELS }, (_, level) => {
    const color: string = scale.apply(level);
    return color.startsWith("#")
      ? [1, 3, 5].map((at) => Number.parseInt(color.slice(at, at + 2), 16))
      : Array.from(color.match(/\d+/g) ?? [], Number);
  });
  const rows = values.length / columns;
  const data = new Uint8Array(values.length).map((_, pixel) => {
    const value = values[(rows - 1 - Math.floor(pixel / columns)) * columns + (pixel % columns)];
    const share = Math.min(Math.max((value - low) / (high - low), 0), 1);
    return Number.isNaN(share) ? LEVELS : Math.round((LEVELS - 1) * share);
  });
  const bytes = encode({
    width: columns,
    height: rows,
    depth: 8,
    channels: 1,
    palette: [...palette, BLANK],
    data,
  });
  return `data:image/png;base64,${btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""))}`;
}

function element(
  document: Document,
  tag: string,
  attributes: object,
  ...children: (Node | string)[]
): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

type Frame = Record<"x" | "y" | "width" | "height", number>;

function frameOf({
  width,
  height,
  marginLeft,
  marginRight,
  marginTop,
  marginBottom,
}: Plot.Dimensions): Frame {
  return {
    x: marginLeft,
    y: marginTop,
    width: width - marginLeft - marginRight,
    height: height - marginTop - marginBottom,
  };
}

function image(document: Document, frame: Frame, raster: Raster, colors: Colors): SVGElement {
  const [columns, rows] = [raster.columns, raster.values.length / raster.columns];
  // The frame runs through the middles of the outer pixels.
  const view = { viewBox: `0.5 0.5 ${columns - 1} ${rows - 1}`, preserveAspectRatio: "none" };
  const pixels = element(document, "image", { width: columns, height: rows, href: png(raster, colors) });
  return element(document, "svg", { ...frame, ...view }, pixels);
}

/** Fills the frame, whose edges pass through the outer values. */
export function rasterMark(raster: Raster, colors: Colors): Plot.RenderFunction {
  return (_index, _scales, _values, dimensions, { document }) =>
    element(document, "g", {}, image(document, frameOf(dimensions), raster, colors));
}

/** Likewise, with one map after the other. */
export function rasterFilm(rasters: Raster[], colors: Colors): Plot.RenderFunction {
  return (_index, _scales, _values, dimensions, { document }) =>
    element(
      document,
      "g",
      { class: FRAMES_CLASS },
      ...rasters.map((raster) => image(document, frameOf(dimensions), raster, colors)),
    );
}

/** Multiples of 1, 2 or 5 times a power of ten. */
export function roundValues([low, high]: Pair, most: number): number[] {
  const decade = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade * most >= high - low) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => (first + i) * step);
}

/** Stands to the right of the frame. */
export function colorBar(colors: Colors, label: string): Plot.RenderFunction {
  return (_index, _scales, _values, dimensions, { document }) => {
    const [frame, [low, high]] = [frameOf(dimensions), colors.domain];
    const [x, y, height] = [frame.x + frame.width + BAR.gap, frame.y, Math.max(frame.height, BAR.minHeight)];
    const ramp = { values: Array.from({ length: 2 * LEVELS }, (_, i) => i >> 1), columns: 2 };
    const ticks = roundValues(colors.domain, height > 200 ? 7 : 5).map((value) => {
      const at = { x: x + BAR.width + 5, y: y + (height * (high - value)) / (high - low), dy: "0.32em" };
      return element(document, "text", at, tick(value));
    });
    return element(
      document,
      "g",
      { "text-anchor": "start" },
      image(document, { x, y, width: BAR.width, height }, ramp, { ...colors, domain: [0, LEVELS - 1] }),
      element(document, "text", { x, y: y - 12 }, label),
      ...ticks,
    );
  };
}
