/** A lattice's response to its alternating drive. */
import type { Table } from "../io/result-files.js";
import type { ComplexArray } from "../problems/common.js";
import { modulus } from "../problems/common.js";
import type { LatticeAcPoint, LatticeResult } from "../problems/lattice/result.js";
import { complexText } from "./frequency.js";
import { lineFigure } from "./lines.js";
import type { SiteMap } from "./site-map.js";
import { asSample, type Figure, short, type View } from "./view.js";

const PHOTON = "photon energy (eV)";
const MAX_LEADS_DRAWN = 3;

export function acFindings({ ac = [] }: LatticeResult): View["findings"] {
  const last = ac.at(-1);
  if (!last?.admittance[0]) return [];
  const { re, im } = last.admittance[0];
  return [
    [
      "Admittance",
      `${complexText({ re: re[0], im: im[0] })} e²/h of lead 0 at ${short(last.photonEnergy)} eV`,
    ],
  ];
}

/** A row for each value: its `key`, and its two parts. */
export function complexRows(
  { re, im }: ComplexArray,
  key: (n: number) => Table["rows"][number],
): Table["rows"] {
  return Array.from(re, (part, n) => [...key(n), part, im[n]]);
}

export function acTables({ ac = [], bonds }: LatticeResult): Table[] {
  const table = (name: string, columns: string[], rows: (point: LatticeAcPoint) => Table["rows"]): Table => ({
    name,
    columns: [PHOTON, ...columns, "re", "im"],
    rows: ac.flatMap((point) => rows(point).map((row) => [point.photonEnergy, ...row])),
  });
  return [
    table("admittance", ["to", "from"], ({ admittance }) =>
      admittance.flatMap((row, to) => complexRows(row, (from) => [to, from])),
    ),
    table("ac-inflow", ["lead"], ({ inflow }) => complexRows(inflow, (lead) => [lead])),
    table("ac-occupation", ["orbital"], ({ occupation }) => complexRows(occupation, (orbital) => [orbital])),
    table("ac-flow", ["from", "to"], ({ flow }) => complexRows(flow, (b) => [bonds?.from[b], bonds?.to[b]])),
  ];
}

/** `leading` says whether the photon energies are what a reader steps through. */
export function acDrawings(
  { ac = [], bonds, positions }: LatticeResult,
  map: SiteMap | undefined,
  leading: boolean,
): Pick<View, "figures" | "series"> {
  if (ac.length === 0 || !map) return { figures: [] };
  const x = ac.map(({ photonEnergy }) => photonEnergy);
  const course = (
    title: string,
    y: string,
    of: (point: LatticeAcPoint, lead: number) => number[],
  ): Figure => ({
    places: leading ? x.map((x) => ({ x })) : undefined,
    ...lineFigure(
      title,
      { x: "Photon energy (eV)", y },
      ac[0].admittance.slice(0, MAX_LEADS_DRAWN).flatMap((_, lead) =>
        ["Re", "Im"].map((name, part) => ({
          label: `${name}, lead ${lead}`,
          x,
          y: ac.map((point) => of(point, lead)[part]),
        })),
      ),
    ),
  });
  const mapsAt = ({ photonEnergy, occupation, flow }: LatticeAcPoint): Figure[] => [
    map.field(`|AC occupation| at ${short(photonEnergy)} eV`, modulus(occupation)),
    ...(positions && bonds ? [map.flow(`Flow in phase at ${short(photonEnergy)} eV`, bonds, flow.re)] : []),
  ];
  const courses = [
    course("Admittance, with lead 0 driven", "e²/h", ({ admittance }, lead) => [
      admittance[lead].re[0],
      admittance[lead].im[0],
    ]),
    course("Inflow under the drive", "Flow times h/u", ({ inflow }, lead) => [
      inflow.re[lead],
      inflow.im[lead],
    ]),
  ];
  // Under a drive of lead 0 alone the two are the same.
  const twins = ac.every(({ inflow, admittance }) =>
    admittance.every(({ re }, to) => re[0] === inflow.re[to]),
  );
  const first = ac.length >> 1;
  return {
    figures: [
      ...courses.slice(0, ac[0].admittance.length === 0 ? 0 : twins ? 1 : 2),
      ...mapsAt(ac[first]).map((figure) => (leading ? asSample(figure) : figure)),
    ],
    series: { name: "Photon energy", labels: x.map(short), first, figures: (n) => mapsAt(ac[n]) },
  };
}
