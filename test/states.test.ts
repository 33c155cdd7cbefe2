import { expect, test } from "vitest";
import { BOLTZMANN, CHARGE, HBAR, MASS_UNIT } from "../ts/src/papers/exact/units.js";
import { exactTransmission } from "./support/exact.js";
import {
  bisect,
  expectRelative,
  expectWithin,
  flat,
  maxDifference,
  onBothBackends,
  trapezoid,
} from "./support/solving.js";

const M = 0.067 * MASS_UNIT;
const KT = 300 * BOLTZMANN;
/** Electrons per nm² in a state this far below the Fermi level. */
const supply = (depth: number) => ((M * KT) / (2 * Math.PI)) * Math.log1p(Math.exp(depth / KT));

/** The ground state of a square well of 5 nm and 0.3 eV, and its half-width behind barriers this thick. */
function squareWell(barrier = Infinity) {
  const energy = bisect(
    (e) => Math.sqrt(e) * Math.tan(2.5 * Math.sqrt(M * e)) - Math.sqrt(0.3 - e),
    0.01,
    0.2,
  );
  const [k, kappa] = [Math.sqrt(M * energy), Math.sqrt(M * (0.3 - energy))];
  const peak = 1 / (2.5 + 1 / kappa);
  const leak = (barrier: number) =>
    ((16 * energy * (0.3 - energy)) / 0.3 ** 2) * Math.exp(-2 * kappa * barrier) * ((k / M) * (peak / 2));
  return { energy, peak, leak, width: 2 * leak(barrier) };
}
const doubleBarrier = (left: number, right = left) => [
  flat(3),
  flat(left, 0.3),
  flat(5),
  flat(right, 0.3),
  flat(3),
];

onBothBackends("resonances and states", ({ point, run }) => {
  test.each([12, 16, 20, 30, 60, 200])(
    "a resonance behind %d nm barriers has its energy, width, charge and current",
    async (barrier) => {
      const { energy, width, peak } = squareWell(barrier);
      const center = 5.5 + barrier;
      // A bias that lowers the right Fermi level and leaves the potential flat.
      const device = {
        layers: doubleBarrier(barrier),
        temperature: 300,
        fermiLevel: 0.05,
        biasDrop: 0,
        probes: center,
      };
      const found = await point(device);
      expectRelative(found.resonances[0].energy, energy, 1e-6);
      expectRelative(found.resonances[0].width, width, 1e-5);
      expectRelative(
        found.spectrum.transmission.reduce(
          (max, t, i) => (found.spectrum.energy[i] < 0.15 ? Math.max(max, t) : max),
          0,
        ),
        1,
        1e-6,
      );
      // States above the barriers add a little.
      expectRelative(found.profile.density?.[0], 1e21 * peak * supply(0.05 - energy), 2e-3);

      const cold = await point({ ...device, temperature: 0, fermiLevel: energy + 0.01, bias: 0.02 });
      const electrons = (M / (2 * Math.PI)) * 0.01;
      expectRelative(cold.profile.density?.[0], (1e21 * peak * electrons) / 2, 1e-5);
      expectRelative(cold.current, (1e14 * CHARGE ** 2 * electrons * width) / (4 * HBAR), 1e-4);
    },
  );

  test("a sharp resonance is filled by the contact behind the thinner barrier", async () => {
    const { energy, peak, leak } = squareWell();
    const found = await point({
      layers: doubleBarrier(40, 41),
      temperature: 0,
      fermiLevel: energy + 0.01,
      bias: 0.02,
      biasDrop: 0,
      probes: 45.5,
    });
    expectRelative(
      found.profile.density?.[0],
      (1e21 * peak * M * 0.01 * leak(40)) / (2 * Math.PI * (leak(40) + leak(41))),
      1e-6,
    );
  });

  test("the adaptive spectrum is exact, and fine enough to integrate", async () => {
    const layers = doubleBarrier(9);
    const { spectrum, resonances } = await point({ layers });
    const below = spectrum.energy.findIndex((energy) => energy > 0.15);
    expectRelative(
      trapezoid(spectrum.energy.slice(0, below), spectrum.transmission),
      (Math.PI / 2) * resonances[0].width,
      0.01,
    );
    for (let i = 0; i < spectrum.energy.length; i += 13)
      expectRelative(spectrum.transmission[i], exactTransmission(layers, 0, spectrum.energy[i]), 1e-6);
  });

  test("a superlattice of n wells has a miniband of n resonances", async () => {
    const wells = Array.from({ length: 12 }, () => [flat(5), flat(6, 0.3)]).flat();
    const { resonances } = await point({ layers: [flat(2), flat(6, 0.3), ...wells, flat(2)] });
    expect(resonances.filter(({ energy }) => energy < 0.15)).toHaveLength(12);
  });

  test("the current is the Tsu-Esaki integral of the exact transmission", async () => {
    const layers = [flat(2), flat(3, 0.25, 0.09), flat(2)];
    const roots = Array.from({ length: 401 }, (_, i) => i / 400);
    const integrand = roots.map(
      (u) => 2 * u * exactTransmission(layers, 0.1, u * u) * (supply(0.04 - u * u) - supply(-0.06 - u * u)),
    );
    const { current } = await point({ layers, bias: 0.1, fermiLevel: 0.04 });
    expectRelative(current, (1e14 * CHARGE ** 2 * trapezoid(roots, integrand)) / (2 * Math.PI * HBAR), 1e-6);
  });

  test("a bound state is normalised over the whole line, and filled unless ignored", async () => {
    const { energy, peak } = squareWell();
    const device = { layers: [flat(1, 0.3), flat(5), flat(1, 0.3)], fermiLevel: 0.1, probes: 3.5 };
    const [filled, ignored] = [await point(device), await point({ ...device, boundStates: "ignore" })];
    expectRelative(filled.boundStates[0].energy, energy, 1e-10);
    expectRelative(filled.boundStates[0].probabilityDensity[0], peak, 1e-6);
    // The second state is odd, and so absent from the centre.
    expectRelative(
      (filled.profile.density?.[0] ?? 0) - (ignored.profile.density?.[0] ?? 0),
      1e21 * peak * supply(0.1 - energy),
      1e-6,
    );
    expect([filled.boundStates.length, ignored.boundStates.length]).toEqual([2, 0]);
  });

  test.each([10, 20, 24, 28, 80])(
    "two wells %d nm apart hold two ground states, however degenerate",
    async (gap) => {
      const { energy, peak } = squareWell();
      const layers = [flat(4, 0.3), flat(5), flat(gap, 0.3), flat(5), flat(4, 0.3)];
      const { boundStates, profile } = await point({
        layers,
        temperature: 0,
        fermiLevel: 0.15,
        probes: [6.5, 11.5 + gap],
      });
      expect(boundStates.filter((state) => state.energy < 0.15)).toHaveLength(2);
      for (const density of profile.density ?? [])
        expectRelative(density, (1e21 * peak * M * (0.15 - energy)) / (2 * Math.PI), gap > 10 ? 1e-6 : 1e-3);
    },
  );

  test("the density is continuous as a bound state peels off the band edge", async () => {
    const density = async (depth: number) =>
      (await point({ layers: [flat(1), flat(5, -depth), flat(1)], fermiLevel: 0.05, probes: 3.5 })).profile
        .density?.[0] ?? 0;
    const level = await density(0);
    const slope = ((await density(1e-5)) - (await density(-1e-5))) / 2e-5;
    for (const depth of [1e-6, -1e-6, 1e-8, -1e-8])
      expectRelative(await density(depth), level + slope * depth, 1e-8);
  });

  test("scattering states and the local density of states at a step", async () => {
    const [energy, x] = [0.15, [0, 2.2, 5, 8.7, 10]];
    const { scatteringStates, localDensityOfStates } = await point({
      layers: [flat(5), flat(5, 0.1, 0.1)],
      probes: x,
      scatteringStates: [energy, 0.05],
      localDensityOfStates: energy,
    });
    const [k, q] = [Math.sqrt(M * energy), Math.sqrt(0.1 * MASS_UNIT * 0.05)];
    const [left, right] = [(2 * k) / M, (2 * q) / (0.1 * MASS_UNIT)];
    const r = (left - right) / (left + right);
    const psi = (wave: typeof Math.cos) =>
      x.map((at) => (at < 5 ? wave(k * at) + r * wave(k * (10 - at)) : (1 + r) * wave(5 * k + q * (at - 5))));
    const [open, closed] = scatteringStates ?? [];
    expect(maxDifference(open.fromLeft?.re ?? [], psi(Math.cos))).toBeLessThan(1e-6);
    expect(maxDifference(open.fromLeft?.im ?? [], psi(Math.sin))).toBeLessThan(1e-6);
    expect(Object.keys(closed)).toEqual(["energy", "fromLeft"]);
    expectRelative(localDensityOfStates?.values[0][2], 2 / (Math.PI * (left + right)), 1e-6);
  });

  test("materials have their published band offsets, and a layer may override them", async () => {
    const materials = ["GaAs", "Al0.3Ga0.7As", "Ga0.47In0.53As", "InAlAs", "Si", "SiO2"];
    const layers = [
      ...materials.map((material) => ({ thickness: 1, material })),
      { thickness: 1, material: "AlGaAs", fraction: { from: 0, to: 0.6 } },
      { thickness: 1, material: "GaAs", bandEdge: 0.123 },
    ];
    const { points } = await run({
      layers,
      temperature: 0,
      energies: 1,
      probes: layers.map((_, i) => i + 0.5),
    });
    const [gaAs, alGaAs, inGaAs, inAlAs, si, oxide, graded, overridden] = points[0].profile.bandEdge;
    expect(gaAs).toBe(0);
    expectWithin(alGaAs, 0.26, 0.005);
    expectWithin(inAlAs - inGaAs, 0.52, 0.01);
    expectWithin(oxide - si, 3.15, 1e-12);
    expectWithin(graded, alGaAs, 1e-12);
    expect(overridden).toBe(0.123);
  });
});
