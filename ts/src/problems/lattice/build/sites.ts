/** The sites of a lattice that lie in a shape. */
import { invalid } from "../../../errors.js";
import type { Geometry, Vector } from "./geometry.js";
import { AXES, shapeOf } from "./regions.js";
import { type LatticeBuild, MAX_ORBITALS } from "./schema.js";

export class Sites {
  count = 0;
  /** For each site in turn, the three coordinates of its cell and its place in the cell. */
  readonly labels: Int32Array;
  /** For each site in turn, its x, y and z. */
  readonly positions: Float64Array;
  /** How near a boundary counts as on it. */
  readonly slack: number;
  readonly #first: Vector;
  readonly #extent: Vector;
  readonly #perCell: number;
  /** One more than the index of the site in each place of the bounding box. */
  readonly #numbers: Int32Array;

  constructor(
    { vectors, duals, sites }: Geometry,
    { shape, holes }: LatticeBuild,
    orbitals: number,
    root: string,
  ) {
    const field = `${root}shape`;
    if (!shape) throw invalid(field, "is missing; give a box such as { x: [0, 20], y: [0, 10] }");
    this.slack = 1e-9 * Math.hypot(...vectors[0]);
    const [inside, outside] = [
      shapeOf(shape, this.slack, field),
      holes === undefined ? undefined : shapeOf(holes, this.slack, `${root}holes`),
    ];
    const ranges = [0, 1, 2].map((i) => {
      const reach = (end: number, site: Vector): number =>
        AXES.reduce((sum, axis, k) => {
          const [weight, bound] = [duals[i][k], (duals[i][k] > 0 === end > 0 ? inside.high : inside.low)[k]];
          if (Math.abs(weight) * this.slack < 1e-20) return sum;
          if (!Number.isFinite(bound))
            throw invalid(
              field,
              `has no end along ${axis}; bound it by a box, a circle or a polygon, and cut formulas out as holes`,
            );
          return sum + weight * (bound - site[k]);
        }, 0);
      return duals[i]
        ? [
            Math.floor(Math.min(...sites.map((site) => reach(0, site)))),
            Math.ceil(Math.max(...sites.map((site) => reach(1, site)))),
          ]
        : [0, 0];
    });
    this.#first = ranges.map(([from]) => from) as Vector;
    this.#extent = ranges.map(([from, to]) => to - from + 1) as Vector;
    this.#perCell = sites.length;
    const places = this.#extent.reduce((product, extent) => product * extent, sites.length);
    if (places * orbitals > 2 * MAX_ORBITALS || ranges.flat().some((end) => Math.abs(end) > 2 ** 30))
      throw invalid(
        field,
        `spans ${(places * orbitals).toExponential(1)} orbitals, too many for the memory; make it smaller, or raise spacing`,
      );

    [this.#numbers, this.labels, this.positions] = [
      new Int32Array(places),
      new Int32Array(4 * places),
      new Float64Array(3 * places),
    ];
    const [u, v = [0, 0, 0], w = [0, 0, 0]] = vectors;
    for (let a = ranges[0][0], place = 0; a <= ranges[0][1]; a++) {
      for (let b = ranges[1][0]; b <= ranges[1][1]; b++) {
        for (let c = ranges[2][0]; c <= ranges[2][1]; c++) {
          for (let site = 0; site < sites.length; site++, place++) {
            const x = sites[site][0] + a * u[0] + b * v[0] + c * w[0];
            const y = sites[site][1] + a * u[1] + b * v[1] + c * w[1];
            const z = sites[site][2] + a * u[2] + b * v[2] + c * w[2];
            if (inside.has(x, y, z) && !outside?.has(x, y, z)) this.#add(place, [a, b, c, site], [x, y, z]);
          }
        }
      }
    }
    if (this.count === 0) throw invalid(field, "holds no site of the lattice; enlarge it, or lower spacing");
  }

  #add(place: number, label: number[], position: Vector): void {
    for (let k = 0; k < 4; k++) this.labels[4 * this.count + k] = label[k];
    for (let k = 0; k < 3; k++) this.positions[3 * this.count + k] = position[k];
    this.#numbers[place] = ++this.count;
  }

  /** The index of a site, or -1 if the device lacks it. */
  find(a: number, b: number, c: number, site: number): number {
    const i = a - this.#first[0];
    const j = b - this.#first[1];
    const k = c - this.#first[2];
    if (i < 0 || j < 0 || k < 0 || i >= this.#extent[0] || j >= this.#extent[1] || k >= this.#extent[2])
      return -1;
    return this.#numbers[((i * this.#extent[1] + j) * this.#extent[2] + k) * this.#perCell + site] - 1;
  }
}
