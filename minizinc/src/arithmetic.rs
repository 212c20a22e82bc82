//! Checks each solution against the constraints that are not linear. The host drops one of those
//! unchecked if its first simplification fixes all its variables.

use huub::model::deserialize::flatzinc::FlatZincSolverMeta;

use crate::flatzinc::Call;
use crate::host::Integer;
use crate::terms::{as_integer, literals};

/// Whether the values of all arguments, one after another, are a solution.
type Relation = fn(&[i64]) -> bool;

pub struct Check {
    pub variables: Vec<Integer>,
    pub holds: Relation,
}

pub fn checks(calls: &[Call], meta: &FlatZincSolverMeta) -> Vec<Check> {
    let check = |call: &Call| {
        let holds: Relation = match &*call.id.to_string() {
            "int_times" => |all| matches!(*all, [a, b, c] if a.checked_mul(b) == Some(c)),
            "int_div" => |all| matches!(*all, [a, b, c] if a.checked_div(b) == Some(c)),
            "array_var_int_element" => |all| {
                let [index, entries @ .., result] = all else { return false };
                usize::try_from(index - 1).is_ok_and(|at| entries.get(at) == Some(result))
            },
            _ => return None,
        };
        let variables = call.args.iter().flat_map(literals).map(|own| as_integer(meta, own));
        Some(Check { variables: variables.collect::<Option<_>>()?, holds })
    };
    calls.iter().filter_map(check).collect()
}
