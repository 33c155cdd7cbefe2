/** Figures of a device at one bias, over position and energy. */
import * as Plot from "@observablehq/plot";
import type { HeterostructurePoint as Point } from "../problems/heterostructure/result.js";
import { type Line, lineFigure, PALETTE, tick } from "./lines.js";
import { rasterMark } from "./raster.js";
import { extent, type Figure, short, spread } from "./view.js";

export const POSITION = "x (nm)";
export const ENERGY = "Energy (eV)";

const MAX_LEVELS = 24;
const PIXELS = { columns: 320, rows: 288 };
/** The powers of ten that a map of the local density of states spans. */
const DECADES = 4;

/** The ends and the height of a line at each contact's Fermi level. */
export function fermiRules([left, right]: [number, number], bias: number, fermiLevel?: number): number[][] {
  const reach = 0.25 * (right - left);
  return fermiLevel === undefined
    ? []
    : [
        [left, left + reach, fermiLevel],
        [right - reach, right, fermiLevel - bias],
      ];
}

/** The band edge, with the contacts' Fermi levels and the levels that lie below the highest barrier. */
export function bandDiagram({ bias, profile, resonances, boundStates }: Point, fermiLevel?: number): Figure {
  const [[left, right], [, top]] = [extent(profile.x), extent(profile.bandEdge)];
  const across = (states: { energy: number }[]): number[][] =>
    spread(
      states.filter(({ energy }) => energy < top),
      MAX_LEVELS,
    ).map(({ energy }) => [left, right, energy]);
  const groups = [
    { label: "Fermi levels", color: PALETTE[1], rules: fermiRules([left, right], bias, fermiLevel) },
    { label: "resonances", color: PALETTE[2], rules: across(resonances), dashes: "5 4" },
    { label: "bound states", color: PALETTE[3], rules: across(boundStates), dashes: "2 3" },
  ].filter(({ rules }) => rules.length > 0);
  const edge = { label: "band edge", color: PALETTE[0], x: profile.x, y: profile.bandEdge };
  const marks = groups.map(({ rules, color, dashes }) =>
    Plot.ruleY(rules, { x1: "0", x2: "1", y: "2", stroke: color, strokeWidth: 1.4, strokeDasharray: dashes }),
  );
  return {
    ...lineFigure(`Band diagram at ${short(bias)} V`, { x: POSITION, y: ENERGY }, [edge], marks),
    legend: [edge, ...groups].map(({ label, color }) => ({ label, color })),
  };
}

/**
 * Takes values at these positions, which are in any order and not all alike, to an even grid. It interpolates
 * linearly, but a pixel also takes the highest value inside it, so that no narrow resonance is lost.
 */
function resampler(
  positions: Float64Array,
  pixels: number,
): (value: (sample: number) => number) => Float64Array {
  const [low, high] = extent(positions);
  const order = [...positions.keys()].sort((a, b) => positions[a] - positions[b]);
  const places = order.map((sample) => ((positions[sample] - low) / (high - low)) * (pixels - 1));
  return (value) => {
    const [values, even] = [order.map(value), new Float64Array(pixels)];
    for (let pixel = 0, next = 1; pixel < pixels; pixel++) {
      while (places[next] < pixel) next++;
      const share = (pixel - places[next - 1]) / (places[next] - places[next - 1] || 1);
      even[pixel] = (1 - share) * values[next - 1] + share * values[next];
    }
    for (let n = 0; n < places.length; n++) {
      const pixel = Math.round(places[n]);
      even[pixel] = Math.max(even[pixel], values[n]);
    }
    return even;
  };
}

/** The map lies over the positions of the line that is drawn on it. Its colours end at 10^`top`. */
export function localDensityMap(
  map: Point["localDensityOfStates"],
  where: string,
  line: Line & { x: Float64Array },
  top = 1,
): Figure[] {
  if (!map || new Set(map.energy).size < 3 || new Set(line.x).size < 3) return [];
  const image: Plot.RenderFunction = (...context) => {
    const [overX, overEnergy] = [resampler(line.x, PIXELS.columns), resampler(map.energy, PIXELS.rows)];
    const rows = map.values.map((row) => overX((i) => row[i]));
    const values = new Float64Array(PIXELS.columns * PIXELS.rows);
    for (let column = 0; column < PIXELS.columns; column++) {
      const levels = overEnergy((level) => Math.log10(Math.max(rows[level][column], 10 ** (top - DECADES))));
      for (let row = 0; row < PIXELS.rows; row++) values[row * PIXELS.columns + column] = levels[row];
    }
    return rasterMark(
      { values, columns: PIXELS.columns },
      { scheme: "viridis", domain: [top - DECADES, top] },
    )(...context);
  };
  const edge = Array.from(line.x, (x, i) => [x, line.y[i]]).sort((a, b) => a[0] - b[0]);
  return [
    {
      title: `Local density of states at ${where}`,
      caption: `From ${short(10 ** (top - DECADES))} (dark) to ${10 ** top} (bright) states per eV and nm, on a logarithmic scale. The line is the ${line.label}.`,
      plot: {
        x: { label: POSITION, tickFormat: tick, domain: extent(line.x) },
        y: { label: ENERGY, tickFormat: tick, domain: extent(map.energy) },
        marks: [image, Plot.line(edge, { stroke: "white", clip: true })],
      },
    },
  ];
}

export function localDensityFigure({ bias, profile, localDensityOfStates }: Point): Figure[] {
  return localDensityMap(localDensityOfStates, `${short(bias)} V`, {
    x: profile.x,
    y: profile.bandEdge,
    label: "band edge",
  });
}
