//! Instances and solutions of the TSP with drone.

use colim_instance::{
    DroneRules, Operation, ReadError, Rounding, Rules, Text, Tspd, TspdGenerator, Warning,
};

const POINTS: &str = "4\n/*The Depot*/\n0 0 depot\n30 40 loc1\n0 40 loc2\n3.5 0 loc3\n";
const TSPLIB: &str = "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 30 40\n3 1 1\n";

fn agatz() -> String {
    format!("/*The speed of\nthe Truck*/\n1.0\n0.5 /* drone */\n{POINTS}")
}

fn read_with(text: &str, set: impl FnOnce(&mut Rules)) -> Result<Tspd, ReadError> {
    let mut rules = Rules::default();
    set(&mut rules);
    Tspd::parse(&Text::decode("test.txt", text.as_bytes())?, &rules)
}

fn read(text: &str) -> Tspd {
    read_with(text, |_| ()).unwrap()
}

fn operations(text: &str) -> Result<Vec<Operation>, ReadError> {
    Operation::parse_all(&Text::decode("test.sol", text.as_bytes())?)
}

#[test]
fn each_format_has_its_own_conventions() {
    let agatz = read(&agatz());
    assert_eq!(
        (agatz.rules(), agatz.rounding(), agatz.speed()),
        (DroneRules::Revisits, Rounding::None, Some(2.0))
    );
    assert_eq!(agatz.leg(0, 1), 25.0);

    let poikonen = read_with(POINTS, |rules| rules.drone_speed = Some(3.0)).unwrap();
    assert_eq!((poikonen.rules(), poikonen.rounding()), (DroneRules::Strict, Rounding::Floor));
    assert_eq!([poikonen.drive(0, 1), poikonen.fly(0, 1), poikonen.drive(0, 3)], [70, 16, 3]);
    assert!(matches!(read(POINTS).warnings(), [Warning::Assumed { .. }]));

    let tsplib = read_with(TSPLIB, |rules| rules.drone_speed = Some(4.0)).unwrap();
    assert_eq!((tsplib.rules(), tsplib.drive(0, 1), tsplib.fly(0, 1)), (DroneRules::Loops, 50, 13));
}

#[test]
fn large_poikonen_files_are_scaled_unless_a_rounding_is_chosen() {
    let text: String =
        ["41\n".into()].into_iter().chain((0..41).map(|x| format!("{x} 0\n"))).collect();
    assert_eq!(read(&text).drive(0, 1), 100);
    assert!(read(&text).warnings().contains(&Warning::ScaledCoordinates));
    assert_eq!(
        read_with(&text, |rules| rules.rounding = Some(Rounding::Nearest)).unwrap().drive(0, 1),
        1
    );
}

#[test]
fn options_overrule_the_file() {
    let placement = colim_instance::DronePlacement::Uniform;
    let recipe = TspdGenerator { locations: 5, placement, speed: 4.0, seed: 1 };
    let text = recipe.generate("made here").unwrap();
    assert_eq!((read(&text).rules(), read(&text).speed()), (DroneRules::Loops, Some(4.0)));
    let set = |rules: &mut Rules| {
        (rules.drone, rules.drone_speed) = (Some(DroneRules::Strict), Some(1.0))
    };
    let changed = read_with(&text, set).unwrap();
    assert_eq!((changed.rules(), changed.fly(0, 1)), (DroneRules::Strict, changed.drive(0, 1)));
}

#[test]
fn the_range_limits_the_two_legs_after_the_factor() {
    let tspd = read(&format!("#MAXFLY 40\n#NOVISIT 3\n{}", agatz()));
    assert!(tspd.may_fly(0, 1, 2) && !tspd.may_fly(0, 1, 0) && !tspd.may_fly(0, 3, 0));
    assert!(!read(&format!("#MAXFLY Infinity\n{}", agatz())).has_range());
}

#[test]
fn bad_files_get_a_line_and_a_cause() {
    for (old, new, message) in [
        ("3.5 0 loc3\n", "", "test.txt:9: 4 locations are announced, but 3 follow"),
        ("3.5 0 loc3\n", "3.5 0", "test.txt:10: expected two coordinates, with a name"),
        ("30 40", "30 NaN", "test.txt:8: expected a coordinate that is finite"),
        ("1.0", "-1", "test.txt:3: expected a time per unit of distance that is positive"),
        ("1.0\n", "", "test.txt:3: expected the number of locations"),
        ("\n4\n", "\n600\n", "test.txt:5: the number of locations with a drone (600) exceeds"),
        ("Depot*/", "Depot", "test.txt:6: the file ends without the */"),
        ("1.0", "#NOVISIT 4\n1.0", "test.txt:3: expected a location below 4"),
        ("1.0", "#MAXFLY far\n1.0", "test.txt:3: expected a range"),
        ("drone */", "drone rules: lax */", "test.txt:4: expected the drone rules"),
    ] {
        let error = read_with(&agatz().replacen(old, new, 1), |_| ()).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
    assert!(operations("2\n0 0 -1 0\n").unwrap_err().to_string().contains("but 1 follow"));
    assert!(
        operations("1\n0 0 -1 2 1\n")
            .unwrap_err()
            .to_string()
            .starts_with("test.sol:2: expected 2 stops")
    );
}

#[test]
fn each_rule_is_checked() {
    use DroneRules::{Loops, Revisits, Strict};
    let (with_loop, with_revisit) = ("2\n0 0 3 0\n0 0 1 1 2", "3\n0 3 -1 0\n3 0 -1 0\n0 0 1 1 2");
    for (rules, solution, verdict) in [
        (Strict, "2\n0 2 1 0\n2 0 3 0", "80"),
        (Loops, with_loop, "83.5"),
        (Strict, with_loop, "in operation 1 the drone lands where it took off"),
        (Revisits, with_revisit, "87"),
        (Loops, with_revisit, "operation 2 visits 0 again"),
        (Revisits, "2\n0 2 1 0\n2 0 -1 0", "customer 3 is not visited"),
        (Revisits, "2\n0 2 1 0\n1 0 3 0", "operation 2 starts at 1, but the truck is at 2"),
        (Revisits, "1\n0 2 1 1 3", "the tour ends at 2"),
        (Revisits, "1\n0 0 4 0", "operation 1 visits 4, but the locations are 0 to 3"),
    ] {
        let tspd = read_with(&agatz(), |chosen| chosen.drone = Some(rules)).unwrap();
        let solution = operations(solution).unwrap();
        match tspd.check(&solution) {
            Ok(_) => {
                assert_eq!(tspd.duration(&solution).to_string(), verdict);
                assert_eq!(operations(&tspd.solution_text(&solution)).unwrap(), solution);
            }
            Err(fault) => assert!(fault.to_string().starts_with(verdict), "{fault}"),
        }
    }
    let tour = operations("2\n0 2 1 0\n2 0 3 0").unwrap();
    for (restriction, fault) in
        [("#MAXFLY 39", "but the range is 39"), ("#NOVISIT 3", "may not go")]
    {
        let tspd = read(&format!("{restriction}\n{}", agatz()));
        assert!(tspd.check(&tour).unwrap_err().to_string().contains(fault));
    }
}
