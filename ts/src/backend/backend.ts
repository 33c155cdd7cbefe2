export type BackendName = "native" | "wasm";

export interface Progress {
  /** From 0 to 1; it never falls. */
  fraction: number;
  /** What is being worked on, for display. */
  stage: string;
}

export interface Control {
  signal: AbortSignal;
  threads: number;
  onProgress: (progress: Progress) => void;
}

/** Runs the Rust engine off the calling thread: an encoded request in, an encoded reply out. */
export interface Backend {
  name: BackendName;
  /** It must copy `request` before it returns. */
  run(request: Uint8Array, control: Control): Promise<Uint8Array>;
}

/** What differs between Node and the browser. */
export interface Host {
  cores: number;
  /** The back end of this name, or the best one there is. */
  backend(name?: BackendName): Backend;
}
