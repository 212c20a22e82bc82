//! Threads that stay awake between the buckets of a labelling.
//!
//! A bucket takes about as long as waking a thread does, and a pricing pass has up to thousands of
//! them.

use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// A waiting thread offers its core to others once in so many tries.
const SPINS: u32 = 64;

/// Runs a task on each of a few parts, again and again.
///
/// Each thread begins with parts of its own, which stay in its cache, and then takes what is left
/// unclaimed. So the leader never waits for a helper that is busy elsewhere.
pub(super) struct Workers<'a> {
    task: &'a (dyn Fn(usize) + Sync),
    threads: usize,
    unclaimed: Vec<AtomicBool>,
    unfinished: AtomicUsize,
    dismissed: AtomicBool,
}

/// Acts when dropped, so that a panic leaves no thread waiting.
struct Finally<F: FnMut()>(F);

impl<F: FnMut()> Drop for Finally<F> {
    fn drop(&mut self) {
        (self.0)();
    }
}

fn wait_until(mut is_over: impl FnMut() -> bool) {
    let mut tries = 0_u32;
    while !is_over() {
        tries = tries.wrapping_add(1);
        if tries.is_multiple_of(SPINS) { std::thread::yield_now() } else { std::hint::spin_loop() }
    }
}

impl<'a> Workers<'a> {
    /// Lends `leader` a team of the threads of its pool, with at most one for each part.
    pub fn spawn<T>(
        parts: usize,
        task: &'a (dyn Fn(usize) + Sync),
        leader: impl FnOnce(&Self) -> T,
    ) -> T {
        let unclaimed = (0..parts).map(|_| AtomicBool::new(false)).collect();
        let (unfinished, dismissed) = Default::default();
        let threads = rayon::current_num_threads().min(parts).max(1);
        let workers = &Self { task, threads, unclaimed, unfinished, dismissed };
        rayon::in_place_scope(|scope| {
            let _dismiss = Finally(|| workers.dismissed.store(true, Relaxed));
            for own in 1..threads {
                scope.spawn(move |_| {
                    wait_until(|| {
                        workers.take_all(own);
                        workers.dismissed.load(Relaxed)
                    })
                });
            }
            leader(workers)
        })
    }

    /// Runs the task once on every part.
    pub fn run(&self) {
        self.unfinished.store(self.unclaimed.len(), Relaxed);
        self.unclaimed.iter().rev().for_each(|unclaimed| unclaimed.store(true, Release));
        self.take_all(0);
        wait_until(|| self.unfinished.load(Acquire) == 0);
    }

    /// The parts of others are taken from the end that their own threads reach last.
    fn take_all(&self, thread: usize) {
        let parts = self.unclaimed.len();
        let [start, end] = [thread, thread + 1].map(|thread| thread * parts / self.threads);
        let others = (0..start).rev().chain((end..parts).rev());
        (start..end).chain(others).for_each(|part| self.take(part));
    }

    fn take(&self, part: usize) {
        if self.unclaimed[part].load(Relaxed) && self.unclaimed[part].swap(false, AcqRel) {
            let _finish = Finally(|| _ = self.unfinished.fetch_sub(1, Release));
            (self.task)(part);
        }
    }
}
