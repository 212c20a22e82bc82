//! When a run has to stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Asking the system for the memory in use is too slow to do on every check.
const MEMORY_CHECK_MILLIS: u64 = 10;
const TRIFLING_BYTES: usize = 1 << 20;

/// The limit that ended a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The time limit passed.
    Time,
    /// The next step needs more memory than the limit allows.
    Memory,
    /// The interrupt flag was set.
    Interrupted,
}

/// The time, memory and interrupt limits of a run. Long computations poll [`Limits::check`].
#[derive(Debug)]
pub struct Limits {
    started: Instant,
    time: Duration,
    memory_bytes: u64,
    interrupt: Arc<AtomicBool>,
    out_of_memory: AtomicBool,
    peak_memory: AtomicU64,
    next_memory_check: AtomicU64,
}

impl Default for Limits {
    /// No limit at all.
    fn default() -> Self {
        Self::new(Instant::now(), Duration::MAX, u64::MAX, Arc::default())
    }
}

impl Limits {
    /// Limits for a run that began at `started`. `memory_bytes` applies to the whole process.
    pub fn new(
        started: Instant,
        time: Duration,
        memory_bytes: u64,
        interrupt: Arc<AtomicBool>,
    ) -> Self {
        let (out_of_memory, peak_memory, next_memory_check) = Default::default();
        Self {
            started,
            time,
            memory_bytes,
            interrupt,
            out_of_memory,
            peak_memory,
            next_memory_check,
        }
    }

    /// The time since the run began.
    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// The time that the run has in all.
    pub fn time(&self) -> Duration {
        self.time
    }

    /// The time until the limit.
    pub fn remaining(&self) -> Duration {
        self.time.saturating_sub(self.elapsed())
    }

    /// The same limits, but with only this `share` of the time that is left.
    pub fn with_share(&self, share: f64) -> Self {
        let given_up = Duration::try_from_secs_f64((1.0 - share) * self.remaining().as_secs_f64());
        let time = self.time.saturating_sub(given_up.unwrap_or(self.time / 2));
        Self::new(self.started, time, self.memory_bytes, self.interrupt.clone())
    }

    /// Fails once any limit is reached, and from then on.
    pub fn check(&self) -> Result<(), Stop> {
        if self.interrupt.load(Relaxed) {
            return Err(Stop::Interrupted);
        }
        let elapsed = self.elapsed();
        let millis = elapsed.as_millis() as u64;
        if millis >= self.next_memory_check.load(Relaxed) {
            self.next_memory_check.store(millis + MEMORY_CHECK_MILLIS, Relaxed);
            self.measure(0)?;
        }
        if self.out_of_memory.load(Relaxed) {
            Err(Stop::Memory)
        } else if elapsed >= self.time {
            Err(Stop::Time)
        } else {
            Ok(())
        }
    }

    /// The same without the memory, for a computation that needs none.
    pub fn check_time(&self) -> Result<(), Stop> {
        match self.check() {
            Err(Stop::Memory) if self.elapsed() < self.time => Ok(()),
            result => result,
        }
    }

    /// Ends the run unless `bytes` more fit under the memory limit.
    pub fn reserve(&self, bytes: usize) -> Result<(), Stop> {
        if bytes < TRIFLING_BYTES { Ok(()) } else { self.measure(bytes) }
    }

    fn measure(&self, bytes: usize) -> Result<(), Stop> {
        if bytes as u64 >= self.free_memory() {
            self.out_of_memory.store(true, Relaxed);
            return Err(Stop::Memory);
        }
        Ok(())
    }

    /// Whether the run has come so near the memory limit that it should stop growing.
    pub fn memory_is_short(&self) -> bool {
        self.peak_memory.load(Relaxed) > self.memory_bytes / 10 * 7
    }

    /// The bytes that the whole process holds.
    pub fn used_memory() -> u64 {
        memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
    }

    /// The bytes left under the memory limit, less a tenth for growth between two checks.
    pub fn free_memory(&self) -> u64 {
        let used = Self::used_memory();
        self.peak_memory.fetch_max(used, Relaxed);
        (self.memory_bytes / 10 * 9).saturating_sub(used)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_computation_that_ignores_the_memory_still_ends_in_time() {
        let without_memory = |time| {
            let limits = Limits::new(Instant::now(), time, 0, Arc::default());
            assert_eq!(limits.reserve(usize::MAX), Err(Stop::Memory));
            limits.check_time()
        };
        assert_eq!(without_memory(Duration::MAX), Ok(()));
        assert!(without_memory(Duration::ZERO).is_err());
    }
}
