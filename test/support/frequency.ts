import { type Problem, solve } from "sommerfeld";
import type { Scattering } from "../../ts/src/papers/structures.js";

export { entries, gap, spectrumError } from "../../ts/src/papers/norms.js";
export * from "../../ts/src/papers/structures.js";

export type Resonances = Omit<Problem<"resonances">, "kind">;

export const scatter = (problem: Scattering) => solve({ kind: "scattering", ...problem });
export const resonate = (problem: Resonances) => solve({ kind: "resonances", ...problem });
