/** The box scheme with its quadrature boundary, and the two boundaries that it is compared with. */
import type { WavepacketProblem } from "../api.js";
import { published, reference } from "./checks.js";
import { add, type Complex, cis, complex, mul, scale } from "./exact/complex.js";
import { entries, gap, l2Norm, maxNorm, misses } from "./norms.js";
import { ANY_ERROR, freely, type Method, nodes, pulses, squares } from "./packets.js";
import type { Findings, Lab, Paper } from "./paper.js";

const SPACINGS = [0.1, 0.05, 0.025, 0.0125];
/** By spacing, then by time from 1 to 5. */
const TABLES = [
  [
    [1.503e-1, 1.796e-1, 1.592e-1, 1.587e-1, 1.706e-1],
    [8.609e-2, 9.3e-2, 9.908e-2, 9.423e-2, 9.521e-2],
    [4.928e-2, 5.043e-2, 5.527e-2, 5.332e-2, 5.701e-2],
    [2.512e-2, 2.77e-2, 2.854e-2, 2.932e-2, 2.94e-2],
  ],
  [
    [1.1e-2, 1.02e-2, 1.007e-2, 1.002e-2, 1e-2],
    [2.823e-3, 2.561e-3, 2.52e-3, 2.51e-3, 2.505e-3],
    [7.061e-4, 6.518e-4, 6.345e-4, 6.289e-4, 6.27e-4],
    [1.736e-4, 1.64e-4, 1.607e-4, 1.589e-4, 1.577e-4],
  ],
];
const PANELS = 400;

/** The propagator's integral over the initial parabola, by Simpson's rule. */
function spreadParabola(x: number, t: number): Complex {
  let total = complex(0);
  for (let j = 1; j < PANELS; j++) {
    const from = j / PANELS;
    total = add(
      total,
      scale(cis((x - from) ** 2 / (2 * t) - t - Math.PI / 4), (j % 2 ? 4 : 2) * from * (1 - from)),
    );
  }
  return scale(mul(total, complex(1, 2)), 1 / (3 * PANELS * Math.sqrt(2 * Math.PI * t)));
}

const cellSums = (values: Complex[]): Complex[] => values.slice(1).map((value, j) => add(value, values[j]));

/** Table 1 has τ = h, and Table 2 has τ = h². */
async function* table({ attempt }: Lab, power: number): Findings {
  for (const [column, spacing] of SPACINGS.entries()) {
    const { frames, x } = await attempt({
      kind: "wavepacket",
      domain: { x: [0, 1] },
      potential: 1,
      initial: "(1 + 2*i)*max(0, x*(1 - x))",
      times: [1, 2, 3, 4, 5],
      probes: nodes(0, 1, spacing),
      tolerance: ANY_ERROR,
      method: { scheme: "box", boundary: "quadrature", spacing, step: spacing ** power },
    });
    for (const [row, { time, psi }] of frames.entries()) {
      const exact = cellSums(Array.from(x, (position) => spreadParabola(position, time)));
      const error =
        l2Norm(misses(cellSums(entries(psi)), exact)) / l2Norm(exact.flatMap(({ re, im }) => [re, im]));
      yield published.relative(`h = ${spacing}, t = ${time}`, error, TABLES[power - 1][column][row], 1e-3);
    }
  }
}

const PULSE = { center: 0.5, gamma: 100, wavenumber: 80 };

const beam = (method: Method): WavepacketProblem => ({
  kind: "wavepacket",
  domain: { x: [0, 1] },
  initial: pulses(PULSE),
  times: [0.005, 0.01, 0.015, 0.02],
  probes: nodes(0, 1, 1 / 160),
  tolerance: ANY_ERROR,
  method: { spacing: 1 / 160, step: 2e-5, ...method },
});

async function* comparison({ attempt }: Lab): Findings {
  for (const [boundary, height, tolerance] of [
    ["mayfield", 0.086, 0.003],
    ["baskakov-popov", 0.011, 0.001],
  ] as const) {
    const { frames } = await attempt(beam({ boundary }));
    yield published.within(
      `max |ψ| at t = 0.015, ${boundary}`,
      Math.sqrt(maxNorm(squares(frames[2].psi))),
      height,
      tolerance,
    );
  }
  const { frames, x } = await attempt(beam({ boundary: "quadrature" }));
  yield reference.atMost(
    "error of the box scheme then",
    gap(frames[2].psi, freely([PULSE], x, 0.015, { mass: 1 })),
    1.5e-3,
  );
  const wide = await attempt(beam({ scheme: "box", boundary: "wall", thickness: 10 }));
  for (const [i, reflection] of [1.6e-3, 1.2e-3, 1e-3, 4.6e-4].entries())
    yield reference.relative(
      `its reflection at t = ${frames[i].time}`,
      gap(frames[i].psi, wide.frames[i].psi),
      reflection,
      0.05,
    );
}

export const hanJinWu: Paper = {
  id: "han-jin-wu",
  citation:
    'Han, Jin and Wu, "A finite-difference method for the one-dimensional time-dependent Schrödinger equation on unbounded domain" (2005)',
  experiments: [
    ...[1, 2].map((power) => ({ name: `Table ${power}`, perform: (lab: Lab) => table(lab, power) })),
    { name: "Example 2", perform: comparison },
  ],
};
