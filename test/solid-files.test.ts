/** Meshes of tetrahedra from Gmsh, and the report and the files of a problem in three dimensions. */
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { readGmsh } from "sommerfeld";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { runGmsh } from "../ts/src/io/gmsh/program.js";
import { rectangularGrid } from "../ts/src/io/vtk.js";
import { monopole } from "../ts/src/papers/exact/dipoles.js";
import { sphere as series } from "../ts/src/papers/exact/spheres.js";
import { prepare } from "../ts/src/problems/kinds.js";
import { tetrahedronPlaces } from "../ts/src/problems/solid/mesh-table.js";
import { CLI, workspace } from "./support/command.js";
import { gap, scatter, sphere } from "./support/frequency.js";
import { expectRelative, onBothBackends } from "./support/solving.js";

const OCC = 'SetFactory("OpenCASCADE");\n';
const CORED = `${OCC}Sphere(1) = {0, 0, 0, 1}; Sphere(2) = {0, 0, 0, 0.5};
BooleanFragments{ Volume{1}; Delete; }{ Volume{2}; Delete; }
Physical Volume("core") = {2}; Physical Volume("air") = {3}; Physical Surface("skin") = Boundary{ Volume{2}; };
Mesh.MeshSizeFromPoints = 0; Mesh.MeshSizeExtendFromBoundary = 0; Mesh.MeshSizeMax = 1; Mesh.MeshSizeFromCurvature = 9; Mesh.ElementOrder = 2;`;
const sound = { physics: "acoustic", wavenumber: 1.5, incident: { planeWave: { direction: [0, 0, 1] } } };

async function meshed(script) {
  return readGmsh(await runGmsh(join(workspace({ "a.geo": script }).folder, "a.geo")));
}

test.each([3, 5])(
  "the nodes of a straight tetrahedron of order %i lie where Gmsh puts them",
  async (order) => {
    const { points, blocks } = await meshed(
      `${OCC}Box(1) = {0, 0, 0, 1, 2, 3}; Mesh.MeshSizeMin = 9; Mesh.ElementOrder = ${order};`,
    );
    const { nodes, nodesPerElement } = blocks.find(({ shape }) => shape === "tetrahedron");
    const places = tetrahedronPlaces(order, nodesPerElement);
    expect(places).toHaveLength(((order + 1) * (order + 2) * (order + 3)) / 6);
    for (const [n, place] of places.entries())
      for (const axis of [0, 1, 2]) {
        const expected = place.reduce(
          (sum, share, corner) => sum + (share * points[3 * nodes[corner] + axis]) / order,
          0,
        );
        expect(points[3 * nodes[n] + axis]).toBeCloseTo(expected, 7);
      }
  },
);

onBothBackends("Gmsh in three dimensions", ({ attemptScattering }) => {
  test("a curved core may be a material, a wall by its volume, or a wall by its surface", async () => {
    const mesh = await meshed(CORED);
    const hard = { layers: [], core: { radius: 0.5, wall: "neumann" } };
    for (const [groups, structure] of [
      [{ core: { index: 2 } }, { layers: [{ radius: 0.5, a: 1, b: 4 }] }],
      [{ core: { wall: "neumann" } }, hard],
      [{ skin: { wall: "neumann" } }, hard],
    ]) {
      const { points } = await attemptScattering({
        ...sound,
        mesh,
        groups,
        probes: [],
        method: { order: 3, modes: 3 },
      });
      expectRelative(
        points[0].crossSection.scattering,
        series(structure, "acoustic", 1.5).crossSection.scattering,
        1e-2,
      );
    }
  });
});

test("a dent, an inverted element and other shapes of element are refused, and located", async () => {
  const coarse = "Mesh.MeshSizeMin = 0.9;";
  const dented = await meshed(`${OCC}Box(1) = {0, 0, 0, 3, 3, 3}; Box(2) = {2, 2, 2, 1, 1, 1};
    BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; } ${coarse}`);
  await expect(scatter({ ...sound, mesh: dented })).rejects.toThrow(
    /^mesh: .*not convex near \(2[.\d]*, 2[.\d]*, 2[.\d]*\)/,
  );
  const mesh = await meshed(`${OCC}Box(1) = {5, 0, 0, 1, 1, 1}; ${coarse} Mesh.ElementOrder = 2;`);
  const { nodes } = mesh.blocks.find(({ shape }) => shape === "tetrahedron");
  for (const axis of [0, 1, 2]) mesh.points[3 * nodes[4] + axis] = mesh.points[3 * nodes[0] + axis];
  await expect(scatter({ ...sound, mesh })).rejects.toThrow(/^mesh: has an inverted element.* near \([56]/);
  const bricks = await meshed(`${OCC}Box(1) = {0, 0, 0, 1, 1, 1}; ${coarse} Mesh.SubdivisionAlgorithm = 2;`);
  await expect(scatter({ ...sound, mesh: bricks })).rejects.toThrow(/hexahedron; mesh with tetrahedra/);
});

describe.skipIf(!existsSync("../shared/data"))("public meshes", () => {
  test.each(["nested_cubes", "cylinder_tet", "quadratic_sphere_tet"])(
    "sound leaves %s as if it were not there",
    async (name) => {
      const mesh = readGmsh(readFileSync(`../shared/data/${name}.msh`));
      const probes = [[0.11, 0.12, 0.23]];
      const { points } = await scatter({
        ...sound,
        mesh,
        wavenumber: 0.5,
        incident: { pointSource: { position: [30, 0, 0] } },
        probes,
        method: { order: 2, modes: 3 },
      });
      const exact = monopole(0.5, [0.11 - 30, 0.12, 0.23]);
      expect(gap(points[0].field, [exact]) / Math.hypot(exact.re, exact.im)).toBeLessThan(2e-2);
    },
  );
});

test("the command line runs Gmsh, and says what is wrong or how to install it", () => {
  const problem = (mesh) =>
    JSON.stringify({ kind: "scattering", ...sound, mesh, groups: { core: { index: 2 } }, tolerance: 0.05 });
  const { folder, sommerfeld } = workspace({
    "a.json": problem("a.geo"),
    "a.geo": CORED,
    "b.json": problem("b.geo"),
    "b.geo": `${OCC}Sphere(1) = {0, 0;\n`,
  });
  expect(sommerfeld("run", "a.json")).toMatchObject({ status: 0, stderr: "" });
  expect(readFileSync(join(folder, "results/a.report.html"), "utf8")).toContain("Far field in the y-z plane");
  expect(sommerfeld("run", "b.json")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/b.geo: Gmsh failed: .*line 2/),
  });
  const env = { ...process.env, GMSH: join(folder, "absent") };
  const bare = spawnSync(process.execPath, [CLI, "run", "a.json"], { cwd: folder, encoding: "utf8", env });
  expect(bare).toMatchObject({ status: 2, stderr: expect.stringContaining("apt install gmsh") });
});

test("a grid of probes gives slices, and a volume of vectors for VTK and NumPy", () => {
  const axis = (points) => ({ from: -2, to: 2, points });
  const { folder, sommerfeld } = workspace({
    "a.json": JSON.stringify({
      kind: "scattering",
      shapes: [{ ...sphere(1), index: 1.2 }],
      wavenumber: 1,
      incident: { planeWave: { polarization: [0, 1, 0] } },
      probes: { x: axis(3), y: axis(5), z: axis(7) },
      farField: { theta: 90, phi: { from: 0, to: 350, points: 36 } },
      tolerance: 0.05,
    }),
  });
  expect(sommerfeld("run", "a.json").status).toBe(0);
  const read = (name) => readFileSync(join(folder, `results/a.${name}`), "latin1");
  expect(read("field.vtu")).toMatch(
    /NumberOfPoints="105" NumberOfCells="48".*Name="u0_re" NumberOfComponents="3"/s,
  );
  expect(read("field.npy")).toContain("(1, 7, 5, 3, 3)");
  expect(read("far-field.csv")).toMatch(/^wavenumber,x,y,z,Ex re,Ex im,Ey re/);
  const report = read("report.html");
  for (const plane of ["x", "y", "z"])
    expect(report).toMatch(new RegExp(`(Re|Im) Ey at k = 1, on ${plane} = 0`));
  expect(report.match(/Far field in the .-. plane/g)).toContain("Far field in the x-y plane");
});

test("the cells of any grid are its boxes or rectangles", () => {
  const counts = fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 3, maxLength: 3 });
  const property = fc.property(counts, (lengths) => {
    const wide = lengths.filter((length) => length > 1);
    fc.pre(wide.length > 1);
    const { points, cells } = rectangularGrid(
      ...lengths.map((length) => Float64Array.from({ length }, (_, i) => i)),
    );
    const corners = 2 ** wide.length;
    expect(cells.nodes.length).toBe(corners * wide.reduce((product, length) => product * (length - 1), 1));
    for (let n = 0; n < cells.nodes.length; n++) {
      const next = n % 4 === 3 ? n - 3 : n + 1;
      const step = [0, 1, 2].map(
        (axis) => points[3 * cells.nodes[next] + axis] - points[3 * cells.nodes[n] + axis],
      );
      expect(Math.hypot(...step)).toBe(1);
    }
  });
  fc.assert(property, { seed: 7, numRuns: 30 });
});

test.each(readdirSync("examples/solids").filter((name) => name.endsWith(".yaml")))(
  "the large example %s is valid",
  async (name) => {
    const problem = parse(readFileSync(join("examples/solids", name), "utf8"));
    if (problem.mesh) problem.mesh = readGmsh(await runGmsh(join("examples/solids", problem.mesh)));
    expect(Object.keys(prepare(problem).request)[0]).toMatch(/^solid/);
  },
);
