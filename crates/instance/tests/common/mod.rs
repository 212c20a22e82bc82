//! A small instance, and ways to read variations of it.
#![allow(dead_code, reason = "each test file uses its own part")]

use colim_instance::{Cvrp, ReadError, Rules, Text};

pub const CLEAN: &str = "\
NAME : kite
TYPE : CVRP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 30 40
3 -10 27
4 7 -5
DEMAND_SECTION
1 0
2 4
3 5
4 6
DEPOT_SECTION
1
-1
EOF
";

/// The clean file with one part replaced.
pub fn edited(old: &str, new: &str) -> String {
    assert!(CLEAN.contains(old), "{old:?} is not in the clean file");
    CLEAN.replacen(old, new, 1)
}

/// The clean file with a matrix for its coordinates.
pub fn with_matrix(layout: &str, entries: &str) -> String {
    let matrix = format!("EDGE_WEIGHT_FORMAT : {layout}\nEDGE_WEIGHT_SECTION\n{entries}\n");
    edited("NODE_COORD_SECTION\n1 0 0\n2 30 40\n3 -10 27\n4 7 -5\n", &matrix)
        .replace("EUC_2D", "EXPLICIT")
}

pub fn try_read(bytes: impl AsRef<[u8]>, rules: Rules) -> Result<Cvrp, ReadError> {
    Cvrp::parse(&Text::decode("test.vrp", bytes.as_ref())?, &rules)
}

pub fn read(bytes: impl AsRef<[u8]>) -> Cvrp {
    try_read(bytes, Rules::default()).unwrap()
}

/// The instance in the writer's form, which is equal for equal instances.
pub fn written(cvrp: &Cvrp) -> String {
    let mut text = vec![];
    cvrp.write("", &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

pub fn matrix(cvrp: &Cvrp) -> Vec<Vec<i64>> {
    let all = 0..cvrp.locations();
    all.clone().map(|from| all.clone().map(|to| cvrp.cost(from, to)).collect()).collect()
}
