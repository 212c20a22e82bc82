//! Which cuts are in force, and which wait in reserve.

use std::sync::Arc;

use colim_core::Path;
use colim_diagram::{Cut, CutIndex, Multipliers, RankOne, SharedCut};
use rustc_hash::FxHashSet;

use crate::{MIN_VIOLATION, Violated};

/// A cut goes into reserve after this many rounds without a price.
const IDLE_ROUNDS: usize = 2;
/// The share of the mean price that is not worth a burden on the pricing pass.
const TRIFLE: f64 = 0.1;
/// A cut is forgotten after this many rounds in reserve.
const RESERVE_ROUNDS: usize = 10;

#[derive(Clone)]
struct Entry {
    cut: SharedCut,
    /// The rounds since it last had a price, or since it went into reserve.
    idle: usize,
    /// Whether it came in the current round.
    is_new: bool,
    /// Whether it is the row of a branch, which never leaves.
    is_pinned: bool,
}

impl Entry {
    fn is_new_rank_one(&self) -> bool {
        self.is_new && self.is_rank_one()
    }

    fn is_rank_one(&self) -> bool {
        matches!(*self.cut, Cut::RankOne(_))
    }
}

/// The cuts of a run. Those in force keep their order, and new ones go last.
#[derive(Clone, Default)]
pub struct Pool {
    active: Vec<Entry>,
    reserve: Vec<Entry>,
    /// The rank-1 cuts that have given way in this round to the same with more memory.
    superseded: Vec<Entry>,
}

impl Pool {
    /// The cuts in force.
    pub fn active(&self) -> Vec<SharedCut> {
        self.active.iter().map(|entry| entry.cut.clone()).collect()
    }

    /// The cuts in force, each with whether it is the row of a branch.
    pub fn rows(&self) -> impl Iterator<Item = (&Cut, bool)> {
        self.active.iter().map(|entry| (&*entry.cut, entry.is_pinned))
    }

    /// From now on the cuts in force cannot be rolled back.
    pub fn start_round(&mut self) {
        self.active.iter_mut().for_each(|entry| entry.is_new = false);
        self.superseded.clear();
    }

    /// Moves the cuts that `multipliers` have not priced for a while into reserve. Where rank-1
    /// cuts `burden` the pricing pass, a price far below their mean counts as none.
    pub fn age(&mut self, multipliers: &Multipliers, burden: bool) {
        let burdens = |cut: &Cut| burden && matches!(cut, Cut::RankOne(_));
        let priced = || multipliers.of_cuts().filter(|&(_, price)| price > 1e-7);
        let prices: Vec<_> = priced().filter(|(cut, _)| burdens(cut)).map(|(_, p)| p).collect();
        let trifle = TRIFLE * prices.iter().sum::<f64>() / prices.len().max(1) as f64;
        let priced = priced().filter(|&(cut, price)| !burdens(cut) || price > trifle);
        let priced: FxHashSet<_> = priced.map(|(cut, _)| Arc::as_ptr(cut)).collect();
        self.reserve.retain_mut(|entry| {
            entry.idle += 1;
            entry.idle < RESERVE_ROUNDS
        });
        let retired = self.active.extract_if(.., |entry| {
            entry.idle = if priced.contains(&Arc::as_ptr(&entry.cut)) { 0 } else { entry.idle + 1 };
            entry.idle >= IDLE_ROUNDS && !entry.is_pinned
        });
        // A rank-1 cut is better found afresh, with the memory that the flow then needs.
        let is_kept =
            |entry: &Entry| !matches!(*entry.cut, Cut::RankOne(RankOne { memory: Some(_), .. }));
        self.reserve.extend(retired.filter(is_kept));
    }

    /// Moves all but the `count` cuts that `multipliers` price highest into reserve.
    pub fn shed(&mut self, multipliers: &Multipliers, count: usize) {
        let kept = dearest(multipliers.of_cuts(), count);
        let goes = |entry: &mut Entry| !entry.is_pinned && !kept.contains(&Arc::as_ptr(&entry.cut));
        self.reserve.extend(self.active.extract_if(.., goes));
    }

    /// Puts the reserve cuts that the flow on `paths` violates back in force. Returns how many.
    pub fn recall(&mut self, items: usize, paths: &[(Path, f64)]) -> usize {
        let cuts: Vec<_> = self.reserve.iter().map(|entry| entry.cut.clone()).collect();
        let mut violations: Vec<_> = cuts.iter().map(|cut| cut.rhs() as f64).collect();
        let mut index = CutIndex::new(items, &cuts);
        for (path, flow) in paths {
            index.coefficients(path, |cut, count| violations[cut] -= flow * f64::from(count));
        }
        let (mut violations, before) = (violations.into_iter(), self.active.len());
        let violated =
            self.reserve.extract_if(.., |_| violations.next() > Some(2.0 * MIN_VIOLATION));
        self.active.extend(violated.map(|entry| Entry { idle: 0, is_new: true, ..entry }));
        self.active.len() - before
    }

    /// Puts `cuts` in force, and returns how many were not already. A rank-1 cut takes the place
    /// of an older one with the same weights.
    pub fn add(&mut self, cuts: Vec<Violated>) -> usize {
        let mut known: FxHashSet<_> = self.active().into_iter().collect();
        let cuts = cuts.into_iter().map(|found| Arc::new(found.cut));
        let new: Vec<_> = cuts.filter(|cut| known.insert(cut.clone())).collect();
        let weights: FxHashSet<_> = new.iter().filter_map(|cut| cut.rank_one_weights()).collect();
        let gives_way = |old: &mut Entry| {
            !old.is_new && old.cut.rank_one_weights().is_some_and(|own| weights.contains(&own))
        };
        self.superseded.extend(self.active.extract_if(.., gives_way));
        let entry = |cut| Entry { cut, idle: 0, is_new: true, is_pinned: false };
        self.active.extend(new.iter().cloned().map(entry));
        new.len()
    }

    /// Puts `cut` in force, and for good if it is the row of a branch.
    pub fn push(&mut self, cut: Cut, is_branch: bool) {
        self.active.push(Entry {
            cut: Arc::new(cut),
            idle: 0,
            is_new: false,
            is_pinned: is_branch,
        });
    }

    /// Whether rank-1 cuts came in this round.
    pub fn can_roll_back(&self) -> bool {
        self.active.iter().any(Entry::is_new_rank_one)
    }

    /// Takes back the rank-1 cuts of this round. Returns whether there were any.
    pub fn roll_back(&mut self) -> bool {
        let count = self.active.extract_if(.., |entry| entry.is_new_rank_one()).count();
        self.active.append(&mut self.superseded);
        count > 0
    }

    /// How many rank-1 cuts are in force.
    pub fn rank_one_cuts(&self) -> usize {
        self.active.iter().filter(|entry| entry.is_rank_one()).count()
    }

    /// Drops all rank-1 cuts but the `count` that `multipliers` price highest.
    pub fn thin_out(&mut self, multipliers: &Multipliers, count: usize) {
        let priced = multipliers.of_cuts().filter(|(cut, _)| matches!(***cut, Cut::RankOne(_)));
        let kept = dearest(priced, count);
        let is_kept = |entry: &Entry| entry.is_pinned || kept.contains(&Arc::as_ptr(&entry.cut));
        self.active.retain(|entry| !entry.is_rank_one() || is_kept(entry));
    }

    /// Lets every rank-1 cut remember everything.
    pub fn lift_memory(&mut self) {
        self.superseded.clear();
        let mut seen = FxHashSet::default();
        self.active.retain_mut(|entry| {
            let Cut::RankOne(cut) = &*entry.cut else { return true };
            let lifted = RankOne { memory: None, ..cut.clone() };
            entry.cut = Arc::new(Cut::RankOne(lifted.clone()));
            seen.insert(lifted)
        });
    }
}

/// The addresses of the `count` cuts with the highest prices.
fn dearest<'a>(
    priced: impl Iterator<Item = (&'a SharedCut, f64)>,
    count: usize,
) -> FxHashSet<*const Cut> {
    let mut priced: Vec<_> = priced.collect();
    priced.sort_by(|a, b| b.1.total_cmp(&a.1));
    priced.iter().take(count).map(|(cut, _)| Arc::as_ptr(cut)).collect()
}
