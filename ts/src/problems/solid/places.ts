/** Where the fields of a structure in space are given. */
import type { SolidGeometry } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { type Pair, rangeAlong } from "../frequency/figures.js";
import { gridPoints } from "../frequency/plane-field.js";
import type { FrequencyResult } from "../frequency/result.js";
import type { Structure } from "../frequency/schema.js";
import { expand } from "../range.js";
import { AXES, along, extentOf, toTriple } from "./figures.js";

export type Grid = NonNullable<FrequencyResult<string>["grids"]>[number];

/** The points of the default slices: at most for one field, and for all fields of a result. */
const BUDGET = { each: 8000, all: 40_000 };
const MAX_GRID = 2e6;

/** The ranges of the coordinates that a plot shows. It holds the `marks`, and room round the shapes. */
function viewOf(geometry: SolidGeometry, marks: number[][], wavelength: number): Pair[] {
  if ("mesh" in geometry) {
    const { points } = geometry.mesh.table;
    const nodes = Array.from({ length: points.length / 3 }, (_, n) =>
      Array.from(points.subarray(3 * n, 3 * n + 3)),
    );
    // Nodes miss the extremes of a curved surface, which would put the slices beside a plane of symmetry.
    return along((axis) => rangeAlong(nodes, axis)).map(([from, to]) =>
      Math.abs(from + to) < 0.02 * (to - from) ? [Math.min(from, -to), Math.max(to, -from)] : [from, to],
    );
  }
  const { shapes, domain } = geometry.shapes;
  const extents = (domain ? [domain] : shapes.map(({ figure }) => figure)).map(extentOf);
  const ranges = along((axis): Pair => {
    const ends = [...extents.flatMap((extent) => extent[axis]), ...marks.map((mark) => mark[axis])];
    const known = ends.filter(Number.isFinite).map((end) => [end]);
    return known.length > 0 ? rangeAlong(known, 0) : [0, 0];
  });
  const room = domain ? 0 : 0.3 * Math.max(...ranges.map(([from, to]) => to - from)) || wavelength;
  return ranges.map(([from, to]) => [from - room, to + room]);
}

/** Three planes through the middle of a view. */
function slices(view: Pair[], fields: number): Grid[] {
  const sides = view.map(([from, to]) => to - from);
  const area = sides.reduce((sum, side, axis) => sum + side * sides[(axis + 1) % 3], 0);
  const step = Math.sqrt(area / Math.max(Math.min(BUDGET.each, BUDGET.all / fields), 100));
  const lines = view.map(([from, to]) => {
    const points = Math.min(2 * Math.ceil((to - from) / (2 * step)) + 1, 201);
    return expand({ from, to, points }, "probes");
  });
  return [2, 1, 0].map((normal) => {
    const [x, y, z] = lines.map((line, axis) =>
      axis === normal ? Float64Array.of(line[line.length >> 1]) : line,
    );
    return { x, y, z };
  });
}

export interface Places {
  probes: Float64Array;
  plots: Float64Array;
  grids?: Grid[];
}

/** What the default slices are sized for. */
export interface Sight {
  fields: number;
  /** The positions of sources. */
  marks?: number[][];
  /** The size of a view of empty space. */
  wavelength?: number;
}

export function placesOf(
  { probes }: Structure,
  geometry: SolidGeometry,
  { fields, marks = [], wavelength = 1 }: Sight,
): Places {
  const none = new Float64Array();
  if (probes === "mesh")
    throw invalid("probes", "mesh is for the plane; in space give the ranges { x, y, z } of a grid");
  if (probes && !("x" in probes)) {
    const listed = Array.from<number | readonly number[]>(probes);
    return {
      probes: Float64Array.from(listed.flatMap((probe, i) => toTriple([probe].flat(), `probes[${i}]`))),
      plots: none,
    };
  }
  const [x, y, z] = probes ? AXES.map((axis) => expand(probes[axis], `probes.${axis}`)) : [];
  if (probes && x.length * y.length * z.length > MAX_GRID)
    throw invalid("probes", `has over ${MAX_GRID} points; give fewer`);
  const grids = probes ? [{ x, y, z }] : slices(viewOf(geometry, marks, wavelength), fields);
  const plots = Float64Array.from(grids.flatMap((grid) => gridPoints(AXES.map((axis) => grid[axis])).flat()));
  return { probes: none, plots, grids };
}
