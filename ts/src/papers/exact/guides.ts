/** Modes of slab guides and of ducts. */
import { type Complex, cis, complex, exp, mul, scale, sqrt } from "./complex.js";

export interface SlabMode {
  beta: number;
  /** With a peak of one, and zero phase at the origin. */
  field(along: number, across: number): Complex;
}

/** The fundamental mode of a symmetric slab, from the wavenumbers of its core and cladding. */
export function slabMode(core: number, cladding: number, halfWidth: number): SlabMode {
  let [low, high] = [0, Math.min(Math.sqrt(core ** 2 - cladding ** 2), Math.PI / (2 * halfWidth))];
  const decay = (q: number): number => Math.sqrt(core ** 2 - cladding ** 2 - q * q);
  for (let i = 0; i < 100; i++) {
    const q = (low + high) / 2;
    [low, high] = q * Math.tan(q * halfWidth) < decay(q) ? [q, high] : [low, q];
  }
  const beta = Math.sqrt(core ** 2 - low ** 2);
  const profile = (y: number): number =>
    Math.cos(low * Math.min(Math.abs(y), halfWidth)) *
    Math.exp(-decay(low) * Math.max(Math.abs(y) - halfWidth, 0));
  return { beta, field: (along, across) => scale(cis(beta * along), profile(across)) };
}

/** λ = √(k² - n²) of mode n in a duct of width π. */
export const ductWavenumber = (k: number, n: number): Complex => sqrt(complex(k * k - n * n));

/** exp(iλx) */
export const ductWave = (k: number, n: number, x: number): Complex =>
  exp(mul(complex(0, x), ductWavenumber(k, n)));
