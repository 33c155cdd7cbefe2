import { expect, test } from "vitest";
import { abs, add, complex, div, exp, mul, scale, sqrt, sub } from "../ts/src/papers/exact/complex.js";
import { slabMode } from "../ts/src/papers/exact/guides.js";
import { disc, duct, entries, gap, lattice, scatter } from "./support/frequency.js";
import { expectRelative, expectWithin, onBothBackends } from "./support/solving.js";

const k = (2 * Math.PI) / 1.5;
const thin = {
  background: { index: 1.45 },
  shapes: [{ guide: { width: 0.073 }, index: 3.4 }],
  wavenumber: k,
  incident: { mode: {} },
};

onBothBackends("guides", ({ runScattering }) => {
  test("a straight guide passes its mode, whose wavenumber is 8.090305884987", async () => {
    const [probes, mode] = [lattice([-0.3, 0.4], [0, 0.5]), slabMode(3.4 * k, 1.45 * k, 0.0365)];
    const { points, ports } = await runScattering({ ...thin, probes, farField: 45, tolerance: 1e-5 });
    expect(ports?.map(({ direction }) => Math.round(direction[0]))).toEqual([-1, 1]);
    expectWithin(points[0].modes?.[0].propagation.re, 8.090305884987, 1e-10);
    expect(
      gap(
        points[0].field,
        probes.map(([x, y]) => mode.field(x, y)),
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
