/** The figures of a sweep. Each is a slice through it, read from the store, so their cost does not grow with its size. */
import * as Plot from "@observablehq/plot";
import type { Result } from "../problems/kinds.js";
import type { FinishedSweep } from "../sweep/run.js";
import { spread } from "../sweep/spread.js";
import { fineTick, type Line, lineFigure, PALETTE, tick } from "./lines.js";
import { BAR_MARGIN, type Colors, colorBar, rasterMark } from "./raster.js";
import { type Dimension, dimensionOf, isEven } from "./sweep-axes.js";
import { type Coordinate, type Quantity, quantitiesOf, seriesOf } from "./sweep-quantities.js";
import { extent, type Figure, precise } from "./view.js";

const MOST = { lines: 7, steps: 250, dots: 100, pixels: 80, entries: 240, dimensions: 4 };
/** A map needs this many values each way. */
const MIN_PIXELS = 5;
/** Positive values that span more than this factor get a logarithmic scale. */
const LOG_SPAN = 300;
const DECADES = 16;
/** Smoothing would suggest values between the points. */
const MAP_STYLE = { fontSize: "12px", imageRendering: "pixelated" };

/** A line, and which of its points did not converge. */
interface Trace extends Line {
  x: number[];
  y: number[];
  unsure: boolean[];
}

function isWide(values: number[]): boolean {
  const [low, high] = extent(values.filter((value) => !Number.isNaN(value)));
  return low > 0 && high > LOG_SPAN * low;
}

/** Ordered lines go from dark to light. */
function colorOf(line: number, count: number, ordered: boolean): string {
  if (!ordered || count < 3) return PALETTE[line];
  return Plot.scale({ color: { type: "linear", scheme: "viridis", domain: [0, (count - 1) / 0.85] } }).apply(
    line,
  );
}

/** Breaks a line where a point has no value. */
function pieces({ label, color, x, y }: Trace): Line[] {
  const runs: number[][] = [[]];
  for (const i of [...x.keys()].filter((at) => !Number.isNaN(x[at])).sort((a, b) => x[a] - x[b]))
    if (Number.isNaN(y[i])) runs.push([]);
    else runs[runs.length - 1].push(i);
  return runs
    .filter((run) => run.length > 0)
    .map((run) => ({ label, color, x: run.map((i) => x[i]), y: run.map((i) => y[i]) }));
}

class Slicer {
  constructor(
    readonly sweep: FinishedSweep,
    readonly dimensions: Dimension[],
    /** The step at which each axis is held when a figure does not show it. */
    readonly held: number[],
    readonly quantity: Quantity,
  ) {}

  async #resultAt(...moves: [Dimension | undefined, number][]): Promise<Result | undefined> {
    const steps = moves.reduce(
      (all, [along, step]) => (along ? all.with(along.place, step) : all),
      this.held,
    );
    return (await this.sweep.read(this.sweep.plan.indexAt(steps)))?.result;
  }

  #caption(shown: (Dimension | undefined)[], ...notes: (string | false | undefined)[]): string {
    const fixed = this.dimensions
      .filter((dimension) => !shown.includes(dimension))
      .map(({ name, place, labelAt }) => `${name} = ${labelAt(this.held[place])}`);
    const at = fixed.length > 0 && `At ${fixed.join("; ")}.`;
    const held = this.quantity.held.length > 0 && `For ${this.quantity.held.join(" = ")} = 0.`;
    return [...notes, at, held].filter(Boolean).join(" ");
  }

  #lines(
    x: Plot.ScaleOptions,
    by: string | undefined,
    traces: Trace[],
    shown: (Dimension | undefined)[],
    joined = true,
  ): Figure[] {
    const { name } = this.quantity.output;
    const lines = traces.flatMap(pieces);
    if (lines.length === 0) return [];
    const points = (keep: (trace: Trace, i: number) => boolean): { x: number; y: number; color?: string }[] =>
      traces.flatMap((trace) =>
        trace.x.flatMap((at, i) =>
          keep(trace, i) && !Number.isNaN(trace.y[i]) ? [{ x: at, y: trace.y[i], color: trace.color }] : [],
        ),
      );
    const unsure = points((trace, i) => trace.unsure[i]);
    const crosses = Plot.dot(
      spread(unsure.length, 400).map((i) => unsure[i]),
      { x: "x", y: "y", symbol: "times", r: 4, stroke: "#cf222e", clip: true },
    );
    const decades = isWide(traces.flatMap(({ y }) => y)) ? DECADES : undefined;
    const title = `${name} against ${x.label}`;
    const { plot } = lineFigure(title, { x: "", y: name, decades }, lines, [crosses]);
    const dots = joined
      ? undefined
      : [
          Plot.dot(
            points(() => true),
            { x: "x", y: "y", fill: "color", r: 2.5 },
          ),
          crosses,
        ];
    return [
      {
        title,
        plot: {
          ...plot,
          x,
          ...(dots && { x: { ...x, inset: 8 }, marks: dots, color: { type: "identity" } }),
        },
        legend: by === undefined ? undefined : traces.map(({ label, color = "" }) => ({ label, color })),
        caption: this.#caption(
          shown,
          by && `Coloured by ${by}.`,
          unsure.length > 0 && "Crosses mark results that did not converge.",
        ),
      },
    ];
  }

  #map(x: Plot.ScaleOptions, y: Dimension, rows: number[][], shown: Dimension[]): Figure[] {
    const { name } = this.quantity.output;
    const wide = isWide(rows.flat());
    const values = rows.flat().map((value) => (wide ? Math.log10(value) : value));
    const [low, high] = extent(values.filter((value) => !Number.isNaN(value)));
    if (!(low < high)) return [];
    const colors: Colors = { scheme: "viridis", domain: [wide ? Math.max(low, high - DECADES) : low, high] };
    const marks = [
      rasterMark({ values, columns: rows[0].length }, colors),
      colorBar(colors, wide ? "log₁₀" : ""),
    ];
    const scale = {
      ...y.scale,
      domain: [y.positionAt(0), y.positionAt(y.length - 1)],
      ...(y.scale.type !== "log" && { tickFormat: tick }),
    };
    const caption = this.#caption(shown, values.some(Number.isNaN) && "Grey has no value.");
    return [
      {
        title: `Map of ${name}`,
        caption,
        plot: { x, y: scale, marginRight: BAR_MARGIN, marks, style: MAP_STYLE },
      },
    ];
  }

  /** The quantity against one axis, with a line for each of a few values of another. */
  async trend(along: Dimension, across?: Dimension): Promise<Figure[]> {
    const { output, listed } = this.quantity;
    const levels = spread(across?.length ?? 1, listed ? 3 : MOST.lines);
    const traces: Trace[] = [];
    for (const [line, level] of levels.entries()) {
      const color = colorOf(line, levels.length, across?.numeric ?? false);
      const trace: Trace = { label: across?.labelAt(level) ?? "", color, x: [], y: [], unsure: [] };
      for (const step of spread(along.length, listed ? MOST.dots : MOST.steps)) {
        const result = await this.#resultAt([along, step], [across, level]);
        const values = seriesOf(result, output, MOST.dots);
        for (const value of values.length > 0 ? values : [Number.NaN]) {
          trace.x.push(along.positionAt(step));
          trace.y.push(value);
          trace.unsure.push(result?.converged === false);
        }
      }
      traces.push(trace);
    }
    return this.#lines(along.scale, across?.name, traces, [along, across], !listed && along.numeric);
  }

  /** A quantity with one value to a point, over two axes. */
  async plane(along: Dimension, across: Dimension): Promise<Figure[]> {
    if (![along, across].every(({ even, length }) => even && length >= MIN_PIXELS)) return [];
    const rows: number[][] = [];
    for (const level of spread(across.length, MOST.pixels)) {
      const row: number[] = [];
      for (const step of spread(along.length, MOST.pixels))
        row.push(
          seriesOf(await this.#resultAt([along, step], [across, level]), this.quantity.output)[0] ??
            Number.NaN,
        );
      rows.push(row);
    }
    const domain = [along.positionAt(0), along.positionAt(along.length - 1)];
    return this.#map({ ...along.scale, domain }, across, rows, [along, across]);
  }

  /** The quantity against its coordinate, with a curve for each of a few values of an axis. */
  async family({ output: coordinate }: Coordinate, across: Dimension): Promise<Figure[]> {
    const levels = spread(across.length, MOST.lines);
    const traces: Trace[] = [];
    for (const [line, level] of levels.entries()) {
      const result = await this.#resultAt([across, level]);
      const [x, y] = [coordinate, this.quantity.output].map((output) => seriesOf(result, output));
      const style = {
        label: `${across.labelAt(level)}${result ? "" : " (no result)"}`,
        color: colorOf(line, levels.length, across.numeric),
      };
      traces.push({
        ...style,
        x,
        y: x.map((_, i) => y[i] ?? Number.NaN),
        unsure: x.map(() => result?.converged === false),
      });
    }
    return this.#lines({ label: coordinate.name, tickFormat: fineTick }, across.name, traces, [across]);
  }

  /** The quantity over its coordinate and an axis: a map, or if the coordinate has few values, a line for each. */
  async sheet({ output: coordinate, shared }: Coordinate, along: Dimension): Promise<Figure[]> {
    if (!shared || along.length < MIN_PIXELS) return [];
    const steps = spread(along.length, MOST.steps);
    const rows: { values: number[]; unsure: boolean }[] = [];
    let places: number[] = [];
    for (const step of steps) {
      const result = await this.#resultAt([along, step]);
      if (result) places = seriesOf(result, coordinate, MOST.entries);
      rows.push({
        values: seriesOf(result, this.quantity.output, MOST.entries),
        unsure: result?.converged === false,
      });
    }
    const grid = rows.map(({ values }) => places.map((_, i) => values[i] ?? Number.NaN));
    if (places.length > MOST.lines && along.even && isEven(places))
      return this.#map(
        { label: coordinate.name, tickFormat: fineTick, domain: [places[0], places[places.length - 1]] },
        along,
        grid,
        [along],
      );
    const traces = spread(places.length, MOST.lines).map((entry, line, { length }) => ({
      label: precise(places[entry], 5),
      color: colorOf(line, length, true),
      x: steps.map(along.positionAt),
      y: grid.map((row) => row[entry]),
      unsure: rows.map(({ unsure }) => unsure),
    }));
    return this.#lines(along.scale, coordinate.name, traces, [along], along.numeric);
  }
}

export async function sweepFigures(sweep: FinishedSweep): Promise<Figure[]> {
  const { plan, tally } = sweep;
  const dimensions = plan.axes.map(dimensionOf);
  const middle = plan.axes.map(({ length }) => (length - 1) >> 1);
  const held = (await sweep.read(plan.indexAt(middle)))?.result
    ? middle
    : plan.stepsAt(tally.firstSolved ?? 0);
  const [along, ...others] = dimensions
    .toSorted((a, b) => b.length - a.length)
    .filter(({ length }, rank) => rank === 0 || (length > 1 && rank < MOST.dimensions));
  const figures: Figure[] = [];
  const further: Figure[] = [];
  for (const [rank, quantity] of (await quantitiesOf(sweep)).entries()) {
    const slicer = new Slicer(sweep, dimensions, held, quantity);
    const { coordinate, listed } = quantity;
    // Only the first quantity is shown along every axis.
    if (coordinate) {
      figures.push(...(await slicer.family(coordinate, along)), ...(await slicer.sheet(coordinate, along)));
      for (const other of rank === 0 ? others : []) further.push(...(await slicer.family(coordinate, other)));
    } else {
      figures.push(...(await slicer.trend(along, others.at(0))));
      if (!listed && others.length > 0) figures.push(...(await slicer.plane(along, others[0])));
      for (const other of rank === 0 ? others.slice(1) : [])
        further.push(...(await slicer.trend(along, other)));
    }
  }
  return [...figures, ...further];
}
