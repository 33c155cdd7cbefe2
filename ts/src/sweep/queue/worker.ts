/** A worker: takes points from the queue, of whichever sweep, and solves them on this machine. */
import { once } from "node:events";
import { hostname } from "node:os";
import type { Job } from "bullmq";
import * as z from "zod";
import type { Host } from "../../backend/backend.js";
import { optionFields } from "../../connection.js";
import { quantity } from "../../problems/fields.js";
import { validate } from "../../problems/validate.js";
import { type Change, withChanges } from "../edit.js";
import { LocalSolver, type Resources } from "../local.js";
import { concurrencyField } from "../run.js";
import { fromText, type PointJob, type PointReply, problemKey, QUEUE, toText } from "./protocol.js";
import { briefly, connect } from "./redis.js";

export interface WorkerOptions extends Resources {
  queue: string;
  /** Seconds of silence after which a worker is taken for dead, and its points go to another. */
  lease?: number;
}

const optionsSchema = z.object({
  queue: z.string(),
  backend: optionFields.backend,
  threads: optionFields.threads,
  concurrency: concurrencyField,
  lease: quantity({ what: "a number of seconds", min: 0.5, max: 86_400 }).default(30),
});

/** A point that has outlived this many workers may be what kills them, and fails with the next. */
const MAX_STALLS = 3;

/** Works until `signal` aborts, then hands back its unfinished points. Returns how many it finished. */
export async function work(
  host: Host,
  given: WorkerOptions,
  signal: AbortSignal,
  onNotice: (notice: string) => void,
): Promise<number> {
  const options = validate(optionsSchema, given, "options");
  const solver = new LocalSolver(host, options);
  const { bullmq, client, name, explain } = await connect(options.queue, onNotice);
  let latest: { digest: string; problem: unknown } | undefined;
  let finished = 0;

  const solve = async (job: Job<PointJob, PointReply>, token?: string): Promise<PointReply> => {
    const { problem: digest, changes } = job.data;
    if (latest?.digest !== digest) {
      const text = await client.get(problemKey(digest));
      if (text === null) return null;
      latest = { digest, problem: fromText(text) };
    }
    const problem = withChanges(latest.problem, fromText(changes) as Change[]);
    try {
      return toText(await solver.solve({ problem }));
    } catch (error) {
      if (!signal.aborted) throw error;
      await job.moveToWait(token);
      throw new bullmq.WaitingError();
    }
  };

  const lease = Math.round(1000 * options.lease);
  const worker = new bullmq.Worker<PointJob, PointReply>(QUEUE, solve, {
    connection: client,
    name: `${encodeURIComponent(hostname())}-${process.pid}`,
    concurrency: solver.concurrency,
    lockDuration: lease,
    stalledInterval: Math.ceil(lease / 2),
    maxStalledCount: MAX_STALLS,
    runRetryDelay: 1000,
  });
  worker.on("completed", (_, reply) => {
    if (reply) finished++;
  });
  worker.on("error", (error) => {
    // A lost connection has been told once, and a lost job is the sweep's to add again.
    if (error.name === "ReplyError") onNotice(`Redis at ${name} refused a command (${explain(error)})`);
  });
  onNotice(`taking points from ${name}, ${solver.concurrency} at a time`);

  if (!signal.aborted) await once(signal, "abort");
  // Closing first keeps it from taking again what it hands back.
  const closed = worker.close(client.status !== "ready");
  await solver.close();
  await briefly(closed);
  client.disconnect();
  return finished;
}
