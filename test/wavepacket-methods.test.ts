/** The schemes for wave packets: exact boundaries, orders, long runs, and several bands. */
import { expect, test } from "vitest";
import { convolveInEngine, recurrence } from "../bench/baseline/engine.js";
import { convolve } from "../bench/baseline/history.js";
import { expectWithin, onBothBackends } from "./support/solving.js";
import { distance, gaussian, sampled } from "./support/spectral.js";
import { codes, type Packet } from "./support/waves.js";

onBothBackends("a scheme", ({ attemptPacket: attempt, runPacket: run, backend }) => {
  test.each([1, 32, 33, 1000, 4097])(
    "sums a history of %s steps as the direct and the fast baseline do",
    async (steps) => {
      const request = recurrence(steps, 3);
      const found = await convolveInEngine(request, backend);
      for (const algorithm of ["direct", "fast"] as const)
        expect(distance(found, convolve(request, algorithm))).toBeLessThan(1e-12);
    },
  );

  async function expectTransparent(
    packet: (ends: [number, number]) => Packet,
    narrow: [number, number],
    wide: [number, number],
  ) {
    const [open, walled] = await Promise.all([
      attempt(packet(narrow)),
      attempt({ ...packet(wide), sides: { x: "wall" } }),
    ]);
    const last = open.frames[open.frames.length - 1];
    expect(last.outflow.left + last.outflow.right).toBeGreaterThan(0.3);
    expect(Math.max(...open.frames.map(({ psi }, i) => distance(psi, walled.frames[i].psi)))).toBeLessThan(
      1e-11,
    );
  }

  test.each([
    ["no potential", "0", 1, "gauss"],
    ["unequal leads", "6*exp(-(x-2)^2) + 1 + tanh(4*x)", 2, "gauss"],
    ["a square barrier", "9*step(x - 4)*step(5 - x) - step(x - 5)", 3, "gauss"],
    ["a driven well", "4*sin(5*t)*exp(-(x-3)^2)", 3, "gauss"],
    ["a square barrier", "9*step(x - 4)*step(5 - x)", 4, "gauss"],
    ["unequal leads", "tanh(4*x)", 3, "radau"],
  ] as const)(
    "with %s (%s, %s %s stages) equals itself on a domain ten times wider",
    (_, potential, stages, stepper) =>
      expectTransparent(
        (x) => ({
          ...{ domain: { x }, potential, initial: "exp(-x^2 + 5*i*x)", tolerance: 1e-12 },
          times: { from: 0, to: 5, points: 26 },
          probes: { from: -10, to: 10, points: 201 },
          method: { degree: 8, spacing: 0.5, stepper, stages, step: 0.02 },
        }),
        [-10, 10],
        [-100, 100],
      ),
  );

  test.each([1, 2, 3, 4])("of %s Gauss stages has twice that order", async (stages) => {
    const errors = [];
    for (const step of stages === 1 ? [0.002, 0.001] : [0.04, 0.02]) {
      const packet = {
        initial: { gaussian: { center: 0, width: 0.5, wavenumber: 5 } },
        domain: { x: [-10, 10] },
        times: 2,
      };
      const { frames, x, error } = await attempt({
        ...packet,
        method: { degree: 14, spacing: 0.5, stages, step },
      });
      errors.push(distance(frames[0].psi, sampled(gaussian(0, 0.5, 5, 2), x)));
      expect(error).toBeGreaterThan(errors[errors.length - 1]);
    }
    expectWithin(Math.log2(errors[0] / errors[1]), 2 * stages, 0.1);
  });

  test("does not grow over a million steps", async () => {
    // A steady wave keeps the window full while the packet drains from it.
    const { frames, x } = await attempt({
      ...{
        domain: { x: [-2, 2] },
        incoming: { wavenumber: 1 },
        initial: { gaussian: { center: 0, width: 0.5 } },
      },
      ...{ times: { from: 10_000, to: 50_000, points: 5 }, probes: [-2, 0.3, 2] },
      method: { degree: 10, spacing: 2, stages: 1, step: 0.05, referenceEnergy: 0.5 },
    });
    const total = ({ probability, outflow }: (typeof frames)[0]) =>
      probability + outflow.left + outflow.right;
    for (const frame of frames) {
      expectWithin(total(frame), total(frames[0]), 1e-7);
      for (const [i, at] of x.entries()) {
        const rest = Math.hypot(
          frame.psi.re[i] - Math.cos(at - frame.time / 2),
          frame.psi.im[i] - Math.sin(at - frame.time / 2),
        );
        expectWithin(rest, Math.hypot(...gaussian(0, 0.5, 0, frame.time)(at)), 1e-5);
      }
    }
  });

  test("that is pasted back repeats the run", async () => {
    const packet = {
      domain: { x: [-9, 9] },
      potential: "2*exp(-x^2)*cos(t)",
      initial: { gaussian: { center: -3, width: 1, wavenumber: 2 } },
      times: [1.1, 5],
    };
    const first = await run(packet);
    const second = await run({ ...packet, method: first.method });
    expect(second.method).toEqual(first.method);
    expect(distance(second.frames[1].psi, first.frames[1].psi)).toBeLessThan(1e-12);
  });

  test("that is too coarse is flagged", async () => {
    const result = await attempt({
      domain: { x: [-9, 9] },
      initial: "exp(-x^2 + 5*i*x)",
      times: 1,
      method: { scheme: "differences", spacing: 0.1, step: 0.01 },
    });
    expect([result.converged, ...codes(result)]).toEqual([false, "tolerance-not-met"]);
  });

  test("fits one band by exponentials", async () => {
    const packet: Packet = {
      domain: { x: [-8, 8] },
      initial: "exp(-x^2 + 4*i*x)",
      times: [2, 4],
      method: { scheme: "differences", spacing: 0.05, step: 0.01 },
    };
    const [exact, fitted] = await Promise.all([
      attempt(packet),
      attempt({ ...packet, method: { ...packet.method, boundary: "sum-of-exponentials" } }),
    ]);
    expect(distance(exact.frames[1].psi, fitted.frames[1].psi)).toBeLessThan(6e-3);
  });

  test("carries coupled bands, one of them inverted, as their uncoupled mixtures go", async () => {
    // H = (k²/2 + k) σ, where σ = [[0.6, 0.8i], [-0.8i, -0.6]] has the eigenvalues ±1.
    const matrix = (factor: number) => [
      [0.6 * factor, { im: 0.8 * factor }],
      [{ im: -0.8 * factor }, -0.6 * factor],
    ];
    const initial = { gaussian: { center: 0, width: 1, wavenumber: 1, amplitude: [1, 0] } };
    const { frames, x } = await run({
      bands: { quadratic: matrix(0.5), linear: matrix(1) },
      domain: { x: [-8, 8] },
      initial,
      times: [1, 4.3],
      tolerance: 1e-8,
    });
    for (const { time, psi, probability, outflow, bandProbability } of frames) {
      const [up, down] = [time, -time].map((t) => sampled(gaussian(t, 1, 1, t), x));
      const first = {
        re: up.re.map((re, i) => 0.8 * re + 0.2 * down.re[i]),
        im: up.im.map((im, i) => 0.8 * im + 0.2 * down.im[i]),
      };
      const second = {
        re: up.im.map((im, i) => 0.4 * (im - down.im[i])),
        im: up.re.map((re, i) => 0.4 * (down.re[i] - re)),
      };
      expect(
        distance(psi, {
          re: Float64Array.of(...first.re, ...second.re),
          im: Float64Array.of(...first.im, ...second.im),
        }),
      ).toBeLessThan(1e-8);
      expectWithin(probability + outflow.left + outflow.right, 1, 1e-8);
      expect(bandProbability).toHaveLength(2);
    }
  });
});
