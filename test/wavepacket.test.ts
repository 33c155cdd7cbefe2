/** Wave packets with only a tolerance given, against independent solutions. */
import fc from "fast-check";
import { solve } from "sommerfeld";
import { expect, test } from "vitest";
import { expectRelative, expectWithin, onBothBackends } from "./support/solving.js";
import { distance, gaussian, layeredPacket, sampled, splitStep } from "./support/spectral.js";
import { codes, layered, type Packet } from "./support/waves.js";

const TOLERANCES = [1e-4, 1e-6, 1e-9];
const start = { center: -5, width: 0.9, wavenumber: 2.5 };
const probes = Array.from({ length: 41 }, (_, i) => -9.93 + 0.47 * i);
const times = [0.7, Math.PI, 6];
const window = { domain: { x: [-16, 12] }, initial: { gaussian: start }, times, probes };

const SMOOTH = {
  barrier: ["3*exp(-x^2)", (x: number) => 3 * Math.exp(-x * x)],
  "driven barrier": [
    "3*exp(-x^2)*(1 + 0.2*sin(t))",
    (x: number, t: number) => 3 * Math.exp(-x * x) * (1 + 0.2 * Math.sin(t)),
  ],
  "shaken well": [
    "-4*exp(-(x - 0.5*sin(3*t))^2)",
    (x: number, t: number) => -4 * Math.exp(-((x - 0.5 * Math.sin(3 * t)) ** 2)),
  ],
  "passing barrier": [
    "2*exp(-(x - 4 + 1.5*t)^2)",
    (x: number, t: number) => 2 * Math.exp(-((x - 4 + 1.5 * t) ** 2)),
  ],
  // The box closes each step again, far from the window.
  "smooth step": ["1 + tanh(2*x)", (x: number) => Math.tanh(2 * x) - Math.tanh(2 * (x - 70))],
  "driven lead": [
    "(1 + tanh(2*x))*sin(2*t)",
    (x: number, t: number) => (Math.tanh(2 * x) - Math.tanh(2 * (x - 70))) * Math.sin(2 * t),
  ],
} as const;

const references = new Map<string, ReturnType<typeof splitStep>>();
function reference(name: keyof typeof SMOOTH) {
  const box = {
    half: 80,
    points: 2048,
    step: 0.01,
    initial: gaussian(-5, 0.9, 2.5),
    potential: SMOOTH[name][1],
  };
  if (!references.has(name)) references.set(name, splitStep(box, times, probes));
  return references.get(name) ?? [];
}

onBothBackends("a wave packet", ({ runPacket: run, backend }) => {
  /** Checks ψ, the error estimate and the balance of probability. */
  async function expectExact(packet: Packet, exact: ReturnType<typeof splitStep>, conserved = true) {
    const result = await run(packet);
    const { tolerance = 1e-6 } = packet;
    for (const [i, { psi, probability, outflow, error }] of result.frames.entries()) {
      expect(distance(psi, exact[i])).toBeLessThanOrEqual(Math.min(tolerance, Math.max(error, 1e-10)));
      if (conserved) expectWithin(probability + outflow.left + outflow.right, 1, tolerance);
    }
    return result;
  }

  test.each(Object.keys(SMOOTH) as (keyof typeof SMOOTH)[])(
    "at a %s agrees with a large box",
    async (name) => {
      for (const tolerance of TOLERANCES) {
        const result = await expectExact(
          { ...window, potential: SMOOTH[name][0], tolerance },
          reference(name),
        );
        expect([result.method.stepper, result.warnings]).toEqual(["gauss", []]);
      }
    },
  );

  test.each([
    ["a square barrier", [0, 1.3, 12], [0, 3, 0], [1, 1, 1]],
    ["a step", [0.4, 12], [0, 4], [1, 1]],
    ["layers of different mass", [0, 0.7, 2, 12], [0.5, 6, -2, 1.5], [1, 1.6, 0.6, 0.8]],
  ])("at %s agrees with the exact scattering states", async (_, ends, levels, masses) => {
    const packet = { center: -14, width: 1.3, wavenumber: 4.7 };
    const layers = ends.map((to, j) => ({ to, level: levels[j], mass: masses[j] }));
    const exact = layeredPacket(layers, packet, times, probes);
    const problem = {
      ...window,
      initial: { gaussian: packet },
      potential: layered(-16, ends, levels),
      mass: layered(-16, ends, masses),
    };
    for (const tolerance of TOLERANCES) await expectExact({ ...problem, tolerance }, exact);
  });

  test("takes the potential as a function, and the state as a complex formula", async () => {
    const initial = "(2*pi*0.81)^-0.25*exp(-(x+5)^2/3.24 + 2.5*i*(x+5))";
    await expectExact(
      { ...window, initial, potential: SMOOTH["passing barrier"][1], tolerance: 1e-8 },
      reference("passing barrier"),
    );
  });

  test("is absorbed by a negative imaginary potential", async () => {
    const box = { half: 80, points: 2048, step: 0.01, initial: gaussian(-5, 0.9, 2.5) };
    const exact = splitStep(
      { ...box, potential: (x) => Math.exp(-x * x), absorption: (x) => 0.1 + 0.5 * Math.exp(-x * x) },
      times,
      probes,
    );
    await expectExact(
      { ...window, potential: "(1 - 0.5*i)*exp(-x^2) - 0.1*i", tolerance: 1e-8 },
      exact,
      false,
    );
  });

  test("bounces off a wall as its mirror image says", async () => {
    const exact = times.map((time) => {
      const [wave, image] = [gaussian(-5, 0.9, 2.5, time), gaussian(25, 0.9, -2.5, time)];
      return sampled((x) => [wave(x)[0] - image(x)[0], wave(x)[1] - image(x)[1]], probes);
    });
    const { frames } = await expectExact(
      { ...window, domain: { x: [-12, 10] }, sides: { x: ["open", "wall"] }, tolerance: 1e-9 },
      exact,
    );
    expect(frames[2].outflow.right).toBe(0);
  });

  test("turns at its eigenvalue between two walls", async () => {
    const { frames, x, warnings } = await run({
      domain: { x: [0, 1] },
      sides: { x: "wall" },
      initial: "sqrt(2)*sin(2*pi*x)",
      times: 3,
      tolerance: 1e-9,
    });
    const energy = 2 * Math.PI ** 2;
    const exact = sampled(
      (at) =>
        [Math.cos(3 * energy), -Math.sin(3 * energy)].map(
          (part) => part * Math.SQRT2 * Math.sin(2 * Math.PI * at),
        ) as [number, number],
      x,
    );
    expect(distance(frames[0].psi, exact)).toBeLessThan(1e-9);
    expectRelative(frames[0].energy, energy, 1e-9);
    expect(warnings).toEqual([]);
  });

  test("reports the moments and currents of a free Gaussian, in the order of its times", async () => {
    const { frames } = await run({
      domain: { x: [-25, 30] },
      initial: { gaussian: start },
      times: [2, 0, 14, 2],
      probes: 30,
      tolerance: 1e-9,
    });
    expect(frames.map(({ time }) => time)).toEqual([2, 0, 14, 2]);
    for (const { time, position, momentum, energy } of frames.slice(0, 2)) {
      expectWithin(position, -5 + 2.5 * time, 1e-8);
      expectWithin(momentum, 2.5, 1e-8);
      expectWithin(energy, 2.5 ** 2 / 2 + 1 / (8 * 0.81), 1e-8);
    }
    // Its middle is on the right edge.
    const { outflow, current, psi } = frames[2];
    expectWithin(outflow.right, 0.5, 1e-9);
    expectWithin(current.right, 2.5 * (psi.re[0] ** 2 + psi.im[0] ** 2), 1e-8);
  });

  test("spreads in nano units as CODATA's ħ and electron mass say", async () => {
    const kinetic = 0.0380998211 / 0.067 / 0.6582119569;
    const { frames, x } = await run({
      units: "nano",
      mass: 0.067,
      potential: 0.1,
      domain: { x: [-60, 60] },
      initial: { gaussian: { center: -20, width: 6, wavenumber: 0.4 } },
      times: 80,
    });
    const [wave, angle] = [gaussian(-20, 6, 0.4, 80, kinetic), (-0.1 * 80) / 0.6582119569];
    const turned = (at: number): [number, number] => [
      wave(at)[0] * Math.cos(angle) - wave(at)[1] * Math.sin(angle),
      wave(at)[0] * Math.sin(angle) + wave(at)[1] * Math.cos(angle),
    ];
    expect(distance(frames[0].psi, sampled(turned, x))).toBeLessThan(1e-6);
  });

  test.each([0, 0.1, 10])("with k = %s leaves as it does a domain ten times larger", async (wavenumber) => {
    const packet = {
      initial: { gaussian: { center: 0, width: 0.7, wavenumber } },
      times: [1, 10, 100],
      probes,
    };
    const exact = packet.times.map((time) => sampled(gaussian(0, 0.7, wavenumber, time), probes));
    const [narrow, wide] = await Promise.all(
      [10, 100].map((half) => expectExact({ ...packet, domain: { x: [-half, half] } }, exact)),
    );
    for (const [i, { psi }] of narrow.frames.entries())
      expect(distance(psi, wide.frames[i].psi)).toBeLessThan(1e-6);
  });

  test.each([-9, -10, -17])(
    "that starts at %s, across the edge at -10, is followed from outside",
    async (center) => {
      const exact = [0, 2, 5].map((time) => sampled(gaussian(center, 1, 2, time), probes));
      const formula = `(2*pi)^-0.25*exp(-(x - ${center})^2/4 + 2*i*(x - ${center}))`;
      for (const initial of [{ gaussian: { center, width: 1, wavenumber: 2 } }, formula])
        expect(
          codes(await expectExact({ domain: { x: [-10, 10] }, initial, times: [0, 2, 5], probes }, exact)),
        ).toEqual([]);
    },
  );

  test("that starts as a box has Fresnel's fringes", async () => {
    const exact = [2, 5].map((time) =>
      sampled((x) => {
        // The free propagator over the box, by Simpson's rule.
        const sum: [number, number] = [0, 0];
        for (let j = 0; j <= 2000; j++) {
          const [weight, angle] = [
            (j % 2000 ? 2 + 2 * (j % 2) : 1) / 3000,
            (x + 1 - j / 1000) ** 2 / (2 * time) - Math.PI / 4,
          ];
          for (const part of [0, 1])
            sum[part] += (weight * Math.cos(angle - (part * Math.PI) / 2)) / Math.sqrt(4 * Math.PI * time);
        }
        return sum;
      }, probes),
    );
    const result = await expectExact(
      { domain: { x: [-10, 10] }, initial: "step(1 - abs(x))/sqrt(2)", times: [2, 5], probes },
      exact,
    );
    expect([result.method.stepper, ...codes(result)]).toEqual(["radau", "fast-waves"]);
  });

  test("takes a potential that is switched at once", async () => {
    const box = { half: 80, points: 2048, step: 0.01, initial: gaussian(-5, 0.9, 2.5) };
    const later = splitStep(
      { ...box, initial: gaussian(-5, 0.9, 2.5, 1.7), potential: SMOOTH.barrier[1] },
      [Math.PI - 1.7],
      probes,
    );
    await expectExact(
      { ...window, times: Math.PI, potential: "3*exp(-x^2)*step(t - 1.7)", tolerance: 1e-8 },
      later,
    );
  });

  test("in a switched diode settles to the stationary transmission", async () => {
    const [ends, levels] = [
      [0, 2, 7, 9, 29],
      [0, 0.3, 0, 0.3, 0],
    ];
    const { frames, incoming } = await run({
      ...{ units: "nano", mass: 0.067, domain: { x: [-20, 29] }, potential: layered(-20, ends, levels) },
      bias: { value: "0.04*(1 + tanh((t - 250)/20))", across: [0, 9] },
      ...{ incoming: { energy: 0.045 }, times: [20, 20_000], probes: 0 },
    });
    const layers = [
      [2, 0.3],
      [5, 0],
      [2, 0.3],
    ].map(([thickness, bandEdge]) => ({ thickness, bandEdge, mass: 0.067 }));
    const contact = { thickness: 1, bandEdge: 0, mass: 0.067 };
    const biasDrop = { x: [0, 1, 10, 11], values: [0, 0, 1, 1] };
    const { points } = await solve(
      {
        kind: "heterostructure",
        layers: [contact, ...layers, contact],
        biasDrop,
        bias: [0, 0.08],
        energies: 0.045,
      },
      { backend },
    );
    expect(points[1].spectrum.transmission[0]).toBeGreaterThan(10 * points[0].spectrum.transmission[0]);
    for (const [i, { current }] of frames.entries()) {
      for (const flow of [current.left, current.right])
        expectWithin(flow / (incoming?.current ?? 0), points[i].spectrum.transmission[0], 1e-5);
    }
  });

  test("from the right has the phase of a plane wave", async () => {
    const { frames, x } = await run({
      domain: { x: [-3, 4] },
      incoming: { from: "right", wavenumber: 2, amplitude: 3 },
      times: [0, 7.3],
      tolerance: 1e-9,
    });
    for (const { time, psi, current } of frames) {
      expect(
        distance(
          psi,
          sampled((at) => [3 * Math.cos(2 * at + 2 * time), -3 * Math.sin(2 * at + 2 * time)], x),
        ),
      ).toBeLessThan(1e-9);
      expectRelative(current.left, -18, 1e-8);
    }
  });

  test("of any size and speed meets its tolerance", async () => {
    const real = (min: number, max: number) => fc.double({ min, max, noNaN: true });
    await fc.assert(
      fc.asyncProperty(
        real(-6, 6),
        real(-3, 3),
        real(0.3, 3),
        real(-8, 8),
        real(0, 30),
        real(-10, -3),
        async (unit, logMass, w, k, t, digits) => {
          const [length, mass] = [10 ** unit, 10 ** logMass];
          const [time, tolerance] = [
            Math.round(10 * t) * 0.1 * mass * length ** 2,
            10 ** digits * Math.max(1, length ** -0.5),
          ];
          const packet = { center: length, width: w * length, wavenumber: k / length };
          const { frames, x } = await run({
            mass,
            domain: { x: [-8 * length, 9 * length] },
            initial: { gaussian: packet },
            times: time,
            tolerance: Math.min(tolerance, 0.1),
          });
          expect(
            distance(
              frames[0].psi,
              sampled(gaussian(length, packet.width, packet.wavenumber, time, 0.5 / mass), x),
            ),
          ).toBeLessThan(tolerance);
        },
      ),
      { seed: 7, numRuns: 40 },
    );
  });
});
