//! The limits and choices of a run. The choices are declared in the settings of `colim_core`.

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

// The table of choices names its types.
use colim_core::*;

use crate::Solution;
use crate::free_memory::free_memory;

/// The default time limit.
pub(crate) const SECONDS: f64 = 60.0;
/// The share of the free memory that a run may take by default.
const MEMORY_SHARE: f64 = 0.8;

macro_rules! declare_options {
    ($($(#[doc = $doc:literal])+ #[arg $flag:tt]
        $name:ident: $kind:ty = $default:expr, for $($method:ident)|+;)+) => {
        /// The limits and choices of a run. Start from `Options::default()` and set fields.
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        pub struct Options {
            /// Wall time; by default a minute.
            pub time_limit: Duration,
            /// When the clock started, so that reading can count; by default when the run starts.
            pub started: Option<Instant>,
            /// Bytes for the whole process; by default what it holds and most of the free memory.
            pub memory_limit: u64,
            /// Set this from any thread to end the run with the best bound so far.
            pub interrupt: Arc<AtomicBool>,
            /// At least 1; by default all cores.
            pub threads: usize,
            /// The cost of a known solution. It may be wrong: the lower bound stays valid, and at most
            /// this. A problem that maximises takes none.
            pub upper_bound: Option<f64>,
            /// A known solution.
            pub initial: Option<Solution>,
            /// Whether the run also makes a certificate; off by default.
            pub certificate: bool,
            /// A file in which [`solve`](crate::solve) keeps its tree, at least every minute and at
            /// its end. If the file exists, the run goes on from it.
            pub checkpoint: Option<PathBuf>,
            $($(#[doc = $doc])+ pub $name: $kind,)+
        }

        impl Options {
            /// The default limits, with these choices.
            pub(crate) fn choosing(settings: &Settings) -> Self {
                Self {
                    time_limit: Duration::from_secs_f64(SECONDS),
                    started: None,
                    memory_limit: free_memory().map_or(u64::MAX, |free| {
                        Limits::used_memory() + (free as f64 * MEMORY_SHARE) as u64
                    }),
                    interrupt: Arc::default(),
                    threads: std::thread::available_parallelism().map_or(1, NonZero::get),
                    upper_bound: None,
                    initial: None,
                    certificate: false,
                    checkpoint: None,
                    $($name: settings.$name,)+
                }
            }

            pub(crate) fn settings(&self, branching: bool) -> Settings {
                let Self { certificate, threads, .. } = *self;
                Settings { $($name: self.$name,)+ branching, certificate, threads }
            }
        }
    };
}
with_choices!(declare_options);

impl Default for Options {
    fn default() -> Self {
        Self::choosing(&Settings::default())
    }
}

impl Options {
    pub(crate) fn limits(&self) -> Limits {
        let started = self.started.unwrap_or_else(Instant::now);
        Limits::new(started, self.time_limit, self.memory_limit, self.interrupt.clone())
    }
}
