/** Padé conditions with a Chebyshev cell. */
import type { WavepacketProblem } from "../api.js";
import { notReproduced, published, reference } from "./checks.js";
import { l2Norm, misses } from "./norms.js";
import { ANY_ERROR, type Method, nodes, pulses, squares, sum } from "./packets.js";
import type { Findings, Lab, Paper } from "./paper.js";

/** The spacing and k₀ of each column. */
const COLUMNS = [
  [0.1, 5],
  [0.1, 10],
  [0.05, 5],
  [0.05, 10],
];
/** Orders 2 to 7 with M = 13. */
const TABLE = [
  [1.01e-4, 1.48e-3, 3.98e-5, 3.24e-4],
  [7.58e-5, 1.87e-4, 1.59e-5, 9.19e-5],
  [5.9e-5, 9.35e-5, 8.47e-6, 4.25e-5],
  [5.69e-5, 7.63e-5, 5.6e-6, 2.5e-5],
  [5.54e-5, 6.82e-5, 4.41e-6, 1.65e-5],
  [5.49e-5, 6.33e-5, 3.89e-6, 1.17e-5],
];
/** The entries that differ with M = 17. */
const AT_17 = new Map([
  [4.41e-6, 4.42e-6],
  [1.17e-5, 1.16e-5],
]);
/** Orders 8 and 9: the paper's first two columns with M = 13, and all four free of rounding. */
const HIGH = [
  { order: 8, printed: [5.39e-5, 6.01e-5], stable: [5.457e-5, 6.018e-5, 3.643e-6, 8.719e-6] },
  { order: 9, printed: [5.38e-5, 5.78e-5], stable: [5.442e-5, 5.818e-5, 3.52e-6, 6.884e-6] },
];

const setting = (spacing: number): Omit<WavepacketProblem, "times"> => ({
  kind: "wavepacket",
  mass: 0.5,
  domain: { x: [-10, 10] },
  probes: nodes(-10, 10, spacing),
  tolerance: ANY_ERROR,
});

/** Example 1's r: the probability that is left at t = 10. */
async function remainder(
  { attempt }: Lab,
  padeOrder: number,
  cellDegree: number,
  [spacing, wavenumber]: number[],
): Promise<number> {
  const { frames } = await attempt({
    ...setting(spacing),
    initial: pulses({ center: 0, gamma: 1, wavenumber: 5 }),
    times: [0, 10],
    method: { boundary: "pade", padeOrder, cellDegree, wavenumber, spacing, step: spacing },
  });
  return sum(squares(frames[1].psi)) / sum(squares(frames[0].psi));
}

const label = (order: number, [spacing, wavenumber]: number[]): string =>
  `order ${order}, Δx = ${spacing}, k₀ = ${wavenumber}`;

async function* table(lab: Lab, degree: number): Findings {
  for (const [row, printed] of TABLE.entries())
    for (const [i, column] of COLUMNS.entries()) {
      const [expected, tolerance] =
        degree === 13 ? [printed[i], 0.01] : [AT_17.get(printed[i]) ?? printed[i], 0.03];
      yield published.relative(
        label(row + 2, column),
        await remainder(lab, row + 2, degree, column),
        expected,
        tolerance,
      );
    }
}

async function* highOrders(lab: Lab): Findings {
  for (const { order, printed, stable } of HIGH)
    for (const [i, column] of COLUMNS.entries())
      for (const degree of [13, 17]) {
        const [name, found] = [
          `${label(order, column)}, M = ${degree}`,
          await remainder(lab, order, degree, column),
        ];
        if (degree === 13 && i < printed.length)
          yield published.relative(`${name}, as printed`, found, printed[i], 0.03);
        yield reference.relative(name, found, stable[i], 0.03);
      }
  yield notReproduced("the other twelve entries", {
    reason:
      "they are blow-ups, or near them, which come from rounding in the nodal basis. In a Taylor basis all are stable.",
  });
}

async function* varyingWavenumber({ attempt }: Lab): Findings {
  const problem = (boundary: Method): WavepacketProblem => ({
    ...setting(0.05),
    initial: (x: number) => Math.exp(-x * x) * (x === 0 ? 5 : Math.sin(5 * x) / x),
    times: [0, 2],
    method: { scheme: "differences", spacing: 0.05, step: 0.005, ...boundary },
  });
  const [start, wide] = (await attempt(problem({ boundary: "wall", thickness: 30 }))).frames.map(
    ({ psi }) => psi,
  );
  yield reference.within("probability left", sum(squares(wide)) / sum(squares(start)), 0.5878, 1e-4);
  for (const [i, expected] of [1.42e-1, 3.19e-2, 7.95e-3, 2.18e-3, 9.1e-4, 7.42e-4, 7.31e-4].entries()) {
    const { frames } = await attempt(
      problem({ boundary: "pade", padeOrder: i + 1, wavenumber: "(11 - t)/2" }),
    );
    yield reference.relative(
      `error of order ${i + 1}`,
      l2Norm(misses(frames[1].psi, wide)) / Math.sqrt(sum(squares(wide))),
      expected,
      0.1,
    );
  }
}

export const xuHan: Paper = {
  id: "xu-han",
  citation:
    'Xu and Han, "Spectral collocation technique for absorbing boundary conditions with increasingly high order approximation"',
  experiments: [
    ...[13, 17].map((degree) => ({
      name: `Example 1, M = ${degree}`,
      perform: (lab: Lab) => table(lab, degree),
    })),
    { name: "Example 1", perform: highOrders },
    { name: "Example 2", perform: varyingWavenumber },
  ],
};
