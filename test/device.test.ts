/** Devices in two dimensions at a prescribed potential. */
import fc from "fast-check";
import { solve } from "sommerfeld";
import { expect, test } from "vitest";
import {
  KINETIC,
  level,
  obstacle,
  obstacleLattice,
  QUANTUM,
  subbandCurrent,
  wellStates,
} from "./support/devices.js";
import { expectRelative, expectWithin, maxDifference, onBothBackends, trapezoid } from "./support/solving.js";

const strip = { regions: [{ x: [0, 5], z: [0, 5], mass: 0.19 }], energies: [0.05, 0.2, 0.5, 0.9] };
const ENERGIES = [0.15, 0.3, 0.5, 0.9];
const T = (result) => result.points[0].spectrum.transmission as Float64Array;

onBothBackends("a device", ({ run, runDevice, attemptDevice, runLattice }) => {
  test.each([
    [{}, 1e-6],
    [{ scheme: "negf-differences", boundary: "lattice", spacing: 0.25 }, 1e-12],
    [{ scheme: "negf-elements", boundary: "lattice", spacing: 0.25 }, 1e-12],
    [{ scheme: "negf-differences", spacing: 0.1 }, 4e-6],
    [{ scheme: "negf-elements", spacing: 0.2, space: "modes" }, 4e-5],
  ] as const)("that is a clean strip gives the staircase by %j", async (method, within) => {
    expect(maxDifference(T(await runDevice({ ...strip, method })), [0, 1, 2, 3])).toBeLessThan(within);
  });

  test("has steps at the subbands of each valley, also with layers of two masses", async () => {
    const valleys = [{ mass: { x: 0.9, y: 1, z: 0.1 } }, { mass: { x: 0.1, y: 1, z: 0.4 }, offset: 0.05 }];
    const edges = [level(1, 0.1, 5), 0.05 + level(2, 0.4, 5)];
    const energies = edges.flatMap((edge) => [edge - 1e-4, edge + 1e-4]);
    const [point] = (await runDevice({ regions: [{ x: [0, 3], z: [0, 5], valleys }], energies })).points;
    expect(maxDifference(point.valleys[0].transmission, [0, 1, 1, 1])).toBeLessThan(1e-6);
    expect(maxDifference(point.valleys[1].transmission, [1, 1, 1, 2])).toBeLessThan(1e-6);
    const regions = [
      { x: [0, 5], z: [0, 3], mass: 0.1, bandEdge: 0.1 },
      { x: [0, 5], z: [3, 8], mass: 0.067 },
    ];
    expect(maxDifference(T(await runDevice({ regions, energies: [0.2, 0.5, 0.9] })), [1, 2, 3])).toBeLessThan(
      1e-6,
    );
  });

  test("with a separable potential gives the sum of the layered results", async () => {
    const along = "0.25*exp(-((x - 6)/1.5)^2) + 0.1*step(x - 9)";
    const samples = (cells: number) =>
      Array.from({ length: cells + 1 }, (_, j) => 0.03 * (-2 + (8 * j) / cells));
    const [coarse, fine] = [400, 800].map((cells) => wellStates(samples(cells), 0.067, 8, 4));
    const regions = [{ x: [0, 12], z: [-2, 6], mass: 0.067, bandEdge: `${along} + 0.03*z` }];
    const found = await runDevice({ regions, energies: [0.3, 0.6, 1], bias: 0.05, tolerance: 1e-7 });
    for (const [i, energy] of [0.3, 0.6, 1].entries()) {
      const energies = fine.map((state, n) => energy - (4 * state.energy - coarse[n].energy) / 3);
      const layered = await run({
        layers: [{ thickness: 12, mass: 0.067, bandEdge: along }],
        energies,
        bias: 0.05,
        tolerance: 1e-9,
      });
      expectRelative(
        T(found)[i],
        T(layered).reduce((sum, value) => sum + value),
        2e-7,
      );
    }
  });

  test.each([0.5, undefined])(
    "with an obstacle of height %s agrees with the lattice of its grid",
    async (height) => {
      const method = { scheme: "negf-differences", boundary: "lattice", spacing: 0.5 } as const;
      const found = T(await attemptDevice({ ...obstacle(height), energies: ENERGIES, method }));
      const { points } = await runLattice({ ...obstacleLattice(0.5, height), energies: ENERGIES });
      for (const [i, { transmission }] of points.entries())
        expectRelative(found[i], transmission[1][0], 1e-10);
    },
  );

  test.each(["negf-differences", "negf-elements"] as const)(
    "with an obstacle converges at second order by %s, and knows its error",
    async (scheme) => {
      const exact = T(await runDevice({ ...obstacle(0.5), energies: ENERGIES, tolerance: 1e-5 }));
      const errors = [];
      for (const spacing of [0.5, 0.25]) {
        const result = await attemptDevice({
          ...obstacle(0.5),
          energies: ENERGIES,
          method: { scheme, spacing },
        });
        errors.push(Math.max(...T(result).map((value, i) => Math.abs(value / exact[i] - 1))));
        expect(result.error).toBeGreaterThan(errors.at(-1));
      }
      expectWithin(Math.log2(errors[0] / errors[1]), 2, 0.2);
    },
  );

  test("carries the current and the density of its subbands, with or without the contour", async () => {
    const filled = {
      ...strip,
      energies: undefined,
      fermiLevel: 0.3,
      bias: 0.1,
      biasDrop: 0,
      tolerance: 1e-6,
      probes: [[2, 2.5]],
    };
    const [contour, axis] = await Promise.all(
      (["fill", "ignore"] as const).map(
        async (boundStates) => (await runDevice({ ...filled, boundStates })).points[0],
      ),
    );
    const depths = [1, 2, 3].map((n) => 0.3 - level(n, 0.19, 5));
    expectRelative(
      contour.current,
      depths.reduce((sum, depth) => sum + subbandCurrent(0.19, depth, 0.1), 0),
      1e-6,
    );
    expectRelative(trapezoid(contour.spectrum.energy, contour.spectrum.current), contour.current, 0.02);
    // Half the states of a subband are filled from each side; the second has a node in the middle.
    const kT = 0.025851999786;
    const sheet = (depth: number) =>
      ((0.19 * kT) / (4 * Math.PI * KINETIC)) *
      (Math.log1p(Math.exp(depth / kT)) + Math.log1p(Math.exp((depth - 0.1) / kT)));
    for (const point of [contour, axis])
      expectRelative(point.profile.density[0], 0.4e21 * (sheet(depths[0]) + sheet(depths[2])), 1e-5);
  });

  /** A strip whose first subband has this profile, and the layer that has it too. */
  const line = async (bandEdge: string, shared: object, own = {}) => ({
    device: await runDevice({
      ...shared,
      ...own,
      regions: [{ x: [0, 16], z: [0, 4], mass: 0.067, bandEdge: `${bandEdge} - ${level(1, 0.067, 4)}` }],
    }),
    layered: (await run({ ...shared, layers: [{ thickness: 16, mass: 0.067, bandEdge }] })).points[0],
  });
  /** A state in the plane is a subband along y, which holds 2 k_F / π electrons per length when cold. */
  const supply = (depth: number) => (2 / Math.PI) * Math.sqrt((0.067 * Math.max(depth, 0)) / KINETIC);
  const cold = { temperature: 0, fermiLevel: 0.25 };

  test("fills its bound states", async () => {
    const well = "-0.3*step(x - 5)*step(11 - x)";
    const [filled, ignored] = [await line(well, cold), await line(well, cold, { boundStates: "ignore" })];
    const [more, fewer] = [filled, ignored].map(
      ({ device }) => trapezoid(device.nodes.x, device.points[0].sheetDensity) / 1e14,
    );
    const { boundStates, profile } = filled.layered;
    const bound = boundStates.map(
      ({ energy, probabilityDensity }) => trapezoid(profile.x, probabilityDensity) * supply(0.25 - energy),
    );
    expectRelative(
      more - fewer,
      bound.reduce((sum, value) => sum + value),
      0.01,
    );
  });

  test("finds the current of a narrow resonance", async () => {
    const barriers = "1.5*(step(x - 1)*step(6 - x) + step(x - 10)*step(15 - x))";
    const { device, layered } = await line(barriers, { ...cold, bias: 0.1 });
    const [{ energy, width }] = layered.resonances;
    expect(width).toBeLessThan(1e-7);
    const peak = Math.max(
      ...layered.spectrum.transmission.filter(
        (_, i) => Math.abs(layered.spectrum.energy[i] - energy) < width,
      ),
    );
    const area = (Math.PI * width * peak) / 2;
    expectRelative(
      device.points[0].current,
      1e9 * QUANTUM * area * (supply(0.25 - energy) - supply(0.15 - energy)),
      2e-3,
    );
  });
});

test("a contact opens into a wedge as into a long stepped horn, and into a narrow one as into a strip", async () => {
  const [mass, energies] = [0.19, [0.09, 0.12]];
  const wedge = (angle: number, masses = { x: mass, y: mass, z: mass }, length = 3) =>
    solve({
      kind: "device",
      regions: [{ x: [0, length], z: [0, 5], valleys: [{ mass: masses }] }],
      contacts: { right: { wedge: angle } },
      energies,
      tolerance: 1e-4,
    });
  const found = T(await wedge(90));
  expect(maxDifference(T(await wedge(1)), [1, 1])).toBeLessThan(1e-3);
  // Four times the mass along x is the same wedge on an axis half as long.
  const stretched = await wedge((360 / Math.PI) * Math.atan(2), { x: 4 * mass, y: mass, z: mass }, 1.5);
  expect(maxDifference(T(stretched), found)).toBeLessThan(1e-4);
  const steps = Array.from({ length: 81 }, (_, i) => ({
    x: i ? [2.75 + 0.25 * i, 3 + 0.25 * i] : [0, 3],
    out: 0.25 * i,
  }));
  const regions = steps.map(({ x, out }) => ({ x, z: [-out, 5 + out], mass }));
  const insulators = steps.slice(0, -1).flatMap(({ x, out }) => [
    { x, z: [-20, -out] },
    { x, z: [5 + out, 25] },
  ]);
  const horn = await solve({
    kind: "device",
    regions,
    insulators,
    energies,
    method: { scheme: "negf-differences", boundary: "lattice", spacing: 0.25 },
  });
  for (const i of [0, 1]) expectRelative(1 - T(horn)[i], 1 - found[i], 0.15);
});

test("the transmission past a wall meets its tolerance, in mode space too, and a pasted method repeats it", async () => {
  const problem = { kind: "device", ...obstacle(), energies: ENERGIES } as const;
  const [loose, tight] = [
    await solve({ ...problem, tolerance: 1e-2 }),
    await solve({ ...problem, tolerance: 1e-3 }),
  ];
  expect([loose.converged, tight.converged]).toEqual([true, true]);
  for (const [i, value] of T(loose).entries()) expectRelative(value, T(tight)[i], loose.error);
  expect(T(await solve({ ...problem, method: tight.method }))).toEqual(T(tight));
  const few = await solve({ ...problem, method: { degree: 4, modes: 6 } });
  expect([few.converged, few.error > Math.abs(T(few)[1] / T(tight)[1] - 1) / 2]).toEqual([false, true]);
});

test("any bump transmits as its mirror images do, and in mode space as in real space", async () => {
  const between = (min: number, max: number) =>
    fc.integer({ min: 100 * min, max: 100 * max }).map((value) => value / 100);
  const bumps = fc.record({
    x: between(3, 7),
    z: between(1, 5),
    height: between(-0.3, 0.6),
    mass: between(0.05, 0.2),
    energy: between(0.25, 0.6),
  });
  const property = fc.asyncProperty(bumps, async ({ x, z, height, mass, energy }) => {
    const transmission = async (at: number[], space: "modes" | "real") => {
      const bump = `exp(-(x - ${at[0]})^2 - (z - ${at[1]})^2)`;
      const regions = [
        { x: [0, 10], z: [0, 6], mass: `${mass}*(1 + ${bump})`, bandEdge: `${height}*${bump}` },
      ];
      const result = await solve({ kind: "device", regions, energies: energy, method: { space } });
      expect(result.converged).toBe(true);
      return T(result)[0];
    };
    const found = await transmission([x, z], "modes");
    expect(found).toBeLessThan(Math.floor(Math.sqrt(energy / level(1, mass, 6))) + 1e-3);
    expectRelative(await transmission([10 - x, 6 - z], "real"), found, 2e-3);
  });
  await fc.assert(property, { seed: 29, numRuns: 10 });
});
