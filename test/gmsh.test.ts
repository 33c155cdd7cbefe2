/** Gmsh files, the mesh as data, and what bad input is told. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { linkerFor } from "../ts/src/cli/linked-files.js";
import { readGmsh } from "../ts/src/io/gmsh/read.js";
import { toJson } from "../ts/src/io/result-files.js";
import { meshSchema } from "../ts/src/problems/frequency/mesh-data.js";
import { validate } from "../ts/src/problems/validate.js";
import { workspace } from "./support/command.js";
import { FORMATS, type Model, writeMsh } from "./support/gmsh.js";

const plain = (value: unknown) => JSON.parse(toJson(value));
const read = (content: string | Uint8Array) => plain(readGmsh(content));

const POINTS = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, -2.5e-7];
const square: Model = {
  nodes: [10, 2, 2_000_000_000, 4].map((tag, i) => [tag, ...POINTS.slice(3 * i, 3 * i + 3)]),
  entities: [
    { dimension: 2, type: 2, groups: [7, 3], elements: [[10, 2, 2_000_000_000]] },
    { dimension: 2, type: 2, groups: [], elements: [[10, 2_000_000_000, 4]] },
    { dimension: 1, type: 1, groups: [7], elements: [[4, 10]] },
  ],
  names: [
    [2, 7, "thin film"],
    [1, 7, "arête"],
  ],
};
const triangles = { shape: "triangle", order: 1, nodesPerElement: 3 };
const SQUARE = {
  points: POINTS,
  blocks: [
    { shape: "line", order: 1, nodesPerElement: 2, nodes: [3, 0], groups: ["arête", "7"] },
    { ...triangles, nodes: [0, 1, 2], groups: ["3", "thin film", "7"] },
    { ...triangles, nodes: [0, 2, 3], groups: [] },
  ],
};
const [old, current] = (["2.2", "4.1"] as const).map((version) => writeMsh(square, { version }).toString());
const binary = writeMsh(square, { version: "4.1", binary: "little" });

describe.each(FORMATS)("format %j", (format) => {
  const file = writeMsh(square, format);

  test.each([false, true])("gives the mesh (parametric: %s)", (parametric) =>
    expect(read(writeMsh(square, { ...format, parametric }))).toEqual(SQUARE),
  );

  test("skips sections that it does not know", () => {
    const other = Buffer.from("$Other\n\0\xff$Nodes\n$EndOtherwise\n\x01\n$EndOther\n", "latin1");
    const at = file.indexOf("$Elements");
    const parts = [other, file.subarray(0, at), other, file.subarray(at), other];
    expect(read(Buffer.concat(parts))).toEqual(SQUARE);
  });

  test("returns any nodes and elements as they were written", () => {
    const real = fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0);
    const most = format.version === "4.1" && format.size !== 4 ? Number.MAX_SAFE_INTEGER : 2 ** 31 - 1;
    const tag = fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 1, max: most }));
    const nodes = fc.uniqueArray(fc.tuple(tag, real, real, real), { selector: ([tag]) => tag, minLength: 6 });
    const cells = fc.uniqueArray(fc.shuffledSubarray([0, 1, 2, 3, 4, 5], { minLength: 4, maxLength: 4 }), {
      selector: (cell) => cell.toSorted().join(),
      minLength: 1,
    });
    const property = fc.property(nodes, cells, fc.subarray([1, 2, 30]), (nodes, cells, groups) => {
      const elements = cells.map((cell) => cell.map((i) => nodes[i][0]));
      expect(
        read(writeMsh({ nodes, entities: [{ dimension: 3, type: 4, groups, elements }] }, format)),
      ).toEqual({
        points: nodes.flatMap(([, ...point]) => point),
        blocks: [
          {
            shape: "tetrahedron",
            order: 1,
            nodesPerElement: 4,
            nodes: cells.flat(),
            groups: groups.map(String),
          },
        ],
      });
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
  });

  test("refuses a file cut anywhere", () => {
    const property = fc.property(fc.nat(file.length - 2), (length) => {
      expect(() => readGmsh(file.subarray(0, length))).toThrow(/^mesh: .+; ./);
    });
    fc.assert(property, { seed: 2, numRuns: 150 });
  });

  test("gives a valid mesh or a clear error for a damaged file", () => {
    const damage = fc.tuple(
      fc.nat(file.length - 1),
      fc.oneof(fc.nat(255), fc.constantFrom(0, 32, 45, 57, 255)),
    );
    const property = fc.property(fc.array(damage, { minLength: 1, maxLength: 3 }), (changes) => {
      const bytes = Uint8Array.from(file);
      for (const [at, byte] of changes) bytes[at] = byte;
      try {
        meshSchema.parse(readGmsh(bytes));
      } catch (error) {
        expect(error).toMatchObject({ code: "invalid-input", field: "mesh" });
      }
    });
    fc.assert(property, { seed: 3, numRuns: 250 });
  });
});

// As Gmsh names them. The first three pairs of types differ in order alone.
test.each([
  [23, "triangle", 4, 15],
  [24, "triangle", 5, 15],
  [36, "quadrilateral", 3, 16],
  [40, "quadrilateral", 4, 16],
  [25, "triangle", 5, 21],
  [53, "triangle", 7, 21],
  [15, "point", 1, 1],
  [66, "line", 10, 11],
  [51, "quadrilateral", 10, 121],
  [137, "tetrahedron", 3, 16],
  [75, "tetrahedron", 10, 286],
  [17, "hexahedron", 2, 20],
  [90, "prism", 3, 40],
  [14, "pyramid", 2, 14],
])("type %i is a %s of order %i with %i nodes", (type, shape, order, nodesPerElement) => {
  const nodes = Array.from({ length: nodesPerElement }, (_, i) => [i + 1, i, 0, 0]);
  const entities = [{ dimension: 0, type, groups: [], elements: [nodes.map(([tag]) => tag)] }];
  expect(read(writeMsh({ nodes, entities }, { version: "2.2" })).blocks).toEqual([
    { shape, order, nodesPerElement, nodes: nodes.map(([, x]) => x), groups: [] },
  ]);
});

test.each([
  ["a string", `\ufeff${current}`],
  ["a byte-order mark", Buffer.from(`\ufeff${current}`)],
  ["UTF-16", Buffer.from(`\ufeff${old}`, "utf16le")],
  ["big-endian UTF-16", Buffer.from(current, "utf16le").swap16()],
  ["CRLF and tabs", Buffer.from(old.replaceAll(" \n", "\t\r\n"))],
  ["an element reversed in its second group", old.replace("3 1 10 2 2000000000", "3 1 10 2000000000 2")],
  ["a negative group", current.replace("2 7 3", "2 -7 3")],
  ["partitions in 2.2", old.replace("4 1 2 7 3", "4 1 5 7 3 2 1 -2")],
])("%s makes no difference", (_, content) => {
  expect([old, current]).not.toContain(content);
  expect(read(content)).toEqual(SQUARE);
});

test("without $Entities there are no groups", () =>
  expect(read(current.replace(/\$Entities.*\$EndEntities/s, "")).blocks).toMatchObject([
    { nodes: [3, 0], groups: [] },
    { nodes: [0, 1, 2, 0, 2, 3], groups: [] },
  ]));

describe("partitions in 4.1", () => {
  // Surfaces 11 and 12 are the halves, curve 13 is their seam, and 14 holds ghost cells.
  const entities = `$PartitionedEntities\n2 1 14 1\n0 1 2 0\n13 2 1 2 1 2 0 0 0 1 1 0 1 7 0
11 2 1 1 1 0 0 0 1 1 0 1 7 0\n12 2 1 1 2 0 0 0 1 1 0 1 7 0\n$EndPartitionedEntities\n$Nodes`;
  const file = (second: number) =>
    current.replace("$Nodes", entities).replace(
      /\$Elements.*/s,
      `$Elements\n3 3 1 3\n1 13 1 1\n1 10 2000000000\n2 11 2 1\n2 10 2 2000000000
2 ${second} 2 1\n3 10 2000000000 4\n$EndElements`,
    );
  test("are joined, without their seam", () =>
    expect(read(file(12)).blocks).toEqual([
      { ...triangles, nodes: [0, 1, 2, 0, 2, 3], groups: ["thin film", "7"] },
    ]));
  test("are refused one at a time", () => expect(() => readGmsh(file(14))).toThrow("one of 2 partitions"));
});

test.each([
  ["", /is empty/],
  ["disc.msh", /name of a file/],
  ["// A disc\nPoint(1) = {0, 0, 0};", /geometry \(.geo\).*gmsh -2/],
  ["solid cube", /line 1: expected \$MeshFormat, got "solid cube"/],
  ["$NOD\n1\n", /format 1,.*-format msh41/],
  [current.replace("4.1", "4"), /\$MeshFormat, line 2: the file has format "4".*-format msh41/],
  [
    old.replace("$Nodes\n4", "$Nodes\n4000000000000"),
    /\$Nodes, line 10: .*too short for 4000000000000 nodes/,
  ],
  [old.replace("$Nodes\n4", "$Nodes\n3"), /\$Nodes, line 14: expected \$EndNodes/],
  [old.replace("2 1 0 0", "10 1 0 0"), /line 12: node 10 is given twice/],
  [old.replace("2 1 0 0", "2 1,5 0 0"), /line 12: expected a finite coordinate, got "1,5"/],
  [old.replace("2 1 0 0", "2 1 0"), /line 13: the node here or on the line before/],
  [old.replace("2 1 0 0", "9007199254740993 1 0 0"), /line 12: expected a node's number/],
  [old.replace("3 4 10", "3 5 10"), /\$Elements, line 21: an element has node 5/],
  [old.replace("4 1 2 7", "4 34 2 7"), /element type 34/],
  [old.replace(/\$Elements.*/s, "$Elements\n0\n$EndElements"), /is empty; mesh the geometry/],
  [old + old, /\$Nodes, line 31: the section is repeated/],
  [current.replace("1 3 1 1 \n", "1 9 1 1 \n"), /entity 9 of dimension 1 is not in \$Entities/],
  [current.replace("3 3 1 3", "3 4 1 3"), /fewer elements than the 4/],
  [Buffer.from(old, "latin1"), /\$PhysicalNames, line 7: .*not valid UTF-8/],
  [binary.toString(), /binary, but was read as text; give its bytes/],
  [Buffer.from(binary.toString("latin1").replaceAll("\n", "\r\n"), "latin1"), /line ends were changed/],
  [binary.subarray(0, -20), /\$Elements, byte \d+: .*cut short/],
  [undefined as never, /expected the contents/],
])("bad file %# is told its fault", (content, fault) => expect(() => readGmsh(content)).toThrow(fault));

describe("the schema", () => {
  test.each([toJson, JSON.stringify])("accepts a mesh that has been through JSON (%#)", (write) =>
    expect(plain(validate(meshSchema, JSON.parse(write(readGmsh(old)))))).toEqual(SQUARE),
  );

  const block = (change: object) => ({ blocks: [{ ...SQUARE.blocks[1], ...change }] });
  test.each([
    [{ points: [0, 0, 0, 1] }, "mesh.points: has 4 numbers"],
    [{ points: Float64Array.of(0, Number.NaN, 0) }, "mesh.points[1]: expected a finite coordinate"],
    [block({ nodes: [0, 1, 4] }), "mesh.blocks[0].nodes[2]: there is no node 4"],
    [block({ nodes: [0, 1, 0.5] }), "mesh.blocks[0].nodes[2]: expected a node's index"],
    [block({ nodes: [0, 1] }), "mesh.blocks[0].nodes: has 2 numbers; give 3"],
    [block({ order: 3 }), "mesh.blocks[0].nodesPerElement: expected 10 or 9"],
    [block({ shape: "triangel" }), 'did you mean "triangle"'],
  ])("refuses %j", (change, fault) =>
    expect(() => validate(meshSchema, { ...SQUARE, ...change }, "mesh")).toThrow(fault),
  );
});

test("a problem file names its mesh relative to itself", async () => {
  const { folder } = workspace({ "a.msh": binary, "cut.msh": current.slice(0, -30) });
  const linked = (mesh: unknown) => linkerFor(join(folder, "problem.yaml"))({ title: "A", mesh });
  expect(plain(await linked("a.msh"))).toEqual({ title: "A", mesh: SQUARE });
  expect(await linked(SQUARE)).toEqual({ title: "A", mesh: SQUARE });
  await expect(linked("b.msh")).rejects.toThrow("mesh: b.msh: there is no such file");
  await expect(linked("cut.msh")).rejects.toThrow(/^mesh: cut.msh: \$Elements, line \d+/);
});

const SHARED = "../shared/data";
test.skipIf(!existsSync(`${SHARED}/annulus.msh`)).each([
  ["annulus", 60, { line2: 22, triangle3: 98 }, ["all", "exter", "inter"]],
  ["quadratic_tri", 262, { point1: 1, line3: 23, triangle6: 119 }, []],
  ["quadratic_sphere_tet", 1310, { point1: 2, line3: 10, triangle6: 322, tetrahedron10: 722 }, []],
  ["mixedtriquad", 56, { line2: 22, triangle3: 16, quadrilateral4: 36 }, ["boundary", "domain"]],
  ["cylinder_stokes", 171, { triangle3: 293 }, []],
  ["nested_cubes", 138, { triangle3: 240, tetrahedron4: 520 }, []],
  ["periodic-annulus-sector", 136, { line4: 12, triangle10: 26 }, []],
  ["cylinder_tet", 549, { triangle6: 144, tetrahedron10: 288 }, ["bottom", "cylinder", "exterior", "top"]],
])("the public mesh %s has its published counts", (name, nodeCount, elementCounts, names) => {
  const { points, blocks } = validate(meshSchema, readGmsh(readFileSync(`${SHARED}/${name}.msh`)));
  const counts: Record<string, number> = {};
  for (const { shape, nodesPerElement, nodes } of blocks)
    counts[shape + nodesPerElement] = (counts[shape + nodesPerElement] ?? 0) + nodes.length / nodesPerElement;
  const named = new Set(blocks.flatMap(({ groups }) => groups).filter((group) => /\D/.test(group)));
  expect([points.length / 3, counts, [...named].sort()]).toEqual([nodeCount, elementCounts, names]);
});
