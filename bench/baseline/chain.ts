/** Central differences for one mass, in plain TypeScript: the recursive Green function and the banded solve. */

export interface Chain {
  /** `2t + V` on each site, in eV. The leads continue the end sites. */
  onSite: Float64Array;
  /** `t = ħ² / (2 m h²)`. */
  hopping: number;
  spacing: number;
}

/** `Γ / 2` of a lead whose sites have this energy; zero outside its band. */
function halfBroadening(onSite: number, hopping: number, energy: number): number {
  const detuning = (onSite - energy) / 2;
  return Math.sqrt(Math.max(0, (hopping - detuning) * (hopping + detuning)));
}

/** `T = Γ_left Γ_right |G(0, n-1)|²`, by the recursion `g = 1 / (d - E - t² g)`. */
export function transmission({ onSite, hopping }: Chain, energies: Float64Array): Float64Array {
  const result = new Float64Array(energies.length);
  const last = onSite.length - 1;
  const coupling = hopping * hopping;
  for (let e = 0; e < energies.length; e++) {
    const energy = energies[e];
    const left = halfBroadening(onSite[0], hopping, energy);
    const right = halfBroadening(onSite[last], hopping, energy);
    // t² g of all that lies to the right.
    let re = (onSite[last] - energy) / 2;
    let im = right;

    for (let j = last; j > 0; j--) {
      const pivot = onSite[j] - energy - re;
      const square = coupling / (pivot * pivot + im * im);
      re = pivot * square;
      im *= square;
    }
    const pivot = (onSite[0] - energy) / 2 - re;
    result[e] = (4 * left * im) / (pivot * pivot + (im + left) * (im + left));
  }
  return result;
}

/** Adds `Σ weight · Γ |G(j, 0)|² / h` over energies in both leads' bands: elimination, then back substitution. */
function injectFromLeft(
  { onSite, hopping, spacing }: Chain,
  energies: Float64Array,
  weights: Float64Array,
  density: Float64Array,
): void {
  const last = onSite.length - 1;
  const coupling = hopping * hopping;
  const squares = new Float64Array(onSite.length);
  for (let e = 0; e < energies.length; e++) {
    const energy = energies[e];
    let re = (onSite[last] - energy) / 2;
    let im = halfBroadening(onSite[last], hopping, energy);
    for (let j = last; j > 0; j--) {
      const pivot = onSite[j] - energy - re;
      const square = coupling / (pivot * pivot + im * im);
      re = pivot * square;
      im *= square;
      squares[j] = square;
    }
    const left = halfBroadening(onSite[0], hopping, energy);
    const pivot = (onSite[0] - energy) / 2 - re;
    let modulus = (2 * left * weights[e]) / (spacing * (pivot * pivot + (im + left) * (im + left)));
    density[0] += modulus;
    for (let j = 1; j <= last; j++) {
      modulus *= squares[j];
      density[j] += modulus;
    }
  }
}

/** `Σ weight · (A_left + A_right)` on each site. */
export function spectralSum(chain: Chain, energies: Float64Array, weights: Float64Array): Float64Array {
  const density = new Float64Array(chain.onSite.length);
  injectFromLeft({ ...chain, onSite: chain.onSite.toReversed() }, energies, weights, density);
  injectFromLeft(chain, energies, weights, density.reverse());
  return density;
}
