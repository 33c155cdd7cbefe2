/** Lattices at finite temperature and bias: bound states, levels, density, currents and noise. */
import { expect, test } from "vitest";
import { chain, randomDevice, twoChains } from "./support/lattices.js";
import { expectRelative, expectWithin, maxDifference, onBothBackends } from "./support/solving.js";

const [CHARGE, PLANCK, KELVIN] = [1.602176634e-19, 6.62607015e-34, 1.380649e-23 / 1.602176634e-19];
const QUANTUM = CHARGE ** 2 / PLANCK;
const site = (level: number, coupling = -1) => ({
  hamiltonian: { size: 1, entries: [[0, 0, level] as const] },
  leads: [chain(0, coupling), chain(0, coupling)],
});

/** The mean of a function of the energy over a chain's band. */
function overBand(value: (energy: number) => number) {
  return (
    Array.from({ length: 20_000 }, (_, j) => value(-2 * Math.cos((Math.PI * (j + 0.5)) / 20_000))).reduce(
      (a, b) => a + b,
    ) / 20_000
  );
}

onBothBackends("a lattice's states", ({ runLattice: run }) => {
  test("include the one bound to an impurity, which fills the site", async () => {
    const { boundStates, density } = await run({
      ...site(-1),
      boundStates: true,
      fermiLevel: 3,
      density: true,
      tolerance: 1e-8,
    });
    expect(boundStates).toHaveLength(1);
    expectWithin(boundStates?.[0].energy, -Math.sqrt(5), 1e-12);
    expectWithin(boundStates?.[0].probability[0], 1 / Math.sqrt(5), 1e-9);
    expectWithin(density?.[0], 1, 1e-8);
    expectWithin(
      (await run({ ...site(-1), fermiLevel: -2.1, density: true })).density?.[0],
      1 / Math.sqrt(5),
      1e-6,
    );
  });

  test("include weakly bound and degenerate ones", async () => {
    const { boundStates = [] } = await run({
      hamiltonian: {
        size: 2,
        entries: [
          [0, 0, 0.01],
          [1, 1, 0.01],
        ],
      },
      leads: [twoChains, twoChains],
      boundStates: true,
    });
    expect(boundStates).toHaveLength(2);
    for (const { energy, probability } of boundStates) {
      expectWithin(energy, Math.sqrt(4.0001), 1e-12);
      expectRelative(probability[0] + probability[1], 0.01 / Math.sqrt(4.0001), 1e-6);
    }
  });

  test.each([
    [0.4, 1, 1],
    [1, 0.4, 0],
  ])(
    "include the end state of a chain of dimers with hoppings %s and %s: %s",
    async (inner, outer, count) => {
      const lattice = {
        vectors: [[1]],
        sites: [[0], [0.5]],
        bonds: [
          { cell: [0], to: 1, value: -inner },
          { cell: [1], from: 1, value: -outer },
        ],
      };
      const { boundStates = [] } = await run({
        build: { lattice, shape: { x: [0, 2.5] }, leads: [{ direction: [1] }] },
        boundStates: true,
      });
      expect(boundStates).toHaveLength(count);
      for (const { energy, probability } of boundStates)
        expectWithin(Math.abs(energy) + probability[0], 1 - 0.16, 1e-7);
    },
  );

  test.each([1, 2, 4, 20])(
    "are complete: waves and bound states fill every orbital (seed %s)",
    async (seed) => {
      const device = randomDevice({
        size: 10,
        widths: [1 + (seed % 4), 2 + (seed % 3)],
        seed,
        rank: 1 + (seed % 3),
        imaginary: seed % 2,
      });
      const { boundStates = [] } = await run({ ...device, boundStates: true });
      // An empty lead that touches nothing leaves the bound states empty.
      const leads = [...device.leads, { ...chain(0), coupling: [] }];
      const { density } = await run({
        ...device,
        leads,
        fermiLevel: 20,
        voltages: [0, 0, 40],
        density: true,
      });
      for (const [i, filled] of density?.entries() ?? [])
        expectWithin(
          boundStates.reduce((sum, { probability }) => sum + probability[i], filled),
          1,
          1e-6,
        );
    },
  );

  test("of the closed device include both copies of a level that the shift hits", async () => {
    const entries = Array.from({ length: 201 }, (_, i) => [i, i, Math.max(i, 1)] as const);
    const { levels = [] } = await run({ hamiltonian: { size: 201, entries }, levels: { near: 1, count: 3 } });
    expect(
      maxDifference(
        levels.map(({ energy }) => energy),
        [1, 1, 2],
      ),
    ).toBeLessThan(1e-10);
  });

  test("of a flake in a field are those of its dense matrix", async () => {
    const build = { lattice: "square", shape: { x: [0, 1], y: [0, 1] }, magneticField: 0.1 } as const;
    const { levels = [] } = await run({ build, levels: { near: 0, count: 9 } });
    const ring = [0, 1, 2, 3].map((m) => -2 * Math.cos((2 * Math.PI * (m + 0.1)) / 4)).sort((a, b) => a - b);
    expect(
      maxDifference(
        levels.map(({ energy }) => energy),
        ring,
      ),
    ).toBeLessThan(1e-12);
  });

  test("carry the whole current of a very narrow level", async () => {
    const { transport } = await run({ ...site(0.1234, 1e-4), fermiLevel: 1, voltages: [0, 2] });
    expectRelative(transport?.current[0], 6.2712e-8 * QUANTUM, 2e-5);
    expectRelative(
      transport?.current[0],
      2 * Math.PI * 1e-8 * Math.sqrt(1 - 0.1234 ** 2 / 4) * QUANTUM,
      1e-6,
    );
    expectRelative(transport?.noise[0], CHARGE * (transport?.current[0] ?? 0), 1e-6);
  });

  test("notice a narrow dip in a broad transmission", async () => {
    const device = {
      hamiltonian: {
        size: 2,
        entries: [
          [1, 1, 0.3217],
          [0, 1, 0.003],
        ],
      },
      leads: [chain(0), chain(0)],
    } as const;
    const { transport } = await run({ ...device, fermiLevel: 1, voltages: [0, 2], tolerance: 1e-8 });
    expectWithin(
      (transport?.current[0] ?? 0) / QUANTUM,
      2 - (Math.PI * 9e-6) / Math.sqrt(4 - 0.3217 ** 2),
      3e-8,
    );
  });

  test("of a clean chain have Landauer's current, Johnson's noise and the density of the band", async () => {
    const [thermal, fermiLevel, bias] = [300 * KELVIN, -1.95, 0.04];
    const filled = (level: number) => (energy: number) => 1 / (1 + Math.exp((energy - level) / thermal));
    const supply = (level: number) => thermal * Math.log(1 + Math.exp((level + 2) / thermal));
    const { transport, density } = await run({
      ...site(0),
      fermiLevel,
      temperature: 300,
      voltages: [0, bias],
      density: true,
      tolerance: 1e-8,
    });
    expectRelative(transport?.conductance[1][0], filled(fermiLevel)(-2), 1e-8);
    expectRelative(transport?.current[0], QUANTUM * (supply(fermiLevel) - supply(fermiLevel - bias)), 1e-8);
    expectRelative(transport?.current[1], -(transport?.current[0] ?? 0), 1e-12);
    expectRelative(
      transport?.noise[0],
      2 * CHARGE * QUANTUM * thermal * (filled(fermiLevel)(-2) + filled(fermiLevel - bias)(-2)),
      1e-8,
    );
    expectWithin(
      density?.[0],
      (overBand(filled(fermiLevel)) + overBand(filled(fermiLevel - bias))) / 2,
      1e-8,
    );
  });

  test("fill a narrow level in the bias window by half", async () => {
    expectWithin(
      (await run({ ...site(0.1234, 1e-4), fermiLevel: 1, voltages: [0, 2], density: true })).density?.[0],
      0.5,
      1e-6,
    );
  });

  test("give one density by waves and by the lesser Green function", async () => {
    const asked = {
      ...randomDevice({ size: 14, widths: [2, 3, 1], seed: 9 }),
      fermiLevel: 0.1,
      temperature: 500,
      density: true,
    };
    const [sparse, recursion] = await Promise.all(
      (["sparse", "recursion"] as const).map((solver) =>
        run({ ...asked, voltages: [0, 0.3, -0.1], method: { solver } }),
      ),
    );
    expect(maxDifference(sparse.density ?? [], recursion.density ?? [])).toBeLessThan(1e-9);
    expectWithin(
      sparse.transport?.current.reduce((a, b) => a + b),
      0,
      1e-15,
    );
  });
});
