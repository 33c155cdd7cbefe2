//! Thread pools, shared by all jobs that ask for the same number of threads.

pub use platform::{join, map};

#[cfg(not(target_family = "wasm"))]
mod platform {
    use std::sync::{Arc, Mutex};

    use rayon::prelude::*;
    use rayon::{ThreadPool, ThreadPoolBuilder};

    /// `None` for one thread, or when the system refuses more; the work then runs on the caller's.
    fn pool(threads: usize) -> Option<Arc<ThreadPool>> {
        static POOLS: Mutex<Vec<Arc<ThreadPool>>> = Mutex::new(Vec::new());
        let mut pools = (threads > 1).then(|| POOLS.lock())?.ok()?;
        if let Some(pool) = pools.iter().find(|pool| pool.current_num_threads() == threads) {
            return Some(pool.clone());
        }
        pools.push(Arc::new(ThreadPoolBuilder::new().num_threads(threads).build().ok()?));
        pools.last().cloned()
    }

    pub fn map<I: Send, T: Send>(threads: usize, items: Vec<I>, task: impl Fn(I) -> T + Sync) -> Vec<T> {
        match pool(if items.len() > 1 { threads } else { 1 }) {
            Some(pool) => pool.install(|| items.into_par_iter().with_max_len(1).map(&task).collect()),
            None => items.into_iter().map(task).collect(),
        }
    }

    pub fn join<A: Send, B: Send>(
        threads: usize,
        first: impl FnOnce() -> A + Send,
        second: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        match pool(threads) {
            Some(pool) => pool.join(first, second),
            None => (first(), second()),
        }
    }
}

#[cfg(target_family = "wasm")]
mod platform {
    pub fn map<I, T>(_threads: usize, items: Vec<I>, task: impl Fn(I) -> T) -> Vec<T> {
        items.into_iter().map(task).collect()
    }

    pub fn join<A, B>(_threads: usize, first: impl FnOnce() -> A, second: impl FnOnce() -> B) -> (A, B) {
        (first(), second())
    }
}
