import { SommerfeldError } from "../errors.js";
import type { Host } from "./backend.js";
import { wasmBackend } from "./wasm.js";

const cores = globalThis.navigator?.hardwareConcurrency ?? 1;

// Both addresses are relative to the bundle, dist/browser/index.js.
const wasm = wasmBackend(
  {
    async compile() {
      const response = await fetch(new URL("../wasm/sommerfeld_bg.wasm", import.meta.url));
      if (!response.ok) throw new Error(`${response.url} gave status ${response.status}`);
      return WebAssembly.compile(await response.arrayBuffer());
    },
    spawn(onCrash) {
      const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
      worker.addEventListener("error", (event) => onCrash(event.message ?? "its worker did not load"));
      return { endpoint: worker, terminate: () => worker.terminate(), setBusy: () => {} };
    },
  },
  cores,
);

export const browserHost: Host = {
  cores,
  memory: 0,
  backend(name) {
    if (name === "native")
      throw new SommerfeldError("backend-unavailable", "a browser has no native back end; use wasm");
    return wasm;
  },
};
