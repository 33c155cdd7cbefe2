use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Error, Result, threads};

/// Site-energy updates below which handing work to another thread costs more than it saves.
const MIN_CHUNK_WORK: usize = 1 << 19;
/// Bounds the memory held by partial results.
const MAX_CHUNKS: usize = 128;
/// Chunks are whole multiples of the widest SIMD batch.
const CHUNK_GRAIN: usize = 32;

/// How far a job has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress<'a> {
    pub fraction: f64,
    pub stage: &'a str,
}

/// A running job's link to its host.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub threads: usize,
    /// The bytes that the job may take.
    pub memory: f64,
    pub cancelled: &'a AtomicBool,
    pub on_progress: &'a (dyn Fn(Progress) + Sync),
}

impl Context<'_> {
    /// One thread, no listener, never cancelled.
    pub fn detached() -> Context<'static> {
        static NEVER: AtomicBool = AtomicBool::new(false);
        Context { threads: 1, memory: f64::INFINITY, cancelled: &NEVER, on_progress: &|_| {} }
    }

    pub fn check(&self) -> Result<()> {
        if self.cancelled.load(Ordering::Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Refuses work that is known beforehand not to fit, since a failed allocation would end the process.
    pub fn reserve(&self, bytes: f64) -> Result<()> {
        if bytes <= self.memory {
            return Ok(());
        }
        Err(Error::too_large(&format!(
            "needs about {:.1} GB of memory, and there are {:.1}",
            bytes / 1e9,
            self.memory / 1e9
        )))
    }

    /// The same job, on one thread unless `parallel`.
    pub fn parallel_if(&self, parallel: bool) -> Self {
        Self { threads: if parallel { self.threads } else { 1 }, ..*self }
    }

    pub fn report(&self, fraction: f64, stage: &str) {
        (self.on_progress)(Progress { fraction, stage });
    }

    /// `task(0), …, task(count - 1)`, in order, on the job's threads.
    pub fn map<T: Send>(&self, count: usize, task: impl Fn(usize) -> Result<T> + Sync) -> Result<Vec<T>> {
        self.map_items((0..count).collect(), task)
    }

    /// The task of each item, in order, on the job's threads.
    pub fn map_items<I: Send, T: Send>(
        &self,
        items: Vec<I>,
        task: impl Fn(I) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        threads::map(self.threads, items, |item| self.check().and_then(|()| task(item))).into_iter().collect()
    }

    /// Runs a task on one of the job's threads, from where handing out many small parts costs less.
    pub fn pooled<T: Send>(&self, task: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        self.join(task, || Ok(())).map(|(result, ())| result)
    }

    /// Both tasks, side by side if there are threads to spare.
    pub fn join<A: Send, B: Send>(
        &self,
        first: impl FnOnce() -> Result<A> + Send,
        second: impl FnOnce() -> Result<B> + Send,
    ) -> Result<(A, B)> {
        let (first, second) = threads::join(self.threads, first, second);
        Ok((first?, second?))
    }

    /// Maps over consecutive chunks of `count` items that each cost `work` site updates.
    /// The chunks do not depend on the thread count, so neither does a sum over their results.
    pub fn map_chunks<T: Send>(
        &self,
        count: usize,
        work: usize,
        task: impl Fn(Range<usize>) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let size = MIN_CHUNK_WORK.div_ceil(work.max(1)).max(count / MAX_CHUNKS).next_multiple_of(CHUNK_GRAIN);
        self.map(count.div_ceil(size), |chunk| task(chunk * size..count.min((chunk + 1) * size)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chunks_tile_the_range_whatever_the_thread_count() {
        let chunks =
            |threads| Context { threads, ..Context::detached() }.map_chunks(100_001, 1000, Ok).unwrap();
        assert!(chunks(1).len() > 1);
        assert!(chunks(1).into_iter().flatten().eq(0..100_001));
        assert_eq!(chunks(1), chunks(3));
    }

    #[test]
    fn a_cancelled_job_runs_no_task() {
        let context = Context { cancelled: &AtomicBool::new(true), ..Context::detached() };
        assert_eq!(context.map::<()>(3, |_| unreachable!()), Err(Error::Cancelled));
    }
}
