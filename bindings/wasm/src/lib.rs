//! The WebAssembly module. It runs in a worker, and a job is cancelled by ending that worker.

use engine::{Context, Progress, Session};
use wasm_bindgen::prelude::wasm_bindgen;

/// Of the 4 GiB that a module can address, what is left beside the request and the reply.
const MEMORY: f64 = 3.2e9;

#[wasm_bindgen]
extern "C" {
    /// Set by the worker before each job.
    #[wasm_bindgen(js_namespace = globalThis, js_name = sommerfeldProgress)]
    fn report(fraction: f64, stage: &str);
}

#[wasm_bindgen]
#[derive(Default)]
pub struct Job(Session);

#[wasm_bindgen]
impl Job {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn run(&mut self, request: &[u8]) -> Vec<u8> {
        let on_progress = |progress: Progress| report(progress.fraction, progress.stage);
        self.0.run(&Context { memory: MEMORY, on_progress: &on_progress, ..Context::detached() }, request)
    }
}
