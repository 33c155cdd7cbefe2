/** Eigenvalues in the plane of the wavenumber, and their quality factors. */
import * as Plot from "@observablehq/plot";
import type { RejectionReason } from "../backend/wire.js";
import type { Pair } from "../problems/frequency/figures.js";
import type { Resonance, ResonancesResult } from "../problems/resonances/result.js";
import type { ResonancesProblem } from "../problems/resonances/schema.js";
import { fineTick, PALETTE, tick } from "./lines.js";
import { extent, type Figure } from "./view.js";

/** With a larger relative error, Q is only a rough lower bound. */
const MAX_Q_ERROR = 0.1;

export const REASONS: Record<RejectionReason, { words: string; color: string; symbol: Plot.SymbolType }> = {
  "moves-with-boundary": { words: "moves with the open boundary", color: PALETTE[1], symbol: "times" },
  "exterior-unconverged": { words: "is not resolved in the exterior", color: PALETTE[2], symbol: "plus" },
  "ill-conditioned": { words: "is too sensitive to perturbations", color: PALETTE[3], symbol: "triangle2" },
  "moves-with-mesh": { words: "moves with the mesh", color: PALETTE[4], symbol: "square2" },
};

export function isResolved({ qError }: Resonance): boolean {
  return qError <= MAX_Q_ERROR;
}

/** `least` is the span given to values that are all alike. */
function padded(values: number[], least: number): Pair {
  const [low, high] = extent(values);
  const margin = 0.06 * (high - low || least);
  return [low - margin, high + margin];
}

/** `drawn` are the numbers of the modes to label. */
export function spectrumFigure(
  { window }: ResonancesProblem,
  { resonances, rejected }: ResonancesResult,
  drawn: number[],
): Figure {
  const at = ({ wavenumber: { re, im } }: Pick<Resonance, "wavenumber">): Pair => [re, im];
  const all = [...resonances, ...rejected].map(at);
  const [x, y] = [window.re, window.im].map((ends, axis) => ({
    label: ["Re k", "Im k"][axis],
    tickFormat: [fineTick, tick][axis],
    ticks: 7,
    domain: padded([...ends, ...all.map((point) => point[axis])], window.re[1] - window.re[0]),
  }));
  const groups = Object.entries(REASONS)
    .map(([name, style]) => ({ ...style, points: rejected.filter(({ reason }) => reason === name).map(at) }))
    .filter(({ points }) => points.length > 0);
  const outline = [0, 1, 3, 2, 0].map((corner) => [window.re[corner & 1], window.im[corner >> 1]]);
  return {
    title: "Spectrum",
    caption: `The window is dashed${all.length === 0 ? "; nothing was found in it" : ""}.${drawn.length > 0 ? " Labels are mode numbers." : ""}`,
    legend: [
      ...(resonances.length > 0 ? [{ label: "resonance", color: PALETTE[0] }] : []),
      ...groups.map(({ words, color }) => ({ label: `rejected: ${words}`, color })),
    ],
    places: resonances.map(({ wavenumber: { re, im } }) => ({ x: re, y: im })),
    plot: {
      x,
      y,
      marks: [
        Plot.line(outline, { stroke: "#8c959f", strokeWidth: 1, strokeDasharray: "5 4" }),
        ...groups.map(({ points, color, symbol }) => Plot.dot(points, { stroke: color, symbol, r: 3.5 })),
        Plot.dot(resonances.map(at), { fill: PALETTE[0], r: 4 }),
        Plot.text(
          drawn.map((mode) => at(resonances[mode])),
          { text: drawn.map(String), dy: -12, fill: "currentColor", stroke: "white" },
        ),
      ],
    },
  };
}

/** Tells apart the modes that crowd the real axis of the spectrum. Some `q` must be positive. */
export function qualityFigure({ window }: ResonancesProblem, resonances: Resonance[]): Figure {
  const modes = resonances.filter(({ q }) => q > 0);
  const [low, high] = extent(modes.map(({ q }) => Math.log10(q)));
  const [first, last] = [Math.floor(low), Math.floor(high) + 1];
  const stride = Math.ceil((last - first) / 8);
  const decades = Array.from(
    { length: Math.ceil((last - first) / stride) + 1 },
    (_, n) => 10 ** (first + n * stride),
  );
  const dots = (shown: Resonance[], style: Plot.DotOptions): Plot.Markish =>
    Plot.dot(
      shown.map(({ wavenumber, q }) => [wavenumber.re, q]),
      { r: 4, ...style },
    );
  return {
    title: "Quality factors",
    caption: modes.every(isResolved)
      ? ""
      : "A ring is a rough lower bound: the mode loses too little to measure.",
    places: resonances.map(({ wavenumber, q }) => ({ x: wavenumber.re, y: q })),
    plot: {
      x: { label: "Re k", tickFormat: fineTick, ticks: 7, domain: padded([...window.re], 0) },
      y: { label: "Q", type: "log", domain: extent(decades), ticks: decades, tickFormat: tick, grid: true },
      marks: [
        dots(modes.filter(isResolved), { fill: PALETTE[0] }),
        dots(
          modes.filter((mode) => !isResolved(mode)),
          { stroke: PALETTE[0] },
        ),
      ],
    },
  };
}
