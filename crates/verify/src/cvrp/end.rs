//! All parts of routes from one end, in order of load, less those that another dominates.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use super::arc::{Keeps, PricedArc};
use super::completions::Completions;
use super::dominance_bounds::DominanceBounds;
use super::front::Fronts;
use super::graph::Graph;
use super::label::{BareLabel, FORBIDDEN, Label, State};
use super::memoryless::Memoryless;
use super::parts::Part;
use super::prices::Prices;
use super::resources::Spent;
use crate::Rejection;

/// Sums of three such costs fit.
const MAX_COST: i64 = 1 << 60;
/// A label takes the memoryless arcs from its location in so many turns at most.
const TURNS: usize = 32;

/// How a label arrives, its head, what its arc keeps, the states that it left the tail with, and
/// its part.
type Underway<'a> = (BareLabel, u32, Keeps<'a>, Rc<[State]>, Option<Rc<Part>>);

/// What happens at one load.
#[derive(Default)]
struct Level<'a> {
    /// Labels as they arrived at a location, to leave it now.
    leaving: Vec<(usize, Label)>,
    /// Labels that have left a location, with the first arc from there that they have yet to take.
    /// Most arrivals are dominated, but that shows only when it is their time.
    deferred: Vec<(usize, usize, Label)>,
    arriving: Vec<Underway<'a>>,
}

/// Labels from the other end, and the highest reduced cost of a route that is of interest.
pub(super) struct Rests<'a> {
    pub labels: Completions<'a>,
    pub limit: i64,
}

/// The labelling from one end.
pub(super) struct End<'a> {
    prices: &'a Prices<'a>,
    /// By tail: those on which a counter keeps its level, and then the others, the quickest first.
    arcs: Vec<Vec<PricedArc<'a>>>,
    /// The other arcs, unless all are listed.
    memoryless: Option<Memoryless<'a>>,
    pub labels: Completions<'a>,
    fronts: Fronts<'a>,
    /// By location: for the labels that arrive, and for those that leave on a memoryless arc.
    dominance_bounds: Vec<DominanceBounds>,
    leaving_bounds: Vec<DominanceBounds>,
    /// The load that it has come to, and the later ones.
    load: u32,
    levels: BTreeMap<u32, Level<'a>>,
    /// Whether `labels` gets all, or only those that a cheapest pair of first halves may need. Then
    /// it cannot run again.
    keeps_all: bool,
    /// Whether each label arrives as if it had spent none of the secondary resources.
    ignores_secondary: bool,
}

impl<'a> End<'a> {
    pub fn at_depot(
        prices: &'a Prices,
        graph: &Graph,
        direction: usize,
        keeps_all: bool,
    ) -> Result<Self, Rejection> {
        let start = Level { leaving: vec![(0, prices.at_depot(direction))], ..Level::default() };
        let clusters = prices.setting.clusters.as_ref().filter(|_| graph.is_complete());
        let listed = clusters.map(|_| prices.graph_of_counters());
        let mut arcs = prices.all_arcs(listed.as_ref().unwrap_or(graph), direction)?;
        for arcs in &mut arcs {
            arcs.sort_by_key(|arc| (arc.keeps.0.is_none(), arc.transit));
        }
        Ok(Self {
            prices,
            arcs,
            memoryless: clusters.map(|clusters| Memoryless::new(prices, clusters, direction)),
            labels: Completions::empty(prices),
            fronts: Fronts::empty(prices),
            dominance_bounds: vec![DominanceBounds::NONE; prices.prizes.len()],
            leaving_bounds: vec![DominanceBounds::NONE; prices.prizes.len()],
            load: 0,
            levels: BTreeMap::from([(0, start)]),
            keeps_all,
            ignores_secondary: false,
        })
    }

    pub fn without_secondary(self) -> Self {
        Self { ignores_secondary: true, ..self }
    }

    /// Goes on to `last_load`, with only the labels that the `rests` complete.
    pub fn run(&mut self, last_load: u32, rests: Option<&Rests>) -> Result<(), Rejection> {
        while let Some(first) = self.levels.first_entry().filter(|first| *first.key() <= last_load)
        {
            let (load, Level { leaving, deferred, mut arriving }) = first.remove_entry();
            self.load = load;
            for (tail, label) in leaving {
                (self.prices.setting.goes_on)()?;
                // No label arrives at the depot, so none completes the start.
                let rests_here = rests.filter(|_| tail != 0);
                if rests_here.is_none_or(|own| own.labels.complete(tail, &label, own.limit)) {
                    self.leave(tail, &label, &mut arriving, rests);
                }
            }
            for (tail, first, left) in deferred {
                (self.prices.setting.goes_on)()?;
                self.take_next_arcs((tail, first, left), &mut arriving, rests);
            }
            self.take_unlisted_arcs(&mut arriving, rests)?;
            self.arrive(arriving, rests)?;
        }
        if !self.keeps_all {
            self.fronts.drain().for_each(|(customer, label)| self.labels.push(customer, label));
        }
        self.labels.sort();
        Ok(())
    }

    /// Serves `tail`, and goes on from there.
    fn leave(
        &mut self,
        tail: usize,
        label: &Label,
        now: &mut Vec<Underway<'a>>,
        rests: Option<&Rests>,
    ) {
        let Some(left) = self.prices.serve(tail, label) else { return };
        let with_memory = self.arcs[tail].partition_point(|arc| arc.keeps.0.is_some());
        self.take_arcs((tail, 0..with_memory), &left, now, rests);
        // On the other arcs its states are lost, so an earlier label that was as cheap does as well.
        if left.part.is_none() {
            if left.cost >= self.leaving_bounds[tail].at(left.spent) {
                return;
            }
            self.leaving_bounds[tail].lower(left.spent, left.cost);
        }
        if let Some(memoryless) = self.memoryless.as_mut().filter(|_| tail != 0) {
            memoryless.leave(tail, left.cost);
        }
        self.take_next_arcs((tail, with_memory, left), now, rests);
    }

    /// Takes the memoryless arcs that are due from the `first` on, and defers the rest.
    fn take_next_arcs(
        &mut self,
        (tail, first, left): (usize, usize, Label),
        now: &mut Vec<Underway<'a>>,
        rests: Option<&Rests>,
    ) {
        let (arcs, due) = (&self.arcs[tail], |arc: &PricedArc| left.load + arc.transit);
        let least = arcs.len().min(first + arcs.len().div_ceil(TURNS));
        let end = least + arcs[least..].iter().take_while(|arc| due(arc) <= self.load).count();
        let next = arcs.get(end).map(due).filter(|&due| due <= self.prices.setting.loads.capacity);
        self.take_arcs((tail, first..end), &left, now, rests);
        if let Some(load) = next {
            self.levels.entry(load).or_default().deferred.push((tail, end, left));
        }
    }

    /// Takes a label that has `left` along some `arcs`. It arrives `now`, or with more load.
    fn take_arcs(
        &mut self,
        (tail, arcs): (usize, Range<usize>),
        left: &Label,
        now: &mut Vec<Underway<'a>>,
        rests: Option<&Rests>,
    ) {
        for arc in &self.arcs[tail][arcs] {
            let head = arc.arc.head as usize;
            let Some(mut arrival) = arc.arrival(left, self.prices.setting) else { continue };
            if self.ignores_secondary {
                arrival.spent = Spent::default();
            }
            if arrival.cost >= self.dominance_bounds[head].at(arrival.spent)
                || rests.is_some_and(|own| !own.labels.may_complete(head, arrival, own.limit))
            {
                continue;
            }
            let Some(part) = arc.part(left, arrival, self.prices) else { continue };
            if part.is_none() && arc.keeps.0.is_none() && arrival.load <= self.load.max(arc.opens) {
                self.dominance_bounds[head].lower(arrival.spent, arrival.cost);
            }
            let underway = (arrival, arc.arc.head, arc.keeps, left.states.clone(), part);
            if arrival.load > self.load {
                self.levels.entry(arrival.load).or_default().arriving.push(underway);
            } else {
                now.push(underway);
            }
        }
    }

    /// Takes the labels that leave now along the arcs that are not listed.
    fn take_unlisted_arcs(
        &mut self,
        now: &mut Vec<Underway<'a>>,
        rests: Option<&Rests>,
    ) -> Result<(), Rejection> {
        let Some(memoryless) = &mut self.memoryless else { return Ok(()) };
        let (load, loads) = (self.load, &self.prices.setting.loads);
        let ceiling = |head: usize| {
            if load + loads.weights[head] > loads.capacity {
                return i64::MIN;
            }
            let by_rests = rests.map_or(i64::MAX, |own| {
                own.labels.most_cost(head, load, own.limit).saturating_add(1)
            });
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

    /// Keeps those that arrive `now` and are not dominated.
    fn arrive(
        &mut self,
        mut now: Vec<Underway<'a>>,
        rests: Option<&Rests>,
    ) -> Result<(), Rejection> {
        now.sort_unstable_by_key(|(arrival, head, ..)| (*head, arrival.cost));
        let mut states = Vec::new();
        for (arrival, head, keeps, left, part) in now {
            let head = head as usize;
            if arrival.cost > self.dominance_bounds[head].at(arrival.spent) {
                continue;
            }
            states.clear();
            states.extend(keeps.filter(&left));
            if !self.fronts.dominate(head, arrival, (&states, part.as_deref())) {
                let label = arrival.with(states[..].into(), part);
                if rests.is_none_or(|rests| rests.labels.complete(head, &label, rests.limit)) {
                    self.keep(head, label)?;
                }
            }
        }
        Ok(())
    }

    fn keep(&mut self, customer: usize, label: Label) -> Result<(), Rejection> {
        (self.prices.setting.goes_on)()?;
        if label.cost.abs() > MAX_COST {
            return Err(Rejection::TooLarge("the costs of this stage"));
        }
        let prices =
            label.states.iter().map(|state| self.prices.counters[state.counter as usize].price);
        if label.part.is_none() && prices.clone().all(|price| price != FORBIDDEN) {
            self.dominance_bounds[customer].lower(label.spent, label.cost + prices.sum::<i64>());
        }
        let loads = &self.prices.setting.loads;
        let leaves_with = label.load + loads.weights[customer];
        self.levels.entry(leaves_with).or_default().leaving.push((customer, label.clone()));
        if self.keeps_all {
            self.labels.push(customer, label.clone());
        }
        // If it has room for any first half, it also completes all that the lighter ones do.
        let are_needed = !self.keeps_all && leaves_with + loads.capacity / 2 > loads.capacity;
        let worse = self.fronts.take_worse(customer, &label);
        worse.filter(|_| are_needed).for_each(|other| self.labels.push(customer, other));
        self.fronts.insert(customer, label);
        Ok(())
    }
}
