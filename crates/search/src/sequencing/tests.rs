//! A small search ends before its guide is refined, so here the guide goes first.

use colim_core::{Incumbent, Item, Known, Limits, Settings};
use fastrand::Rng;

use super::Sequencing;
use super::program::Guided;
use crate::MAX_WIDTH;
use crate::{Bounds, Program, Search};

const STOPS: usize = 9;

/// Minimum latency on a line, whose clusters invite cycles.
struct Line([i64; STOPS + 1]);

impl Sequencing for Line {
    /// How many stops have been made, and the last.
    type State = (usize, Item);

    fn items(&self) -> usize {
        STOPS
    }

    fn starts(&self) -> Vec<Self::State> {
        vec![(0, 0)]
    }

    fn step(&self, &(done, at): &Self::State, to: Item) -> Option<(i64, Self::State)> {
        let cost = (STOPS - done) as i64 * (self.0[at] - self.0[to]).abs();
        (done < STOPS && at != to).then_some((cost, (done + 1, to)))
    }

    fn layer(&self, state: &Self::State) -> u64 {
        state.0 as u64
    }

    fn end(&self, state: &Self::State) -> Option<i64> {
        (state.0 == STOPS).then_some(0)
    }
}

fn brute_force(line: &Line, state: (usize, Item), visited: u32) -> i64 {
    let through = |to: Item| {
        let (cost, next) = line.step(&state, to).filter(|_| visited >> to & 1 == 0)?;
        Some(cost + brute_force(line, next, visited | 1 << to))
    };
    (1..=STOPS).filter_map(through).min().unwrap_or(0)
}

#[test]
fn memory_and_shared_arcs_keep_the_optimum() {
    let (mut sharing, mut closed) = (0, 0);
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let line = Line([(); STOPS + 1].map(|()| 100 * rng.i64(0..4) + rng.i64(0..20)));
        let optimum = brute_force(&line, (0, 0), 0);
        let upper_bound = Some(optimum + [1, optimum / 10 + 1, 10 * optimum + 1][rng.usize(..3)]);
        let incumbent = &Incumbent::new(Known { upper_bound, solution: None });
        let (settings, limits) =
            (Settings { threads: 1, ..Settings::default() }, &Limits::default());
        let mut program = Guided::<_, 2>::new(&line, incumbent);
        for _ in 0..rng.usize(5..40) {
            let budget = (incumbent.cutoff(), u64::MAX);
            let Some(gain) = program.strengthen(budget, &settings, limits).unwrap() else { break };
            assert!(gain.bound <= optimum, "seed {seed}");
            closed += usize::from(gain.bound == optimum);
        }
        let diagram = &program.guide.as_ref().unwrap().diagram;
        sharing += usize::from(diagram.dag.arcs.iter().any(|&(_, edge)| diagram.is_sharing(edge)));
        let mut search = Search::new(program, settings, incumbent, limits).unwrap();
        let _ = search.restrict(MAX_WIDTH, &mut Bounds::new(incumbent, &mut |_| ()));
        assert_eq!(incumbent.solution().map(|best| best.cost), Some(optimum), "seed {seed}");
    }
    assert!(sharing > 10 && closed > 10, "{sharing} {closed}");
}
