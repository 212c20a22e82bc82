//! One tour by all methods in turns, and its certificates, against brute force.

use colim_core::{CutFamilies, Limits, Outcome, SearchMethod, Settings, Status};
use colim_problems::sequence;
use colim_testkit::tour::Parts;
use colim_verify::{Certificate, Cut, Subject};
use fastrand::Rng;
use proptest::proptest;

fn random_settings(rng: &mut Rng) -> Settings {
    Settings {
        branching: rng.u8(..4) > 0,
        cuts: [None, None, Some(CutFamilies::CAPACITY), Some(CutFamilies::default())]
            [rng.usize(..4)],
        fixing: rng.u8(..4) > 0,
        threads: [1, 1, 1, 2][rng.usize(..4)],
        seed: rng.u64(..),
        ..Settings::default()
    }
}

fn run(parts: &Parts, settings: &Settings, given: Option<i64>) -> (Outcome, Option<Certificate>) {
    let sequence = parts.sequence();
    colim_testkit::run(settings, given, &Limits::default(), |run| sequence::bound(&sequence, run))
}

/// Whether the checker takes `certificate` for `parts`, whatever it was made for.
fn passes(parts: &Parts, certificate: &Certificate) -> bool {
    let sequence = parts.sequence();
    let claim = Certificate { subject: Subject::of_sequence(&sequence), ..certificate.clone() };
    colim_verify::sequence::certificate(&sequence, &claim, &|| Ok(())).is_ok()
}

/// Checks the certificate of a random instance, and returns it.
fn certified(seed: u64, size: usize) -> Certificate {
    let rng = &mut Rng::with_seed(seed);
    let parts = Parts::random(rng, size);
    let (optimum, settings) = (parts.optimum().unwrap(), random_settings(rng));
    let given = (rng.u8(..4) == 0).then(|| (optimum + rng.i64(-2..3)).max(0));
    let (outcome, certificate) = run(&parts, &Settings { certificate: true, ..settings }, given);
    let certificate = Certificate::parse(&certificate.unwrap().to_text()).unwrap();
    assert_eq!(certificate.bound, outcome.progress.lower_bound);
    assert!(!settings.branching || certificate.bound == optimum.min(given.unwrap_or(optimum)));
    assert!(passes(&parts, &certificate));
    assert!(!passes(&parts, &Certificate { bound: optimum + 1, ..certificate.clone() }));

    // It must not pass for an instance that has a cheaper tour.
    for _ in 0..4 {
        let (mut easier, [a, b]) = (parts.clone(), [(); 2].map(|()| rng.usize(..size)));
        if easier.precedences.is_empty() || rng.bool() {
            let cheaper = rng.i64(0..=parts.costs[a][b].min(parts.costs[b][a]));
            (easier.costs[a][b], easier.costs[b][a]) = (cheaper, cheaper);
        } else {
            easier.precedences.swap_remove(rng.usize(..parts.precedences.len()));
        }
        assert!(easier.optimum() >= Some(certificate.bound) || !passes(&easier, &certificate));
    }
    certificate
}

proptest! {
    #![proptest_config(colim_testkit::cases(200))]

    #[test]
    fn the_methods_together_prove_the_optimum(seed in colim_testkit::seeds(), size in 2..=12_usize) {
        let rng = &mut Rng::with_seed(seed);
        let parts = Parts::random(rng, size);
        let parts = if rng.bool() { parts.with_windows(rng) } else { parts };
        let (outcome, _) = run(&parts, &random_settings(rng), None);
        let optimum = parts.optimum();
        assert_eq!(outcome.status, if optimum.is_some() { Status::Optimal } else { Status::Infeasible });
        assert_eq!(outcome.solution.map(|best| best.cost), optimum);
    }

    #[test]
    fn the_edges_alone_bound_tours_with_windows(seed in colim_testkit::seeds(), size in 2..=7_usize) {
        let rng = &mut Rng::with_seed(seed);
        let parts = Parts::random(rng, size).with_windows(rng);
        let settings = Settings { search: SearchMethod::BranchAndCut, ..random_settings(rng) };
        let (outcome, _) = run(&parts, &settings, None);
        assert!(parts.optimum().is_none_or(|optimum| outcome.progress.lower_bound <= optimum));
        if settings.branching {
            assert!(matches!(outcome.status, Status::Optimal | Status::Infeasible));
            assert_eq!(outcome.solution.map(|best| best.cost), parts.optimum());
        }
    }

    #[test]
    fn a_certificate_proves_its_bound_and_no_more(seed in colim_testkit::seeds(), size in 2..=11_usize) {
        certified(seed, size);
    }
}

#[test]
fn the_random_certificates_have_branches_and_every_kind_of_cut() {
    let all: Vec<_> = (0..300).map(|seed| certified(seed, 12)).collect();
    let cuts = || all.iter().flat_map(|certificate| &certificate.cuts);
    assert!(all.iter().any(|certificate| certificate.splits.len() > 2));
    assert!(cuts().any(|cut| matches!(cut, Cut::Comb { .. })));
    assert!(cuts().any(|cut| matches!(cut, Cut::Precedence { segments } if segments.len() > 1)));
}
