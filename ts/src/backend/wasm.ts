/**
 * The WebAssembly back end: a pool of workers, one job in each.
 *
 * A running module cannot be interrupted without shared memory, which pages get only with special
 * headers. So a job is cancelled by ending its worker, and so is one that traps.
 */
import { type Endpoint, type Remote, wrap } from "comlink";
import { messageOf, SommerfeldError } from "../errors.js";
import type { Backend, Control } from "./backend.js";
import type { ProgressMessage, WorkerApi } from "./worker.js";

export interface Thread {
  endpoint: Endpoint;
  terminate(): void;
  /** An idle thread must not keep the process alive. */
  setBusy(busy: boolean): void;
}

export interface WasmPlatform {
  compile(): Promise<WebAssembly.Module>;
  spawn(onCrash: (cause: unknown) => void): Thread;
}

class PoolWorker {
  alive = true;
  readonly #thread: Thread;
  readonly #api: Remote<WorkerApi>;
  #job?: { control: Control; fail: (cause: unknown) => void };

  constructor(platform: WasmPlatform) {
    this.#thread = platform.spawn((cause) => this.#end(cause));
    this.#api = wrap<WorkerApi>(this.#thread.endpoint);
    this.#thread.endpoint.addEventListener("message", (event) => {
      const { progress } = (event as MessageEvent<Partial<ProgressMessage>>).data;
      if (progress) this.#job?.control.onProgress(progress);
    });
  }

  #end(cause: unknown): void {
    this.alive = false;
    this.#thread.terminate();
    this.#job?.fail(new SommerfeldError("internal", `the WebAssembly solver stopped: ${messageOf(cause)}`));
  }

  async run(module: WebAssembly.Module, request: Uint8Array, control: Control): Promise<Uint8Array> {
    this.#thread.setBusy(true);
    try {
      return await new Promise((resolve, fail) => {
        this.#job = { control, fail };
        if (this.alive) this.#api.run(module, request).then(resolve, (cause: unknown) => this.#end(cause));
        else this.#end("its worker has ended");
      });
    } finally {
      this.#job = undefined;
      this.#thread.setBusy(false);
    }
  }

  /** Readies it for another job, or ends it if it is at work or not wanted. */
  release(wanted: boolean): void {
    if (this.#job || !wanted) this.#end("cancelled");
    else if (this.alive) this.#api.release().catch((cause: unknown) => this.#end(cause));
  }
}

export function wasmBackend(platform: WasmPlatform, size: number): Backend {
  let module: Promise<WebAssembly.Module> | undefined;
  let free = size;
  const idle: PoolWorker[] = [];
  const waiting: (() => void)[] = [];

  const compile = (): Promise<WebAssembly.Module> =>
    platform.compile().catch((error: unknown) => {
      module = undefined;
      throw new SommerfeldError(
        "backend-unavailable",
        `the WebAssembly module cannot be loaded (${messageOf(error)})`,
      );
    });

  return {
    name: "wasm",
    open(control) {
      let worker: PoolWorker | undefined;
      let closed = false;
      return {
        async run(borrowed) {
          const request = borrowed.slice();
          module ??= compile();
          const compiled = await module;
          // A stream that waits for its reader keeps its worker, but takes no turn from other jobs.
          if (free > 0) free--;
          else await new Promise<void>((resume) => waiting.push(resume));
          try {
            if (closed) throw new SommerfeldError("internal", "the job was cancelled");
            if (!worker) {
              worker = idle.pop();
              if (!worker?.alive) worker = new PoolWorker(platform);
            }
            return await worker.run(compiled, request, control);
          } finally {
            const next = waiting.shift();
            // After the caller has had its turn to close this job, so that the next one gets its worker.
            if (next) setTimeout(next);
            else free++;
          }
        },
        close() {
          closed = true;
          worker?.release(idle.length < size);
          if (worker?.alive) idle.push(worker);
          worker = undefined;
        },
      };
    },
  };
}
