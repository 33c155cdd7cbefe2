/** Devices in two dimensions, and answers for them that owe nothing to the engine. */
import { bisect } from "./solving.js";

/** ħ²/2m₀ in eV nm², e²/ε₀ in eV nm, k_B in eV/K, and e²/h in A/V. */
export const [KINETIC, COULOMB, BOLTZMANN, QUANTUM] = [
  0.03809982110968, 18.09512816, 8.617333262e-5, 3.874045865e-5,
];

export const level = (n: number, mass: number, width: number) =>
  (KINETIC / mass) * ((n * Math.PI) / width) ** 2;

/** A strip 12 by 8 with a block that is off its centre: a barrier of this height, or else a wall. */
export function obstacle(height?: number) {
  const around = [
    [
      [0, 4],
      [0, 8],
    ],
    [
      [4, 8],
      [0, 1],
    ],
    [
      [4, 8],
      [4, 8],
    ],
    [
      [8, 12],
      [0, 8],
    ],
  ].map(([x, z]) => ({ x, z, mass: 0.067 }));
  const block = { x: [4, 8], z: [1, 4] };
  return height === undefined
    ? { regions: around, insulators: [block] }
    : { regions: [...around, { ...block, mass: 0.067, bandEdge: height }] };
}

/** The same on a square grid, as a tight-binding model. A node on the block's rim has its share of the barrier. */
export function obstacleLattice(spacing: number, height?: number) {
  const [hopping, columns, rows] = [KINETIC / 0.067 / spacing ** 2, 12 / spacing + 1, 8 / spacing - 1];
  const share = (at: number, from: number, to: number) => (Math.sign(at - from) + Math.sign(to - at)) / 2;
  const inside = (i: number, j: number) => share(i * spacing, 4, 8) * share((j + 1) * spacing, 1, 4);
  const sites = new Map<string, number>();
  const entries = [];
  for (let i = 0; i < columns; i++)
    for (let j = 0; j < rows; j++) {
      if (height === undefined && inside(i, j) > 0) continue;
      const site = sites.size;
      sites.set(`${i},${j}`, site);
      entries.push([site, site, 4 * hopping + (height ?? 0) * inside(i, j)]);
      for (const other of [`${i - 1},${j}`, `${i},${j - 1}`])
        if (sites.has(other)) entries.push([sites.get(other), site, -hopping]);
    }
  const matrix = (band: number[]) =>
    Array.from({ length: rows }, (_, a) =>
      Array.from({ length: rows }, (_, b) => hopping * (band[Math.abs(a - b)] ?? 0)),
    );
  const lead = (column: number) => ({
    cell: matrix([4, -1]),
    hopping: matrix([-1]),
    coupling: Array.from({ length: rows }, (_, j) => [j, sites.get(`${column},${j}`), -hopping]),
  });
  return { hamiltonian: { size: sites.size, entries }, leads: [lead(0), lead(columns - 1)] };
}

/** The wave that starts from a wall with unit slope, on the nodes after it, by central differences. */
function shoot(potential: number[], mass: number, step: number, energy: number) {
  const wave = [0, step];
  for (let j = 1; j < potential.length - 1; j++)
    wave.push((2 + ((potential[j] - energy) * mass * step ** 2) / KINETIC) * wave[j] - wave[j - 1]);
  return wave;
}

/** The lowest levels between two walls, with normalised densities. */
export function wellStates(potential: number[], mass: number, width: number, count: number) {
  const step = width / (potential.length - 1);
  const nodes = (energy: number) =>
    shoot(potential, mass, step, energy).filter((value, j, wave) => j > 1 && value * wave[j - 1] < 0).length;
  return Array.from({ length: count }, (_, n) => {
    const energy = bisect((trial) => nodes(trial) - n - 0.5, -2, 20);
    const squares = shoot(potential, mass, step, energy).map((value) => value ** 2);
    const norm = step * squares.reduce((sum, value) => sum + value);
    return { energy, density: squares.map((value) => value / norm) };
  });
}

/** An undoped body between two gates that are `gate` eV above the Fermi level: Schrödinger and Poisson across it, at 300 K. */
export function capacitor(
  valleys: { mass: { x: number; y: number; z: number }; degeneracy: number }[],
  gate: number,
) {
  const [width, oxide, cells, kT] = [3, 1, 200, 300 * BOLTZMANN];
  const step = width / cells;
  let potential = Array(cells + 1).fill(0);
  for (let round = 0; ; round++) {
    const states = valleys.flatMap(({ mass, degeneracy }) =>
      wellStates(potential, mass.z, width, 3).map((state) => ({
        ...state,
        sheet:
          ((degeneracy * Math.sqrt(mass.x * mass.y) * kT) / (2 * Math.PI * KINETIC)) *
          Math.log1p(Math.exp(-state.energy / kT)),
      })),
    );
    const sheet = states.reduce((sum, state) => sum + state.sheet, 0);
    const next = [gate + (COULOMB * sheet * oxide) / (2 * 3.9)];
    for (let j = 0, flux = sheet / 2; j < cells; j++) {
      flux -= step * states.reduce((sum, state) => sum + state.sheet * state.density[j], 0);
      next.push(next[j] + (COULOMB * flux * step) / 11.7);
    }
    if (Math.abs(next[cells / 2] - potential[cells / 2]) < 1e-7 || round > 300)
      return { sheet, middle: next[cells / 2], lowest: states[0].energy };
    potential = potential.map((value, j) => value + 0.15 * (next[j] - value));
  }
}

/** The current in A/m of one fully transmitted subband, at 300 K, whose bottom lies `depth` below the left Fermi level. */
export function subbandCurrent(freeMass: number, depth: number, bias: number) {
  const kT = 300 * BOLTZMANN;
  const supply = (level: number) => {
    let sum = 0;
    for (let k = 0.0005; k < 8; k += 0.001)
      sum += 0.001 * kT * Math.log1p(Math.exp((level - (KINETIC * k * k) / freeMass) / kT));
    return (2 * sum) / Math.PI;
  };
  return QUANTUM * 1e9 * (supply(depth) - supply(depth - bias));
}
