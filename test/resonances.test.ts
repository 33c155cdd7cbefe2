import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { besselJ } from "../ts/src/papers/exact/bessel.js";
import { abs, type Complex, complex, div, sub } from "../ts/src/papers/exact/complex.js";
import { type Cylinder, cylinderResonances } from "../ts/src/papers/exact/cylinders.js";
import { stackResonances } from "../ts/src/papers/exact/stacks.js";
import {
  disc,
  entries,
  FULL,
  microcavity,
  type Resonances,
  resonate,
  scatter,
  spectrumError,
} from "./support/frequency.js";
import { bisect, expectRelative, expectWithin, onBothBackends } from "./support/solving.js";

const stack = (...pairs: number[][]) => pairs.map(([thickness, index]) => ({ thickness, index }));
const slab = stack([1, 1], [2, Math.SQRT2], [1, 1]);
const slabModes = (...orders: number[]) =>
  orders.map((j) =>
    complex((j * Math.PI) / (2 * Math.SQRT2), -Math.log(3 + 2 * Math.SQRT2) / (2 * Math.SQRT2)),
  );
const cavity = stack([1e-9, 2.5], [1, 3.5], [2, 1], [1, 3.5], [1e-9, 2.5]);
const window = (re: number[], im: number[]) => ({
  re: [re[0], re[1]] as [number, number],
  im: [im[0], im[1]] as [number, number],
});

onBothBackends("resonances", ({ runResonances }) => {
  test("a slab has its closed form, the one on the imaginary axis included", async () => {
    const result = await runResonances({ layers: slab, window: window([0, 6], [-3, 0]), tolerance: 1e-10 });
    expect(spectrumError(result, slabModes(0, 1, 2, 3, 4, 5))).toBeLessThan(1e-10);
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

describe("Kettner's examples", () => {
  test("the slab, as he discretises it: the five physical values are accepted, and no other", async () => {
    const method = {
      boundary: "hardy",
      order: 1,
      spacing: 1 / 45,
      modes: 15,
      s0: { re: 0.4, im: -1 },
    } as const;
    const result = await resonate({
      layers: slab,
      window: window([0.3, 6], [-5, 0]),
      method,
      tolerance: 2e-3,
    });
    const printed = [
      [1.110804, -0.62337],
      [2.221468, -0.62341],
      [3.333448, -0.625119],
      [4.447224, -0.624146],
      [5.557877, -0.626013],
    ];
    expect(
      spectrumError(
        result,
        printed.map(([re, im]) => complex(re, im)),
      ),
    ).toBeLessThan(1e-6);
    expectRelative(result.error, spectrumError(result, slabModes(1, 2, 3, 4, 5)), 0.01);
    expect(result.rejected.length).toBeGreaterThan(15);
    expect(Math.max(...result.resonances.map(({ evidence }) => evidence.sensitivity))).toBeLessThan(5e-4);
    expect(Math.min(...result.rejected.map(({ evidence }) => evidence.sensitivity))).toBeGreaterThan(0.4);
    const deep = result.rejected.find(
      ({ wavenumber }) => abs(sub(wavenumber, complex(3.556, -2.741))) < 2e-3,
    );
    expect(deep?.reason).toBe("moves-with-boundary");
    expectWithin(deep?.evidence.rate, 0.79, 0.01);
  });

  test.each<[string, Resonances["method"], number]>([
    [
      "as he discretises it",
      { boundary: "hardy", order: 1, spacing: 0.003, modes: 25, s0: { re: 0.87, im: -1.14 } },
      1e-4,
    ],
    ["with automatic Hardy elements", { boundary: "hardy" }, 1e-8],
    ["with a layer", { boundary: "pml" }, 1e-8],
    ["with exact ends", undefined, 1e-8],
  ])("the air cavity %s has its nine values", async (_, method, tolerance) => {
    const near = window([0.1, 3.2], [-0.8, 0]);
    const [result, exact] = [
      await resonate({ layers: cavity, window: near, method, tolerance }),
      stackResonances(cavity, near),
    ];
    expect([result.converged, exact.length]).toEqual([true, 9]);
    expect(spectrumError(result, exact)).toBeLessThan(tolerance);
  });

  test("the groove's modes are the same for two values of s0 and for a layer", async () => {
    const groove = {
      shapes: [
        { halfPlane: { normal: [0, 1] }, permittivity: { re: 1, im: 100 } },
        { rectangle: { x: [-0.4, 0.4], y: [-0.5, 0] }, index: 1 },
      ],
      window: FULL ? window([4, 12], [-2.5, 0]) : window([8, 10], [-1.5, 0]),
      probes: [],
      tolerance: 1e-5,
    };
    const methods: Resonances["method"][] = [
      {},
      { boundary: "hardy", s0: { re: 3, im: -6 } },
      { boundary: "pml" },
    ];
    const [first, ...others] = await Promise.all(methods.map((method) => resonate({ ...groove, method })));
    const found = first.resonances.map(({ wavenumber }) => wavenumber);
    expect([first.converged, found.length > 0]).toEqual([true, true]);
    for (const other of others) expect(spectrumError(other, found)).toBeLessThan(2e-5);
    expect(first.resonances.every(({ evidence }) => (evidence.boundaryRate ?? 1) < 1)).toBe(true);
  });
});

describe("the microcavity of Nannen and Schädle", () => {
  const problem = { ...microcavity, window: window([3.98, 3.995], [-0.06, -0.04]), probes: [] };
  const reference = complex(3.987038936, -0.049054225);

  test("its resonance is within 1e-7 of the converged value, and 5e-4 of the published one", async () => {
    const result = await resonate({ ...problem, tolerance: 1e-7 });
    expect([
      result.converged,
      spectrumError(result, [reference]) < 1e-7,
      spectrumError(result, [complex(3.9864822, -0.0496744)]) < 5e-4,
    ]).toEqual([true, true, true]);
    expectWithin((2 * Math.PI) / result.resonances[0].wavenumber.re, 1.5759, 1e-4);
  });

  test.runIf(FULL).each(["wedges", "normal"] as const)("eight modes on %s rays reach 1e-6", async (rays) => {
    const method = {
      boundary: "hardy",
      rays,
      modes: 8,
      kappa0: { re: 5, im: 3 },
      domain: { rectangle: { size: [3.5, 4.546] } },
    } as const;
    expect(spectrumError(await resonate({ ...problem, method, tolerance: 1e-7 }), [reference])).toBeLessThan(
      1e-6,
    );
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
  if (FULL)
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
