/**
 * Solving points on the workers of a queue.
 *
 * Redis is trusted with nothing. Each round compares the points in hand with the jobs that it has, collects those that
 * are done, and adds those that it lacks. So it may restart with all of its data, some, or none.
 */
import { setTimeout as sleep } from "node:timers/promises";
import type { Queue } from "bullmq";
import { SommerfeldError } from "../../errors.js";
import type { Platform, Solver, Subject, Task } from "../platform.js";
import type { Outcome } from "../types.js";
import {
  fromText,
  KEPT_SECONDS,
  type PointJob,
  type PointReply,
  problemKey,
  QUEUE,
  toText,
} from "./protocol.js";
import { briefly, connect, type Server } from "./redis.js";

const DEFAULT_WINDOW = 256;
/** Milliseconds between rounds, which lengthen while nothing happens. */
const PAUSE = { least: 10, most: 500 };
/** Milliseconds without any work on the queue, after which the user is told. */
const PATIENCE = 5000;
/** A refusal of the server's that passes by itself. */
const PASSING = /^(LOADING|BUSY|TRYAGAIN|MASTERDOWN|NOSCRIPT)\b/;

interface Pending {
  task: Task;
  /** Several, if the sweep has the same point more than once. */
  waiters: { resolve(outcome: Outcome): void; reject(reason: unknown): void }[];
}

class QueueSolver implements Solver {
  /** By job id, which is the same in every run, so that a resumed sweep collects what was left. */
  readonly #pending = new Map<string, Pending>();
  readonly #queue: Queue<PointJob, PointReply>;
  readonly #ended = new AbortController();
  #round: Promise<unknown> = Promise.resolve();
  #lastWork = performance.now();

  constructor(
    readonly server: Server,
    readonly subject: Subject,
    readonly window: number,
    readonly onNotice: (notice: string) => void,
  ) {
    const kept = { age: KEPT_SECONDS };
    this.#queue = new server.bullmq.Queue(QUEUE, {
      connection: server.client,
      defaultJobOptions: { removeOnComplete: kept, removeOnFail: kept },
    });
    // The same errors reach the commands, or pass with the next connection.
    this.#queue.on("error", () => {});
    this.#watch().catch((error: unknown) =>
      this.#end(
        new SommerfeldError("internal", `the queue at ${server.name} failed (${server.explain(error)})`),
      ),
    );
  }

  solve(task: Task): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      this.#ended.signal.throwIfAborted();
      const id = `${this.subject.identity.problem}-${task.key}`;
      const pending = this.#pending.get(id) ?? { task, waiters: [] };
      pending.waiters.push({ resolve, reject });
      this.#pending.set(id, pending);
    });
  }

  async #collect(id: string): Promise<void> {
    const job = await this.#queue.getJob(id);
    if (!job?.finishedOn) return;
    const outcome: Outcome | undefined = job.returnvalue
      ? (fromText(job.returnvalue) as Outcome)
      : job.failedReason
        ? { failure: { code: "internal", message: `no worker could finish it (${job.failedReason})` } }
        : undefined;
    if (outcome) {
      for (const { resolve } of this.#pending.get(id)?.waiters ?? []) resolve(outcome);
      this.#pending.delete(id);
    }
    await this.#queue.remove(id);
  }

  async #add(entries: [string, Pending][]): Promise<void> {
    const { client } = this.server;
    const { problem } = this.subject.identity;
    if (!(await client.expire(problemKey(problem), KEPT_SECONDS)))
      await client.set(problemKey(problem), toText(this.subject.problem), "EX", KEPT_SECONDS);
    await this.#queue.addBulk(
      entries.map(([jobId, { task }]) => ({
        name: "point",
        data: { problem, changes: toText(task.changes) },
        opts: { jobId },
      })),
    );
  }

  /** Whether anything changed. A job that moves between the looks is added again, which BullMQ ignores. */
  async #reconcile(): Promise<boolean> {
    const [waiting, active, done] = await Promise.all([
      this.#queue.getRanges(["wait"], 0, -1),
      this.#queue.getRanges(["active"], 0, -1),
      this.#queue.getRanges(["completed", "failed"], 0, -1),
    ]);
    const known = new Set([...waiting, ...active, ...done]);
    const lacking = [...this.#pending].filter(([id]) => !known.has(id));
    const finished = done.filter((id) => this.#pending.has(id));
    if (this.#ended.signal.aborted) return false;
    if (lacking.length > 0) await this.#add(lacking);
    await Promise.all(finished.map((id) => this.#collect(id)));
    if (active.length > 0 || finished.length > 0) this.#lastWork = performance.now();
    else if (performance.now() - this.#lastWork > PATIENCE) {
      this.#lastWork = Infinity;
      this.onNotice(`waiting for workers; start them with: sommerfeld worker --queue ${this.server.name}`);
    }
    return lacking.length + finished.length > 0;
  }

  async #watch(): Promise<void> {
    const { signal } = this.#ended;
    for (let pause = PAUSE.least; !signal.aborted; await sleep(pause, undefined, { signal })) {
      this.#round = this.#pending.size > 0 ? this.#reconcile() : Promise.resolve(false);
      const changed = await this.#round.catch((error: Error) => {
        if (
          error.name === "ReplyError" ? !PASSING.test(error.message) : this.server.client.status === "ready"
        )
          throw error;
      });
      pause = changed ? PAUSE.least : Math.min(1.5 * pause, PAUSE.most);
    }
  }

  #end(reason: unknown): void {
    this.#ended.abort(reason);
    for (const { waiters } of this.#pending.values())
      for (const { reject } of waiters) reject(this.#ended.signal.reason);
  }

  /** Withdraws the points that no worker has begun. The others wait in Redis for the sweep to resume. */
  async #withdraw(): Promise<void> {
    await this.#round.catch(() => {});
    const waiting = await this.#queue.getRanges(["wait"], 0, -1);
    await Promise.all(waiting.filter((id) => this.#pending.has(id)).map((id) => this.#queue.remove(id)));
  }

  async close(): Promise<void> {
    this.#end(undefined);
    if (this.server.client.status === "ready") await briefly(this.#withdraw());
    await briefly(this.#queue.close());
    this.server.client.disconnect();
  }
}

export const openQueue: Platform["openQueue"] = async (url, subject, window, onNotice) =>
  new QueueSolver(await connect(url, onNotice), subject, window ?? DEFAULT_WINDOW, onNotice);
