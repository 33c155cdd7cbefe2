/** The cells and the walls of a plane mesh, by the physical groups that a problem names. */
import type { MeshBlock as Block, MeshTable } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { suggest } from "../suggest.js";
import { box, type Pair } from "./figures.js";
import { type MeshBlock, type MeshData, nodeCounts, TOPOLOGY } from "./mesh-data.js";

export interface Assignment {
  /** Whether each group that the problem names is a wall. */
  walls: Map<string, boolean>;
  /** The region of a group, or of the cells that are in none, given some of their nodes. */
  region(group: string | undefined, points: () => Pair[]): number;
}

function checkPlane({ points, blocks }: MeshData): void {
  const dimension = blocks.reduce((most, { shape }) => Math.max(most, TOPOLOGY[shape].dimension), 0);
  if (dimension === 3)
    throw invalid(
      "mesh",
      "has three-dimensional elements; give a mesh of triangles or quadrilaterals in a plane",
    );
  if (dimension < 2)
    throw invalid(
      "mesh",
      "has no triangles or quadrilaterals; Gmsh saves only physical groups if there are any, so put the surfaces in one",
    );
  const [[left, right], [front, back]] = box(
    Array.from({ length: points.length / 3 }, (_, n) => [points[3 * n], points[3 * n + 2]]),
  );
  if (back - front > 1e-9 * (right - left))
    throw invalid("mesh", "does not lie in a plane of constant z; draw it in the x-y plane");
}

export function meshTable(mesh: MeshData, { walls, region }: Assignment): MeshTable {
  checkPlane(mesh);
  const fits = (group: string, { shape }: MeshBlock): boolean =>
    TOPOLOGY[shape].dimension === (walls.get(group) ? 1 : 2);
  for (const [group, isWall] of walls) {
    const named = mesh.blocks.filter(({ groups }) => groups.includes(group));
    const known = [...new Set(mesh.blocks.flatMap(({ groups }) => groups))];
    if (named.length === 0)
      throw invalid(
        `groups.${group}`,
        `the mesh has no such group; ${known.length > 0 ? suggest(group, known) : "it has none at all, so give background and holes"}`,
      );
    if (!named.some((block) => fits(group, block)))
      throw invalid(
        `groups.${group}`,
        isWall
          ? "is a wall, but no group of curves; name the curves round it"
          : "is a material, but no group of surfaces; give it a wall",
      );
  }
  // Of several groups, the one named last holds.
  const owner = (block: MeshBlock): string | undefined =>
    [...walls.keys()].findLast((group) => block.groups.includes(group) && fits(group, block));
  const used = mesh.blocks.filter(
    (block) => TOPOLOGY[block.shape].dimension === 2 || owner(block) !== undefined,
  );
  const nodesOf = (group: string | undefined): Pair[] =>
    [
      ...new Set(used.filter((block) => owner(block) === group).flatMap(({ nodes }) => Array.from(nodes))),
    ].map((n) => [mesh.points[3 * n], mesh.points[3 * n + 1]]);
  const labels = new Map(
    [...new Set(used.map(owner))].map((group) => [group, region(group, () => nodesOf(group))]),
  );
  const block = (given: MeshBlock): Block => {
    const { shape, order, nodes, nodesPerElement } = given;
    const kept = nodeCounts(shape, order).serendipity;
    const outer = Float64Array.from(nodes).filter((_, n) => n % nodesPerElement < kept);
    return { corners: TOPOLOGY[shape].corners, order, nodes: outer, label: labels.get(owner(given)) ?? 0 };
  };
  return { points: Float64Array.from(mesh.points).filter((_, n) => n % 3 < 2), blocks: used.map(block) };
}
