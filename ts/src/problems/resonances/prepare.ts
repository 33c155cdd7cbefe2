import type { ResonanceWindow } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { answer, type Job, type Warning } from "../common.js";
import { toPair } from "../frequency/figures.js";
import { prepareSetup } from "../frequency/setup.js";
import { solidResult } from "../solid/result.js";
import { isSolid, prepareSolid } from "../solid/setup.js";
import { type ResonancesResult, resonancesResult, sorted } from "./result.js";
import type { ResonancesProblem } from "./schema.js";

/** The fields that the plots of a search in space are sized for, since their number is not known before. */
const EXPECTED_MODES = 10;

/** `data` is the field of a wall's data, if there is one. */
function toWindow(
  { window }: ResonancesProblem,
  data: string | undefined,
  warnings: Warning[],
): ResonanceWindow {
  const [re, im] = [toPair(window.re), toPair(window.im)];
  if (!(re[0] < re[1])) throw invalid("window.re", "must rise; give [from, to]");
  if (im[0] > im[1]) throw invalid("window.im", "must rise; give [from, to], such as [-0.5, 0]");
  if (data) throw invalid(data, "a resonance has no source; remove it");
  if (im[0] >= 0 && im[1] > 0) {
    const message =
      "Time goes as exp(-iωt), so modes that decay lie below the real axis, and the window is above it.";
    warnings.push({ code: "window-above-axis", message });
  }
  return { re, im };
}

function prepareInSpace(problem: ResonancesProblem): Job<ResonancesResult> {
  const prepared = prepareSolid(problem, { fields: EXPECTED_MODES });
  const window = toWindow(problem, prepared.data, prepared.warnings);
  return {
    request: { solidResonances: { setup: prepared.setup, window } },
    finish(response, backend) {
      const { overview, values, error } = answer(response, "solidResonances");
      const { warnings, ...found } = sorted(values, { isOpen: overview.isOpen, hasGuides: false });
      return { ...solidResult({ ...prepared, problem }, overview, backend, error, warnings), ...found };
    },
  };
}

export function prepareResonances(problem: ResonancesProblem): Job<ResonancesResult> {
  if (isSolid(problem)) return prepareInSpace(problem);
  const prepared = prepareSetup(problem, true);
  const data = prepared.setup.regions.flatMap((region) => ("wall" in region && region.wall.data) || []).at(0);
  return {
    request: {
      resonances: { setup: prepared.setup, window: toWindow(problem, data?.name, prepared.warnings) },
    },
    finish: (response, backend) =>
      resonancesResult({ ...prepared, problem }, answer(response, "resonances"), backend),
  };
}
