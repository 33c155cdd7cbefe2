/** The worker's side of the WebAssembly back end. */
import { type Endpoint, expose, transfer } from "comlink";
import instantiate, { run } from "#wasm";
import type { Progress } from "./backend.js";

export interface WorkerApi {
  run(module: WebAssembly.Module, request: Uint8Array): Promise<Uint8Array>;
}

/** Shares the channel of the calls, so that it arrives before the reply. */
export interface ProgressMessage {
  progress: Progress;
}

export function serve(endpoint: Endpoint): void {
  const sommerfeldProgress = (fraction: number, stage: string): void =>
    endpoint.postMessage({ progress: { fraction, stage } } satisfies ProgressMessage);
  Object.assign(globalThis, { sommerfeldProgress });
  const api: WorkerApi = {
    async run(module, request) {
      await instantiate({ module_or_path: module });
      const reply = run(request);
      return transfer(reply, [reply.buffer]);
    },
  };
  expose(api, endpoint);
}
