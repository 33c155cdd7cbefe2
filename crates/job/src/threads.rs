//! Thread pools, shared by all jobs that ask for the same number of threads.

#[cfg(not(target_family = "wasm"))]
pub fn map<T: Send>(threads: usize, count: usize, task: impl Fn(usize) -> T + Sync) -> Vec<T> {
    use rayon::prelude::*;

    match (threads > 1 && count > 1).then(|| pool(threads)).flatten() {
        Some(pool) => pool.install(|| (0..count).into_par_iter().with_max_len(1).map(&task).collect()),
        None => (0..count).map(task).collect(),
    }
}

/// `None` when the system refuses more threads; the work then runs on the caller's.
#[cfg(not(target_family = "wasm"))]
fn pool(threads: usize) -> Option<std::sync::Arc<rayon::ThreadPool>> {
    use std::sync::{Arc, Mutex};

    static POOLS: Mutex<Vec<Arc<rayon::ThreadPool>>> = Mutex::new(Vec::new());
    let mut pools = POOLS.lock().ok()?;
    if let Some(pool) = pools.iter().find(|pool| pool.current_num_threads() == threads) {
        return Some(pool.clone());
    }
    pools.push(Arc::new(rayon::ThreadPoolBuilder::new().num_threads(threads).build().ok()?));
    pools.last().cloned()
}

#[cfg(target_family = "wasm")]
pub fn map<T: Send>(_threads: usize, count: usize, task: impl Fn(usize) -> T + Sync) -> Vec<T> {
    (0..count).map(task).collect()
}
