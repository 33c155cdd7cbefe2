/** What the requests of layered and two-dimensional devices share. */
import { invalid } from "../../errors.js";
import { expand, type Range } from "../range.js";

export const DEFAULT_TEMPERATURE = 300;
/** Numbers in one part of a result. */
const MAX_VALUES = 2e7;

/** Of a local density of states: nothing if it is not wanted, and none if the engine is to choose them. */
export function localEnergies(asked: boolean | Range = false): Float64Array | null {
  if (typeof asked === "boolean") return asked ? new Float64Array() : null;
  return expand(asked, "localDensityOfStates");
}

/** `sizes` has the numbers that each field asks for at one point. */
export function checkSizes(points: number, sizes: Record<string, number>): void {
  for (const [field, size] of Object.entries(sizes)) {
    if (size * points > MAX_VALUES) {
      throw invalid(
        field,
        `the result would hold ${(size * points).toExponential(1)} numbers, and the limit is ${MAX_VALUES.toExponential(0)}; ask for fewer energies, probes or biases`,
      );
    }
  }
}
