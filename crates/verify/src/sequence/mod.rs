//! Certificates for one tour, whose prices are on edges. Time windows only remove tours, so they
//! play no part.

mod cuts;
mod order;
mod prices;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use colim_instance::Sequence;

use crate::rejection::require;
use crate::tree::{Node, check_nodes, check_splits};
use crate::{Certificate, Count, GoesOn, Rejection, Relaxation, Subject};
use cuts::Inequality;
use order::Order;
use prices::Prices;

/// The hash reads every edge.
pub const MAX_LOCATIONS: usize = 32_000;
/// A stage that would leave more edges than this drops none.
const MAX_EDGES: usize = 1 << 24;

/// By tail, in order: the heads of the edges that are left. At first that is all of them.
type Left = Option<Arc<Vec<Vec<u32>>>>;

struct Setting<'a> {
    instance: &'a Sequence,
    certificate: &'a Certificate,
    directed: bool,
    /// In a directed graph with precedences.
    order: Option<Order>,
    inequalities: Vec<Inequality>,
    /// The most that the supposed tour costs, in units of price.
    most: i128,
    goes_on: GoesOn<'a>,
}

/// Checks that no tour of `instance` costs less than the bound of `certificate`.
pub fn certificate(
    instance: &Sequence,
    certificate: &Certificate,
    goes_on: GoesOn,
) -> Result<(), Rejection> {
    let (routing, size) = (instance.routing(), instance.routing().locations());
    if size > MAX_LOCATIONS {
        return Err(Rejection::TooLarge("so many locations"));
    }
    certificate.subject.must_be(Subject::of_sequence(instance))?;
    let Relaxation::Edges { directed } = certificate.relaxation else {
        return Err(Rejection::damaged("its relaxation is for another problem"));
    };
    require(directed || routing.is_symmetric() && size > 2, "these edges have a direction")?;
    require(certificate.scale > 0, "the scale is not positive")?;
    if routing
        .longest_road()
        .checked_mul(certificate.scale)
        .is_none_or(|own| own > prices::MAX_TOTAL)
    {
        return Err(Rejection::TooLarge("costs at this scale"));
    }
    let order = (directed && !instance.precedences().is_empty()).then(|| Order::of(instance));
    let checked = certificate.cuts.iter().enumerate().map(|(cut, claim)| {
        goes_on()?;
        cuts::check(claim, size, order.as_ref())
            .map_err(|cause| Rejection::InvalidCut { cut, cause })
    });
    let inequalities = checked.collect::<Result<_, _>>()?;
    check_splits(&certificate.splits, |count| match *count {
        Count::Drives([a, b]) => !directed && a < b && b < size,
        Count::Arc([tail, head]) => directed && tail != head && tail.max(head) < size,
        _ => false,
    })?;
    if certificate.bound <= 0 {
        return Ok(());
    }
    let dearest = size as i128 * i128::from(routing.longest_road());
    let most = dearest.min((certificate.bound - 1).into()) * i128::from(certificate.scale);
    let setting = Setting { instance, certificate, directed, order, inequalities, most, goes_on };
    check_nodes((certificate, goes_on), None, |node, left| setting.check(node, left))
}

impl Setting<'_> {
    /// What `node` leaves of the edges, or `None` if the supposed tour cannot be there.
    fn check(&self, node: &Node, left: &Left) -> Result<Option<Left>, Rejection> {
        let (mut left, mut taken, mut shunned) = (left.clone(), Vec::new(), Vec::new());
        for row in &node.rows {
            match (row.count, row.sign, row.limit) {
                (Count::Drives(edge) | Count::Arc(edge), 1, 1..) => taken.push(*edge),
                (Count::Drives(edge) | Count::Arc(edge), -1, 0) => shunned.push(*edge),
                _ => {}
            }
        }
        for (number, stage) in node.stages.iter().enumerate() {
            let prices = Prices::of(self, stage).map_err(|cause| cause.in_stage(number))?;
            // The tour takes each edge once at most. At best it takes just those that pay.
            let mut least = prices.base;
            prices.each_edge(self, &left, |edge, reduced_cost| {
                if taken.contains(&edge) || reduced_cost < 0 && !shunned.contains(&edge) {
                    least += i128::from(reduced_cost);
                }
            })?;
            if least > self.most {
                return Ok(None);
            }
            if node.rows.is_empty() {
                left = self.within(&prices, &left, self.most - least)?.or(left);
            }
        }
        let is_gone = |&[tail, head]: &[usize; 2]| {
            left.as_ref().is_some_and(|heads| heads[tail].binary_search(&(head as u32)).is_err())
        };
        Ok((!taken.iter().any(is_gone)).then_some(left))
    }

    /// The edges whose reduced cost is within `gap`, unless they are too many.
    fn within(&self, prices: &Prices, left: &Left, gap: i128) -> Result<Left, Rejection> {
        let (mut heads, mut count) = (vec![Vec::new(); self.instance.routing().locations()], 0);
        prices.each_edge(self, left, |[tail, head], reduced_cost| {
            if i128::from(reduced_cost) <= gap && count <= MAX_EDGES {
                heads[tail].push(head as u32);
                count += 1;
            }
        })?;
        Ok((count <= MAX_EDGES).then(|| Arc::new(heads)))
    }
}
