//! Which keys are known, and which of the others can be ignored without changing the problem.

use crate::text::Line;

/// Keys and sections that never change the problem.
pub(super) const DESCRIPTIVE: [&str; 5] =
    ["COMMENT", "DISPLAY_DATA_TYPE", "DISPLAY_DATA_SECTION", "NODE_COORD_TYPE", "EOF"];

/// What files call the most routes. `SALESMEN` is LKH's word.
pub(super) const FLEET: [&str; 14] = [
    "VEHICLES",
    "SALESMEN",
    "TRUCKS",
    "FLEET_SIZE",
    "MAX_VEHICLES",
    "N_VEHICLES",
    "NB_VEHICLES",
    "NO_OF_TRUCKS",
    "NO_OF_VEHICLES",
    "NUM_VEHICLES",
    "NUMBER_OF_TRUCKS",
    "NUMBER_OF_VEHICLES",
    "VEHICLE_COUNT",
    "VEHICLE_NUMBER",
];

/// The other keys that some reader takes.
const TAKEN: &str = "NAME TYPE DIMENSION CAPACITY DISTANCE SERVICE_TIME SCALE DEMAND_DIMENSION \
    EDGE_WEIGHT_TYPE EDGE_WEIGHT_FORMAT VEHICLE_KINDS BACKHAULS_ALONE";
/// Without a value, these head a list with a number for each type of vehicle.
const LISTS: &str = "CAPACITIES FIXED_COSTS VARIABLE_COSTS NUMBER_OF_VEHICLES";

/// A key with one of these words reports a result.
const RESULT_WORDS: &str = "BEST BKS OPT OPTIMAL OPTIMUM";

/// A key with one of these describes a richer problem.
const FEATURE_WORDS: &str = "BACKHAUL BACKHAULS BATTERY BREAK CAPACITY DEADLINE DEMAND DEPOT \
    DEPOTS DISTANCE DUE DURATION EDGE ENERGY FIXED FLEET LIMIT MAX MAXIMIZE METRIC MIN OBJECTIVE \
    OPEN PENALTY PICKUP PRIZE READY RELEASE RELOADS RETURN RISK ROUNDING SALESMEN SCALE SERVICE \
    SPEED START STATIONS TRUCKS TYPE VARIANT VEHICLE VEHICLES WINDOW WINDOWS";

/// A key with one of these tells where the file comes from.
const ORIGIN_WORDS: &str = "AUTHOR AUTHORS BOUND CITATION CITY CONTACT COPYRIGHT CREATED CREATION \
    CREATOR DATASET DATE DESCRIPTION DOI EMAIL GENERATED GENERATOR ID INSTANCE LICENCE LICENSE \
    NOTE NOTES REFERENCE REMARK SEED SOURCE TITLE URL VERSION YEAR";

const SWITCHES: &str = "TRUE FALSE YES NO ON OFF";

fn has(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|listed| listed.eq_ignore_ascii_case(word))
}

pub(super) fn opens_section(key: &str, value: Line) -> bool {
    key.ends_with("_SECTION") || value.text.is_empty() && has(LISTS, key)
}

pub(super) fn is_known(key: &str) -> bool {
    key.ends_with("_SECTION")
        || DESCRIPTIVE.contains(&key)
        || FLEET.contains(&key)
        || has(TAKEN, key)
        || has(LISTS, key)
        || key.starts_with("VEHICLES_")
}

/// Whether a key that no reader has taken is only a remark. A number or a switch may be a rule,
/// unless the key says what else it is.
pub(super) fn is_remark(key: &str, value: Line) -> bool {
    let names = |words: &str| key.split('_').any(|word| has(words, word));
    let is_prose = !value.text.contains(|c: char| c.is_ascii_digit()) && !has(SWITCHES, value.text);
    let is_solution = key == "COST" || key == "ROUTE" && value.text.starts_with('#');
    is_solution
        || names(RESULT_WORDS)
        || names("UNIT UNITS") && is_prose
        || !names(FEATURE_WORDS) && key != "PROBLEM" && (is_prose || names(ORIGIN_WORDS))
}
