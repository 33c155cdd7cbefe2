/** Labelled points on logarithmic axes. */
import * as Plot from "@observablehq/plot";
import { LABEL_SIZE, type Point, placeLabels } from "./labels.js";
import { tick } from "./lines.js";
import { extent } from "./view.js";

const LAYOUT = { width: 1120, height: 640, marginLeft: 64, marginRight: 20, marginTop: 30, marginBottom: 42 };
/** The room for labels beyond the outermost points, as a part of their span. */
const PADDING = { x: 0.16, y: 0.07 };
/** A label nearer to its point than this many pixels needs no line to it. */
const NEAR = 10;

/** Both coordinates are positive. */
export interface LabelledPoint extends Point {
  label: string;
  color: string;
}

interface Axis {
  domain: number[];
  ticks: number[];
  toPixel(value: number): number;
  toValue(pixel: number): number;
}

function logAxis(values: number[], padding: number, [from, to]: [number, number]): Axis {
  const [least, most] = extent(values.map(Math.log10));
  const margin = Math.max(padding * (most - least), (0.8 - (most - least)) / 2);
  const [low, high] = [least - margin, most + margin];
  const decades = Array.from({ length: Math.ceil(high - low) + 2 }, (_, i) => Math.floor(low) + i);
  const multiples = high - low < 3.5 ? [1, 2, 5] : [1];
  return {
    domain: [10 ** low, 10 ** high],
    ticks: decades
      .flatMap((decade) => multiples.map((multiple) => Number(`${multiple}e${decade}`)))
      .filter((value) => value >= 10 ** low && value <= 10 ** high),
    toPixel: (value) => from + ((to - from) * (Math.log10(value) - low)) / (high - low),
    toValue: (pixel) => 10 ** (low + ((high - low) * (pixel - from)) / (to - from)),
  };
}

export function scatterPlot(points: LabelledPoint[], names: { x: string; y: string }): Plot.PlotOptions {
  const frame = {
    left: LAYOUT.marginLeft,
    right: LAYOUT.width - LAYOUT.marginRight,
    top: LAYOUT.marginTop,
    bottom: LAYOUT.height - LAYOUT.marginBottom,
  };
  const axis = (name: keyof Point, range: [number, number]): Axis =>
    logAxis(
      points.map((point) => point[name]),
      PADDING[name],
      range,
    );
  const [x, y] = [axis("x", [frame.left, frame.right]), axis("y", [frame.bottom, frame.top])];
  const pixels = points.map((point) => ({ ...point, x: x.toPixel(point.x), y: y.toPixel(point.y) }));
  const labels = placeLabels(pixels, frame).map(({ center, anchor, align }, i) => ({
    ...points[i],
    // A label's width is only estimated, so the end that faces its point is the one that is fixed.
    align,
    labelX: x.toValue(align === "middle" ? center.x : anchor.x + (align === "start" ? 2 : -2)),
    labelY: y.toValue(center.y),
    anchorX: x.toValue(anchor.x),
    anchorY: y.toValue(anchor.y),
    far: Math.hypot(anchor.x - pixels[i].x, anchor.y - pixels[i].y) > NEAR,
  }));
  const scale = ({ domain, ticks }: Axis, label: string): Plot.ScaleOptions => ({
    type: "log",
    domain,
    ticks,
    label,
    grid: true,
  });
  const leaders = labels.filter(({ far }) => far);
  return {
    ...LAYOUT,
    x: scale(x, names.x),
    y: scale(y, names.y),
    color: { type: "identity" },
    marks: [
      // Plot would thin the labels of a logarithmic axis by itself.
      Plot.axisX(x.ticks, { text: tick, label: names.x }),
      Plot.axisY(y.ticks, { text: tick, label: names.y }),
      Plot.link(leaders, {
        x1: "x",
        y1: "y",
        x2: "anchorX",
        y2: "anchorY",
        stroke: "color",
        strokeWidth: 0.5,
      }),
      Plot.dot(points, { x: "x", y: "y", fill: "color", stroke: "white", strokeWidth: 0.7, r: 4 }),
      (["start", "middle", "end"] as const).map((textAnchor) =>
        Plot.text(
          labels.filter(({ align }) => align === textAnchor),
          { x: "labelX", y: "labelY", text: "label", fill: "color", fontSize: LABEL_SIZE, textAnchor },
        ),
      ),
    ],
  };
}
