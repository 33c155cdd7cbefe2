/** An HF molecule with Hermite cubics and a self-tuning boundary. The paper has pictures only, so all figures are ours. */
import type { WavepacketProblem, WavepacketResult } from "../api.js";
import { reference } from "./checks.js";
import {
  ANY_ERROR,
  distance,
  freely,
  type Method,
  nodes,
  normOf,
  type Pulse,
  pulses,
  squares,
  sum,
} from "./packets.js";
import type { Findings, Lab, Paper } from "./paper.js";

const [MASS, DEPTH, RANGE] = [1744.95008, 0.225084521, 1.1741];
const MORSE = `${DEPTH}*(1 - exp(-${RANGE}*(x - 3)))^2`;
/** Of the probes. As in the paper, norms are sums over nodes; every fifth is enough for an envelope. */
const STRIDE = 0.0025;

const pulse = (degrees: number, center: number): Pulse => ({
  center,
  gamma: Math.sqrt(DEPTH * MASS * RANGE ** 2) / 2,
  wavenumber: MASS * Math.tan((degrees * Math.PI) / 180),
});

const CUBIC: Method = { scheme: "hermite", spacing: 5e-4, tailSpacing: 1e-5 };
const LINEAR: Method = { scheme: "galerkin", degree: 1, spacing: 5e-5 };

function problem(start: Pulse[], times: number[], method: Method, wall = 0): WavepacketProblem {
  return {
    kind: "wavepacket",
    mass: MASS,
    domain: { x: [wall, 6] },
    sides: { x: ["wall", "open"] },
    potential: DEPTH,
    initial: pulses(...start),
    times,
    probes: nodes(wall, 6, STRIDE),
    tolerance: ANY_ERROR,
    method: { stepper: "triple-jump", step: 2.5e-4, boundary: "prony", wavenumber: 300, ...method },
  };
}

/** At each time, relative to the initial norm. */
function errors({ frames, x }: WavepacketResult, start: Pulse[]): number[] {
  const norm = Math.hypot(...start.map(normOf));
  return frames.map(
    ({ psi, time }) => distance(psi, freely(start, x, time, { mass: MASS, level: DEPTH }), STRIDE) / norm,
  );
}

async function* absorption({ attempt }: Lab): Findings {
  const start = pulse(20, 4.6);
  const fixed = { boundary: "interpolant", wavenumber: start.wavenumber } as const;
  const left = await Promise.all(
    [fixed, { ...fixed, tailSpacing: 5e-5 }, {}].map(async (boundary) => {
      const { frames } = await attempt(problem([start], [7.6], { ...CUBIC, step: 4e-3, ...boundary }, 3.2));
      return Math.sqrt(sum(squares(frames[0].psi)) * STRIDE) / normOf(start);
    }),
  );
  yield reference.relative("norm left, fixed nodes, h̃ = 1e-5", left[0], 9.3e-7, 0.2);
  yield reference.relative("norm left, fixed nodes, h̃ = 5e-5", left[1], 2.1e-5, 0.2);
  yield reference.atMost("norm left, adaptive nodes", left[2], 1e-5);
}

/** A long packet on unit cells, with the nodes t = tan(k/2) at 0.1, 0.2, 0.4 and 0.8. */
async function* planeWaves({ attempt }: Lab): Findings {
  const wavenumber = [0.1, 0.2, 0.4, 0.8].map((node) => 2 * Math.atan(node));
  for (const [node, width, expected] of [
    [0.3, 80, 7.6335e-3],
    [0.05, 200, 0.141074],
  ]) {
    const k = 2 * Math.atan(node);
    const { frames } = await attempt({
      kind: "wavepacket",
      domain: { x: [-10 * width, 10 * width] },
      initial: { gaussian: { center: 0, width, wavenumber: k } },
      times: [0, (20 * width) / k],
      tolerance: ANY_ERROR,
      method: {
        ...LINEAR,
        spacing: 1,
        stages: 2,
        step: (0.2 * width) / k,
        referenceEnergy: (k * k) / 2,
        boundary: "interpolant",
        wavenumber,
      },
    });
    yield reference.relative(
      `reflection at t = ${node}`,
      Math.sqrt(frames[1].probability / frames[0].probability),
      expected,
      0.01,
    );
  }
}

async function* runsAB({ attempt }: Lab): Findings {
  const start = [pulse(20, 3), pulse(15, 4)];
  const [linear, cubic] = await Promise.all(
    [LINEAR, CUBIC].map(async (scheme) => errors(await attempt(problem(start, [3, 9, 13], scheme)), start)),
  );
  yield reference.atLeast("error of linear over that of cubic elements at t = 3", linear[0] / cubic[0], 100);
  yield reference.atMost("error of cubic elements while both packets leave", cubic[1], 5e-5);
  yield reference.atMost("error at t = 13, linear", linear[2], 1e-4);
  yield reference.atMost("error at t = 13, cubic", cubic[2], 1e-4);
}

async function* runC({ attempt }: Lab): Findings {
  const start = [pulse(20, 3)];
  const [linear, cubic] = await Promise.all([
    attempt(problem(start, [6], LINEAR)),
    attempt(problem(start, [6, 12], CUBIC)),
  ]).then((results) => results.map((result) => errors(result, start)));
  yield reference.relative("error at t = 6, linear", linear[0], 5.83e-2, 0.05);
  yield reference.atMost("error at t = 6, cubic", cubic[0], 5e-5);
  yield reference.atMost("error at t = 12, cubic", cubic[1], 1e-5);
}

async function* morse({ attempt }: Lab, changes: Partial<WavepacketProblem>, rest: number): Findings {
  const start = pulse(-20, 3);
  const { frames } = await attempt({
    ...problem([start], [10, 20, 25.5, 31], { ...CUBIC, tailSpacing: 5e-5, step: 5e-4 }),
    potential: MORSE,
    ...changes,
  });
  const inside = frames.map(({ psi }) => {
    const density = squares(psi);
    return ((sum(density) - density[density.length - 1] / 2) * STRIDE) / normOf(start) ** 2;
  });
  yield reference.within("⟨x⟩ at t = 10", frames[0].position, 0.4054, 1e-3);
  yield reference.within("⟨x⟩ at t = 20", frames[1].position, 3.77748, 1e-3);
  yield reference.within("probability at t = 25.5", inside[2], 0.9276, 2e-3);
  yield reference.atMost("norm at t = 31", Math.sqrt(inside[3]), rest);
}

export const alonsoMalloReguera: Paper = {
  id: "alonso-mallo-reguera",
  citation:
    'Alonso-Mallo and Reguera, "A high order finite element discretization with local absorbing boundary conditions of the linear Schrödinger equation" (2006)',
  experiments: [
    { name: "plane waves", perform: planeWaves },
    { name: "Fig. 3, shortened", perform: absorption },
    {
      name: "Fig. 4 by the default method",
      perform: (lab) => morse(lab, { method: undefined, tolerance: 1e-4 }, 1e-4),
    },
    { name: "Fig. 1, two packets", fullOnly: true, perform: runsAB },
    { name: "Figs. 2 and 3", fullOnly: true, perform: runC },
    { name: "Fig. 4", fullOnly: true, perform: (lab) => morse(lab, {}, 1e-4) },
  ],
};
