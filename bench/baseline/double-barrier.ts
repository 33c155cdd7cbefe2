/** One double barrier, as a problem for Sommerfeld and as input for the baseline. */
import type { HeterostructureProblem } from "sommerfeld";
import { BOLTZMANN, MASS_UNIT } from "../../ts/src/papers/exact/units.js";
import { type Chain, spectralSum } from "./chain.js";

const MASS = 0.067;
const HEIGHT = 0.3;
const INTERFACES = [45, 48, 52, 55];
export const LENGTH = 99.9;
export const FERMI_LEVEL = 0.04;

export function problem(sites: number): HeterostructureProblem {
  const ends = [0, ...INTERFACES, LENGTH];
  return {
    kind: "heterostructure",
    layers: ends
      .slice(1)
      .map((end, i) => ({ thickness: end - ends[i], mass: MASS, bandEdge: i % 2 ? HEIGHT : 0 })),
    method: { scheme: "negf-differences", boundary: "lattice", intervals: sites - 1 },
  };
}

export function chain(sites: number): Chain {
  const spacing = LENGTH / (sites - 1);
  const hopping = 1 / (MASS * MASS_UNIT * spacing * spacing);
  const past = (site: number, x: number): number => Math.min(1, Math.max(0, site - x / spacing + 0.5));
  const barrier = (site: number): number =>
    INTERFACES.reduce((sum, x, i) => sum + (i % 2 ? -1 : 1) * past(site, x), 0);
  return {
    onSite: Float64Array.from({ length: sites }, (_, site) => 2 * hopping + HEIGHT * barrier(site)),
    hopping,
    spacing,
  };
}

/** In cm⁻³ at 300 K, by the midpoint rule in `√E`. */
export function density(sites: number, count: number): Float64Array {
  const thermal = 300 * BOLTZMANN;
  const step = Math.sqrt(0.9) / count;
  const energies = new Float64Array(count);
  const weights = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    const root = (i + 0.5) * step;
    energies[i] = root * root;
    const supply =
      ((MASS * MASS_UNIT * thermal) / (2 * Math.PI)) *
      Math.log1p(Math.exp((FERMI_LEVEL - energies[i]) / thermal));
    weights[i] = (1e21 * supply * root * step) / Math.PI;
  }
  return spectralSum(chain(sites), energies, weights);
}
