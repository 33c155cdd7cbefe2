/** The lines in which a plane cuts the interfaces and walls of a structure in space. */
import type { SolidFigure } from "../backend/wire.js";
import { atAngle, type Pair } from "../problems/frequency/figures.js";
import type { MeshData } from "../problems/frequency/mesh-data.js";
import type { Structure } from "../problems/frequency/schema.js";
import { along, contains, extentOf, solidFigure } from "../problems/solid/figures.js";
import { tetrahedronPlaces } from "../problems/solid/mesh-table.js";

/** The plane at `level` along the axis `normal`, with the two other axes. */
export interface Cut {
  normal: number;
  across: number;
  up: number;
  level: number;
  /** What is shown of it. */
  x: Float64Array;
  y: Float64Array;
}

type Piece = [Pair, Pair];

const PIECES = 120;

/** A closed line. */
function border(figure: SolidFigure, { normal, across, up, level, x, y }: Cut): Pair[] {
  const extent = extentOf(figure);
  if (level < extent[normal][0] || level > extent[normal][1]) return [];
  if ("sphere" in figure) {
    const { center, radius } = figure.sphere;
    const size = Math.sqrt(Math.max(radius ** 2 - (level - center[normal]) ** 2, 0));
    return Array.from({ length: PIECES }, (_, i) => atAngle((360 * i) / PIECES)).map(([cos, sin]) => [
      center[across] + size * cos,
      center[up] + size * sin,
    ]);
  }
  // A half space is cut off just beyond the view.
  const [[left, right], [bottom, top]] = [extent[across], extent[up]].map((ends, axis) => {
    const [from, to] = [[x, y][axis][0], [x, y][axis].at(-1) ?? 0];
    return ends.map((end) => Math.min(Math.max(end, from - 0.1 * (to - from)), to + 0.1 * (to - from)));
  });
  return Array.from({ length: PIECES }, (_, i) => {
    const [u, v] = [0, 1].map((side) =>
      Math.min(Math.max(1.5 - Math.abs((4 * i) / PIECES - 1.5 - side), 0), 1),
    );
    return [left + (right - left) * u, bottom + (top - bottom) * v];
  });
}

/** Leaves out what later shapes cover. */
function ofShapes(shapes: NonNullable<Structure["shapes"]>, cut: Cut): Piece[] {
  const figures = shapes.map((shape) => solidFigure(shape, "shapes")[1]);
  return figures.flatMap((figure, n) =>
    border(figure, cut)
      .map((point, i, all): Piece => [point, all[(i + 1) % all.length]])
      .filter(([from, to]) => {
        const [u, v] = [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2];
        const middle = along((axis) => (axis === cut.normal ? cut.level : axis === cut.across ? u : v));
        return !figures.slice(n + 1).some((later) => contains(later, middle));
      }),
  );
}

/** The small triangles between the nodes of each face that has not the same groups on both sides. */
function surfaces({ blocks }: MeshData): number[][] {
  const faces = new Map<string, { groups: string; triangles(): number[][] }>();
  for (const { order, nodes, nodesPerElement, groups } of blocks.filter(
    ({ shape }) => shape === "tetrahedron",
  )) {
    const index = new Map(tetrahedronPlaces(order, nodesPerElement).map((place, n) => [place.join(), n]));
    const steps = Array.from({ length: order * order }, (_, n) => [n % order, Math.floor(n / order)]);
    const small = steps.flatMap(([i, j]) => [
      [
        [i, j],
        [i + 1, j],
        [i, j + 1],
      ],
      [
        [i + 1, j + 1],
        [i + 1, j],
        [i, j + 1],
      ],
    ]);
    for (const side of [0, 1, 2, 3]) {
      const corners = [0, 1, 2, 3].filter((corner) => corner !== side);
      const inner = small
        .map((triangle) =>
          triangle.flatMap(([i, j]) => index.get([order - i - j, i, j].toSpliced(side, 0, 0).join()) ?? []),
        )
        .filter(({ length }) => length === 3);
      // A serendipity element has no nodes inside its faces.
      const local = inner.length === order * order ? inner : [corners];
      for (let first = 0; first < nodes.length; first += nodesPerElement) {
        const key = corners
          .map((corner) => nodes[first + corner])
          .sort()
          .join();
        if (faces.get(key)?.groups === groups.join()) faces.delete(key);
        else
          faces.set(key, {
            groups: groups.join(),
            triangles: () => local.map((own) => own.map((n) => nodes[first + n])),
          });
      }
    }
  }
  return [...faces.values()].flatMap((face) => face.triangles());
}

const known = new WeakMap<MeshData, number[][]>();

function ofMesh(mesh: MeshData, { normal, across, up, level }: Cut): Piece[] {
  const [{ points }, triangles] = [mesh, known.get(mesh) ?? surfaces(mesh)];
  known.set(mesh, triangles);
  return triangles.flatMap((triangle) => {
    const ends = triangle.flatMap((from, i): Pair[] => {
      const to = triangle[(i + 1) % 3];
      const [a, b] = [from, to].map((node) => points[3 * node + normal] - level);
      const at = (axis: number): number =>
        (points[3 * from + axis] * b - points[3 * to + axis] * a) / (b - a);
      return a < 0 !== b < 0 ? [[at(across), at(up)]] : [];
    });
    return ends.length === 2 ? [ends as Piece] : [];
  });
}

/** Both coordinates of both ends of each short piece. */
export function outlinesOn({ shapes = [], mesh }: Structure, cut: Cut): Float64Array {
  return Float64Array.from((typeof mesh === "object" ? ofMesh(mesh, cut) : ofShapes(shapes, cut)).flat(2));
}
