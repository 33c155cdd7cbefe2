/** Diffusion and classical waves on the whole line, against closed forms. */
import fc from "fast-check";
import { solve, type TransientProblem, type TransientResult } from "sommerfeld";
import { expect, test } from "vitest";
import { expectRelative, expectWithin, maxDifference, onBothBackends } from "./support/solving.js";
import { codes } from "./support/waves.js";

type Field = (x: number, t: number) => number;

const window = { domain: { x: [-5, 5] }, probes: { from: -5, to: 5, points: 37 } };
const initial = { gaussian: { center: 1, width: 0.3 } };
const AMOUNT = 0.3 * Math.sqrt(2 * Math.PI);
const spread: Field = (x, t) => (0.3 / Math.sqrt(0.09 + 2 * t)) * Math.exp(-((x - 1) ** 2) / (0.18 + 4 * t));
const split: Field = (x, t) => (spread(x - t, 0) + spread(x + t, 0)) / 2;

/** The field whose spectrum is that of exp(-x²) times `factor`. */
const byFourier =
  (factor: (k: number, t: number) => number): Field =>
  (x, t) => {
    let total = 0;
    for (let k = 0.005; k < 14; k += 0.01) total += Math.exp((-k * k) / 4) * Math.cos(k * x) * factor(k, t);
    return (total * 0.01) / Math.sqrt(Math.PI);
  };
const massive = byFourier((k, t) => Math.cos(Math.hypot(k, 2) * t));
const kleinGordon = { ...window, equation: "klein-gordon", mass: 2, initial: "exp(-x^2)" } as const;

const errorOf = ({ frames, x }: TransientResult, exact: Field) =>
  Math.max(
    ...frames.map(({ time, u }) =>
      maxDifference(
        u,
        x.map((at) => exact(at, time)),
      ),
    ),
  );

const CASES: [string, Omit<TransientProblem, "kind" | "domain">, Field][] = [
  ["heat over nine decades of time", { equation: "heat", initial, times: [0, 1e-4, 1, 1e5] }, spread],
  [
    "heat beside a cold wall",
    { equation: "heat", initial, times: [0.3, 20], sides: { x: ["open", "wall"] } },
    (x, t) => spread(x, t) - spread(10 - x, t),
  ],
  [
    "heat that decays and grows",
    { equation: "heat", decay: "cos(3*t)", initial, times: [0.1, 1, 6] },
    (x, t) => spread(x, t) * Math.exp(-Math.sin(3 * t) / 3),
  ],
  [
    "a drift to the left",
    { equation: "drift-diffusion", drift: -2, initial, times: [0.1, 1, 3] },
    (x, t) => spread(x + 2 * t, t),
  ],
  [
    "a fast drift",
    { equation: "drift-diffusion", drift: 200, initial, times: [0.01, 0.02, 0.03] },
    (x, t) => spread(x - 200 * t, t),
  ],
  [
    "d'Alembert's waves",
    { equation: "wave", speed: 2, initial, times: [1, 2.5, 20] },
    (x, t) => split(x, 2 * t),
  ],
  ["a dispersing wave", { ...kleinGordon, times: [5, 40] }, massive],
  [
    "a struck string",
    { equation: "wave", initialRate: "exp(-x^2)", times: [1, 9] },
    byFourier((k, t) => Math.sin(k * t) / k),
  ],
];

onBothBackends("a transient", ({ runTransient: run, attemptTransient: attempt }) => {
  test.each(CASES)("of %s meets its tolerance", async (_, problem, exact) => {
    for (const tolerance of [1e-3, 1e-8]) {
      const result = await run({ ...window, ...problem, tolerance });
      expect(errorOf(result, exact)).toBeLessThanOrEqual(result.error + 1e-12);
    }
  });

  test("keeps the amount that has not left, and the energy between walls", async () => {
    const heat = await run({
      ...window,
      equation: "heat",
      diffusivity: "1 + step(x - 1)",
      initial,
      times: 0.02,
    });
    expectWithin(heat.frames[0].integral, AMOUNT, 1e-6);
    const { frames } = await run({ ...kleinGordon, sides: { x: "wall" }, times: [0, 12] });
    for (const { energy } of frames) expectRelative(energy, 2.5 * Math.sqrt(Math.PI / 2), 1e-6);
  });

  test("splits a wave at a jump in speed as the impedances say", async () => {
    const result = await run({ ...window, equation: "wave", speed: "1 + step(x - 3.5)", initial, times: 3 });
    const exact: Field = (x, t) =>
      x < 3.5 ? split(x, t) - spread(7 - x - t, 0) / 6 : spread(3.5 + (x - 3.5) / 2 - t, 0) / 3;
    expect(errorOf(result, exact)).toBeLessThan(1e-6);
  });

  test("gives the same wave in metres and seconds", async () => {
    const { frames } = await run({
      ...{ equation: "wave", domain: { x: [-5e-6, 5e-6] }, speed: 3e8 },
      ...{ initialRate: "3e14*exp(-(1e6*x)^2)", times: 3e-14, probes: 0 },
    });
    expectWithin(frames[0].u[0], Math.sqrt(Math.PI) / 2, 1e-6);
  });

  test.each([1e-9, 1e20])("of amplitude %s has its error relative to that", async (amplitude) => {
    const gaussian = { ...initial.gaussian, amplitude };
    const result = await run({ ...window, equation: "heat", initial: { gaussian }, times: 2 });
    expect(result.amplitude).toBe(amplitude);
    expect(errorOf(result, (x, t) => amplitude * spread(x, t))).toBeLessThan(amplitude * result.error);
  });

  test.each([
    [{ stepper: "leapfrog" }, 2],
    [{ stages: 1 }, 2],
    [{ stages: 2 }, 4],
    [{ stepper: "radau", stages: 2 }, 3],
  ] as const)("stepped by %j has order %s", async (stepper, order) => {
    const errors = [];
    for (const step of [0.02, 0.01]) {
      const method = { ...stepper, degree: 10, spacing: 1.25, step, modes: 14 };
      errors.push(errorOf(await attempt({ ...kleinGordon, times: 8, tolerance: 1e-3, method }), massive));
    }
    expectWithin(Math.log2(errors[0] / errors[1]), order, 0.15);
  });

  test("with too few modes is flagged, and its method repeats the run", async () => {
    const problem = { ...kleinGordon, times: 20, tolerance: 1e-4 };
    const first = await attempt({ ...problem, method: { modes: 2 } });
    expect(codes(first)).toEqual(["tolerance-not-met"]);
    expect(first.error).toBeGreaterThan(errorOf(first, massive));
    expect((await attempt({ ...problem, method: first.method })).frames[0].u).toEqual(first.frames[0].u);
  });

  test("of any drift, diffusivity and decay stays within its estimate", async () => {
    const real = (min: number, max: number) =>
      fc.integer({ min: 20 * min, max: 20 * max }).map((n) => n / 20);
    await fc.assert(
      fc.asyncProperty(
        real(-5, 5),
        real(0.05, 3),
        real(0, 1),
        real(0.1, 8),
        async (drift, diffusivity, decay, times) => {
          const result = await run({
            ...window,
            equation: "drift-diffusion",
            drift,
            diffusivity,
            decay,
            initial,
            times,
          });
          const exact: Field = (x, t) => spread(x - drift * t, diffusivity * t) * Math.exp(-decay * t);
          expect(errorOf(result, exact)).toBeLessThanOrEqual(result.error + 1e-12);
        },
      ),
      { seed: 6, numRuns: 10 },
    );
  });
});

test.each([
  [{ equation: "heat", drift: 1 }, "drift", "set equation to drift-diffusion"],
  [{ equation: "klein-gordon" }, "mass", "set equation to wave"],
  [{ equation: "klein-gordon", mass: "t" }, "mass", "changes with time"],
  [{ equation: "heat", initial: undefined }, "initial", "is missing"],
  [{ equation: "heat", diffusivity: "x" }, "diffusivity", "must give a diffusivity"],
  [{ equation: "heat", method: { s0: 1 } }, "method.s0", "a negative real value"],
  [{ equation: "wave", method: { s0: -1 } }, "method.s0", "remove it"],
  [{ equation: "heat", method: { stepper: "leapfrog" } }, "method.stepper", "use radau or gauss"],
  [
    { equation: "wave", method: { stepper: "leapfrog", spacing: 0.1, step: 1 } },
    "method.step",
    "keep it below",
  ],
  [{ equation: "drift-diffusion", drift: 1, method: { scheme: "numerov" } }, "method.scheme", "use elements"],
  [{ equation: "klein-gordon", mass: 1, times: 1e9 }, "times", "shorten"],
])("a transient with %j names the field and the cure", async (change, field, cure) => {
  await expect(
    solve({ kind: "transient", ...window, initial, times: 1, ...change } as never),
  ).rejects.toMatchObject({
    code: "invalid-input",
    field,
    message: expect.stringContaining(cure),
  });
});
