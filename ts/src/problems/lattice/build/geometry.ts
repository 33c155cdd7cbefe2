/** A Bravais lattice with a basis, and the bonds between its sites. */
import { invalid } from "../../../errors.js";
import type { Block, BondScope, Crystal, LatticeBuild } from "./schema.js";

export type Vector = [number, number, number];

export interface Bond {
  cell: Vector;
  from: number;
  to: number;
  /** From its start to its end. */
  step: Vector;
  value?: Block<BondScope>;
  field: string;
}

const PRESETS: Record<Extract<LatticeBuild["lattice"], string>, Crystal> = {
  chain: { vectors: [[1]] },
  square: { vectors: [[1], [0, 1]] },
  cubic: { vectors: [[1], [0, 1], [0, 0, 1]] },
  honeycomb: { vectors: [[1], [0.5, Math.sqrt(3) / 2]], sites: [[0], [0, 1 / Math.sqrt(3)]] },
};

export const padded = ([x = 0, y = 0, z = 0]: readonly number[]): Vector => [x, y, z];
export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const plus = (a: Vector, b: Vector, factor = 1): Vector => [
  a[0] + factor * b[0],
  a[1] + factor * b[1],
  a[2] + factor * b[2],
];
const ORIGIN: Vector = [0, 0, 0];

export class Geometry {
  readonly vectors: Vector[];
  readonly sites: Vector[];
  readonly bonds: Bond[];
  /** `dot(duals[i], r)` is the coordinate of `r` along vector `i`. */
  readonly duals: Vector[];

  /** `root` is the path of the build within the problem. */
  constructor({ lattice, spacing = 1, bonds: extra = [] }: LatticeBuild, root: string) {
    if (typeof lattice === "object" && "wannier90" in lattice)
      throw invalid(
        `${root}lattice.wannier90`,
        "names files, which only the command line opens; pass readWannier90(hr, wsvec) as the lattice",
      );
    const crystal = typeof lattice === "string" ? PRESETS[lattice] : lattice;
    const scaled = (vector: readonly number[]): Vector => plus(ORIGIN, padded(vector), spacing);
    [this.vectors, this.sites] = [crystal.vectors.map(scaled), (crystal.sites ?? [ORIGIN]).map(scaled)];
    this.duals = this.vectors.map((vector, i) => {
      // What is left of it after the others, by Gram and Schmidt.
      const basis: Vector[] = [];
      for (const next of [...this.vectors.filter((_, j) => j !== i), vector])
        basis.push(
          basis.reduce((rest, other) => plus(rest, other, -dot(rest, other) / dot(other, other)), next),
        );
      const normal = basis[basis.length - 1];
      if (!(dot(normal, normal) > 1e-12 * dot(vector, vector)))
        throw invalid(`${root}lattice.vectors`, "are not independent; give each a direction of its own");
      return plus(ORIGIN, normal, 1 / dot(normal, vector));
    });

    const listed = (bonds: NonNullable<Crystal["bonds"]>, name: string): Bond[] =>
      bonds.map(({ cell, from = 0, to = 0, value }, i) => {
        const field = `${root}${name}[${i}]`;
        if (Math.max(from, to) >= this.sites.length)
          throw invalid(
            field,
            `joins a site that the cell lacks; count its sites from 0 to ${this.sites.length - 1}`,
          );
        return this.#bond(this.cell(cell, `${field}.cell`), from, to, field, value);
      });
    this.bonds = [
      ...(crystal.bonds ? listed(crystal.bonds, "lattice.bonds") : this.#nearest()),
      ...listed(extra, "bonds"),
    ];
  }

  /** Whole steps along the lattice vectors. */
  cell(steps: readonly number[], field: string): Vector {
    if (steps.slice(this.vectors.length).every((step) => step === 0)) return padded(steps);
    throw invalid(
      field,
      `has ${steps.length} numbers; give one for each of the ${this.vectors.length} lattice vectors`,
    );
  }

  position(cell: Vector, site?: number): Vector {
    return this.vectors.reduce(
      (sum, vector, i) => plus(sum, vector, cell[i]),
      site === undefined ? ORIGIN : this.sites[site],
    );
  }

  #bond(cell: Vector, from: number, to: number, field = "", value?: Block<BondScope>): Bond {
    return { cell, from, to, step: plus(this.position(cell, to), this.sites[from], -1), value, field };
  }

  /** Each once, pointing towards +x, or else +y, or else +z. */
  #nearest(): Bond[] {
    let cells: Vector[] = [ORIGIN];
    for (const axis of this.vectors.keys())
      cells = cells.flatMap((cell) => [-2, -1, 0, 1, 2].map((step) => cell.with(axis, step) as Vector));
    const slack = 1e-6 * Math.sqrt(dot(this.vectors[0], this.vectors[0]));
    let [nearest, least]: [Bond[], number] = [[], Infinity];
    for (const cell of cells) {
      for (let pair = 0; pair < this.sites.length ** 2; pair++) {
        const bond = this.#bond(cell, Math.floor(pair / this.sites.length), pair % this.sites.length);
        const length = Math.hypot(...bond.step);
        if (!((bond.step.find((part) => Math.abs(part) > slack) ?? 0) > 0) || length > 1.001 * least)
          continue;
        if (length < 0.999 * least) [nearest, least] = [[], length];
        nearest.push(bond);
      }
    }
    return nearest;
  }
}
