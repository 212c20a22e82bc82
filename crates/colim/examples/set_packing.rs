//! Set packing, after Bergman, Cire, van Hoeve and Yunes, *BDD-based heuristics for binary
//! optimization*.
//!
//! An item is a set, and each layer takes or skips one. Run it with
//! `cargo run --release --example set_packing`.

use colim::model::{self, Merge, Model, Search, Transitions};

/// Choose the most valuable sets of which no two share an element. There are at most 128 elements.
pub struct SetPacking {
    /// The elements of each set, as bits, and its value.
    pub sets: Vec<(u128, u64)>,
}

/// How many sets are decided, and which elements of the others are taken.
type State = (usize, u128);

impl Model for SetPacking {
    type State = State;

    fn items(&self) -> usize {
        self.sets.len()
    }

    fn max_cost(&self) -> u64 {
        self.sets.iter().map(|&(_, value)| value).max().unwrap_or(0)
    }

    fn root(&self) -> State {
        (0, 0)
    }

    fn layer(&self, &(decided, _): &State) -> u64 {
        decided as u64
    }

    fn transitions(&self, &(decided, taken): &State, next: &mut Transitions<State>) {
        let Some(&(set, value)) = self.sets.get(decided) else { return next.end(0) };
        // States that differ only in elements of no later set become one.
        let later = self.sets[decided + 1..].iter().fold(0, |all, (set, _)| all | set);
        if set & taken == 0 {
            next.cover(decided + 1, value, (decided + 1, (taken | set) & later));
        }
        next.skip(0, (decided + 1, taken & later));
    }
}

impl Merge for SetPacking {
    fn merge(&self, (_, taken): &mut State, (_, other): &State) {
        *taken &= other;
    }
}

impl Search for SetPacking {
    fn maximises(&self) -> bool {
        true
    }

    /// Of the sets that have the same first element, at most one can be chosen.
    fn rough_bound(&self, &(decided, taken): &State) -> u64 {
        let (mut best, mut of_empty_sets) = ([0; 128], 0);
        for &(set, value) in self.sets[decided..].iter().filter(|(set, _)| set & taken == 0) {
            match best.get_mut(set.trailing_zeros() as usize) {
                Some(best) => *best = value.max(*best),
                None => of_empty_sets += value,
            }
        }
        best.iter().sum::<u64>() + of_empty_sets
    }
}

fn main() -> Result<(), colim::Error> {
    // The most crosses of five squares that fit on a board.
    const SIDE: usize = 10;
    let inner = (1..SIDE - 1).flat_map(|row| (1..SIDE - 1).map(move |column| row * SIDE + column));
    let cross = |at: usize| [at - SIDE, at - 1, at, at + 1, at + SIDE].map(|own| 1 << own);
    let sets = inner.map(|at| (cross(at).iter().sum(), 1)).collect();
    let instance = model::search("crosses", SetPacking { sets })?;
    let outcome = colim::solve(&instance, &colim::Options::default(), |_| ())?;
    println!("{}: {:?} crosses, {:?}", outcome.status, outcome.solution_cost, outcome.routes);
    Ok(())
}
