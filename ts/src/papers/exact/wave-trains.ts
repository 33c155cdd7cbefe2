/** Yadav and Vaibhav's exact solutions of `i ψₜ + ψₓₓ + β Δ⊥ψ = 0`: envelopes in x, each times one transverse wave. */
import { add, type Complex, cis, complex, div, exp, mul, sqrt } from "./complex.js";

export interface Train {
  /** The envelope starts as `exp(-(a + i chirp) x²)`, times Hermite's polynomial of this order if there is no chirp. */
  a: number;
  chirp: number;
  order: 0 | 1 | 2;
  speed: number;
  /** Its wavenumber along each transverse axis, and the energy of that motion. */
  harmonic: number;
  energy: number;
}

/** `Hₘ(s) = c₀ + c₁s + c₂s²`. */
const HERMITE = [
  [1, 0, 0],
  [0, 2, 0],
  [-2, 0, 4],
];

/** Twice the paper's normalisation, which a chirped envelope does not have. */
function amplitude({ a, order }: Train): number {
  return order === 0 ? 2 : 2 / Math.sqrt(2 ** order * order * Math.sqrt(Math.PI / (2 * a)));
}

/** The start, with `across` the sum of the transverse coordinates. */
export function trainFormula(train: Train, across: string): string {
  const { a, chirp, order, speed, harmonic } = train;
  const [c0, c1, c2] = HERMITE[order];
  const polynomial = `(${c0} + ${c1 * Math.sqrt(2 * a)}*x + ${2 * a * c2}*x^2)`;
  return `${amplitude(train)}*${polynomial}*exp(-(${a} + ${chirp}*i)*x^2 + i*(${speed / 2})*x)*exp(i*(${harmonic})*(${across}))`;
}

/** The factor of the transverse wave at a time. */
export function trainProfile(train: Train, x: ArrayLike<number>, time: number): Complex[] {
  const { a, chirp, order, speed, energy } = train;
  const spread = complex(1 - 4 * chirp * time, 4 * a * time);
  const [rate, front] = [div(complex(-a, -chirp), spread), div(complex(amplitude(train)), sqrt(spread))];
  const [c0, c1, c2] = HERMITE[order];
  const turned = order * Math.atan(4 * a * time) + (speed ** 2 / 4 + energy) * time;
  return Array.from(x, (position) => {
    const offset = position - speed * time;
    const s = (Math.sqrt(2 * a) * offset) / Math.hypot(1, 4 * a * time);
    const wave = exp(complex(rate.re * offset ** 2, rate.im * offset ** 2 + (speed * position) / 2 - turned));
    return mul(mul(front, complex(c0 + s * (c1 + s * c2))), wave);
  });
}

/** The period of the Fourier series that stands for the whole line, and its reach in wavenumber. */
const [PERIOD, BAND] = [400, 11];

/** The same for a chirped envelope, after trapezoidal steps on the whole line: each plane wave turns by `2 atan(ωτ/2)`. */
export function steppedProfile(train: Train, x: ArrayLike<number>, time: number, step: number): Complex[] {
  const { a, chirp, speed, energy } = train;
  const [gap, rate] = [(2 * Math.PI) / PERIOD, div(complex(-0.25), complex(a, chirp))];
  const front = div(complex(amplitude(train) * gap), sqrt(complex(4 * Math.PI * a, 4 * Math.PI * chirp)));
  const parts = Array.from({ length: Math.ceil((2 * BAND) / gap) }, (_, j) => {
    const offset = BAND - j * gap;
    const turn = ((2 * time) / step) * Math.atan((((offset + speed / 2) ** 2 + energy) * step) / 2);
    return exp(complex(rate.re * offset ** 2, rate.im * offset ** 2 - turn));
  });
  const lowest = speed / 2 + BAND - (parts.length - 1) * gap;
  return Array.from(x, (position) => {
    const shift = cis(gap * position);
    const series = parts.reduce((sum, part) => add(mul(sum, shift), part));
    return mul(mul(front, series), cis(lowest * position));
  });
}
