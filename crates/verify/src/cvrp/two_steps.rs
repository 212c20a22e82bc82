//! Certificates that bound the number of routes apart from their cost.

use colim_instance::{TypedRoute, Vrp};

use super::fleet::check_in_one_step;
use crate::rejection::require;
use crate::{Certificate, CostStep, GoesOn, Rejection};

/// Passes only if the best solution of `instance` costs at least `bound`.
///
/// Every solution has as many routes as the first certificate proves, and pays their fixed costs.
/// One with no more routes than a known solution also pays what the second proves. One with more is
/// not the best if the fewest routes come first, and else its fixed costs have to reach the bound.
pub(super) fn check_in_two_steps(
    (instance, bound): (&Vrp, i64),
    (routes, cost): (&Certificate, Option<&CostStep>),
    goes_on: GoesOn,
) -> Result<(), Rejection> {
    let [kind] = instance.types() else {
        return Err(Rejection::damaged("two steps are for one type of vehicle"));
    };
    check_in_one_step(&instance.counting_routes(), routes, goes_on)?;
    let fewest = i128::from(routes.bound).max(*kind.counts.start() as i128);
    let mut proved = fewest * i128::from(kind.tariff.fixed);
    if let Some(CostStep { least, solution, certificate }) = cost {
        let typed = solution.iter().map(|stops| TypedRoute { kind: 0, stops: stops.clone() });
        instance.check(&Vec::from_iter(typed))?;
        let most = solution.iter().filter(|stops| !stops.is_empty()).count();
        require(
            *least as i128 <= fewest && *least <= most,
            "the second step needs more routes than are proved",
        )?;
        check_in_one_step(&instance.with_routes(*least..=most), certificate, goes_on)?;
        proved += i128::from(certificate.bound.max(0));
        if !instance.has_fewest_routes_first() {
            proved = proved.min((most as i128 + 1) * i128::from(kind.tariff.fixed));
        }
    }
    if i128::from(bound) <= proved { Ok(()) } else { Err(Rejection::FallsShort) }
}
