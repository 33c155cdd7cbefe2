/** Heavy and light holes in GaAs, free and at a double barrier. The spinors are our choice. */
import type { WavepacketProblem, WavepacketResult } from "../api.js";
import { notReproduced, published, reference } from "./checks.js";
import { abs } from "./exact/complex.js";
import { entries, gap, l2Norm, maxNorm, misses } from "./norms.js";
import type { Findings, Lab, Paper } from "./paper.js";

/** The projections of (1, 0, 0, 0) on the two double bands at k² = 6.99. */
const FAST = [0.6024837, -0.7612612, -0.2397807, 0];
const SLOW = [0.7981312, 0.5746517, 0.1810028, 0];

const luttingerKohn = (inPlane: number[]): WavepacketProblem["bands"] => ({
  luttingerKohn: { gamma: [6.85, 2.1, 2.9], inPlane },
});

/** Jumps lie between nodes, and the data end inside the paper's window. */
function holes(barrier: boolean, [from, to] = [-12, 5]): WavepacketProblem {
  const spinor = barrier ? FAST : FAST.map((part, i) => (part + SLOW[i]) / Math.SQRT2);
  const packet = "exp(i*sqrt(6.99)*x - (x + 6)^2/9)*step(x + 11.925)*step(4.925 - x)";
  const jumps = [0.025, 0.525, 1.025, 1.525, 2.025].flatMap((x) => [x, x]);
  const levels = [0, 7.5, 1.5, 0, 7.5, 0].flatMap((level) => [level, level]);
  return {
    kind: "wavepacket",
    mass: 11.05,
    bands: luttingerKohn([2.3, 0]),
    domain: { x: [from, to] },
    potential: barrier ? { x: [from, ...jumps, to], values: levels } : 0,
    initial: spinor.map((part) => `${part}*${packet}`),
    times: { from: 0, to: 15, points: 101 },
    probes: { from: -12, to: 5, points: 341 },
    method: { scheme: "differences", spacing: 0.05, step: 0.015 },
  };
}

async function* leadBands({ attempt }: Lab): Findings {
  for (const inPlane of [
    [2.3, 0],
    [0, -2.3],
  ]) {
    const { leadBands } = await attempt({
      ...holes(false),
      bands: luttingerKohn(inPlane),
      times: 0,
      leadBands: Math.sqrt(6.99),
    });
    for (const [i, energy] of [0.79286516, 0.79286516, 6.81962352, 6.81962352].entries())
      yield reference.within(
        `band ${i} at k∥ = (${inPlane.join(", ")})`,
        leadBands?.right?.[i][0],
        energy,
        1e-8,
      );
  }
}

async function* transparency({ attempt, full }: Lab, barrier: boolean): Findings {
  const wall = full ? 180 : 90;
  const [open, walled] = await Promise.all([
    attempt({ ...holes(barrier), tolerance: 1e-12 }),
    attempt({ ...holes(barrier, [-wall, wall]), tolerance: 1e-12, sides: { x: "wall" } }),
  ]);
  const { left, right } = open.frames[open.frames.length - 1].outflow;
  const reflection = maxNorm(open.frames.map(({ psi }, i) => gap(psi, walled.frames[i].psi)));
  yield reference.atLeast("outflow", left + right, 0.3);
  yield reference.atMost(`difference from a box with walls at ±${wall}`, reflection, 1e-11);
}

const normAt = ({ frames }: WavepacketResult, step: number): number =>
  l2Norm(entries(frames[step].psi).map(abs));

async function* exponentials({ attempt }: Lab, barrier: boolean, fractions: number[]): Findings {
  const packet = { ...holes(barrier), times: { from: 0, to: 15, points: 1001 } };
  const exact = await attempt(packet);
  const size = normAt(exact, 0);
  for (const [i, step] of [200, 500, 1000].entries())
    yield reference.within(
      `share inside after ${step} steps`,
      (normAt(exact, step) / size) ** 2,
      fractions[i],
      1e-5,
    );

  const fitted = await attempt({
    ...packet,
    method: { ...packet.method, boundary: "sum-of-exponentials", terms: 30 },
  });
  const errors = fitted.frames.map(({ psi }, step) => l2Norm(misses(psi, exact.frames[step].psi)));
  yield published.atMost("error of the sum of exponentials", maxNorm(errors) / size, 6e-3);
  yield reference.atMost("most exponentials in an entry", fitted.exponentials?.most, 30);
  if (barrier)
    yield notReproduced("most exponentials that the pole check leaves", {
      published: 30,
      actual: fitted.exponentials?.most,
      reason: `the paper keeps 25 to 30 in all entries but two, and we as few as ${fitted.exponentials?.fewest}. It fits other weights, those of differences of boundary values, and in multiple precision.`,
    });
}

export const zisowskyArnoldEhrhardtKoprucki: Paper = {
  id: "zisowsky-arnold-ehrhardt-koprucki",
  citation:
    "A. Zisowsky, A. Arnold, M. Ehrhardt and T. Koprucki, Transient simulation of k·p-Schrödinger systems using discrete transparent boundary conditions",
  experiments: [
    { name: "lead", perform: leadBands },
    { name: "Fig. 10, free packet", perform: (lab) => transparency(lab, false) },
    { name: "Fig. 11, double barrier", perform: (lab) => transparency(lab, true) },
    { name: "free packet", perform: (lab) => exponentials(lab, false, [0.963006, 0.498229, 0.490812]) },
    { name: "double barrier", perform: (lab) => exponentials(lab, true, [0.99587, 0.630416, 0.05109]) },
  ],
};
