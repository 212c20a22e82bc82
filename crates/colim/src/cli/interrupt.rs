//! Ctrl-C and SIGTERM: the first ends the run with its best bound, and a later one quits at once.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::exit::Failure;

/// One request can arrive twice: from the terminal, and from a wrapper that passes it on.
const ECHO: Duration = Duration::from_secs(1);
/// For a process that a signal has killed, a shell reports this plus the signal's number.
const KILLED: i32 = 128;

/// A flag that Ctrl-C or SIGTERM sets. `held` is dropped at that moment.
pub fn on_signal(held: impl Send + 'static) -> Result<Arc<AtomicBool>, Failure> {
    let flag = Arc::new(AtomicBool::new(false));
    let (handlers_flag, mut held, mut first) = (flag.clone(), Some(held), None);
    listen(move |signal| {
        handlers_flag.store(true, Relaxed);
        drop(held.take());
        if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
            std::process::exit(KILLED + signal);
        }
    })?;
    Ok(flag)
}

/// `ctrlc` takes SIGTERM only together with SIGHUP, which would undo `nohup`.
#[cfg(unix)]
fn listen(handle: impl FnMut(i32) + Send + 'static) -> Result<(), Failure> {
    use signal_hook::consts::{SIGINT, SIGTERM};
    let mut signals =
        signal_hook::iterator::Signals::new([SIGINT, SIGTERM]).map_err(Failure::internal)?;
    let listener = std::thread::Builder::new().spawn(move || signals.forever().for_each(handle));
    listener.map(drop).map_err(Failure::internal)
}

#[cfg(not(unix))]
fn listen(mut handle: impl FnMut(i32) + Send + 'static) -> Result<(), Failure> {
    const SIGINT: i32 = 2;
    ctrlc::set_handler(move || handle(SIGINT)).map_err(Failure::internal)
}
