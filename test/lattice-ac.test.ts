import fc from "fast-check";
import { solve } from "sommerfeld";
import { expect, test } from "vitest";
import {
  add,
  type Complex,
  complex,
  conj,
  div,
  I,
  mul,
  scale,
  sqrt,
  sub,
} from "../ts/src/papers/exact/complex.js";
import { referenceChain } from "../ts/src/papers/philip-gilbert.js";
import { EV_PER_KELVIN } from "../ts/src/problems/constants.js";
import { chain, type Lattice, randomDevice } from "./support/lattices.js";
import { entries, entry, expectAllNear, expectNear, largest, total } from "./support/phasors.js";
import { expectRelative, expectWithin, onBothBackends } from "./support/solving.js";

const level = (energy: number) => ({ size: 1, entries: [[0, 0, energy] as const] });

/** The equations of Philip and Gilbert for one site between chains, as corrected, by the trapezoidal rule. */
function singleLevel(
  site: number,
  weight: Complex,
  photon: number,
  thermal: number,
  leads: { coupling: number; level: number; weight: Complex }[],
) {
  const at = (energy: number) => {
    const root = mul(sqrt(complex(energy - 2)), sqrt(complex(energy + 2)));
    const retarded = leads.map(({ coupling }) => scale(sub(complex(energy), root), coupling ** 2 / 2));
    const lesser = leads.map(({ level }, l) =>
      complex(0, (-2 * retarded[l].im) / (1 + Math.exp((energy - level) / thermal))),
    );
    return { retarded, lesser, green: div(complex(1), sub(complex(energy - site), total(retarded))) };
  };
  const integrand = (energy: number) => {
    const [low, high] = [at(energy), at(energy + photon)];
    const change = (part: (state: typeof low) => Complex[]) =>
      total(leads.map(({ weight }, l) => mul(scale(weight, 1 / photon), sub(part(low)[l], part(high)[l]))));
    const retarded = mul(
      mul(
        high.green,
        add(
          weight,
          change((state) => state.retarded),
        ),
      ),
      low.green,
    );
    const advanced = mul(
      conj(mul(high.green, low.green)),
      add(
        weight,
        change((state) => state.retarded.map(conj)),
      ),
    );
    return total([
      mul(mul(high.green, total(high.lesser)), advanced),
      mul(
        mul(
          high.green,
          change((state) => state.lesser),
        ),
        conj(low.green),
      ),
      mul(mul(retarded, total(low.lesser)), conj(low.green)),
    ]);
  };
  const piece = (from: number, to: number) =>
    Array.from({ length: 2000 }, (_, n) => {
      const angle = (Math.PI * n) / 2000;
      return scale(
        integrand(from + ((to - from) * (1 - Math.cos(angle))) / 2),
        ((to - from) * Math.PI * Math.sin(angle)) / 4000,
      );
    });
  return mul(total([...piece(-2 - photon, -2), ...piece(-2, 1.5)]), complex(0, -0.5 / Math.PI));
}

onBothBackends("the AC response", ({ runLattice: run }) => {
  const respond = async (problem: Lattice) => (await run(problem)).ac ?? [];

  test("the reference chain has its admittance, conserves charge on every site, and tends to Landauer's value", async () => {
    const [point, ...slow] = await respond({
      ...referenceChain,
      drive: { photonEnergy: [0.05, 0], leads: [1, 0] },
    });
    expectAllNear(entries(point.inflow), [complex(0.782455, -0.045245), complex(-0.739922, -0.239243)], 1e-6);
    expectNear(total(entries(point.occupation)), complex(0.905554, 0.135387), 1e-6);
    expect(point.admittance.map((row) => entry(row))).toEqual(entries(point.inflow));
    // The builder's bonds run to the left.
    const leftward = [scale(entry(point.inflow, 0), -1), ...entries(point.flow), entry(point.inflow, 1)];
    for (const [n, occupation] of entries(point.occupation).entries())
      expectNear(sub(leftward[n + 1], leftward[n]), mul(complex(0, -2 * Math.PI * 0.05), occupation), 1e-12);
    expectNear(entry(slow[0].inflow), complex(0.775459), 1e-6);
  });

  test("a uniform complex shift and a pure gauge move nothing, under bias too", async () => {
    const biased = { ...referenceChain, voltages: [0.1, -0.1], tolerance: 1e-10 };
    const gauge = [0, 0.3, -1, 0.2, 0.9, 0.1, -0.4, 0];
    const bonds = gauge.slice(1).map((next, n) => [n, n + 1, { im: next - gauge[n] }] as const);
    for (const drive of [
      { leads: ["1 + 2*i", "1 + 2*i"], sites: "1 + 2*i" },
      { sites: gauge.map((im) => ({ im })), bonds },
    ]) {
      const [{ occupation, inflow, flow }] = await respond({
        ...biased,
        drive: { photonEnergy: 0.05, ...drive },
      });
      expect(largest([occupation, inflow, flow].flatMap(entries))).toBeLessThan(1e-10);
    }
  });

  test("a biased level between three leads follows the paper's equations", async () => {
    const leads = [
      { coupling: 0.5, level: 0.4, weight: complex(1) },
      { coupling: 0.3, level: 0.1, weight: complex(0.2, -0.7) },
      { coupling: 0.4, level: -0.3, weight: complex(0) },
    ];
    const [{ occupation }] = await respond({
      hamiltonian: level(0.2),
      leads: leads.map(({ coupling }) => chain(0, coupling)),
      fermiLevel: 0,
      voltages: leads.map(({ level }) => -level),
      temperature: 0.04 / EV_PER_KELVIN,
      drive: { photonEnergy: 0.3, leads: leads.map(({ weight }) => weight), sites: [{ re: 0.3, im: 0.4 }] },
    });
    expectAllNear(entries(occupation), [singleLevel(0.2, complex(0.3, 0.4), 0.3, 0.04, leads)], 1e-6);
  });

  test("random devices conserve charge, and recursion agrees with dense inversion", () =>
    fc.assert(
      fc.asyncProperty(fc.nat(), fc.integer({ min: 9, max: 14 }), async (seed, size) => {
        const device = randomDevice({ size, widths: [2, 1], seed });
        const drive = { photonEnergy: 0.2, leads: [1, "i"], sites: 0.4, bonds: [[3, 4, 0.7] as const] };
        const problem = { ...device, fermiLevel: 0.1, voltages: [0, 0.1], drive, tolerance: 1e-3 };
        const [{ ac: [point] = [], bonds }, [dense]] = await Promise.all([
          run(problem),
          respond({ ...problem, method: { solver: "dense" } }),
        ]);
        for (const part of ["occupation", "inflow", "flow"] as const)
          expectAllNear(entries(point[part]), entries(dense[part]), 1e-7);
        const left = entries(point.occupation).map((occupation) =>
          mul(scale(I, 2 * Math.PI * 0.2), occupation),
        );
        for (const [b, flow] of entries(point.flow).entries()) {
          const [from, to] = [bonds?.from[b] ?? 0, bonds?.to[b] ?? 0];
          [left[from], left[to]] = [sub(left[from], flow), add(left[to], flow)];
        }
        const touched = device.leads.flatMap(({ coupling }) => coupling.map(([, site]) => site));
        expect(largest(left.filter((_, site) => !touched.includes(site)))).toBeLessThan(1e-10);
        expectNear(total([...left, ...entries(point.inflow)]), complex(0), 1e-10);
      }),
      { numRuns: 2, seed: 10 },
    ));

  test("at zero frequency three leads in a magnetic field have their conductances", async () => {
    const leads = [
      [-1, 0],
      [1, 0],
      [0, 1],
    ].map((direction) => ({ direction }));
    const build = { lattice: "square", shape: { x: [0, 1], y: [0, 1] }, magneticField: 0.1, leads } as const;
    const { ac = [], transport } = await run({
      build,
      fermiLevel: -1.3,
      drive: { photonEnergy: 0 },
      tolerance: 1e-5,
    });
    expect(Math.abs(ac[0].admittance[1].re[0] - ac[0].admittance[0].re[1])).toBeGreaterThan(0.01);
    for (const [to, from] of [
      [1, 0],
      [0, 1],
      [2, 0],
      [1, 2],
    ])
      expectWithin(-ac[0].admittance[to].re[from], transport?.conductance[to][from] ?? 0, 1e-5);
  });

  test("a bound state is filled: the static response is the slope of the density", async () => {
    const well = (depth: number) => ({
      hamiltonian: level(depth),
      leads: [chain(0), chain(0)],
      fermiLevel: 0.3,
    });
    const [{ occupation }] = await respond({ ...well(-1), drive: { photonEnergy: 0, sites: [1] } });
    const [up, down] = await Promise.all(
      [1e-4, -1e-4].map((step) => run({ ...well(step - 1), density: true, tolerance: 1e-11 })),
    );
    expectRelative(occupation.re[0], ((up.density?.[0] ?? 0) - (down.density?.[0] ?? 0)) / 2e-4, 1e-6);
  });

  test("a dimer without leads has the polarisability of its one transition", async () => {
    const [thermal, photon] = [0.4, 1.5];
    const [{ occupation }] = await respond({
      build: { lattice: "chain", shape: { x: [0, 1] } },
      fermiLevel: 0,
      temperature: thermal / EV_PER_KELVIN,
      drive: { photonEnergy: photon, sites: "1 - 2*x" },
    });
    const exact = (2 * Math.tanh(0.5 / thermal)) / (photon ** 2 - 4);
    expectAllNear(entries(occupation), [complex(exact), complex(-exact)], 1e-6);
  });

  test.each([0.1, 0.15])(
    "a level 4e-8 wide absorbs by the golden rule, with the Fermi level at %f",
    async (fermiLevel) => {
      const leads = [chain(0, 1e-4), chain(0, 1e-4)];
      const [{ inflow }] = await respond({
        hamiltonian: level(0.1234),
        leads,
        fermiLevel,
        drive: { photonEnergy: 0.05, leads: [1, 0] },
      });
      const other = 0.1234 + 0.05 * Math.sign(fermiLevel - 0.1234);
      expectRelative(inflow.re[0], (Math.PI * 1e-8 * Math.sqrt(4 - other ** 2)) / 0.05, 1e-5);
    },
  );

  test("a clean chain whose band edge is partly filled gives finite values", async () => {
    const problem = {
      hamiltonian: level(0),
      leads: [chain(0), chain(0)],
      fermiLevel: -1.98,
      temperature: 300,
    };
    const [{ inflow }] = await respond({
      ...problem,
      drive: { photonEnergy: 0, leads: [1, 0] },
      tolerance: 1e-4,
    });
    expectRelative(inflow.re[0], 1 / (1 + Math.exp(-0.02 / (300 * EV_PER_KELVIN))), 1e-4);
  });
});

test("the limit of zero frequency is taken below the width of a narrow resonance", async () => {
  const { ac = [], transport } = await solve({
    kind: "lattice",
    hamiltonian: level(0.1234),
    leads: [chain(0, 1e-4), chain(0, 1e-4)],
    fermiLevel: 0.1,
    temperature: 300,
    drive: { photonEnergy: 0, leads: [1, 0] },
  });
  expectRelative(ac[0].inflow.re[0], transport?.conductance[1][0] ?? 0, 1e-3);
});

test.each([
  [{ fermiLevel: undefined, temperature: undefined }, {}, "drive", "fermiLevel"],
  [{}, { photonEnergy: -1 }, "drive.photonEnergy", "from 0"],
  [{}, { leads: [1] }, "drive.leads", "each of the 2 leads"],
  [{}, { sites: [1, 2] }, "drive.sites", "each of the 8 orbitals"],
  [{}, { bonds: [[0, 5, 1]] }, "drive.bonds", "no hopping joins 0 and 5"],
  [{}, { bonds: [[0, 1, 1]], photonEnergy: 0 }, "drive.bonds", "above 0"],
])("a drive with %j and %j names the field and the cure", async (change, drive, field, cure) => {
  const problem = { ...referenceChain, ...change, drive: { photonEnergy: 0.1, ...drive } };
  await expect(solve(problem as never)).rejects.toMatchObject({
    field,
    message: expect.stringContaining(cure),
  });
});
