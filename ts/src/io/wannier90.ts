/** Wannier90's `_hr.dat`, which lists `⟨0 m|H|R n⟩` in eV, and its `_wsvec.dat`, which shares each among images of `R`. */
import { invalid } from "../errors.js";
import type { Crystal } from "../problems/lattice/build/schema.js";
import { decodeText } from "./decode.js";

/** The files give six decimals. */
const MAX_ASYMMETRY = 1e-4;

/** The numbers of a file, line by line. Its first line is a comment. */
class Lines {
  readonly #lines: string[];
  #next = 1;

  constructor(
    contents: string | Uint8Array,
    readonly field: string,
  ) {
    if (typeof contents !== "string" && !(contents instanceof Uint8Array))
      throw invalid(field, "expected the contents of a file, as text or bytes");
    this.#lines = (typeof contents === "string" ? contents : decodeText(contents, field)).split(/\r\n?|\n/);
  }

  fail(fault: string): never {
    throw invalid(this.field, `line ${this.#next}: ${fault}`);
  }

  get ended(): boolean {
    while (this.#lines[this.#next]?.trim() === "") this.#next++;
    return this.#next >= this.#lines.length;
  }

  /** A line whose first `whole` numbers are integers, of `count` numbers if that is given. */
  read(what: string, whole: number, count?: number): number[] {
    if (this.ended)
      this.fail(`the file ends where ${what} should follow; it is cut short, so write it again`);
    const line = this.#lines[this.#next++];
    // Fortran lets a minus sign fill a field, and may write D for E.
    const words = line.trim().split(/\s+|(?<=\d)(?=-)/);
    const values = words.map((word) =>
      /^[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?$/i.test(word) ? Number(word.replace(/d/i, "e")) : Number.NaN,
    );
    if (
      values.length !== (count ?? values.length) ||
      !values.every((value, i) => (i < whole ? Number.isInteger(value) : Number.isFinite(value)))
    )
      this.fail(`expected ${what}, got ${JSON.stringify(line.trim().slice(0, 60))}`);
    return values;
  }

  count(what: string, most: number): number {
    const [count] = this.read(what, 1, 1);
    return count >= 1 && count <= most
      ? count
      : this.fail(`expected ${what} from 1 to ${most}, got ${count}`);
  }
}

/** The shifts of each `R1,R2,R3,m,n`. */
function readShifts(lines: Lines): Map<string, number[][]> {
  const shifts = new Map<string, number[][]>();
  while (!lines.ended) {
    const key = lines.read("R1 R2 R3 m n", 5, 5).join();
    if (shifts.has(key)) lines.fail(`${key} is given twice; remove one`);
    shifts.set(
      key,
      Array.from({ length: lines.count("a number of shifts", 1000) }, () =>
        lines.read("a shift of three whole numbers", 3, 3),
      ),
    );
  }
  return shifts;
}

/** For each `R1,R2,R3`, the real and imaginary part of each `⟨0 m|H|R n⟩` in turn, by rows. */
function readBlocks(
  lines: Lines,
  shifts?: Map<string, number[][]>,
): { orbitals: number; blocks: Map<string, Float64Array> } {
  const [orbitals, cells] = [
    lines.count("the number of orbitals", 1000),
    lines.count("the number of lattice vectors", 100_000),
  ];
  const weights: number[] = [];
  while (weights.length < cells)
    weights.push(...lines.read("the degeneracy of each lattice vector", Infinity));
  if (weights.length > cells || weights.some((weight) => weight < 1))
    lines.fail(`expected ${cells} degeneracies in all, each 1 or more`);
  const [blocks, places, seen] = [
    new Map<string, Float64Array>(),
    new Map<string, number>(),
    new Set<string>(),
  ];
  for (let entry = 0; entry < cells * orbitals ** 2; entry++) {
    const [a, b, c, m, n, re, im] = lines.read("R1 R2 R3 m n Re Im", 5, 7);
    const [cell, key] = [`${a},${b},${c}`, `${a},${b},${c},${m},${n}`];
    if (Math.min(m, n) < 1 || Math.max(m, n) > orbitals)
      lines.fail(`an orbital is out of range; they count from 1 to ${orbitals}`);
    if (!places.has(cell)) places.set(cell, places.size);
    if (seen.has(key) || places.size > cells)
      lines.fail(`${key} is given twice, or its lattice vector is one more than the header counts`);
    seen.add(key);
    const images = shifts ? shifts.get(key) : [[0, 0, 0]];
    if (!images)
      throw invalid(
        "wsvec",
        `has no shifts for ${key}; give the whole file, from the same run as the Hamiltonian`,
      );
    for (const [da, db, dc] of images) {
      const image = `${a + da},${b + db},${c + dc}`;
      const [block, share] = [
        blocks.get(image) ?? new Float64Array(2 * orbitals ** 2),
        images.length * weights[places.get(cell) ?? 0],
      ];
      block[2 * ((m - 1) * orbitals + n - 1)] += re / share;
      block[2 * ((m - 1) * orbitals + n - 1) + 1] += im / share;
      blocks.set(image, block);
    }
  }
  if (!lines.ended) lines.fail("the file goes on past the entries that its header counts");
  return { orbitals, blocks };
}

/**
 * A lattice for `build`, from the contents of the two files. They hold no geometry, so its vectors are the unit
 * ones and all orbitals share a site. Without `wsvec`, bands are off between the k points of the original grid.
 */
export function readWannier90(hr: string | Uint8Array, wsvec?: string | Uint8Array): Crystal {
  const { orbitals, blocks } = readBlocks(
    new Lines(hr, "hr"),
    wsvec === undefined ? undefined : readShifts(new Lines(wsvec, "wsvec")),
  );
  const forward = (cell: number[]): number[] =>
    (cell.find((step) => step !== 0) ?? 0) < 0 ? cell.map((step) => 0 - step) : cell;
  const cells = new Map(
    [...blocks.keys()].map((key) => forward(key.split(",").map(Number))).map((cell) => [cell.join(), cell]),
  );
  const bonds = [...cells].map(([key, cell]) => {
    // ⟨R n|H|0 m⟩ is both the conjugate of the entry at R and the entry at -R.
    const [there, back] = [blocks.get(key), blocks.get(cell.map((step) => 0 - step).join())];
    const entry = (n: number, m: number): number | { re: number; im: number } => {
      const [at, mirror] = [2 * (m * orbitals + n), 2 * (n * orbitals + m)];
      const [re, im, otherRe, otherIm] = [
        there?.[at] ?? 0,
        -(there?.[at + 1] ?? 0),
        back?.[mirror] ?? 0,
        back?.[mirror + 1] ?? 0,
      ];
      if (Math.hypot(re - otherRe, im - otherIm) > MAX_ASYMMETRY)
        throw invalid(
          "hr",
          `is not Hermitian at R = ${key}, orbitals ${m + 1} and ${n + 1}; give the whole file as Wannier90 wrote it`,
        );
      return im + otherIm === 0 ? (re + otherRe) / 2 : { re: (re + otherRe) / 2, im: (im + otherIm) / 2 };
    };
    return {
      cell,
      value: Array.from({ length: orbitals }, (_, n) =>
        Array.from({ length: orbitals }, (_, m) => entry(n, m)),
      ),
    };
  });
  return {
    vectors: [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ],
    bonds,
  };
}
