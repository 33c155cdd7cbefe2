/** Wave packets in two and three dimensions with only a tolerance given, against independent solutions. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { solve, stream } from "sommerfeld";
import { expect, test } from "vitest";
import { freeWaves, type Packet, product, splitStepSquare } from "./support/boxes.js";
import { workspace } from "./support/command.js";
import { readVtr } from "./support/field-files.js";
import { expectWithin, onBothBackends } from "./support/solving.js";
import { distance, gaussian, layeredPacket } from "./support/spectral.js";
import { all } from "./support/sweeps.js";
import { codes } from "./support/waves.js";

const domain = { x: [-6, 6], y: [-6, 6] };
const probes = { x: { from: -6, to: 6, points: 47 }, y: { from: -6, to: 6, points: 43 } };
const heading = (degrees: number, speed = 4) => ({
  center: [0, 0],
  width: 0.8,
  wavenumber: [Math.cos, Math.sin].map((part) => speed * part((degrees * Math.PI) / 180)),
});
const lost = ({ outflow }) => Object.values<number>(outflow).reduce((sum, part) => sum + part);
const sum =
  (waves: ((x: number) => number[])[], signs: number[]) =>
  (x: number): [number, number] =>
    waves.reduce<[number, number]>(
      ([re, im], wave, n) => [re + signs[n] * wave(x)[0], im + signs[n] * wave(x)[1]],
      [0, 0],
    );

/** The true error is within the estimate, and that within the tolerance. */
function expectHonest(result, exact: (time: number) => { re: Float64Array; im: Float64Array }, slack = 0) {
  expect(result.converged, JSON.stringify(result.warnings)).toBe(true);
  for (const { time, psi, error } of result.frames)
    expect(distance(psi, exact(time))).toBeLessThan(error + slack);
}

const expectFree = (result, packet: Packet) =>
  expectHonest(result, (time) => product(freeWaves(packet, time), result));

const aimed = { center: [-3, 0.5], width: 0.8, wavenumber: [2.5, 0] };
const bump = (x: number, y: number) => 3 * Math.exp(-x * x - y * y);
const BUMPS = {
  bump: ["3*exp(-x^2 - y^2)", { potential: bump }],
  "shaken bump": [
    "3*exp(-x^2 - (y - 0.5*sin(3*t))^2)",
    { potential: (x, y, t) => bump(x, y - 0.5 * Math.sin(3 * t)) },
  ],
  "absorbing well": [
    "(-3 - 0.6*i)*exp(-x^2 - y^2)",
    { potential: (x, y) => -bump(x, y), absorption: (x, y) => 0.2 * bump(x, y) },
  ],
} as const;
const references = new Map();
function reference(name: keyof typeof BUMPS) {
  if (!references.has(name))
    references.set(
      name,
      splitStepSquare({ half: 18, points: 128, packet: aimed, steps: 40, ...BUMPS[name][1] }, 2.5, 6),
    );
  return references.get(name);
}

onBothBackends("wave packets in a box", ({ runPacket, backend }) => {
  test.each([1e-4, 1e-7].flatMap((tolerance) => [0, 30, 45].map((degrees) => ({ tolerance, degrees }))))(
    "a Gaussian leaves at $degrees° within $tolerance",
    async ({ tolerance, degrees }) => {
      const packet = heading(degrees);
      const result = await runPacket({
        domain,
        probes,
        initial: { gaussian: packet },
        times: [1, 2, 5],
        tolerance,
      });
      expectFree(result, packet);
      for (const frame of result.frames) expectWithin(frame.probability + lost(frame), 1, tolerance);
      expect(result.frames[2].probability).toBeLessThan(1e-3);
    },
  );

  test.each([1e-4, 1e-7])("a Gaussian at rest spreads out through all sides within %d", async (tolerance) => {
    const packet = heading(0, 0);
    const result = await runPacket({
      domain,
      probes,
      initial: { gaussian: packet },
      times: [2, 30, 1000],
      tolerance,
    });
    expectFree(result, packet);
    const { probability, outflow } = result.frames[1];
    for (const part of Object.values(outflow)) expectWithin(part, (1 - probability) / 4, tolerance);
  });

  const inSpace = [
    [3, 0, 0],
    [2.6, 1.5, 0],
    [2, 2, 0],
    [1.7, 1.7, 1.7],
    [0, 0, 0],
  ].map((wavenumber) => ({ wavenumber }));
  test.each(backend === "native" ? inSpace : inSpace.slice(3, 4))(
    "in 3D one with $wavenumber stays within 1e-3",
    async ({ wavenumber }) => {
      const packet = { center: [0, 0, 0], width: 0.8, wavenumber };
      const times = wavenumber[0] ? [1, 3] : [3, 40];
      const result = await runPacket({
        domain: { x: [-4, 4], y: [-4, 4], z: [-4, 4] },
        initial: { gaussian: packet },
        times,
      });
      expectFree(result, packet);
      expectWithin(result.frames[1].probability + lost(result.frames[1]), 1, 1e-3);
    },
  );

  test.each(Object.keys(BUMPS).slice(0, backend === "native" ? 3 : 1))(
    "a %s scatters as on a large periodic box",
    async (name) => {
      const { probes, psi } = reference(name);
      const result = await runPacket({
        domain,
        probes,
        potential: BUMPS[name][0],
        initial: { gaussian: aimed },
        times: 2.5,
      });
      expectHonest(result, () => psi, 1e-7);
    },
  );

  test("walls reflect, a period wraps, and a negative mass turns the phase back", async () => {
    const result = await runPacket({
      domain: { x: [-7, 7], y: [-3, 3] },
      sides: { x: ["open", "wall"], y: "periodic" },
      mass: [1, -2],
      initial: { gaussian: { center: [0, 2], width: [0.8, 0.5], wavenumber: [3, 2] } },
      times: [0, 2, 4],
      probes: [
        [7, 3],
        [-7, -3],
        [6.1, 0.2],
        [3.3, -2.9],
        [0, 2],
      ],
    });
    const periods = [-4, -3, -2, -1, 0, 1, 2, 3, 4];
    expectHonest(result, (t) =>
      product(
        [
          sum([gaussian(0, 0.8, 3, t), gaussian(14, 0.8, -3, t)], [1, -1]),
          sum(
            periods.map((n) => gaussian(2 + 6 * n, 0.5, 2, t, -0.25)),
            periods.map(() => 1),
          ),
        ],
        result,
      ),
    );
    expect(result.frames[2].outflow).toMatchObject({ right: 0, bottom: 0, top: 0 });
  });
});

test("random packets, also across the sides and beyond them, are within their estimates", async () => {
  const number = (min: number, max: number) => fc.double({ min, max, noNaN: true });
  const pair = (size: number) => fc.tuple(number(-size, size), number(-size, size));
  const packets = fc.record({ center: pair(7), width: number(0.5, 2), wavenumber: pair(4) });
  await fc.assert(
    fc.asyncProperty(packets, number(0.01, 12), number(3, 8), async (packet, time, digits) => {
      const problem = {
        domain,
        probes,
        initial: { gaussian: packet },
        times: [time / 3, time],
        tolerance: 10 ** -digits,
      };
      expectFree(await solve({ kind: "wavepacket", ...problem }), packet);
    }),
    { seed: 9, numRuns: 12 },
  );
});

test("a sharp barrier in a parabolic channel gives the product of the exact solutions along and across", async () => {
  const along = { center: -8, width: 0.9, wavenumber: 5.5 };
  const result = await solve({
    kind: "wavepacket",
    domain: { x: [-16, 6], y: [-6, 6] },
    potential: "14*(step(x) - step(x - 0.7)) + y^2/2",
    initial: {
      gaussian: {
        center: [along.center, 0],
        width: [along.width, Math.SQRT1_2],
        wavenumber: [along.wavenumber, 0],
      },
    },
    probes: { x: { from: -16, to: 6, points: 50 }, y: [-1.3, 0, 0.4] },
    times: [1.5, 3],
  });
  const layers = [
    { to: 0, level: 0, mass: 1 },
    { to: 0.7, level: 14, mass: 1 },
    { to: Infinity, level: 0, mass: 1 },
  ];
  const exact = (t: number) => {
    const [{ re, im }] = layeredPacket(layers, along, [t], result.x);
    const ground = (y: number) =>
      [Math.cos(t / 2), -Math.sin(t / 2)].map((part) => part * Math.PI ** -0.25 * Math.exp((-y * y) / 2));
    return product([(x) => [re[result.x.indexOf(x)], im[result.x.indexOf(x)]], ground], result);
  };
  expectHonest(result, exact, 1e-8);
  // The wave never gets to where the parabola is cut off.
  expect(result.warnings).toEqual([]);
});

test("a state given by a formula returns after a period of a skewed oscillator", async () => {
  // Its frequencies are 1 and 2, so every energy is half an odd number.
  const result = await solve({
    kind: "wavepacket",
    domain: { x: [-7, 7], y: [-7, 7] },
    potential: "(x + y)^2/4 + (x - y)^2",
    initial: "(1 + x*y/2)*exp(-(x - 1)^2/2 - y^2/1.5 + i*y)/2",
    times: [0, 2 * Math.PI],
    tolerance: 1e-5,
  });
  const { re, im } = result.frames[0].psi;
  expect(result.converged).toBe(true);
  expect(
    distance(result.frames[1].psi, { re: re.map((part) => -part), im: im.map((part) => -part) }),
  ).toBeLessThan(result.error);
});

test("a sudden switch and a brief pulse of the whole potential turn the phase by their integral", async () => {
  const packet = heading(20, 1);
  const potential = "2*step(t - 0.77) + 10*exp(-((t - 2.1)/0.02)^2)";
  const result = await solve({
    kind: "wavepacket",
    domain,
    probes,
    potential,
    initial: { gaussian: packet },
    times: 3,
    tolerance: 1e-5,
  });
  const angle = 2 * (3 - 0.77) + 0.2 * Math.sqrt(Math.PI);
  const [across, up] = freeWaves(packet, 3);
  const turned = (x: number): [number, number] => {
    const [re, im] = across(x);
    return [re * Math.cos(angle) + im * Math.sin(angle), im * Math.cos(angle) - re * Math.sin(angle)];
  };
  expectHonest(result, () => product([turned, up], result));
});

test("nanometres and femtoseconds scale the same solution", async () => {
  const kinetic = 0.0380998212 / 0.067 / 0.6582119569;
  const result = await solve({
    kind: "wavepacket",
    units: "nano",
    mass: 0.067,
    domain: { x: [100, 300], y: [-80, 80] },
    initial: { gaussian: { center: [200, 0], width: 12, wavenumber: [0.3, -0.2] } },
    times: [100, 300],
  });
  expectHonest(
    result,
    (t) => product([gaussian(200, 12, 0.3, t, kinetic), gaussian(0, 12, -0.2, t, kinetic)], result),
    1e-9,
  );
});

test("functions and tables give what formulas do", async () => {
  const base = {
    kind: "wavepacket",
    domain,
    probes,
    initial: { gaussian: aimed },
    times: 1.5,
    tolerance: 1e-3,
  } as const;
  const psi = async (changes: object) => {
    const result = await solve({ ...base, ...changes });
    expect(result.converged, JSON.stringify(result.warnings)).toBe(true);
    return result.frames[0].psi;
  };
  const pairs = [
    [{ potential: "3*exp(-x^2 - y^2)*cos(t)" }, { potential: (x, y, t) => bump(x, y) * Math.cos(t) }],
    [{ potential: "2*step(x - 1)*step(y)" }, { potential: (x, y) => (x > 1 && y > 0 ? 2 : 0) }],
    [
      { potential: "max(0, x - 2)*(y + 6)/24" },
      {
        potential: {
          x: [-6, 2, 6],
          y: [-6, 6],
          values: [
            [0, 0, 0],
            [0, 0, 2],
          ],
        },
      },
    ],
    [
      { initial: "exp(-x^2 - y^2 + 2*i*y)" },
      {
        initial: (x, y) => ({
          re: (bump(x, y) * Math.cos(2 * y)) / 3,
          im: (bump(x, y) * Math.sin(2 * y)) / 3,
        }),
      },
    ],
  ];
  for (const [formula, other] of pairs)
    expect(distance(await psi(formula), await psi(other))).toBeLessThan(1e-3);
});

test("a disc with a sharp edge is within its estimate, and a tolerance out of reach is flagged", async () => {
  const disc = {
    kind: "wavepacket",
    domain,
    probes,
    potential: "2*step(1.5 - x^2 - y^2)",
    initial: { gaussian: { ...aimed, center: [-4.5, 0.5] } },
    times: 2,
  } as const;
  const [loose, tight] = await Promise.all([2e-2, 3e-3].map((tolerance) => solve({ ...disc, tolerance })));
  expectHonest(loose, () => tight.frames[0].psi);
  const coarse = await solve({ ...disc, tolerance: 1e-3, method: { degree: 6, spacing: 3 } });
  expect([coarse.converged, codes(coarse)]).toEqual([false, ["tolerance-not-met"]]);
  expect(coarse.error).toBeGreaterThan(distance(coarse.frames[0].psi, tight.frames[0].psi));
});

test.each([
  [1, 16, 2.3],
  [2, 16, 4.3],
  // Finer steps are below the error of the elements.
  [3, 8, 7],
])("%d stages have twice that order", async (stages, steps, most) => {
  const { probes, psi } = reference("bump");
  const problem = {
    kind: "wavepacket",
    domain,
    probes,
    potential: BUMPS.bump[0],
    initial: { gaussian: aimed },
    times: 2.5,
  } as const;
  const run = (parts: number) =>
    solve({
      ...problem,
      tolerance: 1e-2,
      method: { stages, step: 2.5 / (parts * steps), degree: 40, spacing: 6, modes: 16 },
    });
  const [first, second, third] = (await Promise.all([1, 2, 4].map(run))).map(({ frames }) => frames[0].psi);
  const order = Math.log2(distance(first, second) / distance(second, third));
  expect(order).toBeGreaterThan(2 * stages - 0.3);
  expect(order).toBeLessThan(most);
  expect(distance(third, psi)).toBeLessThan(1e-3);
});

test("a stream gives the frames of a solve, and its method repeats it", async () => {
  const problem = {
    kind: "wavepacket",
    domain,
    probes,
    initial: { gaussian: heading(45) },
    times: [2, 0, 1],
    tolerance: 1e-4,
  } as const;
  const result = await solve(problem);
  const frames = await all(stream(problem));
  expect(frames.map(({ time, converged, x }) => [time, converged, x.length])).toEqual(
    [0, 1, 2].map((time) => [time, true, 47]),
  );
  expect(frames[2].psi).toEqual(result.frames[0].psi);
  expect((await solve({ ...problem, method: result.method }, { threads: 1 })).frames).toEqual(result.frames);
});

test("the command writes a film, and a VTK file for each frame by rising time", () => {
  const packet = heading(30);
  const problem = {
    kind: "wavepacket",
    domain,
    probes,
    initial: { gaussian: packet },
    times: [1, 0.5],
    tolerance: 1e-3,
  };
  const { folder, sommerfeld } = workspace({ "a.json": JSON.stringify(problem) });
  expect(sommerfeld("run", "a.json")).toMatchObject({ status: 0, stderr: "" });
  const read = (name: string) => readFileSync(join(folder, "results", name), "utf8");
  expect(read("a.report.html").match(/<image/g)?.length).toBeGreaterThan(40);
  expect(read("a.psi_1.vtr")).toMatch(/Name="TimeValue"[^>]*>1</);
  const { coordinates, fields } = readVtr(read("a.psi_1.vtr"));
  const exact = product(freeWaves(packet, 1), { grid: true, x: coordinates.x, y: coordinates.y });
  expect(distance({ re: fields.psi_re, im: fields.psi_im }, exact)).toBeLessThan(1e-3);
});

test("a potential that still varies where the wave leaves, and a state on a wall, get warnings", async () => {
  const problem = {
    kind: "wavepacket",
    domain,
    probes,
    initial: { gaussian: heading(0) },
    times: 2,
    tolerance: 1e-2,
  } as const;
  const sloping = await solve({ ...problem, potential: "-0.1*x" });
  expect(sloping.warnings).toMatchObject([{ code: "varies-at-edge", message: /right side/ }]);
  const touching = await solve({
    ...problem,
    domain: { ...domain, y: [-2.9, 6] },
    probes: undefined,
    sides: { y: "wall" },
    times: 0.1,
  });
  expect(codes(touching)).toContain("initial-state-cut");
});

test.each([
  [{ initial: { gaussian: { center: 0, width: 1 } } }, "initial.gaussian.center", /one for each axis/],
  [{ initial: { gaussian: { center: [0, 0, 0], width: 1 } } }, "initial.gaussian.center", /2 axes/],
  [{ initial: "0*x" }, "initial", /zero/],
  [{ domain: { x: [-1, 1], z: [-1, 1] } }, "domain.y", /missing/],
  [{ probes: [[0, 7]] }, "probes", /widen domain.y/],
  [{ potential: "x*z" }, "potential", /z/],
  [{ potential: "sqrt(x)" }, "potential", /not a finite number at x = -/],
  [{ potential: { x: [-6, 6], y: [-6, 6], values: [1, 2] } }, "potential.values[0]", /nested/],
  [{ potential: "200*i", times: 20, tolerance: 1e-2 }, "potential", /overflow/],
  [{ mass: [1, -1] }, "mass", /negative along y/],
  [{ sides: { z: "wall" } }, "sides.z", /domain.z/],
  [{ initial: { gaussian: { center: [0, 0], width: 1, wavenumber: [1e4, 0] } } }, "domain.x", /nodes/],
])("%j is refused at %s", async (changes, field, message) => {
  const problem = { kind: "wavepacket", domain, initial: { gaussian: heading(0) }, times: 1, ...changes };
  await expect(solve(problem)).rejects.toMatchObject({
    code: "invalid-input",
    field,
    message: expect.stringMatching(message),
  });
});
