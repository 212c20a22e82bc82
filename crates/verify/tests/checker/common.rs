//! Random cases and assertions for both problems.

use colim_instance::Text;
use colim_verify::{Certificate, Rejection, Relaxation, Stage, Subject};
use fastrand::Rng;

/// Runs `test` with `count` seeds, times `COLIM_TEST_EFFORT`, and names the seed that fails.
pub fn for_seeds(count: u64, mut test: impl FnMut(&mut Rng)) {
    struct Seed(u64);
    impl Drop for Seed {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("with seed {}", self.0);
            }
        }
    }
    let effort = std::env::var("COLIM_TEST_EFFORT").ok().and_then(|text| text.parse().ok());
    for seed in (0..count * effort.unwrap_or(1)).map(Seed) {
        test(&mut Rng::with_seed(seed.0));
    }
}

/// Costs from 0 to `most`, which need not obey the triangle inequality.
pub fn matrix(rng: &mut Rng, size: usize, most: i64, is_symmetric: bool) -> Vec<Vec<i64>> {
    let mut costs = vec![vec![0; size]; size];
    for (from, to) in itertools::iproduct!(0..size, 0..size).filter(|(from, to)| from < to) {
        costs[from][to] = rng.i64(0..=most);
        costs[to][from] = if is_symmetric { costs[from][to] } else { rng.i64(0..=most) };
    }
    costs
}

/// At least `least` of the customers, in increasing order.
pub fn set(rng: &mut Rng, customers: usize, least: usize) -> Vec<usize> {
    let size = rng.usize(least..=customers);
    let mut set = rng.choose_multiple(1..=customers, size);
    set.sort_unstable();
    set
}

/// A certificate without cuts or stages.
pub fn bare(subject: Subject, relaxation: Relaxation) -> Certificate {
    let (certificate_version, cuts, stages, splits) =
        (Certificate::VERSION, vec![], vec![], vec![]);
    Certificate {
        certificate_version,
        subject,
        bound: 0,
        scale: 1,
        relaxation,
        cuts,
        stages,
        splits,
    }
}

pub fn text(contents: &str) -> Text {
    Text::decode("sample", contents.as_bytes()).unwrap()
}

#[track_caller]
pub fn assert_says(result: Result<(), Rejection>, words: &str) {
    let reason = result.expect_err(words).to_string();
    assert!(reason.contains(words), "{reason:?} lacks {words:?}");
}

/// Prices of zero for three customers.
pub fn idle_stage() -> Stage {
    Stage { customer_prices: vec![0; 3], ..Stage::default() }
}
