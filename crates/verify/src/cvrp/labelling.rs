//! The labellings from both ends of a route, and what they show together.

use itertools::Itertools;

use super::arc::PricedArc;
use super::completions::Completions;
use super::end::{End, Rests};
use super::graph::Graph;
use super::prices::Prices;
use crate::Rejection;

pub(super) struct Labelling<'a> {
    pub prices: &'a Prices<'a>,
    /// From the start of a route, and from its end unless that gives the same labels.
    ends: Vec<End<'a>>,
}

impl<'a> Labelling<'a> {
    /// Finds the labels that arrive with at most half the capacity. Unless it `is_for_fixing`, they
    /// serve only to find a negative route.
    ///
    /// A secondary resource multiplies the labels, so a labelling without it comes first and gives
    /// completion bounds.
    pub fn to_half(
        prices: &'a Prices,
        graph: &Graph,
        is_for_fixing: bool,
    ) -> Result<Self, Rejection> {
        let setting = prices.setting;
        let has_one_end =
            setting.is_reversible || setting.is_mirrored && graph.is_complete() && !is_for_fixing;
        let at_depot = |keeps_all| {
            let directions = 0..=usize::from(!has_one_end);
            directions.map(move |direction| End::at_depot(prices, graph, direction, keeps_all))
        };
        let mut bounds = Vec::new();
        if setting.secondary.exists() {
            let ends = at_depot(true).map_ok(End::without_secondary).try_collect()?;
            bounds =
                Self { prices, ends }.all_rests(if is_for_fixing { prices.gap } else { -1 })?;
        }
        let ends = at_depot(is_for_fixing || setting.loads.has_windows()).try_collect()?;
        let mut labelling = Self { prices, ends };
        labelling.run_to_half(&bounds)?;
        Ok(labelling)
    }

    /// With only the labels that the `bounds` of their direction complete, if there are any.
    fn run_to_half(&mut self, bounds: &[Rests]) -> Result<(), Rejection> {
        let half = self.prices.setting.loads.capacity / 2;
        let mut ends = self.ends.iter_mut().enumerate();
        ends.try_for_each(|(direction, end)| end.run(half, bounds.get(direction)))
    }

    /// By direction: labels that dominate the rests of all routes within `limit`.
    fn all_rests(mut self, limit: i64) -> Result<Vec<Rests<'a>>, Rejection> {
        self.run_to_half(&[])?;
        self.finish(limit)?;
        let of = |direction| Rests { labels: self.rests(direction).clone(), limit };
        Ok((0..self.ends.len()).map(of).collect())
    }

    /// The labels that complete those of `direction`.
    pub fn rests(&self, direction: usize) -> &Completions<'a> {
        &self.ends[self.ends.len() - 1 - direction].labels
    }

    /// Every route has a customer at which both ends arrive with at most half the capacity. If the
    /// load is a time that need not be so, and the labelling must be finished.
    pub fn check_no_route_is_negative(&self) -> Result<(), Rejection> {
        let has_negative = |&customer: &usize| {
            self.ends[0].labels.at(customer).any(|l| self.rests(0).complete(customer, l, -1))
        };
        let found = (1..=self.prices.setting.customers).find(has_negative);
        found.map_or(Ok(()), |customer| Err(Rejection::NegativeRoute { customer }))
    }

    /// Finds the heavier labels of the routes whose reduced cost is at most `limit`. What completes
    /// them is light.
    pub fn finish(&mut self, limit: i64) -> Result<(), Rejection> {
        for direction in 0..self.ends.len() {
            let rests = Rests { labels: self.rests(direction).clone(), limit };
            self.ends[direction].run(u32::MAX, Some(&rests))?;
        }
        Ok(())
    }

    /// No route within the gap may take an arc of `graph` that is not `kept`, or with less load
    /// before it.
    pub fn check_fixing(&self, graph: &Graph, kept: &Graph) -> Result<(), Rejection> {
        let Prices { gap, setting, .. } = self.prices;
        for (direction, end) in self.ends.iter().enumerate() {
            let (rests, start) = (self.rests(direction), self.prices.at_depot(direction));
            for tail in 0..=setting.customers {
                let arcs = self.prices.arcs(graph, direction, tail)?;
                let mut least_loads = vec![u32::MAX; setting.customers + 1];
                kept.arcs(direction, tail)
                    .iter()
                    .for_each(|a| least_loads[a.head as usize] = a.before);
                let useful = end.labels.at(tail).filter(|label| rests.complete(tail, label, *gap));
                let labels = useful.chain((tail == 0).then_some(&start));
                for left in labels.filter_map(|label| self.prices.serve(tail, label)) {
                    (setting.goes_on)()?;
                    let is_missed = |arc: &&PricedArc| {
                        let head = arc.arc.head as usize;
                        left.load.max(arc.arc.before) < least_loads[head]
                            && arc.arrival(&left, setting).is_some_and(|arrival| {
                                rests.may_complete(head, arrival, *gap)
                                    && arc
                                        .label(&left, arrival, self.prices)
                                        .is_some_and(|label| rests.complete(head, &label, *gap))
                            })
                    };
                    if let Some(arc) = arcs.iter().find(is_missed) {
                        let mut ends = [tail, arc.arc.head as usize];
                        ends.rotate_left(direction);
                        return Err(Rejection::WronglyFixed { tail: ends[0], head: ends[1] });
                    }
                }
            }
        }
        Ok(())
    }
}
