import * as z from "zod";
import type { BackendName, Host, Progress } from "./backend/backend.js";
import { decodeReply, encodeRequest } from "./backend/codec.js";
import { choice, count, record } from "./problems/fields.js";
import { type Problem, prepare, type Result } from "./problems/kinds.js";
import { validate } from "./problems/validate.js";

export interface SolveOptions {
  /** Aborting it stops the work, and rejects the promise with the signal's reason. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** By default the native addon where it loads, and otherwise WebAssembly. */
  backend?: BackendName;
  /** Native threads; by default one per core. The result does not depend on it. */
  threads?: number;
}

/** Solves a problem off the calling thread. A result that misses the tolerance has `converged: false`. */
export type Solve = <P extends Problem>(problem: P, options?: SolveOptions) => Promise<Result<P["kind"]>>;

const optionsSchema = record({
  signal: z
    .custom<AbortSignal>((value) => value instanceof AbortSignal, "expected an AbortSignal")
    .optional(),
  onProgress: z
    .custom<(progress: Progress) => void>((value) => typeof value === "function", "expected a function")
    .optional(),
  backend: choice(["native", "wasm"]).optional(),
  threads: count("a number of threads", 1, 1024).optional(),
});

export function solveOn(host: Host): Solve {
  return async <P extends Problem>(problem: P, options: SolveOptions = {}) => {
    const { signal, onProgress, backend: name, threads } = validate(optionsSchema, options, "options");
    signal?.throwIfAborted();
    const job = prepare(problem);
    const backend = host.backend(name);

    // Stops the back end when the caller aborts, or when the caller's listener throws.
    const stop = new AbortController();
    const forward = (): void => stop.abort(signal?.reason);
    const stopped = new Promise<never>((_, reject) =>
      stop.signal.addEventListener("abort", () => reject(stop.signal.reason)),
    );
    let reached = 0;
    const report = (progress: Progress): void => {
      if (stop.signal.aborted || reached === 1 || progress.fraction < reached) return;
      reached = progress.fraction;
      try {
        onProgress?.(progress);
      } catch (error) {
        stop.abort(error);
      }
    };

    signal?.addEventListener("abort", forward);
    try {
      const control = {
        signal: stop.signal,
        threads: Math.min(threads ?? host.cores, 4 * host.cores),
        onProgress: report,
      };
      const reply = backend.run(encodeRequest(job.request), control);
      report({ fraction: 0, stage: "starting" });
      const result = job.finish(decodeReply(await Promise.race([stopped, reply])), backend.name);
      report({ fraction: 1, stage: "done" });
      stop.signal.throwIfAborted();
      return result as Result<P["kind"]>;
    } finally {
      signal?.removeEventListener("abort", forward);
    }
  };
}
