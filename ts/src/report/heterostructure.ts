import * as Plot from "@observablehq/plot";
import type { Table } from "../io/result-files.js";
import type {
  HeterostructureResult,
  HeterostructurePoint as Point,
} from "../problems/heterostructure/result.js";
import { bandDiagram, ENERGY, localDensityFigure, POSITION } from "./band-diagram.js";
import { type Line, lineFigure } from "./lines.js";
import { asSample, type Figure, type Series, short, spread, type View } from "./view.js";

/** The first local maximum of the current's size along the sweep, and the minimum after it. */
function peakAndValley(points: Point[]): [Point, Point] | undefined {
  const size = (i: number): number => Math.abs(points[i].current ?? 0);
  const outward = (i: number): boolean =>
    i + 1 < points.length && Math.abs(points[i + 1].bias) > Math.abs(points[i].bias);
  const peak = points.findIndex(
    (_, i) => i > 0 && outward(i) && size(i) > size(i - 1) && size(i) > size(i + 1),
  );
  if (peak < 0) return undefined;
  let valley = peak;
  while (outward(valley) && size(valley + 1) < size(valley)) valley++;
  return [points[peak], points[valley]];
}

function findings({ points, fermiLevel }: HeterostructureResult): View["findings"] {
  const [first, last] = [points[0], points[points.length - 1]];
  const flow = ({ current = 0, bias }: Point): string => `${short(current)} A/cm² at ${short(bias)} V`;
  const list = (items: string[]): string =>
    `${items.slice(0, 3).join(", ")}${items.length > 3 ? ` and ${items.length - 3} more` : ""} at ${short(first.bias)} V`;
  const [peak, valley] = peakAndValley(points) ?? [];
  const jumped = points.filter(({ jumps }) => jumps > 0).map(({ bias }) => short(bias));
  const highest = first.spectrum.transmission.reduce((max, value) => Math.max(max, value), 0);
  const lines: [string, string | false | undefined][] = [
    [
      "Bias",
      points.length > 1 && `${points.length} points from ${short(first.bias)} to ${short(last.bias)} V`,
    ],
    ["Fermi level", fermiLevel !== undefined && `${short(fermiLevel)} eV`],
    ["Peak", peak && flow(peak)],
    ["Valley", valley && flow(valley)],
    [
      "Jumps",
      jumped.length > 0 &&
        `before ${jumped.slice(0, 6).join(", ")}${jumped.length > 6 ? ", …" : ""} V; the device has several states there`,
    ],
    ["Current", !peak && last.current !== undefined && flow(last)],
    [
      "Transmission",
      `up to ${short(highest)} over ${first.spectrum.energy.length} energies at ${short(first.bias)} V`,
    ],
    [
      "Resonances",
      first.resonances.length > 0 &&
        list(first.resonances.map(({ energy, width }) => `${short(energy)} eV (width ${short(width)})`)),
    ],
    [
      "Bound states",
      first.boundStates.length > 0 && list(first.boundStates.map(({ energy }) => `${short(energy)} eV`)),
    ],
  ];
  return lines.filter((line): line is [string, string] => typeof line[1] === "string");
}

function tables({ points }: HeterostructureResult): Table[] {
  const table = (name: string, columns: string[], rows: (point: Point) => Table["rows"]): Table => ({
    name,
    columns: ["bias (V)", ...columns],
    rows: points.flatMap((point) => rows(point).map((row) => [point.bias, ...row])),
  });
  const all = [
    table("iv", ["current (A/cm2)", "error", "converged"], (point) => [
      [point.current, point.error, String(point.converged)],
    ]),
    table("spectrum", ["energy (eV)", "transmission"], ({ spectrum }) =>
      Array.from(spectrum.energy, (energy, i) => [energy, spectrum.transmission[i]]),
    ),
    table("profile", ["x (nm)", "band edge (eV)", "density (cm-3)"], ({ profile }) =>
      Array.from(profile.x, (x, i) => [x, profile.bandEdge[i], profile.density?.[i]]),
    ),
    table("levels", ["type", "energy (eV)", "width (eV)"], ({ boundStates, resonances }) => [
      ...boundStates.map(({ energy }) => ["bound", energy, 0]),
      ...resonances.map(({ energy, width }) => ["resonance", energy, width]),
    ]),
    table("ldos", ["energy (eV)", "x (nm)", "states (1/(eV nm))"], ({ profile, localDensityOfStates: map }) =>
      (map?.values ?? []).flatMap((row, level) =>
        Array.from(row, (value, i) => [map?.energy[level], profile.x[i], value]),
      ),
    ),
    table(
      "states",
      ["energy (eV)", "x (nm)", "from left re", "from left im", "from right re", "from right im"],
      ({ profile, scatteringStates = [] }) =>
        scatteringStates.flatMap(({ energy, fromLeft: left, fromRight: right }) =>
          Array.from(profile.x, (x, i) => [energy, x, left?.re[i], left?.im[i], right?.re[i], right?.im[i]]),
        ),
    ),
  ];
  return all.filter(({ name, rows }) => rows.length > 0 || !["ldos", "states"].includes(name));
}

function currentFigure(points: Point[]): Figure | false {
  const failed = points.filter((point) => !point.converged);
  const rings = Plot.dot(failed, { x: "bias", y: "current", stroke: "#c00000", r: 7 });
  const line = { label: "", x: points.map(({ bias }) => bias), y: points.map(({ current = 0 }) => current) };
  return (
    points.length > 1 &&
    points[0].current !== undefined && {
      ...lineFigure(
        "Current against bias",
        { x: "Bias (V)", y: "Current density (A/cm²)", path: true },
        [line],
        [rings],
      ),
      caption: failed.length > 0 ? "Ringed points did not converge." : undefined,
      places: points.map(({ bias, current }) => ({ x: bias, y: current })),
    }
  );
}

function stateFigure({ bias, profile, boundStates, scatteringStates = [] }: Point): Figure[] {
  const bound = boundStates.slice(0, 6).map(({ energy, probabilityDensity }) => ({
    label: `${short(energy)} eV`,
    x: profile.x,
    y: probabilityDensity,
  }));
  const scattering = spread(scatteringStates, 3).flatMap(({ energy, fromLeft, fromRight }) =>
    Object.entries({ left: fromLeft, right: fromRight }).flatMap(([side, psi]) =>
      psi
        ? [
            {
              label: `${short(energy)} eV from the ${side}`,
              x: profile.x,
              y: psi.re.map((re, i) => re ** 2 + psi.im[i] ** 2),
            },
          ]
        : [],
    ),
  );
  const figure = (title: string, y: string, lines: Line[]): Figure[] =>
    lines.length > 0
      ? [
          {
            ...lineFigure(`${title} at ${short(bias)} V`, { x: POSITION, y }, lines),
            caption: lines.length === 1 ? lines[0].label : undefined,
          },
        ]
      : [];
  return [
    ...figure("Bound states", "|ψ|² (1/nm)", bound),
    ...figure("Scattering states", "|ψ|²", scattering),
  ];
}

function figures({ points }: HeterostructureResult): Figure[] {
  const turning = peakAndValley(points);
  const chosen = new Set(turning ? [points[0], ...turning, points[points.length - 1]] : spread(points, 4));
  const lines = (pick: (point: Point) => [Float64Array, Float64Array | undefined]): Line[] =>
    [...chosen].map((point) => ({
      label: `${short(point.bias)} V`,
      x: pick(point)[0],
      y: pick(point)[1] ?? [],
    }));
  const all = [
    currentFigure(points),
    lineFigure(
      "Transmission",
      { x: ENERGY, y: "T", decades: 14 },
      lines(({ spectrum }) => [spectrum.energy, spectrum.transmission]),
    ),
    asSample(
      lineFigure(
        "Band profile",
        { x: POSITION, y: ENERGY },
        lines(({ profile }) => [profile.x, profile.bandEdge]),
      ),
    ),
    points[0].profile.density !== undefined &&
      lineFigure(
        "Electron density",
        { x: POSITION, y: "n (cm⁻³)", decades: 7 },
        lines(({ profile }) => [profile.x, profile.density]),
      ),
    ...[...localDensityFigure(turning?.[0] ?? points[0]), ...stateFigure(points[0])].map(asSample),
  ];
  return all.filter((figure) => figure !== false);
}

function biases({ points, fermiLevel }: HeterostructureResult): Series {
  return {
    name: "Bias",
    labels: points.map(({ bias }) => `${short(bias)} V`),
    first: points.indexOf(peakAndValley(points)?.[0] ?? points[0]),
    figures: (n) => [
      bandDiagram(points[n], fermiLevel),
      ...localDensityFigure(points[n]),
      ...stateFigure(points[n]),
    ],
  };
}

export function heterostructureView(result: HeterostructureResult): View {
  return {
    findings: findings(result),
    get tables() {
      return tables(result);
    },
    figures: figures(result),
    series: biases(result),
  };
}
