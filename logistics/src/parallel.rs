//! Work on all of a machine's threads, whose result does not depend on how many there are.

use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

/// Each thread takes about this many batches, so that they all end at about the same time.
const BATCHES_A_THREAD: usize = 16;

/// What each thread keeps from one item to the next.
pub(crate) struct Workers<S>(Vec<S>);

impl<S: Default + Send> Workers<S> {
    pub fn new() -> Workers<S> {
        let threads = thread::available_parallelism().map_or(1, NonZero::get);
        Workers((0..threads).map(|_| S::default()).collect())
    }

    /// As many others. Asking the system for the number takes longer than a small piece of work.
    pub fn alike<Other: Default>(&self) -> Workers<Other> {
        Workers(self.0.iter().map(|_| Other::default()).collect())
    }

    /// The result for each item, in their order. A thread is worth starting for `least` items.
    pub fn map<T: Sync, R: Send>(
        &mut self,
        items: &[T],
        least: usize,
        work: impl Fn(&mut S, &T) -> R + Sync,
    ) -> Vec<R> {
        let threads = self.0.len().min(items.len() / least).max(1);
        let (own, others) = self.0[..threads].split_first_mut().expect("there is a thread");
        if others.is_empty() {
            return items.iter().map(|item| work(own, item)).collect();
        }
        let size = items.len().div_ceil(threads * BATCHES_A_THREAD);
        let next = AtomicUsize::new(0);
        let take_batches = |state: &mut S| {
            let mut batches = Vec::new();
            loop {
                let number = next.fetch_add(1, Ordering::Relaxed);
                let Some(batch) = items.chunks(size).nth(number) else { return batches };
                batches.push((number, Vec::from_iter(batch.iter().map(|item| work(state, item)))));
            }
        };
        let mut batches = thread::scope(|scope| {
            // If a thread cannot be had, the others take its batches.
            let start = |state| thread::Builder::new().spawn_scoped(scope, || take_batches(state));
            let started: Vec<_> = others.iter_mut().flat_map(start).collect();
            let mut batches = take_batches(own);
            for thread in started {
                batches.extend(thread.join().unwrap_or_else(|it| std::panic::resume_unwind(it)));
            }
            batches
        });
        batches.sort_unstable_by_key(|(number, _)| *number);
        let mut results = Vec::with_capacity(items.len());
        results.extend(batches.into_iter().flat_map(|(_, results)| results));
        results
    }
}
