//! No order costs more in a coarse relaxation than in its model. Small instances never need one, so
//! the tests of whole runs do not reach these.

use colim_instance::{Asteroids, Due, Jobs, PrizeFamily, PrizeGenerator, PrizeJobs, Rules, Text};
use colim_problems::asteroids::Voyage;
use colim_problems::jobs::Machine;
use colim_problems::prizes::Resources;
use colim_search::{Relaxed, Sequencing};
use colim_testkit::{cases, public_file, public_tests, seeds};
use fastrand::Rng;
use proptest::proptest;

/// Follows a random order from a random start in both. Optional items that do not fit are left out.
/// No completion may cost more in the `relaxation`.
fn assert_relaxes<M: Sequencing>(model: &M, relaxation: &mut Relaxed<M::State>, rng: &mut Rng) {
    let (mut state, mut order) =
        (rng.choice(model.starts()).unwrap(), Vec::from_iter(1..=model.items()));
    let (mut coarse, mut margins) = (relaxation.coarsen(&state), Vec::new());
    rng.shuffle(&mut order);
    for item in order {
        let Some((cost, next)) = model.step(&state, item) else { continue };
        let mut steps = Vec::new();
        relaxation
            .steps(&coarse, &mut |own, cost, to| steps.extend((own == item).then_some((cost, to))));
        if steps.len() > 1 {
            steps.retain(|(_, to)| *to == relaxation.coarsen(&next));
        }
        let (relaxed_cost, relaxed_next) = steps.pop().expect("the step is lost");
        assert!(relaxation.layer(&relaxed_next) > relaxation.layer(&coarse));
        margins.push(cost - relaxed_cost);
        (state, coarse) = (next, relaxed_next);
    }
    margins.push(model.end(&state).unwrap() - relaxation.end(&coarse).unwrap());
    assert!((0..margins.len()).all(|from| margins[from..].iter().sum::<i64>() >= 0), "{margins:?}");
}

fn text(contents: &str) -> Text {
    Text::decode("instance", contents.as_bytes()).unwrap()
}

proptest! {
    #![proptest_config(cases(500))]

    #[test]
    fn of_jobs(seed in seeds(), size in 1..=12_usize, unit in 1..40_i64) {
        let rng = &mut Rng::with_seed(seed);
        let jobs: String = (0..size).map(|_| format!("{} {} {}\n", rng.u8(1..50), rng.u8(..9), rng.u8(..9))).collect();
        let mut rules = Rules::default();
        rules.due = Some(if rng.bool() { Due::Date(rng.f64()) } else { Due::Window(0.3, 0.5) });
        let instance = Jobs::parse(&text(&format!("1 {size}\n{jobs}")), &rules).unwrap();
        let model = Machine::new(&instance);
        assert_relaxes(&model, &mut model.in_units(unit), rng);
    }

    #[test]
    fn of_prizes(seed in seeds(), jobs in 1..=80_usize, level in 1..7_u32, is_avionic: bool) {
        let family = if is_avionic { PrizeFamily::Avionic } else { PrizeFamily::Particle };
        let contents = PrizeGenerator { family, jobs, resources: 3, seed }.generate("").unwrap();
        let instance = PrizeJobs::parse(&text(&contents), &Rules::default()).unwrap();
        let model = Resources::new(&instance);
        assert_relaxes(&model, &mut model.rounded(level), &mut Rng::with_seed(seed));
    }
}

fn the_grid_holds_random_voyages() {
    let text = Text::read(public_file("asteroids/selection.csv")).unwrap();
    for instance in &Asteroids::parse_all(&text, &Rules::default()).unwrap()[..5] {
        let (model, rng) = (Voyage(instance), &mut Rng::with_seed(1));
        let mut grid = model.relaxation(0, 1_000_000_000).unwrap();
        (0..100).for_each(|_| assert_relaxes(&model, &mut grid, rng));
    }
}

public_tests!(the_grid_holds_random_voyages);
