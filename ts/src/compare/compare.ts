import * as z from "zod";
import type { Host } from "../backend/backend.js";
import { optionFields, type SolveOptions } from "../connection.js";
import { invalid } from "../errors.js";
import { isBox } from "../problems/box-packet/schema.js";
import { FORMAT_VERSION, type Warning } from "../problems/common.js";
import { choice, expecting, list, record } from "../problems/fields.js";
import { validate } from "../problems/validate.js";
import type { Boundary } from "../problems/wavepacket/catalogue.js";
import { BOUNDARIES } from "../problems/wavepacket/method.js";
import { packetJob } from "../problems/wavepacket/prepare.js";
import type { PacketJob } from "../problems/wavepacket/result.js";
import { type WavepacketProblem, wavepacketSchema } from "../problems/wavepacket/schema.js";
import { schemesOf } from "./interior.js";
import { type Measured, measure } from "./measure.js";
import type { ComparisonResult } from "./result.js";
import { Runner } from "./runner.js";
import { ownTimes } from "./sampling.js";

/** Runs a wave packet under each boundary that applies, and measures its reflection, its error and its cost. */
export type Compare = (
  problem: WavepacketProblem,
  options?: SolveOptions & {
    /** Only these; by default all. */
    boundaries?: readonly Boundary[];
  },
) => Promise<ComparisonResult>;

const optionsSchema = record({
  ...optionFields,
  boundaries: list(choice(BOUNDARIES), "boundaries", 100).optional(),
});
const anyProblem = z.object({ kind: z.unknown() }, expecting("a problem: an object with a kind"));

/** The problem, checked and prepared, if it has boundaries to compare. */
function comparable(input: unknown): { problem: WavepacketProblem; job: PacketJob } {
  if (validate(anyProblem, input).kind !== "wavepacket")
    throw invalid("kind", "only wave packets can be compared; set it to wavepacket, or solve this problem");
  if (isBox(input))
    throw invalid("domain", "boundaries are compared on a line; keep only domain.x, or solve this problem");
  const problem = validate(wavepacketSchema, input);
  for (const field of ["bands", "incoming"] as const)
    if (problem[field])
      throw invalid(
        field,
        "fits only the exact boundary and its sum of exponentials, and no wide domain; remove it to compare boundaries",
      );
  const job = packetJob(problem);
  const { model, times } = job.request;
  if (model.walls.every(Boolean))
    throw invalid("sides.x", "has two walls, so there is no boundary to compare; make a side open");
  if (times[times.length - 1] === 0)
    throw invalid("times", "end at 0, before anything can reflect; give a later time");
  return { problem: { ...problem, leadBands: false }, job };
}

/** The problem's warnings and those of the schemes, each once. */
function warningsOf(job: PacketJob, parts: Measured[]): Warning[] {
  const all = [...job.warnings, ...parts.flatMap(({ warnings }) => warnings)];
  return [...new Map(all.map((warning) => [warning.message, warning])).values()];
}

export function compareOn(host: Host): Compare {
  return async (input, options = {}) => {
    const { boundaries = BOUNDARIES, ...shared } = validate(optionsSchema, options, "options");
    const { problem, job } = comparable(input);
    const runner = new Runner(problem, job, host, shared);
    try {
      const schemes = schemesOf(problem.method ?? {});
      const parts: Measured[] = [];
      for (const [i, asked] of schemes.entries())
        parts.push(
          await measure(runner, {
            asked,
            boundaries: [...new Set(boundaries)],
            times: ownTimes(job.request.times),
            progress: (part) => (i + part) / schemes.length,
          }),
        );
      runner.enter("done", 1);
      return {
        kind: "comparison",
        version: FORMAT_VERSION,
        converged: parts.every(({ converged }) => converged),
        warnings: warningsOf(job, parts),
        backend: runner.backend,
        rows: parts.flatMap(({ rows }) => rows),
        omitted: parts.flatMap(({ omitted }) => omitted),
        references: parts.flatMap(({ references }) => references),
      };
    } finally {
      runner.close();
    }
  };
}
