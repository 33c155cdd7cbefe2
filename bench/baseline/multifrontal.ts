/** `L D Lᵀ` of a complex symmetric matrix, on the fronts of a nested dissection by level sets. It does not pivot. */
import type { ComplexArray } from "sommerfeld";
import { zeros } from "./zeros.js";

const LEAF = 14;

/** Every entry off the diagonal is -1. */
export interface GridMatrix {
  neighbours: number[][];
  diagonal: ComplexArray;
}

interface Front {
  /** The pivots, then the border. */
  unknowns: Int32Array;
  pivots: number;
  /** Row `i` starts at `i · pivots`. It holds `L`, and `D⁻¹` on the diagonal. */
  lower: ComplexArray;
}

interface Update {
  unknowns: Int32Array;
  /** The lower triangle, by rows. */
  values: ComplexArray;
}

const triangle = (row: number): number => (row * (row + 1)) / 2;

export class Multifrontal {
  readonly #fronts: Front[] = [];
  /** The order of elimination, and scratch marks. */
  readonly #ranks: Int32Array;
  readonly #marks: Int32Array;
  readonly #local: ComplexArray;

  constructor(private readonly matrix: GridMatrix) {
    const size = matrix.neighbours.length;
    [this.#ranks, this.#marks, this.#local] = [
      new Int32Array(size).fill(-1),
      new Int32Array(size).fill(-1),
      zeros(size),
    ];
    this.#dissect([...matrix.neighbours.keys()], size);
  }

  /** The unranked vertices that `start` reaches, by distance. */
  #levels(start: number): number[][] {
    const levels = [[start]];
    this.#marks[start] = 0;
    for (const level of levels) {
      const next = [];
      for (const vertex of level) {
        for (const other of this.matrix.neighbours[vertex]) {
          if (this.#ranks[other] >= 0 || this.#marks[other] >= 0) continue;
          this.#marks[other] = 0;
          next.push(other);
        }
      }
      if (next.length > 0) levels.push(next);
    }
    for (const level of levels) for (const vertex of level) this.#marks[vertex] = -1;
    return levels;
  }

  /** Factors a connected part whose ranks end before `end`. */
  #dissect(part: number[], end: number): Update {
    let [separator, least, levels] = [part, Infinity, [part.slice(0, 1)]];
    for (let search = 0; search < 3 && part.length > LEAF; search++) {
      levels = this.#levels(levels[levels.length - 1][0]);
      let before = 0;
      for (const level of levels) {
        const cost = (level.length + 1) / (before * (part.length - before - level.length));
        if (cost < least) [separator, least] = [level, cost];
        before += level.length;
      }
    }
    let next = end - separator.length;
    for (const [i, vertex] of separator.entries()) this.#ranks[vertex] = next + i;
    const children = [];
    for (const vertex of part) {
      if (this.#ranks[vertex] >= 0) continue;
      const component = this.#levels(vertex).flat();
      children.push(this.#dissect(component, next));
      next -= component.length;
    }
    return this.#eliminate(separator, end, children);
  }

  #eliminate(separator: number[], end: number, children: Update[]): Update {
    const [{ neighbours, diagonal }, ranks, places] = [this.matrix, this.#ranks, this.#marks];
    const reached = new Set([
      ...separator.flatMap((vertex) => neighbours[vertex]),
      ...children.flatMap(({ unknowns }) => [...unknowns]),
    ]);
    const unknowns = Int32Array.from([
      ...separator,
      ...[...reached].filter((vertex) => ranks[vertex] >= end).sort((a, b) => ranks[a] - ranks[b]),
    ]);
    const [size, pivots] = [unknowns.length, separator.length];
    const [lower, rest] = [zeros(size * pivots), zeros(triangle(size - pivots))];
    for (let i = 0; i < size; i++) places[unknowns[i]] = i;
    for (const [j, vertex] of separator.entries()) {
      lower.re[j * pivots + j] = diagonal.re[vertex];
      lower.im[j * pivots + j] = diagonal.im[vertex];
      for (const other of neighbours[vertex])
        if (places[other] > j) lower.re[places[other] * pivots + j] = -1;
    }
    for (const { unknowns: own, values } of children) {
      const map = own.map((unknown) => places[unknown]);
      for (let i = 0, from = 0; i < map.length; i++) {
        const [inLower, inRest] = [map[i] * pivots, triangle(map[i] - pivots) - pivots];
        for (let j = 0; j <= i; j++, from++) {
          const target = map[j] < pivots ? lower : rest;
          const at = map[j] + (map[j] < pivots ? inLower : inRest);
          target.re[at] += values.re[from];
          target.im[at] += values.im[from];
        }
      }
    }
    for (let i = 0; i < size; i++) places[unknowns[i]] = -1;
    factorRows(lower, rest, size, pivots);
    this.#fronts.push({ unknowns, pivots, lower });
    return { unknowns: unknowns.subarray(pivots), values: rest };
  }

  /** Replaces `b` with `A⁻¹ b`. */
  solve({ re, im }: ComplexArray): void {
    const { re: xRe, im: xIm } = this.#local;
    for (const { unknowns, pivots, lower } of this.#fronts) {
      const { re: lRe, im: lIm } = lower;
      for (let i = 0; i < unknowns.length; i++) {
        let sumRe = re[unknowns[i]];
        let sumIm = im[unknowns[i]];
        for (let k = 0, at = i * pivots, count = Math.min(i, pivots); k < count; k++, at++) {
          sumRe -= lRe[at] * xRe[k] - lIm[at] * xIm[k];
          sumIm -= lRe[at] * xIm[k] + lIm[at] * xRe[k];
        }
        xRe[i] = sumRe;
        xIm[i] = sumIm;
        const pivot = i * pivots + i;
        re[unknowns[i]] = i < pivots ? sumRe * lRe[pivot] - sumIm * lIm[pivot] : sumRe;
        im[unknowns[i]] = i < pivots ? sumRe * lIm[pivot] + sumIm * lRe[pivot] : sumIm;
      }
    }
    for (const { unknowns, pivots, lower } of this.#fronts.toReversed()) {
      const { re: lRe, im: lIm } = lower;
      xRe.fill(0, 0, unknowns.length);
      xIm.fill(0, 0, unknowns.length);
      for (let i = unknowns.length - 1; i >= 0; i--) {
        re[unknowns[i]] += xRe[i];
        im[unknowns[i]] += xIm[i];
        const knownRe = re[unknowns[i]];
        const knownIm = im[unknowns[i]];
        for (let k = 0, at = i * pivots, count = Math.min(i, pivots); k < count; k++, at++) {
          xRe[k] -= lRe[at] * knownRe - lIm[at] * knownIm;
          xIm[k] -= lRe[at] * knownIm + lIm[at] * knownRe;
        }
      }
    }
  }
}

/** Row by row, so that every inner loop is a dot product of two rows. */
function factorRows({ re, im }: ComplexArray, rest: ComplexArray, size: number, pivots: number): void {
  // The present row of L D.
  const { re: wRe, im: wIm } = zeros(pivots);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let sumRe = 0.0;
      let sumIm = 0.0;
      for (let k = 0, at = j * pivots, count = Math.min(j, pivots); k < count; k++, at++) {
        sumRe += wRe[k] * re[at] - wIm[k] * im[at];
        sumIm += wRe[k] * im[at] + wIm[k] * re[at];
      }
      if (j >= pivots) {
        rest.re[triangle(i - pivots) + j - pivots] -= sumRe;
        rest.im[triangle(i - pivots) + j - pivots] -= sumIm;
        continue;
      }
      const at = i * pivots + j;
      const pivot = j * pivots + j;
      wRe[j] = re[at] - sumRe;
      wIm[j] = im[at] - sumIm;
      const square = wRe[j] ** 2 + wIm[j] ** 2;
      re[at] = i === j ? wRe[j] / square : wRe[j] * re[pivot] - wIm[j] * im[pivot];
      im[at] = i === j ? -wIm[j] / square : wRe[j] * im[pivot] + wIm[j] * re[pivot];
    }
  }
}
