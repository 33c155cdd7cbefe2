/** The named boundaries of wave packets: what each reflects, and that the error estimate sees it. */
import fc from "fast-check";
import { stream } from "sommerfeld";
import { expect, test } from "vitest";
import {
  abs,
  add,
  complex,
  cos,
  div,
  I,
  mul,
  scale,
  sin,
  sqrt,
  sub,
} from "../ts/src/papers/exact/complex.js";
import { type Method, sum } from "../ts/src/papers/packets.js";
import { BOUNDARIES } from "../ts/src/problems/wavepacket/method.js";
import { expectRelative, expectWithin, onBothBackends } from "./support/solving.js";
import { distance, gaussian, sampled } from "./support/spectral.js";
import { codes } from "./support/waves.js";

const robin = (k: number, ...passed: number[]) =>
  passed.reduce((product, k0) => product * Math.abs((k - k0) / (k + k0)), 1);

/** A uniform sink of this strength and thickness before a wall. */
function slab(k: number, strength: number, thickness: number) {
  const inner = sqrt(complex(k * k, 2 * strength));
  const phase = scale(inner, thickness);
  const [odd, even] = [mul(scale(I, k), sin(phase)), mul(inner, cos(phase))];
  return abs(div(add(odd, even), sub(odd, even)));
}

const ELEMENTS = { degree: 9, spacing: 1, stages: 3, step: 0.1, referenceEnergy: 4.5 };
const GRID = { scheme: "differences", spacing: 0.02, stages: 2, step: 0.05, referenceEnergy: 4.5 } as const;
const LAYER = { thickness: 2, damping: 2, power: 3, angle: 30 };
const stretched = (k: number) => Math.exp(-k);

const REFLECTIONS: [Method, (k: number) => number][] = [
  [{ ...ELEMENTS, boundary: "wall" }, () => 1],
  [{ ...ELEMENTS, boundary: "robin", wavenumber: 2 }, (k) => robin(k, 2)],
  [{ ...ELEMENTS, boundary: "robin-product", wavenumber: [1, 2] }, (k) => robin(k, 1, 2)],
  [{ ...ELEMENTS, boundary: "robin-product", wavenumber: [1, 2, 6] }, (k) => robin(k, 1, 2, 6)],
  [
    { ...ELEMENTS, boundary: "rational", coefficients: { constant: 0.7, terms: [[2.1, 6.9]] } },
    (k) => robin(k, 0.7 + (2.1 * k * k) / (k * k + 6.9)),
  ],
  ...[0, 1, 3].map((modes): (typeof REFLECTIONS)[0] => [
    { ...ELEMENTS, boundary: "pole", s0: "-1 + i", modes },
    (k) => (Math.hypot(1, k - 1) / Math.hypot(1, k + 1)) ** (2 * modes + 2),
  ]),
  [
    { ...ELEMENTS, boundary: "interpolant", wavenumber: [0.5, 1, 1.5, 8], tailSpacing: 0.002 },
    (k) => robin(k, 0.5, 1, 1.5, 8),
  ],
  [{ ...ELEMENTS, boundary: "absorbing-layer", thickness: 2, damping: 2, power: 0 }, (k) => slab(k, 2, 2)],
  [{ ...ELEMENTS, boundary: "pml", ...LAYER }, stretched],
  [{ ...GRID, order: 4, boundary: "pml", ...LAYER }, stretched],
  [{ ...GRID, order: 6, boundary: "symmetric-pml", ...LAYER }, stretched],
  ...[1, 2, 3, 4, 5, 6, 7, 8, 9].map((padeOrder): (typeof REFLECTIONS)[0] => [
    { ...GRID, boundary: "pade", wavenumber: 0.4, padeOrder },
    (k) => robin(k, 0.4) ** padeOrder,
  ]),
];

onBothBackends("a boundary", ({ attemptPacket: attempt, runPacket: run, backend }) => {
  /** The amplitude that returns of a packet about k = 3, and the formula's mean over its spectrum. */
  async function echo(method: Method, formula: (k: number) => number) {
    const { frames } = await attempt({
      domain: { x: [-50, 14] },
      initial: { gaussian: { center: 0, width: 2, wavenumber: 3 } },
      ...{ times: 13, probes: 0, tolerance: 0.5, method },
    });
    const offsets = Array.from({ length: 61 }, (_, i) => (i - 30) / 20);
    const weights = offsets.map((offset) => Math.exp(-8 * offset ** 2));
    const mean = sum(offsets.map((offset, i) => weights[i] * formula(3 + offset) ** 2)) / sum(weights);
    return [Math.sqrt(frames[0].probability), Math.sqrt(mean)];
  }

  test.each(REFLECTIONS)("reflects as its formula says: %j", async (method, formula) => {
    const [found, expected] = await echo(method, formula);
    expectRelative(found, expected, 0.01);
  });

  test.each([[[1]], [[0.5, 1]]])(
    "of the explicit stepper tends to its formula for %j",
    async (wavenumber) => {
      const misses = [];
      for (const spacing of [0.1, 0.05]) {
        const boundary = wavenumber.length > 1 ? "robin-product" : "robin";
        const method = { stepper: "explicit", spacing, step: spacing ** 2, boundary, wavenumber } as const;
        const [found, expected] = await echo(method, (k) => robin(k, ...wavenumber));
        misses.push(Math.abs(found / expected - 1));
      }
      expect(misses[1]).toBeLessThan(Math.min(0.6 * misses[0], 0.05));
    },
  );

  const driven = {
    domain: { x: [-6, 6] },
    potential: "2*exp(-4*x^2)*cos(t) + 0.5*tanh(4*x)",
    initial: { gaussian: { center: -1, width: 0.45, wavenumber: 3 } },
    times: [0, 1.5, 3],
    probes: { from: -6, to: 6, points: 61 },
  };

  test.each([
    { scheme: "numerov", stages: 1 },
    { scheme: "numerov", stepper: "radau", stages: 2 },
    { scheme: "box", stages: 2 },
    { scheme: "galerkin", degree: 2, stages: 2 },
  ] as const)("that is exact gives %j on the whole line", async (interior) => {
    const [open, wide] = await Promise.all(
      [{ boundary: "exact" } as const, { boundary: "wall", thickness: 300 } as const].map((boundary) =>
        attempt({
          ...driven,
          tolerance: 1e-9,
          method: { ...interior, spacing: 0.2, step: 0.05, ...boundary },
        }),
      ),
    );
    expect(open.frames[2].probability).toBeLessThan(0.8);
    expect(distance(open.frames[2].psi, wide.frames[2].psi)).toBeLessThan(1e-11);
  });

  test.each(BOUNDARIES)("%s has its true error covered, and its method repeats the run", async (boundary) => {
    const truth = await run({ ...driven, tolerance: 1e-7 });
    const first = await attempt({ ...driven, tolerance: 0.02, method: { boundary } });
    for (const [i, { psi, error }] of first.frames.entries())
      expect(distance(psi, truth.frames[i].psi)).toBeLessThanOrEqual(error + 1e-7);
    expect(codes(first).includes("tolerance-not-met")).toBe(first.error > 0.02);
    const second = await attempt({ ...driven, tolerance: 0.02, method: first.method });
    expect(second.method).toEqual(first.method);
    // Prony's fit amplifies rounding.
    expect(distance(second.frames[2].psi, first.frames[2].psi)).toBeLessThan(
      boundary === "prony" ? first.error : 1e-10,
    );
  });

  test.each(["pml", "pole"] as const)("%s meets a tight tolerance on its own", async (boundary) => {
    const { frames, x } = await run({ ...driven, potential: 0, tolerance: 1e-7, method: { boundary } });
    for (const { time, psi, probability, outflow } of frames) {
      expect(distance(psi, sampled(gaussian(-1, 0.45, 3, time), x))).toBeLessThan(1e-7);
      expectWithin(probability + outflow.left + outflow.right, 1, 2e-7);
    }
  });

  test("on the edge warns of a state that starts across it", async () => {
    const initial = { gaussian: { center: 5, width: 1 } };
    const result = await attempt({ ...driven, initial, tolerance: 1e-3, method: { boundary: "pole" } });
    expect(codes(result)).toEqual(["initial-state-cut", "tolerance-not-met"]);
  });

  test("streams the frames that it solves for", async () => {
    const problem = { ...driven, method: { boundary: "pade", spacing: 0.05, step: 0.01 } } as const;
    const streamed = [];
    for await (const { psi } of stream({ kind: "wavepacket", ...problem }, { backend })) streamed.push(psi);
    expect(streamed).toEqual((await attempt(problem)).frames.map(({ psi }) => psi));
  });

  test("never reports less than its error on a free packet", async () => {
    const real = (min: number, max: number) =>
      fc.integer({ min: 10 * min, max: 10 * max }).map((n) => n / 10);
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(
          "wall",
          "absorbing-layer",
          "robin",
          "robin-product",
          "rational",
          "interpolant",
          "pole",
        ),
        fc.constantFrom("elements", "galerkin", "hermite", "differences", "numerov", "box"),
        ...[real(-1, 1), real(-4, 4), real(0.5, 4)],
        async (boundary, scheme, center, wavenumber, time) => {
          const { frames, x, error } = await attempt({
            domain: { x: [-6, 6] },
            initial: { gaussian: { center, width: 0.6, wavenumber } },
            ...{ times: time, tolerance: 0.02, method: { scheme, boundary } },
          });
          const found = distance(frames[0].psi, sampled(gaussian(center, 0.6, wavenumber, time), x));
          expect(found).toBeLessThanOrEqual(error);
        },
      ),
      { seed: 6, numRuns: 12 },
    );
  });
});
