/** The cells and the walls of a mesh, by the physical groups that a problem names. */
import type { MeshBlock as Block, MeshTable } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { suggest } from "../suggest.js";
import { box } from "./figures.js";
import { type MeshBlock, type MeshData, nodeCounts, TOPOLOGY } from "./mesh-data.js";

export interface Assignment {
  /** Whether each group that the problem names is a wall. */
  walls: Map<string, boolean>;
  /** The region of a group, or of the cells that are in none, given some of their nodes. */
  region(group: string | undefined, points: () => number[][]): number;
}

export function dimensionOf({ blocks }: MeshData): number {
  return blocks.reduce((most, { shape }) => Math.max(most, TOPOLOGY[shape].dimension), 0);
}

function checkPlane(mesh: MeshData): void {
  const { points } = mesh;
  if (dimensionOf(mesh) < 2)
    throw invalid(
      "mesh",
      "has no triangles or quadrilaterals; Gmsh saves only physical groups if there are any, so put the surfaces in one",
    );
  const [[left, right], [front, back]] = box(
    Array.from({ length: points.length / 3 }, (_, n) => [points[3 * n], points[3 * n + 2]]),
  );
  if (back - front > 1e-9 * (right - left))
    throw invalid(
      "mesh",
      "does not lie in a plane of constant z; draw it in the x-y plane, or mesh a volume and put that in a physical group",
    );
}

/** By the dimension of a mesh: what its walls and its cells are groups of. */
const PARTS = ["curves", "surfaces", "volumes"];

/** The blocks of cells and of walls, each with its region. In space, a group of volumes may be a wall too. */
export function labelled(mesh: MeshData, { walls, region }: Assignment): [MeshBlock, number][] {
  const dimension = dimensionOf(mesh);
  const fits = (group: string, { shape }: MeshBlock): boolean =>
    TOPOLOGY[shape].dimension === dimension - Number(walls.get(group));
  // Gmsh numbers the groups of each dimension separately, so surfaces go first.
  const isSolidWall = (group: string): boolean =>
    dimension === 3 && !mesh.blocks.some((block) => block.groups.includes(group) && fits(group, block));
  const solidWalls = [...walls.keys()].filter((group) => walls.get(group) && isSolidWall(group));
  const holds = (group: string, block: MeshBlock): boolean =>
    block.groups.includes(group) &&
    (fits(group, block) || (solidWalls.includes(group) && TOPOLOGY[block.shape].dimension === 3));
  const known = [...new Set(mesh.blocks.flatMap(({ groups }) => groups))];
  const [sides, cells] = PARTS.slice(dimension - 2);
  for (const [group, isWall] of walls) {
    if (!known.includes(group))
      throw invalid(
        `groups.${group}`,
        `the mesh has no such group; ${known.length > 0 ? suggest(group, known) : "it has none at all, so give background and holes"}`,
      );
    if (!mesh.blocks.some((block) => holds(group, block)))
      throw invalid(
        `groups.${group}`,
        isWall
          ? `is a wall, but no group of ${sides}; name the ${sides} round it`
          : `is a material, but no group of ${cells}; give it a wall`,
      );
  }
  // Of several groups, the one named last holds.
  const owner = (block: MeshBlock): string | undefined =>
    [...walls.keys()].findLast((group) => holds(group, block));
  const used = mesh.blocks.filter(
    (block) => TOPOLOGY[block.shape].dimension === dimension || owner(block) !== undefined,
  );
  const nodesOf = (group: string | undefined): number[][] =>
    [
      ...new Set(used.filter((block) => owner(block) === group).flatMap(({ nodes }) => Array.from(nodes))),
    ].map((n) => Array.from(mesh.points.slice(3 * n, 3 * n + dimension)));
  const labels = new Map(
    [...new Set(used.map(owner))].map((group) => [group, region(group, () => nodesOf(group))]),
  );
  return used.map((block) => [block, labels.get(owner(block)) ?? 0]);
}

export function meshTable(mesh: MeshData, assignment: Assignment): MeshTable {
  checkPlane(mesh);
  const block = ([{ shape, order, nodes, nodesPerElement }, label]: [MeshBlock, number]): Block => {
    const kept = nodeCounts(shape, order).serendipity;
    const outer = Float64Array.from(nodes).filter((_, n) => n % nodesPerElement < kept);
    return { corners: TOPOLOGY[shape].corners, order, nodes: outer, label };
  };
  const points = Float64Array.from(mesh.points).filter((_, n) => n % 3 < 2);
  return { points, blocks: labelled(mesh, assignment).map(block) };
}
