//! The conflict graph of a node, closed under implication.

use colim_core::{Limits, Stop};
use colim_search::Set;

use crate::knapsack::{Knapsack, Literal};

/// By value: the variables that have it.
pub type Literals<const W: usize> = [Set<W>; 2];

fn union<const W: usize>(one: Literals<W>, other: Literals<W>) -> Literals<W> {
    [one[0] | other[0], one[1] | other[1]]
}

fn with<const W: usize>(mut all: Literals<W>, (at, value): Literal) -> Literals<W> {
    all[usize::from(value)].0[at / 64] |= 1 << (at % 64);
    all
}

pub struct Implications<const W: usize> {
    /// By variable and value: the literals that follow from it.
    all: Vec<[Literals<W>; 2]>,
    pub work: u64,
}

impl<const W: usize> Implications<W> {
    /// Two literals conflict if they overflow a knapsack together. None may do so alone.
    pub fn new(variables: usize, knapsacks: &[Knapsack]) -> Self {
        let mut all = vec![[[Set::EMPTY; 2]; 2]; variables];
        for Knapsack { terms, capacity, .. } in knapsacks {
            let (mut excluded, mut heavier) = ([Set::EMPTY; 2], terms.iter().peekable());
            for &((at, value), weight) in terms.iter().rev() {
                while let Some(&((other, own), _)) =
                    heavier.next_if(|own| own.1 + weight > *capacity)
                {
                    excluded = with(excluded, (other, !own));
                }
                let implied = &mut all[at][usize::from(value)];
                *implied = union(*implied, excluded.map(|set| set.without(at)));
            }
        }
        Self { all, work: 0 }
    }

    #[inline]
    pub fn of(&self, (at, value): Literal) -> Literals<W> {
        self.all[at][usize::from(value)]
    }

    /// The variables whose `value` implies something.
    pub fn consequential(&self, value: bool) -> Set<W> {
        (0..self.all.len()).filter(|&at| self.of((at, value)) != [Set::EMPTY; 2]).collect()
    }

    /// Adds what follows through other literals, by Warshall's algorithm.
    pub fn close(&mut self, limits: &Limits) -> Result<(), Stop> {
        // A literal follows from another exactly if its opposite implies something.
        for at in (self.consequential(false) & self.consequential(true)).members() {
            limits.check()?;
            for value in [false, true] {
                let onward = self.of((at, value));
                for implied in self.all.as_flattened_mut() {
                    if implied[usize::from(value)].has(at) {
                        *implied = union(*implied, onward);
                    }
                }
            }
            self.work += (self.all.len() * (W + 4)) as u64;
        }
        Ok(())
    }

    /// Once it is closed: the literals that hold since their opposites imply them, and all that
    /// follows. `None` if they contradict each other.
    pub fn necessary(&self) -> Option<Literals<W>> {
        let literals = (0..self.all.len()).flat_map(|at| [(at, false), (at, true)]);
        let necessary =
            literals.filter(|&(at, value)| self.of((at, !value))[usize::from(value)].has(at));
        let all = necessary.fold([Set::EMPTY; 2], |all, own| union(with(all, own), self.of(own)));
        (!all[0].meets(all[1])).then_some(all)
    }
}

/// Whether the conflicts say all that `knapsack` does, since any two of its literals overflow it.
pub fn is_clique(knapsack: &Knapsack) -> bool {
    knapsack.terms.last_chunk().is_some_and(|[a, b]| a.1 + b.1 > knapsack.capacity)
}
