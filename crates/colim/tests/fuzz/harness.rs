//! Feeds mutants to a target, and keeps the one that makes it panic, hang or take too much memory.

use std::alloc::System;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use cap::Cap;
use fastrand::Rng;

use crate::mutation::mutant;

/// No sample has more than a few kilobytes. Beyond this the process aborts.
#[global_allocator]
static MEMORY: Cap<System> = Cap::new(System, 1 << 30);
const HANG: Duration = Duration::from_secs(30);

/// Tries so many `cases`, or as many as fit in `COLIM_FUZZ_SECONDS`, from `COLIM_FUZZ_SEED`.
/// `target` gets a file, and says whether it has accepted it.
pub fn fuzz(
    name: &str,
    cases: usize,
    samples: Vec<Vec<u8>>,
    target: impl Fn(&Path) -> bool + Send + 'static,
) {
    let setting = |name| env::var(name).ok().map(|text| text.parse::<u64>().expect(name));
    let (seconds, seed) = (setting("COLIM_FUZZ_SECONDS"), setting("COLIM_FUZZ_SEED").unwrap_or(1));
    // It stays, so that after a failure of any kind it holds the input.
    let input = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("fuzz-{name}"));
    let (file, (sender, answers), started) = (input.clone(), mpsc::channel(), Instant::now());
    let worker = thread::spawn(move || {
        let mut rng = Rng::with_seed(seed);
        let goes_on =
            |&case: &usize| seconds.map_or(case < cases, |s| started.elapsed().as_secs() < s);
        for _ in (0..).take_while(goes_on) {
            // Some file systems flush a file that is overwritten.
            let _ = fs::remove_file(&file);
            fs::write(&file, mutant(&mut rng, &samples)).unwrap();
            let began = Instant::now();
            sender.send((target(&file), began.elapsed())).unwrap();
        }
    });
    let (mut tried, mut accepted, mut slowest) = (0, 0, Duration::ZERO);
    loop {
        match answers.recv_timeout(HANG) {
            Ok((is_accepted, time)) => {
                (tried, accepted, slowest) =
                    (tried + 1, accepted + usize::from(is_accepted), slowest.max(time));
            }
            Err(RecvTimeoutError::Timeout) => panic!("{} hangs", input.display()),
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    assert!(worker.join().is_ok(), "{} panics", input.display());
    assert!(
        0 < accepted && accepted < tried,
        "{accepted} of {tried} pass, so the mutants test little"
    );
    let megabytes = MEMORY.max_allocated() >> 20;
    println!(
        "{name}: {tried} cases, {accepted} accepted, slowest {slowest:.2?}, peak {megabytes} MB"
    );
}
