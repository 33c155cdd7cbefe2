import { describe, expect, test } from "vitest";
import {
  abs,
  add,
  type Complex,
  cis,
  complex,
  div,
  exp,
  mul,
  scale,
  sqrt,
  sub,
} from "../ts/src/papers/exact/complex.js";
import {
  disc,
  entries,
  FULL,
  gap,
  lattice,
  microcavity,
  type Scattering,
  scatter,
  slabMode,
} from "./support/frequency.js";
import { expectRelative, expectWithin, onBothBackends } from "./support/solving.js";

const k = (2 * Math.PI) / 1.5;
const thin = {
  background: { index: 1.45 },
  shapes: [{ guide: { width: 0.073 }, index: 3.4 }],
  wavenumber: k,
  incident: { mode: {} },
};
const duct = {
  background: { wall: "dirichlet" },
  shapes: [{ guide: { through: [0, Math.PI / 2], width: Math.PI }, index: 1 }],
} satisfies Partial<Scattering>;
const powers = ({ modes = [] }: { modes?: { amplitude: Complex }[] }) =>
  modes.map(({ amplitude }) => abs(amplitude) ** 2);

onBothBackends("guides", ({ runScattering }) => {
  test("a straight guide passes its mode, whose wavenumber is 8.090305884987", async () => {
    const [probes, mode] = [lattice([-0.3, 0.4], [0, 0.5]), slabMode(3.4 * k, 1.45 * k, 0.0365)];
    const { points, ports } = await runScattering({ ...thin, probes, farField: 45, tolerance: 1e-5 });
    expect(ports?.map(({ direction }) => Math.round(direction[0]))).toEqual([-1, 1]);
    expectWithin(points[0].modes?.[0].propagation.re, 8.090305884987, 1e-10);
    expect(
      gap(
        points[0].field,
        probes.map(([x, y]) => scale(cis(mode.beta * x), mode.profile(y))),
      ),
    ).toBeLessThan(1e-5);
    expect(gap(points[0].scatteringMatrix?.[1], [complex(1), complex(0)])).toBeLessThan(1e-6);
  });

  test("0.1% above a duct's cut-off, the S-matrix is unitary and symmetric", async () => {
    const shapes = [...duct.shapes, { ...disc(0.4, [0.2, 1]), index: 1.5 }];
    const [point] = (
      await runScattering({
        ...duct,
        shapes,
        wavenumber: 2.002,
        incident: { mode: { order: 1 } },
        probes: [],
      })
    ).points;
    const s = (point.scatteringMatrix ?? []).map(entries);
    expect(point.modes?.map(({ port, order }) => [port, order])).toEqual([
      [0, 0],
      [0, 1],
      [1, 0],
      [1, 1],
    ]);
    expectRelative(point.modes?.[1].propagation.re, Math.sqrt(2.002 ** 2 - 4), 1e-10);
    for (const [i, row] of s.entries()) {
      expectWithin(
        row.reduce((sum, entry) => sum + abs(entry) ** 2, 0),
        1,
        1e-7,
      );
      for (const [j, entry] of row.entries()) expect(abs(sub(entry, s[j][i]))).toBeLessThan(1e-7);
    }
    expect(Math.abs(point.power?.radiated ?? 1)).toBeLessThan(1e-7);
  });
});

describe("the experiments of Nannen and Schädle", () => {
  const [probes, mode] = [
    [
      [0.5, 0],
      [1.9, 0.1],
      [1, 1],
    ],
    slabMode(3.4 * k, 1.45 * k, 0.0365),
  ];
  const rectangle = { rectangle: { x: [0, 2], y: [-4, 4] } };

  test.each([
    ["wedges", rectangle],
    ["normal", rectangle],
    [
      "normal",
      {
        polygon: [
          [0, -4],
          [2, -0.25],
          [2, 0.25],
          [0, 4],
        ],
      },
    ],
  ] as const)(
    "with %s rays the guided mode's error falls exponentially in the modes",
    async (rays, domain) => {
      const errors: number[] = [];
      for (const modes of FULL ? [1, 3, 5, 7, 29] : [1, 3, 5, 7]) {
        const method = {
          boundary: "hardy",
          rays,
          domain,
          modes,
          kappa0: { re: 8, im: 5 },
          order: 12,
          spacing: 0.8,
        } as const;
        const { points } = await scatter({ ...thin, probes, farField: 90, method, tolerance: 0.1 });
        errors.push(
          gap(
            points[0].field,
            probes.map(([x, y]) => scale(cis(mode.beta * x), mode.profile(y))),
          ),
        );
      }
      for (const i of [1, 2, 3]) expect(errors[i]).toBeLessThan(0.2 * errors[i - 1]);
      expect(errors.at(-1)).toBeLessThan("polygon" in domain && !FULL ? 1e-4 : 1e-6);
    },
  );

  test("light passes the microcavity at 1.5 µm, and crosses to the other guide at 1.5759", async () => {
    const wavenumber = [1.5, 1.5759].map((wavelength) => (2 * Math.PI) / wavelength);
    const { points, converged } = await scatter({
      ...microcavity,
      wavenumber,
      incident: { mode: {} },
      probes: [],
      farField: 90,
      tolerance: 1e-5,
    });
    const [passing, resonant] = points.map(powers);
    expect([
      converged,
      passing[2] > 0.5,
      resonant[2] < 0.2,
      resonant[1] + resonant[3] > 2 * (passing[1] + passing[3]),
    ]).toEqual([true, true, true, true]);
    expectWithin(points[1].modes?.[0].propagation.re, 7.573109412439, 1e-6);
    for (const { power, imbalance } of points)
      expect([imbalance < 1e-7, power && power.radiated > 0]).toEqual([true, true]);
  });
});

describe("the diagonal guide of Zschiedrich, Klose, Schädle and Schmidt", () => {
  const [probes, mode] = [
    [
      [0, 0],
      [5, -5],
      [-7, 8],
      [9, -9],
    ],
    slabMode(1.32, 0.29, Math.SQRT1_2),
  ];
  const run = async (method: Scattering["method"]) => {
    const { points } = await scatter({
      background: { index: 0.29 },
      shapes: [{ guide: { width: Math.SQRT2, direction: [1, -1] }, index: 1.32 }],
      wavenumber: 1,
      incident: { mode: { port: 1 } },
      probes,
      farField: 0,
      tolerance: 0.01,
      method: { boundary: "pml", domain: { rectangle: { size: [20, 20] } }, ...method },
    });
    expectWithin(points[0].modes?.[0].propagation.re, 0.876733928918, 1e-10);
    return gap(
      points[0].field,
      probes.map(([x, y]) =>
        scale(cis(mode.beta * (x - y) * Math.SQRT1_2), mode.profile((x + y) * Math.SQRT1_2)),
      ),
    );
  };

  test("its error falls as exp(-2.48 ρ) in the layer's thickness", async () => {
    const [thinner, thicker] = await Promise.all(
      [1.5, 3.5].map((thickness) => run({ thickness, order: 14, degree: 14 })),
    );
    expectRelative(Math.log(thicker / thinner) / 2, -2.48, 0.2);
  });

  test.runIf(FULL)("quadratic elements of size 0.25 reach 1e-3", async () => {
    expect(await run({ thickness: 4, order: 2, spacing: 0.25 })).toBeLessThan(1e-3);
  });
});

test("a sharp bend radiates what it does not guide, and is reciprocal", async () => {
  const shapes = [
    { from: [0.15, 0], direction: [-1, 0] },
    { from: [0, 0], direction: [1, 2] },
  ].map((guide) => ({ guide: { ...guide, width: 0.3 }, index: 3 }));
  const { points, converged } = await scatter({
    shapes,
    wavenumber: 3,
    incident: { mode: {} },
    probes: [],
    tolerance: 1e-4,
  });
  const [{ power, imbalance, scatteringMatrix = [] }] = points;
  expect([converged, imbalance < 1e-6, power && power.radiated > 0.1]).toEqual([true, true, true]);
  expect(abs(sub(entries(scatteringMatrix[0])[1], entries(scatteringMatrix[1])[0]))).toBeLessThan(1e-6);
});

test("the far field of a dent in a guide carries what is radiated", async () => {
  const shapes = [
    { guide: { width: 0.2 }, index: 3.4 },
    { ...disc(0.15, [0, 0.1]), index: 1 },
  ];
  const farField = { from: 2, to: 358, points: 90 };
  const [{ power, farField: pattern }] = (
    await scatter({
      shapes,
      wavenumber: 4,
      incident: { pointSource: { position: [0.4, 0] } },
      probes: [],
      farField,
      tolerance: 1e-4,
    })
  ).points;
  const intensities = pattern ? entries(pattern).map((value) => abs(value) ** 2) : [];
  expectRelative(
    (4 * 2 * Math.PI * intensities.reduce((sum, value) => sum + value, 0)) / 90,
    power?.radiated ?? 0,
    1e-3,
  );
});

test("a metal's surface guides a plasmon", async () => {
  const epsilon = complex(-10, 0.5);
  const { points } = await scatter({
    physics: "te",
    shapes: [{ halfPlane: { normal: [0, 1] }, permittivity: epsilon }],
    wavenumber: 2,
    incident: { mode: {} },
    probes: [[0.5, 0]],
    farField: 90,
    tolerance: 1e-3,
  });
  const beta = scale(sqrt(div(epsilon, add(epsilon, complex(1)))), 2);
  expect(abs(sub(points[0].modes?.[0].propagation ?? complex(0), beta))).toBeLessThan(1e-10);
  expectRelative(abs(entries(points[0].field)[0]), abs(exp(mul(complex(0, 0.5), beta))), 1e-3);
});

describe("the pole condition of Gander and Schädle", () => {
  const probes = lattice([-1, 1], [0.5, 2]);
  const source = { ...duct, wavenumber: 5.5, incident: { pointSource: { position: [0.5, 1] } }, probes };
  const exact = probes.map(([x, y]) =>
    Array.from({ length: 80 }, (_, i) => {
      const lambda = sqrt(complex(5.5 ** 2 - (i + 1) ** 2));
      const wave = div(exp(mul(complex(0, Math.abs(x - 0.5)), lambda)), mul(complex(0, -2), lambda));
      return scale(wave, (2 / Math.PI) * Math.sin(i + 1) * Math.sin((i + 1) * y));
    }).reduce(add),
  );
  const pinned = { boundary: "pole", order: 12, domain: { rectangle: { x: [-1, 1], y: [-1, 4] } } } as const;

  test.each([0, 1, 4])("its three forms are equal to rounding with %d unknowns", async (modes) => {
    const [first, ...others] = await Promise.all(
      (["recurrence", "pade", "layer"] as const).map((form) =>
        scatter({ ...source, tolerance: 1e-3, method: { ...pinned, modes, form } }),
      ),
    );
    for (const other of others)
      expect(gap(other.points[0].field, entries(first.points[0].field))).toBeLessThan(1e-12);
  });

  test.each([
    [[3, 20], [1, 10], 3.162278, 3.162278, 0.537079],
    [[1, 10], [3, 50], 5, 5, 0.672131],
    [[1, 20], [4, 10], 2.218801, 3.882901, 0.460067],
    [[2, 20], [3, 5], 3.770067, 5.07805, 0.368325],
    [[3, 10], [2, 50], 8.197253, 5.727568, 0.52059],
    [[5, 10], [1, 20], 3.882901, 2.218801, 0.460067],
  ])("the best s0 for %j and %j is %d - %di", async (propagating, evanescent, re, im, reflection) => {
    const { discretization } = await scatter({
      ...source,
      tolerance: 0.1,
      method: { ...pinned, order: 2, modes: 0, spectrum: { propagating, evanescent } },
    });
    expect(abs(sub(discretization.s0 ?? complex(0), complex(re, -im)))).toBeLessThan(1e-6);
    expectWithin(discretization.reflection, reflection, 1e-6);
  });

  test("the error follows the predicted reflection, and the number of unknowns follows the tolerance", async () => {
    const spectrum = { propagating: [2.291288, 5.408327], evanescent: [2.397916, 19.228885] };
    for (const [modes, reflection] of [
      [2, 6.05e-2],
      [8, 2.214e-4],
    ]) {
      const { points, discretization } = await scatter({
        ...source,
        tolerance: 1e-3,
        method: { ...pinned, modes, spectrum },
      });
      expectRelative(discretization.reflection, reflection, 1e-3);
      expectWithin(Math.log10(gap(points[0].field, exact) / reflection), -1, 0.7);
    }
    for (const boundary of ["pole", "dtn", "hardy", "pml", "pal"] as const) {
      const { points, converged } = await scatter({ ...source, method: { boundary } });
      expect([boundary, converged, gap(points[0].field, exact) < 1e-6]).toEqual([boundary, true, true]);
    }
  });
});
