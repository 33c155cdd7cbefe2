import { readFile } from "node:fs/promises";
import { availableParallelism, totalmem } from "node:os";
import { Worker } from "node:worker_threads";
import { SommerfeldError } from "../errors.js";
import type { Backend, Host } from "./backend.js";
import { loadNative } from "./native.js";
import { nodeEndpoint } from "./node-endpoint.js";
import { wasmBackend } from "./wasm.js";

const cores = availableParallelism();

const wasm = wasmBackend(
  {
    compile: async (part) =>
      WebAssembly.compile(await readFile(new URL(`../wasm/${part}.wasm`, import.meta.url))),
    spawn(onCrash) {
      // Flags of the main script, such as --input-type, may not suit a worker.
      const worker = new Worker(new URL("./worker-node.js", import.meta.url), { execArgv: [] }).on(
        "error",
        onCrash,
      );
      return {
        endpoint: nodeEndpoint(worker),
        terminate: () => void worker.terminate(),
        setBusy: (busy) => (busy ? worker.ref() : worker.unref()),
      };
    },
  },
  cores,
);

let native: Backend | SommerfeldError | undefined;

export const nodeHost: Host = {
  cores,
  memory: 0.85 * Math.min(totalmem(), process.constrainedMemory() || Infinity),
  backend(name) {
    if (name === "wasm") return wasm;
    native ??= loadNative(cores);
    if (!(native instanceof SommerfeldError)) return native;
    if (name === "native") throw native;
    return wasm;
  },
};
