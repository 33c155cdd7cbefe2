import { expect, test } from "vitest";
import { transmission } from "../bench/baseline/chain.js";
import * as baseline from "../bench/baseline/double-barrier.js";
import { exactTransmission } from "./support/exact.js";
import { type Device, expectRelative, expectWithin, flat, onBothBackends } from "./support/solving.js";

const METHODS: [NonNullable<Device["method"]>, number][] = [
  [{ scheme: "negf-differences" }, 2],
  [{ scheme: "negf-differences", boundary: "lattice" }, 2],
  [{ scheme: "negf-elements" }, 2],
  [{ scheme: "numerov", boundary: "c4tbc" }, 4],
  [{ scheme: "numerov", boundary: "d4tbc" }, 4],
  [{ scheme: "numerov", boundary: "adtbc" }, 4],
  [{ scheme: "numerov", order: 6 }, 6],
];

onBothBackends("named schemes", ({ attempt, point, run }) => {
  test.each(METHODS)("%j converges at order %d, with a true error estimate", async (method, order) => {
    // Two barriers and a well with a bound state, under bias.
    const bandEdge = "0.3*exp(-((x - 14)/2)^2) - 0.2*exp(-((x - 20)/3)^2) + 0.2*exp(-((x - 26)/2)^2)";
    const device = {
      layers: [{ thickness: 40, mass: 0.067, bandEdge }],
      fermiLevel: 0.05,
      bias: 0.02,
      biasDrop: "(1 + erf((x - 20)/3))/2",
      energies: 0.2,
      probes: 20,
      tolerance: 1e-10,
    };
    const exact = await point(device);
    const errors = async (intervals: number) => {
      const [found] = (await attempt({ ...device, method: { ...method, intervals } })).points;
      const quantities = ({ spectrum, current = 0, profile, boundStates }: typeof found) => [
        spectrum.transmission[0],
        current,
        profile.density?.[0] ?? 0,
        boundStates[0].energy,
      ];
      const relative = quantities(found).map((value, i) => Math.abs(value / quantities(exact)[i] - 1));
      expect(3 * found.error).toBeGreaterThan(Math.max(...relative.slice(0, 3)));
      return relative;
    };
    const intervals = order === 2 ? 400 : 120;
    const [coarse, fine] = [await errors(intervals), await errors(2 * intervals)];
    for (const [i, error] of coarse.entries()) expectWithin(Math.log2(error / fine[i]), order, 0.25);
  });

  test.each(["negf-differences", "negf-elements"] as const)(
    "%s refines its grid by itself across a jump in mass",
    async (scheme) => {
      const layers = [flat(4), flat(4, 0.3, 0.15), flat(8, 0.05, 0.1)];
      const result = await run({ layers, energies: 0.2, tolerance: 1e-5, method: { scheme } });
      expectRelative(result.points[0].spectrum.transmission[0], exactTransmission(layers, 0, 0.2), 1e-5);
      expect(result.method.intervals).toBeGreaterThan(256);
    },
  );

  test("differences agree with the TypeScript baseline", async () => {
    const device = {
      ...baseline.problem(334),
      energies: { from: 0.01, to: 0.5, points: 65 },
      fermiLevel: baseline.FERMI_LEVEL,
      probes: { from: 0, to: baseline.LENGTH, points: 334 },
    };
    const [{ spectrum, profile }] = (await attempt(device)).points;
    for (const [i, value] of transmission(baseline.chain(334), spectrum.energy).entries())
      expectRelative(spectrum.transmission[i], value, 1e-10);
    for (const [i, value] of baseline.density(334, 20_000).entries())
      expectRelative(profile.density?.[i], value, 1e-6);
  });

  test.each(METHODS)(
    "%j on 30 points in 100 nm warns that the grid cannot carry a 100 meV step",
    async (method) => {
      const device = {
        layers: [flat(50, 0, 0.19), flat(50, 0.1, 0.19)],
        method: { ...method, intervals: 29 },
      };
      for (const extra of [{}, { energies: [0.11, 0.2] }, { fermiLevel: 0.12, bias: 0.01 }]) {
        const result = await attempt({ ...device, ...extra });
        expect(result.converged).toBe(false);
        expect(result.warnings.find(({ code }) => code === "coarse-grid")?.message).toMatch(
          /grid cannot carry the energ/,
        );
      }
    },
  );
});
