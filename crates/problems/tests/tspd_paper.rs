//! What Tang and van Hoeve state, and published optima.

use colim_core::{Decision, FlowMethod, Limits, Relaxation, Settings, Status};
use colim_engine::{Form, Formulation, Problem};
use colim_instance::{DroneRules, Operation, Rules, Text, Tspd, TspdGenerator};
use colim_problems::tspd::Control::{Both, Drone, Truck};
use colim_problems::tspd::{Call, Control, TruckAndDrone, TspdFormulation, bound};
use colim_testkit::public_file;

fn generated(locations: usize, seed: u64) -> Tspd {
    let placement = colim_instance::DronePlacement::Uniform;
    let text = TspdGenerator { locations, placement, speed: 2.0, seed }.generate("").unwrap();
    Tspd::parse(&Text::decode("generated", text.as_bytes()).unwrap(), &Rules::default()).unwrap()
}

#[test]
fn refinement_mends_the_merged_path_of_example_5() {
    let mut times = vec![vec![1; 5]; 5];
    for (a, b, time) in [(0, 4, 2), (4, 2, 2), (0, 3, 3)] {
        (times[a][b], times[b][a]) = (time, time);
    }
    let instance = Tspd::from_matrices("example", &times, &times, DroneRules::Loops).unwrap();
    let vehicles = TruckAndDrone::new(&instance);
    let formulation = TspdFormulation::new(&vehicles);
    let mut diagram =
        formulation.diagram(Relaxation::Buckets(1), Form::Explicit, &Limits::default()).unwrap();
    let at = Call::serving;
    let route =
        [Truck(at(1)), Truck(at(2)), Drone(4), Both(at(3)), Control::END].map(Decision::from);
    let repeating =
        [Truck(at(1)), Truck(at(2)), Drone(4), Both(at(1)), Control::END].map(Decision::from);
    let find = |diagram: &dyn colim_diagram::Diagram, decisions: &[Decision]| {
        let stored = diagram.explicit().unwrap();
        stored.trace(decisions).map(|arcs| stored.path(arcs))
    };

    let merged = find(&*diagram, &route).unwrap();
    assert_eq!(
        (merged.cost, vehicles.cost(&[colim_core::Route { block: 0, decisions: route.into() }])),
        (6, Some(8))
    );
    assert!(diagram.eliminate(&merged));
    let mended = find(&*diagram, &route).unwrap();
    assert_eq!(mended.cost, 8);
    assert!(!diagram.eliminate(&mended));

    assert!(diagram.eliminate(&find(&*diagram, &repeating).unwrap()));
    assert_eq!(find(&*diagram, &repeating), None);
    assert_eq!(find(&*diagram, &route).map(|path| path.cost), Some(8));
}

#[test]
fn bucket_diagrams_have_the_sizes_of_table_1() {
    let sizes = [
        (15, [4_974, 9_736, 14_498, 19_260]),
        (20, [12_734, 25_086, 37_438, 49_790]),
        (25, [26_043, 51_485, 76_928, 102_370]),
    ];
    for (locations, sizes) in sizes {
        let instance = generated(locations, 1);
        let vehicles = TruckAndDrone::new(&instance);
        let formulation = TspdFormulation::new(&vehicles);
        for (bucket, published) in [2, 4, 6, 8].into_iter().zip(sizes) {
            let diagram = formulation.diagram(
                Relaxation::Buckets(bucket),
                Form::Explicit,
                &Limits::default(),
            );
            let nodes = diagram.unwrap().explicit().unwrap().order().len();
            println!("{locations} locations, bucket{bucket}: {nodes} nodes against {published}");
            assert!(nodes.abs_diff(published) * 100 <= 15 * published);
        }
    }
}

#[test]
fn the_lps_and_the_lagrangian_agree_by_theorem_2() {
    use FlowMethod::{ArcLp, Lagrangian, PathLp, Subgradient};
    let instance = generated(11, 2);
    let [arcs, paths, bundle, subgradient] = [ArcLp, PathLp, Lagrangian, Subgradient].map(|flow| {
        let relaxation = Relaxation::Buckets(2);
        let settings =
            Settings { flow, relaxation, refine: false, fixing: false, ..Settings::default() };
        let outcome = colim_testkit::run(&settings, None, &Limits::default(), |run| {
            bound(&TruckAndDrone::new(&instance), run)
        })
        .outcome;
        assert_eq!(outcome.status, Status::Converged);
        outcome.progress.relaxation_bound
    });
    assert!((paths / arcs - 1.0).abs() < 1e-6, "{paths} against {arcs}");
    for lagrangian in [bundle, subgradient] {
        assert!((0.999..1.0 + 1e-6).contains(&(lagrangian / arcs)), "{lagrangian} against {arcs}");
    }
}

colim_testkit::public_tests!(the_default_proves_published_optima);

fn the_default_proves_published_optima() {
    let small = ["singlecenter-alpha_3-44-n9", "doublecenter-alpha_3-41-n9", "uniform-34-n8"];
    for name in small.into_iter().chain(["uniform-1-n13", "uniform-3-n17"]) {
        let folder = public_file(&format!("tspd/{}", name.split('-').next().unwrap()));
        let read = |file: String| Text::read(folder.join(file)).unwrap();
        let instance = Tspd::parse(&read(format!("{name}.txt")), &Rules::default()).unwrap();
        let published = Operation::parse_all(&read(format!("solutions/{name}-DP.txt"))).unwrap();
        let outcome = colim_testkit::run(&Settings::default(), None, &Limits::default(), |run| {
            bound(&TruckAndDrone::new(&instance), run)
        })
        .outcome;
        let lost = instance.check(&published).unwrap() - outcome.progress.lower_bound;
        assert!(
            outcome.status == Status::Optimal && (0..20).contains(&lost),
            "{name}: {outcome:?}"
        );
    }
}
