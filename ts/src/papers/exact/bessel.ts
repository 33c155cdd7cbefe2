/** Bessel functions of integer order and complex argument, cut along the negative real axis. */
import {
  abs,
  add,
  type Complex,
  cis,
  complex,
  conj,
  div,
  I,
  log,
  mul,
  scale,
  sqrt,
  sub,
  toComplex,
} from "./complex.js";

/** A function and its derivative, both to be multiplied by 2^exponent, so that no order overflows. */
export interface Scaled {
  value: Complex;
  slope: Complex;
  exponent: number;
}

/**
 * Names the second solution S = Y - iσJ, which is iH⁽²⁾, Y or -iH⁽¹⁾. For each, J S' - J' S = 2/(πz).
 */
export type Sigma = -1 | 0 | 1;

/** J and S, indexed by order. */
export interface Basis {
  regular: Scaled[];
  singular: Scaled[];
}

const EULER = 0.5772156649015329;
const LARGE = 2 ** 64;

export function times({ value, slope, exponent }: Scaled, factor: Complex, shift = 0): Scaled {
  return { value: mul(value, factor), slope: mul(slope, factor), exponent: exponent + shift };
}

function withExponent(f: Scaled, exponent: number): Scaled {
  if (exponent === f.exponent) return f;
  const factor = 2 ** (f.exponent - exponent);
  return { value: scale(f.value, factor), slope: scale(f.slope, factor), exponent };
}

function balanced(f: Scaled): Scaled {
  const size = Math.abs(f.value.re) + Math.abs(f.value.im) + Math.abs(f.slope.re) + Math.abs(f.slope.im);
  const extreme = size > LARGE || (size > 0 && size < 1 / LARGE);
  return extreme ? withExponent(f, f.exponent + Math.round(Math.log2(size))) : f;
}

export function plus(f: Scaled, g: Scaled): Scaled {
  const exponent = Math.max(f.exponent, g.exponent);
  const [first, second] = [withExponent(f, exponent), withExponent(g, exponent)];
  return balanced({ value: add(first.value, second.value), slope: add(first.slope, second.slope), exponent });
}

export const unscaled = (f: Scaled): Complex => withExponent(f, 0).value;

/** The order beyond which |J_m(z)| is below 1e-17 of its largest value. */
export const negligibleOrder = (size: number): number => Math.ceil(size + 12 * Math.cbrt(size) + 12);

/** From order m to m ± 1: C_{m±1} = (m/z) C_m ∓ C_m' and C_{m±1}' = ±C_m ∓ ((m±1)/z) C_{m±1}. */
function neighbour({ value, slope, exponent }: Scaled, m: number, way: 1 | -1, z: Complex): Scaled {
  const next = sub(div(scale(value, m), z), scale(slope, way));
  return balanced({ value: next, slope: scale(sub(value, div(scale(next, m + way), z)), way), exponent });
}

function upward(first: Scaled, z: Complex, top: number): Scaled[] {
  const orders = [first];
  for (let m = 0; m < top; m++) orders.push(neighbour(orders[m], m, 1, z));
  return orders;
}

/** J up to a common factor, by Miller's downward recurrence. */
function downward(z: Complex, top: number): Scaled[] {
  const start = negligibleOrder(Math.max(abs(z), top));
  const orders: Scaled[] = [{ value: complex(1), slope: div(complex(start), z), exponent: 0 }];
  for (let m = start; m > 0; m--) orders.push(neighbour(orders[start - m], m, -1, z));
  return orders.reverse();
}

/**
 * -iH⁽¹⁾ of order 0, for Im z ≥ 0 and |z| ≥ 1/2. With w = 1 + is²/(2z) and integrals over all real s,
 * H₀ = c ∫ exp(-s²)/√w ds and H₁ = -2ic ∫ s² exp(-s²) √w ds, where c = √(2/z) exp(iz - iπ/4)/π.
 */
function outgoingSeed(z: Complex): Scaled {
  const step = 1 / 8;
  const rate = div(complex(0, 0.5), z);
  let [zeroth, first] = [complex(0.5), complex(0)];
  for (let s = step; s < 6.6; s += step) {
    const root = sqrt(add(complex(1), scale(rate, s * s)));
    const weight = Math.exp(-s * s);
    zeroth = add(zeroth, div(complex(weight), root));
    first = add(first, scale(root, s * s * weight));
  }
  const exponent = Math.round(-z.im / Math.LN2);
  const size = ((2 * step) / Math.PI) * Math.exp(-z.im - exponent * Math.LN2);
  const factor = div(mul(cis(z.re), complex(-size, -size)), sqrt(z));
  return times({ value: zeroth, slope: mul(first, complex(0, 2)), exponent }, factor);
}

/** J and -iH⁽¹⁾ above the real axis, where the upward recurrence of H⁽¹⁾ is stable. The Wronskian scales J. */
function aboveAxis(z: Complex, top: number): Basis {
  const [trial, seed] = [downward(z, top), outgoingSeed(z)];
  const wronskian = sub(mul(trial[0].value, seed.slope), mul(trial[0].slope, seed.value));
  const factor = div(complex(2 / Math.PI), mul(z, wronskian));
  const shift = -trial[0].exponent - seed.exponent;
  return {
    regular: trial.slice(0, top + 1).map((f) => times(f, factor, shift)),
    singular: upward(seed, z, top),
  };
}

/**
 * J and Y near the real axis, from 1 = J₀ + 2 Σ J₂ₙ and (π/2) Y₀ = (ln(z/2) + γ) J₀ - 2 Σ (-1)ⁿ J₂ₙ/n.
 * Every step is real for real z, so tiny imaginary parts keep their digits.
 */
function nearAxis(z: Complex, top: number): Basis {
  const trial = downward(z, top);
  const logarithm = add(log(scale(z, 0.5)), complex(EULER));
  let [one, neumann] = [trial[0], times(trial[0], logarithm)];
  neumann.slope = add(neumann.slope, div(trial[0].value, z));
  for (let n = 1; 2 * n < trial.length; n++) {
    one = plus(one, times(trial[2 * n], complex(2)));
    neumann = plus(neumann, times(trial[2 * n], complex((n % 2 ? 2 : -2) / n)));
  }
  const factor = div(complex(1), one.value);
  return {
    regular: trial.slice(0, top + 1).map((f) => times(f, factor, -one.exponent)),
    singular: upward(times(neumann, scale(factor, 2 / Math.PI), -one.exponent), z, top),
  };
}

function belowAxis(z: Complex, top: number): Basis {
  const mirrored = (f: Scaled): Scaled => ({
    value: conj(f.value),
    slope: conj(f.slope),
    exponent: f.exponent,
  });
  const { regular, singular } = aboveAxis(conj(z), top);
  return { regular: regular.map(mirrored), singular: singular.map(mirrored) };
}

/** The second solution that is far from a multiple of J at z. */
export const stableSigma = (z: Complex): Sigma => (Math.abs(z.im) < 0.5 ? 0 : z.im > 0 ? 1 : -1);

/** The orders 0 to `top`, for z ≠ 0. */
export function besselBasis(z: Complex, top: number, sigma: Sigma = stableSigma(z)): Basis {
  const stable = stableSigma(z);
  const { regular, singular } = [belowAxis, nearAxis, aboveAxis][stable + 1](z, top);
  if (sigma === stable) return { regular, singular };
  return {
    regular,
    singular: singular.map((f, m) => plus(f, times(regular[m], complex(0, stable - sigma)))),
  };
}

/** J of the orders 0 to `top`. */
export function besselOrders(z: Complex, top: number): Scaled[] {
  if (abs(z) > 0) return besselBasis(z, top).regular;
  return Array.from({ length: top + 1 }, (_, m) => ({
    value: complex(m === 0 ? 1 : 0),
    slope: complex(m === 1 ? 0.5 : 0),
    exponent: 0,
  }));
}

/** H⁽¹⁾ of the orders 0 to `top`. */
export function hankelOrders(z: Complex, top: number): Scaled[] {
  // Far away, J would cost |z| steps.
  const far = z.im >= 0 && abs(z) > top + 1;
  return (far ? upward(outgoingSeed(z), z, top) : besselBasis(z, top, 1).singular).map((f) => times(f, I));
}

function ofOrder(orders: typeof besselOrders, m: number, z: Complex | number): Complex {
  return scale(unscaled(orders(toComplex(z), Math.abs(m))[Math.abs(m)]), m < 0 && m % 2 ? -1 : 1);
}

export const besselJ = (m: number, z: Complex | number): Complex => ofOrder(besselOrders, m, z);
export const hankelH = (m: number, z: Complex | number): Complex => ofOrder(hankelOrders, m, z);
