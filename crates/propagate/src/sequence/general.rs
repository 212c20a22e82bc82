//! The generalised sequence constraint, made domain consistent.
//!
//! Each window and each domain limits a difference of two cumulative sums. As in the paper, sums
//! are pushed until they fit. The paper then tries each value in turn. Here one search does that:
//! a variable is fixed exactly if tight limits lead from its sum to the next one, and back.

use std::collections::VecDeque;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::fixed;
use crate::{Domain, Fact, Filter, Variable, Window};

const WORK_PER_LIMIT: u64 = 10;

/// Limits how many variables are 1 in each of any windows.
pub struct GeneralSequence {
    /// By sum: each other that a window keeps from being ahead of it by more than so much.
    limits: Vec<Vec<(usize, i64)>>,
    /// Those of the last solution, all shifted by the same amount.
    sums: Vec<i64>,
    work: u64,
}

/// The sum that is limited, by how much it may be ahead, and the variable whose value says so.
type Limit = (usize, i64, Option<Variable>);

impl GeneralSequence {
    /// The `windows` are of so many `variables`.
    pub fn new(variables: usize, windows: &[Window]) -> Self {
        let mut limits = vec![Vec::new(); variables + 1];
        for Window { terms, limits: [least, most] } in windows {
            limits[terms.start].push((terms.end, *most));
            limits[terms.end].push((terms.start, -least));
        }
        Self { limits, sums: vec![0; variables + 1], work: 0 }
    }

    fn limits_from(&self, sum: usize, domains: &[Domain]) -> impl Iterator<Item = Limit> {
        let next = domains.get(sum).map(|own| (sum + 1, own.max, (own.max < 1).then_some(sum)));
        let previous = sum.checked_sub(1).map(|at| {
            let least = domains[at].min;
            (at, -least, (least > 0).then_some(at))
        });
        let windows = self.limits[sum].iter().map(|&(other, ahead)| (other, ahead, None));
        windows.chain(next).chain(previous)
    }

    /// Finds sums that fit, or the variables on a cycle of limits that none can.
    fn repair(&mut self, domains: &[Domain]) -> Result<(), Vec<Variable>> {
        let (mut sums, count) = (self.sums.clone(), self.sums.len());
        let (mut queue, mut is_queued) = (VecDeque::from_iter(0..count), vec![true; count]);
        // By sum: the one that last pushed it, and the variable that was the reason.
        let (mut causes, mut pushes) = (vec![None; count], 0);
        while let Some(sum) = queue.pop_front() {
            is_queued[sum] = false;
            self.work += WORK_PER_LIMIT * (self.limits[sum].len() as u64 + 2);
            for (other, ahead, variable) in self.limits_from(sum, domains) {
                if sums[other] > sums[sum] + ahead {
                    (sums[other], causes[other]) = (sums[sum] + ahead, Some((sum, variable)));
                    queue
                        .extend((!std::mem::replace(&mut is_queued[other], true)).then_some(other));
                    pushes += 1;
                    if pushes % count == 0
                        && let Some(variables) = cycle_behind(other, &causes)
                    {
                        return Err(variables);
                    }
                }
            }
        }
        self.sums = sums.iter().map(|own| own - sums[0]).collect();
        Ok(())
    }
}

fn cycle_behind(sum: usize, causes: &[Option<(usize, Option<Variable>)>]) -> Option<Vec<Variable>> {
    let first = (0..causes.len()).try_fold(sum, |at, _| Some(causes[at]?.0))?;
    let (mut at, mut variables) = (first, Vec::new());
    loop {
        let (cause, variable) = causes[at]?;
        variables.extend(variable);
        at = cause;
        if at == first {
            return Some(variables);
        }
    }
}

impl Filter for GeneralSequence {
    fn filter(&mut self, domains: &[Domain]) -> Option<Vec<Fact>> {
        self.repair(domains).ok()?;
        let sums = &self.sums;
        let tight = (0..sums.len()).flat_map(|sum| {
            let limits = self.limits_from(sum, domains);
            let tight = limits.filter(move |&(other, ahead, _)| sums[other] == sums[sum] + ahead);
            tight.map(move |(other, ..)| (sum as u32, other as u32))
        });
        let mut components = vec![0; sums.len()];
        for (number, members) in
            kosaraju_scc(&DiGraph::<(), ()>::from_edges(tight)).iter().enumerate()
        {
            members.iter().for_each(|member| components[member.index()] = number);
        }
        self.work += 10 * WORK_PER_LIMIT * sums.len() as u64;
        let open = (0..domains.len()).filter(|&at| domains[at].min < domains[at].max);
        let forced = open.filter(|&at| components[at] == components[at + 1]);
        Some(forced.map(|at| fixed(at, sums[at + 1] - sums[at])).collect())
    }

    fn work(&self) -> u64 {
        self.work
    }

    fn explain(
        &mut self,
        [_, current]: [&[Domain]; 2],
        fact: Option<Fact>,
        _: usize,
    ) -> Vec<Variable> {
        let mut denied = current.to_vec();
        fact.inspect(|fact| fact.deny(&mut denied));
        let cycle = self.repair(&denied).err().unwrap_or_else(|| (0..current.len()).collect());
        cycle.into_iter().filter(|&at| current[at].min == current[at].max).collect()
    }
}
