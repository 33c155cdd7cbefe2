/** The entry to sweeps. All the rest of them loads on first use. */
import type { Host } from "../backend/backend.js";
import type { Problem, Result } from "../problems/kinds.js";
import { copy } from "./copy.js";
import type { Platform } from "./platform.js";
import type { Run } from "./run.js";
import type { Sweep, SweepOptions, SweepPlan, SweepPoint } from "./types.js";

/** Solves a problem for many values of its fields. Nothing starts until the sweep is read. */
export type StartSweep = <P extends Problem>(
  plan: SweepPlan<P>,
  options?: SweepOptions,
) => Sweep<Result<P["kind"]>>;

export function sweepOn(host: Host, load: () => Promise<{ platform: Platform }>): StartSweep {
  return <P extends Problem>(given: SweepPlan<P>, options: SweepOptions = {}) => {
    // The caller may change its objects while the sweep runs.
    const plan = copy(given);
    let opened: Promise<Run> | undefined;
    const open = (): Promise<Run> => {
      opened ??= Promise.all([import("./run.js"), load()]).then(([{ openRun }, { platform }]) =>
        openRun(plan, options, host, platform),
      );
      return opened;
    };
    return {
      async *[Symbol.asyncIterator]() {
        yield* (await open()).points() as AsyncIterable<SweepPoint<Result<P["kind"]>>>;
      },
      async *csv() {
        const { sweepCsv } = await import("./table.js");
        yield* sweepCsv(await (await open()).finished());
      },
      async report() {
        const { sweepReport } = await import("../report/sweep.js");
        return sweepReport(await (await open()).finished());
      },
    };
  };
}
