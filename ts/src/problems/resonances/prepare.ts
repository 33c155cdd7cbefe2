import { invalid } from "../../errors.js";
import { answer, type Job } from "../common.js";
import { toPair } from "../frequency/figures.js";
import { prepareSetup } from "../frequency/setup.js";
import { type ResonancesResult, resonancesResult } from "./result.js";
import type { ResonancesProblem } from "./schema.js";

export function prepareResonances(problem: ResonancesProblem): Job<ResonancesResult> {
  const [prepared, re, im] = [
    prepareSetup(problem, true),
    toPair(problem.window.re),
    toPair(problem.window.im),
  ];
  if (!(re[0] < re[1])) throw invalid("window.re", "must rise; give [from, to]");
  if (im[0] > im[1]) throw invalid("window.im", "must rise; give [from, to], such as [-0.5, 0]");
  const data = prepared.setup.regions.flatMap((region) => ("wall" in region && region.wall.data) || []).at(0);
  if (data) throw invalid(data.name, "a resonance has no source; remove it");
  if (im[0] >= 0 && im[1] > 0) {
    const message =
      "Time goes as exp(-iωt), so modes that decay lie below the real axis, and the window is above it.";
    prepared.warnings.push({ code: "window-above-axis", message });
  }
  return {
    request: { resonances: { setup: prepared.setup, window: { re, im } } },
    finish: (response, backend) =>
      resonancesResult({ ...prepared, problem }, answer(response, "resonances"), backend),
  };
}
