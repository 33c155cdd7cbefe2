/** Solutions on a large periodic box by Fourier methods, which share nothing with the solver. */
import { Fourier } from "../../bench/baseline/fourier.js";

export interface Box {
  half: number;
  points: number;
  /** The factor of k². */
  kinetic?: number;
  potential: (x: number, t: number) => number;
  absorption?: (x: number) => number;
  initial: (x: number) => [number, number];
  step: number;
}

export const gaussian =
  (center: number, width: number, wavenumber: number, time = 0, kinetic = 0.5) =>
  (x: number): [number, number] => {
    const spread = (kinetic * time) / width ** 2;
    const decay = (x - center - 2 * kinetic * wavenumber * time) ** 2 / (4 * width ** 2 * (1 + spread ** 2));
    const size = (2 * Math.PI * width ** 2 * (1 + spread ** 2)) ** -0.25 * Math.exp(-decay);
    const angle =
      wavenumber * (x - center) - kinetic * wavenumber ** 2 * time + spread * decay - Math.atan(spread) / 2;
    return [size * Math.cos(angle), size * Math.sin(angle)];
  };

export function sampled(wave: (x: number) => [number, number], x: ArrayLike<number>) {
  return { re: Float64Array.from(x, (at) => wave(at)[0]), im: Float64Array.from(x, (at) => wave(at)[1]) };
}

/** Yoshida's weights for sixth order. */
const HALF = [0.7845136104775573, 0.23557321335935813, -1.177679984178871];
export const WEIGHTS = [...HALF, 1 - 2 * HALF.reduce((a, b) => a + b), ...HALF.toReversed()];

/** ψ at `probes` at each of the rising `times`, by sixth-order splitting. */
export function splitStep(box: Box, times: number[], probes: ArrayLike<number>) {
  const { half, points, kinetic = 0.5, potential, absorption = () => 0 } = box;
  const x = new Float64Array(points).map((_, j) => half * ((2 * j) / points - 1));
  const k = x.map((_, j) => (Math.PI / half) * (j < points / 2 ? j : j - points));
  const [{ re, im }, fourier] = [sampled(box.initial, x), new Fourier(points)];
  const turn = (angle: (j: number) => number, size: (j: number) => number) => {
    for (let j = 0; j < points; j++) {
      const [phase, factor] = [angle(j), size(j)];
      const [c, s] = [factor * Math.cos(phase), factor * Math.sin(phase)];
      [re[j], im[j]] = [re[j] * c - im[j] * s, re[j] * s + im[j] * c];
    }
  };
  const kick = (t: number, length: number) =>
    turn(
      (j) => -potential(x[j], t) * length,
      (j) => Math.exp(-absorption(x[j]) * length),
    );
  let now = 0;
  return times.map((time) => {
    const steps = Math.ceil((time - now) / box.step);
    const lengths = Array.from({ length: steps }, () =>
      WEIGHTS.map((weight) => (weight * (time - now)) / steps),
    ).flat();
    for (const [i, length] of [...lengths, 0].entries()) {
      kick(now, (length + (lengths[i - 1] ?? 0)) / 2);
      fourier.transform(re, im);
      turn(
        (j) => -kinetic * k[j] ** 2 * length,
        () => 1 / points,
      );
      fourier.transform(im, re);
      now += length;
    }
    now = time;
    const [a, b] = [re.slice(), im.slice()];
    fourier.transform(a, b);
    return sampled((at) => {
      const sum: [number, number] = [0, 0];
      for (let j = 0; j < points; j++) {
        const [c, s] = [Math.cos(k[j] * (at + half)) / points, Math.sin(k[j] * (at + half)) / points];
        sum[0] += a[j] * c - b[j] * s;
        sum[1] += a[j] * s + b[j] * c;
      }
      return sum;
    }, probes);
  });
}

/**
 * A Gaussian in layers of constant potential and mass, as an integral over the exact scattering states from the
 * left. It must start in the first layer, clear of its end. `layers[j]` reaches up to `to`; the last has no end.
 */
export function layeredPacket(
  layers: { to: number; level: number; mass: number }[],
  { center, width, wavenumber }: { center: number; width: number; wavenumber: number },
  times: number[],
  probes: ArrayLike<number>,
) {
  type Z = [number, number];
  const product = ([a, b]: Z, [c, d]: Z): Z => [a * c - b * d, a * d + b * c];
  const mix = (p: number, [a, b]: Z, q: number, [c, d]: Z): Z => [p * a + q * c, p * b + q * d];
  const cis = (angle: number, size = 1): Z => [size * Math.cos(angle), size * Math.sin(angle)];
  const [first, last, edge] = [layers[0], layers[layers.length - 1], layers[layers.length - 2].to];
  const sums = times.map(() => sampled(() => [0, 0], probes));

  // The amplitudes have a square root at the far lead's threshold, which a cosine map removes.
  const [low, high] = [wavenumber - 6 / width, wavenumber + 6 / width];
  const threshold = Math.sqrt(2 * first.mass * (last.level - first.level));
  const cuts = threshold > low && threshold < high ? [low, threshold, high] : [low, high];
  const count = 6000;
  for (const [from, to] of cuts.slice(1).map((end, i) => [cuts[i], end])) {
    for (let n = 0; n < count; n++) {
      const s = (Math.PI * (n + 0.5)) / count;
      const u = (Math.PI / 2) * (1 - Math.cos(s));
      const k = from + ((to - from) * (1 - Math.cos(u))) / 2;
      const weight = ((to - from) / 2) * Math.sin(u) * (Math.PI / 2) * Math.sin(s) * (Math.PI / count);
      const energy = first.level + (k * k) / (2 * first.mass);
      /** ψ and ψ'/m, carried a distance through a layer. */
      const carry = ([psi, slope]: Z[], { level, mass }: typeof first, distance: number): Z[] => {
        const square = 2 * mass * (energy - level);
        const q = Math.sqrt(Math.abs(square));
        const [c, sinc] =
          square > 0
            ? [Math.cos(q * distance), Math.sin(q * distance) / q]
            : [Math.cosh(q * distance), Math.sinh(q * distance) / q];
        return [mix(c, psi, mass * sinc, slope), mix((-square * sinc) / mass, psi, c, slope)];
      };
      const square = 2 * last.mass * (energy - last.level);
      const rate: Z = square > 0 ? [0, Math.sqrt(square)] : [-Math.sqrt(-square), 0];
      const ends: Z[][] = [];
      ends[layers.length - 2] = [[1, 0], mix(1 / last.mass, rate, 0, rate)];
      for (let j = layers.length - 2; j > 0; j--)
        ends[j - 1] = carry(ends[j], layers[j], layers[j - 1].to - layers[j].to);
      const arriving = product(
        mix(0.5, ends[0][0], (0.5 * first.mass) / k, product([0, -1], ends[0][1])),
        cis(-k * first.to),
      );
      const size =
        (weight *
          (2 * Math.PI * width ** 2) ** -0.25 *
          width *
          Math.exp(-((width * (k - wavenumber)) ** 2))) /
        Math.sqrt(Math.PI);
      const amplitude = product(cis(-k * center, size / (arriving[0] ** 2 + arriving[1] ** 2)), [
        arriving[0],
        -arriving[1],
      ]);
      const turned = times.map((time) => product(amplitude, cis(-energy * time)));
      for (let i = 0; i < probes.length; i++) {
        const [x, j] = [probes[i], layers.findIndex((layer) => probes[i] < layer.to)];
        const state =
          x >= edge
            ? cis(rate[1] * (x - edge), Math.exp(rate[0] * (x - edge)))
            : carry(ends[j], layers[j], x - layers[j].to)[0];
        for (const [frame, factor] of turned.entries()) {
          sums[frame].re[i] += factor[0] * state[0] - factor[1] * state[1];
          sums[frame].im[i] += factor[0] * state[1] + factor[1] * state[0];
        }
      }
    }
  }
  return sums;
}

export function distance(a: { re: Float64Array; im: Float64Array }, b: typeof a) {
  if (a.re.length !== b.re.length) throw new Error(`${a.re.length} values against ${b.re.length}`);
  return a.re.reduce((max, re, i) => Math.max(max, Math.hypot(re - b.re[i], a.im[i] - b.im[i])), 0);
}
