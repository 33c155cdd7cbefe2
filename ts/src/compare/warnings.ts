/** What makes a comparison say less than it seems to. */
import type { Warning } from "../problems/common.js";
import type { PacketJob, WavepacketResult } from "../problems/wavepacket/result.js";
import { brief } from "../problems/waves/window.js";
import type { Yardstick } from "./references.js";
import type { Scheme } from "./result.js";

const CUT: Warning = {
  code: "initial-state-cut",
  message:
    "The initial state does not vanish at an open edge. Every boundary but exact and sum-of-exponentials cuts it off there, which counts as reflection. Widen domain.x.",
};
const NOTHING_ARRIVES: Warning = {
  code: "nothing-arrives",
  message:
    "The wave stays below the tolerance at the open edges, so even a wall would do. To tell the boundaries apart, run for longer or narrow domain.x.",
};

export function referenceWarnings(scheme: Scheme, wide: Yardstick, truth: Yardstick): Warning[] {
  const warnings: Warning[] = [];
  if (!wide.confirmed)
    warnings.push({
      code: "wide-domain-unconfirmed",
      message: `On ${scheme}, waves may still return from a wall ${brief(wide.run.method.thickness ?? 0)} beyond the window, and a wider domain costs too much. Reflections below ${brief(wide.floor)} are not resolved. Shorten times, or coarsen the sizes in method.`,
    });
  if (!truth.confirmed)
    warnings.push({
      code: "true-solution-unconfirmed",
      message: `The default method, which stands for the true solution, reaches only ${brief(truth.floor)} at a sensible cost. On ${scheme}, errors of that size are not resolved. The reflections are not affected.`,
    });
  return warnings;
}

export function arrivalWarnings({ frames, x }: WavepacketResult, { request }: PacketJob): Warning[] {
  const edges = [0, x.length - 1].filter((_, side) => !request.model.walls[side]);
  const arrives = frames.some(({ psi }) =>
    edges.some((i) => Math.hypot(psi.re[i], psi.im[i]) > request.tolerance),
  );
  return arrives ? [] : [NOTHING_ARRIVES];
}

/** Whether a run's boundary cuts the initial state, beyond what the problem itself warns of. */
export function cutWarnings(run: WavepacketResult, job: PacketJob): Warning[] {
  const known = job.warnings.map(({ message }) => message);
  return run.warnings.some(({ code, message }) => code === CUT.code && !known.includes(message)) ? [CUT] : [];
}
