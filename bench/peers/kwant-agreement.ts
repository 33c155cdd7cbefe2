/** `npx tsx bench/peers/kwant-agreement.ts` compares the transmissions of varied devices with Kwant's. */
import { readFileSync } from "node:fs";
import { buildLattice, type LatticeBuild } from "sommerfeld";
import { parse } from "yaml";
import { kaneMele, randomDevice } from "../../test/support/lattices.js";
import { difference, type Job, ours, theirs } from "./kwant.js";

function built(build: LatticeBuild, energies: number[]): Job {
  const { hamiltonian, leads } = buildLattice(build);
  return { hamiltonian, leads, energies };
}

function example(name: string, energies: number[]): Job {
  return built(parse(readFileSync(`examples/${name}.yaml`, "utf8")).build, energies);
}

const ends = (direction: number[]): LatticeBuild["leads"] => [
  { direction: direction.map((step) => -step) },
  { direction },
];

const jobs: Record<string, Job> = {
  "rough strip": { device: "square", sizes: [40, 15], energies: [-3.5, -1.2, 0, 0.7] },
  "strip in a field": { device: "square", sizes: [30, 20, 0.03], energies: [-3.6, -3, -0.4] },
  "zigzag ribbon": { device: "honeycomb", sizes: [20, 24.9], energies: [0.05, 0.4, 1.3, -2.2] },
  "armchair ribbon": built(
    { lattice: "honeycomb", shape: { x: [0, 7], y: [0, 15] }, disorder: 0.6, leads: ends([-1, 2]) },
    [0.1, 0.8, -1.7],
  ),
  "cubic wire": built(
    { lattice: "cubic", shape: { x: [0, 9], y: [0, 4], z: [0, 4] }, disorder: 2, leads: ends([1, 0, 0]) },
    [-4.1, -1.1, 0.3],
  ),
  "Kane-Mele ribbon": built({ ...kaneMele, disorder: 0.5 }, [0.1, 0.25, 1.4]),
  "point contact": example("point-contact", [0.2, 0.5]),
  ring: example("aharonov-bohm-ring", [0.3, 0.8]),
  "Hall bar": example("hall-bar", [0.3, 0.7]),
  "Majorana wire": example("majorana-wire", [0.01, 0.3]),
  "long bonds": built(
    {
      lattice: "square",
      shape: { x: [0, 12], y: [0, 5] },
      bonds: [{ cell: [3, 1], value: "0.2*i" }],
      disorder: 1,
      leads: ends([1, 0]),
    },
    [-2, 0.5],
  ),
  "three random leads": {
    ...randomDevice({ size: 30, widths: [2, 5, 3], seed: 1 }),
    energies: [-0.7, 0.1, 0.9],
  },
  "singular random leads": {
    ...randomDevice({ size: 12, widths: [6, 20], seed: 2, rank: 3 }),
    energies: [-0.7, 0.1, 0.9],
  },
};

for (const [name, job] of Object.entries(jobs)) {
  console.log(`${name.padEnd(24)}${difference(name, await ours(job), theirs(job).values).toExponential(1)}`);
}
