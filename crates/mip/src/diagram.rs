//! The bound of the diagrams of one node.

use colim_core::{INFINITE, Incumbent, Item, Known, Route, Stop};
use colim_edges::Bound;
use colim_search::{Compiled, compile};

use crate::assignment::Assignment;
use crate::conflicts::{Implications, is_clique};
use crate::domains::Domains;
use crate::knapsack::{Knapsack, Prices, whole};
use crate::task::Task;

/// That of the paper. It shrinks where the layers times the size of a state are more than this.
const WIDTH: usize = 100;
const SIZE_AT_FULL_WIDTH: usize = 400 * 400;
/// A node with more free variables has no diagram.
const MAX_FREE: usize = 2_048;
const MAX_STEPS: usize = 50;
/// The subgradient method halves its step when the bound has not risen for so many.
const PATIENCE: usize = 3;
const SHORTEST_STEP: f64 = 0.1;
/// Without a solution, it aims this share of the bound above that.
const AMBITION: f64 = 0.1;

/// What the diagrams have shown.
pub struct Finding {
    /// On the solutions below the cutoff.
    pub bound: Bound,
    /// The free variable with the most conflicts.
    pub branch: Option<usize>,
    pub arcs: u64,
    /// In steps of very roughly a nanosecond.
    pub work: u64,
}

/// What is left of a program at a node.
struct Subproblem<'a> {
    task: &'a Task<'a>,
    assignment: &'a Assignment,
    /// By its own variable: that of the program.
    variables: Vec<usize>,
    costs: Vec<i64>,
    /// What the fixed variables cost.
    paid: i64,
}

/// That of the diagrams of a node in a tree.
pub fn width(task: &Task, assignment: &Assignment) -> usize {
    let free = assignment.free().count();
    let size = (free * (free + task.beyond_conflicts)).max(SIZE_AT_FULL_WIDTH);
    task.settings.width.unwrap_or((WIDTH * SIZE_AT_FULL_WIDTH).div_ceil(size))
}

/// Offers the solutions that it meets. `None` if the node is too large.
pub fn bound(task: &Task, assignment: &Assignment, width: usize) -> Result<Option<Finding>, Stop> {
    let variables = Vec::from_iter(assignment.free());
    let ones = assignment.values.iter().zip(&task.costs).filter(|(own, _)| **own == Some(true));
    let paid = ones.map(|(_, cost)| cost).sum();
    let costs = variables.iter().map(|&at| task.costs[at]).collect();
    let subproblem = Subproblem { task, assignment, variables, costs, paid };
    Ok(Some(match subproblem.variables.len() {
        ..=128 => subproblem.bound::<2>(width)?,
        129..=256 => subproblem.bound::<4>(width)?,
        257..=512 => subproblem.bound::<8>(width)?,
        513..=MAX_FREE => subproblem.bound::<{ MAX_FREE / 64 }>(width)?,
        _ => return Ok(None),
    }))
}

impl Subproblem<'_> {
    /// Those that can still overflow, over its own variables.
    fn knapsacks(&self) -> Vec<Knapsack> {
        let mut numbers = vec![None; self.task.costs.len()];
        self.variables.iter().enumerate().for_each(|(own, &at)| numbers[at] = Some(own));
        let all = self.task.knapsacks.iter().zip(&self.assignment.slacks);
        // Propagation has left nothing free in one that is full.
        let left = all.filter(|&(_, &slack)| slack > 0).map(|(knapsack, &slack)| {
            let terms = knapsack.terms.iter();
            let free =
                terms.filter_map(|&((at, value), weight)| Some(((numbers[at]?, value), weight)));
            Knapsack::new(free.collect(), slack)
        });
        left.filter(Knapsack::can_overflow).collect()
    }

    /// Numbers the variables by cost, and then by their conflicts, as the rough bound likes them.
    /// Returns the one with the most conflicts.
    fn sort<const W: usize>(&mut self, knapsacks: &mut [Knapsack]) -> Option<usize> {
        let implications = Implications::<W>::new(self.costs.len(), knapsacks);
        let implied = |at| [false, true].map(|value| implications.of((at, value)));
        let degree = |at| implied(at).as_flattened().iter().map(|set| set.len()).sum::<usize>();
        let (mut order, mut numbers) =
            (Vec::from_iter(0..self.costs.len()), vec![0; self.costs.len()]);
        let branch =
            order.iter().copied().max_by_key(|&at| degree(at)).map(|at| self.variables[at]);
        order.sort_by_cached_key(|&at| (self.costs[at], degree(at)));
        order.iter().enumerate().for_each(|(new, &old)| numbers[old] = new);
        let terms = knapsacks.iter_mut().flat_map(|own| &mut own.terms);
        terms.for_each(|((at, _), _)| *at = numbers[*at]);
        (self.variables, self.costs) =
            order.iter().map(|&at| (self.variables[at], self.costs[at])).unzip();
        branch
    }

    fn bound<const W: usize>(mut self, width: usize) -> Result<Finding, Stop> {
        let (task, mut knapsacks) = (self.task, self.knapsacks());
        let branch = self.sort::<W>(&mut knapsacks);
        let mut implications = Implications::<W>::new(self.costs.len(), &knapsacks);
        implications.close(task.limits)?;
        knapsacks.retain(|own| !is_clique(own));
        let work = 10 * task.size + implications.work;
        let mut finding = Finding { bound: whole(INFINITE), branch, arcs: 0, work };
        let Some(domains) = Domains::new(&self.costs, implications, &knapsacks) else {
            return Ok(finding);
        };
        let upper_bound = Some(task.cutoff() - self.paid);
        let incumbent = Incumbent::new(Known { upper_bound, solution: None });
        let compiled = compile(&domains, width, task.settings, &incumbent, task.limits);
        let best = incumbent.solution().map(|best| best.routes);
        let is_sound = best.is_none_or(|best| self.offer(best.iter().flat_map(Route::items)));
        let compiled = compiled?;
        // The diagrams have been cut off at that solution.
        debug_assert!(is_sound, "an exact path is a solution");
        finding.bound = if is_sound { whole(compiled.bound + self.paid) } else { task.floor() };
        finding.arcs = compiled.arcs;
        finding.work +=
            compiled.work * (32 + self.costs.len() * W / 16 + knapsacks.len()) as u64 / 32;
        if is_sound && task.settings.multipliers && !knapsacks.is_empty() {
            self.price(&compiled, &knapsacks, &mut finding)?;
        }
        Ok(finding)
    }

    fn offer(&self, items: impl Iterator<Item = Item>) -> bool {
        let mut values = self.assignment.ones();
        items.for_each(|item| values[self.variables[item - 1]] = true);
        self.task.offer(&values)
    }

    /// Raises the bound by multipliers on the `knapsacks`, which take subgradient steps.
    fn price(
        &self,
        diagram: &Compiled,
        knapsacks: &[Knapsack],
        finding: &mut Finding,
    ) -> Result<(), Stop> {
        let (mut multipliers, mut step) = (vec![0.0; knapsacks.len()], 1.0);
        let (mut best, mut idle) = (f64::NEG_INFINITY, 0);
        let terms: usize = knapsacks.iter().map(|own| own.terms.len()).sum();
        for _ in 0..MAX_STEPS {
            if finding.bound.ticks >= self.task.cutoff() || step < SHORTEST_STEP {
                break;
            }
            self.task.limits.check()?;
            finding.work += 10 * (diagram.arcs + terms as u64);
            let prices = Prices::new(&self.costs, knapsacks, &multipliers);
            let Some((length, items)) = diagram.shortest(&prices.reduced_costs) else { break };
            let Bound { ticks, unrounded } = prices.bound(length);
            let value = (unrounded + self.paid as f64).next_down();
            finding.bound = finding.bound.max(Bound { ticks: ticks + self.paid, unrounded: value });
            (best, idle) = if value > best { (value, 0) } else { (best, idle + 1) };
            step /= if idle > 0 && idle % PATIENCE == 0 { 2.0 } else { 1.0 };

            let mut values = vec![false; self.costs.len()];
            items.iter().for_each(|item| values[item - 1] = true);
            let excesses = Vec::from_iter(knapsacks.iter().map(|own| own.excess(&values)));
            if excesses.iter().all(|&excess| excess <= 0) {
                self.offer(items.into_iter());
            }
            let aim = match self.task.has_upper_bound() {
                true => self.task.cutoff() as f64,
                false => best + AMBITION * best.abs() + 1.0,
            };
            if !ascend(&mut multipliers, (knapsacks, &excesses), step * (aim - value)) {
                break;
            }
        }
        Ok(())
    }
}

/// Polyak's step for this `gain`, with each knapsack scaled by its heaviest term. Returns whether
/// there is a direction to take.
fn ascend(
    multipliers: &mut [f64],
    (knapsacks, excesses): (&[Knapsack], &[i64]),
    gain: f64,
) -> bool {
    let scale = |row: usize| knapsacks[row].terms[0].1 as f64;
    let movable = (0..knapsacks.len()).filter(|&row| excesses[row] > 0 || multipliers[row] > 0.0);
    let norm: f64 = movable.map(|row| (excesses[row] as f64 / scale(row)).powi(2)).sum();
    for (row, own) in multipliers.iter_mut().enumerate() {
        *own = (*own + gain / norm * excesses[row] as f64 / scale(row).powi(2)).max(0.0);
    }
    norm > 0.0
}
