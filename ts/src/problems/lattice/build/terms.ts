/** The blocks of the Hamiltonian on sites and on bonds, from whatever form they are given in. */
import { invalid, messageOf } from "../../../errors.js";
import { scopedEvaluator } from "../../formula/evaluate.js";
import { parseFormula } from "../../formula/parse.js";
import { parts } from "../../formula/parts.js";
import type { ComplexConstant } from "../../sheet.js";
import type { EntryList } from "../entries.js";
import { ELEMENT, ROUNDING } from "../matrices.js";
import type { Bond, Geometry, Vector } from "./geometry.js";
import type { Block, BondScope, LatticeBuild, SiteScope } from "./schema.js";

/** Gives the real and imaginary part of each entry in turn, by rows. The array is reused. */
type Compiled = () => Float64Array;

export function compile<Scope extends Record<string, number>>(
  value: Block<Scope>,
  orbitals: number,
  scope: Scope,
  field: string,
): Compiled {
  const values = new Float64Array(2 * orbitals * orbitals);
  const place = (): string =>
    `(${[scope.x, scope.y, scope.z].map((part) => Number(part.toPrecision(6))).join(", ")})`;
  const entries = (block: unknown): [number, unknown][] => {
    if (!Array.isArray(block)) return Array.from({ length: orbitals }, (_, i) => [i * (orbitals + 1), block]);
    if (block.length === orbitals && block.every((row) => row?.length === orbitals))
      return [...block.flat().entries()];
    throw invalid(
      field,
      `must be ${orbitals} by ${orbitals}, like the other blocks; give a row and a column for each orbital, or set orbitals`,
    );
  };
  const set = (at: number, part: unknown): void => {
    if (typeof part !== "number" || !(Math.abs(part) <= ELEMENT.max))
      throw invalid(field, `gives ${part} at ${place()}; it must be finite everywhere`);
    values[at] = part;
  };
  const write = (index: number, entry: unknown): void => {
    const { re = 0, im = 0 } =
      typeof entry === "object" && entry
        ? (entry as Exclude<ComplexConstant, number | string>)
        : { re: entry ?? Number.NaN };
    set(2 * index, re);
    set(2 * index + 1, im);
  };
  if (typeof value === "function") {
    const call = (): unknown => {
      try {
        return value({ ...scope });
      } catch (error) {
        throw invalid(field, `the function failed at ${place()}: ${messageOf(error)}`);
      }
    };
    return () => {
      values.fill(0);
      for (const [index, entry] of entries(call())) write(index, entry);
      return values;
    };
  }
  const formulas = entries(value).flatMap(([index, entry]) => {
    if (typeof entry !== "string") write(index, entry);
    const split =
      typeof entry === "string" ? parts(parseFormula(entry, [...Object.keys(scope), "i"], field), field) : [];
    return split.map((part, k) => ({ at: 2 * index + k, evaluate: scopedEvaluator(part, scope) }));
  });
  return () => {
    for (const { at, evaluate } of formulas) set(at, evaluate());
    return values;
  };
}

const isOnSite = ({ cell, from, to }: Bond): boolean => from === to && cell.every((step) => step === 0);

/** The orbitals on each site: as given, or the size of the first matrix. */
export function orbitalsOf(build: LatticeBuild, { bonds }: Geometry): number {
  const blocks = [build, ...(build.leads ?? [])].flatMap(({ onsite, hopping }) => [onsite, hopping]);
  return build.orbitals ?? [...blocks, ...bonds.map(({ value }) => value)].find(Array.isArray)?.length ?? 1;
}

/** The terms of the device, or of one lead. */
export class Terms {
  /** The bonds between different sites. */
  readonly bonds: Bond[];
  readonly #site: SiteScope = { x: 0, y: 0, z: 0, site: 0, random: 0 };
  readonly #bond: BondScope = { x: 0, y: 0, z: 0, dx: 0, dy: 0, dz: 0 };
  readonly #onsite: { site?: number; block: Compiled; field: string }[];
  readonly #hoppings: Compiled[];
  readonly #sum: Float64Array;

  /** `given` has the path of each of the two. */
  constructor(
    geometry: Geometry,
    readonly orbitals: number,
    given: {
      onsite: [Block<SiteScope> | undefined, string];
      hopping: [Block<BondScope> | undefined, string];
    },
  ) {
    const [[onsite = 0, onsiteField], [hopping = -1, hoppingField]] = [given.onsite, given.hopping];
    const standard = compile(hopping, orbitals, this.#bond, hoppingField);
    const own = ({ value, field }: Bond): Compiled =>
      value === undefined ? standard : compile(value, orbitals, this.#bond, `${field}.value`);
    this.bonds = geometry.bonds.filter((bond) => !isOnSite(bond));
    this.#hoppings = this.bonds.map(own);
    this.#onsite = [
      { block: compile(onsite, orbitals, this.#site, onsiteField), field: onsiteField },
      ...geometry.bonds
        .filter(isOnSite)
        .map((bond) => ({ site: bond.from, block: own(bond), field: `${bond.field}.value` })),
    ];
    this.#sum = new Float64Array(2 * orbitals * orbitals);
  }

  #moveBond(x: number, y: number, z: number, [dx, dy, dz]: Vector): void {
    const scope = this.#bond;
    scope.x = x + dx / 2;
    scope.y = y + dy / 2;
    scope.z = z + dz / 2;
    scope.dx = dx;
    scope.dy = dy;
    scope.dz = dz;
  }

  /** Adds one of each Hermitian pair of the block on site `index`, with `shift` on its diagonal. */
  addSite(list: EntryList, index: number, scope: SiteScope, shift: number): void {
    const { orbitals } = this;
    const sum = this.#sum;
    const own = this.#site;
    own.x = scope.x;
    own.y = scope.y;
    own.z = scope.z;
    own.site = scope.site;
    own.random = scope.random;
    for (let at = 0; at < sum.length; at++) sum[at] = 0;
    for (const { site, block, field } of this.#onsite) {
      if (site !== undefined && site !== scope.site) continue;
      if (site !== undefined) this.#moveBond(scope.x, scope.y, scope.z, [0, 0, 0]);
      const values = block();
      for (let i = 0; i < orbitals; i++) {
        for (let j = 0; j <= i; j++) {
          const at = 2 * (i * orbitals + j);
          const mirror = 2 * (j * orbitals + i);
          const miss = Math.abs(values[at] - values[mirror]) + Math.abs(values[at + 1] + values[mirror + 1]);
          if (miss > 0 && miss > ROUNDING * Math.max(...values.map(Math.abs)))
            throw invalid(
              field,
              `is not Hermitian; make ${i === j ? "its diagonal real" : `[${j}][${i}] the complex conjugate of [${i}][${j}]`}`,
            );
          sum[at] += values[at];
          sum[at + 1] += values[at + 1];
        }
      }
    }
    for (let i = 0; i < orbitals; i++) {
      for (let j = 0; j < i; j++)
        list.add(
          index * orbitals + i,
          index * orbitals + j,
          sum[2 * (i * orbitals + j)],
          sum[2 * (i * orbitals + j) + 1],
        );
      list.add(index * orbitals + i, index * orbitals + i, sum[2 * i * (orbitals + 1)] + shift, 0);
    }
  }

  /**
   * Adds `⟨end|H|start⟩ exp(i angle)` for a bond that starts at `(x, y, z)`, in the rows of site `row` and the
   * columns of site `column`; or its adjoint, if the row is the start.
   */
  addBond(
    list: EntryList,
    bond: number,
    x: number,
    y: number,
    z: number,
    row: number,
    column: number,
    angle: number,
    adjoint = false,
  ): void {
    const { orbitals } = this;
    this.#moveBond(x, y, z, this.bonds[bond].step);
    const values = this.#hoppings[bond]();
    const cos = angle === 0 ? 1 : Math.cos(angle);
    const sin = angle === 0 ? 0 : Math.sin(angle);
    for (let i = 0; i < orbitals; i++) {
      for (let j = 0; j < orbitals; j++) {
        const at = 2 * (adjoint ? j * orbitals + i : i * orbitals + j);
        const im = values[at] * sin + values[at + 1] * cos;
        list.add(
          row * orbitals + i,
          column * orbitals + j,
          values[at] * cos - values[at + 1] * sin,
          adjoint ? -im : im,
        );
      }
    }
  }
}
