import { existsSync, readFileSync } from "node:fs";
import { type MeshData, type Problem, readGmsh, solve } from "sommerfeld";
import { describe, expect, test } from "vitest";
import { hankelH } from "../ts/src/papers/exact/bessel.js";
import { complex, mul } from "../ts/src/papers/exact/complex.js";
import { cylinder, cylinderResonances } from "../ts/src/papers/exact/cylinders.js";
import { workspace } from "./support/command.js";
import { alongX, disc, gap, resonate, scatter, spectrumError } from "./support/frequency.js";
import { expectRelative, onBothBackends } from "./support/solving.js";

/** Rings of curved quadrilaterals between the radii. Every other one runs clockwise. */
function rings(radii: number[], names: string[], innerCurve: string[]): MeshData {
  const [order, sectors, points] = [8, 8, [] as number[]];
  const numbers = new Map<string, number>();
  const node = (ring: number, sector: number) => {
    const [r, angle] = [
      radii[Math.floor(ring)] +
        (ring % 1 ? (ring % 1) * (radii[Math.ceil(ring)] - radii[Math.floor(ring)]) : 0),
      (2 * Math.PI * sector) / sectors,
    ];
    const key = `${ring} ${sector % sectors}`;
    if (!numbers.has(key)) numbers.set(key, points.push(r * Math.cos(angle), r * Math.sin(angle), 0) / 3 - 1);
    return numbers.get(key) as number;
  };
  const inner = (from: number[], to: number[]) =>
    Array.from({ length: order - 1 }, (_, i) =>
      node(from[0] + ((to[0] - from[0]) * (i + 1)) / order, from[1] + ((to[1] - from[1]) * (i + 1)) / order),
    );
  const around = (element: (sector: number) => number[]) =>
    Array.from({ length: sectors }, (_, sector) => element(sector)).flat();
  const cells = names.map((name, ring) => ({
    shape: "quadrilateral" as const,
    order,
    nodesPerElement: 4 * order,
    groups: [name],
    nodes: around((sector) => {
      const corners = [
        [ring, sector],
        [ring + 1, sector],
        [ring + 1, sector + 1],
        [ring, sector + 1],
      ];
      if (sector % 2) corners.reverse();
      return [
        ...corners.map(([i, j]) => node(i, j)),
        ...corners.flatMap((corner, side) => inner(corner, corners[(side + 1) % 4])),
      ];
    }),
  }));
  const nodes = around((sector) => [
    node(0, sector),
    node(0, sector + 1),
    ...inner([0, sector], [0, sector + 1]),
  ]);
  return {
    blocks: [...cells, { shape: "line", order, nodesPerElement: order + 1, groups: innerCurve, nodes }],
    points,
  };
}

const coated = {
  mesh: rings([0.4, 1, 1.4], ["glass", "air"], ["wire"]),
  groups: { glass: { index: 1.5 }, wire: { wall: "dirichlet" } },
} as const;
const reference = {
  layers: [{ radius: 1, a: 1, b: 2.25 }],
  core: { radius: 0.4, wall: "dirichlet" },
} as const;
const probes = [
  [0.6, 0.1],
  [-1.2, 0.3],
  [0, 0.1],
  [4, 4],
];

onBothBackends("a given mesh", ({ runScattering }) => {
  test("with curved and inverted cells scatters as the Bessel series says", async () => {
    const { points } = await runScattering({ ...coated, wavenumber: 3, incident: alongX, probes });
    expect(
      gap(
        points[0].field,
        probes.map(([x, y]) => cylinder(reference, 3).field(x, y)),
      ),
    ).toBeLessThan(1e-6);
  });
});

test("a mesh has resonances too, and its unnamed holes take one wall", async () => {
  const window = { re: [3, 4] as [number, number], im: [-0.8, 0] as [number, number] };
  const result = await resonate({
    mesh: rings([0.4, 1, 1.4], ["glass", "air"], []),
    groups: { glass: { index: 1.5 } },
    holes: { wall: "dirichlet" },
    window,
    probes: [],
  });
  expect(result.resonances.length).toBeGreaterThan(0);
  expect(spectrumError(result, cylinderResonances(reference, window))).toBeLessThan(1e-6);
});

test("a curve inside a mesh is a thin screen, which shields what it encloses", async () => {
  const { blocks, points } = rings([0.4, 1, 1.4], ["glass", "air"], ["wire"]);
  // The last side of each cell of the outer ring runs along the circle r = 1.
  const outer = Array.from(blocks[1].nodes);
  const nodes = Array.from({ length: 8 }, (_, cell) => {
    const own = outer.slice(32 * cell, 32 * cell + 32);
    return [own[3], own[0], ...own.slice(25)];
  }).flat();
  const mesh = { points, blocks: [...blocks, { ...blocks[2], groups: ["foil"], nodes }] };
  const result = await scatter({
    mesh,
    groups: { ...coated.groups, foil: { wall: "neumann" } },
    wavenumber: 3,
    incident: alongX,
    probes,
  });
  const hard = cylinder({ layers: [], core: { radius: 1, wall: "neumann" } }, 3);
  expect(
    gap(
      result.points[0].field,
      probes.map(([x, y]) => hard.field(x, y)),
    ),
  ).toBeLessThan(1e-6);
});

describe.skipIf(!existsSync("../shared/data"))("public meshes", () => {
  const read = (name: string) => readGmsh(readFileSync(`../shared/data/${name}.msh`));

  test.each(["quadratic_tri", "mixedtriquad", "cylinder_stokes"])(
    "%s carries the field of a point source",
    async (name) => {
      const mesh = read(name);
      const node = (n: number) => [mesh.points[3 * n], mesh.points[3 * n + 1]];
      const { nodes, nodesPerElement } =
        mesh.blocks.find(({ shape }) => shape === "triangle") ?? mesh.blocks[0];
      const middle = (cell: number) =>
        [0, 1].map((axis) =>
          [0, 1, 2].reduce((sum, n) => sum + node(nodes[cell * nodesPerElement + n])[axis] / 3, 0),
        );
      const [position, at] = [middle(0), middle(Math.floor(nodes.length / nodesPerElement) - 1)];
      const problem = {
        mesh,
        wavenumber: 2,
        incident: { pointSource: { position } },
        probes: [at],
        farField: 0,
        tolerance: 1e-4,
      };
      if (name === "cylinder_stokes")
        return expect(scatter(problem)).rejects.toThrow(/method.rays: .*rays cross/);
      const { points, converged } = await scatter(problem);
      expect(converged).toBe(true);
      expect(
        gap(points[0].field, [
          mul(complex(0, 0.25), hankelH(0, 2 * Math.hypot(at[0] - position[0], at[1] - position[1]))),
        ]),
      ).toBeLessThan(1e-4);
    },
  );

  test("the annulus, whose hole is a polygon, scatters nearly as a disc", async () => {
    const { points } = await scatter({
      mesh: read("annulus"),
      groups: { inter: { wall: "dirichlet" } },
      wavenumber: 3,
      incident: alongX,
      probes: [],
      tolerance: 1e-3,
    });
    expectRelative(
      points[0].crossSection?.scattering,
      cylinder({ layers: [], core: { radius: 0.1, wall: "dirichlet" } }, 3).crossSection.scattering,
      0.08,
    );
  });
});

const rod = { ...disc(1), index: 2 };
const guide = { guide: { width: 0.3 }, index: 3 };
const dent = {
  polygon: [
    [-3, -3],
    [3, -3],
    [3, 3],
    [0.2, 3],
    [0.2, 1.5],
    [-0.2, 1.5],
    [-0.2, 3],
    [-3, 3],
  ],
};
const box = { rectangle: { size: [4, 4] } };

test.each<[object, RegExp]>([
  [
    {
      shapes: [
        {
          polygon: [
            [0, 0],
            [1, 1],
            [1, 0],
            [0, 1],
          ],
          index: 2,
        },
      ],
    },
    /^shapes\[0\].polygon: .*sides 0 and 2/,
  ],
  [{ method: { domain: dent, rays: "normal" } }, /^method.rays: near .* the rays cross/],
  [{ method: { domain: dent, rays: "radial" } }, /^method.rays: .*not star-shaped/],
  [{ method: { domain: dent, rays: "wedges" } }, /^method.rays: .*the rays cross/],
  [
    {
      method: {
        domain: box,
        rays: [
          [-1, -1],
          [2, -1],
          [1, 1],
          [-1, 1],
        ],
      },
    },
    /^method.rays: .*do not close/,
  ],
  [
    {
      method: {
        domain: box,
        rays: [
          [1, 1],
          [1, -1],
          [1, 1],
        ],
      },
    },
    /^method.rays: .*does not leave/,
  ],
  [
    {
      shapes: [{ ...guide, guide: { width: 0.3, direction: [3, 1] } }],
      method: { domain: box, rays: "radial" },
    },
    /^method.rays: .*leaves the domain across/,
  ],
  [{ method: { domain: disc(0.9) } }, /^shapes\[0\].circle: is not inside method.domain/],
  [{ method: { modes: 3 } }, /^method.modes: needs method.boundary to be hardy or pole/],
  [{ method: { boundary: "hardy", kappa0: -1 } }, /^method.kappa0: must have a positive real part/],
  [{ method: { boundary: "pole" } }, /^method.boundary: pole closes ducts only/],
  [{ shapes: [guide], method: { boundary: "dtn" } }, /^method.boundary: dtn needs/],
  [{ shapes: [{ ...box, index: 2 }], method: { interior: "fourier" } }, /^method.interior: fourier needs/],
  [{ shapes: [disc(1)] }, /^shapes\[0\]: is filled with nothing/],
  [{ shapes: [{ index: 2 }] }, /^shapes\[0\]: has no outline/],
  [{ shapes: [{ ...rod, permittivity: 4 }] }, /^shapes\[0\]: has both permittivity and index/],
  [{ shapes: [{ ...rod, density: 2 }] }, /^shapes\[0\].density: does not go with physics: tm/],
  [{ shapes: [{ ...disc(1), index: "1/(x - x)" }] }, /^shapes\[0\].index: is not a finite number at x/],
  [{ shapes: [{ ...disc(1), index: () => "2" }] }, /^shapes\[0\].index: the function/],
  [{ shapes: [{ star: { radius: "1 + theta" }, index: 2 }] }, /^shapes\[0\].star.radius: jumps at theta = 0/],
  [
    { shapes: [{ ...guide, index: "3 + tanh(x/9)" }], incident: { mode: {} } },
    /^shapes\[0\].index: varies on the way to infinity/,
  ],
  [{ background: { index: "1 + exp(-x^2 - y^2)" } }, /^background.index: varies/],
  [{ background: { wall: "neumann" }, shapes: [] }, /^shapes: walls cover everything/],
  [
    { shapes: [{ halfPlane: { normal: [0, 1] }, wall: "neumann", data: 1 }], incident: undefined },
    /^shapes\[0\].data: does not vanish/,
  ],
  [{ incident: undefined }, /^incident: is missing/],
  [{ incident: { mode: {} } }, /^incident.mode.port: .*has 0 ports/],
  [{ shapes: [guide], incident: { mode: { order: 1 } } }, /^incident.mode.order: .*guides 1 modes/],
  [{ shapes: [guide] }, /^incident.planeWave: .*nor along the layers/],
  [
    { shapes: [{ ...guide, guide: { width: 0.3, from: [0, 0] } }] },
    /^incident.planeWave: .*layers that run straight through/,
  ],
  [
    { shapes: [{ ...disc(1), wall: "neumann" }], incident: { pointSource: { position: [0, 0.5] } } },
    /^incident.pointSource.position: is in a wall/,
  ],
  [{ incident: { pointSource: { position: [0, 0] } }, probes: [[0, 0]] }, /^probes\[0\]: is on the source/],
  [
    { shapes: [guide], incident: { mode: {} }, method: { domain: box }, probes: [[9, 0]] },
    /^probes\[0\]: is outside the domain/,
  ],
  [{ probes: [1, 2] }, /^probes: expected a list of positions/],
  [{ wavenumber: 1e6 }, /make it smaller/],
  [{ layers: [{ thickness: 1, index: 1 }] }, /^shapes: cannot go with layers/],
  [{ shapes: undefined, mesh: "a.msh" }, /^mesh: is a path/],
  [{ shapes: undefined, ...coated, groups: { glas: { index: 2 } } }, /^groups.glas: .*did you mean "glass"/],
  [
    { shapes: undefined, ...coated, groups: { glass: { wall: "neumann" } } },
    /^groups.glass: is a wall, but no group of curves/,
  ],
  [{ shapes: undefined, ...coated, groups: {} }, /^mesh: the hole .* has no wall/],
  [
    { kind: "resonances", wavenumber: undefined, incident: undefined, window: { re: [1, 2], im: [0, -1] } },
    /^window.im: must rise/,
  ],
  [
    {
      kind: "resonances",
      wavenumber: undefined,
      incident: undefined,
      window: { re: [1, 2], im: [-1, 0] },
      method: { boundary: "pal" },
    },
    /^method.boundary: .*take hardy or pml/,
  ],
])("case %# names its field and a cure", async (change, message) => {
  const entries = Object.entries({
    kind: "scattering",
    shapes: [rod],
    wavenumber: 1,
    incident: alongX,
    probes: [],
    ...change,
  });
  const problem = Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as Problem;
  await expect(solve(problem)).rejects.toMatchObject({
    code: "invalid-input",
    message: expect.stringMatching(message),
  });
});

test("the command line names the line at which a mesh is cut off", () => {
  const mesh = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n";
  const { sommerfeld } = workspace({
    "a.msh": mesh,
    "a.yaml": "kind: scattering\nmesh: a.msh\nwavenumber: 1\nincident: { planeWave: {} }\n",
  });
  expect(sommerfeld("run", "a.yaml")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/a.yaml:2: mesh: a.msh: \$Nodes, line \d/),
  });
});
