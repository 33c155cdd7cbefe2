/** Solving points on this machine: several at once, each with its share of the threads and the memory. */
import type { BackendName, Host } from "../backend/backend.js";
import { messageOf, SommerfeldError } from "../errors.js";
import type { Problem } from "../problems/kinds.js";
import { type Solve, solveOn } from "../solve.js";
import { Turns } from "../turns.js";
import type { Solver, Task } from "./platform.js";
import type { Failure, Outcome } from "./types.js";

export interface Resources {
  backend?: BackendName;
  threads?: number;
  concurrency?: number;
}

export function failureOf(error: unknown): Failure {
  const { code, field } = error instanceof SommerfeldError ? error : { code: "internal" as const, field: "" };
  return { code, message: messageOf(error), ...(field && { field }) };
}

export class LocalSolver implements Solver {
  readonly concurrency: number;
  /** Twice the points at work, so that no thread waits for the store or the reader. */
  readonly window: number;
  readonly #solve: Solve;
  readonly #options: Resources;
  readonly #turns: Turns;
  readonly #running = new Set<AbortController>();
  readonly #closed = new AbortController();

  constructor(
    host: Host,
    { backend, threads = host.cores, concurrency = threads }: Resources,
    points = Infinity,
  ) {
    // Throws now if the back end cannot be loaded.
    host.backend(backend);
    this.concurrency = Math.max(Math.min(concurrency, points, 4 * host.cores), 1);
    this.window = 2 * this.concurrency;
    this.#turns = new Turns(this.concurrency);
    this.#solve = solveOn({ ...host, memory: host.memory / this.concurrency });
    this.#options = { backend, threads: Math.max(Math.floor(threads / this.concurrency), 1) };
  }

  solve({ problem }: Pick<Task, "problem">): Promise<Outcome> {
    return this.#turns.take(async () => {
      this.#closed.signal.throwIfAborted();
      // A signal of its own, since Node warns of more than ten listeners on one.
      const controller = new AbortController();
      this.#running.add(controller);
      try {
        return {
          result: await this.#solve(problem as Problem, { ...this.#options, signal: controller.signal }),
        };
      } catch (error) {
        const failure = failureOf(error);
        if (controller.signal.aborted || failure.code === "backend-unavailable") throw error;
        return { failure };
      } finally {
        this.#running.delete(controller);
      }
    });
  }

  async close(): Promise<void> {
    for (const controller of [this.#closed, ...this.#running]) controller.abort();
  }
}
