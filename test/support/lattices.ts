import type { LatticeBuild, LatticeProblem } from "sommerfeld";

export type Lattice = Omit<LatticeProblem, "kind">;
type Element = number | { re: number; im: number };

/** On-site 0 and hopping -1. */
export const chain = (site: number, coupling = -1) => ({
  cell: [[0]],
  hopping: [[-1]],
  coupling: [[0, site, coupling] as const],
});

export const twoChains = {
  cell: [
    [0, 0],
    [0, 0],
  ],
  hopping: [
    [-1, 0],
    [0, -1],
  ],
  coupling: [
    [0, 0, -1],
    [1, 1, -1],
  ],
} as const;

export const ends = [{ direction: [-1] }, { direction: [1] }];

const spinOrbit = (sign: number) => [
  [{ im: 0.1 * sign }, 0],
  [0, { im: -0.1 * sign }],
];
export const kaneMele: LatticeBuild = {
  lattice: "honeycomb",
  shape: { x: [0, 7.5], y: [0.1, 12.2] },
  bonds: [
    [1, 0],
    [-1, 1],
    [0, -1],
  ].flatMap((cell) => [0, 1].map((site) => ({ cell, from: site, to: site, value: spinOrbit(1 - 2 * site) }))),
  leads: ends,
};

/** A connected device with dense random leads, whose hoppings have at most `rank` columns. */
export function randomDevice({
  size,
  widths,
  seed,
  rank = Infinity,
  imaginary = 1,
}: {
  size: number;
  widths: number[];
  seed: number;
  rank?: number;
  imaginary?: number;
}) {
  let state = (seed % 2147483646) + 1;
  const next = () => {
    state = (state * 48271) % 2147483647;
    return (2 * state) / 2147483647 - 1;
  };
  next();
  const element = (scale = 1) => ({ re: scale * next(), im: scale * imaginary * next() });
  const entries: [number, number, Element][] = [];
  for (let i = 0; i < size; i++) {
    entries.push([i, i, next()]);
    for (let j = Math.max(0, i - 5); j < i; j++)
      if (next() > 0.3 || j === i - 1) entries.push([i, j, element()]);
  }
  const leads = widths.map((width) => {
    const square = () =>
      Array.from({ length: width }, () => Array.from({ length: width }, () => element(width ** -0.5)));
    const cell = square().map((row, i, all) =>
      row.map(({ re, im }, j) => ({ re: (re + all[j][i].re) / 2, im: (im - all[j][i].im) / 2 })),
    );
    const hopping = square().map((row) => row.map((value, j): Element => (j < rank ? value : 0)));
    const coupling = cell.map((_, i): [number, number, Element] => [
      i,
      Math.floor((size * (next() + 1)) / 2),
      element(),
    ]);
    return { cell, hopping, coupling };
  });
  return { hamiltonian: { size, entries }, leads };
}
