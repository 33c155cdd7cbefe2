import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { hankelH } from "../ts/src/papers/exact/bessel.js";
import { abs, add, cis, complex, div, mul, scale, sub } from "../ts/src/papers/exact/complex.js";
import { type Cylinder, cylinder } from "../ts/src/papers/exact/cylinders.js";
import { stackResponse } from "../ts/src/papers/exact/stacks.js";
import {
  alongX,
  disc,
  entries,
  gap,
  lattice,
  type Scattering,
  scatter,
  sunflower,
} from "./support/frequency.js";
import { expectRelative, expectWithin, onBothBackends } from "./support/solving.js";

const probes = [...sunflower(24, 1.2), [1.5, 0], [10, 3]];
const glass = { ...disc(1), permittivity: 2.25 };
const rod: Cylinder = { layers: [{ radius: 1, a: 1, b: 2.25 }] };
const metal = complex(-6, 1);
const arrow = {
  polygon: [
    [-0.8, -0.5],
    [0.9, -0.2],
    [0.1, 0.1],
    [0.3, 0.8],
  ],
};
const green = (k: number, [x, y]: number[], [u, v]: number[]) =>
  mul(complex(0, 0.25), hankelH(0, k * Math.hypot(x - u, y - v)));

onBothBackends("scattering", ({ runScattering }) => {
  test.each<[string, Partial<Scattering>, Cylinder]>([
    ["a TM disc", { shapes: [glass] }, rod],
    ["a TE disc", { physics: "te", shapes: [glass] }, { layers: [{ radius: 1, a: 1 / 2.25, b: 1 }] }],
    [
      "a soft disc",
      { shapes: [{ ...disc(1), wall: "dirichlet" }] },
      { layers: [], core: { radius: 1, wall: "dirichlet" } },
    ],
    [
      "a hard disc",
      { physics: "acoustic", shapes: [{ ...disc(1), wall: "neumann" }] },
      { layers: [], core: { radius: 1, wall: "neumann" } },
    ],
    [
      "a coated TM conductor",
      { shapes: [glass, { ...disc(0.4), wall: "conductor" }] },
      { ...rod, core: { radius: 0.4, wall: "dirichlet" } },
    ],
    [
      "a coated TE conductor",
      { physics: "te", shapes: [glass, { ...disc(0.4), wall: "conductor" }] },
      { layers: [{ radius: 1, a: 1 / 2.25, b: 1 }], core: { radius: 0.4, wall: "neumann" } },
    ],
    [
      "a TE metal core in a thin shell",
      { physics: "te", shapes: [glass, { ...disc(0.9), permittivity: metal }] },
      {
        layers: [
          { radius: 0.9, a: div(complex(1), metal), b: 1 },
          { radius: 1, a: 1 / 2.25, b: 1 },
        ],
      },
    ],
    [
      "a fluid round an absorbing wall",
      {
        physics: "acoustic",
        shapes: [
          { ...disc(1), soundSpeed: 0.8, density: 2 },
          { ...disc(0.5), wall: { impedance: "1 + i" } },
        ],
      },
      {
        layers: [{ radius: 1, a: 0.5, b: 0.5 / 0.64 }],
        core: { radius: 0.5, wall: { admittance: complex(0.5, -0.5) } },
      },
    ],
  ])("%s meets 1e-8 against the Bessel series", async (_, structure, reference) => {
    const result = await runScattering({
      ...structure,
      wavenumber: 4,
      incident: alongX,
      probes,
      farField: [0, 70, 180],
      tolerance: 1e-8,
    });
    const [{ field, farField, crossSection }, exact] = [result.points[0], cylinder(reference, 4)];
    expect(
      gap(
        field,
        probes.map(([x, y]) => exact.field(x, y)),
      ),
    ).toBeLessThan(1e-8);
    expect(
      gap(
        farField,
        [0, 70, 180].map((angle) => exact.farField((angle * Math.PI) / 180)),
      ),
    ).toBeLessThan(1e-8);
    expectRelative(crossSection?.scattering, exact.crossSection.scattering, 1e-8);
    expectRelative(crossSection?.extinction, exact.crossSection.extinction, 1e-8);
    expectWithin(crossSection?.absorption, exact.crossSection.absorption, 1e-9);
  });

  test("an off-centre source in a square has the field of free space, in its corners and beyond", async () => {
    const [position, at] = [
      [0.3, 0.6],
      [
        [1, 1],
        [-1, 1],
        [0.98, -0.99],
        [1.001, 0.5],
        [3, 4],
      ],
    ];
    const method = { domain: { rectangle: { size: [2, 2] } } };
    const result = await runScattering({
      shapes: [],
      wavenumber: 4,
      incident: { pointSource: { position } },
      probes: at,
      method,
    });
    expect(result.method).toMatchObject({ boundary: "hardy", rays: "wedges" });
    expect(
      gap(
        result.points[0].field,
        at.map((point) => green(4, point, position)),
      ),
    ).toBeLessThan(1e-6);
    expectRelative(result.points[0].power?.radiated, 0.25, 1e-6);
  });

  test.each(["tm", "te"] as const)(
    "%s layers agree with transfer matrices up to grazing incidence",
    async (physics) => {
      const layers = [1, 2.5, complex(1.3, 0.2), 1.5].map((index, i) => ({
        thickness: 0.3 + 0.2 * i,
        index,
      }));
      const [angle, at] = [
        [0, 40, 80, 85, 89],
        [-3, 0.1, 0.6, 1.2, 9],
      ];
      const { points } = await runScattering({
        physics,
        layers,
        wavenumber: [2, 11],
        incident: { planeWave: { angle } },
        probes: at,
        tolerance: 1e-10,
      });
      expect(points).toHaveLength(10);
      for (const point of points) {
        const exact = stackResponse(layers, point.wavenumber, ((point.angle ?? 0) * Math.PI) / 180, physics);
        expectWithin(point.reflectance, exact.reflectance, 1e-10);
        expectRelative(point.transmittance, exact.transmittance, 1e-10);
        expect(gap(point.field, at.map(exact.field))).toBeLessThan(1e-10);
        expect(point.imbalance).toBeLessThan(1e-12);
      }
    },
  );

  test("a metal reflects 0.982, and the other sign of its loss gets a warning", async () => {
    const mirror = (im: number) => ({
      layers: [
        { thickness: 1, index: 1 },
        { thickness: 0.2, index: { re: 0.4941, im } },
      ],
      wavenumber: 4,
    });
    const lossy = await runScattering(mirror(10.3528));
    expectWithin(lossy.points[0].reflectance, 0.982, 1e-4);
    expect(lossy.warnings).toEqual([]);
    const plane = {
      shapes: [{ ...disc(0.5), index: { re: 1.5, im: -0.01 } }],
      wavenumber: 1,
      incident: alongX,
      probes: [],
    };
    for (const [problem, name] of [
      [mirror(-10.3528), "layers[1].index"],
      [plane, "shapes[0].index"],
    ] as const)
      expect((await runScattering(problem)).warnings).toEqual([
        { code: "gain", message: expect.stringContaining(name) },
      ]);
  });
});

describe("irregular shapes", () => {
  test.each<[string, Partial<Scattering>]>([
    ["a lossy TE arrow", { physics: "te", shapes: [{ ...arrow, index: { re: 2, im: 0.2 } }] }],
    [
      "a star with a wall through it",
      {
        shapes: [
          { star: { radius: "0.7 + 0.15*sin(3*theta + 1)" }, index: 1.6 },
          { ellipse: { center: [0.6, 0.2], radii: [0.5, 0.2], angle: 20 }, wall: { impedance: 2 } },
        ],
      },
    ],
  ])("%s obeys the optical theorem and reciprocity", async (_, structure) => {
    const { points } = await scatter({
      ...structure,
      wavenumber: 3,
      incident: { planeWave: { angle: [20, 290] } },
      farField: [20, 110, 200, 290],
      probes: [],
      tolerance: 1e-8,
    });
    const [first, second] = points.map(({ farField }) => (farField ? entries(farField) : []));
    expect(points.map(({ converged }) => converged)).toEqual([true, true]);
    expect(abs(sub(first[1], second[2]))).toBeLessThan(1e-8);
    for (const [i, forward] of [first[0], second[3]].entries())
      expectRelative(
        points[i].crossSection?.extinction,
        -Math.sqrt((8 * Math.PI) / 3) * mul(cis(Math.PI / 4), forward).re,
        1e-8,
      );
  });

  test("a source and a probe can change places, near or far", async () => {
    const places = [
      [0.1, -0.1],
      [-1, 0.7],
      [20, 5],
    ];
    const fields = await Promise.all(
      places.map((position, i) =>
        scatter({
          shapes: [{ ...arrow, index: 2 }],
          wavenumber: 3,
          incident: { pointSource: { position } },
          probes: places.filter((_, j) => j !== i),
        }),
      ),
    );
    const [a, b, c] = fields.map(({ points }) => entries(points[0].field));
    expect(Math.max(abs(sub(a[0], b[0])), abs(sub(a[1], c[0])), abs(sub(b[1], c[1])))).toBeLessThan(1e-6);
  });

  test("the estimate covers the error at re-entrant corners", async () => {
    const problem: Scattering = {
      shapes: [{ ...arrow, wall: "neumann" }],
      wavenumber: 2,
      incident: alongX,
      probes: [
        [0.9, -0.2],
        [0.301, 0.801],
        [2, 2],
      ],
    };
    const [loose, tight] = await Promise.all(
      [1e-4, 1e-7].map((tolerance) => scatter({ ...problem, tolerance })),
    );
    expect([loose.converged, tight.converged]).toEqual([true, true]);
    expect(gap(loose.points[0].field, entries(tight.points[0].field))).toBeLessThan(loose.error);
  });
});

test("random layered cylinders anywhere, in any unit, are within their estimate", async () => {
  const number = (min: number, max: number) => fc.double({ min, max, noNaN: true });
  const inputs = fc.record({
    k: number(0.05, 7),
    core: number(0.1, 0.95),
    inner: number(0.3, 9),
    outer: number(1, 5),
    shift: number(-3, 3),
    unit: fc.constantFrom(1e-9, 1, 1e6),
    te: fc.boolean(),
  });
  const property = fc.asyncProperty(inputs, async ({ k, core, inner, outer, shift, unit, te }) => {
    const layers = [
      [1, outer],
      [core, inner],
    ];
    const { points, error, converged } = await scatter({
      physics: te ? "te" : "tm",
      shapes: layers.map(([radius, permittivity]) => ({
        ...disc(radius * unit, [0, shift * unit]),
        permittivity,
      })),
      wavenumber: k / unit,
      incident: alongX,
      probes: probes.map(([x, y]) => [x * unit, (y + shift) * unit]),
    });
    const exact = cylinder(
      { layers: layers.toReversed().map(([radius, e]) => ({ radius, a: te ? 1 / e : 1, b: te ? 1 : e })) },
      k,
    );
    expect(converged).toBe(true);
    expect(
      gap(
        points[0].field,
        probes.map(([x, y]) => exact.field(x, y)),
      ),
    ).toBeLessThan(Math.max(2 * error, 1e-11));
  });
  await fc.assert(property, { seed: 5, numRuns: 12 });
});

test("a graded lens is the same as a formula, a function, and the limit of thin rings", async () => {
  const problem = { wavenumber: 4, incident: alongX, probes };
  const [formula, callback] = await Promise.all(
    [
      { permittivity: "2 - x^2 - y^2" },
      { index: (x: number, y: number) => Math.sqrt(2 - x * x - y * y) },
    ].map((material) => scatter({ ...problem, shapes: [{ ...disc(1), ...material }] })),
  );
  expect(gap(callback.points[0].field, entries(formula.points[0].field))).toBeLessThan(1e-6);
  const section = (count: number) =>
    cylinder(
      {
        layers: Array.from({ length: count }, (_, i) => ({
          radius: (i + 1) / count,
          a: 1,
          b: 2 - ((i + 0.5) / count) ** 2,
        })),
      },
      4,
    ).crossSection.scattering;
  expectRelative(formula.points[0].crossSection?.scattering, (4 * section(100) - section(50)) / 3, 1e-6);
});

test("a scatterer too faint for rounding gets a warning", async () => {
  const codes = async (wavenumber: number) =>
    (await scatter({ shapes: [glass], wavenumber, incident: alongX, probes: [] })).warnings.map(
      ({ code }) => code,
    );
  expect([await codes(1e-2), await codes(1e-5)]).toEqual([[], ["faint-scatterer"]]);
});

test("a table of samples is interpolated between them", async () => {
  const run = (permittivity: string | { x: number[]; y: number[]; values: number[][] }) =>
    scatter({ shapes: [{ ...disc(1), permittivity }], wavenumber: 2, incident: alongX, probes });
  const [table, formula] = await Promise.all([
    run({
      x: [-1, 1],
      y: [-1, 1],
      values: [
        [1, 2],
        [3, 4],
      ],
    }),
    run("2.5 + x/2 + y"),
  ]);
  expect(gap(table.points[0].field, entries(formula.points[0].field))).toBeLessThan(1e-9);
});

test.each(["dirichlet", "neumann"] as const)("data on a %s wall radiate a multipole", async (wall) => {
  const { points } = await scatter({
    shapes: [{ ...disc(1), wall, data: "100*(x + i*y)^2" }],
    wavenumber: 3,
    probes: [
      [0, 1.2],
      [4, 0],
    ],
    tolerance: 1e-8,
  });
  const onWall = wall === "dirichlet" ? hankelH(2, 3) : scale(sub(hankelH(3, 3), hankelH(1, 3)), 1.5);
  expect(
    gap(
      points[0].field,
      [-100, 100].map((sign, i) => scale(div(hankelH(2, 3 * [1.2, 4][i]), onWall), sign)),
    ),
  ).toBeLessThan(1e-6);
  expectRelative(points[0].power?.supplied, 4e4 / abs(onWall) ** 2, 1e-8);
});

describe("layered backgrounds", () => {
  test("a bump on a hard plane scatters as a disc with its image", async () => {
    const [at, exact] = [
      [
        [0.3, 1.2],
        [-2, 0.1],
      ],
      cylinder({ layers: [], core: { radius: 1, wall: "neumann" } }, 3),
    ];
    const shapes: Scattering["shapes"] = [
      { halfPlane: { normal: [0, 1] }, wall: "neumann" },
      { ...disc(1), wall: "neumann" },
    ];
    const { points } = await scatter({
      shapes,
      wavenumber: 3,
      incident: { planeWave: { angle: -30 } },
      probes: at,
      farField: [50, 270],
    });
    const turned = ([x, y]: number[], angle: number) =>
      exact.field(x * Math.cos(angle) + y * Math.sin(angle), y * Math.cos(angle) - x * Math.sin(angle));
    expect(
      gap(
        points[0].field,
        at.map((point) => add(turned(point, Math.PI / 6), turned(point, -Math.PI / 6))),
      ),
    ).toBeLessThan(1e-6);
    expect(
      gap(points[0].farField, [
        add(exact.farField((80 * Math.PI) / 180), exact.farField((20 * Math.PI) / 180)),
        complex(0),
      ]),
    ).toBeLessThan(1e-6);
  });

  test("at 80°, 85° and 89° the flux balances, and a bare film has its plane waves", async () => {
    const film = [
      { halfPlane: { normal: [0, 1] }, index: 1.5 },
      { guide: { through: [0, -0.15], width: 0.3 }, index: 2 },
    ];
    const problem = {
      wavenumber: 4,
      incident: { planeWave: { angle: [-10, -5, -1] } },
      probes: lattice([0], [0.4, -0.1, -1]),
      farField: 90,
    };
    const [bare, loaded] = await Promise.all(
      [film, [...film, { ...disc(0.3, [0, 0.3]), index: { re: 2, im: 0.3 } }]].map((shapes) =>
        scatter({ ...problem, shapes }),
      ),
    );
    const layers = [1, 2, 1.5].map((index, i) => ({ index, thickness: i === 1 ? 0.3 : 1e-13 }));
    for (const { angle = 0, field } of bare.points)
      expect(
        gap(field, [-0.4, 0.1, 1].map(stackResponse(layers, 4, ((90 + angle) * Math.PI) / 180, "tm").field)),
      ).toBeLessThan(1e-6);
    expect(loaded.converged).toBe(true);
    for (const { imbalance, crossSection } of loaded.points)
      expect([imbalance < 1e-8, crossSection && crossSection.absorption > 0]).toEqual([true, true]);
  });
});

test("a sweep over a wide band and several angles is right at every point, in the order given", async () => {
  const wavenumber = [3, 0.01, 6.5, ...Array.from({ length: 12 }, (_, i) => 4 + i / 6)];
  const { points, converged } = await scatter({
    shapes: [glass],
    wavenumber,
    incident: { planeWave: { angle: [0, 90] } },
    probes: [
      [0.5, 0],
      [0, 0.5],
    ],
  });
  expect([converged, points.map((point) => [point.wavenumber, point.angle])]).toEqual([
    true,
    wavenumber.flatMap((k) => [
      [k, 0],
      [k, 90],
    ]),
  ]);
  for (const [i, point] of points.entries()) {
    const exact = cylinder(rod, point.wavenumber);
    expectRelative(point.crossSection?.scattering, exact.crossSection.scattering, 1e-6);
    expect(abs(sub(entries(point.field)[i % 2], exact.field(0.5, 0)))).toBeLessThan(1e-6);
  }
});

test("without probes the field comes on a grid or a mesh, and the method repeats the run", async () => {
  const [problem, exact] = [{ shapes: [glass], wavenumber: 2, incident: alongX }, cylinder(rod, 2)];
  const [onGrid, onMesh] = await Promise.all([scatter(problem), scatter({ ...problem, probes: "mesh" })]);
  const [{ x, y = [] } = { x: [] }, nodes = []] = [onGrid.grid, onMesh.mesh?.nodes];
  const [gridField, meshField] = [onGrid, onMesh].map(({ points }) => entries(points[0].field));
  expect([gridField.length, meshField.length]).toEqual([x.length * y.length, nodes.length / 2]);
  for (let n = 0; n < gridField.length; n += 211)
    expect(abs(sub(gridField[n], exact.field(x[n % x.length], y[Math.floor(n / x.length)])))).toBeLessThan(
      1e-6,
    );
  for (let n = 0; n < meshField.length; n += 7)
    expect(abs(sub(meshField[n], exact.field(nodes[2 * n], nodes[2 * n + 1])))).toBeLessThan(1e-6);
  expect(gap((await scatter({ ...problem, method: onGrid.method })).points[0].field, gridField)).toBeLessThan(
    1e-13,
  );
});

test("elements of order p converge as h^(p + 1), and a pinned mesh reports its true error", async () => {
  for (const order of [1, 2, 3]) {
    const errors: number[] = [];
    for (const spacing of [0.3, 0.075]) {
      const { points, error } = await scatter({
        shapes: [glass],
        wavenumber: 1,
        incident: alongX,
        probes,
        method: { order, spacing },
        tolerance: 1e-9,
      });
      errors.push(
        gap(
          points[0].field,
          probes.map(([x, y]) => cylinder(rod, 1).field(x, y)),
        ),
      );
      expect(error).toBeGreaterThan(0.99 * errors[errors.length - 1]);
    }
    expectWithin(Math.log(errors[0] / errors[1]) / Math.log(4), order + 1, 0.6);
  }
});

test("a medium that falls off as 1/r² is followed to infinity", async () => {
  // With ε = 1 + 5/(k r)², the harmonic m = 3 goes as the Hankel function of order 2.
  const { points, converged } = await scatter({
    background: { permittivity: "1 + 1.25/(x^2 + y^2)" },
    shapes: [{ ...disc(1), wall: "dirichlet", data: "(x + i*y)^3" }],
    wavenumber: 2,
    probes: [[1.4, 0]],
    method: { domain: disc(1.5) },
  });
  expect([converged, gap(points[0].field, [div(hankelH(2, 2.8), hankelH(2, 2))]) < 1e-6]).toEqual([
    true,
    true,
  ]);
});
