import type { Part } from "./parts.js";

export type BackendName = "native" | "wasm";

export interface Progress {
  /** From 0 to 1; it never falls. */
  fraction: number;
  /** What is being worked on, for display. */
  stage: string;
}

export interface Control {
  threads: number;
  /** The bytes that a native job may take. */
  memory: number;
  onProgress: (progress: Progress) => void;
}

/** One job's line to the engine, which keeps what a stream needs between requests. */
export interface Channel {
  /** An encoded request in, an encoded reply out, one at a time. It must copy `request` before it returns. */
  run(request: Uint8Array, part: Part): Promise<Uint8Array>;
  /** Stops any work, and frees what the job holds. */
  close(): void;
}

/** Runs the Rust engine off the calling thread. */
export interface Backend {
  name: BackendName;
  open(control: Control): Channel;
}

/** What differs between Node and the browser. */
export interface Host {
  cores: number;
  memory: number;
  /** The back end of this name, or the best one there is. */
  backend(name?: BackendName): Backend;
}
