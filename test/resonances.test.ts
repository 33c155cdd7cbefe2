import fc from "fast-check";
import { expect, test } from "vitest";
import { besselJ } from "../ts/src/papers/exact/bessel.js";
import { abs, type Complex, complex, div, sub } from "../ts/src/papers/exact/complex.js";
import { type Cylinder, cylinderResonances } from "../ts/src/papers/exact/cylinders.js";
import { stackResonances } from "../ts/src/papers/exact/stacks.js";
import { slab, slabResonance } from "../ts/src/papers/kettner.js";
import { disc, entries, type Resonances, resonate, scatter, spectrumError } from "./support/frequency.js";
import { bisect, expectRelative, onBothBackends } from "./support/solving.js";

const window = (re: number[], im: number[]) => ({
  re: [re[0], re[1]] as [number, number],
  im: [im[0], im[1]] as [number, number],
});

onBothBackends("resonances", ({ runResonances }) => {
  test("a slab has its closed form, the one on the imaginary axis included", async () => {
    const result = await runResonances({ layers: slab, window: window([0, 6], [-3, 0]), tolerance: 1e-10 });
    expect(spectrumError(result, [0, 1, 2, 3, 4, 5].map(slabResonance))).toBeLessThan(1e-10);
    expect([result.rejected, result.warnings]).toEqual([[], []]);
    expectRelative(result.resonances[1].q, 1.110720735 / (2 * 0.62322524), 1e-8);
  });

  test.each<[string, Partial<Resonances>, Cylinder, number[], number[]]>([
    [
      "a TM disc",
      { shapes: [{ ...disc(1), index: 2 }] },
      { layers: [{ radius: 1, a: 1, b: 4 }] },
      [1, 4],
      [-0.5, 0],
    ],
    [
      "a TE disc",
      { physics: "te", shapes: [{ ...disc(1), index: 2 }] },
      { layers: [{ radius: 1, a: 0.25, b: 1 }] },
      [1.5, 3.6],
      [-1.5, 0],
    ],
    [
      "a soft disc",
      { shapes: [{ ...disc(1), wall: "dirichlet" }] },
      { layers: [], core: { radius: 1, wall: "dirichlet" } },
      [1, 3.5],
      [-2.2, 0],
    ],
    [
      "a coated absorber",
      {
        shapes: [
          { ...disc(1), index: 2 },
          { ...disc(0.5), wall: { impedance: 4 } },
        ],
      },
      { layers: [{ radius: 1, a: 1, b: 4 }], core: { radius: 0.5, wall: { admittance: 0.25 } } },
      [2, 3.5],
      [-0.6, 0],
    ],
  ])("%s has as many as the argument principle counts", async (_, structure, reference, re, im) => {
    const [result, exact] = [
      await runResonances({ ...structure, window: window(re, im), probes: [], tolerance: 1e-8 }),
      cylinderResonances(reference, window(re, im)),
    ];
    expect(exact.length).toBeGreaterThan(3);
    expect(spectrumError(result, exact)).toBeLessThan(1e-8);
    expect(result.resonances.map(({ wavenumber }) => wavenumber.re)).toEqual(
      result.resonances.map(({ wavenumber }) => wavenumber.re).sort((a, b) => a - b),
    );
  });

  test("a whispering mode of order 10 has its loss to several digits, and its field", async () => {
    const near = window([4.3, 4.7], [-0.01, 0]);
    const [exact] = cylinderResonances({ layers: [{ radius: 1, a: 1, b: 9 }] }, near).filter(
      ({ m }) => Math.abs(m) === 10,
    );
    const { resonances } = await runResonances({
      shapes: [{ ...disc(1), index: 3 }],
      window: near,
      probes: [
        [0.48, 0.64],
        [0.54, 0.72],
      ],
    });
    const pair = resonances.filter(({ wavenumber }) => Math.abs(wavenumber.re / exact.re - 1) < 1e-6);
    expect(pair).toHaveLength(2);
    for (const { wavenumber, q, qError, field } of pair) {
      expectRelative(wavenumber.im, exact.im, 1e-5);
      expect([q > 1e5, qError < 1e-3]).toEqual([true, true]);
      const [inner, outer] = entries(field);
      expect(
        abs(sub(div(inner, outer), div(besselJ(10, 2.4 * exact.re), besselJ(10, 2.7 * exact.re)))),
      ).toBeLessThan(1e-3);
    }
  });
});

test("of a square of permittivity -2 + 0.1i, the modes that move with the mesh are flagged", async () => {
  const square = {
    physics: "te",
    shapes: [{ rectangle: { size: [2, 2] }, permittivity: { re: -2, im: 0.1 } }],
    probes: [],
    tolerance: 1e-3,
  } as const;
  const methods = [
    { order: 5, spacing: 0.7 },
    { order: 4, spacing: 0.45 },
  ];
  const results = await Promise.all(
    methods.map((method) => resonate({ ...square, window: window([2, 2.6], [-0.5, 0]), method })),
  );
  expect(results[0].resonances).toHaveLength(1);
  for (const result of results) {
    expect(spectrumError(result, [results[0].resonances[0].wavenumber])).toBeLessThan(1e-3);
    expect(result.warnings.map(({ code }) => code)).toEqual(["critical-corner", "mesh-dependent"]);
    expect(result.rejected.map(({ reason }) => reason)).toContain("moves-with-mesh");
  }
  expect((await scatter({ ...square, wavenumber: 1, incident: { planeWave: {} } })).converged).toBe(false);
});

test("a closed room has real modes, each as often as it occurs", async () => {
  const room: Resonances = {
    background: { wall: "dirichlet" },
    shapes: [{ rectangle: { size: [Math.PI, Math.PI] }, index: 1 }],
    window: window([6.9, 7.3], [-0.1, 0]),
    probes: [],
  };
  const result = await resonate(room);
  expect(
    spectrumError(
      result,
      [50, 50, 50, 52, 52, 53, 53].map((square) => complex(Math.sqrt(square))),
    ),
  ).toBeLessThan(1e-6);
  expect([
    result.converged,
    result.warnings,
    result.resonances.every(({ q }) => q > 1e12 && Number.isFinite(q)),
  ]).toEqual([true, [], true]);
});

test("a plug in a duct traps a mode below the cut-off", async () => {
  const shapes = [
    { guide: { width: Math.PI }, index: 1 },
    { rectangle: { size: [2, Math.PI] }, index: 2 },
  ];
  const result = await resonate({
    background: { wall: "dirichlet" },
    shapes,
    window: window([0.55, 0.9], [-0.05, 0]),
    probes: [],
  });
  const k = bisect(
    (k) => Math.sqrt(4 * k * k - 1) * Math.tan(Math.sqrt(4 * k * k - 1)) - Math.sqrt(1 - k * k),
    0.51,
    0.9,
  );
  expect([result.converged, spectrumError(result, [complex(k)]) < 1e-6]).toEqual([true, true]);
  expect(result.warnings.map(({ code }) => code)).toEqual(["q-unresolved"]);
});

test("a mode just below a duct's cut-off is found, and the cut is pointed out", async () => {
  // With walls π apart, the third mode of the empty duct is cut off at 3. A faint plug binds it.
  const shapes = [
    { guide: { width: Math.PI }, index: 1 },
    { rectangle: { size: [1, Math.PI] }, index: 1.02 },
  ];
  const result = await resonate({
    background: { wall: "dirichlet" },
    shapes,
    window: window([2.9, 3.05], [-0.02, 0]),
    probes: [],
  });
  const inside = (k: number) => Math.sqrt((1.02 * k) ** 2 - 9);
  const k = bisect((k) => inside(k) * Math.tan(inside(k) / 2) - Math.sqrt(9 - k * k), 2.95, 3);
  expect([result.converged, spectrumError(result, [complex(k)]) < 1e-6]).toEqual([true, true]);
  expect(result.warnings.map(({ code }) => code)).toContain("near-cut-off");
});

test("a window that reaches the imaginary axis says what it may miss, and empty space has nothing", async () => {
  const { resonances, warnings, converged } = await resonate({
    shapes: [],
    window: window([0, 1], [-1, 0]),
    probes: [],
    tolerance: 1e-3,
  });
  expect([resonances, converged, warnings.map(({ code }) => code)]).toEqual([[], true, ["window-edge"]]);
});

test("random stacks and discs lose no mode and gain none", async () => {
  const number = (min: number, max: number) =>
    fc.integer({ min: 1000 * min, max: 1000 * max }).map((n) => n / 1000 + 1.2345e-4);
  const inputs = fc.record({
    layers: fc.array(fc.record({ thickness: number(0.1, 2), index: number(1, 4) }), {
      minLength: 3,
      maxLength: 7,
    }),
    index: number(1.3, 3.5),
    from: number(1, 5),
    te: fc.boolean(),
  });
  const property = fc.asyncProperty(inputs, async ({ layers, index, from, te }) => {
    const [wide, near] = [window([from, from + 6], [-1, 0]), window([from, from + 0.7], [-0.6, 0])];
    const exact: Complex[] = cylinderResonances(
      { layers: [{ radius: 1, a: te ? index ** -2 : 1, b: te ? 1 : index ** 2 }] },
      near,
    );
    expect(
      spectrumError(await resonate({ layers, window: wide, probes: [] }), stackResonances(layers, wide)),
    ).toBeLessThan(1e-6);
    expect(
      spectrumError(
        await resonate({
          physics: te ? "te" : "tm",
          shapes: [{ ...disc(1, [3, -2]), index }],
          window: near,
          probes: [],
        }),
        exact,
      ),
    ).toBeLessThan(1e-6);
  });
  await fc.assert(property, { seed: 11, numRuns: 6 });
});
