/** Fields as VTK's XML unstructured (.vtu) and rectilinear (.vtr) grids, which ParaView opens. */
import { invalid } from "../errors.js";
import { type ComplexArray, modulus } from "../problems/common.js";
import type { Numbers } from "../problems/fields.js";
import { TOPOLOGY } from "../problems/frequency/mesh-data.js";

const CELL_TYPES = { line: 3, triangle: 5, quadrilateral: 9, tetrahedron: 10, hexahedron: 12 } as const;

export interface FieldGrid {
  /** x, y and z of each point in turn. */
  points: Numbers;
  /** The corners of each cell in turn, counted from 0. VTK and Gmsh order them alike. */
  cells: { shape: keyof typeof CELL_TYPES; nodes: ArrayLike<number> };
  /** A value or a vector at each point. A complex field is written as `name_re`, `name_im` and `name_abs`. */
  fields: Record<string, Float64Array | ComplexArray>;
}

/** Coordinates that a point lacks are zero. */
export function inSpace(count: number, at: (point: number) => number[]): Float64Array {
  const points = new Float64Array(3 * count);
  for (let point = 0; point < count; point++) points.set(at(point), 3 * point);
  return points;
}

/** Of rectangles or boxes, with x running fastest. Two or three axes must have several values. */
export function rectangularGrid(...axes: Float64Array[]): Omit<FieldGrid, "fields"> {
  const strides = axes.map((_, a) => axes.slice(0, a).reduce((size, { length }) => size * length, 1));
  const count = axes.reduce((size, { length }) => size * length, 1);
  const place = (point: number, a: number): number => Math.floor(point / strides[a]) % axes[a].length;
  const wide = [...axes.keys()].filter((a) => axes[a].length > 1);
  const [across, up, deep] = wide.map((a) => strides[a]);
  const square = [0, across, across + up, up];
  const corners = deep ? [...square, ...square.map((corner) => corner + deep)] : square;
  const nodes: number[] = [];
  for (let point = 0; point < count; point++)
    if (wide.every((a) => place(point, a) < axes[a].length - 1))
      nodes.push(...corners.map((corner) => point + corner));
  return {
    points: inSpace(count, (point) => axes.map((axis, a) => axis[place(point, a)])),
    cells: { shape: deep ? "hexahedron" : "quadrilateral", nodes: Int32Array.from(nodes) },
  };
}

const NUMBER_TYPES = {
  Float64: { size: 8, setter: "setFloat64" },
  Int32: { size: 4, setter: "setInt32" },
  UInt8: { size: 1, setter: "setUint8" },
} as const;

function base64(bytes: Uint8Array): string {
  // A multiple of 3 bytes needs no padding, so the pieces join.
  const piece = 3 * 2048;
  let text = "";
  for (let at = 0; at < bytes.length; at += piece)
    text += btoa(Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + piece)));
  return text;
}

/** The values follow their length in bytes. */
function dataArray(
  name: string,
  type: keyof typeof NUMBER_TYPES,
  values: ArrayLike<number>,
  components = 1,
): string {
  const { size, setter } = NUMBER_TYPES[type];
  const view = new DataView(new ArrayBuffer(4 + size * values.length));
  view.setUint32(0, size * values.length, true);
  for (let i = 0; i < values.length; i++) view[setter](4 + size * i, values[i], true);
  const escaped = name.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
  const width = components > 1 ? ` NumberOfComponents="${components}"` : "";
  return `<DataArray type="${type}" Name="${escaped}"${width} format="binary">${base64(new Uint8Array(view.buffer))}</DataArray>`;
}

function realFields(fields: FieldGrid["fields"], pointCount: number): Map<string, Float64Array> {
  const real = new Map<string, Float64Array>();
  for (const [name, field] of Object.entries(fields)) {
    const parts =
      field instanceof Float64Array
        ? { "": field }
        : { _re: field.re, _im: field.im, _abs: modulus(field, field.re.length === 3 * pointCount ? 3 : 1) };
    for (const [suffix, values] of Object.entries(parts)) {
      if (values.length !== pointCount && values.length !== 3 * pointCount)
        throw invalid(
          `fields.${name}`,
          `has ${values.length} values; give one for each of ${pointCount} points`,
        );
      if (real.has(name + suffix))
        throw invalid(`fields.${name}`, `another field is also written as ${name}${suffix}; rename one`);
      real.set(name + suffix, values);
    }
  }
  return real;
}

export function toVtu({ points, cells: { shape, nodes }, fields }: FieldGrid): string {
  const { corners } = TOPOLOGY[shape];
  const [pointCount, cellCount] = [points.length / 3, nodes.length / corners];
  if (!Number.isInteger(pointCount))
    throw invalid("points", `has ${points.length} numbers; give x, y and z of each point`);
  if (!Number.isInteger(cellCount))
    throw invalid("cells.nodes", `has ${nodes.length} numbers; give ${corners} for each ${shape}`);
  for (let at = 0; at < nodes.length; at++)
    if (!Number.isInteger(nodes[at]) || nodes[at] < 0 || nodes[at] >= pointCount)
      throw invalid(
        `cells.nodes[${at}]`,
        `there is no point ${nodes[at]}; they count from 0 to ${pointCount - 1}`,
      );
  const ends = new Int32Array(cellCount).map((_, cell) => (cell + 1) * corners);
  return [
    '<?xml version="1.0"?>',
    '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt32">',
    "<UnstructuredGrid>",
    `<Piece NumberOfPoints="${pointCount}" NumberOfCells="${cellCount}">`,
    "<Points>",
    dataArray("Points", "Float64", points, 3),
    "</Points>",
    "<Cells>",
    dataArray("connectivity", "Int32", nodes),
    dataArray("offsets", "Int32", ends),
    dataArray("types", "UInt8", new Uint8Array(cellCount).fill(CELL_TYPES[shape])),
    "</Cells>",
    "<PointData>",
    ...Array.from(realFields(fields, pointCount), ([name, values]) =>
      dataArray(name, "Float64", values, values.length / pointCount),
    ),
    "</PointData>",
    "</Piece>",
    "</UnstructuredGrid>",
    "</VTKFile>\n",
  ].join("\n");
}

/** Fields at one time on all combinations of two or three `axes`, with x running fastest. */
export function toVtr(axes: Float64Array[], fields: FieldGrid["fields"], time: number): string {
  const all = [0, 1, 2].map((axis) => axes[axis] ?? [0]);
  const extent = all.map(({ length }) => `0 ${length - 1}`).join(" ");
  const pointCount = all.reduce((product, { length }) => product * length, 1);
  return [
    '<?xml version="1.0"?>',
    '<VTKFile type="RectilinearGrid" version="1.0" byte_order="LittleEndian" header_type="UInt32">',
    `<RectilinearGrid WholeExtent="${extent}">`,
    `<FieldData><DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">${time}</DataArray></FieldData>`,
    `<Piece Extent="${extent}">`,
    "<Coordinates>",
    ...all.map((positions, axis) => dataArray("xyz"[axis], "Float64", positions)),
    "</Coordinates>",
    "<PointData>",
    ...Array.from(realFields(fields, pointCount), ([name, values]) => dataArray(name, "Float64", values)),
    "</PointData>",
    "</Piece>",
    "</RectilinearGrid>",
    "</VTKFile>\n",
  ].join("\n");
}
