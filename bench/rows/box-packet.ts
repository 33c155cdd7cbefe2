/** A wave packet on a bump in the plane, followed until 99% of it has left the window. */
import { type BoxPacketProblem, type BoxPacketResult, type ComplexArray, solve } from "sommerfeld";
import { distance } from "../../test/support/spectral.js";
import { runPeer } from "../peers/python.js";
import type { Row } from "../row.js";

const ACCURACY = 1e-6;
const THREADS = 2;
/** The least box and the absorber found with which the peer reaches the accuracy: points, spacing, strength, power. */
const BOX = [108, 96, 0.36, 20, 7];

const bump: BoxPacketProblem = {
  kind: "wavepacket",
  domain: { x: [-10, 6], y: [-7, 7] },
  potential: "3*exp(-x^2 - y^2)",
  initial: { gaussian: { center: [-4, 0.5], width: 0.9, wavenumber: [2.5, 0] } },
  times: [2.5, 5, 7.5, 10],
  probes: { x: { from: -10, to: 6, points: 41 }, y: { from: -7, to: 7, points: 41 } },
  tolerance: ACCURACY,
};

function run(changes: Partial<BoxPacketProblem> = {}): Promise<BoxPacketResult> {
  return solve({ ...bump, ...changes }, { backend: "native", threads: THREADS });
}

/** `steps` is the least number between two frames at which that order reaches the accuracy. */
function against(name: string, peerName: string, order: number, steps: number, target?: number): Row {
  return {
    name,
    against: `${peerName} in SciPy, both within ${ACCURACY}`,
    threads: THREADS,
    target,
    async prepare() {
      const peer = (threads: number): { frames: Record<keyof ComplexArray, number[]>[]; seconds: number } =>
        runPeer("split_step_plane.py", [...BOX, steps, order, threads], THREADS);
      const [reference, single, double] = [(await run({ tolerance: 1e-8 })).frames, peer(1), peer(THREADS)];
      const found: Record<string, ComplexArray[]> = {
        ours: (await run()).frames.map(({ psi }) => psi),
        scipy: single.frames.map(({ re, im }) => ({ re: Float64Array.from(re), im: Float64Array.from(im) })),
      };
      if (reference[3].probability > 0.01) throw new Error("over 1% of the packet is still inside");
      for (const [side, frames] of Object.entries(found)) {
        const miss = Math.max(...frames.map((psi, n) => distance(psi, reference[n].psi)));
        if (!(miss <= ACCURACY)) throw new Error(`${side} misses by ${miss}`);
      }
      // A second thread does not always pay for transforms this small.
      const threads = single.seconds < double.seconds ? 1 : THREADS;
      return {
        ours: { run, runs: 24 },
        other: { run: async () => peer(threads).seconds, runs: 6 },
        remark: () => `the peer is fastest on ${threads} of its ${THREADS} threads`,
      };
    },
  };
}

/** 200 steps on a square of elements, at a tolerance that makes the measure of their error a small part. */
function steps(half: number): Promise<BoxPacketResult> {
  const domain = { x: [-half, half], y: [-half, half] };
  return run({
    domain,
    probes: [[0, 0]],
    times: 10,
    tolerance: 0.1,
    method: { degree: 24, spacing: 6, step: 0.05, stages: 3, modes: 8 },
  });
}

function scaling(name: string, half: number): Row {
  return {
    name,
    against: "four runs with a quarter of the unknowns",
    threads: THREADS,
    target: 4 / 6,
    async prepare() {
      const [small, large] = [await steps(half), await steps(2 * half + 3)];
      const fourTimes = async (): Promise<void> => {
        for (let i = 0; i < 4; i++) await steps(half);
      };
      return {
        ours: { run: () => steps(2 * half + 3), runs: 3 },
        other: { run: fourTimes, runs: 3 },
        remark: () => `${large.unknowns} unknowns against ${small.unknowns}`,
      };
    },
  };
}

export const boxPacketRows: Row[] = [
  against("packet-2d", "Strang splitting", 2, 830, 5),
  against("packet-2d-fourth", "Blanes and Moan's splitting of order 4", 4, 14),
  scaling("packet-2d-scaling", 12),
];
