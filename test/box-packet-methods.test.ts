/** The named schemes and boundaries of wave packets in strips and boxes. */
import fc from "fast-check";
import { type BoxPacketProblem, type BoxPacketResult, solve } from "sommerfeld";
import { expect, test } from "vitest";
import { gap, halvingOrders, maxNorm } from "../ts/src/papers/norms.js";
import { product } from "./support/boxes.js";
import { expectWithin, onBothBackends } from "./support/solving.js";
import { gaussian } from "./support/spectral.js";
import { codes } from "./support/waves.js";

type Packet = Omit<BoxPacketProblem, "kind">;
type Method = NonNullable<Packet["method"]>;

const points = (from: number, to: number) => ({ from, to, points: 12 });
/** `shape(x) exp(i(kx - Et))`. */
const wave =
  (shape: (x: number) => number, k: number, energy: number, time: number) =>
  (x: number): [number, number] => [
    shape(x) * Math.cos(k * x - energy * time),
    shape(x) * Math.sin(k * x - energy * time),
  ];
const between = (a: BoxPacketResult, b: BoxPacketResult) =>
  maxNorm(a.frames.map(({ psi }, i) => gap(psi, b.frames[i].psi)));
const left = ({ outflow }: BoxPacketResult["frames"][number]) =>
  Object.values(outflow).reduce((sum, part) => sum + part);

/** A Gaussian that leaves a strip in its lowest mode. */
const strip = {
  domain: { x: [-4, 4], y: [0, 2] },
  sides: { y: "wall" },
  initial: "(2*pi*0.25)^(-0.25)*exp(-x^2 + 2*i*x)*sin(pi*y/2)",
  times: [0.37, 1.5],
  probes: { x: points(-4, 4), y: points(0, 2) },
  tolerance: 0.5,
} satisfies Packet;
const lowestMode = (time: number, level = 0) =>
  wave((y) => Math.sin((Math.PI * y) / 2), 0, Math.PI ** 2 / 8 + level, time);
const stripError = (result: BoxPacketResult, level = (_: number) => 0) =>
  maxNorm(
    result.frames.map(({ psi, time }) =>
      gap(psi, product([gaussian(0, 0.5, 2, time), lowestMode(time, level(time))], result)),
    ),
  );

onBothBackends("named methods in boxes", ({ backend }) => {
  const attempt = (packet: Packet, threads?: number) =>
    solve({ kind: "wavepacket", ...packet }, { backend, threads });

  test.each([
    [{ order: 2 }, 2],
    [{ order: 4 }, 4],
    [{ order: 6 }, 6],
    [{ order: 8 }, 8],
    [{ scheme: "numerov" }, 4],
  ] as const)(
    "%j has order %d between walls and across a period, with a negative mass",
    async (scheme, order) => {
      const [errors, energy] = [[] as number[], 4 / 2 - 1 / 4];
      for (const cells of [16, 32]) {
        const result = await attempt({
          domain: { x: [0, Math.PI], y: [0, 2 * Math.PI] },
          sides: { x: "wall", y: "periodic" },
          mass: [1, -2],
          initial: "sin(2*x)*exp(i*y)",
          times: 2,
          probes: { x: points(0, Math.PI), y: points(0, 2 * Math.PI) },
          tolerance: 0.5,
          // The steps then see no frequency but the grid's error.
          method: {
            ...scheme,
            spacing: [Math.PI / cells, (2 * Math.PI) / cells],
            step: 1,
            referenceEnergy: energy,
          },
        });
        const [{ psi, probability }] = result.frames;
        errors.push(
          gap(psi, product([wave((x) => Math.sin(2 * x), 0, energy, 2), wave(() => 1, 1, 0, 2)], result)),
        );
        expectWithin(probability, Math.PI ** 2, 1e-12);
      }
      expectWithin(halvingOrders(errors)[0], order, 0.25);
    },
  );

  test("the exact boundary gives what an endless guide would, with a driven potential inside", async () => {
    const setting = fc.record({
      scheme: fc.constantFrom("numerov", "differences"),
      stepper: fc.constantFrom("gauss", "radau"),
      weights: fc.constantFrom("plain", "summed"),
      across: fc.constantFrom("wall", "periodic"),
      behind: fc.constantFrom("open", "wall"),
      swapped: fc.boolean(),
      mass: fc.constantFrom(0.6, -1.5),
      drive: fc.constantFrom(0, 1, 8),
    });
    const property = fc.asyncProperty(
      setting,
      async ({ scheme, stepper, weights, across, behind, swapped, mass, drive }) => {
        const [u, v] = swapped ? "yx" : "xy";
        const ordered = (pair: number[]) => (swapped ? pair.toReversed() : pair);
        const channel = scheme === "differences" ? `sin(pi*${v})` : "0";
        const packet = {
          domain: { [u]: [-2, 2], [v]: [0, 2] },
          sides: { [u]: [behind, "open"], [v]: across },
          mass: ordered([1, mass]),
          potential: `${channel} + tanh(9*${u}) - 0.1*i + ${drive}*exp(-9*${u}^2)*cos(pi*${v} + 4*t)`,
          initial: `exp(-4*${u}^2 + 3*i*${u})*sin(pi*${v})*(2 + cos(pi*${v}))`,
          times: [0.4, 0.8],
          probes: { [u]: points(-2, 2), [v]: points(0, 2) },
          tolerance: 1e-9,
        } as Packet;
        const method = { scheme, stepper, spacing: 0.25, step: 0.04, referenceEnergy: 5 + 5 / mass };
        const open = await attempt({ ...packet, method: { ...method, weights } });
        const wide = await attempt({ ...packet, method: { ...method, boundary: "wall", thickness: 16 } });
        expect(left(open.frames[1])).toBeGreaterThan(0.05);
        expect(between(open, wide)).toBeLessThan(1e-11);
        expectWithin(left(open.frames[1]), left(wide.frames[1]), 1e-11);
      },
    );
    await fc.assert(property, { seed: 9, numRuns: 6 });
  });

  test("a potential that moves as a whole turns the phase, to second order in the step", async () => {
    const errors = [];
    for (const step of [0.05, 0.025]) {
      const method = { scheme: "numerov", spacing: [0.05, 0.25], step } as const;
      const result = await attempt({ ...strip, times: [1.5], potential: "2*sin(3*t)", method });
      errors.push(stripError(result, (time) => (2 * (1 - Math.cos(3 * time))) / (3 * time)));
    }
    expectWithin(halvingOrders(errors)[0], 2, 0.2);
  });

  test("Crank-Nicolson differences account for all probability", async () => {
    const potential = "6*exp(-2*(x - 1)^2 - y^2)*cos(t) + y^2";
    const { frames } = await attempt({
      ...strip,
      potential,
      initial: "exp(-x^2)*sin(pi*y/2)",
      times: [0, 1, 1.5],
      method: { order: 2, spacing: 0.2, step: 0.05 },
    });
    expect(Math.min(frames[2].outflow.left, frames[2].outflow.right)).toBeGreaterThan(0.001);
    for (const frame of frames) expectWithin(frame.probability + left(frame), frames[0].probability, 1e-7);
  });

  test("designed layers let a packet out through a corner", async () => {
    const result = await attempt({
      domain: { x: [-2.5, 2.5], y: [-2.5, 2.5] },
      initial: { gaussian: { center: [0, 0], width: 0.5, wavenumber: [3, -3] } },
      times: 1.2,
      probes: { x: points(-2.5, 2.5), y: points(-2.5, 2.5) },
      tolerance: 0.01,
      method: { order: 6, spacing: 0.2, step: 0.02, referenceEnergy: 9, target: 3e-3 },
    });
    const [frame] = result.frames;
    expect(result).toMatchObject({ converged: true, method: { boundary: "symmetric-pml", power: 8 } });
    expect(result.layer?.reflection).toBeLessThan(1e-3);
    expect(
      gap(frame.psi, product([gaussian(0, 0.5, 3, 1.2), gaussian(0, 0.5, -3, 1.2)], result)),
    ).toBeLessThan(2e-3);
    expect(frame.outflow.right).toBeGreaterThan(0.45);
    expectWithin(frame.outflow.right, frame.outflow.bottom, 1e-9);
    expectWithin(frame.probability + left(frame), 1, 1e-3);
  });

  test.each([
    ["exact", "gauss", 2],
    ["conventional-pade", "gauss", 2],
    ["novel-pade", "gauss", 2],
    ["convolution-quadrature", "gauss", 2],
    ["exact", "radau", 1],
    ["novel-pade", "radau", 1],
  ] as const)("legendre with %s and %s has order %d in time", async (boundary, stepper, order) => {
    const [errors, base] = [[] as number[], order === 1 ? 1e-3 : 1e-2];
    for (const step of [base, base / 2]) {
      const pade = boundary.endsWith("pade") && { terms: 30, wavenumber: 1 };
      const method = { boundary, stepper, step, degree: 60, harmonics: 3, ...pade };
      const result = await attempt({ ...strip, times: 1.5, potential: 0.7, method });
      errors.push(stripError(result, () => 0.7));
      if (order === 2) expectWithin(result.frames[0].probability + left(result.frames[0]), 1, 1e-6);
    }
    expectWithin(halvingOrders(errors)[0], order, 0.1);
  });

  test("legendre takes any axis of a box as the open one, on any number of threads", async () => {
    const packet = {
      domain: { x: [0, 2], y: [-4, 4], z: [0, Math.PI] },
      sides: { x: "wall", z: "periodic" },
      mass: [1, 1, -2],
      initial: "sin(pi*x/2)*(2*pi*0.25)^(-0.25)*exp(-y^2 + 2*i*y)*exp(-4*i*z)",
      times: 1.5,
      probes: [
        [0.3, 3.7, 1],
        [1.1, -2, 3],
        [1.5, 4, 0.2],
      ],
      tolerance: 0.5,
      method: { boundary: "conventional-pade", degree: 50, harmonics: [5, 6], step: 1e-3, terms: 30 },
    } satisfies Packet;
    const [one, two] = [await attempt(packet, 1), await attempt(packet, 2)];
    const [{ psi, outflow }] = one.frames;
    expect(
      gap(psi, product([lowestMode(1.5), gaussian(0, 0.5, 2, 1.5), wave(() => 1, -4, -4, 1.5)], one)),
    ).toBeLessThan(1e-5);
    expect(outflow.top).toBeGreaterThan(100 * outflow.bottom);
    expect(two.frames[0].psi).toEqual(psi);
  });

  test.each<[Method, number]>([
    [{ scheme: "numerov" }, 3e-3],
    [{ order: 4 }, 3e-3],
    [{ scheme: "legendre" }, 1e-5],
    [{ boundary: "convolution-quadrature", stepper: "radau" }, 1e-2],
  ])(
    "%j finds sizes for %d, also between steps, and its method repeats the run",
    async (method, tolerance) => {
      const packet = { ...strip, times: [Math.E / 10, 1.5], tolerance };
      const first = await attempt({ ...packet, method });
      expect(first).toMatchObject({ converged: true, warnings: [] });
      expect(stripError(first)).toBeLessThanOrEqual(first.error);
      const second = await attempt({ ...packet, method: first.method });
      expect([second.method, between(first, second) < 1e-12]).toEqual([first.method, true]);
    },
  );

  test("a state on the edge is flagged, unless the boundary can move out", async () => {
    const packet = {
      ...strip,
      domain: { ...strip.domain, x: [-1, 4] },
      probes: [[0, 1]],
      times: 0.2,
      tolerance: 0.01,
    };
    expect(codes(await attempt({ ...packet, method: { scheme: "legendre", step: 0.01 } }))).toContain(
      "initial-state-cut",
    );
    const result = await attempt({ ...packet, method: { scheme: "numerov" } });
    expect([codes(result), stripError(result) < 0.01]).toEqual([[], true]);
  });
});

const open = { sides: {} };
const solid = {
  domain: { ...strip.domain, z: [0, 1] },
  sides: { y: "wall", z: "periodic" },
  probes: undefined,
};

test.each<[object, object, string, RegExp]>([
  [
    { scheme: "numerov", boundary: "symmetric-pml" },
    {},
    "method.boundary",
    /use exact or wall, or .* differences/,
  ],
  [{ scheme: "numerov" }, open, "method.boundary", /walls or a period along one axis; use wall/],
  [{ order: 4, boundary: "exact" }, {}, "method.boundary", /needs order 2; use symmetric-pml or wall/],
  [
    { boundary: "symmetric-pml" },
    { sides: { x: "wall", y: "wall" } },
    "method.boundary",
    /needs an open side/,
  ],
  [{ scheme: "legendre" }, open, "method.scheme", /one axis that is open on both sides/],
  [{ scheme: "numerov" }, solid, "method.scheme", /two dimensions; use elements or legendre/],
  [{ scheme: "numerov", order: 4 }, {}, "method.order", /set method.scheme to differences/],
  [{ scheme: "numerov", stages: 2 }, {}, "method.stages", /set method.scheme to elements/],
  [{ boundary: "high-frequency", terms: 4 }, {}, "method.terms", /conventional-pade or novel-pade/],
  [{ scheme: "elements", degree: 60 }, {}, "method.degree", /at most 48/],
  [{ order: 4, thickness: [1, 1] }, {}, "method.thickness", /each open axis, of which there is 1/],
  [{ order: 4, thickness: 0, damping: 1 }, {}, "method.thickness", /must be positive/],
  [{ order: 8, spacing: 0.5 }, {}, "method.spacing", /fewer than 10 cells along y/],
  [{ order: 2, spacing: 1e-6 }, {}, "method", /too many to hold/],
  [{ order: 2, step: 1e-12 }, {}, "times", /too many; .* lengthen method.step/],
  [{ boundary: "high-frequency", harmonics: 4096, step: 1e-7 }, solid, "", /GB of memory/],
  [{ scheme: "legendre" }, { potential: "y" }, "potential", /must be constant/],
  [
    { scheme: "numerov", spacing: 0.2 },
    { potential: "y" },
    "potential",
    /along the left side.* use differences/,
  ],
  [{ order: 2, spacing: 0.2 }, { potential: "y*t" }, "potential", /changed its shape along the left side/],
])("%j with %j is refused", async (method, change, field, cure) => {
  await expect(solve({ kind: "wavepacket", ...strip, ...change, method } as never)).rejects.toMatchObject({
    code: "invalid-input",
    ...(field && { field }),
    message: expect.stringMatching(cure),
  });
});
