//! Passes over the drives, and over the flights to each customer.

use std::time::Duration;

use colim_core::Stop;
use rayon::prelude::*;

use super::costs::Costs;
use super::labelling::{Effort, Labelling};
use super::operation::Operation;
use super::program::{DISCOUNT, Program};

const QUICK: Effort =
    Effort { width: Some(8), tolerance: 0.15, is_elementary: true, count: 3, max_work: 10_000_000 };
const CAREFUL: Effort = Effort {
    width: Some(16),
    tolerance: 0.05,
    is_elementary: false,
    count: 10,
    max_work: 100_000_000,
};
pub(super) const COMPLETE: Effort =
    Effort { width: None, tolerance: 0.0, is_elementary: false, count: 20, max_work: u64::MAX };
/// The careful pass is left out unless a complete one takes so many times as long as the quick one.
const WORTH_CARE: u64 = 3;
/// Of the cheapest so many drives from each location, so many may enter at once.
const DRIVES: [usize; 2] = [20, 4];
/// The work that the first complete pass of the root has for each customer.
const FIRST_WORK: u64 = 30_000_000;
/// After a pass was cut short, that grows so many times: for a bound in passing, and for one that
/// the loop waits for. The second also has to fit in this share of the time that is left.
const GROWTH: [f64; 2] = [1.5, 10.0];
const LAST_SHARE: f64 = 0.8;

/// What a pass has found.
pub(super) struct Pass {
    /// By location: no flight to it has a lower reduced cost, if the pass was not heuristic.
    pub flights: Vec<i64>,
    /// Those with a negative reduced cost that the program lacks.
    pub operations: Vec<Operation>,
    /// About what they can take off its objective, in ticks.
    pub lag: f64,
    pub was_cut_short: bool,
    pub work: u64,
}

/// Chooses how thorough the passes are.
#[derive(Clone, Copy)]
pub(super) struct Pricer {
    /// Of a complete pass, for each customer.
    max_work: u64,
    /// How long the last of them took, if it was cut short.
    cut_short_after: Option<Duration>,
    /// That of the last of them.
    pub complete_work: u64,
    /// That of all passes.
    pub work: u64,
}

impl Pricer {
    /// At first the prices are wild, and a pass could take any time to prove little.
    pub const OF_ROOT: Self =
        Self { max_work: FIRST_WORK, cut_short_after: None, complete_work: 0, work: 0 };

    /// One whose passes are never cut short. The last complete one took `complete_work`.
    pub fn of_branch(complete_work: u64) -> Self {
        Self { max_work: COMPLETE.max_work, complete_work, ..Self::OF_ROOT }
    }

    /// A heuristic pass, with more care unless the lag is above `enough`.
    pub fn search(&mut self, costs: &Costs, program: &Program, enough: f64) -> Result<Pass, Stop> {
        let quick = self.pass(costs, program, QUICK)?;
        if quick.lag > enough || self.complete_work < WORTH_CARE * quick.work {
            return Ok(quick);
        }
        self.pass(costs, program, CAREFUL)
    }

    /// A pass that proves a bound. It gets far more work than the last if it `is_awaited`.
    pub fn prove(
        &mut self,
        costs: &Costs,
        program: &Program,
        is_awaited: bool,
    ) -> Result<Pass, Stop> {
        let (limits, started) = (costs.context.limits, costs.context.limits.elapsed());
        if let Some(duration) = self.cut_short_after {
            let room = LAST_SHARE * limits.remaining().as_secs_f64() / duration.as_secs_f64();
            let growth = if is_awaited { room.min(GROWTH[1]) } else { GROWTH[0] };
            self.max_work = (self.max_work as f64 * growth.max(1.0)) as u64;
        }
        let pass = self.pass(costs, program, Effort { max_work: self.max_work, ..COMPLETE })?;
        self.cut_short_after = pass.was_cut_short.then(|| limits.elapsed() - started);
        self.complete_work = pass.work;
        Ok(pass)
    }

    fn pass(&mut self, costs: &Costs, program: &Program, effort: Effort) -> Result<Pass, Stop> {
        let (context, size) = (costs.context, costs.context.locations());
        let price = |customer| {
            let flights = costs.of_flights(customer)?;
            Some(Labelling::new(costs, &flights, effort).run().map(|priced| (customer, priced)))
        };
        let priced: Result<Vec<_>, Stop> = match context.pool {
            Some(pool) => pool.install(|| (1..size).into_par_iter().filter_map(price).collect()),
            None => (1..size).filter_map(price).collect(),
        };
        // All that rounding leaves negative adds up to a fraction of a tick.
        let ceiling = -(1 << context.shift) / (8 * size as i64);
        let operations = cheap_drives(costs, program, ceiling);
        let lag = if operations.is_empty() { 0.0 } else { -context.ticks(costs.least_drive()) };
        let mut pass = Pass {
            flights: vec![0; size],
            operations,
            lag,
            was_cut_short: false,
            work: 60 * (size * size) as u64,
        };
        for (customer, mut priced) in priced? {
            priced
                .operations
                .retain(|(cost, operation)| *cost < ceiling && !program.has(operation));
            pass.flights[customer] = priced.least;
            pass.lag -= priced.operations.first().map_or(0.0, |cheapest| context.ticks(cheapest.0));
            pass.operations.extend(priced.operations.into_iter().map(|(_, operation)| operation));
            pass.was_cut_short |= priced.was_cut_short;
            pass.work += priced.work;
        }
        self.work += pass.work;
        Ok(pass)
    }
}

/// Some that `program` lacks, and whose reduced cost with the discount is below `ceiling`.
fn cheap_drives(costs: &Costs, program: &Program, ceiling: i64) -> Vec<Operation> {
    let context = costs.context;
    let of_row = |(from, row): (usize, &Vec<(i64, usize)>)| {
        let discount =
            |to| (DISCOUNT * (context.vehicles.drive(from, to) << context.shift) as f64) as i64;
        let cheap = row.iter().enumerate().filter(|&(rank, &(cost, to))| {
            cost < ceiling || rank < DRIVES[0] && cost - discount(to) < ceiling
        });
        let drives = cheap.map(|(_, &(_, to))| Operation::drive(from, to));
        Vec::from_iter(drives.filter(|drive| !program.has(drive)).take(DRIVES[1]))
    };
    costs.drives.iter().enumerate().flat_map(of_row).collect()
}
