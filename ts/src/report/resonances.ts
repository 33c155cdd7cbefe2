import type { Table } from "../io/result-files.js";
import type { Resonance, ResonancesResult } from "../problems/resonances/result.js";
import type { ResonancesProblem } from "../problems/resonances/schema.js";
import { isResolved, qualityFigure, REASONS, spectrumFigure } from "./complex-spectrum.js";
import { fieldFigures } from "./field-figures.js";
import { fieldFiles, probeTable } from "./field-files.js";
import { complexText, counted, discretizationFinding, onGrid } from "./frequency.js";
import { hasSlices, sliceFigures } from "./slices.js";
import { asSample, type Figure, precise, type View } from "./view.js";

/** Finer than a figure shows. */
const FILM_TOLERANCE = 1e-3;
/** The first modes, beside the one of highest Q. */
const MAX_MODES = { listed: 6, drawn: 3 };

/** Relative. */
function gap({ wavenumber: a }: Resonance, { wavenumber: b }: Resonance): number {
  return Math.hypot(a.re - b.re, a.im - b.im) / Math.hypot(a.re, a.im);
}

/** Whether two modes have one wavenumber, as far as is known. */
function coincide(a: Resonance, b: Resonance): boolean {
  return gap(a, b) <= 2 * (a.error + b.error) + 1e-12;
}

/** The numbers of the first few modes and of the sharpest. A multiple one counts once. */
function notable(modes: Resonance[], count: number): number[] {
  const distinct = [...modes.keys()].filter(
    (n) => modes.findIndex((other) => coincide(modes[n], other)) >= n,
  );
  const sharpest = distinct.toSorted((a, b) => modes[b].q - modes[a].q).slice(0, 1);
  return [...new Set([...distinct.slice(0, count), ...sharpest])];
}

export function resonancesFilm(
  problem: ResonancesProblem,
  result: ResonancesResult,
): ResonancesProblem | undefined {
  const { grid, mesh, resonances } = result;
  if (grid || mesh || hasSlices(result) || resonances.length === 0) return undefined;
  // The film's modes are recognised by their wavenumbers, so it must tell those of neighbours apart.
  const closest = notable(resonances, MAX_MODES.drawn)
    .flatMap((n) =>
      resonances.filter((other) => !coincide(resonances[n], other)).map((other) => gap(resonances[n], other)),
    )
    .reduce((least, next) => Math.min(least, next), 1);
  return onGrid(problem, Math.min(FILM_TOLERANCE, 0.1 * closest));
}

function modeText(mode: Resonance): string {
  const digits = Math.min(Math.max(Math.floor(-Math.log10(mode.error)), 3), 10);
  const q = isResolved(mode) ? `Q = ${precise(mode.q, 4)}` : `Q above about ${precise(mode.q, 1)}`;
  return `k = ${isResolved(mode) ? complexText(mode.wavenumber, digits) : precise(mode.wavenumber.re, digits)}, ${q}`;
}

function findings({ discretization, resonances, rejected }: ResonancesResult): View["findings"] {
  const modes = notable(resonances, MAX_MODES.listed).map((n): [string, string] => {
    const copies = resonances.filter((other) => coincide(resonances[n], other)).length;
    return [`Mode ${n}`, modeText(resonances[n]) + (copies > 1 ? `, ${copies}-fold` : "")];
  });
  const count = resonances.length > 0 ? counted(resonances.length, "resonance") : "no resonance";
  return [
    discretizationFinding(discretization),
    ["Found", `${count} in the window; ${counted(rejected.length, "spurious value")} rejected`],
    ...modes,
  ];
}

function tables(problem: ResonancesProblem, { resonances, rejected }: ResonancesResult): Table[] {
  const modes: Table = {
    name: "modes",
    columns: ["mode", "k re", "k im", "Q", "error", "Q error"],
    rows: resonances.map(({ wavenumber: { re, im }, q, error, qError }, n) => [n, re, im, q, error, qError]),
  };
  const spurious: Table = {
    name: "rejected",
    columns: ["k re", "k im", "reason", "sensitivity", "condition", "tail", "drift"],
    rows: rejected.map(
      ({ wavenumber: { re, im }, reason, evidence: { sensitivity, condition, tail, drift } }) => [
        re,
        im,
        REASONS[reason].words,
        sensitivity,
        condition,
        tail,
        drift,
      ],
    ),
  };
  const probes = probeTable(
    problem,
    ["mode"],
    resonances.map(({ field }, n) => ({ key: [n], field })),
  );
  return probes.rows.length > 0 ? [modes, spurious, probes] : [modes, spurious];
}

/** The mode of the film that stands for one of the result's. The film can miss one at the edge of the window. */
function counterpart(
  mode: Resonance,
  { resonances }: ResonancesResult,
  film: ResonancesResult,
): Resonance | undefined {
  if (film.resonances === resonances) return mode;
  const nearest = (to: Resonance, among: Resonance[]): Resonance | undefined =>
    among.toSorted((a, b) => gap(to, a) - gap(to, b)).at(0);
  const found = nearest(mode, film.resonances);
  return found && coincide(mode, nearest(found, resonances) ?? mode) ? found : undefined;
}

export function resonancesView(
  problem: ResonancesProblem,
  result: ResonancesResult,
  film: ResonancesResult,
): View {
  const { resonances } = result;
  const modeFigures = (n: number): Figure[] => {
    const field = counterpart(resonances[n], result, film)?.field;
    const caption = `${modeText(resonances[n])}.`;
    if (!field) return [];
    const shown = { field, name: `of mode ${n}`, caption, isMode: true };
    return film.grids ? sliceFigures(problem, film, shown, 1) : fieldFigures(film, shown);
  };
  const drawn = notable(resonances, MAX_MODES.drawn).filter((n) => counterpart(resonances[n], result, film));
  return {
    findings: findings(result),
    tables: tables(problem, result),
    figures: [
      spectrumFigure(problem, result, drawn),
      ...(resonances.some(({ q }) => q > 0) ? [qualityFigure(problem, resonances)] : []),
      ...drawn.flatMap(modeFigures).map(asSample),
    ],
    series: {
      name: "Mode",
      labels: resonances.map((mode, n) => `${n}: ${modeText(mode)}`),
      first: drawn.at(-1) ?? 0,
      figures: modeFigures,
    },
    get files() {
      const fields = resonances.map(({ field }) => field);
      return fieldFiles(problem, result, "mode", fields);
    },
  };
}
