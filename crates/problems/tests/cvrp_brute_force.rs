//! No bound exceeds the optimum, whatever the switches, and with or without limits on time.

mod common;

use colim_core::{CutFamilies, FlowMethod, Limits, Outcome, Relaxation, Settings, Status};
use colim_instance::Cvrp;
use colim_problems::cvrp::{self, CvrpNetwork};
use colim_testkit::cvrp::instance;
use colim_testkit::seeds;
use fastrand::Rng;
use proptest::proptest;

fn settings(rng: &mut Rng, flow: FlowMethod) -> Settings {
    use Relaxation::{Auto, Exact, NgRoute, QRoute};
    let relaxation = [Auto, QRoute(1), QRoute(2), NgRoute(2), NgRoute(4), Exact][rng.usize(..6)];
    let (capacity, comb, clique) = (rng.bool(), rng.bool(), rng.u8(..4) == 0);
    let is_explicit = matches!(flow, FlowMethod::ArcLp | FlowMethod::Subgradient);
    let rank1 = !is_explicit && !clique && relaxation != QRoute(2) && rng.bool();
    let mut cuts = CutFamilies::default();
    (cuts.capacity, cuts.comb, cuts.clique, cuts.rank1) = (capacity, comb, clique, rank1);
    let cuts = rng.bool().then_some(cuts);
    let (refine, fixing) = (rng.u8(..4) > 0, rng.u8(..4) > 0);
    Settings { flow, relaxation, cuts, refine, fixing, seed: rng.u64(..), ..Settings::default() }
}

/// Cliques can tail off for minutes, even on nine customers.
fn may_run_long(settings: &Settings) -> bool {
    let is_explicit = matches!(settings.flow, FlowMethod::ArcLp | FlowMethod::Subgradient)
        || settings.relaxation == Relaxation::QRoute(2);
    settings.cuts.map_or(is_explicit, |cuts| cuts.clique)
}

/// Any other run that would never end fails its test, by its status.
fn limits(settings: &Settings) -> Limits {
    common::seconds(if may_run_long(settings) { 1 } else { 60 })
}

fn run(instance: &Cvrp, settings: &Settings, upper_bound: Option<i64>) -> Outcome {
    colim_testkit::run(settings, upper_bound, &limits(settings), |run| cvrp::bound(instance, run))
        .outcome
}

/// Whether a run has ended for a good reason, although it has settled nothing.
fn has_stalled(outcome: &Outcome, settings: &Settings) -> bool {
    outcome.status == Status::Converged
        || (outcome.status == Status::TimeLimit && may_run_long(settings))
}

/// The root may be too weak to prove that no solution exists, but the tree must prove it.
fn check_infeasible(instance: &Cvrp, mut settings: Settings) {
    if instance.infeasibility().is_some() {
        return;
    }
    if !settings.branching {
        let root = run(instance, &settings, None);
        let has_ended = root.status == Status::Infeasible || has_stalled(&root, &settings);
        assert!(has_ended && root.solution.is_none(), "{root:?} under {settings:?}");
    }
    (settings.branching, settings.refine) = (true, true);
    if may_run_long(&settings) {
        settings.cuts = Some(CutFamilies::default());
    }
    let tree = run(instance, &settings, None);
    assert_eq!((tree.status, tree.solution), (Status::Infeasible, None), "under {settings:?}");
}

fn check(seed: u64, customers: usize, flow: FlowMethod) {
    let mut rng = Rng::with_seed(seed);
    let ((instance, optimum), settings) = (instance(&mut rng, customers), settings(&mut rng, flow));
    let Some(optimum) = optimum else { return check_infeasible(&instance, settings) };
    assert_eq!(instance.infeasibility(), None);
    // A heuristic that finds the optimum would cap any bound there, so it is hidden half the time.
    let claimed =
        [None, Some(optimum), Some(optimum + 1), Some(optimum + 20), Some(optimum * 9 / 10)]
            [rng.usize(..5)];
    let outcome = if rng.bool() {
        run(&instance, &settings, claimed)
    } else {
        common::run_blind(&CvrpNetwork::new(&instance), &settings, claimed, &limits(&settings))
            .outcome
    };
    let (progress, context) = (outcome.progress, format!("{outcome:?} under {settings:?}"));
    assert!(
        progress.lower_bound <= optimum.min(claimed.unwrap_or(optimum)),
        "{optimum}: {context}"
    );
    assert!(progress.relaxation_bound <= progress.lower_bound as f64, "{context}");
    assert!(outcome.status == Status::Optimal || has_stalled(&outcome, &settings), "{context}");
    if let Some(solution) = outcome.solution {
        assert_eq!(instance.check(&cvrp::customers(&solution.routes)), Ok(solution.cost));
    }
}

/// Weak settings leave a gap for the branches to close.
fn check_solve(seed: u64, customers: usize, flow: FlowMethod) {
    let mut rng = Rng::with_seed(seed);
    let (instance, optimum) = instance(&mut rng, customers);
    let mut settings = Settings { branching: true, refine: true, ..settings(&mut rng, flow) };
    if may_run_long(&settings) || rng.bool() {
        settings.cuts = Some(CutFamilies::default());
    }
    settings.fixing = rng.bool();
    let Some(optimum) = optimum else { return check_infeasible(&instance, settings) };
    let claims =
        [None, Some(optimum + 1), Some(optimum + 20), Some(optimum), Some(optimum * 9 / 10)];
    for claimed in claims {
        let seeing = run(&instance, &settings, claimed);
        let blind =
            common::run_blind(&CvrpNetwork::new(&instance), &settings, claimed, &limits(&settings))
                .outcome;
        let context = format!("{optimum}, {claimed:?}: {seeing:?} {blind:?} under {settings:?}");
        let wanted = optimum.min(claimed.unwrap_or(optimum));
        assert_eq!([&seeing, &blind].map(|run| run.progress.lower_bound), [wanted; 2], "{context}");
        if claimed.is_none_or(|claimed| claimed > optimum) {
            assert_eq!(seeing.status, Status::Optimal, "{context}");
            let routes = cvrp::customers(&seeing.solution.unwrap().routes);
            assert_eq!(instance.check(&routes), Ok(optimum));
        }
    }
}

#[test]
fn small_instances_do_get_branches() {
    let settings = Settings {
        branching: true,
        fixing: false,
        cuts: Some(CutFamilies::default()),
        ..Settings::default()
    };
    let nodes =
        |seed| run(&instance(&mut Rng::with_seed(seed), 9).0, &settings, None).progress.nodes;
    assert!((0..40).filter(|&seed| nodes(seed) > 1).count() >= 10);
}

/// With a certificate, what a guess proves is dropped, so the two roots differ by just that.
#[test]
fn guessed_cutoffs_raise_the_root_but_not_beyond_the_optimum() {
    let mut raised = 0;
    for seed in 0..100 {
        let (instance, Some(optimum)) = instance(&mut Rng::with_seed(seed), 9) else { continue };
        let [guessed, plain] = [false, true].map(|certificate| {
            let cuts = Some(CutFamilies::default());
            let settings = Settings { certificate, cuts, ..Settings::default() };
            let root = colim_testkit::run(&settings, None, &Limits::default(), |run| {
                let problem = CvrpNetwork::new(&instance);
                colim_engine::explore(&common::Blind(&problem), run, &mut Default::default(), 1)
            });
            root.outcome.progress.lower_bound
        });
        assert!(guessed.max(plain) <= optimum, "seed {seed}: {guessed}, {plain}, {optimum}");
        raised += usize::from(guessed > plain);
    }
    assert!(raised >= 10, "{raised}");
}

#[test]
fn the_default_proves_infeasibility_that_the_quick_check_misses() {
    let mut proved = 0;
    for seed in 0..400 {
        let (instance, optimum) = instance(&mut Rng::with_seed(seed), 7);
        if optimum.is_none() && instance.infeasibility().is_none() {
            let status = run(&instance, &Settings::default(), None).status;
            assert_eq!(status, Status::Infeasible, "seed {seed}");
            proved += 1;
        }
    }
    assert!(proved >= 10, "{proved}");
}

proptest! {
    #![proptest_config(colim_testkit::cases(250))]

    #[test]
    fn auto_is_valid(seed in seeds(), customers in 1..=9_usize) {
        check(seed, customers, FlowMethod::Auto);
    }

    #[test]
    fn the_path_lp_is_valid(seed in seeds(), customers in 1..=9_usize) {
        check(seed, customers, FlowMethod::PathLp);
    }

    #[test]
    fn the_arc_lp_is_valid(seed in seeds(), customers in 1..=9_usize) {
        check(seed, customers, FlowMethod::ArcLp);
    }

    #[test]
    fn the_bundle_method_is_valid(seed in seeds(), customers in 1..=9_usize) {
        check(seed, customers, FlowMethod::Lagrangian);
    }

    #[test]
    fn the_subgradient_method_is_valid(seed in seeds(), customers in 1..=9_usize) {
        check(seed, customers, FlowMethod::Subgradient);
    }

    #[test]
    fn solving_finds_the_optimum(seed in seeds(), customers in 1..=9_usize, method in 0..8_usize) {
        use FlowMethod::{ArcLp, Auto, Lagrangian, PathLp, Subgradient};
        check_solve(seed, customers, *[PathLp, ArcLp, Lagrangian, Subgradient].get(method).unwrap_or(&Auto));
    }

    #[test]
    fn the_default_proves_the_optimum(seed in seeds(), customers in 1..=7_usize) {
        let (instance, optimum) = instance(&mut Rng::with_seed(seed), customers);
        let Some(optimum) = optimum else { check_infeasible(&instance, Settings::default()); return Ok(()) };
        let outcome = run(&instance, &Settings::default(), None);
        assert_eq!((outcome.status, outcome.progress.lower_bound), (Status::Optimal, optimum));
        assert_eq!(instance.check(&cvrp::customers(&outcome.solution.unwrap().routes)), Ok(optimum));
    }
}
