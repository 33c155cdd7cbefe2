/** Gmsh's numbers for the types of element. */
import { nodeCounts, type Shape, TOPOLOGY } from "../../problems/frequency/mesh-data.js";
import type { Cursor } from "./cursor.js";

export interface ElementType {
  shape: Shape;
  dimension: number;
  order: number;
  nodesPerElement: number;
}

/** By order, from 1. Where the two families are the same element, they share its number. */
const NUMBERS: Record<Shape, { complete: number[]; serendipity: number[] }> = {
  point: { complete: [15], serendipity: [] },
  line: { complete: [1, 8, 26, 27, 28, 62, 63, 64, 65, 66], serendipity: [] },
  triangle: {
    complete: [2, 9, 21, 23, 25, 42, 43, 44, 45, 46],
    serendipity: [2, 9, 20, 22, 24, 52, 53, 54, 55, 56],
  },
  quadrilateral: {
    complete: [3, 10, 36, 37, 38, 47, 48, 49, 50, 51],
    serendipity: [3, 16, 39, 40, 41, 57, 58, 59, 60, 61],
  },
  tetrahedron: {
    complete: [4, 11, 29, 30, 31, 71, 72, 73, 74, 75],
    serendipity: [4, 11, 137, 32, 33, 79, 80, 81, 82, 83],
  },
  hexahedron: {
    complete: [5, 12, 92, 93, 94, 95, 96, 97, 98],
    serendipity: [5, 17, 99, 100, 101, 102, 103, 104, 105],
  },
  prism: {
    complete: [6, 13, 90, 91, 106, 107, 108, 109, 110],
    serendipity: [6, 18, 111, 112, 113, 114, 115, 116, 117],
  },
  pyramid: {
    complete: [7, 14, 118, 119, 120, 121, 122, 123, 124],
    serendipity: [7, 19, 125, 126, 127, 128, 129, 130, 131],
  },
};

const TYPES = new Map<number, ElementType>();
for (const shape of Object.keys(NUMBERS) as Shape[])
  for (const family of ["complete", "serendipity"] as const)
    for (const [i, number] of NUMBERS[shape][family].entries())
      TYPES.set(number, {
        shape,
        dimension: TOPOLOGY[shape].dimension,
        order: i + 1,
        nodesPerElement: nodeCounts(shape, i + 1)[family],
      });

/** From points to pyramids, and by order within a shape. */
export const ELEMENT_TYPES: readonly ElementType[] = [...TYPES.values()];

export function readElementType(cursor: Cursor): ElementType {
  const number = cursor.int("an element type");
  return (
    TYPES.get(number) ??
    cursor.fail(
      `element type ${number} is not one that can be read`,
      "mesh with triangles, quadrilaterals, tetrahedra, hexahedra, prisms or pyramids",
    )
  );
}
