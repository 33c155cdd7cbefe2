/** A job on a back end, under the caller's options: progress that never falls, and cancellation. */
import * as z from "zod";
import type { BackendName, Channel, Host, Progress } from "./backend/backend.js";
import { decodeReply, encodeRequest } from "./backend/codec.js";
import { partOf } from "./backend/parts.js";
import type { Request, Response } from "./backend/wire.js";
import { choice, count, record } from "./problems/fields.js";
import { validate } from "./problems/validate.js";

export interface SolveOptions {
  /** Aborting it stops the work, and rejects the promise with the signal's reason. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** By default the native addon where it loads, and otherwise WebAssembly. */
  backend?: BackendName;
  /** Native threads; by default one per core. Their number changes the result by rounding at most. */
  threads?: number;
}

export const optionFields = {
  signal: z
    .custom<AbortSignal>((value) => value instanceof AbortSignal, "expected an AbortSignal")
    .optional(),
  onProgress: z
    .custom<(progress: Progress) => void>((value) => typeof value === "function", "expected a function")
    .optional(),
  backend: choice(["native", "wasm"]).optional(),
  threads: count("a number of threads", 1, 1024).optional(),
};
const optionsSchema = record(optionFields);

export class Connection {
  readonly backend: BackendName;
  readonly #options: SolveOptions;
  readonly #channel: Channel;
  #reached = 0;
  /** Set when the caller aborts, or when the caller's listener throws. */
  #stopped?: { reason: unknown };
  #reject?: (reason: unknown) => void;
  readonly #onAbort = (): void => this.#stop(this.#options.signal?.reason);

  constructor(host: Host, options: SolveOptions) {
    this.#options = validate(optionsSchema, options, "options");
    const { signal, backend: name, threads = host.cores } = this.#options;
    signal?.throwIfAborted();
    const backend = host.backend(name);
    this.backend = backend.name;
    this.#channel = backend.open({
      threads: Math.min(threads, 4 * host.cores),
      memory: host.memory,
      onProgress: (progress) => this.#forward(progress),
    });
    signal?.addEventListener("abort", this.#onAbort);
  }

  #stop(reason: unknown): void {
    this.#stopped ??= { reason };
    this.#reject?.(reason);
    this.close();
  }

  #forward(progress: Progress): void {
    if (this.#stopped || this.#reached === 1 || progress.fraction < this.#reached) return;
    this.#reached = progress.fraction;
    try {
      this.#options.onProgress?.(progress);
    } catch (error) {
      this.#stop(error);
    }
  }

  /** Tells the caller's listener, and throws if the job has been stopped. */
  report(fraction: number, stage: string): void {
    this.#forward({ fraction, stage });
    if (this.#stopped) throw this.#stopped.reason;
  }

  async ask(request: Request): Promise<Response> {
    if (this.#stopped) throw this.#stopped.reason;
    const reply = await new Promise<Uint8Array>((resolve, reject) => {
      this.#reject = reject;
      this.#channel.run(encodeRequest(request), partOf(request)).then(resolve, reject);
    });
    return decodeReply(reply);
  }

  close(): void {
    this.#options.signal?.removeEventListener("abort", this.#onAbort);
    this.#channel.close();
  }
}
