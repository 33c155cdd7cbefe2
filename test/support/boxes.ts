/** Wave packets in two and three dimensions by closed forms and by Fourier methods, which share nothing with the solver. */
import type { BoxPacketResult, ComplexArray } from "sommerfeld";
import { Fourier } from "../../bench/baseline/fourier.js";
import { gaussian, WEIGHTS } from "./spectral.js";

type Wave = (x: number) => [number, number];
type Places = Pick<BoxPacketResult, "grid" | "x" | "y" | "z">;

export interface Packet {
  center: number[];
  width: number;
  wavenumber: number[];
}

/** The product of one wave for each axis, at a result's positions. */
export function product(waves: Wave[], { grid, x, y, z }: Places): ComplexArray {
  const factors = waves.map((wave, axis) => Array.from([x, y, z][axis] ?? [], wave));
  const count = grid ? factors.reduce((all, { length }) => all * length, 1) : x.length;
  const [re, im] = [new Float64Array(count).fill(1), new Float64Array(count)];
  let stride = 1;
  for (const values of factors) {
    for (let n = 0; n < count; n++) {
      const [c, s] = values[Math.floor(n / stride) % values.length];
      [re[n], im[n]] = [re[n] * c - im[n] * s, re[n] * s + im[n] * c];
    }
    if (grid) stride *= values.length;
  }
  return { re, im };
}

export const freeWaves = ({ center, width, wavenumber }: Packet, time: number) =>
  center.map((c, axis) => gaussian(c, width, wavenumber[axis], time));

export interface Square {
  half: number;
  points: number;
  potential: (x: number, y: number, t: number) => number;
  absorption?: (x: number, y: number) => number;
  packet: Packet;
  steps: number;
}

/** ψ at a time by sixth-order splitting on a periodic square, at its nodes with |x| and |y| up to `reach`. */
export function splitStepSquare(square: Square, time: number, reach: number) {
  const { half, points, potential, absorption = () => 0, steps } = square;
  const x = new Float64Array(points).map((_, j) => half * ((2 * j) / points - 1));
  const k = x.map((_, j) => (Math.PI / half) * (j < points / 2 ? j : j - points));
  const { re, im } = product(freeWaves(square.packet, 0), { grid: true, x, y: x });
  const [fourier, a, b] = [new Fourier(points), new Float64Array(points), new Float64Array(points)];
  const drift = (length: number) => {
    const [c, s] = [Math.cos, Math.sin].map((part) => k.map((q) => part(-0.5 * q * q * length) / points));
    for (const [along, across] of [
      [1, points],
      [points, 1],
    ])
      for (let line = 0; line < points; line++) {
        for (let j = 0; j < points; j++) {
          a[j] = re[line * across + j * along];
          b[j] = im[line * across + j * along];
        }
        fourier.transform(a, b);
        for (let j = 0; j < points; j++) {
          const real = a[j] * c[j] - b[j] * s[j];
          b[j] = a[j] * s[j] + b[j] * c[j];
          a[j] = real;
        }
        fourier.transform(b, a);
        for (let j = 0; j < points; j++) {
          re[line * across + j * along] = a[j];
          im[line * across + j * along] = b[j];
        }
      }
  };
  const lengths = Array.from({ length: steps }, () =>
    WEIGHTS.map((weight) => (weight * time) / steps),
  ).flat();
  let now = 0;
  for (const [i, length] of [...lengths, 0].entries()) {
    const kick = (length + (lengths[i - 1] ?? 0)) / 2;
    for (let n = 0; n < re.length; n++) {
      const [u, v] = [x[n % points], x[Math.floor(n / points)]];
      const [angle, size] = [-kick * potential(u, v, now), Math.exp(-kick * absorption(u, v))];
      const [c, s] = [size * Math.cos(angle), size * Math.sin(angle)];
      const real = re[n] * c - im[n] * s;
      im[n] = re[n] * s + im[n] * c;
      re[n] = real;
    }
    drift(length);
    now += length;
  }
  const near = x.filter((at) => Math.abs(at) <= reach);
  const inside = (_: number, n: number) =>
    Math.max(Math.abs(x[n % points]), Math.abs(x[Math.floor(n / points)])) <= reach;
  return { probes: { x: near, y: near }, psi: { re: re.filter(inside), im: im.filter(inside) } };
}
