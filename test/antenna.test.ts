import fc from "fast-check";
import type { AntennaPoint, AntennaProblem } from "sommerfeld";
import { expect, test } from "vitest";
import { abs, add, cis, complex, div, I, mul, scale, sub } from "../ts/src/papers/exact/complex.js";
import { monopole } from "../ts/src/papers/philip-gilbert.js";
import { HBAR, SPEED_OF_LIGHT, VACUUM_IMPEDANCE } from "../ts/src/problems/constants.js";
import { chain } from "./support/lattices.js";
import { entries, entry, expectAllNear, expectNear, total } from "./support/phasors.js";
import { expectRelative, expectWithin, onBothBackends } from "./support/solving.js";

type Antenna = Omit<AntennaProblem, "kind">;

const K = 2 * Math.PI;
/** A wavelength of 1 m, and no fields or pattern to report. */
const METRE = {
  lengthUnit: "m",
  frequency: SPEED_OF_LIGHT,
  probes: [],
  directions: { theta: 90, phi: 0 },
} as const;
const alongZ = (from: number, to: number, current: string | number | number[] = 1) => [
  { path: [from, to].map((z) => [0, 0, z]), current },
];
/** Z₀ Cin(2π)/4π. */
const HALF_WAVE = (VACUUM_IMPEDANCE * 2.437653393) / (4 * Math.PI);
const impedanceOf = ({ impedance }: AntennaPoint) => impedance ?? complex(Number.NaN);

onBothBackends("the field", ({ runAntenna: run }) => {
  const point = async (problem: Antenna) => (await run(problem)).points[0];

  test("a point source gives exp(ikr)/4πr, with the errors of the seven-point stencil", async () => {
    const [spacing, cells] = [0.0786 / K, [5, 10, 20]];
    const probes = cells.map((n) => [n * spacing, 0, spacing / 2]);
    const { field, lorenzError } = await point({
      ...METRE,
      currents: alongZ(0, spacing),
      probes,
      method: { spacing },
    });
    for (const [n, expected] of [0.012, 0.0032, 0.0009].entries()) {
      const exact = scale(
        cis(K * probes[n][0]),
        ((VACUUM_IMPEDANCE / SPEED_OF_LIGHT) * spacing) / (4 * Math.PI * probes[n][0]),
      );
      expectRelative(abs(sub(div(entry(field.vectorPotential.z, n), exact), complex(1))), expected, 0.06);
    }
    expect(lorenzError).toBeLessThan(1e-12);
  });

  test("a short current has Hertz's near field", async () => {
    const [spacing, r] = [0.01, 0.3];
    const currents = alongZ(-spacing / 2, spacing / 2);
    const { field } = await point({
      ...METRE,
      currents,
      probes: [
        [r, 0, 0],
        [0, 0, r],
      ],
      method: { spacing },
      tolerance: 0.01,
    });
    const wave = scale(cis(K * r), spacing / (4 * Math.PI * r));
    const [near, magnetic] = [complex(1 / r, 1 / (K * r * r)), complex(1 / r, -K)];
    const electric = [sub(complex(0, K), near), scale(near, 2)].map((part) =>
      scale(mul(wave, part), VACUUM_IMPEDANCE),
    );
    expectAllNear(entries(field.electric.z), electric, 3e-3);
    expectAllNear(
      [entry(field.magnetic.y)],
      [scale(mul(wave, magnetic), VACUUM_IMPEDANCE / SPEED_OF_LIGHT)],
      3e-3,
    );
  });

  test("monopoles have their directivities and resistances, and the power leaves through a closed surface", async () => {
    const grounded = { ...METRE, walls: { zMin: 0 } };
    const quarter = await point({ ...grounded, currents: alongZ(0, 0.25, "cos(k*z)") });
    const short = await point({ ...grounded, currents: alongZ(0, 0.01, [1, 0]) });
    expectRelative(quarter.directivity, 3.2818, quarter.error);
    expectRelative(quarter.impedance?.re, HALF_WAVE / 2, quarter.error);
    expectWithin(quarter.peak?.theta, 90, 0.01);
    expectRelative(short.directivity, 3, 1e-3);
    for (const { power } of [quarter, short]) expectRelative(power.surface, power.radiated ?? 0, 1e-3);
  });

  test("the flux converges at second order, within the estimate", async () => {
    const errors = [];
    for (const spacing of [1 / 12, 1 / 24]) {
      const { power, error } = await point({
        ...METRE,
        currents: alongZ(-0.25, 0.25, "cos(k*z)"),
        method: { spacing },
        tolerance: 0.05,
      });
      errors.push(Math.abs((2 * (power.surface ?? 0)) / HALF_WAVE - 1));
      expect(errors.at(-1)).toBeLessThan(1.1 * error);
    }
    expectWithin(Math.log2(errors[0] / errors[1]), 2, 0.1);
  });

  test("a loop a millionth of a wavelength across keeps its radiation resistance", async () => {
    const path = [
      [0, 0, 0],
      [1, 0, 0],
      [1, 1, 0],
      [0, 1, 0],
      [0, 0, 0],
    ];
    const { impedance, power } = await point({
      ...METRE,
      lengthUnit: "um",
      currents: [{ path, current: 1 }],
      method: { spacing: 0.25 },
    });
    expectRelative(impedance?.re, (VACUUM_IMPEDANCE * (K * 1e-6) ** 4) / (6 * Math.PI), 1e-3);
    expect([Math.sign(impedance?.im ?? 0), power.surface]).toEqual([-1, undefined]);
  });

  test("any short current in a corner has the far field of its images", () => {
    const within = (min: number, max: number) =>
      fc.array(fc.double({ min, max, noNaN: true }), { minLength: 3, maxLength: 3 });
    return fc.assert(
      fc.asyncProperty(within(0.03, 0.1), within(0.002, 0.004), async (place, step) => {
        const [theta, phi, permittivity] = [1.1, -0.5, 2.25];
        const { farField, error } = await point({
          ...METRE,
          permittivity,
          walls: { xMin: 0, yMax: 0.15 },
          currents: [
            { path: [-0.5, 0.5].map((side) => place.map((x, a) => x + side * step[a])), current: 1 },
          ],
          directions: { theta: (theta * 180) / Math.PI, phi: [(phi * 180) / Math.PI, 180] },
          method: { spacing: 0.008 },
          tolerance: 0.2,
        });
        const toward = (theta: number, phi: number) => [
          Math.sin(theta) * Math.cos(phi),
          Math.sin(theta) * Math.sin(phi),
          Math.cos(theta),
        ];
        const dot = (a: number[], b: number[]) => a.reduce((sum, part, n) => sum + part * b[n], 0);
        const exact = [toward(theta + Math.PI / 2, phi), toward(Math.PI / 2, phi + Math.PI / 2)].map(
          (unit) => {
            const images = [
              [1, 1],
              [1, -1],
              [-1, 1],
              [-1, -1],
            ].map(([x, y]) => {
              const at = [x * place[0], 0.15 + y * (place[1] - 0.15), place[2]];
              return scale(
                cis(-1.5 * K * dot(toward(theta, phi), at)),
                x * y * dot(unit, [x * step[0], y * step[1], step[2]]),
              );
            });
            return mul(scale(I, (K * VACUUM_IMPEDANCE) / (4 * Math.PI)), total(images));
          },
        );
        expectAllNear(
          farField ? [entry(farField.theta), entry(farField.phi)] : [],
          exact,
          Math.min(error, 0.02),
        );
        expect(farField?.directivity[1]).toBe(0);
      }),
      { numRuns: 3, seed: 10 },
    );
  });

  test("a post in a waveguide sees the impedance of its one mode", async () => {
    const walls = { xMin: -0.35, xMax: 0.35, zMin: 0, zMax: 0.1 };
    const { impedance, farField, error } = await point({ ...METRE, walls, currents: alongZ(0, 0.1) });
    expectRelative(impedance?.re, VACUUM_IMPEDANCE / 7 / Math.sqrt(1 - 1 / 1.4 ** 2), error);
    expect(farField).toBeUndefined();
  });

  test("a current at the centre of a dielectric sphere radiates by Mie's coefficient, within the estimate", async () => {
    const [index, radius, length] = [1.6, 0.12, 0.02];
    const [x, y] = [K * radius, index * K * radius];
    const [psi, slope] = [Math.sin(y) / y - Math.cos(y), Math.cos(y) / y + Math.sin(y) * (1 - 1 / y ** 2)];
    const [xi, rise] = [complex(-1, -1 / x), complex(1 / x, 1 / x ** 2 - 1)].map((part) => mul(cis(x), part));
    const passed = div(I, sub(scale(rise, psi), scale(xi, slope / index)));
    const { farField, error } = await point({
      ...METRE,
      currents: alongZ(-length / 2, length / 2),
      regions: [{ sphere: { center: [0, 0, 0], radius }, permittivity: index ** 2 }],
      method: { spacing: 0.02 },
      tolerance: 0.1,
    });
    expectAllNear(
      farField ? [entry(farField.theta)] : [],
      [mul(passed, complex(0, (-K * VACUUM_IMPEDANCE * length) / (4 * Math.PI)))],
      Math.min(error, 0.01),
    );
  });

  test("between plates, the power put in is what lossy regions absorb and what flows out", async () => {
    const { power } = await point({
      ...METRE,
      walls: { zMin: 0, zMax: 0.1 },
      currents: alongZ(0, 0.1),
      regions: [
        { box: { x: [-0.1, 0.03], y: [-0.05, 0.05], z: [-1, 0.045] }, permittivity: "3 + i" },
        { cylinder: { from: [0.06, 0, 0.03], to: [0.1, 0.04, 0.07], radius: 0.03 }, permittivity: "2 + 2*i" },
      ],
      method: { spacing: 0.0125 },
      tolerance: 0.1,
    });
    expect(power.absorbed).toBeGreaterThan(0.01 * power.input);
    expectRelative(power.absorbed + (power.surface ?? 0), power.input, 1e-4);
  });
});

onBothBackends("a device in its field", ({ runAntenna: run, runLattice }) => {
  const point = async (problem: Antenna) => (await run(problem)).points[0];
  const dot = { hamiltonian: { size: 1, entries: [] }, fermiLevel: 0.2 };
  const small = { frequency: 2e14, probes: [], directions: { theta: 90, phi: 0 }, method: { spacing: 1 } };
  const added = async (problem: Antenna, feedback: AntennaProblem["feedback"]) => {
    const [on, off] = await Promise.all(
      [feedback, "off" as const].map((feedback) => point({ ...problem, feedback })),
    );
    return sub(impedanceOf(on), impedanceOf(off));
  };

  test("the field adds a capacitance in series with a dot, and in full the impedance of its feed", async () => {
    const space = { ...small, walls: { zMin: 0 }, permittivity: 4 };
    const device = { ...dot, positions: { x: [0], z: [8] }, leads: [chain(0)], acVoltages: [1e-3] };
    // Watson's integral for the cubic grid, less the image.
    const elastance = 0.252731 - (1 + 1 / (4 * 16 ** 2)) / (4 * Math.PI * 16);
    const reactance = (VACUUM_IMPEDANCE * SPEED_OF_LIGHT * elastance) / (4 * K * small.frequency * 1e-9);
    expectAllNear([await added({ ...space, device }, "quasi-static")], [complex(0, reactance)], 2e-5);
    const wire = impedanceOf(await point({ ...space, currents: alongZ(0, 8) }));
    expectAllNear([await added({ ...space, device }, "full")], [wire], 2e-5);
    expect(Math.abs(wire.im / reactance - 1)).toBeGreaterThan(1e-3);
  });

  test("two leads that share a generator add the inductance of their loop", async () => {
    const sides = [-3, 3].map((x) => [
      [0, 4, 0],
      [x, 4, 0],
      [x, 0, 0],
    ]);
    const device = {
      ...dot,
      positions: { x: [0] },
      leads: [chain(0), chain(0)],
      acVoltages: [1, -1],
      feeds: sides,
      degeneracy: 2,
    };
    const loop = await point({
      ...small,
      currents: [{ path: [...sides[0], ...sides[1].toReversed()], current: 1 }],
    });
    expectAllNear([await added({ ...small, device }, "full")], [impedanceOf(loop)], 1e-3);
  });

  test("the potentials of a strongly coupled wire, given to the lattice alone, bring back its charge", async () => {
    const build = {
      lattice: "chain",
      spacing: 2,
      shape: { x: [2, 8] },
      leads: [{ direction: [-1] }],
    } as const;
    const probes = [1, 3, 5, 7].map((x) => [x, 0, 0]);
    const lit = [
      {
        path: [
          [0, 4, 0],
          [8, 4, 0],
        ],
        current: "1e-8*cos(pi*x/16)",
      },
    ];
    const problem = {
      ...small,
      frequency: 5e14,
      walls: { xMin: 0 },
      probes,
      currents: lit,
      method: { spacing: 2 },
    };
    const { device, field, lorenzError } = await point({
      ...problem,
      device: { build, fermiLevel: -0.5, acVoltages: [1e-3] },
    });
    const angular = K * problem.frequency;
    const gains = entries(field.vectorPotential.x).map((potential) =>
      mul(complex(0, -angular * 2e-9), potential),
    );
    const drive = {
      photonEnergy: HBAR * 1e-15 * angular,
      leads: [add(gains[0], complex(-1e-3))],
      sites: device && entries(device.potential).map((potential) => scale(potential, -1)),
      bonds: gains.slice(1).map((gain, n) => [n, n + 1, gain] as const),
    };
    const { ac = [] } = await runLattice({ build, fermiLevel: -0.5, drive });
    expectAllNear(
      device ? entries(device.charge) : [],
      entries(ac[0].occupation).map((part) => scale(part, -1.602176634e-19)),
      1e-5,
    );
    expect(device?.iterations).toBeGreaterThan(2);
    expect(lorenzError).toBeLessThan(1e-12);
  });

  test("the quantum monopole settles to well under a microvolt", async () => {
    const { device, directivity, impedance, power } = await point(monopole(0.034, "full", false));
    expect(device?.change).toBeLessThan(1e-8);
    expectWithin(directivity, 3.202, 1e-3);
    expectNear(impedance, div(complex(1e-3), device ? entry(device.leadCurrent) : complex(0)), 1e-3);
    expect(power.input).toBeGreaterThan(power.radiated ?? Infinity);
  });
});
