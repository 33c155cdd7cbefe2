/** The worker's side of the WebAssembly back end. */
import { type Endpoint, expose, transfer } from "comlink";
import instantiate, { Job } from "#wasm";
import type { Progress } from "./backend.js";

export interface WorkerApi {
  run(module: WebAssembly.Module, request: Uint8Array): Promise<Uint8Array>;
  /** Ends the job that the requests so far belong to. */
  release(): void;
}

/** Shares the channel of the calls, so that it arrives before the reply. */
export interface ProgressMessage {
  progress: Progress;
}

export function serve(endpoint: Endpoint): void {
  const sommerfeldProgress = (fraction: number, stage: string): void =>
    endpoint.postMessage({ progress: { fraction, stage } } satisfies ProgressMessage);
  Object.assign(globalThis, { sommerfeldProgress });
  let job: Job | undefined;
  const api: WorkerApi = {
    async run(module, request) {
      await instantiate({ module_or_path: module });
      job ??= new Job();
      const reply = job.run(request);
      return transfer(reply, [reply.buffer]);
    },
    release() {
      job?.free();
      job = undefined;
    },
  };
  expose(api, endpoint);
}
