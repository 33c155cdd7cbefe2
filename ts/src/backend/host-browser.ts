import { SommerfeldError } from "../errors.js";
import type { Host } from "./backend.js";
import type { Part } from "./parts.js";
import { wasmBackend } from "./wasm.js";

const cores = globalThis.navigator?.hardwareConcurrency ?? 1;

// Relative to the bundle in dist/browser, and spelt out so that bundlers find the files.
const WORKER = new URL("./worker.js", import.meta.url);
const MODULES: Record<Part, URL> = {
  layered: new URL("../wasm/layered.wasm", import.meta.url),
  device: new URL("../wasm/device.wasm", import.meta.url),
  waves: new URL("../wasm/waves.wasm", import.meta.url),
  tensor: new URL("../wasm/tensor.wasm", import.meta.url),
  lattice: new URL("../wasm/lattice.wasm", import.meta.url),
  line: new URL("../wasm/line.wasm", import.meta.url),
  plane: new URL("../wasm/plane.wasm", import.meta.url),
};

let workerAddress: URL | string | undefined;

/** A page may start only workers of its own origin, but these may import from any. */
function ownOrigin(script: URL): URL | string {
  if (script.origin === location.origin) return script;
  return URL.createObjectURL(new Blob([`import ${JSON.stringify(script)};`], { type: "text/javascript" }));
}

const wasm = wasmBackend(
  {
    async compile(part) {
      const response = await fetch(MODULES[part]);
      if (!response.ok) throw new Error(`${response.url} gave status ${response.status}`);
      return WebAssembly.compile(await response.arrayBuffer());
    },
    spawn(onCrash) {
      workerAddress ??= ownOrigin(WORKER);
      const worker = new Worker(workerAddress, { type: "module" });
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
