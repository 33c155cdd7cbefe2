import { solve, stream, type WavepacketProblem } from "sommerfeld";
import { describe, expect, test } from "vitest";
import { distance, gaussian, sampled } from "./support/spectral.js";

const problem: WavepacketProblem = {
  kind: "wavepacket",
  domain: { x: [-10, 10] },
  initial: { gaussian: { center: 0, width: 1, wavenumber: 2 } },
  times: { from: 0, to: 8, points: 33 },
};

describe.each(["native", "wasm"] as const)("a stream (%s)", (backend) => {
  test("gives every frame within the tolerance, with rising progress", async () => {
    const [times, fractions]: number[][] = [[], []];
    for await (const { time, x, psi, converged } of stream(problem, {
      backend,
      onProgress: ({ fraction }) => fractions.push(fraction),
    })) {
      expect(converged).toBe(true);
      expect(distance(psi, sampled(gaussian(0, 1, 2, time), x))).toBeLessThan(1e-6);
      times.push(time);
    }
    expect(times).toEqual(Array.from({ length: 33 }, (_, i) => i / 4));
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
  });

  test("goes on after a refinement without repeating or skipping a frame", async () => {
    // The kick gives the packet a speed that nothing at the start foretells.
    const kicked = {
      ...problem,
      potential: "40*sin(2*x)*exp(-x^2/4 - ((t - 2)/0.3)^2)",
      probes: { from: -9, to: 9, points: 19 },
      times: { from: 0, to: 3, points: 7 },
    };
    const { frames } = await solve({ ...kicked, tolerance: 1e-8 }, { backend });
    let count = 0;
    for await (const { psi } of stream({ ...kicked, tolerance: 1e-5 }, { backend }))
      expect(distance(psi, frames[count++].psi)).toBeLessThan(1e-5);
    expect(count).toBe(7);
  });

  test("computes nothing ahead of its reader, and leaves other jobs their turn", async () => {
    let reached = 0;
    const long = { ...problem, times: { from: 0, to: 200, points: 2001 } };
    const streams = Array.from({ length: 9 }, () =>
      stream(long, {
        backend,
        onProgress: ({ fraction }) => {
          reached = Math.max(reached, fraction);
        },
      }),
    );
    for (const frames of streams) await frames.next();
    expect((await solve(problem, { backend })).converged).toBe(true);
    expect(reached).toBe(0);
    for (const frames of streams) {
      expect((await frames.next()).value?.time).toBe(0.1);
      expect((await frames.return()).done).toBe(true);
    }
  });

  test("ends with the signal's reason, whether it is working or waiting", async () => {
    for (const waiting of [true, false]) {
      const controller = new AbortController();
      const frames = stream({ ...problem, times: [0, 3000] }, { backend, signal: controller.signal });
      await frames.next();
      if (waiting) controller.abort("enough");
      const next = frames.next();
      controller.abort("enough");
      await expect(next).rejects.toBe("enough");
    }
    expect((await solve(problem, { backend })).converged).toBe(true);
  });

  test("refuses other kinds and bad input at its first frame", async () => {
    await expect(stream({ kind: "beam" } as never, { backend }).next()).rejects.toMatchObject({
      field: "kind",
    });
    await expect(stream({ ...problem, times: -1 }, { backend }).next()).rejects.toMatchObject({
      field: "times",
    });
  });
});
