import type { Table } from "../io/result-files.js";
import { deviceFrom } from "../problems/lattice/prepare.js";
import type { LatticePoint, LatticeResult, LatticeState } from "../problems/lattice/result.js";
import type { LatticeProblem } from "../problems/lattice/schema.js";
import { acDrawings, acFindings, acTables } from "./lattice-ac.js";
import { type Line, lineFigure, PALETTE } from "./lines.js";
import { SiteMap } from "./site-map.js";
import { asSample, type Figure, type Series, short, spread, type View } from "./view.js";

function listed(values: ArrayLike<number>): string {
  return (
    `${Array.from(values).slice(0, 8).map(short).join(", ")}${values.length > 8 ? ` and ${values.length - 8} more` : ""}` ||
    "none"
  );
}

/** From lead 0 into each other one; with one lead, back into it. */
function destinations({ transmission }: LatticePoint): number[] {
  return transmission.length === 1 ? [0] : [...transmission.keys()].slice(1);
}

function findings({
  points,
  transport,
  density,
  boundStates,
  levels,
  bands,
}: LatticeResult): View["findings"] {
  const [first] = points;
  const energies = (states: LatticeState[]): string => listed(states.map(({ energy }) => energy));
  const lines: [string, string | undefined][] = [
    [
      "Energies",
      points.length > 1
        ? `${points.length} from ${short(first.energy)} to ${short(points[points.length - 1].energy)}`
        : undefined,
    ],
    [
      "Transmission",
      first &&
        `${listed(destinations(first).map((to) => first.transmission[to][0]))} from lead 0 at ${short(first.energy)}`,
    ],
    [
      "Conductance",
      transport && `${listed(transport.conductance.slice(1).map((row) => row[0]))} e²/h from lead 0`,
    ],
    ["Currents", transport && `${listed(transport.current)} A`],
    ["Electrons", density && short(density.reduce((sum, part) => sum + part))],
    ["Bound states", boundStates && energies(boundStates)],
    ["Levels", levels && energies(levels)],
    ["Bands", bands && `${bands.energies.length} at ${bands.k.length} points`],
  ];
  return lines.filter((line): line is [string, string] => line[1] !== undefined);
}

function tables(result: LatticeResult): Table[] {
  const {
    points,
    transport,
    density,
    positions,
    boundStates = [],
    levels = [],
    leadBands,
    bands,
    bonds,
  } = result;
  const table = (name: string, columns: string[], rows: Table["rows"] = []): Table => ({
    name,
    columns,
    rows,
  });
  const site = (i: number): Table["rows"][number] => [i, positions?.x[i], positions?.y[i], positions?.z[i]];
  const SITE = ["orbital", "x", "y", "z"];
  const all = [
    table(
      "transmission",
      ["energy", "to", "from", "transmission", "shot noise"],
      points.flatMap(({ energy, transmission, shotNoise }) =>
        transmission.flatMap((row, to) =>
          Array.from(row, (value, from) => [energy, to, from, value, shotNoise?.[to][from]]),
        ),
      ),
    ),
    ...acTables(result),
    table(
      "currents",
      ["lead", "current (A)", "noise (A2/Hz)"],
      transport && Array.from(transport.current, (current, lead) => [lead, current, transport.noise[lead]]),
    ),
    table(
      "levels",
      ["type", "energy"],
      [
        ...boundStates.map(({ energy }) => ["bound", energy]),
        ...levels.map(({ energy }) => ["closed", energy]),
      ],
    ),
    table(
      "bands",
      ["band", "k1", "k2", "k3", "energy"],
      bands?.energies.flatMap((band, n) => Array.from(band, (energy, i) => [n, ...bands.k[i], energy])),
    ),
    table(
      "lead-bands",
      ["lead", "band", "wavenumber", "energy"],
      leadBands?.energies.flatMap((lead, l) =>
        lead.flatMap((band, n) => Array.from(band, (energy, i) => [l, n, leadBands.wavenumber[i], energy])),
      ),
    ),
    table(
      "density",
      [...SITE, "occupation"],
      Array.from(density ?? [], (value, i) => [...site(i), value]),
    ),
    table(
      "ldos",
      ["energy", ...SITE, "states"],
      points.flatMap(({ energy, localDensityOfStates = [] }) =>
        Array.from(localDensityOfStates, (value, i) => [energy, ...site(i), value]),
      ),
    ),
    table(
      "bonds",
      ["energy", "lead", "from", "to", "current"],
      points.flatMap(({ energy, bondCurrents = [] }) =>
        bondCurrents.flatMap((currents, lead) =>
          Array.from(currents, (current, b) => [energy, lead, bonds?.from[b], bonds?.to[b], current]),
        ),
      ),
    ),
  ];
  const filled = all.filter(({ rows }) => rows.length > 0);
  return filled.length > 0 ? filled : all.slice(0, 1);
}

function bandFigure(title: string, axis: string, x: ArrayLike<number>, energies: Float64Array[]): Figure {
  return {
    ...lineFigure(
      title,
      { x: axis, y: "Energy" },
      spread(energies, 200).map((y): Line => ({ label: "", color: PALETTE[0], x, y })),
    ),
    legend: undefined,
  };
}

function drawings(problem: LatticeProblem, result: LatticeResult): Pick<View, "figures" | "series"> {
  const { points, positions, bonds, density, leadBands, bands, boundStates = [], levels = [] } = result;
  const device = deviceFrom(problem);
  const zeros = new Float64Array(device.size);
  // Without positions, orbitals are laid out by their index.
  const map =
    device.size > 0 ? new SiteMap(positions ?? { x: zeros.map((_, i) => i), y: zeros, z: zeros }) : undefined;
  const course = (
    title: string,
    y: string,
    of: (point: LatticePoint) => Float64Array[] | undefined,
  ): Figure => ({
    places: points.map(({ energy }) => ({ x: energy })),
    ...lineFigure(
      title,
      { x: "Energy", y },
      destinations(points[0]).map((to) => ({
        label: `to lead ${to}`,
        x: points.map(({ energy }) => energy),
        y: points.map((point) => of(point)?.[to][0] ?? 0),
      })),
    ),
  });
  const mapsAt = ({ energy, localDensityOfStates, bondCurrents }: LatticePoint): Figure[] =>
    [
      localDensityOfStates &&
        map?.field(`Local density of states at E = ${short(energy)}`, localDensityOfStates),
      positions &&
        bonds &&
        bondCurrents &&
        map?.flow(`Current from lead 0 at E = ${short(energy)}`, bonds, bondCurrents[0]),
    ].filter((figure) => !!figure);
  const middle = points.at(points.length >> 1);
  const samples = middle ? mapsAt(middle).map(asSample) : [];
  const nearest = levels.toSorted(
    (a, b) =>
      Math.abs(a.energy - (problem.levels?.near ?? 0)) - Math.abs(b.energy - (problem.levels?.near ?? 0)),
  );
  const all = [
    middle && course("Transmission from lead 0", "T", (point) => point.transmission),
    map && positions && map.lattice(device),
    ...samples,
    middle?.shotNoise && course("Shot noise from lead 0", "Σ T(1 − T)", (point) => point.shotNoise),
    map && density && map.field("Electron density", density),
    ...[...boundStates.slice(0, 2), ...nearest.slice(0, 1)].map(({ energy, probability }) =>
      map?.field(`State at E = ${short(energy)}`, probability),
    ),
    leadBands && bandFigure("Bands of lead 0", "k per cell", leadBands.wavenumber, leadBands.energies[0]),
    bands && bandFigure("Bands", "Points along the path", [...bands.k.keys()], bands.energies),
  ];
  const series: Series = {
    name: "Energy",
    labels: points.map(({ energy }) => short(energy)),
    first: points.length >> 1,
    figures: (n) => mapsAt(points[n]),
  };
  const ac = acDrawings(result, map, samples.length === 0);
  return {
    figures: [...ac.figures, ...all.filter((figure) => !!figure)],
    series: samples.length > 0 ? series : ac.series,
  };
}

export function latticeView(problem: LatticeProblem, result: LatticeResult): View {
  return {
    findings: [...findings(result), ...acFindings(result)],
    get tables() {
      return tables(result);
    },
    ...drawings(problem, result),
  };
}
