/** The runs of a comparison: variants of one problem, each a job of its own under the caller's options. */
import type { Host } from "../backend/backend.js";
import type { PacketResponse, Request } from "../backend/wire.js";
import { Connection, type SolveOptions } from "../connection.js";
import { SommerfeldError } from "../errors.js";
import { answer } from "../problems/common.js";
import type { Method } from "../problems/wavepacket/method.js";
import { packetJob } from "../problems/wavepacket/prepare.js";
import { assemble, type PacketJob, type WavepacketResult } from "../problems/wavepacket/result.js";
import type { WavepacketProblem } from "../problems/wavepacket/schema.js";

export type Variant = Partial<WavepacketProblem>;

/** A method with nothing left out, the size of its system, and an even grid that resolves its waves. */
export interface Settled {
  method: Method & { spacing: number; step: number };
  unknowns: number;
  x: Float64Array;
}

/** Whether the engine refused a run or broke down in it, so that other runs can still be made. */
export function isFailure(error: unknown): error is SommerfeldError {
  return error instanceof SommerfeldError && error.code !== "backend-unavailable";
}

/** Turns a failure into no result. */
export function unlessFailure(error: unknown): undefined {
  if (!isFailure(error)) throw error;
}

export class Runner {
  readonly #host: Host;
  readonly #options: SolveOptions;
  /** Makes no request. It holds the caller's listener and signal for the whole comparison. */
  readonly #caller: Connection;
  #stage = { from: 0, to: 0, name: "starting" };

  constructor(
    readonly problem: WavepacketProblem,
    /** The problem as it was given, prepared. */
    readonly job: PacketJob,
    host: Host,
    options: SolveOptions,
  ) {
    this.#host = host;
    this.#caller = new Connection(host, options);
    this.#options = { ...options, backend: this.#caller.backend };
  }

  get backend(): Connection["backend"] {
    return this.#caller.backend;
  }

  /** The next runs fill this part of the progress. Throws if the comparison has been stopped. */
  enter(name: string, from: number, to = from): void {
    this.#stage = { from, to, name };
    this.#caller.report(from, name);
  }

  async #ask(
    request: Request,
    signal = this.#options.signal,
  ): Promise<{ response: PacketResponse; seconds: number }> {
    const { from, to, name } = this.#stage;
    const connection = new Connection(this.#host, {
      ...this.#options,
      signal,
      onProgress: ({ fraction }) => this.#caller.report(from + fraction * (to - from), name),
    });
    try {
      const started = performance.now();
      const response = answer(await connection.ask(request), "wavepacket");
      return { response, seconds: (performance.now() - started) / 1000 };
    } finally {
      connection.close();
    }
  }

  /** One run of the variant's method; or, if it has none, the default method solved to its tolerance. */
  async run(variant: Variant, signal?: AbortSignal): Promise<WavepacketResult> {
    const job = packetJob({ ...this.problem, method: undefined, ...variant }, variant.method !== undefined);
    return assemble(job, (await this.#ask({ wavepacket: job.request }, signal)).response, this.backend);
  }

  /** Gives up a run that takes longer than this. */
  async runWithin(seconds: number, variant: Variant): Promise<WavepacketResult | undefined> {
    const [{ signal }, limit] = [this.#options, new AbortController()];
    const stop = (): void => limit.abort();
    signal?.throwIfAborted();
    const timer = setTimeout(stop, 1000 * seconds);
    signal?.addEventListener("abort", stop);
    try {
      return await this.run(variant, limit.signal);
    } catch (error) {
      signal?.throwIfAborted();
      if (error !== limit.signal.reason) throw error;
      return undefined;
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", stop);
    }
  }

  /** Takes no step: it reads the first frame of a stream whose `times` must begin with 0. */
  async settle(variant: Variant): Promise<Settled> {
    const job = packetJob({ ...this.problem, probes: undefined, ...variant }, true);
    const { response } = await this.#ask({ wavepacketStream: job.request });
    const { method, unknowns, x } = assemble({ ...job, places: () => [] }, response, this.backend);
    const { spacing, step } = method;
    if (spacing === undefined || step === undefined || unknowns === undefined)
      throw new SommerfeldError("internal", "the solver did not report its sizes");
    return { method: { ...method, spacing, step }, unknowns, x };
  }

  /** Prepares a run with one frame and one probe. Each call of what it returns gives that run's seconds. */
  stopwatch(method: Method, end: number): () => Promise<number> {
    const { request } = packetJob(
      { ...this.problem, method, times: end, probes: this.problem.domain.x[0] },
      true,
    );
    return async () => (await this.#ask({ wavepacket: request })).seconds;
  }

  close(): void {
    this.#caller.close();
  }
}
