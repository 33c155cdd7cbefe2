/** The figures of a sweep over the wavenumber, the angle, or both. */
import * as Plot from "@observablehq/plot";
import type { ScatteringPoint, ScatteringResult } from "../problems/scattering/result.js";
import type { ScatteringProblem } from "../problems/scattering/schema.js";
import { listedProbes, valuesAt } from "./frequency.js";
import { fineTick, lineFigure, PALETTE } from "./lines.js";
import { BAR_MARGIN, type Colors, colorBar, rasterMark } from "./raster.js";
import { POWERS, present, type Quantity, SECTIONS, SHARES } from "./scattering-tables.js";
import { extent, type Figure, precise, spread } from "./view.js";

/** With fewer values along either axis, a sweep of both is drawn as lines. */
const MIN_MAPPED = 8;

interface Axis {
  key: "wavenumber" | "angle";
  label: string;
  /** Rising, and each once. */
  values: number[];
}

/** Quantities that share a figure. */
export interface Spectrum {
  title: string;
  unit: string;
  quantities: (Quantity & { legend?: string })[];
  /** Names a quantity, by its label, away from the figure. */
  phrase(label: string): string;
}

/** The power that leaves in each of the strongest modes of the ports, by falling strength. */
export function portPowers(points: ScatteringPoint[], most: number): Quantity[] {
  const modes = points.flatMap(({ modes = [] }) => modes);
  const hasOrders = modes.some(({ order }) => order > 0);
  const named = new Map(
    modes.map((mode) => [`port ${mode.port}${hasOrders ? ` mode ${mode.order}` : ""}`, mode]),
  );
  return Array.from(named, ([label, { port, order }]) => {
    const of = ({ modes }: ScatteringPoint): number => {
      // Below its cut-off a mode is absent, and carries nothing.
      const { re = 0, im = 0 } =
        modes?.find((mode) => mode.port === port && mode.order === order)?.amplitude ?? {};
      return re * re + im * im;
    };
    return { label, of, peak: extent(points.map(of))[1] };
  })
    .sort((a, b) => b.peak - a.peak)
    .slice(0, most);
}

/** Leaves out what is only noise, and what repeats an earlier quantity, as extinction does without loss. */
function distinct(spectrum: Spectrum, { points, error }: ScatteringResult): Spectrum {
  const all = present(spectrum.quantities, points);
  const courses = all.map(({ of }) => points.map((point) => of(point) ?? 0));
  const noise = Math.min(Math.max(error, 1e-12), 1e-3) * extent(courses.flat().map(Math.abs))[1];
  const matches = (n: number, other: number[] = []): boolean =>
    courses[n].every((value, i) => Math.abs(value - (other[i] ?? 0)) <= noise);
  const twins = courses.map((_, n) => courses.findIndex((other) => matches(n, other)));
  const kept = [...all.keys()].filter((n) => n === 0 || !matches(n));
  const legend = (n: number): string =>
    kept
      .filter((other) => twins[other] === n)
      .map((other) => all[other].label)
      .join(" = ");
  return {
    ...spectrum,
    quantities: kept.filter((n) => twins[n] === n).map((n) => ({ ...all[n], legend: legend(n) })),
  };
}

export function spectraOf(problem: ScatteringProblem, result: ScatteringResult): Spectrum[] {
  const { components } = result;
  const probed = Array.from(
    { length: Math.min(listedProbes(problem).length, PALETTE.length) },
    (_, n): Quantity => ({
      label: `probe ${n}`,
      of: ({ field }) => Math.hypot(...valuesAt(field, n, components ?? 1)),
    }),
  );
  const ports = portPowers(result.points, PALETTE.length).sort((a, b) =>
    a.label.localeCompare(b.label, "en", { numeric: true }),
  );
  const all: Spectrum[] = [
    { title: "Shares of the power", unit: "Share", quantities: SHARES, phrase: (label) => label },
    {
      title: "Cross sections",
      unit: components ? "Area" : "Length",
      quantities: SECTIONS,
      phrase: (label) => `${label} cross section`,
    },
    {
      title: "Power through the ports",
      unit: "Power",
      quantities: ports,
      phrase: (label) => `power through ${label}`,
    },
    { title: "Power balance", unit: "Power", quantities: POWERS, phrase: (label) => `${label} power` },
    {
      title: "Field at the probes",
      unit: components === 3 ? "|E|" : "|u|",
      quantities: probed,
      phrase: (label) => `field at ${label}`,
    },
  ];
  return all.map((spectrum) => distinct(spectrum, result)).filter(({ quantities }) => quantities.length > 0);
}

/** What varies from point to point. */
export function sweptAxes(points: ScatteringPoint[]): Axis[] {
  const axis = (key: Axis["key"], label: string): Axis => ({
    key,
    label,
    values: [...new Set(points.map((point) => point[key] ?? 0))].sort((a, b) => a - b),
  });
  return [axis("wavenumber", "Wavenumber k"), axis("angle", "Angle (°)")].filter(
    ({ values }) => values.length > 1,
  );
}

export function coordinateText(key: Axis["key"], value: number): string {
  return key === "angle" ? `${precise(value, 5)}°` : `k = ${precise(value, 7)}`;
}

function line(points: ScatteringPoint[], { key }: Axis, { of }: Quantity): { x: number[]; y: number[] } {
  const known = points.filter((point) => of(point) !== undefined);
  return { x: known.map((point) => point[key] ?? 0), y: known.map((point) => of(point) ?? 0) };
}

function isMappable({ values }: Axis): boolean {
  const step = (values[values.length - 1] - values[0]) / (values.length - 1);
  return (
    values.length >= MIN_MAPPED &&
    values.every((value, n) => Math.abs(value - values[0] - n * step) < 0.01 * step)
  );
}

function sweepMap(title: string, points: ScatteringPoint[], axes: Axis[], { of }: Quantity): Figure {
  const [columns, rows] = axes.map(({ values }) => new Map(values.map((value, n) => [value, n])));
  const values = new Float64Array(columns.size * rows.size);
  for (const point of points)
    values[(rows.get(point.angle ?? 0) ?? 0) * columns.size + (columns.get(point.wavenumber) ?? 0)] =
      of(point) ?? Number.NaN;
  const [low, high] = extent(values.filter(Number.isFinite));
  const colors: Colors = { scheme: "viridis", domain: [Math.min(low, 0), high > 0 ? high : 1] };
  const [x, y] = axes.map(({ label, values }) => ({ label, domain: extent(values), tickFormat: fineTick }));
  const marks = [rasterMark({ values, columns: columns.size }, colors), colorBar(colors, "")];
  return { title, plot: { x, y, marginRight: BAR_MARGIN, marks } };
}

function sweepFamily(
  title: string,
  unit: string,
  points: ScatteringPoint[],
  axes: Axis[],
  quantity: Quantity,
): Figure {
  const [along, { key, values }] = axes.toSorted((a, b) => b.values.length - a.values.length);
  const lines = spread(values, PALETTE.length).map((value) => ({
    label: coordinateText(key, value),
    ...line(
      points.filter((point) => point[key] === value),
      along,
      quantity,
    ),
  }));
  return lineFigure(title, { x: along.label, y: unit }, lines);
}

export function spectrumFigures(
  { title, unit, quantities, phrase }: Spectrum,
  points: ScatteringPoint[],
): Figure[] {
  const axes = sweptAxes(points);
  if (axes.length === 0) return [];
  if (axes.length === 1) {
    const lines = quantities.map((quantity) => ({
      label: quantity.legend ?? quantity.label,
      ...line(points, axes[0], quantity),
    }));
    const figure = lineFigure(title, { x: axes[0].label, y: unit }, lines, [
      Plot.ruleY([0], { strokeOpacity: 0.3 }),
    ]);
    return [{ ...figure, legend: figure.legend ?? [{ label: lines[0].label, color: PALETTE[0] }] }];
  }
  return quantities.map((quantity) => {
    const name = phrase(quantity.label).replace(/^./, (letter) => letter.toUpperCase());
    return axes.every(isMappable)
      ? sweepMap(name, points, axes, quantity)
      : sweepFamily(name, unit, points, axes, quantity);
  });
}
