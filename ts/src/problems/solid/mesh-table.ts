/** The tetrahedra and the walls of a mesh in space. */
import type { SolidTable } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { type MeshData, TOPOLOGY } from "../frequency/mesh-data.js";
import { type Assignment, labelled } from "../frequency/mesh-table.js";

/** A node's barycentric coordinates, times the order. */
export type Place = [number, number, number, number];

/** Gmsh's edges and faces of a tetrahedron, and the edges of a triangle, each as the digits of its corners. */
const PARTS = { 3: "01 12 20", 4: "01 12 20 30 32 31 021 013 032 312" };

/**
 * In Gmsh's order: the corners, the nodes inside each edge and each face, and those within. The nodes inside a part are
 * those of a smaller element of its shape.
 */
function simplexPlaces(corners: number, order: number): number[][] {
  const zero = Array<number>(corners).fill(0);
  if (order <= 0) return order < 0 ? [] : [zero];
  if (corners === 2) return Array.from({ length: order + 1 }, (_, step) => [order - step, step]);
  const parts = [
    ...PARTS[corners as 3 | 4].split(" ").map((part) => Array.from(part, Number)),
    [...zero.keys()],
  ];
  const inner = parts.flatMap((part) =>
    simplexPlaces(part.length, order - part.length).map((place) =>
      zero.map((_, corner) => (place[part.indexOf(corner)] ?? -1) + 1),
    ),
  );
  return [...zero.map((_, corner) => zero.with(corner, order)), ...inner];
}

export function tetrahedronPlaces(order: number, nodesPerElement: number): Place[] {
  return simplexPlaces(4, order).slice(0, nodesPerElement) as Place[];
}

export function solidTable(mesh: MeshData, assignment: Assignment): SolidTable {
  const table: SolidTable = { points: Float64Array.from(mesh.points), blocks: [], walls: [] };
  for (const [{ shape, order, nodes, nodesPerElement }, region] of labelled(mesh, assignment)) {
    const all = Float64Array.from(nodes);
    if (shape === "triangle") table.walls.push([all.filter((_, n) => n % nodesPerElement < 3), region]);
    else if (shape === "tetrahedron")
      table.blocks.push({ places: tetrahedronPlaces(order, nodesPerElement), nodes: all, region });
    else
      throw invalid(
        "mesh",
        `has elements of the shape ${shape}; mesh with ${TOPOLOGY[shape].dimension === 3 ? "tetrahedra" : "triangles"} alone, without Recombine`,
      );
  }
  return table;
}
