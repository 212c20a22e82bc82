//! Set covering, after Bergman, Cire, van Hoeve and Yunes, *BDD-based heuristics for binary
//! optimization*.
//!
//! An item is a set, and each layer takes or skips one. Run it with
//! `cargo run --release --example set_covering`.

use colim::model::{self, Merge, Model, Search, Transitions};

/// Choose the cheapest sets that together have every element. There are at most 128 elements.
pub struct SetCovering {
    /// A bit for each element.
    pub elements: u128,
    /// The elements and the cost of each set.
    pub sets: Vec<(u128, u64)>,
}

/// How many sets are decided, and which elements are still needed.
type State = (usize, u128);

impl Model for SetCovering {
    type State = State;

    fn items(&self) -> usize {
        self.sets.len()
    }

    fn max_cost(&self) -> u64 {
        self.sets.iter().map(|&(_, cost)| cost).max().unwrap_or(0)
    }

    fn root(&self) -> State {
        (0, self.elements)
    }

    fn layer(&self, &(decided, _): &State) -> u64 {
        decided as u64
    }

    fn transitions(&self, &(decided, needed): &State, next: &mut Transitions<State>) {
        let Some(&(set, cost)) = self.sets.get(decided) else {
            if needed == 0 {
                next.end(0);
            }
            return;
        };
        next.cover(decided + 1, cost, (decided + 1, needed & !set));
        let later = self.sets[decided + 1..].iter().fold(0, |all, (set, _)| all | set);
        if needed & !later == 0 {
            next.skip(0, (decided + 1, needed));
        }
    }
}

impl Merge for SetCovering {
    fn merge(&self, (_, needed): &mut State, (_, other): &State) {
        *needed &= other;
    }
}

impl Search for SetCovering {
    /// Elements that share no set each need one of their own.
    fn rough_bound(&self, &(decided, mut needed): &State) -> u64 {
        let mut total = 0;
        while needed != 0 {
            let element = 1 << needed.trailing_zeros();
            let sets = self.sets[decided..].iter().filter(|(set, _)| set & element != 0);
            total += sets.clone().map(|&(_, cost)| cost).min().unwrap_or(0);
            needed &= !sets.fold(element, |all, (set, _)| all | set);
        }
        total
    }
}

fn main() -> Result<(), colim::Error> {
    // The fewest kings that occupy or attack each square of a board.
    const SIDE: usize = 9;
    let near =
        |a: usize, b: usize| (a / SIDE).abs_diff(b / SIDE).max((a % SIDE).abs_diff(b % SIDE)) <= 1;
    let squares = 0..SIDE * SIDE;
    let king = |at| squares.clone().filter(|&to| near(at, to)).map(|to| 1 << to).sum();
    let sets = squares.clone().map(|at| (king(at), 1)).collect();
    let instance =
        model::search("kings", SetCovering { elements: (1 << squares.len()) - 1, sets })?;
    let outcome = colim::solve(&instance, &colim::Options::default(), |_| ())?;
    println!("{}: {:?} kings, on {:?}", outcome.status, outcome.solution_cost, outcome.routes);
    Ok(())
}
