/** The tables of a scattering problem. */
import type { Table } from "../io/result-files.js";
import type { ScatteringPoint, ScatteringResult } from "../problems/scattering/result.js";
import type { ScatteringProblem } from "../problems/scattering/schema.js";
import { AXES } from "../problems/solid/figures.js";
import { probeTable } from "./field-files.js";
import { valueColumns, valuesAt } from "./frequency.js";

/** A number that a point may have. */
export interface Quantity {
  label: string;
  of(point: ScatteringPoint): number | undefined;
}

export const SHARES = (["transmittance", "reflectance", "absorptance"] as const).map(
  (label): Quantity => ({ label, of: (point) => point[label] }),
);
export const SECTIONS = (["scattering", "absorption", "extinction"] as const).map(
  (label): Quantity => ({ label, of: (point) => point.crossSection?.[label] }),
);
export const POWERS = (["supplied", "guided", "radiated", "absorbed"] as const).map(
  (label): Quantity => ({ label, of: (point) => point.power?.[label] }),
);

const AMPLITUDES = (["reflection", "transmission"] as const).flatMap((name) =>
  (["re", "im"] as const).map(
    (part): Quantity => ({ label: `${name} ${part}`, of: (point) => point[name]?.[part] }),
  ),
);

export function present(quantities: Quantity[], points: ScatteringPoint[]): Quantity[] {
  return quantities.filter(({ of }) => points.some((point) => of(point) !== undefined));
}

export function scatteringTables(
  problem: ScatteringProblem,
  { points, farFieldAngles, farFieldDirections, components = 1 }: ScatteringResult,
): Table[] {
  const keys = points[0].angle === undefined ? ["wavenumber"] : ["wavenumber", "angle (deg)"];
  const key = ({ wavenumber, angle }: ScatteringPoint): number[] =>
    angle === undefined ? [wavenumber] : [wavenumber, angle];
  const table = (
    name: string,
    columns: string[],
    rowsOf: (point: ScatteringPoint) => Table["rows"],
  ): Table => ({
    name,
    columns: [...keys, ...columns],
    rows: points.flatMap((point) => rowsOf(point).map((row) => [...key(point), ...row])),
  });
  const summary = present([...SHARES, ...AMPLITUDES, ...SECTIONS, ...POWERS], points);
  const all = [
    table("points", [...summary.map(({ label }) => label), "imbalance", "error"], (point) => [
      [...summary.map(({ of }) => of(point)), point.imbalance, point.error],
    ]),
    probeTable(
      problem,
      keys,
      points.map((point) => ({ key: key(point), field: point.field })),
    ),
    table(
      "far-field",
      [...(farFieldDirections ? AXES : ["direction (deg)"]), ...valueColumns(components)],
      ({ farField }) =>
        farField
          ? Array.from({ length: farField.re.length / components }, (_, n) => [
              ...(farFieldDirections?.subarray(3 * n, 3 * n + 3) ?? [farFieldAngles?.[n]]),
              ...valuesAt(farField, n, components),
            ])
          : [],
    ),
    table(
      "ports",
      ["port", "order", "propagation re", "propagation im", "re", "im", "power"],
      ({ modes = [] }) =>
        modes.map(({ port, order, propagation, amplitude: { re, im } }) => [
          port,
          order,
          propagation.re,
          propagation.im,
          re,
          im,
          re * re + im * im,
        ]),
    ),
    table(
      "s-matrix",
      ["to port", "to order", "from port", "from order", "re", "im"],
      ({ modes = [], scatteringMatrix = [] }) =>
        scatteringMatrix.flatMap(({ re, im }, to) =>
          modes.map(({ port, order }, from) => [
            modes[to].port,
            modes[to].order,
            port,
            order,
            re[from],
            im[from],
          ]),
        ),
    ),
  ];
  return all.filter(({ rows }) => rows.length > 0);
}
