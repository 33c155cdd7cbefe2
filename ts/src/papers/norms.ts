/** Sizes of errors. */
import type { ComplexArray, ResonancesResult } from "../api.js";
import { abs, type Complex, complex, sub } from "./exact/complex.js";

export const entries = ({ re, im }: ComplexArray): Complex[] =>
  Array.from(re, (part, i) => complex(part, im[i]));

export const maxNorm = (values: number[]): number =>
  values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
export const l2Norm = (values: number[]): number =>
  Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0));

type Field = ComplexArray | Complex[];

/** |found - expected| at each point. */
export function misses(found: Field | undefined, expected: Field): number[] {
  const [first, second] = [found ?? [], expected].map((field) =>
    Array.isArray(field) ? field : entries(field),
  );
  if (first.length !== second.length) throw new Error(`${first.length} values against ${second.length}`);
  return first.map((value, i) => abs(sub(value, second[i])));
}

export const gap = (found: Field | undefined, expected: Field): number => maxNorm(misses(found, expected));

/** The orders that the errors of successive halvings show. */
export const halvingOrders = (errors: number[]): number[] =>
  errors.slice(1).map((error, i) => Math.log2(errors[i] / error));

/** The greatest relative error of the resonances, which must be as many as the exact ones. */
export function spectrumError({ resonances }: ResonancesResult, exact: Complex[]): number {
  const found = resonances.map(({ wavenumber }) => wavenumber);
  if (found.length !== exact.length)
    throw new Error(`expected ${exact.length} resonances, found [${found.map(({ re }) => re.toFixed(3))}]`);
  const nearest = (k: Complex, others: Complex[]): number =>
    Math.min(...others.map((other) => abs(sub(k, other)) / abs(k)));
  return maxNorm([...found.map((k) => nearest(k, exact)), ...exact.map((k) => nearest(k, found))]);
}
