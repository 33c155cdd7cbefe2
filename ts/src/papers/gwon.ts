/** Numerov's scheme with its exact discrete boundary. The thesis has pictures only, so all figures are ours. */
import type { WavepacketProblem } from "../api.js";
import { reference } from "./checks.js";
import { STRIPS } from "./gwon-strip.js";
import { gap, maxNorm } from "./norms.js";
import { ANY_ERROR, freely, type Method, nodes, squares, sum } from "./packets.js";
import type { Findings, Lab, Paper } from "./paper.js";

const CELLS = 1600;

interface Case {
  name: string;
  wavenumber: number;
  center: number;
  step: number;
  barrier?: boolean;
  /** The probability left after 10, 20 and 30 steps. */
  left: number[];
}

const CASES: Case[] = [
  { name: "Fig. 3.1", wavenumber: 0, center: 0.5, step: 1e-3, left: [0.99953, 0.96146, 0.84683] },
  {
    name: "Fig. 3.2 by its caption",
    wavenumber: 50,
    center: 0.5,
    step: 1e-3,
    left: [0.856, 0.03121, 0.00025],
  },
  {
    name: "Fig. 3.2 by the text",
    wavenumber: 50,
    center: 0.2,
    step: 2e-3,
    left: [0.99886, 0.87385, 0.42831],
  },
  {
    name: "barrier",
    wavenumber: 50,
    center: 0.5,
    step: 1e-3,
    barrier: true,
    left: [0.89561, 0.17156, 0.04683],
  },
];

/** The data vanish on the two outermost nodes at each end, and the barrier includes its end nodes. */
function problem({ wavenumber, center, step, barrier }: Case, boundary: Method): WavepacketProblem {
  const x = Array.from({ length: CELLS + 1 }, (_, j) => j / CELLS);
  const pulse = freely([{ center, gamma: 32, wavenumber }], x, 0, { mass: 0.5 });
  const part = (name: "re" | "im"): { x: number[]; values: number[] } => ({
    x,
    values: pulse.map((value, j) => (j < 2 || j > CELLS - 2 ? 0 : value[name])),
  });
  return {
    kind: "wavepacket",
    mass: 0.5,
    domain: { x: [0, 1] },
    potential: barrier ? `2000*step(${0.01 + 0.5 / CELLS} - abs(x - 0.81))` : 0,
    initial: { re: part("re"), im: part("im") },
    times: { from: 0, to: 30 * step, points: 4 },
    probes: nodes(0, 1, 1 / CELLS),
    tolerance: ANY_ERROR,
    method: { scheme: "numerov", spacing: 1 / CELLS, step, ...boundary },
  };
}

async function* transparency({ attempt }: Lab, given: Case): Findings {
  const [open, wide] = await Promise.all([
    attempt(problem(given, { boundary: "exact" })),
    attempt(problem(given, { boundary: "wall", thickness: 10 })),
  ]);
  const reflection = maxNorm(open.frames.map(({ psi }, i) => gap(psi, wide.frames[i].psi)));
  yield reference.atMost("difference from a domain 21 times as long", reflection, 1e-11);
  for (const [i, left] of given.left.entries())
    yield reference.within(
      `probability after ${10 * (i + 1)} steps`,
      sum(squares(open.frames[i + 1].psi)) / sum(squares(open.frames[0].psi)),
      left,
      1e-4,
    );
}

export const gwon: Paper = {
  id: "gwon",
  citation: 'Gwon, "Numerical boundary condition for the Schrödinger equation" (2014)',
  experiments: [
    ...CASES.map((given) => ({ name: given.name, perform: (lab: Lab) => transparency(lab, given) })),
    ...STRIPS,
  ],
};
