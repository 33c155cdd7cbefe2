/**
 * The WebAssembly back end: a pool of workers, one job in each.
 *
 * A running module cannot be interrupted without shared memory, which pages get only with special
 * headers. So a job is cancelled by ending its worker, and so is one that traps.
 */
import { type Endpoint, type Remote, wrap } from "comlink";
import { messageOf, SommerfeldError } from "../errors.js";
import { Turns } from "../turns.js";
import type { Backend, Control } from "./backend.js";
import type { Part } from "./parts.js";
import type { ProgressMessage, WorkerApi } from "./worker.js";

export interface Thread {
  endpoint: Endpoint;
  terminate(): void;
  /** An idle thread must not keep the process alive. */
  setBusy(busy: boolean): void;
}

export interface WasmPlatform {
  compile(part: Part): Promise<WebAssembly.Module>;
  spawn(onCrash: (cause: unknown) => void): Thread;
}

/** It holds an instance of one module. */
class PoolWorker {
  alive = true;
  readonly module: WebAssembly.Module;
  readonly #thread: Thread;
  readonly #api: Remote<WorkerApi>;
  #job?: { control: Control; fail: (cause: unknown) => void };

  constructor(platform: WasmPlatform, module: WebAssembly.Module) {
    this.module = module;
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

  async run(request: Uint8Array, control: Control): Promise<Uint8Array> {
    this.#thread.setBusy(true);
    try {
      return await new Promise((resolve, fail) => {
        this.#job = { control, fail };
        if (this.alive)
          this.#api.run(this.module, request).then(resolve, (cause: unknown) => this.#end(cause));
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
  const modules = new Map<Part, Promise<WebAssembly.Module>>();
  const turns = new Turns(size);
  /** The longest unused comes first. */
  const idle: PoolWorker[] = [];

  function load(part: Part): Promise<WebAssembly.Module> {
    const module =
      modules.get(part) ??
      platform.compile(part).catch((error: unknown) => {
        modules.delete(part);
        throw new SommerfeldError(
          "backend-unavailable",
          `the WebAssembly module cannot be loaded (${messageOf(error)})`,
        );
      });
    modules.set(part, module);
    return module;
  }

  function hire(module: WebAssembly.Module): PoolWorker {
    const found = idle.findLastIndex((worker) => worker.alive && worker.module === module);
    return found < 0 ? new PoolWorker(platform, module) : idle.splice(found, 1)[0];
  }

  return {
    name: "wasm",
    open(control) {
      let worker: PoolWorker | undefined;
      let closed = false;
      return {
        async run(borrowed, part) {
          const request = borrowed.slice();
          const module = await load(part);
          const queued = turns.full;
          // A stream that waits for its reader keeps its worker, but takes no turn from other jobs.
          return turns.take(async () => {
            // The job before this one is about to be closed, which frees its worker.
            if (queued) await new Promise((resume) => setTimeout(resume));
            if (closed) throw new SommerfeldError("internal", "the job was cancelled");
            worker ??= hire(module);
            return worker.run(request, control);
          });
        },
        close() {
          closed = true;
          worker?.release(true);
          if (worker?.alive) idle.push(worker);
          if (idle.length > size) idle.shift()?.release(false);
          worker = undefined;
        },
      };
    },
  };
}
