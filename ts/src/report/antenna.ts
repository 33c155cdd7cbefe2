import type { Table } from "../io/result-files.js";
import { toVtr } from "../io/vtk.js";
import type { AntennaPoint, AntennaResult } from "../problems/antenna/result.js";
import type { AntennaProblem } from "../problems/antenna/schema.js";
import { AXES } from "../problems/antenna/space.js";
import type { ComplexArray } from "../problems/common.js";
import { figuresAt } from "./antenna-figures.js";
import { complexText } from "./frequency.js";
import { complexRows } from "./lattice-ac.js";
import { lineFigure } from "./lines.js";
import { asSample, type Figure, precise, short, type View } from "./view.js";

const FREQUENCY = "frequency (Hz)";

function findings({
  frequency,
  impedance,
  power,
  directivity,
  peak,
  device,
}: AntennaPoint): View["findings"] {
  const lines: [string, string | undefined][] = [
    ["Frequency", `${short(frequency)} Hz`],
    ["Impedance", impedance && `${complexText(impedance)} Ω`],
    ["Power", `${short(power.radiated ?? power.surface ?? 0)} W radiated, of ${short(power.input)} W put in`],
    [
      "Directivity",
      directivity && peak
        ? `${short(directivity)} (${precise(10 * Math.log10(directivity), 3)} dBi) at θ = ${peak.theta.toFixed(0)}°, φ = ${peak.phi.toFixed(0)}°`
        : undefined,
    ],
    [
      "Feedback",
      device?.iterations
        ? `settled to ${device.change.toExponential(1)} V at iteration ${device.iterations}`
        : undefined,
    ],
  ];
  return lines.filter((line): line is [string, string] => line[1] !== undefined);
}

function namedFields({ field }: AntennaPoint): Record<string, ComplexArray> {
  const vectors = Object.entries({ A: field.vectorPotential, E: field.electric, B: field.magnetic });
  const components = vectors.flatMap(([name, vector]) => AXES.map((axis) => [name + axis, vector[axis]]));
  return { V: field.potential, ...Object.fromEntries(components) };
}

function tables(
  { probes = [] }: AntennaProblem,
  { points, directions, positions, bonds }: AntennaResult,
): Table[] {
  const table = (
    name: string,
    columns: string[],
    rows: (point: AntennaPoint) => Table["rows"] | undefined,
  ): Table => ({
    name,
    columns: [FREQUENCY, ...columns],
    rows: points.flatMap((point) => (rows(point) ?? []).map((row) => [point.frequency, ...row])),
  });
  const [{ theta, phi }, listed] = [directions, "length" in probes ? probes : []];
  const all = [
    table(
      "points",
      ["resistance (ohm)", "Im Z (ohm)", "input (W)", "radiated (W)", "absorbed (W)", "directivity", "error"],
      ({ impedance, power, directivity, error }) => [
        [impedance?.re, impedance?.im, power.input, power.radiated, power.absorbed, directivity, error],
      ],
    ),
    table("far-field", ["theta", "phi", "directivity"], ({ farField }) =>
      Array.from(farField?.directivity ?? [], (value, n) => [
        theta[Math.floor(n / phi.length)],
        phi[n % phi.length],
        value,
      ]),
    ),
    table(
      "charge",
      ["orbital", ...AXES, "re (C)", "im (C)"],
      ({ device }) =>
        device && complexRows(device.charge, (n) => [n, ...AXES.map((axis) => positions?.[axis][n])]),
    ),
    table(
      "current",
      ["from", "to", "re (A)", "im (A)"],
      ({ device }) =>
        device && [
          ...complexRows(device.leadCurrent, (lead) => [`lead ${lead}`, "device"]),
          ...complexRows(device.current, (b) => [bonds?.from[b], bonds?.to[b]]),
        ],
    ),
    table("probes", ["field", ...AXES, "re", "im"], (point) =>
      Object.entries(listed.length > 0 ? namedFields(point) : {}).flatMap(([name, values]) =>
        complexRows(values, (n) => [name, ...listed[n]]),
      ),
    ),
  ];
  return all.filter(({ rows }) => rows.length > 0);
}

function courses(points: AntennaPoint[]): Figure[] {
  const x = points.map(({ frequency }) => frequency);
  const course = (
    title: string,
    y: string,
    curves: Record<string, (point: AntennaPoint) => number | undefined>,
  ): Figure[] => {
    const lines = Object.entries(curves)
      .filter(([, of]) => points.every((point) => of(point) !== undefined))
      .map(([label, of]) => ({ label, x, y: points.map((point) => of(point) ?? 0) }));
    const places = x.map((x) => ({ x }));
    return lines.length > 0 ? [{ places, ...lineFigure(title, { x: "Frequency (Hz)", y }, lines) }] : [];
  };
  return [
    ...course("Input impedance", "Ω", {
      Re: ({ impedance }) => impedance?.re,
      Im: ({ impedance }) => impedance?.im,
    }),
    ...course("Radiated power", "W", { radiated: ({ power }) => power.radiated ?? power.surface }),
    ...course("Directivity", "D", { highest: ({ directivity }) => directivity }),
  ];
}

export function antennaView(problem: AntennaProblem, result: AntennaResult): View {
  const [{ points, grid }, first] = [result, result.points.length >> 1];
  const [figures, many] = [(n: number): Figure[] => figuresAt(problem, result, points[n]), points.length > 1];
  return {
    findings: findings(points[first]),
    get tables() {
      return tables(problem, result);
    },
    figures: many ? [...courses(points), ...figures(first).map(asSample)] : figures(first),
    series: many
      ? { name: "Frequency", labels: points.map(({ frequency }) => short(frequency)), first, figures }
      : undefined,
    // ParaView steps through numbered files, with the frequency as their time.
    get files() {
      return (
        grid &&
        points.map((point, n) => ({
          name: many ? `field.${n}.vtr` : "field.vtr",
          content: toVtr([grid.x, grid.y, grid.z], namedFields(point), point.frequency),
        }))
      );
    },
  };
}
