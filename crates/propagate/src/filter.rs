//! What a solver needs of a filter.

use std::collections::VecDeque;

use crate::{Domain, Fact, Variable};

/// Removes values that no solution of some constraints has.
pub trait Filter {
    /// What follows from `domains`, of which none is empty. `None` if they have no solution.
    fn filter(&mut self, domains: &[Domain]) -> Option<Vec<Fact>>;

    /// About how many nanoseconds all its calls have taken, by a count of their steps.
    fn work(&self) -> u64;

    /// Why the `current` domains gave a `fact`, or had no solution: variables whose domains imply
    /// that, even if all others have their `initial` ones.
    ///
    /// Unless a filter knows better, it runs again up to `trials` times, each time with more of the
    /// initial domains. So whatever it leaves out is proved to be needless.
    fn explain(
        &mut self,
        [initial, current]: [&[Domain]; 2],
        fact: Option<Fact>,
        trials: usize,
    ) -> Vec<Variable> {
        let changed = Vec::from_iter((0..current.len()).filter(|&at| current[at] != initial[at]));
        let mut needed = current.to_vec();
        let mut chunks = VecDeque::from_iter(changed.chunks(changed.len().div_ceil(2).max(1)));
        for _ in 0..trials {
            let Some(chunk) = chunks.pop_front() else { break };
            let mut trial = needed.clone();
            chunk.iter().for_each(|&at| trial[at] = initial[at].clone());
            if implies(self, &trial, fact) {
                needed = trial;
            } else if chunk.len() > 1 {
                chunks.extend(chunk.chunks(chunk.len().div_ceil(2)));
            }
        }
        changed.into_iter().filter(|&at| needed[at] != initial[at]).collect()
    }
}

fn implies(filter: &mut (impl Filter + ?Sized), domains: &[Domain], fact: Option<Fact>) -> bool {
    let mut denied = domains.to_vec();
    fact.inspect(|fact| fact.deny(&mut denied));
    denied.iter().any(Domain::is_empty) || filter.filter(&denied).is_none()
}
