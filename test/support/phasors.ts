import type { ComplexArray } from "sommerfeld";
import { expect } from "vitest";
import { abs, add, type Complex, complex, sub } from "../../ts/src/papers/exact/complex.js";

export const entry = ({ re, im }: ComplexArray, n = 0) => complex(re[n], im[n]);
export const entries = (values: ComplexArray) => Array.from(values.re, (_, n) => entry(values, n));
export const total = (values: Complex[]) => values.reduce(add, complex(0));
export const largest = (values: Complex[]) => Math.max(0, ...values.map(abs));

export function expectNear(actual: Complex | undefined, expected: Complex, tolerance: number) {
  const message = `${JSON.stringify(actual)} against ${JSON.stringify(expected)}`;
  expect(abs(sub(actual ?? complex(Number.NaN), expected)), message).toBeLessThanOrEqual(tolerance);
}

/** Relative to the largest that is expected. */
export function expectAllNear(actual: Complex[], expected: Complex[], tolerance: number) {
  expect(actual).toHaveLength(expected.length);
  for (const [n, value] of actual.entries()) expectNear(value, expected[n], tolerance * largest(expected));
}
