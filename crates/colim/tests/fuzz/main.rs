//! Damaged files never make a reader or the checker panic, hang, or run out of memory.

#[path = "../common/mod.rs"]
mod common;
mod harness;
mod mutation;

use std::path::Path;
use std::time::Duration;

use colim::{Due, Instance, Options, Rules, Variant};
use common::{Folder, KITE, KITE_SOLUTION};
use harness::fuzz;

const MATRIX: &str = "NAME: m\nTYPE: ACVRP\nDIMENSION: 3\nCAPACITY: 2.5\nVEHICLES: 2\nDISTANCE: 30\n\
    SERVICE_TIME: 1\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: LOWER_DIAG_ROW\n\
    EDGE_WEIGHT_SECTION\n0\n1.5 0\n2 3 0\nDEMAND_SECTION\n1 0\n2 1\n3 1.5\nDEPOT_SECTION\n1\n-1\n";
const WINDOWS: &str = "TYPE: VRPTW\nDIMENSION: 2\nCAPACITY: 9\nEDGE_WEIGHT_TYPE: EUC_3D\n\
    NODE_COORD_SECTION\n1 0 0 0\n2 3 4 5\nDEMAND_SECTION\n1 0\n2 1\n\
    TIME_WINDOW_SECTION\n1 0 99\n2 5 20\nSERVICE_TIME_SECTION\n1 0\n2 3\n";
const TSP: &str = "NAME: t\nTYPE: TSP\nCOMMENT: ATT XRAY1 MAN_2D CEIL_2D\nDIMENSION: 4\n\
    EDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 1.5 2\n2 3 4\n3 -5 6\n4 7 8\nEOF\n";
const SOP: &str = "TYPE: SOP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\n\
    EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n4\n\
    0 1 7 99\n-1 0 -1 5\n-1 6 0 1\n-1 -1 -1 0\nEOF\n";
const TSPTW: &str = "3\n0 1 2.5\n4 0 1\n1 3 0\n0 50\n10 20\n0 5\n# Sum of service times: 0\n";
const GRAPH: &str = "c a path\np edge 4 3\ne 1 2\ne 2 3\ne 3 4\nn 2 7\n";
const AGATZ: &str =
    "#MAXFLY 90\n#NOVISIT 2\n/* drone rules: loops */\n1.0\n0.5\n3\n0 0 depot\n3 4 a\n9 1.5 b\n";
const POIKONEN: &str = "/*Number of Nodes*/\n3\n0 0\n30 4\n9 15\n";
const TOUR: &str = "TYPE: TOUR\nDIMENSION: 4\nTOUR_SECTION\n3\n1\n2\n4\n-1\nEOF\n";
const OPERATIONS: &str = "/* count */\n2\n0 2 1 0\n2 0 -1 0 /* cost */\n";

const SITES: &str = include_str!("../samples/fleets/sites.vrp");
const LI_LIM: &str = include_str!("../samples/pickups/li-lim.txt");
const MIXED_FLEET: &str = include_str!("../../../verify/tests/samples/fleet.vrp");

fn samples(texts: &[&str]) -> Vec<Vec<u8>> {
    texts.iter().map(|&text| text.into()).collect()
}

fn parsed(text: &str) -> Instance {
    Instance::parse("sample", text, &Rules::default()).unwrap()
}

fn data(name: &str) -> String {
    std::fs::read_to_string(common::data_folder().join(name)).unwrap()
}

fn is_instance(file: &Path) -> bool {
    let mut with_drone = Rules::default();
    with_drone.drone_speed = Some(2.0);
    Instance::read(file, &Rules::default()).is_ok() | Instance::read(file, &with_drone).is_ok()
}

#[test]
fn vrplib() {
    let mut all = samples(&[
        KITE,
        MATRIX,
        WINDOWS,
        include_str!("../samples/faults/named-nodes.vrp"),
        include_str!("../samples/faults/lkh-scale.vrp"),
        include_str!("../samples/faults/forbidden-inf.vrp"),
        include_str!("../samples/faults/hours-on-time-arrival.vrp"),
        include_str!("../samples/faults/normalised-float32.vrp"),
    ]);
    all.push(KITE.encode_utf16().flat_map(u16::to_le_bytes).collect());
    fuzz("vrplib", 3000, all, is_instance);
}

#[test]
fn solomon() {
    let text: String = data("W-n41.txt").split_inclusive('\n').take(14).collect();
    fuzz(
        "solomon",
        3000,
        samples(&[&text, include_str!("../samples/faults/solomon-as-csv.csv")]),
        is_instance,
    );
}

#[test]
fn fleets() {
    let all = samples(&[
        include_str!("../samples/fleets/depots"),
        include_str!("../samples/fleets/team.txt"),
        include_str!("../samples/fleets/types.txt"),
        include_str!("../samples/fleets/types.vrp"),
        SITES,
        MIXED_FLEET,
    ]);
    fuzz("fleets", 5000, all, is_instance);
}

#[test]
fn pickups() {
    let all = samples(&[
        include_str!("../samples/pickups/backhauls.vrpb"),
        include_str!("../samples/pickups/column.vrpb"),
        include_str!("../samples/pickups/both.vrpspd"),
        include_str!("../samples/pickups/shift.vrp"),
        include_str!("../samples/pickups/ropke-cordeau.txt"),
        LI_LIM,
    ]);
    fuzz("pickups", 5000, all, is_instance);
}

#[test]
fn sequencing() {
    let all = samples(&[
        include_str!("../samples/sequencing/jobs.txt"),
        include_str!("../samples/sequencing/sch.txt"),
        include_str!("../samples/sequencing/pigments"),
        include_str!("../samples/sequencing/row"),
        include_str!("../samples/sequencing/prizes.txt"),
        include_str!("../samples/sequencing/orbits.csv"),
        include_str!("../samples/sequencing/loads.sop"),
    ]);
    let (mut rules, problems) = ([Rules::default(); 5], [Variant::Tardiness, Variant::Position]);
    rules.iter_mut().zip(problems).for_each(|(own, problem)| own.problem = Some(problem));
    (rules[2].due, rules[2].index) = (Some(Due::Date(0.4)), Some(1));
    rules[3].problem = Some(Variant::Srflp);
    fuzz("sequencing", 5000, all, move |file| {
        rules.iter().filter(|own| Instance::read(file, own).is_ok()).count() > 0
    });
}

#[test]
fn batches() {
    let all: [&[u8]; 3] = [
        include_bytes!("../samples/fleets/batch.pkl"),
        include_bytes!("../samples/fleets/batch.npz"),
        include_bytes!("../samples/fleets/references.pkl"),
    ];
    let mut rules = Rules::default();
    rules.index = Some(1);
    fuzz("batches", 3000, all.map(Vec::from).into(), move |file| {
        Instance::read(file, &rules).is_ok()
    });
}

#[test]
fn drone() {
    fuzz("drone", 3000, samples(&[AGATZ, POIKONEN]), is_instance);
}

#[test]
fn tours() {
    fuzz(
        "tours",
        3000,
        samples(&[TSP, SOP, TSPTW, include_str!("../samples/faults/lkh-tsptw.tsptw")]),
        is_instance,
    );
}

#[test]
fn dimacs() {
    fuzz(
        "dimacs",
        3000,
        samples(&[GRAPH, include_str!("../samples/faults/dimacs-geometry-lines.clq")]),
        is_instance,
    );
}

#[test]
fn binary_programs() {
    let all: [&[u8]; 3] = [
        include_bytes!("../samples/binary/crew.lp"),
        include_bytes!("../samples/binary/crew.mps"),
        include_bytes!("../samples/binary/packed.mps.gz"),
    ];
    fuzz("binary", 6000, all.map(Vec::from).into(), is_instance);
    let (crew, options) = (parsed(include_str!("../samples/binary/crew.lp")), Options::default());
    let all = samples(&["=obj= 8\nann 1\ns1 1\n", "# Objective value = 5\nann 1 (obj:5)\ncy 0\n"]);
    fuzz("binary-solutions", 1000, all, move |file| {
        colim::verify(&crew, file, &options).is_ok_and(|verdict| verdict.accepted)
    });
}

#[test]
fn solutions() {
    let instances =
        [KITE, WINDOWS, TSP, SOP, GRAPH, AGATZ, SITES, include_str!("../samples/fleets/depots")]
            .map(parsed);
    let all = samples(&[
        KITE_SOLUTION,
        "Route #1: 2 1 3\nCost: 18\n",
        "Route #1: 2 4\n",
        "1 -> 2 -> 3 -> 1\n1 -> 4 -> 1\n",
        "Route #3: 3\nRoute (type 0): 2\nCost 107\n",
        "24\n1 1 14 8 1 1 2\n2 1 14 8 0 3 4 0\n",
        TOUR,
        OPERATIONS,
    ]);
    let options = Options::default();
    fuzz("solutions", 3000, all, move |file| {
        let verdicts =
            instances.iter().flat_map(|instance| colim::verify(instance, file, &options));
        verdicts.filter(|verdict| verdict.accepted).count() > 0
    });
}

/// Whatever the checker accepts must also be true, and it must keep to its limits.
#[test]
fn certificates() {
    let solomon: String = data("W-n41.txt").split_inclusive('\n').take(22).collect();
    let routes = include_str!("../../../verify/tests/samples/routes.vrp");
    let tour = include_str!("../../../verify/tests/samples/tour.txt");
    let cities = include_str!("../../../verify/tests/samples/cities.tsp");
    let order = include_str!("../../../verify/tests/samples/order.sop");
    let instances = [routes, tour, &solomon, cities, order, MIXED_FLEET, LI_LIM].map(parsed);
    let mut options = Options::default();
    options.threads = 1;
    let optima =
        instances.each_ref().map(|own| colim::solve(own, &options, |_| ()).unwrap().upper_bound);
    options.certificate = true;
    let timed = colim::bound(&instances[2], &options, |_| ()).unwrap().certificate.unwrap();
    let all = samples(&[
        include_str!("../../../verify/tests/samples/routes-v1.certificate"),
        include_str!("../../../verify/tests/samples/tour-v1.certificate"),
        include_str!("../../../verify/tests/samples/tour-v2.certificate"),
        include_str!("../../../verify/tests/samples/cities-v3.certificate"),
        include_str!("../../../verify/tests/samples/order-v3.certificate"),
        include_str!("../../../verify/tests/samples/fleet-v4.certificate"),
        include_str!("../../../verify/tests/samples/two-steps-v5.certificate"),
        &timed,
    ]);
    (options.time_limit, options.memory_limit) = (Duration::from_secs(1), 1 << 29);
    fuzz("certificates", 1500, all, move |file| {
        instances.iter().zip(optima).any(|(instance, optimum)| {
            let bound = colim::verify(instance, file, &options)
                .ok()
                .and_then(|verdict| verdict.lower_bound);
            assert!(bound <= optimum, "{bound:?} is accepted, but the optimum is {optimum:?}");
            bound.is_some()
        })
    });
}

/// A hash guards all of a checkpoint, so only a mutant that has not changed it may pass.
#[test]
fn checkpoints() {
    let sample = include_bytes!("../samples/tree-v1.checkpoint");
    let folder = Folder::new();
    let rest = |bytes: &[u8]| bytes.splitn(2, |&byte| byte == b'\n').last().map(Vec::from);
    fuzz("checkpoints", 1000, vec![sample.into()], move |file| {
        let is_read = colim::checkpoint::split(file, &[folder.path("part")]).is_ok();
        assert!(!is_read || rest(&std::fs::read(file).unwrap()) == rest(sample));
        is_read
    });
}

/// These readers belong to the command, so each case is a process.
#[test]
#[cfg(unix)]
fn tables() {
    use nix::sys::resource::{UsageWho, getrusage};
    const MAX_KILOBYTES: i64 = if cfg!(target_vendor = "apple") { 1 << 28 } else { 1 << 18 };
    let folder = Folder::new();
    folder.write("other.vrp", &KITE.replace("kite", "A-n4-k2"));
    let table = folder.succeed("bench kite.vrp other.vrp");
    let all = samples(&[
        &table,
        include_str!("../samples/table-v1.csv"),
        "Title\ninstance;best known\nkite;139\n",
    ]);
    fuzz("tables", 150, all, move |file| {
        std::fs::copy(file, folder.path("t.csv")).unwrap();
        // A shard without instances reads its tables, and runs nothing.
        let codes = [
            "report t.csv --out r.html --out r.md --out r.tex --out out.csv",
            "bench kite.vrp --shard 2/2 --best-known t.csv",
            "bench kite.vrp --shard 2/2 --resume --out t.csv",
        ]
        .map(|arguments| folder.command(arguments).output().unwrap().status.code());
        assert!(codes.iter().all(|code| matches!(code, Some(0 | 2))), "{codes:?}");
        assert!(getrusage(UsageWho::RUSAGE_CHILDREN).unwrap().max_rss() < MAX_KILOBYTES);
        codes.contains(&Some(0))
    });
}
