import * as Plot from "@observablehq/plot";
import { modulus } from "../problems/common.js";
import type { Pair } from "../problems/frequency/figures.js";
import type { ScatteringPoint, ScatteringResult } from "../problems/scattering/result.js";
import type { ScatteringProblem } from "../problems/scattering/schema.js";
import { AXES } from "../problems/solid/figures.js";
import { fieldFigures } from "./field-figures.js";
import { fieldFiles } from "./field-files.js";
import { discretizationFinding, onGrid } from "./frequency.js";
import { PALETTE } from "./lines.js";
import { polarFigure } from "./polar.js";
import { coordinateText, portPowers, spectraOf, spectrumFigures, sweptAxes } from "./scattering-spectra.js";
import { POWERS, present, type Quantity, SECTIONS, SHARES, scatteringTables } from "./scattering-tables.js";
import { hasSlices, sliceFigures } from "./slices.js";
import { asSample, extent, type Figure, precise, short, spread, type View } from "./view.js";

/** Finer than a figure shows. */
const FILM_TOLERANCE = { plane: 3e-3, space: 2e-2 };
/** The engine may thin the fields of a sweep with more points, to bound the size of the result. */
const LONG_SWEEP = 12;
const MAX_LISTED_PORTS = 4;
/** A plane with fewer directions only crosses the pattern of another. */
const MIN_DIRECTIONS = 6;

interface Highlight {
  point: ScatteringPoint;
  /** Why it was chosen, as a clause. */
  reason?: string;
}

/**
 * The points whose fields are drawn: where the leading quantity is greatest and least. They differ in the
 * wavenumber or in the angle but not in both, so that one problem can ask for just them.
 */
function highlights(problem: ScatteringProblem, result: ScatteringResult): Highlight[] {
  const { points } = result;
  const swept = sweptAxes(points).length;
  if (swept === 0) return [{ point: points[0] }];
  const varying = spectraOf(problem, result)
    .flatMap(({ quantities, phrase }) =>
      quantities.map(({ label, of }) => {
        const values = points.map((point) => of(point) ?? 0);
        return { name: phrase(label), values, range: extent(values) };
      }),
    )
    .find(({ range: [low, high] }) => high - low > Math.max(0.01 * high, 1e-9, result.error));
  const chosen = varying
    ? ["greatest", "least"].map((word, n) => ({
        point: points[varying.values.indexOf(varying.range[1 - n])],
        reason: `where the ${varying.name} is ${word}`,
      }))
    : spread(points, 2).map((point) => ({ point }));
  return chosen.slice(0, swept === 1 ? 2 : 1);
}

export function scatteringFilm(
  problem: ScatteringProblem,
  result: ScatteringResult,
): ScatteringProblem | undefined {
  if ((result.grid || result.mesh || hasSlices(result)) && result.points.length <= LONG_SWEEP)
    return undefined;
  const shown = highlights(problem, result).map(({ point }) => point);
  const angle = [...new Set(shown.flatMap(({ angle }) => angle ?? []))];
  return {
    ...onGrid(problem, FILM_TOLERANCE[result.components ? "space" : "plane"]),
    wavenumber: [...new Set(shown.map(({ wavenumber }) => wavenumber))],
    ...(problem.incident?.planeWave?.angle !== undefined && {
      incident: { planeWave: { ...problem.incident.planeWave, angle } },
    }),
  };
}

function pointText({ wavenumber, angle }: ScatteringPoint, { incident }: ScatteringProblem): string {
  const isSlanted = angle !== undefined && (angle !== 0 || incident?.planeWave?.angle !== undefined);
  return (
    coordinateText("wavenumber", wavenumber) + (isSlanted ? ` and ${coordinateText("angle", angle)}` : "")
  );
}

function findings(
  problem: ScatteringProblem,
  result: ScatteringResult,
  { point, reason }: Highlight,
): View["findings"] {
  const ranges = sweptAxes(result.points).map(
    ({ key, values }) =>
      `${values.length} ${key}s from ${extent(values)
        .map((end) => precise(end, 7))
        .join(" to ")}`,
  );
  const listed = (quantities: Quantity[]): string =>
    present(quantities, [point])
      .map(({ label, of }) => `${label} ${short(of(point) ?? 0)}`)
      .join(", ");
  const lines: View["findings"] = [
    discretizationFinding(result.discretization),
    ["Sweep", ranges.join(", and ")],
    ["At", [pointText(point, problem), reason].filter(Boolean).join(", ")],
    ["Cross section", listed(SECTIONS)],
    ["Power", listed([...SHARES, ...POWERS])],
    [
      "Outputs",
      portPowers([point], MAX_LISTED_PORTS)
        .map(({ label, of }) => `${short(of(point) ?? 0)} through ${label}`)
        .join(", "),
    ],
  ];
  return lines.filter(([, text]) => text !== "");
}

/** The number of each port just before its axis leaves the map, and a dot on the source. */
function landmarks(
  { incident }: ScatteringProblem,
  { ports = [] }: ScatteringResult,
  view: [Pair, Pair],
): Plot.Markish[] {
  const inset = 0.04 * Math.max(...view.map(([low, high]) => high - low));
  const exits = ports.map(({ through, direction }) => {
    const reaches = view.map((ends, axis) =>
      direction[axis] === 0
        ? Infinity
        : (ends[Number(direction[axis] > 0)] - through[axis]) / direction[axis],
    );
    return through.map((start, axis) => start + (Math.min(...reaches) - inset) * direction[axis]);
  });
  const source = incident?.pointSource ? [incident.pointSource.position] : [];
  return [
    Plot.dot(exits, { r: 9, fill: "white", stroke: "#1c2128", strokeWidth: 1 }),
    Plot.text(exits, { text: exits.map((_, port) => String(port)), fontWeight: 600 }),
    Plot.dot(source, { r: 3, fill: PALETTE[2], stroke: "white", strokeWidth: 1, clip: true }),
  ];
}

function farFieldFigures(
  problem: ScatteringProblem,
  { farFieldAngles: x }: ScatteringResult,
  shown: Highlight[],
): Figure[] {
  const lines = shown.flatMap(({ point }) =>
    x && point.farField ? [{ label: pointText(point, problem), x, y: modulus(point.farField) }] : [],
  );
  if (!lines.some(({ y }) => y.some((size) => size > 0))) return [];
  const title = lines.length === 1 ? `Far field at ${lines[0].label}` : "Far field";
  return [polarFigure(title, "|F| of the outgoing wave F exp(iknr)/√r.", lines)];
}

/** The far field in space, over those of its directions that lie in each plane of two axes. */
function patternFigures(
  problem: ScatteringProblem,
  { farFieldDirections: all = new Float64Array(), components }: ScatteringResult,
  shown: Highlight[],
): Figure[] {
  return [0, 1, 2].flatMap((first) => {
    const part = (n: number, turn: number): number => all[3 * n + ((first + turn) % 3)];
    const within = Array.from({ length: all.length / 3 }, (_, n) => n).filter(
      (n) => Math.abs(part(n, 2)) < 1e-12,
    );
    const x = within.map((n) => (Math.atan2(part(n, 1), part(n, 0)) * 180) / Math.PI);
    // The direction at which the angle jumps closes the curve.
    const seam = x.findIndex((angle) => Math.abs(angle) === 180);
    if (seam >= 0) [x[x.length], within[within.length]] = [-x[seam], within[seam]];
    const lines = shown.flatMap(({ point }) => {
      const sizes = point.farField && modulus(point.farField, components);
      return sizes ? [{ label: pointText(point, problem), x, y: within.map((n) => sizes[n]) }] : [];
    });
    if (new Set(x).size < MIN_DIRECTIONS || !lines.some(({ y }) => y.some((size) => size > 0))) return [];
    const [from, to] = [AXES[first], AXES[(first + 1) % 3]];
    const caption = `|F| of the outgoing wave F exp(iknr)/r, by the angle from ${from} towards ${to}.`;
    return [polarFigure(`Far field in the ${from}-${to} plane`, caption, lines)];
  });
}

export function scatteringView(
  problem: ScatteringProblem,
  result: ScatteringResult,
  film: ScatteringResult,
): View {
  const shown = highlights(problem, result);
  const [{ points }, axes] = [result, sweptAxes(result.points)];
  // A sweep along one axis, whose every point has a field to draw.
  const isSweep = axes.length === 1 && Boolean(result.grid ?? result.mesh ?? hasSlices(result));
  const fieldsAt = (
    source: ScatteringResult,
    { field }: ScatteringPoint,
    { point, reason }: Highlight,
  ): Figure[] => {
    const drawn = {
      field,
      name: `at ${pointText(point, problem)}`,
      caption: reason && `The point of the sweep ${reason}.`,
    };
    return source.grids
      ? sliceFigures(problem, source, drawn, axes.length > 0 ? 1 : 3)
      : fieldFigures(source, { ...drawn, marks: (view) => landmarks(problem, source, view) });
  };
  const fields = shown
    .flatMap((one, n) => fieldsAt(film, film === result ? one.point : film.points[n], one))
    .map(asSample);
  const places = isSweep ? points.map((point) => ({ x: point[axes[0].key] ?? 0 })) : undefined;
  const spectra = spectraOf(problem, result)
    .flatMap((spectrum) => spectrumFigures(spectrum, points))
    .map((figure) => ({ ...figure, places }));
  const patterns = (result.components ? patternFigures : farFieldFigures)(problem, result, shown);
  return {
    findings: findings(problem, result, shown[0]),
    tables: scatteringTables(problem, result),
    // Maps come first, so that each pair shares a row.
    figures: problem.layers ? [...spectra, ...fields] : [...fields, ...spectra, ...patterns],
    series: isSweep
      ? {
          name: "Point",
          labels: points.map((point) => pointText(point, problem)),
          first: points.indexOf(shown[0].point),
          figures: (n) => fieldsAt(result, points[n], { point: points[n] }),
        }
      : undefined,
    get files() {
      const fields = points.map(({ field }) => field);
      return fieldFiles(problem, result, "u", fields);
    },
  };
}
