//! Rank-1 cuts on three to eleven rows, found by local search.
//!
//! Those on three rows are the subset-row cuts of Jepsen, Petersen, Spoorendonk and Pisinger. Up to
//! five rows, the weights are those that Pecin, Pessoa, Poggi, Uchoa and Santos show to be all that
//! matter. Beyond, they are a few whose sum falls just short of a multiple of the denominator.

use colim_core::{Item, Limits, Path};
use colim_diagram::RankOne;
use fastrand::Rng;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::incidence::Incidence;
pub use crate::selection::RankOneSearch;
use crate::selection::choose;
use crate::{MIN_VIOLATION, Violated};

/// A denominator with the weights of the rows.
const PATTERNS: [(u8, &[u8]); 17] = [
    (2, &[1, 1, 1]),
    (3, &[2, 1, 1, 1]),
    (2, &[1, 1, 1, 1, 1]),
    (3, &[1, 1, 1, 1, 1]),
    (3, &[2, 2, 1, 1, 1]),
    (4, &[2, 2, 1, 1, 1]),
    (4, &[3, 1, 1, 1, 1]),
    (4, &[3, 3, 2, 2, 1]),
    (5, &[3, 2, 2, 1, 1]),
    (3, &[2, 2, 1, 1, 1, 1]),
    (4, &[2, 1, 1, 1, 1, 1]),
    (2, &[1; 7]),
    (3, &[2, 1, 1, 1, 1, 1, 1]),
    (4, &[1; 7]),
    (3, &[1; 8]),
    (2, &[1; 9]),
    (3, &[1; 11]),
];
/// After its seed, a set begins with at most so many random rows.
const RANDOM_ROWS: usize = 2;
/// The most descents from one item, for each pattern.
const MAX_STARTS: usize = 16;
/// Seeds are dealt out in fixed groups, so that the threads do not change the result.
const GROUP: usize = 16;
/// Gains are whole numbers, with so many for a unit of flow.
const FLOW_UNITS: f64 = 1e6;

/// A set of rows under search.
struct Search<'a> {
    incidence: &'a Incidence<'a>,
    /// By path: what the denominator leaves of the weight of its rows.
    remainders: Vec<u8>,
    /// The paths that one more row would make count, and a spare place.
    ready: Vec<u32>,
    /// By item, in the units of `FLOW_UNITS`.
    gains: Vec<i32>,
    cut: RankOne,
    work: u64,
}

/// Violated rank-1 cuts, spread over the items.
pub fn rank_one_cuts(
    paths: &[(Path, f64)],
    search: RankOneSearch,
    rng: &mut Rng,
    limits: &Limits,
) -> Vec<Violated> {
    let incidence = Incidence::new(paths, search.items);
    let seeds: Vec<_> = (1..=search.items).filter(|&i| !incidence.paths_of[i].is_empty()).collect();
    let groups: Vec<_> = seeds.chunks(GROUP).map(|seeds| (seeds, rng.fork())).collect();
    let (triples, others) = PATTERNS.split_at(1);
    let others: Vec<_> = others.iter().filter(|(_, rows)| rows.len() <= search.rows).collect();
    let work_per_seed = search.work / seeds.len().max(1) as u64;
    let search_group = |(seeds, mut rng): (&[Item], Rng)| {
        let (mut state, mut found) = (Search::new(&incidence), Vec::new());
        for (count, &seed) in (1..).zip(seeds).take_while(|_| limits.check().is_ok()) {
            for start in 0..MAX_STARTS * (1 + others.len()) {
                let larger = rng.choice(&others).filter(|_| start % 2 == 1);
                found.extend(state.descend(seed, *larger.map_or(&triples[0], |p| p), &mut rng));
                if state.work >= count * work_per_seed {
                    break;
                }
            }
        }
        found
    };
    let found: FxHashMap<_, _> = groups
        .into_par_iter()
        .flat_map_iter(search_group)
        .collect::<Vec<_>>()
        .into_iter()
        .collect();
    choose(&incidence, found.into_iter().collect(), search)
}

impl<'a> Search<'a> {
    fn new(incidence: &'a Incidence<'a>) -> Self {
        let (paths, locations) = (incidence.paths.len(), incidence.paths_of.len());
        let (remainders, ready, gains) = (vec![0; paths], vec![0; paths + 1], vec![0; locations]);
        let cut = RankOne { rows: Vec::new(), denominator: 2, memory: None };
        Self { incidence, remainders, ready, gains, cut, work: 0 }
    }

    /// Adds `weight` to the remainders of the paths of `item`. Returns the flow of those that
    /// stay below the denominator, and of those that wrap.
    fn turn(&mut self, item: Item, weight: u8) -> [f64; 2] {
        let (denominator, mut flows) = (self.cut.denominator, [0.0; 2]);
        for &path in &self.incidence.paths_of[item] {
            let (remainder, flow) =
                (&mut self.remainders[path as usize], self.incidence.paths[path as usize].1);
            let wraps = u8::from(*remainder + weight >= denominator);
            *remainder = *remainder + weight - wraps * denominator;
            flows[0] += flow * f64::from(1 - wraps);
            flows[1] += flow * f64::from(wraps);
        }
        flows
    }

    /// Adds a row, and returns what the left-hand side gains.
    fn push(&mut self, item: Item, weight: u8) -> f64 {
        self.cut.rows.push((item, weight));
        self.turn(item, weight)[1]
    }

    /// Removes the oldest row, and returns its weight and what the left-hand side loses.
    fn pop(&mut self) -> (Item, u8, f64) {
        let (item, weight) = self.cut.rows.remove(0);
        (item, weight, self.turn(item, self.cut.denominator - weight)[0])
    }

    /// The item that would gain most as a new row of this weight. Whether a path counts is
    /// unpredictable, so nothing here branches on it.
    fn best_row(&mut self, weight: u8) -> Option<Item> {
        const LISTED: u8 = 1 << 7;
        let Self { incidence, remainders, ready, gains, cut, work } = self;
        let mut count = 0;
        for &(item, _) in &cut.rows {
            for &path in &incidence.paths_of[item] {
                let remainder = &mut remainders[path as usize];
                let is_ready = (cut.denominator - weight..LISTED).contains(remainder);
                *remainder |= LISTED * u8::from(is_ready);
                ready[count] = path;
                count += usize::from(is_ready);
            }
            gains[item] = i32::MIN;
            *work += 12 * incidence.paths_of[item].len() as u64;
        }
        let (mut best, mut visits) = (0, 0);
        for path in ready[..count].iter().map(|&path| path as usize) {
            let flow = (incidence.paths[path].1 * FLOW_UNITS) as i32;
            for &item in &incidence.items_of[path] {
                let gain = &mut gains[item as usize];
                *gain = gain.wrapping_add(flow);
                best = best.max(i64::from(*gain) << 32 | i64::from(item));
            }
            remainders[path] &= !LISTED;
            visits += incidence.items_of[path].len();
        }
        if gains.len() < 16 * visits {
            gains.fill(0);
        } else {
            let items = ready[..count].iter().flat_map(|&path| &incidence.items_of[path as usize]);
            items.for_each(|&item| gains[item as usize] = 0);
            cut.rows.iter().for_each(|&(item, _)| gains[item] = 0);
        }
        *work += 2 * visits as u64;
        (best > 0).then_some(best as u32 as Item)
    }

    /// An item that shares a path with a row.
    fn random_row(&self, rng: &mut Rng) -> Option<Item> {
        let pick = |_| {
            let &(row, _) = rng.choice(&self.cut.rows)?;
            let &path = rng.choice(&self.incidence.paths_of[row])?;
            let item = *rng.choice(&self.incidence.items_of[path as usize])? as Item;
            (self.cut.weight(item) == 0).then_some(item)
        };
        (0..6).find_map(pick)
    }

    /// Builds a set around `seed`, and then replaces one row at a time while that gains.
    fn descend(
        &mut self,
        seed: Item,
        (denominator, weights): (u8, &[u8]),
        rng: &mut Rng,
    ) -> Option<(RankOne, f64)> {
        while !self.cut.rows.is_empty() {
            self.pop();
        }
        self.cut.denominator = denominator;
        self.work += 200;
        let mut total = self.push(seed, weights[0]);
        for (position, &weight) in weights.iter().enumerate().skip(1) {
            let is_random = position <= RANDOM_ROWS.min(weights.len() / 2);
            let best = if is_random { None } else { self.best_row(weight) };
            // A large set has rows to spare, so one may gain nothing at first.
            let may_be_random = is_random || weights.len() > 5;
            let item = best.or_else(|| may_be_random.then(|| self.random_row(rng))?)?;
            total += self.push(item, weight);
        }
        // Gains are estimates where a path repeats an item, so a replacement can also lose.
        let (mut unchanged, mut record) = (1, total);
        while unchanged < weights.len() && (weights.len() > 3 || total <= 1.0 + MIN_VIOLATION) {
            let (old, weight, loss) = self.pop();
            let item = self.best_row(weight).unwrap_or(old);
            let gain = self.push(item, weight);
            total += gain - loss;
            unchanged = if total > record + 1e-6 { 1 } else { unchanged + 1 };
            record = record.max(total);
        }
        let violation = total - self.cut.limit() as f64;
        (violation > MIN_VIOLATION).then(|| {
            let mut cut = self.cut.clone();
            cut.rows.sort_unstable();
            (cut, violation)
        })
    }
}
