/** The glue that wasm-bindgen writes for `bindings/wasm`. */
declare module "#wasm" {
  export default function instantiate(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
  export class Job {
    run(request: Uint8Array): Uint8Array;
    free(): void;
  }
}
