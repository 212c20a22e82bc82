//! All parts of routes from each end, in order of load, less those that another dominates.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::dominance_bounds::DominanceBounds;
use super::front::Fronts;
use super::graph::Graph;
use super::memoryless::Memoryless;
use super::parts::Part;
use super::prices::{BareLabel, FORBIDDEN, Keeps, Label, PricedArc, Prices, State};
use super::resources::Spent;
use crate::Rejection;
use crate::rejection::must_fit;

/// Sums of three such costs fit.
const MAX_COST: i64 = 1 << 60;
/// Roughly, without its states.
const LABEL_BYTES: usize = 100;
const PART_BYTES: usize = 200;

/// How a label arrives, its head, what its arc keeps, the states that it left the tail with, and
/// its part.
type Underway<'a> = (BareLabel, u32, Keeps<'a>, Rc<[State]>, Option<Rc<Part>>);

/// What happens at one load.
#[derive(Default)]
struct Level<'a> {
    /// Labels as they arrived at a location, to leave it now.
    leaving: Vec<(usize, Label)>,
    arriving: Vec<Underway<'a>>,
}

/// The labelling from one end.
struct End<'a> {
    prices: &'a Prices<'a>,
    arcs: Vec<Vec<PricedArc<'a>>>,
    /// The other arcs, unless all are listed.
    memoryless: Option<Memoryless<'a>>,
    fronts: Fronts<'a>,
    /// By location.
    dominance_bounds: Vec<DominanceBounds>,
    levels: BTreeMap<u32, Level<'a>>,
    /// Of the labels that are kept, or are waiting to arrive.
    bytes: usize,
}

impl<'a> End<'a> {
    fn at_depot(prices: &'a Prices, graph: &Graph, direction: usize) -> Result<Self, Rejection> {
        let start = Level { leaving: vec![(0, prices.at_depot(direction))], arriving: Vec::new() };
        let clusters = prices.setting.clusters.as_ref().filter(|_| graph.is_complete());
        let listed = clusters.map(|_| prices.graph_of_counters());
        Ok(Self {
            prices,
            arcs: prices.all_arcs(listed.as_ref().unwrap_or(graph), direction)?,
            memoryless: clusters.map(|clusters| Memoryless::new(prices, clusters, direction)),
            fronts: Fronts::empty(prices),
            dominance_bounds: vec![DominanceBounds::NONE; prices.prizes.len()],
            levels: BTreeMap::from([(0, start)]),
            bytes: 0,
        })
    }

    /// Goes on to `last_load`, with only the labels that `rests` complete within the limit.
    fn run(&mut self, last_load: u32, rests: Option<&Fronts>) -> Result<(), Rejection> {
        let limit = self.prices.limit();
        while let Some(first) = self.levels.first_entry().filter(|first| *first.key() <= last_load)
        {
            let (load, Level { leaving, mut arriving }) = first.remove_entry();
            self.bytes -= size_of_val(&arriving[..]);
            for (tail, label) in leaving {
                (self.prices.setting.goes_on)()?;
                must_fit(1, self.bytes + size_of_val(&arriving[..]), "the labels of this stage")?;
                if rests.is_none_or(|rests| rests.complete(tail, &label, limit)) {
                    self.leave(tail, &label, &mut arriving, rests);
                }
            }
            self.take_memoryless_arcs(load, &mut arriving, rests)?;
            arriving.sort_unstable_by_key(|(arrival, ..)| arrival.cost);
            let mut states = Vec::new();
            for (arrival, head, keeps, left, part) in arriving {
                let head = head as usize;
                if arrival.cost > self.dominance_bounds[head].at(arrival.spent) {
                    continue;
                }
                states.clear();
                states.extend(keeps.filter(&left));
                if !self.fronts.dominate(head, arrival, (&states, part.as_deref())) {
                    let label = arrival.with(states[..].into(), part);
                    if rests.is_none_or(|rests| rests.complete(head, &label, limit)) {
                        self.keep(head, label)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Takes `label` along each arc. It arrives `now`, unless the arc needs or adds load.
    fn leave(
        &mut self,
        tail: usize,
        label: &Label,
        now: &mut Vec<Underway<'a>>,
        rests: Option<&Fronts>,
    ) {
        let Some(left) = self.prices.serve(tail, label) else { return };
        if let Some(memoryless) = self.memoryless.as_mut().filter(|_| tail != 0) {
            memoryless.leave(tail, left.cost);
        }
        for arc in &self.arcs[tail] {
            let head = arc.arc.head as usize;
            let Some(arrival) = arc.arrival(&left, self.prices.setting) else { continue };
            if arrival.cost >= self.dominance_bounds[head].at(arrival.spent)
                || rests.is_some_and(|r| !r.may_complete(head, arrival, self.prices.limit()))
            {
                continue;
            }
            let Some(part) = arc.part(&left, arrival, self.prices) else { continue };
            if part.is_none() && arc.keeps.0.is_none() && arrival.load <= left.load.max(arc.opens) {
                self.dominance_bounds[head].lower(arrival.spent, arrival.cost);
            }
            let underway = (arrival, arc.arc.head, arc.keeps, left.states.clone(), part);
            if arrival.load > left.load {
                self.levels.entry(arrival.load).or_default().arriving.push(underway);
                self.bytes += size_of::<Underway>();
            } else {
                now.push(underway);
            }
        }
    }

    /// Takes the labels that leave with `load` along the arcs that are not listed.
    fn take_memoryless_arcs(
        &mut self,
        load: u32,
        now: &mut Vec<Underway<'a>>,
        rests: Option<&Fronts>,
    ) -> Result<(), Rejection> {
        let Some(memoryless) = &mut self.memoryless else { return Ok(()) };
        let (loads, limit) = (&self.prices.setting.loads, self.prices.limit());
        let ceiling = |head: usize| {
            if load + loads.weights[head] > loads.capacity {
                return i64::MIN;
            }
            let by_rests = rests
                .map_or(i64::MAX, |rests| rests.most_cost(head, load, limit).saturating_add(1));
            self.dominance_bounds[head].general.min(by_rests)
        };
        let no_states = Rc::<[State]>::default();
        for (head, cost) in memoryless.arrivals(ceiling)? {
            let arrival = BareLabel { cost, load, spent: Spent::default() };
            self.dominance_bounds[head].lower(arrival.spent, cost);
            now.push((arrival, head as u32, Keeps(None), no_states.clone(), None));
        }
        Ok(())
    }

    fn keep(&mut self, customer: usize, label: Label) -> Result<(), Rejection> {
        (self.prices.setting.goes_on)()?;
        self.bytes += LABEL_BYTES
            + size_of_val(&*label.states)
            + label.part.as_ref().map_or(0, |_| PART_BYTES);
        if label.cost.abs() > MAX_COST {
            return Err(Rejection::TooLarge("the costs of this stage"));
        }
        let prices =
            label.states.iter().map(|state| self.prices.counters[state.counter as usize].price);
        if label.part.is_none() && prices.clone().all(|price| price != FORBIDDEN) {
            self.dominance_bounds[customer].lower(label.spent, label.cost + prices.sum::<i64>());
        }
        let leaves_with = label.load + self.prices.setting.loads.weights[customer];
        self.levels.entry(leaves_with).or_default().leaving.push((customer, label.clone()));
        self.fronts.insert(customer, label);
        Ok(())
    }
}

/// From the start of a route, and from its end unless routes are reversible.
pub(super) struct Labelling<'a> {
    pub prices: &'a Prices<'a>,
    ends: Vec<End<'a>>,
}

impl<'a> Labelling<'a> {
    /// Finds the labels that arrive with at most half the capacity.
    pub fn to_half(prices: &'a Prices, graph: &Graph) -> Result<Self, Rejection> {
        let mut ends = Vec::new();
        for direction in 0..=usize::from(!prices.setting.is_reversible) {
            ends.push(End::at_depot(prices, graph, direction)?);
            ends[direction].run(prices.setting.loads.capacity / 2, None)?;
        }
        Ok(Self { prices, ends })
    }

    /// The labels that complete those of `direction`.
    pub fn rests(&self, direction: usize) -> &Fronts<'a> {
        &self.ends[self.ends.len() - 1 - direction].fronts
    }

    /// Every route has a customer at which both ends arrive with at most half the capacity. If the
    /// load is a time that need not be so, and the labelling must be finished.
    pub fn check_no_route_is_negative(&self) -> Result<(), Rejection> {
        let has_negative = |&customer: &usize| {
            self.ends[0].fronts.labels(customer).any(|l| self.rests(0).complete(customer, l, -1))
        };
        let found = (1..=self.prices.setting.customers).find(has_negative);
        found.map_or(Ok(()), |customer| Err(Rejection::NegativeRoute { customer }))
    }

    /// Finds the heavier labels of the routes within the limit. What completes them is light.
    pub fn finish(&mut self) -> Result<(), Rejection> {
        for direction in 0..self.ends.len() {
            let rests = self.rests(direction).clone();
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
                let useful =
                    end.fronts.labels(tail).filter(|label| rests.complete(tail, label, *gap));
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
