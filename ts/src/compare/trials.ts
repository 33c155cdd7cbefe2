/** The boundaries to run on a scheme, and their strengths. */
import { type Boundary, boundariesFor, choose, needsOf } from "../problems/wavepacket/catalogue.js";
import type { Method } from "../problems/wavepacket/method.js";
import { type Interior, partsOf } from "./interior.js";
import type { Omission, Trial } from "./result.js";

/** With more work than this in a run, each boundary runs only once. */
const MAX_WORK_FOR_STRENGTHS = 3e6;

/** Tried beside the automatic choice. */
const STRENGTHS: Partial<Record<Boundary, Method[]>> = {
  "absorbing-layer": [{ target: 1e-2 }],
  pml: [{ target: 1e-2 }, { target: 1e-5 }],
  "robin-product": [{ factors: 4 }, { factors: 8 }],
  pade: [{ padeOrder: 3 }],
  pole: [{ modes: 2 }, { modes: 6 }],
};

/** `own` is the problem's method. If it sets parameters of its boundary, that runs with those alone. */
export function trialsOn(
  { method, work }: Interior,
  boundaries: readonly Boundary[],
  own: Method,
): { trials: Trial[]; inapplicable: Omission[] } {
  const choice = choose(method);
  const [{ scheme }, fitting] = [choice, boundariesFor(choice)];
  const { parameters: given } = partsOf(own);
  const settings = (boundary: Boundary): Method[] => {
    if (boundary === choose(own).boundary && Object.keys(given).length > 0) return [given];
    const tunes = work <= MAX_WORK_FOR_STRENGTHS && choice.stepper !== "explicit";
    return [{}, ...((tunes && STRENGTHS[boundary]) || [])];
  };
  return {
    trials: boundaries
      .filter((boundary) => fitting.includes(boundary))
      .flatMap((boundary) => settings(boundary).map((parameters) => ({ boundary, scheme, parameters }))),
    inapplicable: boundaries
      .filter((boundary) => !fitting.includes(boundary))
      .map((boundary) => ({
        boundary,
        scheme,
        parameters: {},
        cause: "inapplicable",
        reason: `needs ${needsOf(boundary)}`,
      })),
  };
}
