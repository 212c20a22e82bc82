//! The dynamic program of a conflict graph. A state is the domains of the variables that are left.

use colim_core::{Decision, NO_ITEM, VariableOrder};
use colim_diagram::{Merge, Model, Transition};
use colim_search::{Program, Set, Visit};

use crate::conflicts::{Implications, Literals};
use crate::knapsack::{Knapsack, Occurrences, occurrences};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State<const W: usize> {
    /// The variables that no layer has decided, and that may be 1. The others of those are 0.
    open: Set<W>,
    /// The open ones that must be 1.
    forced: Set<W>,
    /// By knapsack: the capacity that the variables which are not open have left.
    slacks: Box<[i64]>,
}

pub struct Domains<'a, const W: usize> {
    /// By variable, the cheapest first.
    costs: &'a [i64],
    implications: Implications<W>,
    /// Those that the implications do not capture.
    knapsacks: &'a [Knapsack],
    occurrences: Occurrences,
    /// By knapsack and count: among so many of its heaviest terms, the variables that may be set
    /// to 0 at once if they do not fit. For them, nothing follows from that.
    heaviest: Vec<Vec<Set<W>>>,
    /// The variables whose 0 weighs something.
    weighty_zeros: Set<W>,
    /// Those that cost less than nothing.
    gainful: Set<W>,
    root: State<W>,
}

impl<'a, const W: usize> Domains<'a, W> {
    /// `None` if there is plainly no solution. The `implications` are closed.
    pub fn new(
        costs: &'a [i64],
        implications: Implications<W>,
        knapsacks: &'a [Knapsack],
    ) -> Option<Self> {
        let (all, occurrences) = (0..costs.len(), occurrences(costs.len(), knapsacks));
        let weighty_zeros = all.clone().filter(|&at| !occurrences[at][0].is_empty()).collect();
        let tied = implications.consequential(false) | weighty_zeros;
        let prefixes = |own: &Knapsack| {
            let grown = own.terms.iter().scan(Set::EMPTY, |set, &((at, _), _)| {
                *set = *set | Set::of(at).less(tied);
                Some(*set)
            });
            [Set::EMPTY].into_iter().chain(grown).collect()
        };
        let (necessary, slacks) =
            (implications.necessary()?, knapsacks.iter().map(|own| own.capacity).collect());
        let mut domains = Self {
            costs,
            implications,
            knapsacks,
            occurrences,
            heaviest: knapsacks.iter().map(prefixes).collect(),
            weighty_zeros,
            gainful: all.clone().filter(|&at| costs[at] < 0).collect(),
            root: State { open: all.collect(), forced: Set::EMPTY, slacks },
        };
        domains.root = domains.impose(domains.root.clone(), necessary)?;
        Some(domains)
    }

    /// `None` if a knapsack overflows.
    #[inline]
    fn weigh(&self, state: &mut State<W>, at: usize, value: bool) -> Option<()> {
        for &(knapsack, weight) in &self.occurrences[at][usize::from(value)] {
            let slack = Some(state.slacks[knapsack] - weight).filter(|&slack| slack >= 0)?;
            let unfit = self.knapsacks[knapsack].terms.partition_point(|own| own.1 > slack);
            state.slacks[knapsack] = slack;
            state.open = state.open.less(self.heaviest[knapsack][unfit]);
        }
        Some(())
    }

    #[inline]
    fn impose(&self, mut state: State<W>, [zeros, ones]: Literals<W>) -> Option<State<W>> {
        for at in (state.open & zeros & self.weighty_zeros).members() {
            self.weigh(&mut state, at, false)?;
        }
        state.open = state.open.less(zeros);
        state.forced = (state.forced | ones) & state.open;
        Some(state)
    }

    /// The ways to decide `variable`, or the end if nothing is open.
    #[inline]
    fn decide(
        &self,
        state: &State<W>,
        variable: Option<usize>,
        mut emit: impl FnMut(Transition<State<W>>),
    ) {
        let Some(at) = variable.filter(|&at| state.open.has(at)) else {
            let target = (!state.open.is_empty()).then(|| state.clone());
            return emit(Transition { decision: Decision::new(NO_ITEM), cost: 0, target });
        };
        for value in [false, true].into_iter().skip(state.forced.has(at).into()) {
            let mut next = State { open: state.open.without(at), ..state.clone() };
            let fits = self.weigh(&mut next, at, value);
            let target = fits.and_then(|()| self.impose(next, self.implications.of((at, value))));
            let (item, cost) = if value { (at + 1, self.costs[at]) } else { (NO_ITEM, 0) };
            if target.is_some() {
                emit(Transition { decision: Decision::new(item), cost, target });
            }
        }
    }

    /// A solution has at most one variable of each clique in a greedy cover.
    #[inline]
    fn rough(&self, state: &State<W>) -> i64 {
        let mut total = state.forced.members().map(|at| self.costs[at]).sum();
        let mut left = state.open.less(state.forced) & self.gainful;
        while let Some(cheapest) = left.members().next() {
            total += self.costs[cheapest];
            let mut candidates = left;
            while let Some(at) = candidates.members().next() {
                left = left.without(at);
                candidates = candidates & left & self.implications.of((at, true))[0];
            }
        }
        total
    }
}

impl<const W: usize> Model for Domains<'_, W> {
    type State = State<W>;

    fn root(&self) -> State<W> {
        self.root.clone()
    }

    fn layer(&self, state: &State<W>) -> u64 {
        (self.costs.len() - state.open.len()) as u64
    }

    fn transitions(&self, state: &State<W>, emit: impl FnMut(Transition<State<W>>)) {
        self.decide(state, state.open.members().next(), emit);
    }
}

impl<const W: usize> Merge for Domains<'_, W> {
    type Bucket = ();

    fn bucket(&self, _: &State<W>) {}

    fn merge(&self, state: &mut State<W>, other: &State<W>) {
        let open = state.open | other.open;
        // A variable that opens again gives back what its 0 has weighed.
        let reopen = |own: &mut State<W>| {
            for at in (open.less(own.open) & self.weighty_zeros).members() {
                self.occurrences[at][0].iter().for_each(|&(row, weight)| own.slacks[row] += weight);
            }
        };
        let mut other = other.clone();
        reopen(state);
        reopen(&mut other);
        state.slacks.iter_mut().zip(other.slacks).for_each(|(own, its)| *own = its.max(*own));
        (state.open, state.forced) = (open, state.forced & other.forced);
    }
}

impl<const W: usize> Program for Domains<'_, W> {
    fn first_bound(&self) -> i64 {
        self.rough(&self.root)
    }

    fn expand(&self, visit: Visit<State<W>>, mut emit: impl FnMut(Transition<State<W>>, i64)) {
        self.decide(visit.state, visit.variable, |transition| {
            let rough = transition.target.as_ref().map_or(0, |next| match visit.rough {
                Some(rough) if next.open == visit.state.open => rough,
                known => self.rough(next).max(known.map_or(i64::MIN, |own| own - transition.cost)),
            });
            emit(transition, rough);
        });
    }

    fn variable<'a>(
        &'a self,
        order: VariableOrder,
        states: impl Iterator<Item = &'a State<W>>,
    ) -> Option<usize> {
        let (mut scores, mut all) = (vec![0; self.costs.len()], Set::EMPTY);
        let excluded = |at| self.implications.of((at, true))[0];
        for &State { open, forced, .. } in states {
            all = all | open;
            let free = open.less(forced).members();
            match order {
                VariableOrder::Static => {}
                VariableOrder::LeastRemainder => {
                    free.for_each(|at| scores[at] += open.less(excluded(at)).len());
                }
                VariableOrder::DegreeSum => {
                    free.for_each(|at| scores[at] += (open & excluded(at)).len());
                }
                _ => free.for_each(|at| scores[at] += 1),
            }
        }
        all.members().min_by_key(|&at| scores[at])
    }

    fn size(&self, state: &State<W>) -> usize {
        state.open.len()
    }
}
