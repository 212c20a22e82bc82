//! What a route enumeration may spend, and what a trial with a smaller slack may.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use colim_core::Limits;

use super::pricing::Abort;
use crate::Fixing;

/// The first trial may need this share of what a fixing allows, and counts as needing the least.
const FIRST_TRIAL: f64 = 0.1;
const LEAST_TRIAL: f64 = 0.0005;
/// The growth from half the slack to all of it is about this power of that from a quarter to half.
const LATER_GROWTH: f64 = 1.5;

/// What an enumeration needs. Each grows with the slack at a rate of its own.
#[derive(Clone, Copy)]
pub(super) enum Need {
    Labels,
    Routes,
    Work,
}

/// The threads of an enumeration draw on it together.
pub(super) struct Allowance<'a> {
    pub slack: i64,
    limits: &'a Limits,
    /// By need.
    most: [f64; 3],
    used: [AtomicU64; 3],
}

impl<'a> Allowance<'a> {
    pub fn new(Fixing { slack, max_paths, max_work }: Fixing, limits: &'a Limits) -> Self {
        let most = [max_paths as f64, max_paths as f64, max_work as f64];
        Self { slack, limits, most, used: Default::default() }
    }

    /// For a quarter of the slack.
    pub fn first_trial(&self) -> Self {
        let most = self.most.map(|most| FIRST_TRIAL * most);
        Self { slack: self.slack / 4, most, used: Default::default(), ..*self }
    }

    /// For half the slack. It runs out once the growth since the `first` forecasts that this would.
    pub fn second_trial(&self, first: &Self) -> Self {
        let most = std::array::from_fn(|need| {
            let share = (first.used[need].load(Relaxed) as f64 / self.most[need]).max(LEAST_TRIAL);
            self.most[need] * share.powf(LATER_GROWTH / (1.0 + LATER_GROWTH))
        });
        Self { slack: self.slack / 2, most, used: Default::default(), ..*self }
    }

    /// Takes note that so many labels or routes are held.
    pub fn hold(&self, need: Need, count: usize) -> Result<(), Abort> {
        self.used[need as usize].fetch_max(count as u64, Relaxed);
        self.check(need)
    }

    pub fn spend(&self, work: u64) -> Result<(), Abort> {
        self.used[Need::Work as usize].fetch_add(work, Relaxed);
        self.check(Need::Work)
    }

    fn check(&self, need: Need) -> Result<(), Abort> {
        self.limits.check()?;
        let is_within = self.used[need as usize].load(Relaxed) as f64 <= self.most[need as usize];
        if is_within { Ok(()) } else { Err(Abort::GaveUp) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_second_trial_ends_where_its_growth_forecasts_too_many_routes() {
        let limits = Limits::default();
        let all = Allowance::new(Fixing { slack: 40, max_paths: 1_000_000, max_work: 1 }, &limits);
        let first = all.first_trial();
        assert!(first.hold(Need::Routes, 10_000).is_ok());
        let second = all.second_trial(&first);
        assert_eq!([first.slack, second.slack], [10, 20]);
        // Growth by 6 forecasts 880,000 routes, and growth by 8 forecasts 1,800,000.
        assert!(second.hold(Need::Routes, 60_000).is_ok());
        assert!(second.hold(Need::Routes, 80_000).is_err());
    }
}
