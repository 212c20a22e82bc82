//! Ctrl-C: the first ends the run with its best bound, and a later one quits at once.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::exit::Failure;

/// One request can arrive twice: from the terminal, and from a wrapper that passes it on.
const ECHO: Duration = Duration::from_secs(1);
/// What a shell reports for a process that Ctrl-C killed.
const KILLED_BY_CTRL_C: i32 = 130;

/// A flag that Ctrl-C sets. `held` is dropped at that moment.
pub fn on_ctrl_c(held: impl Send + 'static) -> Result<Arc<AtomicBool>, Failure> {
    let flag = Arc::new(AtomicBool::new(false));
    let (handlers_flag, mut held, mut first) = (flag.clone(), Some(held), None);
    ctrlc::set_handler(move || {
        handlers_flag.store(true, Relaxed);
        drop(held.take());
        if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
            std::process::exit(KILLED_BY_CTRL_C);
        }
    })
    .map_err(Failure::internal)?;
    Ok(flag)
}
