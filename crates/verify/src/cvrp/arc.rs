//! An arc under the prices of one stage, and what it does to a label.

use std::rc::Rc;

use fixedbitset::FixedBitSet;

use super::Setting;
use super::deadlines::LeastTransits;
use super::graph::{Arc, Graph};
use super::label::{BareLabel, Label, State};
use super::parts::Part;
use super::prices::Prices;
use super::resources::Spent;
use crate::Rejection;
use crate::rejection::must_fit;

pub(super) struct PricedArc<'a> {
    pub arc: Arc,
    pub cost: i64,
    /// Its distance, and the end of the route that it is read from.
    ticks: i64,
    direction: usize,
    pub transit: u32,
    /// The least load at the head.
    pub opens: u32,
    consumption: Spent,
    pub keeps: Keeps<'a>,
}

/// The counters that keep their levels on one edge.
#[derive(Default)]
pub(super) struct Counters {
    /// Those of the memory, in order.
    pub of_customers: Vec<u32>,
    /// Those of the cuts, less the first of them.
    pub of_cuts: FixedBitSet,
    pub first_of_cuts: u32,
}

/// The same for an edge that may have none.
#[derive(Clone, Copy)]
pub(super) struct Keeps<'a>(pub Option<&'a Counters>);

impl Keeps<'_> {
    /// The `states` that outlast the edge.
    #[inline]
    pub fn filter(self, states: &[State]) -> impl Iterator<Item = State> {
        let is_kept = move |&State { counter, .. }: &State| {
            self.0.is_some_and(|kept| match counter.checked_sub(kept.first_of_cuts) {
                Some(cut) => kept.of_cuts.contains(cut as usize),
                None => kept.of_customers.binary_search(&counter).is_ok(),
            })
        };
        states.iter().copied().filter(is_kept)
    }
}

impl Prices<'_> {
    /// By tail: the arcs of `graph` in one direction.
    pub fn all_arcs(
        &self,
        graph: &Graph,
        direction: usize,
    ) -> Result<Vec<Vec<PricedArc<'_>>>, Rejection> {
        must_fit(graph.size(), size_of::<PricedArc>(), "the arcs of so many locations")?;
        (0..=self.setting.customers).map(|tail| self.arcs(graph, direction, tail)).collect()
    }

    pub fn arcs(
        &self,
        graph: &Graph,
        direction: usize,
        tail: usize,
    ) -> Result<Vec<PricedArc<'_>>, Rejection> {
        let Setting { instance, loads, secondary, goes_on, .. } = self.setting;
        goes_on()?;
        let priced = |arc: Arc| {
            let head = arc.head as usize;
            let (from, to) = if direction == 0 { (tail, head) } else { (head, tail) };
            let margins = loads.margins(head);
            Ok(PricedArc {
                arc: Arc {
                    after: arc.after.max(loads.weights[head] + margins[1 - direction]),
                    ..arc
                },
                ticks: instance.cost(from, to),
                direction,
                transit: loads.transit(from, to),
                opens: margins[direction],
                consumption: secondary.along(instance.cost(from, to)),
                cost: self.edge_cost(from, to)?,
                keeps: self.keeps(tail, head),
            })
        };
        graph.arcs(direction, tail).into_iter().map(priced).collect()
    }
}

impl PricedArc<'_> {
    /// The whole label of an `arrival` of `label`, unless its part cannot take the arc.
    pub fn label(&self, label: &Label, arrival: BareLabel, prices: &Prices) -> Option<Label> {
        let part = self.part(label, arrival, prices)?;
        Some(arrival.with(self.keeps.filter(&label.states).collect(), part))
    }

    /// Its part, if labels have one.
    #[inline]
    pub fn part(
        &self,
        label: &Label,
        arrival: BareLabel,
        prices: &Prices,
    ) -> Option<Option<Rc<Part>>> {
        let Some((parts, part)) = prices.parts.as_ref().zip(label.part.as_deref()) else {
            return Some(None);
        };
        let (setting, head) = (prices.setting, self.arc.head as usize);
        let is_late = |least: &LeastTransits| {
            !least.allow(setting, self.direction, (head, arrival.load), part)
        };
        if !parts.may_visit(part, head) || setting.least_transits.as_deref().is_some_and(is_late) {
            return None;
        }
        parts.drive(part, self.ticks, head).map(|part| Some(part.into()))
    }

    /// How `label` arrives, if the arc suits its resources. A label stands for heavier ones too,
    /// so it takes on the least load that the arc needs.
    #[inline]
    pub fn arrival(&self, label: &Label, setting: &Setting) -> Option<BareLabel> {
        let load = (label.load.max(self.arc.before) + self.transit).max(self.opens);
        let (spent, secondary) = (label.spent + self.consumption, &setting.secondary);
        let fits = load + self.arc.after <= setting.loads.capacity
            && (spent + secondary.at(self.arc.head as usize)).is_within(secondary.limit);
        fits.then_some(BareLabel { cost: label.cost + self.cost, load, spent })
    }
}
