/** Gathers elements into blocks. One that a file repeats for each of its groups is kept once, in all of them. */
import type { MeshBlock } from "../../problems/frequency/mesh-data.js";
import { ELEMENT_TYPES, type ElementType } from "./element-types.js";

/** The numbers of physical groups. */
export type Groups = readonly number[];

/** The name of each group that has one, by `dimension,number`. */
export type GroupNames = ReadonlyMap<string, string>;

const ascending = (a: number, b: number): number => a - b;

/** The same for any order of the nodes: a group may hold an element reversed. */
function hashOf(nodes: readonly number[]): number {
  let hash = 0;
  for (const node of nodes) {
    const spread = Math.imul(node + 1, 0x9e3779b1);
    const mixed = Math.imul(spread ^ (spread >>> 15), 0x85ebca6b);
    hash = (hash + (mixed ^ (mixed >>> 13))) | 0;
  }
  return hash;
}

interface OfOneType {
  nodes: number[];
  /** Elements share a list until they are repeated, and then have a set of their own. */
  groups: (Groups | Set<number>)[];
}

export class Elements {
  readonly #byType = new Map<ElementType, OfOneType>();
  /** A hash table with linear probing, at most half full. A slot has an element's hash, and its index plus 1. */
  readonly #slots: { hashes: Int32Array; elements: Uint32Array };

  constructor(most: number) {
    this.#slots = { hashes: new Int32Array(2 * most + 1), elements: new Uint32Array(2 * most + 1) };
  }

  add(type: ElementType, nodes: readonly number[], groups: Groups): void {
    const known: OfOneType = this.#byType.get(type) ?? { nodes: [], groups: [] };
    this.#byType.set(type, known);
    const [{ hashes, elements }, hash] = [this.#slots, hashOf(nodes)];
    let slot = (hash >>> 0) % hashes.length;
    for (; elements[slot] > 0; slot = (slot + 1) % hashes.length) {
      if (hashes[slot] !== hash) continue;
      const twin = elements[slot] - 1;
      const others = known.nodes.slice(twin * nodes.length, (twin + 1) * nodes.length).sort(ascending);
      if (!nodes.toSorted(ascending).every((node, i) => node === others[i])) continue;
      const earlier = known.groups[twin];
      const merged = earlier instanceof Set ? earlier : new Set(earlier);
      for (const group of groups) merged.add(group);
      known.groups[twin] = merged;
      return;
    }
    hashes[slot] = hash;
    elements[slot] = known.groups.push(groups);
    for (const node of nodes) known.nodes.push(node);
  }

  /** Ordered by type, and then as they first appear. */
  blocks(names: GroupNames): MeshBlock[] {
    return ELEMENT_TYPES.flatMap((type) => {
      const known = this.#byType.get(type);
      return known ? blocksOf(type, known, names) : [];
    });
  }
}

function blocksOf(type: ElementType, known: OfOneType, names: GroupNames): MeshBlock[] {
  const { shape, order, nodesPerElement, dimension } = type;
  const members = new Map<string, number[]>();
  let run: number[] = [];
  for (const [element, groups] of known.groups.entries()) {
    if (groups !== known.groups[element - 1]) {
      const key = [...groups].sort(ascending).join();
      run = members.get(key) ?? [];
      members.set(key, run);
    }
    run.push(element);
  }
  return [...members].map(([key, elements]) => {
    const nodes = new Float64Array(elements.length * nodesPerElement);
    for (let at = 0; at < nodes.length; at++)
      nodes[at] =
        known.nodes[elements[Math.floor(at / nodesPerElement)] * nodesPerElement + (at % nodesPerElement)];
    const numbers = key === "" ? [] : key.split(",");
    const groups = numbers.flatMap((number) => [names.get(`${dimension},${number}`) || number, number]);
    return { shape, order, nodesPerElement, nodes, groups: [...new Set(groups)] };
  });
}
