/** Complex arithmetic for the exact references. Near the real axis, tiny imaginary parts keep their digits. */

export interface Complex {
  re: number;
  im: number;
}

export const complex = (re: number, im = 0): Complex => ({ re, im });
export const toComplex = (z: Complex | number): Complex => (typeof z === "number" ? complex(z) : z);
export const I: Complex = complex(0, 1);

export const add = (a: Complex, b: Complex): Complex => complex(a.re + b.re, a.im + b.im);
export const sub = (a: Complex, b: Complex): Complex => complex(a.re - b.re, a.im - b.im);
export const scale = (z: Complex, factor: number): Complex => complex(factor * z.re, factor * z.im);
export const conj = (z: Complex): Complex => complex(z.re, -z.im);
export const abs = (z: Complex): number => Math.hypot(z.re, z.im);
export const arg = (z: Complex): number => Math.atan2(z.im, z.re);

export function mul(a: Complex, b: Complex): Complex {
  return complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
}

/** By Smith's rule, which does not overflow where |b|² would. */
export function div(a: Complex, b: Complex): Complex {
  if (Math.abs(b.re) < Math.abs(b.im)) return div(complex(a.im, -a.re), complex(b.im, -b.re));
  const ratio = b.im / b.re;
  const size = b.re + ratio * b.im;
  return complex((a.re + ratio * a.im) / size, (a.im - ratio * a.re) / size);
}

/** The root with Re ≥ 0; on the negative axis, the one with Im > 0. */
export function sqrt(z: Complex): Complex {
  const larger = Math.sqrt((abs(z) + Math.abs(z.re)) / 2);
  if (larger === 0) return complex(0);
  const smaller = z.im / (2 * larger);
  return z.re >= 0 ? complex(larger, smaller) : complex(Math.abs(smaller), z.im < 0 ? -larger : larger);
}

/** exp(i angle) */
export const cis = (angle: number): Complex => complex(Math.cos(angle), Math.sin(angle));
export const exp = (z: Complex): Complex => scale(cis(z.im), Math.exp(z.re));
export const log = (z: Complex): Complex => complex(Math.log(abs(z)), arg(z));

export function cos({ re, im }: Complex): Complex {
  return complex(Math.cos(re) * Math.cosh(im), -Math.sin(re) * Math.sinh(im));
}

export function sin({ re, im }: Complex): Complex {
  return complex(Math.sin(re) * Math.cosh(im), Math.cos(re) * Math.sinh(im));
}
