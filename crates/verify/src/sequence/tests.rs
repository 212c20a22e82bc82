//! Random claims: a cut that passes holds for every tour.

use fastrand::Rng;
use itertools::Itertools;

use super::*;
use crate::{Cut, Segment};

const SIZE: usize = 7;

/// From one to `most` of the numbers below `end`, in order.
fn some(rng: &mut Rng, end: usize, most: usize) -> Vec<usize> {
    let count = rng.usize(1..=most);
    rng.choose_multiple(0..end, count).into_iter().sorted().collect()
}

fn random_claim(rng: &mut Rng) -> Cut {
    let segment = |rng: &mut Rng| {
        let (from, to) = (some(rng, SIZE + 1, 2), some(rng, SIZE + 1, 2));
        let has = |own: &usize| {
            (from.contains(own) || !to.contains(own) && rng.bool()) != (rng.u8(..30) == 0)
        };
        Segment { set: (0..=SIZE).filter(has).collect(), from, to }
    };
    match rng.u8(..10) {
        0 => Cut::Capacity { set: some(rng, SIZE + 1, SIZE), entries: rng.i64(1..3) },
        1..5 => {
            let teeth = (0..rng.usize(..4)).map(|_| some(rng, SIZE, 3)).collect();
            Cut::Comb { handle: some(rng, SIZE, 5), teeth, entries: rng.i64(1..7) }
        }
        _ => Cut::Precedence { segments: (0..rng.usize(1..3)).map(|_| segment(rng)).collect() },
    }
}

/// The left-hand side of `cut` for the tour with these `stops`, from the start to the end.
fn entries(cut: &Inequality, stops: &[usize]) -> i64 {
    let of_arc = |(&tail, &head): (&usize, &usize)| {
        let enters = |set: &&Vec<usize>| set.contains(&(head % SIZE)) && !set.contains(&tail);
        let crosses = cut.segments.iter().any(|[tails, heads]| tails[tail] && heads[head]);
        cut.sets.iter().filter(enters).count() as i64 + i64::from(crosses)
    };
    stops.iter().tuple_windows().map(of_arc).sum()
}

#[test]
fn a_cut_that_passes_holds_for_every_tour() {
    let (mut combs, mut chains) = (0, 0);
    for mut rng in (0..40).map(Rng::with_seed) {
        let pairs = (1..SIZE).tuple_combinations().map(|(a, b)| [a, b]);
        let precedences = pairs.filter(|_| rng.u8(..4) == 0).collect();
        let instance =
            Sequence::from_matrix("", vec![vec![0; SIZE]; SIZE], precedences, None).unwrap();
        let orders = (1..SIZE).permutations(SIZE - 1);
        let feasible = orders.filter(|order| instance.check(std::slice::from_ref(order)).is_ok());
        let tours: Vec<_> = feasible.map(|order| [&[0], &order[..], &[SIZE]].concat()).collect();
        let order = Order::of(&instance);
        assert!(tours.iter().all(|stops| stops.windows(2).all(|arc| order.allows(arc[0], arc[1]))));
        for claim in (0..4000).map(|_| random_claim(&mut rng)) {
            let Ok(cut) = cuts::check(&claim, SIZE, Some(&order)) else { continue };
            assert!(tours.iter().all(|stops| entries(&cut, stops) >= cut.entries), "{claim:?}");
            combs += usize::from(cut.sets.len() > 2);
            chains += usize::from(cut.segments.len() > 1);
        }
    }
    assert!(combs > 10 && chains > 10, "{combs} {chains}");
}
