//! The Node addon: runs each request on a thread of its own.

#[cfg(target_os = "linux")]
mod allocator;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Once, PoisonError};

use engine::{Context, Session};
use napi::bindgen_prelude::{Buffer, FnArgs, Function, Object};
use napi::threadsafe_function::ThreadsafeFunctionCallMode::NonBlocking;
use napi::{Env, Result};
use napi_derive::napi;

#[napi]
#[derive(Default)]
pub struct Job {
    cancelled: Arc<AtomicBool>,
    session: Arc<Mutex<Session>>,
}

#[napi]
impl Job {
    #[napi(constructor)]
    pub fn new() -> Self {
        // A panic is reported in the reply; it must not also print a backtrace.
        static SILENCE: Once = Once::new();
        SILENCE.call_once(|| std::panic::set_hook(Box::new(|_| {})));
        Self::default()
    }

    /// Returns a promise of the reply.
    #[napi]
    pub fn run<'env>(
        &self,
        env: &'env Env,
        request: &[u8],
        threads: u32,
        memory: f64,
        on_progress: Function<FnArgs<(f64, String)>, ()>,
    ) -> Result<Object<'env>> {
        let listener = on_progress.build_threadsafe_function().build()?;
        let (deferred, promise) = env.create_deferred()?;

        let (request, cancelled, session) = (request.to_vec(), self.cancelled.clone(), self.session.clone());
        std::thread::Builder::new().name("sommerfeld".into()).spawn(move || {
            let on_progress = |progress: engine::Progress| {
                listener.call((progress.fraction, progress.stage.to_owned()).into(), NonBlocking);
            };
            let context = Context {
                threads: threads as usize,
                memory,
                cancelled: &cancelled,
                on_progress: &on_progress,
            };
            let reply = session.lock().unwrap_or_else(PoisonError::into_inner).run(&context, &request);
            deferred.resolve(move |_| Ok(Buffer::from(reply)));
        })?;
        Ok(promise)
    }

    /// Stops the work, and frees what the job holds.
    #[napi]
    pub fn close(&mut self) {
        self.cancelled.store(true, Ordering::Relaxed);
        self.session = Arc::default();
    }
}
