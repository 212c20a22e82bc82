//! The trials of strong branching.

use std::sync::Arc;

use colim_core::{Limits, Path};
use colim_diagram::{Constraints, Cut, Multipliers, Scale};
use colim_lagrange::Probe;

/// The score of the split on the number of routes, where three items each go alone for 10 or in
/// pairs for 11. The flow has half of each pair, and a cut that does not bind has this `multiplier`.
fn score(multiplier: f64, shares: Vec<f64>) -> f64 {
    let (limits, mut rows) = (Limits::default(), Constraints::new(3, 1..=3, Scale::new(10)));
    rows.cuts.push(Arc::new(Cut::Crossing { sets: vec![vec![1, 2]], entries: 1 }));
    let routes = |item| [Path::covering([item], 10), Path::covering([item, item % 3 + 1], 11)];
    let half = rows.scale.real(11) / 2.0;
    let multipliers = Multipliers::new(&rows, vec![0.0, half, half, half, multiplier]);
    let (paths, gap) = ((1..=3).flat_map(routes).collect(), rows.scale.real(5));
    let mut probe = Probe::new(&rows, paths, (&multipliers, gap), shares, &limits).unwrap();
    let at_most = Cut::Confined { set: vec![1, 2, 3], entries: 1 };
    let at_least = Cut::Crossing { sets: vec![vec![1, 2, 3]], entries: 2 };
    probe.score(&[at_most, at_least], 100, &limits).unwrap()
}

#[test]
fn a_multiplier_that_rounding_has_left_below_zero_counts_as_zero() {
    assert!(score(0.0, Vec::new()) > 0.1);
    assert_eq!(score(-1e-12, Vec::new()), score(0.0, Vec::new()));
}

/// One route is no solution, and two cost 21 where the flow has 16.5. That is 0.9 of the gap.
#[test]
fn a_ridge_brings_the_score_nearer_to_what_the_split_gains() {
    let [plain, with_ridge] = [Vec::new(), vec![0.5; 4]].map(|shares| score(0.0, shares));
    assert!((with_ridge - 0.9).abs() < (plain - 0.9).abs(), "{plain}, {with_ridge}");
}
