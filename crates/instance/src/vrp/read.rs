//! Telling the layouts apart.

use super::draft::{Draft, Specification, counts_of};
use super::{Vrp, chao, cordeau, golden, requests, vrplib};
use crate::cvrp::{Numbers, solomon};
use crate::text::Fault;
use crate::{Cvrp, ReadError, Rules, Text};

/// How a layout is recognised, and read.
type Layout = (fn(&Text) -> bool, fn(&Text, &Rules) -> Result<Draft, Fault>);

const BARE_LAYOUTS: [Layout; 5] = [
    (cordeau::recognises, cordeau::parse),
    (golden::recognises, golden::parse),
    (chao::recognises, chao::parse),
    (requests::is_li_and_lim, requests::parse_li_and_lim),
    (requests::is_ropke_and_cordeau, requests::parse_ropke_and_cordeau),
];

impl Vrp {
    /// Whether `text` is in one of the layouts that have nothing but numbers.
    pub fn has_bare_layout(text: &Text) -> bool {
        BARE_LAYOUTS.iter().any(|(recognises, _)| recognises(text))
    }

    /// Whether `text` has more in it than a CVRP with time windows can hold.
    pub fn recognises(text: &Text) -> bool {
        Self::has_bare_layout(text) || vrplib::recognises(text)
    }

    /// Reads text in any of its layouts, or in one of a CVRP.
    pub fn parse(text: &Text, rules: &Rules) -> Result<Self, ReadError> {
        let other = if Cvrp::is_solomon(text) { parse_solomon } else { vrplib::parse };
        let layout = BARE_LAYOUTS.iter().find(|(recognises, _)| recognises(text));
        let draft = layout.map_or(other, |layout| layout.1)(text, rules);
        draft.map_err(|fault| text.locate(fault))?.finish(rules).map_err(|cause| text.refuse(cause))
    }
}

fn parse_solomon(text: &Text, rules: &Rules) -> Result<Draft, Fault> {
    let solomon::Contents { name, costs, numbers, fleet, ids, .. } = solomon::read(text, rules)?;
    let Numbers { demands, capacity, limit, services } = numbers;
    let types =
        vec![Specification { capacity, counts: counts_of(fleet), ..Specification::default() }];
    let (windows, warnings) = (limit.windows, Vec::from_iter(ids.warning()));
    Ok(Draft {
        demands,
        services,
        windows,
        types,
        ids,
        warnings,
        ..Draft::new(name, costs, vec![0])
    })
}
