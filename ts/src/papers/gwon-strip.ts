/** The compact scheme in a strip, with its exact boundary. The thesis does not state the rectangle, so that is ours. */
import type { BoxPacketProblem } from "../api.js";
import { notReproduced, reference } from "./checks.js";
import { gap, maxNorm } from "./norms.js";
import { ANY_ERROR, type BoxMethod, nodes, planePulse, squares, sum } from "./packets.js";
import type { Experiment, Findings, Lab } from "./paper.js";

const [SPACING, STEP] = [1 / 25, 2e-4];

interface Case {
  name: string;
  wavenumber: number[];
  center: number[];
  /** The probability left after 30, 60 and 90 steps. */
  left: number[];
}

const CASES: Case[] = [
  { name: "Fig. 3.4, strip", wavenumber: [-50, 0], center: [0.5, 1], left: [0.99914, 0.79281, 0.04463] },
  { name: "Fig. 3.5, strip", wavenumber: [-50, -50], center: [0.5, 1.5], left: [0.99287, 0.32191, 0.00159] },
];

function problem({ wavenumber, center }: Case, boundary: BoxMethod): BoxPacketProblem {
  return {
    kind: "wavepacket",
    domain: { x: [0, 1], y: [0, 2] },
    sides: { y: "wall" },
    initial: planePulse(center, 32, wavenumber),
    times: { from: 0, to: 90 * STEP, points: 4 },
    probes: { x: nodes(0, 1, SPACING), y: nodes(0, 2, SPACING) },
    tolerance: ANY_ERROR,
    method: { scheme: "numerov", spacing: SPACING, step: STEP, ...boundary },
  };
}

async function* transparency({ attempt, full }: Lab, given: Case): Findings {
  const thickness = full ? 10 : 2;
  const wide = await attempt(problem(given, { boundary: "wall", thickness }));
  let worst = 0;
  for (const weights of ["plain", "summed"] as const) {
    const { frames } = await attempt(problem(given, { boundary: "exact", weights }));
    const reflection = maxNorm(frames.map(({ psi }, i) => gap(psi, wide.frames[i].psi)));
    yield reference.atMost(
      `${weights} weights, against a strip ${2 * thickness + 1} times as long`,
      reflection,
      1e-11,
    );
    const [start, ...later] = frames.map(({ psi }) => sum(squares(psi)));
    for (const [i, left] of given.left.entries())
      yield reference.within(
        `${weights} weights, probability after ${30 * (i + 1)} steps`,
        later[i] / start,
        left,
        1e-4,
      );
    worst = Math.max(worst, reflection);
  }
  yield notReproduced("the visible reflection", {
    actual: worst,
    reason: "With the corrected weights, nothing but rounding returns.",
  });
}

export const STRIPS: Experiment[] = CASES.map((given) => ({
  name: given.name,
  perform: (lab) => transparency(lab, given),
}));
