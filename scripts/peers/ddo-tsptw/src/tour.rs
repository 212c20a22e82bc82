//! The model. ddo maximises, so gains are negated travel times.

use std::cmp::Ordering;
use std::sync::Arc;

use ddo::{
    Decision, DecisionCallback, Dominance, Problem, Relaxation, StateRanking, SubProblem, Variable,
    WidthHeuristic,
};
use smallbitset::Set256;

pub struct Tour {
    pub size: usize,
    travel: Vec<Vec<isize>>,
    fastest: Vec<Vec<isize>>,
    windows: Vec<[isize; 2]>,
    cheapest_entry: Vec<isize>,
    cheapest_exit: Vec<isize>,
}

/// The start of a tour, or several that were merged.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct State {
    /// Where one of them is.
    at: Set256,
    /// The customers that all, and that any of them have yet to visit.
    must: Set256,
    may: Set256,
    time: isize,
    /// The steps to the end.
    left: usize,
}

impl Tour {
    /// From the size, the matrix and the windows.
    pub fn new(numbers: &[isize]) -> Self {
        let size = numbers[0] as usize;
        let (matrix, windows) = numbers[1..].split_at(size * size);
        let travel: Vec<_> = matrix.chunks(size).map(<[_]>::to_vec).collect();
        let mut fastest = travel.clone();
        for via in 1..size {
            let onwards = fastest[via].clone();
            for row in &mut fastest {
                let there = row[via];
                row.iter_mut()
                    .zip(&onwards)
                    .for_each(|(time, rest)| *time = (there + rest).min(*time));
            }
        }
        let others = |own| (0..size).filter(move |&other| other != own);
        Self {
            size,
            windows: windows.chunks(2).map(|window| [window[0], window[1]]).collect(),
            cheapest_entry: (0..size)
                .flat_map(|to| others(to).map(|from| travel[from][to]).min())
                .collect(),
            cheapest_exit: (0..size)
                .flat_map(|from| others(from).map(|to| travel[from][to]).min())
                .collect(),
            travel,
            fastest,
        }
    }

    fn leg(&self, state: &State, to: usize) -> isize {
        state.at.iter().map(|from| self.travel[from][to]).min().unwrap_or(0)
    }

    /// The least that the customers who are left weigh together.
    fn least_sum(state: &State, weights: &[isize]) -> isize {
        let mut optional: Vec<_> =
            state.may.diff(state.must).iter().map(|at| weights[at]).collect();
        optional.sort_unstable();
        optional.truncate((state.left - 1).saturating_sub(state.must.len()));
        state.must.iter().map(|at| weights[at]).chain(optional).sum()
    }
}

impl Problem for Tour {
    type State = State;

    fn nb_variables(&self) -> usize {
        self.size
    }

    fn initial_state(&self) -> State {
        let customers = (1..self.size).fold(Set256::empty(), Set256::add);
        State {
            at: Set256::singleton(0),
            must: customers,
            may: customers,
            time: 0,
            left: self.size,
        }
    }

    fn initial_value(&self) -> isize {
        0
    }

    fn transition(&self, state: &State, decision: Decision) -> State {
        let to = decision.value as usize;
        State {
            at: Set256::singleton(to),
            must: state.must.remove(to),
            may: state.may.remove(to),
            time: (state.time + self.leg(state, to)).max(self.windows[to][0]),
            left: state.left - 1,
        }
    }

    fn transition_cost(&self, state: &State, _: &State, decision: Decision) -> isize {
        -self.leg(state, decision.value as usize)
    }

    fn next_variable(&self, depth: usize, _: &mut dyn Iterator<Item = &State>) -> Option<Variable> {
        (depth < self.size).then_some(Variable(depth))
    }

    fn for_each_in_domain(
        &self,
        variable: Variable,
        state: &State,
        emit: &mut dyn DecisionCallback,
    ) {
        let candidates = match state.left - 1 {
            0 => Set256::singleton(0),
            customers if customers == state.must.len() => state.must,
            _ => state.may,
        };
        for to in candidates.iter() {
            let time = (state.time + self.leg(state, to)).max(self.windows[to][0]);
            let can_wait = |other: usize| {
                other == to || time + self.fastest[to][other] <= self.windows[other][1]
            };
            if time <= self.windows[to][1] && state.must.iter().all(can_wait) {
                emit.apply(Decision { variable, value: to as isize });
            }
        }
    }
}

impl Relaxation for Tour {
    type State = State;

    fn merge(&self, states: &mut dyn Iterator<Item = &State>) -> State {
        let merge = |a: State, b: State| State {
            at: a.at.union(b.at),
            must: a.must.inter(b.must),
            may: a.may.union(b.may),
            time: a.time.min(b.time),
            left: a.left,
        };
        states.copied().reduce(merge).expect("ddo merges at least two states")
    }

    fn relax(&self, _: &State, _: &State, _: &State, _: Decision, cost: isize) -> isize {
        cost
    }

    fn fast_upper_bound(&self, state: &State) -> isize {
        if state.left == 0 {
            return 0;
        }
        let first_exit = state.at.iter().map(|at| self.cheapest_exit[at]).min().unwrap_or(0);
        let exits = first_exit + Self::least_sum(state, &self.cheapest_exit);
        -exits.max(Self::least_sum(state, &self.cheapest_entry) + self.cheapest_entry[0])
    }
}

impl StateRanking for Tour {
    type State = State;

    fn compare(&self, a: &State, b: &State) -> Ordering {
        (b.left, b.time).cmp(&(a.left, a.time))
    }
}

impl WidthHeuristic<State> for Tour {
    fn max_width(&self, subproblem: &SubProblem<State>) -> usize {
        self.size * (subproblem.depth + 1)
    }
}

/// Of two states that differ only in time, the earlier is better.
pub struct Earlier;

impl Dominance for Earlier {
    type State = State;
    type Key = State;

    fn get_key(&self, state: Arc<State>) -> Option<State> {
        Some(State { time: 0, ..*state })
    }

    fn nb_dimensions(&self, _: &State) -> usize {
        1
    }

    fn get_coordinate(&self, state: &State, _: usize) -> isize {
        -state.time
    }

    fn use_value(&self) -> bool {
        true
    }
}
