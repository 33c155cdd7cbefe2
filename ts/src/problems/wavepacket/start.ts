/** What a run starts from: the initial state, and the steady incoming wave. */
import type { Incoming } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { type ComplexProfile, complexValue } from "../sheet.js";
import { insideEdge, leadValues } from "../waves/edges.js";
import { AMPLITUDE, gaussianShape, profileShape, type Shape } from "../waves/initial.js";
import { brief, SIDES, type Window } from "../waves/window.js";
import type { Bands } from "./bands.js";
import type { Potential } from "./potential.js";
import type { WavepacketProblem } from "./schema.js";

function perBand<Item>(given: Item | readonly Item[], bands: number, field: string): readonly Item[] {
  const items = Array.isArray(given) ? given : [given as Item];
  if (items.length === bands) return items;
  throw invalid(
    field,
    `must have one entry for each band; give ${bands === 1 ? "just one" : `a list of ${bands}`}`,
  );
}

export function shapeOf({ initial, incoming }: WavepacketProblem, window: Window, bands: number): Shape {
  if (initial === undefined && !incoming)
    throw invalid(
      "initial",
      "is missing; give { gaussian: { center, width, wavenumber } }, a formula in x, or an incoming wave",
    );
  if (typeof initial !== "object" || !("gaussian" in initial)) {
    const profiles = perBand<ComplexProfile>(initial ?? 0, bands, "initial");
    return profileShape(
      profiles,
      (band) => (Array.isArray(initial) ? `initial[${band}]` : "initial"),
      window,
    );
  }
  const gaussians = [initial.gaussian].flat().map(({ center, width, wavenumber = 0, amplitude = 1 }, i) => {
    const field = `initial.gaussian${Array.isArray(initial.gaussian) ? `[${i}]` : ""}.amplitude`;
    const norm = (2 * Math.PI * width * width) ** -0.25;
    const amplitudes = perBand(amplitude, bands, field).map((value): [number, number] => {
      const [re, im] = complexValue(value, AMPLITUDE, field);
      return [norm * re, norm * im];
    });
    return { center, radius: 2 * width, wavenumber, amplitudes };
  });
  return gaussianShape(gaussians, bands);
}

/** The wave in the engine's units, with the current that it carries. */
export function incomingWave(
  problem: WavepacketProblem,
  {
    window,
    bands,
    potential,
    hbar,
    negligible,
  }: { window: Window; bands: Bands; potential: Potential; hbar: number; negligible: number },
): (Incoming & { current: number }) | undefined {
  if (!problem.incoming) return undefined;
  const { from = "left", energy, wavenumber: given, amplitude = 1 } = problem.incoming;
  const side = SIDES.indexOf(from);
  if (problem.bands)
    throw invalid("incoming", "needs one parabolic band; remove it or bands, or send in a long Gaussian");
  if (window.walls[side])
    throw invalid("incoming.from", `the ${from} side is a wall; open it, or choose the other side`);
  if ((energy === undefined) === (given === undefined))
    throw invalid("incoming", "needs its energy or its wavenumber; give exactly one");
  const [re, im, bias] = [potential.re, potential.im, potential.bias].map(
    (sheet) => leadValues(sheet, window, side)[0],
  );
  if (-im > negligible)
    throw invalid(
      "incoming.from",
      `the ${from} lead absorbs, so no steady wave arrives through it; let the imaginary potential end inside the domain`,
    );
  const [level, stiffness] = [(re + bias) / hbar, bands.coefficients[0].curve.at(insideEdge(window, side))];
  const wavenumber = given ?? Math.sqrt(((energy ?? 0) / hbar - level) / stiffness);
  if (!(wavenumber > 0))
    throw invalid(
      "incoming.energy",
      `is not above the ${from} lead's potential, ${brief(re + bias)}; raise it`,
    );
  return {
    side,
    wavenumber,
    amplitude,
    energy: level + stiffness * wavenumber ** 2,
    current: 2 * stiffness * wavenumber * amplitude ** 2,
  };
}
