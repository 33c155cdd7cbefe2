/**
 * A uniform field along z, in the Landau gauge `A = -B (r·n) e`, where `n = z × e`. It does not change along `e`,
 * so each lead takes its own direction. An electron that hops gains the phase `-2π ∫A·dl`, with B in flux quanta.
 */
import type { Vector } from "./geometry.js";

export class Gauge {
  readonly #cos: number;
  readonly #sin: number;

  constructor(
    readonly field: number,
    [x, y]: Vector = [1, 0, 0],
  ) {
    const length = Math.hypot(x, y);
    [this.#cos, this.#sin] = length > 0 ? [x / length, y / length] : [1, 0];
  }

  /** Of a hop from `(x, y)`. */
  phase(x: number, y: number, step: Vector): number {
    const across = (y + step[1] / 2) * this.#cos - (x + step[0] / 2) * this.#sin;
    return 2 * Math.PI * this.field * across * (step[0] * this.#cos + step[1] * this.#sin);
  }

  /** The phase that a hop from the device's gauge, which is along x, gains by ending at `(x, y)` in this one. */
  entry([x, y]: Vector): number {
    return Math.PI * this.field * ((x * this.#cos + y * this.#sin) * (y * this.#cos - x * this.#sin) - x * y);
  }
}
