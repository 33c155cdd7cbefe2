/** A mesh as plain data, the form in which a problem holds it. */
import * as z from "zod";
import { choice, count, expecting, list, type Numbers, record, text } from "../fields.js";
import { describe } from "../suggest.js";

const SHAPES = [
  "point",
  "line",
  "triangle",
  "quadrilateral",
  "tetrahedron",
  "hexahedron",
  "prism",
  "pyramid",
] as const;

export type Shape = (typeof SHAPES)[number];

/** Elements of one type that are in the same groups. */
export interface MeshBlock {
  shape: Shape;
  /** Of the polynomial that maps an element: 1 if it is straight, and for a point. */
  order: number;
  /** Tells complete from serendipity elements. */
  nodesPerElement: number;
  /** Of each element in turn, counted from 0, in Gmsh's local order. */
  nodes: Numbers;
  /** Every physical group that the elements are in: its name if it has one, and always its number as text. */
  groups: readonly string[];
}

export interface MeshData {
  /** x, y and z of each node in turn. */
  points: Numbers;
  blocks: readonly MeshBlock[];
}

interface Topology {
  dimension: number;
  corners: number;
  edges: number;
  /** The nodes of the complete element of order `p`. */
  complete(p: number): number;
}

export const TOPOLOGY: Record<Shape, Topology> = {
  point: { dimension: 0, corners: 1, edges: 0, complete: () => 1 },
  line: { dimension: 1, corners: 2, edges: 1, complete: (p) => p + 1 },
  triangle: { dimension: 2, corners: 3, edges: 3, complete: (p) => ((p + 1) * (p + 2)) / 2 },
  quadrilateral: { dimension: 2, corners: 4, edges: 4, complete: (p) => (p + 1) ** 2 },
  tetrahedron: { dimension: 3, corners: 4, edges: 6, complete: (p) => ((p + 1) * (p + 2) * (p + 3)) / 6 },
  hexahedron: { dimension: 3, corners: 8, edges: 12, complete: (p) => (p + 1) ** 3 },
  prism: { dimension: 3, corners: 6, edges: 9, complete: (p) => ((p + 1) ** 2 * (p + 2)) / 2 },
  pyramid: { dimension: 3, corners: 5, edges: 8, complete: (p) => ((p + 1) * (p + 2) * (2 * p + 3)) / 6 },
};

/** The nodes of an element. A serendipity element has them on its corners and edges only. */
export function nodeCounts(shape: Shape, order: number): { complete: number; serendipity: number } {
  const { corners, edges, complete } = TOPOLOGY[shape];
  return { complete: complete(order), serendipity: corners + edges * (order - 1) };
}

/** `JSON.stringify` writes a `Float64Array` as an object with the keys 0, 1, 2, … */
function relisted(value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value) || value instanceof Float64Array)
    return value;
  return Object.keys(value).every((key, i) => key === String(i)) ? Object.values(value) : value;
}

/** Like `numbers`, but checked in one pass and not copied, for lists of millions. */
function longList(
  what: string,
  item: string,
  accepts: (value: number) => boolean,
): z.ZodType<Numbers, Numbers> {
  const schema = z
    .custom<Numbers>(
      (value) => (Array.isArray(value) || value instanceof Float64Array) && value.length > 0,
      expecting(`a list of ${what}`),
    )
    .superRefine((values, context) => {
      let at = 0;
      while (at < values.length && accepts(values[at])) at++;
      if (at < values.length)
        context.addIssue({
          code: "custom",
          path: [at],
          message: expecting(item).error({ input: values[at] }),
          continue: false,
        });
    })
    .meta({ type: "array", items: { type: "number" } });
  return z.preprocess(relisted, schema) as z.ZodType<Numbers, Numbers>;
}

const blockSchema = record({
  shape: choice(SHAPES),
  order: count("an order", 1, 10),
  nodesPerElement: count("a number of nodes", 1, 11 ** 3),
  nodes: longList(
    "the nodes of each element in turn",
    "a node's index, counted from 0",
    (index) => Number.isInteger(index) && index >= 0,
  ),
  groups: list(text, "names of groups", 10_000, 0),
});

/** The first way in which the parts of a mesh disagree, as a path and a message. */
function inconsistency({ points, blocks }: MeshData): [(string | number)[], string] | undefined {
  const size = points.length / 3;
  if (!Number.isInteger(size))
    return [["points"], `has ${points.length} numbers; give x, y and z of each node, with z = 0 in a plane`];
  for (const [b, { shape, order, nodesPerElement, nodes }] of blocks.entries()) {
    const counts = new Set(Object.values(nodeCounts(shape, order)));
    if (!counts.has(nodesPerElement))
      return [
        ["blocks", b, "nodesPerElement"],
        `expected ${[...counts].join(" or ")} for a ${shape} of order ${order}, got ${nodesPerElement}`,
      ];
    if (nodes.length % nodesPerElement !== 0)
      return [
        ["blocks", b, "nodes"],
        `has ${nodes.length} numbers; give ${nodesPerElement} for each element`,
      ];
    for (let at = 0; at < nodes.length; at++)
      if (nodes[at] >= size)
        return [
          ["blocks", b, "nodes", at],
          `there is no node ${describe(nodes[at])}; they count from 0 to ${size - 1}`,
        ];
  }
  return undefined;
}

export const meshSchema: z.ZodType<MeshData, MeshData> = record({
  points: longList("x, y and z of each node in turn", "a finite coordinate", Number.isFinite),
  blocks: list(blockSchema, "blocks of elements", 1_000_000),
}).superRefine(
  (mesh, context) => {
    const fault = inconsistency(mesh);
    if (fault) context.addIssue({ code: "custom", path: fault[0], message: fault[1] });
  },
  { when: ({ issues }) => issues.length === 0 },
);
