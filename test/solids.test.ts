/** Light and sound in three dimensions, against series and closed forms. */
import { expect, test } from "vitest";
import { add, cis, complex, mul } from "../ts/src/papers/exact/complex.js";
import { electricDipole, magneticDipole, monopole } from "../ts/src/papers/exact/dipoles.js";
import { sphere as series, sphereResonances } from "../ts/src/papers/exact/spheres.js";
import { cube, gap, globe, scatter, spectrumError, sphere } from "./support/frequency.js";
import { expectRelative, expectWithin, onBothBackends } from "./support/solving.js";

const alongZ = { planeWave: { direction: [0, 0, 1] } };
const from = (point, origin) => point.map((x, i) => x - origin[i]);

test("the series give Bohren and Huffman's extinction, and the zeros of Hankel's functions", () => {
  const droplet = series(
    { layers: [{ radius: 1, a: 1, b: 1.55 ** 2 }] },
    "maxwell",
    (2 * Math.PI * 0.525) / 0.6328,
  );
  expectWithin(droplet.crossSection.extinction / Math.PI, 3.10543, 1e-5);
  const metal = { layers: [], core: { radius: 1, wall: "dirichlet" } } as const;
  const modes = sphereResonances(metal, "maxwell", { re: [0.5, 1], im: [-2, 0] });
  const root = Math.sqrt(3) / 2;
  const sorted = modes.toSorted((a, b) => b.im - a.im);
  expect(
    gap(sorted, [...Array(3).fill(complex(root, -0.5)), ...Array(5).fill(complex(root, -1.5))]),
  ).toBeLessThan(1e-12);
});

onBothBackends("three dimensions", ({ runScattering, runResonances }) => {
  test("a lossy shell round a conductor, off the origin, has Mie's fields and cross sections", async () => {
    const [center, k, tolerance] = [[2, -1, 0.5], 1, 1e-2];
    const exact = series(
      { layers: [{ radius: 1, a: 1, b: complex(2, 0.5) }], core: { radius: 0.6, wall: "dirichlet" } },
      "maxwell",
      k,
    );
    const offsets = [
      [0.1, 0, 0],
      [0.5, 0.4, -0.5],
      [1, 1, 0.3],
      [-300, 200, 100],
    ];
    const farField = globe(5);
    const { points, components } = await runScattering({
      physics: "maxwell",
      shapes: [
        { ...sphere(1, center), permittivity: { re: 2, im: 0.5 } },
        { ...sphere(0.6, center), wall: "conductor" },
      ],
      wavenumber: k,
      incident: { planeWave: { direction: [0, 0, 2], polarization: [3, 0, 0] } },
      probes: offsets.map((offset) => offset.map((x, i) => x + center[i])),
      farField,
      tolerance,
    });
    const shifted = (values, phase) => values.map((value) => mul(value, cis(k * phase)));
    expect(components).toBe(3);
    expect(gap(points[0].field, shifted(offsets.flatMap(exact.field), center[2]))).toBeLessThan(tolerance);
    const pattern = farField.flatMap((d) =>
      shifted(exact.farField(d), center[2] - d.reduce((sum, x, i) => sum + x * center[i], 0)),
    );
    expect(gap(points[0].farField, pattern)).toBeLessThan(tolerance);
    for (const name of ["scattering", "absorption", "extinction"])
      expectRelative(points[0].crossSection[name], exact.crossSection[name], tolerance);
  });

  test("sound on an impedance wall meets the default tolerance, and its method repeats the run", async () => {
    const exact = series({ layers: [], core: { radius: 1, wall: { admittance: 0.5 } } }, "acoustic", 1.5);
    const problem = {
      physics: "acoustic",
      shapes: [{ ...sphere(1), wall: { impedance: 2 } }],
      wavenumber: 1.5,
      incident: alongZ,
      probes: [
        [0, 1.1, 0],
        [3, 4, 5],
      ],
    };
    const { points, method } = await runScattering(problem);
    expect(gap(points[0].field, problem.probes.flatMap(exact.field))).toBeLessThan(1e-3);
    expectRelative(points[0].crossSection.absorption, exact.crossSection.absorption, 1e-3);
    expect(gap((await runScattering({ ...problem, method })).points[0].field, points[0].field)).toBeLessThan(
      1e-9,
    );
  });

  test("a hard sphere rings three times at 1 - i", async () => {
    const result = await runResonances({
      physics: "acoustic",
      shapes: [{ ...sphere(1, [0, 3, 0]), wall: "neumann" }],
      window: { re: [0.7, 1.4], im: [-1.2, -0.8] },
      probes: [],
    });
    expect(spectrumError(result, Array(3).fill(complex(1, -1)))).toBeLessThan(1e-3);
  });

  test("a job that cannot fit is refused, with the estimate and a cure", async () => {
    const large = {
      shapes: [{ ...sphere(1), index: 2 }],
      wavenumber: 14,
      incident: alongZ,
      method: { order: 10 },
    };
    await expect(runScattering(large)).rejects.toThrow(/\d GB.*(lower|loosen)/i);
  });
});

test("the data of a dipole on a wall give its field outside", async () => {
  const [position, moment, probes] = [
    [0.1, 0, 0.1],
    [1, 2, 3],
    [
      [0, 1.1, 0],
      [2, 2, -2],
    ],
  ];
  for (const [name, field] of Object.entries({ electricDipole, magneticDipole })) {
    const { points } = await scatter({
      shapes: [{ ...sphere(1), wall: "conductor", data: { [name]: { position, moment } } }],
      wavenumber: 1.5,
      probes,
      tolerance: 2e-2,
    });
    expect(
      gap(
        points[0].field,
        probes.flatMap((probe) => field(1.5, moment, from(probe, position))),
      ),
    ).toBeLessThan(5e-3);
  }
});

test("a formula on a cube gives the field of an off-centre source beyond the corners", async () => {
  const r = "sqrt((x-0.2)^2 + (y+0.1)^2 + (z-0.3)^2)";
  const probes = [
    [1.05, 1.05, 1.05],
    [4, -4, 4],
    [0, 0, -2],
  ];
  const { points } = await scatter({
    physics: "acoustic",
    shapes: [{ ...cube(2), wall: "dirichlet", data: `exp(i*${r})/(4*pi*${r})` }],
    wavenumber: 1,
    probes,
    method: { grading: 0, spacing: 1.2, order: 5 },
  });
  expect(
    gap(
      points[0].field,
      probes.map((probe) => monopole(1, from(probe, [0.2, -0.1, 0.3]))),
    ),
  ).toBeLessThan(1e-4);
});

test("a sphere over a hard plane scatters like the pair with its image", async () => {
  const [ball, probes, s] = [
    { index: 1.5 },
    [
      [0, 0, 1],
      [0.9, 0.2, 0.1],
    ],
    Math.SQRT1_2,
  ];
  const common = { physics: "acoustic", wavenumber: 1, tolerance: 5e-3 };
  const incident = { planeWave: { direction: [s, 0, -s] } };
  const over = await scatter({
    ...common,
    shapes: [
      { halfSpace: { normal: [0, 0, 1] }, wall: "neumann" },
      { ...sphere(0.6, [0, 0, 1]), ...ball },
    ],
    incident,
    probes,
  });
  const { points } = await scatter({
    ...common,
    shapes: [1, -1].map((z) => ({ ...sphere(0.6, [0, 0, z]), ...ball })),
    incident,
    probes: probes.flatMap(([x, y, z]) => [
      [x, y, z],
      [x, y, -z],
    ]),
  });
  const value = (n) => complex(points[0].field.re[n], points[0].field.im[n]);
  expect(
    gap(
      over.points[0].field,
      [0, 2].map((n) => add(value(n), value(n + 1))),
    ),
  ).toBeLessThan(1e-2);
  expect(gap([value(0)], [cis(-s)])).toBeGreaterThan(0.1);
});

test("a formula, a table and a function of x, y and z give one material", async () => {
  const linear = (x, y, z) => 1.5 + 0.1 * x - 0.2 * y + 0.3 * z;
  const ends = [-1, 1];
  const table = {
    x: ends,
    y: ends,
    z: ends,
    values: ends.map((z) => ends.map((y) => ends.map((x) => linear(x, y, z)))),
  };
  const fields = [];
  for (const index of ["1.5 + 0.1*x - 0.2*y + 0.3*z", table, linear, 1.5]) {
    const problem = { physics: "acoustic", wavenumber: 1, incident: alongZ, probes: [[0.3, 0.2, 0.1]] };
    fields.push(
      (await scatter({ ...problem, shapes: [{ ...sphere(1), index }], method: { order: 3, spacing: 5 } }))
        .points[0].field,
    );
  }
  const [first, second, uniform] = fields.slice(1).map((field) => gap(field, fields[0]));
  expect(Math.max(first, second)).toBeLessThan(1e-9);
  expect(uniform).toBeGreaterThan(1e-3);
});

const bead = { ...sphere(1), index: 2 };

test.each([
  [{ physics: "tm" }, /^physics: tm is for the plane/],
  [{ shapes: [bead, { circle: { radius: 1 }, index: 2 }] }, /^shapes\[1\].circle: lies in the plane/],
  [
    { shapes: [bead, { ...sphere(1, [1, 0, 0]), index: 3 }] },
    /^shapes\[0\].sphere: .*shapes\[1\].sphere.*\.geo/,
  ],
  [{ shapes: [{ box: { x: [0, 1], y: [1, 0], z: [0, 1] }, index: 2 }] }, /^shapes\[0\].box.y: must rise/],
  [{ shapes: [{ halfSpace: { normal: [0, 1, 1] }, wall: "conductor" }] }, /normal: must lie along an axis/],
  [
    { shapes: [{ ...sphere(1), wall: "conductor", data: 1 }], incident: undefined },
    /data: light needs the components/,
  ],
  [{ incident: { planeWave: { direction: [1, 0] } } }, /^incident.planeWave.direction: needs three/],
  [{ incident: { planeWave: { polarization: [1, "i", 0] } } }, /polarization: must be at right angles/],
  [
    { physics: "acoustic", incident: { planeWave: { polarization: [0, 0, 1] } } },
    /polarization: sound has none/,
  ],
  [{ incident: { pointSource: { position: [0, 0, 2] } } }, /^incident.pointSource: .*electricDipole/],
  [{ incident: { mode: {} } }, /^incident.mode: does not go with light in space/],
  [{ incident: undefined }, /^incident: is missing/],
  [
    {
      probes: [
        [0, 0, 0],
        [1, 2],
      ],
    },
    /^probes\[1\]: needs three/,
  ],
  [{ method: { boundary: "pml" } }, /^method.boundary: pml is for the plane/],
  [{ method: { rays: "radial" } }, /^method.rays: has no use in three dimensions/],
  [{ method: { interior: "mixed" } }, /^method.interior: mixed is for sound/],
  [{ method: { domain: cube(1.9) } }, /^method.domain: does not hold all of shapes\[0\]/],
  [{ method: { memory: 0.002 } }, /GB|MB/],
  [{ shapes: [{ circle: { radius: 1 }, index: 2 }] }, /^incident.planeWave.direction: has three coordinates/],
])("%j is refused", async (change, message) => {
  await expect(scatter({ shapes: [bead], wavenumber: 1, incident: alongZ, ...change })).rejects.toThrow(
    message,
  );
});
