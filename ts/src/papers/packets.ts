/** What the papers on wave packets share. */
import type { BoxPacketProblem, ComplexArray, WavepacketProblem } from "../api.js";
import { type Complex, complex, div, exp, sqrt } from "./exact/complex.js";
import { l2Norm, misses } from "./norms.js";

export type Method = NonNullable<WavepacketProblem["method"]>;
export type BoxMethod = NonNullable<BoxPacketProblem["method"]>;

/** For runs on a paper's own grid, whose error estimate is not wanted, and so should cost little. */
export const ANY_ERROR = 0.5;

/** `exp(-gamma (x - center)² + i wavenumber (x - center))`. */
export interface Pulse {
  center: number;
  gamma: number;
  wavenumber: number;
}

export function pulses(...all: Pulse[]): WavepacketProblem["initial"] {
  const gaussian = all.map(({ center, gamma, wavenumber }) => ({
    center,
    wavenumber,
    width: 0.5 / Math.sqrt(gamma),
    amplitude: (Math.PI / (2 * gamma)) ** 0.25,
  }));
  return { gaussian };
}

/** `exp(-gamma |r - center|² + i wavenumber · (r - center))` in the plane. */
export function planePulse(
  center: number[],
  gamma: number,
  wavenumber: number[],
): BoxPacketProblem["initial"] {
  return {
    gaussian: {
      center,
      wavenumber,
      width: 0.5 / Math.sqrt(gamma),
      amplitude: Math.sqrt(Math.PI / (2 * gamma)),
    },
  };
}

/** The norm of a pulse. */
export const normOf = ({ gamma }: Pulse): number => (Math.PI / (2 * gamma)) ** 0.25;

/** The sum of the pulses at a time, under a constant potential. */
export function freely(
  all: Pulse[],
  x: ArrayLike<number>,
  time: number,
  { mass, level = 0 }: { mass: number; level?: number },
): Complex[] {
  return Array.from(x, (position) => {
    const sum = complex(0);
    for (const { center, gamma, wavenumber: k } of all) {
      const [offset, spread] = [position - center, complex(1, (2 * gamma * time) / mass)];
      const power = div(complex(-gamma * offset ** 2, k * offset - (k * k * time) / (2 * mass)), spread);
      const { re, im } = div(exp(complex(power.re, power.im - level * time)), sqrt(spread));
      [sum.re, sum.im] = [sum.re + re, sum.im + im];
    }
    return sum;
  });
}

/** The nodes of a grid, as probes. */
export function nodes(
  from: number,
  to: number,
  spacing: number,
): { from: number; to: number; points: number } {
  return { from, to, points: Math.round((to - from) / spacing) + 1 };
}

export const squares = ({ re, im }: ComplexArray): number[] =>
  Array.from(re, (part, i) => part ** 2 + im[i] ** 2);
export const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** The L² distance, from values on an even grid. */
export function distance(found: ComplexArray, expected: ComplexArray | Complex[], spacing: number): number {
  return l2Norm(misses(found, expected)) * Math.sqrt(spacing);
}
