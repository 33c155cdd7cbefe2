/** VTK and NumPy files. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { toNpy } from "../ts/src/io/npy.js";
import { type FieldGrid, toVtu } from "../ts/src/io/vtk.js";
import { readNpy, readVtu } from "./support/field-files.js";

const ramp = (length: number) => Float64Array.from({ length }, (_, i) => i / 3);

test.each([
  ["line", 2, 3],
  ["triangle", 3, 5],
  ["quadrilateral", 4, 9],
  ["tetrahedron", 4, 10],
  ["hexahedron", 8, 12],
] as const)("a %s has %i corners and VTK's type %i", (shape, corners, type) => {
  const [points, nodes] = [ramp(3000), Array.from({ length: 2 * corners }, (_, i) => 999 - i)];
  expect(readVtu(toVtu({ points, cells: { shape, nodes }, fields: {} }))).toEqual({
    counts: [1000, 2],
    points: [...points],
    cells: { connectivity: nodes, offsets: [corners, 2 * corners], types: [type, type] },
    fields: {},
  });
});

const segment: FieldGrid = { points: ramp(6), cells: { shape: "line", nodes: [0, 1] }, fields: {} };

test("a complex field is written as its parts and its modulus, and any name survives", () => {
  const fields = { u: { re: Float64Array.of(3, -5), im: Float64Array.of(4, 12) }, 'ε <"r">': ramp(2) };
  expect(readVtu(toVtu({ ...segment, fields })).fields).toEqual({
    u_re: [3, -5],
    u_im: [4, 12],
    u_abs: [5, 13],
    'ε <"r">': [0, 1 / 3],
  });
});

test.each([
  [{ points: ramp(7) }, "points: has 7 numbers"],
  [{ cells: { shape: "line", nodes: [0] } }, "cells.nodes: has 1 numbers"],
  [{ cells: { shape: "line", nodes: [0, 2] } }, "cells.nodes[1]: there is no point 2"],
  [{ fields: { u: { re: ramp(2), im: ramp(1) } } }, "fields.u: has 1 values"],
  [{ fields: { u: { re: ramp(2), im: ramp(2) }, u_re: ramp(2) } }, "also written as u_re"],
] as const)("a grid whose parts disagree is refused (%#)", (change, fault) =>
  expect(() => toVtu({ ...segment, ...change })).toThrow(fault),
);

test.each([
  [[], 1, "()"],
  [[6], 6, "(6,)"],
  [[2, 3], 6, "(2, 3)"],
  [[0, 3], 0, "(0, 3)"],
])("an array of shape %j has NumPy's header", (shape, size, tuple) =>
  expect(readNpy(toNpy(ramp(size), shape))).toEqual({
    header: `{'descr': '<f8', 'fortran_order': False, 'shape': ${tuple}, }`,
    data: [...ramp(size)],
  }),
);

test("complex values are written exactly, in pairs", () => {
  const property = fc.property(fc.array(fc.tuple(fc.double(), fc.double())), (pairs) => {
    const [re, im] = [0, 1].map((part) => Float64Array.from(pairs, (pair) => pair[part]));
    expect(readNpy(toNpy({ re, im }, [pairs.length]))).toEqual({
      header: expect.stringContaining("'<c16'"),
      data: pairs.flat(),
    });
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test("a shape that does not fit the values is refused", () => {
  expect(() => toNpy(ramp(5), [2, 3])).toThrow("values: has 5 numbers; give 6");
  expect(() => toNpy(ramp(6), [-2, -3])).toThrow("shape: expected whole numbers");
});
