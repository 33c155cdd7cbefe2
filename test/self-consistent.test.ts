import fc from "fast-check";
import { expect, test } from "vitest";
import { CHARGE, VACUUM_PERMITTIVITY } from "../ts/src/papers/exact/units.js";
import {
  alGaAs,
  diode,
  expectRelative,
  expectWithin,
  flat,
  gaAs,
  maxDifference,
  onBothBackends,
  trapezoid,
} from "./support/solving.js";

const nin = [gaAs(40, 1e18), gaAs(60, 1e15), gaAs(40, 1e18)];

onBothBackends("self-consistency", ({ run, point, attempt }) => {
  test.each([0, 4, 300])("a uniform slab at %d K is flat and neutral", async (temperature) => {
    const { profile, current } = await point({ layers: [gaAs(30, 1e18)], temperature, tolerance: 1e-9 });
    expect(
      maxDifference(
        profile.bandEdge,
        profile.x.map(() => 0),
      ),
    ).toBeLessThan(1e-9);
    expect(
      maxDifference(
        profile.density ?? [],
        profile.x.map(() => 1e18),
      ),
    ).toBeLessThan(1e9);
    expect(current).toBe(0);
  });

  test("an n+/n/n+ diode has one answer from a flat, a far-off and a good first guess", async () => {
    const device = { layers: nin, bias: 0.1 };
    const { profile, current = 0 } = await point(device);
    for (const initialPotential of [0, "1.5*sin(x/7) - 1", 3, { x: profile.x, values: profile.bandEdge }]) {
      const found = await point({ ...device, initialPotential });
      expect(maxDifference(found.profile.bandEdge, profile.bandEdge)).toBeLessThan(1e-6);
      expectRelative(found.current, current, 1e-6);
    }
  });

  test("a bias of 1.2 V converges at once, to what a sweep reaches", async () => {
    const [direct, swept] = [
      await point({ layers: nin, bias: 1.2 }),
      await run({ layers: nin, bias: { from: 0, to: 1.2, points: 7 } }),
    ];
    expectRelative(direct.current, swept.points[6].current ?? 0, 1e-6);
  });

  test("a sweep capped at 2 iterations flags every unfinished point", async () => {
    const device = { layers: diode(), bias: [0, 0.1, 0.2, 0.25] };
    const [capped, finished] = [
      await attempt({ ...device, method: { maxIterations: 2 } }),
      await run(device),
    ];
    expect([capped.converged, capped.points[0].converged]).toEqual([false, false]);
    expect(capped.warnings.map(({ code }) => code)).toContain("not-converged");
    for (const [i, { converged, current, profile }] of capped.points.entries()) {
      expect(Number.isFinite(current)).toBe(true);
      expect(!converged || maxDifference(profile.bandEdge, finished.points[i].profile.bandEdge) < 1e-6).toBe(
        true,
      );
    }
  });

  test("a symmetric diode has an odd I-V curve", async () => {
    const { points } = await run({ layers: diode(), bias: [0.15, -0.15] });
    expect(points[0].current).toBeGreaterThan(0);
    expectRelative(points[1].current, -(points[0].current ?? 0), 1e-6);
  });

  test("Gauss's law holds across a jump in permittivity, with bound charge", async () => {
    const layers = [alGaAs(30, 1e18), { ...gaAs(10), permittivity: 20 }, alGaAs(30, 1e18)];
    const { profile, boundStates } = await point({ layers, probes: { from: 0, to: 70, points: 7001 } });
    const [x, edge, density] = [profile.x, profile.bandEdge, profile.density ?? new Float64Array()];
    expect(boundStates.length).toBeGreaterThan(0);
    expectRelative(trapezoid(x, density), 60e18, 1e-6);
    // ε dV/dx at 32 nm, in SI units, against the charge to its left.
    const displacement = 20 * VACUUM_PERMITTIVITY * ((edge[3201] - edge[3199]) / 0.02e-9);
    expectRelative(displacement, CHARGE * 1e-3 * (30e18 - trapezoid(x.slice(0, 3201), density)), 1e-4);
  });

  test("a sweep keeps to its branch in both directions through bistability", async () => {
    const layers = [gaAs(40, 1e18), gaAs(10), alGaAs(4), gaAs(5), alGaAs(7), gaAs(10), gaAs(40, 1e18)];
    const up = Array.from({ length: 21 }, (_, i) => 0.1 + 0.02 * i);
    const sweep = async (bias: number[]) =>
      (await run({ layers, temperature: 77, bias, energies: 0.1, tolerance: 1e-4 })).points;
    const currents = async (bias: number[]) => (await sweep(bias)).map(({ current = 0 }) => current);
    const points = await sweep([...up, ...up.toReversed()]);
    const loop = points.map(({ current = 0 }) => current);
    expect(points.filter(({ jumps }) => jumps > 0)).toHaveLength(2);
    const [rising, falling] = [loop.slice(0, 21), loop.slice(21).reverse()];
    const open = up.flatMap((_, i) => (rising[i] > 3 * falling[i] ? [i] : []));
    expect(open.length).toBeGreaterThanOrEqual(5);
    for (const end of [0, 20]) expectRelative(rising[end], falling[end], 1e-4);
    // The branch does not depend on the size of the steps.
    const last = open[open.length - 1];
    expectRelative((await currents([up[last]]))[0], rising[last], 1e-4);
    expectRelative((await currents([0.5, up[open[0]]]))[1], falling[open[0]], 1e-4);
  });

  test("the error estimate covers the difference from a much finer solution", async () => {
    const device = fc.record({
      barrier: fc.integer({ min: 2, max: 8 }),
      temperature: fc.constantFrom(20, 77, 300),
      millivolts: fc.integer({ min: -150, max: 150 }),
      tolerance: fc.constantFrom(1e-3, 1e-6),
    });
    const property = fc.asyncProperty(device, async ({ barrier, temperature, millivolts, tolerance }) => {
      const problem = {
        layers: diode(barrier),
        temperature,
        bias: (millivolts + 0.5) / 1000,
        energies: 0.05,
      };
      const [found, fine] = [
        await point({ ...problem, tolerance }),
        await point({ ...problem, tolerance: 1e-9 }),
      ];
      expectRelative(found.current, fine.current ?? 0, 3 * found.error + fine.error);
      expect(maxDifference(found.profile.bandEdge, fine.profile.bandEdge)).toBeLessThan(
        3 * found.error + fine.error,
      );
    });
    await fc.assert(property, { seed: 5, numRuns: 6 });
  });

  test("a linear potential drops evenly, and doping then only sets the Fermi level", async () => {
    const result = await run({
      layers: [{ ...flat(20), doping: 1e18 }],
      electrostatics: "linear",
      bias: 0.2,
      probes: [0, 5, 20],
    });
    expect(maxDifference(result.points[0].profile.bandEdge, [0, -0.05, -0.2])).toBeLessThan(1e-14);
    // Nilsson's approximation to the inverse Fermi integral gives 41.9 meV.
    expectWithin(result.fermiLevel, 0.0419, 3e-4);
  });
});
