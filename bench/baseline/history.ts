/** The history `hₙ = Σ Wₙ₋ⱼ xⱼ` over `j < n`: directly, and by the engine's blocks of doubling length. */
import type { ComplexArray } from "sommerfeld";
import type { ConvolutionRequest } from "../../dist/backend/wire.js";
import { Fourier } from "./fourier.js";
import { zeros } from "./zeros.js";

const BLOCK = 32;

/** Entry by entry, as the request defines them. */
function kernelOf({ steps, amplitudes, turns }: ConvolutionRequest): ComplexArray[] {
  const decay = new Float64Array(steps).map((_, n) => (n ? 1 / (n * Math.sqrt(n)) : 1));
  return Array.from(amplitudes.re, (start, entry) => {
    const [weights, c, s] = [zeros(steps), turns.re[entry], turns.im[entry]];
    for (let n = 0, re = start, im = amplitudes.im[entry]; n < steps; n++) {
      weights.re[n] = re * decay[n];
      weights.im[n] = im * decay[n];
      const turned = re * c - im * s;
      im = re * s + im * c;
      re = turned;
    }
    return weights;
  });
}

/** Adds the effect of the inputs from `first` to the sums of `step`. */
function addDirectly(kernel: ComplexArray[], timeline: ComplexArray[], first: number, step: number): void {
  for (let i = 0; i < timeline.length; i++) {
    let re = 0;
    let im = 0;
    for (let j = 0; j < timeline.length; j++) {
      const { re: wRe, im: wIm } = kernel[i * timeline.length + j];
      const { re: xRe, im: xIm } = timeline[j];
      for (let n = first; n < step; n++) {
        const a = wRe[step - n];
        const b = wIm[step - n];
        re += a * xRe[n] - b * xIm[n];
        im += a * xIm[n] + b * xRe[n];
      }
    }
    timeline[i].re[step] += re;
    timeline[i].im[step] += im;
  }
}

/** Returns the function that, at the start of a block, adds the last inputs' effect on as many coming steps. */
function carrier(kernel: ComplexArray[], timeline: ComplexArray[]): (step: number) => void {
  const [channels, steps] = [timeline.length, timeline[0].re.length];
  const levels: { fourier: Fourier; spectra: ComplexArray[] }[] = [];
  for (let length = 2 * BLOCK; length / 2 < steps; length *= 2) {
    const fourier = new Fourier(length);
    const spectra = kernel.map((weights) => {
      const { re, im } = zeros(length);
      for (let n = 1; n < Math.min(length, steps); n++) {
        re[n] = weights.re[n] / length;
        im[n] = weights.im[n] / length;
      }
      fourier.scramble(re, im);
      return { re, im };
    });
    levels.push({ fourier, spectra });
  }
  const signals = timeline.map(() => zeros(BLOCK << levels.length));
  const { re, im } = zeros(BLOCK << levels.length);
  return (step) => {
    const half = step & -step;
    const { fourier, spectra } = levels[31 - Math.clz32(half / BLOCK)];
    for (let j = 0; j < channels; j++) {
      const [signal, inputs] = [signals[j], timeline[j]];
      for (let n = 0; n < half; n++) {
        signal.re[n] = inputs.re[step - half + n];
        signal.im[n] = inputs.im[step - half + n];
      }
      fourier.scramble(signal.re.fill(0, half, 2 * half), signal.im.fill(0, half, 2 * half));
    }
    for (let i = 0; i < channels; i++) {
      re.fill(0, 0, 2 * half);
      im.fill(0, 0, 2 * half);
      for (let j = 0; j < channels; j++) {
        const { re: wRe, im: wIm } = spectra[i * channels + j];
        const { re: xRe, im: xIm } = signals[j];
        for (let n = 0; n < 2 * half; n++) {
          re[n] += wRe[n] * xRe[n] - wIm[n] * xIm[n];
          im[n] += wRe[n] * xIm[n] + wIm[n] * xRe[n];
        }
      }
      fourier.unscramble(re, im);
      const sums = timeline[i];
      for (let n = 0; n < Math.min(half, steps - step); n++) {
        sums.re[step + n] += re[half + n];
        sums.im[step + n] += im[half + n];
      }
    }
  };
}

/** The last input of the request's recurrence. */
export function convolve(request: ConvolutionRequest, algorithm: "direct" | "fast"): ComplexArray {
  const { steps, drives } = request;
  const [kernel, timeline, source] = [
    kernelOf(request),
    Array.from(drives.re, () => zeros(steps)),
    zeros(drives.re.length),
  ];
  const carry = algorithm === "fast" ? carrier(kernel, timeline) : undefined;
  source.re.fill(1);
  for (let step = 0; step < steps; step++) {
    if (step > 0 && step % BLOCK === 0) carry?.(step);
    addDirectly(kernel, timeline, carry ? step - (step % BLOCK) : 0, step);
    for (let i = 0; i < timeline.length; i++) {
      const re = source.re[i];
      timeline[i].re[step] += re;
      timeline[i].im[step] += source.im[i];
      source.re[i] = re * drives.re[i] - source.im[i] * drives.im[i];
      source.im[i] = re * drives.im[i] + source.im[i] * drives.re[i];
    }
  }
  return {
    re: Float64Array.from(timeline, ({ re }) => re[steps - 1]),
    im: Float64Array.from(timeline, ({ im }) => im[steps - 1]),
  };
}
