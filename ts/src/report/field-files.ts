/** The fields of a result for other programs: NumPy's arrays, VTK's grid, and a table of the probes. */
import { toNpy } from "../io/npy.js";
import type { Table } from "../io/result-files.js";
import { type FieldGrid, inSpace, rectangularGrid, toVtu } from "../io/vtk.js";
import type { ComplexArray } from "../problems/common.js";
import type { Structure } from "../problems/frequency/schema.js";
import { AXES } from "../problems/solid/figures.js";
import { isSolid } from "../problems/solid/setup.js";
import type { Places } from "./field-figures.js";
import { listedProbes, valueColumns, valuesAt } from "./frequency.js";
import type { View } from "./view.js";

interface Layout {
  /** The axes of a grid, or the coordinates of each point. */
  coordinates: Float64Array[];
  /** Of one field. */
  shape: number[];
  /** Probes have no cells. */
  geometry?: Omit<FieldGrid, "fields">;
}

/** x of each probe, in the plane y, and in space z. */
function probeCoordinates(problem: Structure): Float64Array[] {
  const list = listedProbes(problem);
  return AXES.slice(0, problem.layers ? 1 : isSolid(problem) ? 3 : 2).map((_, axis) =>
    Float64Array.from(list, (probe) => (typeof probe === "number" ? probe : probe[axis])),
  );
}

/** One grid keeps its shape, and several slices become a list of points. */
function solidLayout(grids: NonNullable<Places["grids"]>): Layout {
  const parts = grids.map(({ x, y, z }) => rectangularGrid(x, y, z));
  const [{ x, y, z }] = grids;
  if (grids.length === 1) {
    const hasCells = [x, y, z].filter(({ length }) => length > 1).length > 1;
    return {
      coordinates: [x, y, z],
      shape: [z.length, y.length, x.length],
      geometry: hasCells ? parts[0] : undefined,
    };
  }
  const points = Float64Array.from(parts.flatMap((part) => Array.from(part.points)));
  const nodes = parts.flatMap(({ cells }, n) => {
    const first = parts.slice(0, n).reduce((sum, part) => sum + part.points.length / 3, 0);
    return Array.from(cells.nodes, (node) => node + first);
  });
  return {
    coordinates: AXES.map((_, axis) => points.filter((_, n) => n % 3 === axis)),
    shape: [points.length / 3],
    geometry: { points, cells: { shape: "quadrilateral", nodes } },
  };
}

function layoutOf(problem: Structure, { grid, grids, mesh }: Places): Layout {
  if (grids) return solidLayout(grids);
  if (mesh) {
    const [x, y] = [0, 1].map((axis) => mesh.nodes.filter((_, n) => n % 2 === axis));
    const points = inSpace(x.length, (n) => [x[n], y[n]]);
    return {
      coordinates: [x, y],
      shape: [x.length],
      geometry: { points, cells: { shape: "triangle", nodes: mesh.triangles } },
    };
  }
  if (!grid) {
    const coordinates = probeCoordinates(problem);
    return { coordinates, shape: [coordinates[0].length] };
  }
  const { x, y } = grid;
  const width = x.length;
  if (!y) {
    const nodes = new Int32Array(2 * (width - 1)).map((_, end) => (end + 1) >> 1);
    return {
      coordinates: [x],
      shape: [width],
      geometry: { points: inSpace(width, (n) => [x[n]]), cells: { shape: "line", nodes } },
    };
  }
  return { coordinates: [x, y], shape: [y.length, width], geometry: rectangularGrid(x, y) };
}

/** In the VTK file, the fields are named by `prefix` and their number. */
export function fieldFiles(
  problem: Structure,
  places: Places,
  prefix: string,
  fields: ComplexArray[],
): View["files"] {
  const size = fields.at(0)?.re.length ?? 0;
  if (size === 0) return [];
  const { coordinates, shape, geometry } = layoutOf(problem, places);
  const stacked = { re: new Float64Array(size * fields.length), im: new Float64Array(size * fields.length) };
  for (const [n, field] of fields.entries())
    for (const part of ["re", "im"] as const) stacked[part].set(field[part], n * size);
  // Padded numbers keep their order in an alphabetical list.
  const digits = String(fields.length - 1).length;
  const named = Object.fromEntries(
    fields.map((field, n) => [prefix + String(n).padStart(digits, "0"), field]),
  );
  const { mesh, components } = places;
  return [
    ...(geometry ? [{ name: "field.vtu", content: toVtu({ ...geometry, fields: named }) }] : []),
    {
      name: "field.npy",
      content: toNpy(stacked, [fields.length, ...shape, ...(components === 3 ? [3] : [])]),
    },
    ...coordinates.map((values, axis) => ({
      name: `${AXES[axis]}.npy`,
      content: toNpy(values, [values.length]),
    })),
    ...(mesh
      ? [{ name: "triangles.npy", content: toNpy(mesh.triangles, [mesh.triangles.length / 3, 3]) }]
      : []),
  ];
}

/** The `key` of a field fills the first `columns`. Without a list of probes there are no rows. */
export function probeTable(
  problem: Structure,
  columns: string[],
  fields: { key: number[]; field: ComplexArray }[],
): Table {
  const coordinates = probeCoordinates(problem);
  const components = coordinates.length === 3 && problem.physics !== "acoustic" ? 3 : 1;
  return {
    name: "probes",
    columns: [...columns, ...AXES.slice(0, coordinates.length), ...valueColumns(components)],
    rows: fields.flatMap(({ key, field }) =>
      Array.from(coordinates[0], (_, n) => [
        ...key,
        ...coordinates.map((axis) => axis[n]),
        ...valuesAt(field, n, components),
      ]),
    ),
  };
}
