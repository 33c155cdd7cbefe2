import { type ComplexArray, type Problem, type ResonancesResult, solve } from "sommerfeld";
import { expect } from "vitest";
import { abs, type Complex, complex, sub } from "../../ts/src/papers/exact/complex.js";

export type Scattering = Omit<Problem<"scattering">, "kind">;
export type Resonances = Omit<Problem<"resonances">, "kind">;

export const disc = (radius: number, center = [0, 0]) => ({ circle: { center, radius } });
export const alongX = { planeWave: { direction: [1, 0] } };

export const entries = ({ re, im }: ComplexArray) => Array.from(re, (part, i) => complex(part, im[i]));

/** Points spread evenly over a disc. */
export const sunflower = (count: number, radius: number) =>
  Array.from({ length: count }, (_, i) => {
    const [r, angle] = [radius * Math.sqrt((i + 0.5) / count), i * Math.PI * (3 - Math.sqrt(5))];
    return [r * Math.cos(angle), r * Math.sin(angle)];
  });

export const lattice = (xs: number[], ys: number[]) => xs.flatMap((x) => ys.map((y) => [x, y]));

export function gap(found: ComplexArray | undefined, expected: Complex[]) {
  expect(found?.re.length).toBe(expected.length);
  return Math.max(...entries(found as ComplexArray).map((value, i) => abs(sub(value, expected[i]))));
}

/** The greatest relative error of the resonances, which must be as many as the exact ones. */
export function spectrumError({ resonances }: ResonancesResult, exact: Complex[]) {
  expect(resonances.map(({ wavenumber }) => wavenumber.re.toFixed(3))).toHaveLength(exact.length);
  const nearest = (k: Complex, others: Complex[]) =>
    Math.min(...others.map((other) => abs(sub(k, other)) / abs(k)));
  const found = resonances.map(({ wavenumber }) => wavenumber);
  return Math.max(0, ...found.map((k) => nearest(k, exact)), ...exact.map((k) => nearest(k, found)));
}

/** The fundamental mode of a symmetric slab, with a peak of one: its β, and its profile. */
export function slabMode(core: number, cladding: number, halfWidth: number) {
  let [low, high] = [0, Math.min(Math.sqrt(core ** 2 - cladding ** 2), Math.PI / (2 * halfWidth))];
  const decay = (q: number) => Math.sqrt(core ** 2 - cladding ** 2 - q * q);
  for (let i = 0; i < 100; i++) {
    const q = (low + high) / 2;
    [low, high] = q * Math.tan(q * halfWidth) < decay(q) ? [q, high] : [low, q];
  }
  const profile = (y: number) =>
    Math.cos(low * Math.min(Math.abs(y), halfWidth)) *
    Math.exp(-decay(low) * Math.max(Math.abs(y) - halfWidth, 0));
  return { beta: Math.sqrt(core ** 2 - low ** 2), profile };
}

/** The filter of Nannen and Schädle, in µm. */
export const microcavity = {
  background: { index: 1.45 },
  shapes: [
    { rectangle: { size: [1.451, 1.451] }, index: 3.4 },
    { guide: { through: [0, -0.9635], width: 0.073 }, index: 3.4 },
    { guide: { through: [0, 0.9635], width: 0.073 }, index: 3.4 },
  ],
};

/** Whether to run the papers' experiments at their full size too. */
export const FULL = process.env.SOMMERFELD_FULL !== undefined;

export const scatter = (problem: Scattering) => solve({ kind: "scattering", ...problem });
export const resonate = (problem: Resonances) => solve({ kind: "resonances", ...problem });
