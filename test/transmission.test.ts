import fc from "fast-check";
import { solve } from "sommerfeld";
import { expect, test } from "vitest";
import { MASS_UNIT } from "../ts/src/papers/exact/units.js";
import { exactTransmission } from "./support/exact.js";
import { expectRelative, expectWithin, flat, maxDifference, onBothBackends } from "./support/solving.js";

const between = (min: number, max: number) =>
  fc.integer({ min: 0, max: 1e6 }).map((n) => min + ((max - min) * n) / 1e6);
const stacks = (maxThickness: number) =>
  fc.array(
    fc.record({
      thickness: between(0.3, maxThickness),
      mass: between(0.03, 0.6),
      bandEdge: between(-0.1, 0.6),
    }),
    { minLength: 1, maxLength: 7 },
  );

test("the exact reference agrees with Airy functions", () => {
  // From the closed form in Ai and Bi, evaluated with mpmath to 50 digits.
  expectRelative(exactTransmission([flat(30, 0.1)], 0.25, 0.15), 0.996312678575853, 1e-13);
  expectRelative(
    exactTransmission([flat(2), flat(60, 0.5, 0.15), flat(3)], 0.2, 0.05),
    2.28150638621192e-61,
    1e-13,
  );
});

test("a disordered stack of 1500 layers gives its transmission, if not all its states", async () => {
  const layers = fc
    .sample(between(1, 8), { seed: 3, numRuns: 1500 })
    .map((thickness, i) => flat(thickness, i % 2 ? 0.2 : 0, i % 2 ? 0.12 : 0.067));
  const result = await solve({ kind: "heterostructure", layers, energies: 0.4, probes: 0 });
  expectRelative(
    result.points[0].spectrum.transmission[0],
    exactTransmission(layers, 0, 0.4),
    Math.min(1e-6, 3 * result.error),
  );
  expect(result.warnings.map(({ code }) => code)).toEqual(["states-omitted"]);
});

onBothBackends("transmission", ({ run, attempt, point }) => {
  test.each([
    ["thin stacks without a field", 8, fc.constant(0)],
    ["thin stacks in a field", 8, between(-0.5, 0.5)],
    ["thick stacks in a field", 30, between(-0.5, 0.5)],
  ])("meets the tolerance and owns up to its error for %s", async (_, thickness, biases) => {
    let smallest = 1;
    const energies = fc.array(between(0.001, 0.9), { minLength: 5, maxLength: 5 });
    const tolerances = fc.constantFrom(undefined, 1e-3, 1e-10);
    const property = fc.asyncProperty(
      stacks(thickness),
      biases,
      energies,
      tolerances,
      async (inner, bias, energies, tolerance) => {
        const layers = [flat(1), ...inner, flat(1, -0.05, 0.1)];
        const result = await run({ layers, bias, energies, tolerance });
        for (const [i, energy] of energies.entries()) {
          const [found, exact] = [
            result.points[0].spectrum.transmission[i],
            exactTransmission(layers, bias, energy),
          ];
          if (exact === 0) expect(found).toBe(0);
          else expectRelative(found, exact, Math.min(tolerance ?? 1e-6, 3 * result.error));
          smallest = Math.min(smallest, exact || 1);
        }
      },
    );
    await fc.assert(property, { seed: 2, numRuns: 50 });
    expect(smallest).toBeLessThan(thickness > 10 ? 1e-30 : 1e-8);
  });

  test("does not overflow in a barrier of a micrometre", async () => {
    const layers = [flat(5), flat(1000, 0.3), flat(5)];
    const { spectrum, current, profile } = await point({
      layers,
      energies: [0.01, 0.27, 0.299, 0.35],
      fermiLevel: 0.05,
      bias: 0,
    });
    expect([spectrum.transmission[0], current]).toEqual([0, 0]);
    for (const i of [1, 2, 3]) {
      const k = Math.sqrt(0.067 * MASS_UNIT * Math.abs(spectrum.energy[i] - 0.3));
      const wave = spectrum.energy[i] < 0.3 ? Math.sinh(1000 * k) : Math.sin(1000 * k);
      expectRelative(
        spectrum.transmission[i],
        1 / (1 + (0.3 * wave) ** 2 / (4 * spectrum.energy[i] * Math.abs(spectrum.energy[i] - 0.3))),
        1e-6,
      );
    }
    expect(profile.density?.every((value) => value > 0 && value < 1e19)).toBe(true);
  });

  test("follows a formula: the sech² barrier", async () => {
    const [height, width, mass] = [0.25, 2, 0.1];
    const { spectrum } = await point({
      layers: [{ thickness: 80, mass, bandEdge: `${height}*sech((x - 40)/${width})^2` }],
      tolerance: 1e-9,
    });
    const strength =
      Math.cosh((Math.PI / 2) * Math.sqrt(4 * mass * MASS_UNIT * height * width ** 2 - 1)) ** 2;
    expect(spectrum.energy.length).toBeGreaterThan(200);
    for (const [i, energy] of spectrum.energy.entries()) {
      const wave = Math.sinh(Math.PI * width * Math.sqrt(mass * MASS_UNIT * energy)) ** 2;
      expectRelative(spectrum.transmission[i], wave / (wave + strength), 1e-9);
    }
  });

  test("follows a graded mass: a staircase converges to it at second order", async () => {
    const graded = await point({
      layers: [
        flat(1),
        { thickness: 10, mass: { from: 0.05, to: 0.4 }, bandEdge: { from: 0.2, to: 0 } },
        flat(1),
      ],
      energies: 0.15,
    });
    const error = (steps: number) => {
      const stairs = Array.from({ length: steps }, (_, i) =>
        flat(10 / steps, 0.2 - (0.2 * (i + 0.5)) / steps, 0.05 + (0.35 * (i + 0.5)) / steps),
      );
      return exactTransmission([flat(1), ...stairs, flat(1)], 0, 0.15) - graded.spectrum.transmission[0];
    };
    expectWithin(Math.log2(error(100) / error(200)), 2, 0.01);
  });

  test.each([
    ["a formula", "0.3*step(x - 7.3)*step(11.1 - x)"],
    ["a function", (x: number) => (x > 7.3 && x < 11.1 ? 0.3 : 0)],
    ["a table", { x: [0, 7.3, 7.3, 11.1, 11.1, 20], values: [0, 0, 0.3, 0.3, 0, 0] }],
  ])("finds the jumps hidden in %s", async (_, bandEdge) => {
    const { spectrum } = await point({
      layers: [{ thickness: 20, mass: 0.067, bandEdge }],
      energies: 0.1,
      bias: 0.1,
      tolerance: 1e-9,
    });
    expectRelative(
      spectrum.transmission[0],
      exactTransmission([flat(7.3), flat(3.8, 0.3), flat(8.9)], 0.1, 0.1),
      1e-9,
    );
  });

  test("finds a kink and a narrow spike", async () => {
    const kinked = await point({
      layers: [{ thickness: 20, mass: 0.067, bandEdge: "max(0, 0.3 - 0.05*abs(x - 9.1))" }],
      energies: 0.1,
      tolerance: 1e-9,
    });
    const layers = [
      flat(3.1),
      { ...flat(6), bandEdge: { from: 0, to: 0.3 } },
      { ...flat(6), bandEdge: { from: 0.3, to: 0 } },
      flat(4.9),
    ];
    expectRelative(
      kinked.spectrum.transmission[0],
      (await point({ layers, energies: 0.1, tolerance: 1e-9 })).spectrum.transmission[0],
      2e-9,
    );

    const spiked = await point({
      layers: [{ thickness: 200, mass: 0.067, bandEdge: "20*exp(-((x - 123.4)/0.01)^2)" }],
      energies: 0.1,
    });
    const area = 20 * 0.01 * Math.sqrt(Math.PI);
    expectRelative(
      spiked.spectrum.transmission[0],
      1 / (1 + (0.067 * MASS_UNIT * area ** 2) / (4 * 0.1)),
      5e-3,
    );
  });

  test("is zero at and below a band edge, and one just above a flat one", async () => {
    const { spectrum, current, profile } = await point({ layers: [flat(10)], energies: [-5, 0, 1e-9, 1] });
    expect(maxDifference(spectrum.transmission, [0, 0, 1, 1])).toBeLessThan(1e-9);
    expect([current, profile.density]).toEqual([undefined, undefined]);
  });

  test("flags an energy on a peak that rounding blurs", async () => {
    const layers = [flat(1), flat(22, 0.3), flat(5), flat(22, 0.3), flat(1)];
    const [{ energy }] = (await point({ layers })).resonances;
    const result = await attempt({ layers, energies: energy });
    expect(result.converged).toBe(false);
    expect(result.warnings.map(({ code }) => code)).toEqual(["sharp-resonance", "tolerance-not-met"]);
  });
});
