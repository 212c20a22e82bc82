//! The proximal step of the bundle method: it maximises the smoothed bound near a centre.

use colim_core::Stop;
use colim_diagram::FlowProblem;

use crate::Ascent;
use crate::basis::Basis;
use crate::pool::Pool;
use crate::smoothed::Smoothed;

/// At the maximum, rows are off by this much for each item, in the root mean square.
const TOLERANCE: f64 = 0.02;
const FINE_TOLERANCE: f64 = 0.002;
const MAX_BATCHES: usize = 30;
const STEPS_PER_BATCH: usize = 15;
/// A path takes part if its reduced cost is below this many temperatures, and perhaps up to this.
const HOT: f64 = 4.0;
const WARM: f64 = 12.0;
/// The warm paths that take part, for each row.
const PATHS_PER_ROW: usize = 4;

/// The stability centre, and how far the multipliers may move from it.
pub(crate) struct ProximalStep<'a> {
    pub centre: &'a [f64],
    pub basis: &'a Basis,
    /// By row: how far its coordinate moves if it is off by one.
    pub reaches: &'a [f64],
    pub temperature: f64,
    /// By row: what paths outside the pool add to it. Empty for nothing.
    pub fixed: &'a [f64],
    /// Whether to find the maximum closely enough to notice a shallow ridge.
    pub is_fine: bool,
    /// After this much work, it is enough to be near the maximum.
    pub work: u64,
}

impl ProximalStep<'_> {
    /// The new point in the basis, at which `pool` is left priced.
    ///
    /// Only the cheap paths take part. After each batch of steps those that have become cheap
    /// join them, and the batch is taken back if they show that it led down.
    pub fn run(&self, pool: &mut Pool, problem: &mut FlowProblem) -> Result<Vec<f64>, Stop> {
        let (rows, temperature) = (problem.constraints, self.temperature);
        let per_item = if self.is_fine { FINE_TOLERANCE } else { TOLERANCE };
        let tolerance = per_item.powi(2) * rows.items as f64;
        // A small slope along a ridge is worth much, since the ridge is long.
        let mut weights = vec![1.0; rows.rows()];
        self.basis.rows().for_each(|row| weights[row] = rows.range(row).start().max(1.0));
        let error = |ascent: &Ascent| {
            ascent.slope.iter().zip(&weights).map(|(s, weight)| weight * s * s).sum::<f64>()
                / tolerance
        };
        let reprice = |ascent: &mut Ascent, function: &mut Smoothed, pool: &mut Pool| {
            function.work += pool.price(&self.basis.multipliers(self.centre, &ascent.point));
            let threshold = pool.quantile(PATHS_PER_ROW * rows.rows() + 200);
            function.admit(pool, threshold.clamp(HOT * temperature, WARM * temperature));
            ascent.resume(function);
        };
        let mut function =
            Smoothed::new(rows, pool, temperature, (self.basis, self.centre, self.reaches));
        function.leave_out(self.fixed);
        let mut ascent = Ascent::new(self.centre.to_vec());
        reprice(&mut ascent, &mut function, pool);
        for _ in 0..MAX_BATCHES {
            let (start, start_value) = (ascent.point.clone(), ascent.value);
            let mut is_stuck = false;
            for _ in 0..STEPS_PER_BATCH {
                problem.limits.check()?;
                is_stuck = ascent.step(&mut function) == 0.0;
                if is_stuck || error(&ascent) < 1.0 {
                    break;
                }
            }
            reprice(&mut ascent, &mut function, pool);
            if ascent.value < start_value - temperature {
                ascent.point = start;
                reprice(&mut ascent, &mut function, pool);
            } else if is_stuck
                || error(&ascent) < if function.work > self.work { 10.0 } else { 2.0 }
            {
                break;
            }
        }
        problem.work += function.work;
        Ok(ascent.point)
    }
}
