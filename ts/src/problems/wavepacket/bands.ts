/** The matrices of `H = k N k + ½(P k + k P) + C`: of one parabolic band, as given, or of Luttinger and Kohn. */
import { invalid } from "../../errors.js";
import { type Curve, curve, mergedKnots } from "../profile.js";
import { across, type ComplexProfile, type Sheet, sheetOf, sheets } from "../sheet.js";
import type { Coefficient } from "../waves/model.js";
import type { Window } from "../waves/window.js";
import { BOUNDS, type WavepacketProblem } from "./schema.js";
import type { Units } from "./units.js";

type Given = NonNullable<WavepacketProblem["bands"]>;
type Matrices = Extract<Given, { quadratic: unknown }>;

export interface Bands {
  count: number;
  /** Divided by ħ. */
  coefficients: Coefficient[];
  /** The inputs, which must level off at open edges. */
  inputs: (Sheet | undefined)[];
}

/** A function of several curves. */
function derived(inputs: Curve[], value: (...values: number[]) => number): Curve {
  const knots = mergedKnots(inputs.map((input) => input.knots));
  const constant = inputs.every(
    ({ at, knots, linear }) => linear && knots.length === 2 && at(knots[0]) === at(knots[1]),
  );
  return { ...inputs[0], knots, linear: constant, at: (x) => value(...inputs.map((input) => input.at(x))) };
}

/**
 * Holes in the basis 3/2, 1/2, -1/2, -3/2 along the growth axis [001], with their energy counted upward.
 * Each row is `[order, row, column, imaginary, entry]` of the upper triangle, in units of ħ²/2m.
 */
function luttingerKohn([k1, k2]: readonly number[]): [
  number,
  number,
  number,
  boolean,
  (g1: number, g2: number, g3: number) => number,
][] {
  const root = Math.sqrt(3);
  return [0, 1, 2, 3].flatMap((band) => {
    const heavy = band % 3 === 0 ? 1 : -1;
    const entries: ReturnType<typeof luttingerKohn> = [
      [2, band, band, false, (g1, g2) => g1 - 2 * heavy * g2],
      [0, band, band, false, (g1, g2) => (g1 + heavy * g2) * (k1 * k1 + k2 * k2)],
    ];
    if (band % 2 === 0) {
      entries.push([1, band, band + 1, false, (_, __, g3) => (band - 1) * 2 * root * g3 * k1]);
      entries.push([1, band, band + 1, true, (_, __, g3) => (1 - band) * 2 * root * g3 * k2]);
    }
    if (band < 2) {
      entries.push([0, band, band + 2, false, (_, g2) => -root * g2 * (k1 * k1 - k2 * k2)]);
      entries.push([0, band, band + 2, true, (_, __, g3) => 2 * root * g3 * k1 * k2]);
    }
    return entries;
  });
}

function fromMatrices(matrices: Matrices, { span }: Window, { hbar }: Units): Bands {
  const count = matrices.quadratic.length;
  const samples = Array.from(
    { length: 101 },
    (_, i) => span[0] + (span[1] - span[0]) * ((0.3 + 0.618034 * i) % 1),
  );
  const found = (["constant", "linear", "quadratic"] as const).flatMap((name, order) => {
    const [given, field] = [matrices[name], `bands.${name}`];
    if (!given) return [];
    const wrong = [given, ...given].find((row) => Array.isArray(row) && row.length !== count);
    if (wrong)
      throw invalid(
        field,
        `must be ${count} by ${count}, as bands.quadratic has ${count} rows; give one entry for each band`,
      );
    const rows = given.map((row, i) =>
      given.map((_, j) => {
        const [entry, path] = Array.isArray(row) ? [row[j], `[${i}][${j}]`] : [i === j ? row : 0, `[${i}]`];
        return sheets(entry as ComplexProfile, BOUNDS.coefficient, field + path, { span });
      }),
    );
    return rows.flatMap((entries, row) =>
      entries.flatMap((parts, column) =>
        parts.flatMap((sheet, part) => {
          const value = (x: number): number => sheet?.at(x, 0) ?? 0;
          const partner = (x: number): number => (part ? -1 : 1) * (rows[column][row][part]?.at(x, 0) ?? 0);
          const scale = Math.max(
            ...samples.map((x) => Math.hypot(...parts.map((one) => one?.at(x, 0) ?? 0))),
          );
          if (samples.some((x) => Math.abs(value(x) - partner(x)) > 1e-12 * scale))
            throw invalid(
              field,
              `is not Hermitian; make entry [${column}][${row}] the complex conjugate of [${row}][${column}]`,
            );
          return sheet ? [{ order, row, column, imaginary: part === 1, sheet }] : [];
        }),
      ),
    );
  });
  const coefficients = found.map(({ sheet, ...entry }) => ({
    ...entry,
    curve: { ...across(sheet), at: (x: number) => sheet.at(x, 0) / hbar },
  }));
  return { count, coefficients, inputs: found.map(({ sheet }) => sheet) };
}

export function bandsOf({ bands, mass: givenMass }: WavepacketProblem, window: Window, units: Units): Bands {
  if (bands && "quadratic" in bands) {
    if (givenMass !== undefined)
      throw invalid("mass", "does not apply beside bands.quadratic, which holds ħ²/2m; remove it");
    return fromMatrices(bands, window, units);
  }
  const mass = curve(givenMass ?? 1, BOUNDS.mass, "mass", window.span);
  const gammas =
    bands?.luttingerKohn.gamma.map((gamma, i) =>
      curve(gamma, BOUNDS.luttinger, `bands.luttingerKohn.gamma[${i}]`, window.span),
    ) ?? [];
  const upper: ReturnType<typeof luttingerKohn> = bands
    ? luttingerKohn(bands.luttingerKohn.inPlane ?? [0, 0])
    : [[2, 0, 0, false, () => 1]];
  const coefficients = upper.flatMap(([order, row, column, imaginary, entry]) => {
    const scaled = (sign: number): Curve =>
      derived(
        [mass, ...gammas],
        (m, g1, g2, g3) => (sign * units.kinetic * entry(g1, g2, g3)) / (m * units.hbar),
      );
    const partner = { order, row: column, column: row, imaginary, curve: scaled(imaginary ? -1 : 1) };
    return [{ order, row, column, imaginary, curve: scaled(1) }, ...(row === column ? [] : [partner])];
  });
  return {
    count: bands ? 4 : 1,
    coefficients,
    inputs: [mass, ...gammas].map((input) => sheetOf(input, window)),
  };
}
