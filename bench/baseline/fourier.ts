/** The discrete Fourier transform of a power-of-two length, in radix-4 passes on split arrays. */
export class Fourier {
  /** For each pass, the cosine and sine of one, two and three times each angle, in the order of use. */
  readonly #twiddles: Float64Array[] = [];
  readonly #reversed: Uint32Array;

  constructor(readonly length: number) {
    for (let span = length; span >= 4; span /= 4) {
      const table = new Float64Array(1.5 * span);
      for (let i = 0; i < table.length; i += 2) {
        const angle = (-2 * Math.PI * Math.floor(i / 6) * (1 + (i % 6) / 2)) / span;
        table[i] = Math.cos(angle);
        table[i + 1] = Math.sin(angle);
      }
      this.#twiddles.push(table);
    }
    this.#reversed = new Uint32Array(length);
    for (let i = 1; i < length; i++)
      this.#reversed[i] = (this.#reversed[i >> 1] >> 1) | (i & 1 ? length >> 1 : 0);
  }

  /** Pairs, for a length that is not a power of four. */
  #pairs(re: Float64Array, im: Float64Array): void {
    if (4 ** this.#twiddles.length === this.length) return;
    for (let i = 0; i < this.length; i += 2) {
      const r = re[i + 1];
      const m = im[i + 1];
      re[i + 1] = re[i] - r;
      im[i + 1] = im[i] - m;
      re[i] += r;
      im[i] += m;
    }
  }

  /** Forward, leaving the frequencies in bit-reversed order, which a convolution need not undo. */
  scramble(re: Float64Array, im: Float64Array): void {
    for (let pass = 0, quarter = this.length >> 2; pass < this.#twiddles.length; pass++, quarter >>= 2) {
      const w = this.#twiddles[pass];
      for (let start = 0; start < this.length; start += 4 * quarter) {
        for (let a = start, t = 0; a < start + quarter; a++, t += 6) {
          const b = a + quarter;
          const c = b + quarter;
          const d = c + quarter;
          const evenRe = re[a] + re[c];
          const evenIm = im[a] + im[c];
          const oddRe = re[b] + re[d];
          const oddIm = im[b] + im[d];
          const gapRe = re[a] - re[c];
          const gapIm = im[a] - im[c];
          const turnRe = im[b] - im[d];
          const turnIm = re[d] - re[b];
          re[a] = evenRe + oddRe;
          im[a] = evenIm + oddIm;
          re[b] = (evenRe - oddRe) * w[t + 2] - (evenIm - oddIm) * w[t + 3];
          im[b] = (evenRe - oddRe) * w[t + 3] + (evenIm - oddIm) * w[t + 2];
          re[c] = (gapRe + turnRe) * w[t] - (gapIm + turnIm) * w[t + 1];
          im[c] = (gapRe + turnRe) * w[t + 1] + (gapIm + turnIm) * w[t];
          re[d] = (gapRe - turnRe) * w[t + 4] - (gapIm - turnIm) * w[t + 5];
          im[d] = (gapRe - turnRe) * w[t + 5] + (gapIm - turnIm) * w[t + 4];
        }
      }
    }
    this.#pairs(re, im);
  }

  /** Undoes `scramble`, but for a factor of the length. */
  unscramble(re: Float64Array, im: Float64Array): void {
    this.#pairs(re, im);
    for (let pass = this.#twiddles.length - 1; pass >= 0; pass--) {
      const w = this.#twiddles[pass];
      const quarter = this.length >> (2 * pass + 2);
      for (let start = 0; start < this.length; start += 4 * quarter) {
        for (let a = start, t = 0; a < start + quarter; a++, t += 6) {
          const b = a + quarter;
          const c = b + quarter;
          const d = c + quarter;
          const twoRe = re[b] * w[t + 2] + im[b] * w[t + 3];
          const twoIm = im[b] * w[t + 2] - re[b] * w[t + 3];
          const oneRe = re[c] * w[t] + im[c] * w[t + 1];
          const oneIm = im[c] * w[t] - re[c] * w[t + 1];
          const threeRe = re[d] * w[t + 4] + im[d] * w[t + 5];
          const threeIm = im[d] * w[t + 4] - re[d] * w[t + 5];
          const evenRe = re[a] + twoRe;
          const evenIm = im[a] + twoIm;
          const oddRe = re[a] - twoRe;
          const oddIm = im[a] - twoIm;
          re[a] = evenRe + (oneRe + threeRe);
          im[a] = evenIm + (oneIm + threeIm);
          re[c] = evenRe - (oneRe + threeRe);
          im[c] = evenIm - (oneIm + threeIm);
          re[b] = oddRe - (oneIm - threeIm);
          im[b] = oddIm + (oneRe - threeRe);
          re[d] = oddRe + (oneIm - threeIm);
          im[d] = oddIm - (oneRe - threeRe);
        }
      }
    }
  }

  /** Forward, in natural order. With its arguments swapped it is the inverse, but for a factor of the length. */
  transform(re: Float64Array, im: Float64Array): void {
    this.scramble(re, im);
    for (const part of [re, im]) {
      for (let i = 0; i < this.length; i++) {
        const j = this.#reversed[i];
        if (i >= j) continue;
        const value = part[i];
        part[i] = part[j];
        part[j] = value;
      }
    }
  }
}
