/** The nodes of a file, in its order, and the way from Gmsh's numbers for them to their indices. */
import type { Cursor } from "./cursor.js";

/** Numbers up to this many times the count of nodes are looked up in a table, and larger ones in a map. */
const TABLE_SPREAD = 4;

export class Nodes {
  readonly points: Float64Array;
  /** The index plus 1, so that 0 marks a gap. */
  readonly #table: Uint32Array;
  readonly #beyond = new Map<number, number>();
  #numbered = 0;
  #placed = 0;

  constructor(
    readonly cursor: Cursor,
    readonly count: number,
  ) {
    this.points = new Float64Array(3 * count);
    this.#table = new Uint32Array(TABLE_SPREAD * count);
  }

  get missing(): number {
    return this.count - this.#numbered;
  }

  #find(tag: number): number {
    return tag < this.#table.length ? this.#table[tag] - 1 : (this.#beyond.get(tag) ?? -1);
  }

  /** Reads the number of the next node that has none. */
  readTag(): void {
    const tag = this.cursor.size("a node's number");
    if (this.#find(tag) >= 0) this.cursor.fail(`node ${tag} is given twice`);
    if (tag < this.#table.length) this.#table[tag] = this.#numbered + 1;
    else this.#beyond.set(tag, this.#numbered);
    this.#numbered++;
  }

  /** Reads x, y and z of the next node that has none. */
  readPoint(): void {
    for (let axis = 0; axis < 3; axis++) this.points[3 * this.#placed + axis] = this.cursor.coordinate();
    this.#placed++;
  }

  /** Reads the nodes that end an element's record, as indices. */
  readElement(count: number): number[] {
    const indices: number[] = [];
    while (indices.length < count) {
      const tag = this.cursor.size("a node of an element");
      const index = this.#find(tag);
      indices.push(
        index >= 0 ? index : this.cursor.fail(`an element has node ${tag}, which is not in $Nodes`),
      );
    }
    this.cursor.endLine("the element");
    return indices;
  }
}
