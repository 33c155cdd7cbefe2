/**
 * Seven boundaries on one scheme. The paper has pictures only and gives no steps, so the grid and the figures are ours.
 * Its equation is the complex conjugate of the usual one.
 */
import type { WavepacketProblem, WavepacketResult } from "../api.js";
import { type Check, notReproduced, published, reference } from "./checks.js";
import { gap } from "./norms.js";
import { ANY_ERROR, freely, type Method, nodes, pulses, squares, sum } from "./packets.js";
import type { Findings, Lab, Paper } from "./paper.js";

const PULSE = { center: 0, gamma: 1 / 0.6, wavenumber: 2 };
const SPACING = 0.01;

/** The potential is `outside` from |x| = 2 on. */
function problem(method: Method, { edge = 2.5, times = [0.5], outside = 0 } = {}): WavepacketProblem {
  return {
    kind: "wavepacket",
    mass: 0.5,
    domain: { x: [-edge, edge] },
    potential: `${outside}*step(abs(x) - ${2 - SPACING / 2})`,
    initial: pulses(PULSE),
    times: [0, ...times],
    probes: nodes(-2, 2, SPACING),
    tolerance: ANY_ERROR,
    method: { scheme: "differences", spacing: SPACING, step: 0.001, ...method },
  };
}

const errorOf = ({ frames: [, { psi, time }], x }: WavepacketResult): number =>
  gap(psi, freely([PULSE], x, time, { mass: 0.5 }));
/** The paper's ratio r: the part of the probability that is still within |x| ≤ 2. */
const ratioOf = ({ frames }: WavepacketResult, index = 1): number =>
  sum(squares(frames[index].psi)) / sum(squares(frames[0].psi));

function error(name: string, result: WavepacketResult, expected: number): Check {
  return expected > 1e-3
    ? reference.relative(`error, ${name}`, errorOf(result), expected, 0.05)
    : reference.withinFactor(`error, ${name}`, errorOf(result), expected, 2);
}

/** The error for each value of a parameter. If the paper names a `best` one, that must have the least. */
async function* series(
  { attempt }: Lab,
  label: string,
  method: (value: number) => Method,
  errors: number[][],
  best?: number,
): Findings {
  const found: number[] = [];
  for (const [value, expected] of errors) {
    const result = await attempt(problem(method(value)));
    found.push(errorOf(result));
    yield error(`${label} = ${value}`, result, expected);
  }
  if (best !== undefined)
    yield published.within(`best ${label}`, errors[found.indexOf(Math.min(...found))][0], best, 0);
}

async function* walls({ attempt }: Lab): Findings {
  for (const [edge, expected, ratio] of [
    [6, 0.103, 0.2108],
    [10, 2.9e-4],
    [15, 1.1e-5, 0.2117],
  ]) {
    const result = await attempt(problem({ boundary: "wall" }, { edge, times: [1] }));
    yield error(`X = ${edge}`, result, expected);
    if (ratio) yield reference.within(`r, X = ${edge}`, ratioOf(result), ratio, 0.003);
  }
}

async function* wells({ attempt }: Lab): Findings {
  const times = [0.2, 0.4, 0.8];
  const [high, low, flat] = await Promise.all(
    [50, -50, 0].map((outside) => attempt(problem({ boundary: "wall" }, { edge: 4, times, outside }))),
  );
  for (const [name, result, ratios] of [
    ["50", high, [0.9913, 0.9878, 0.9934]],
    ["-50", low, [0.9667, 0.714, 0.7927]],
  ] as const)
    for (const [i, ratio] of ratios.entries())
      yield reference.within(`r at t = ${times[i]}, V = ${name}`, ratioOf(result, i + 1), ratio, 0.003);
  yield notReproduced("the wave leaves faster with V = -50 than with V = 0; r at t = 0.4", {
    actual: ratioOf(low, 2),
    reason: `the drop reflects part of the wave, so more is left than the ${ratioOf(flat, 2).toFixed(4)} of V = 0.`,
  });
}

async function* exact({ attempt }: Lab): Findings {
  for (const outside of [0, 50, -50]) {
    const [open, wide] = await Promise.all(
      [{ boundary: "exact" } as const, { boundary: "wall", thickness: 97.5 } as const].map((method) =>
        attempt(problem(method, { outside })),
      ),
    );
    yield reference.atMost(
      `difference from X = 100, V = ${outside}`,
      gap(open.frames[1].psi, wide.frames[1].psi),
      1e-12,
    );
    if (outside === 0) yield error("V = 0", open, 7.6e-5);
  }
}

async function* local({ attempt }: Lab): Findings {
  yield error("γ = 3", await attempt(problem({ boundary: "robin", wavenumber: 3 })), 0.0486);
  yield error(
    "γ = 2 and 4",
    await attempt(problem({ boundary: "robin-product", wavenumber: [2, 4] })),
    0.0216,
  );
  const coefficients = { constant: 0.7269284, terms: [[2.142767, 6.906263]] };
  const rational = await attempt(problem({ boundary: "rational", coefficients }));
  yield error("rational", rational, 0.098);
  yield reference.within("r, rational", ratioOf(rational), 0.5032, 0.003);
  yield notReproduced("β, a₁ and d₁ minimise (2.18)", {
    reason:
      "no range of (2.18) as printed has its minimum at the printed values, so they are used as constants.",
  });
}

export const ciegisLaukaityteRadziunas: Paper = {
  id: "ciegis-laukaityte-radziunas",
  citation:
    'Čiegis, Laukaitytė and Radziunas, "Numerical algorithms for Schrödinger equation with artificial boundary conditions" (2009)',
  experiments: [
    { name: "Fig. 1, walls", perform: walls },
    {
      name: "Fig. 2, layers",
      perform: (lab) =>
        series(
          lab,
          "α",
          (damping) => ({ boundary: "absorbing-layer", thickness: 0.5, power: 0, damping }),
          [
            [0, 0.309],
            [5, 0.127],
            [10, 0.0317],
            [15, 0.0665],
            [20, 0.114],
            [50, 0.234],
          ],
          10,
        ),
    },
    { name: "Figs. 3 and 4", perform: wells },
    {
      name: "Fig. 5, Robin",
      perform: (lab) =>
        series(
          lab,
          "γ",
          (wavenumber) => ({ boundary: "robin", wavenumber }),
          [
            [2.5, 0.0726],
            [5, 0.127],
            [8, 0.219],
            [10, 0.257],
          ],
          2.5,
        ),
    },
    { name: "Fig. 6, exact", perform: exact },
    {
      name: "Fig. 6, truncated",
      perform: (lab) =>
        series(lab, "m", (memory) => ({ boundary: "truncated", memory }), [
          [250, 6.5e-4],
          [100, 0.021],
          [50, 0.0596],
          [20, 0.135],
        ]),
    },
    {
      name: "truncated, half the step",
      perform: (lab) =>
        series(lab, "m", (memory) => ({ boundary: "truncated", memory, step: 0.0005 }), [
          [200, 0.0207],
          [100, 0.059],
        ]),
    },
    { name: "other local conditions", perform: local },
  ],
};
