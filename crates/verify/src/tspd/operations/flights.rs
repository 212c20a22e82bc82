//! Confirms that no operation with a flight to one customer costs less than a claim.
//!
//! Costs are counted from the most that such an operation can earn for its flight, so each leg and
//! each drive adds something that is not negative. An operation below the claim is then below a
//! *budget*. Read from its cheaper end, it has a first drive that takes it to half of the budget,
//! or it has none. Either way, what lies before and what lies behind cost less than half.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::prices::{PricedCut, Prices};
use crate::Rejection;
use crate::rejection::must_fit;

/// So many labels that have dominated others are tried first.
const FAVOURITES: usize = 16;

/// The truck's way from one end of the flight. It may repeat the stops that it has forgotten.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Label {
    /// By the truck's clock.
    cost: i64,
    /// By the drone's, with the leg from that end.
    drone_cost: i64,
    stop: usize,
    launch: usize,
    drives: usize,
    /// A bit for each customer that its stop holds: whether it is remembered.
    visited: u64,
    /// Whether the truck may come back to this stop: with revisits, to land where it launched.
    may_return: bool,
    /// The positions, in order, of the cuts whose last crossing is remembered.
    crossed: Vec<u32>,
}

/// The labels at one stop.
#[derive(Clone, Default)]
struct Bucket {
    /// The cheapest first.
    labels: Vec<Label>,
    favourites: Vec<usize>,
}

struct Flights<'a> {
    prices: &'a Prices<'a>,
    /// By stop: the customers that the truck remembers there.
    held: &'a [Vec<usize>],
    customer: usize,
    /// Those of which the customer is the witness. They pay for legs, and not for drives.
    own_cuts: Vec<&'a PricedCut>,
    /// By stop: the positions of the other cuts that remember there.
    remembering: Vec<Vec<u32>>,
    /// By location: what those cuts withhold from a leg there.
    withheld: Vec<i64>,
    /// By location: the label of an end there, if it may be one.
    ends: Vec<Option<Label>>,
    longest_leg: i64,
    budget: i64,
    buckets: Vec<Bucket>,
}

/// Passes if no operation with a flight to `customer` has a reduced cost below minus `claim`.
pub(super) fn check(
    stage: (&Prices, &[Vec<usize>]),
    customer: usize,
    claim: i64,
) -> Result<(), Rejection> {
    let Some(mut flights) = Flights::of(stage, customer, claim) else { return Ok(()) };
    let instance = flights.prices.setting.instance;
    let ends = || flights.ends.iter().flatten();
    // With one customer, the start and the end of the tour are no loop.
    if instance.rules().allows_loops() || instance.locations() == 2 {
        ends().try_for_each(|end| flights.check_halves(end, end))?;
    }
    let queue = ends().filter(|end| flights.is_short(end)).cloned().map(Reverse).collect();
    flights.label(queue)?;
    flights.check_joins()
}

impl<'a> Flights<'a> {
    fn of(
        (prices, held): (&'a Prices, &'a [Vec<usize>]),
        customer: usize,
        claim: i64,
    ) -> Option<Self> {
        let (setting, locations) = (prices.setting, 0..prices.drives.len());
        let own_cuts: Vec<_> = prices.cuts.iter().filter(|cut| cut.witness == customer).collect();
        let inside =
            |at: usize| own_cuts.iter().filter(|cut| cut.is_inside[at]).map(|cut| cut.price).sum();
        let withheld: Vec<i64> = locations.clone().map(inside).collect();
        let best_leg = locations.clone().filter_map(|end| prices.of_leg(customer, end)).max()?;
        let leg = |end: usize| setting.instance.fly(end, customer) * setting.certificate.scale;
        let end = |stop: usize| {
            let cost = best_leg - prices.of_leg(customer, stop)? + withheld[stop];
            let may_return = setting.instance.rules().allows_revisits();
            Some(Label {
                cost,
                drone_cost: cost + leg(stop),
                stop,
                launch: stop,
                drives: 0,
                visited: 0,
                may_return,
                crossed: Vec::new(),
            })
        };
        let remembering = |stop: usize| {
            let cuts = (0..).zip(&prices.cuts);
            cuts.filter(|(_, cut)| cut.remembers[stop] && cut.witness != customer)
                .map(|(at, _)| at)
                .collect()
        };
        let of_legs = 2 * (best_leg + own_cuts.iter().map(|cut| cut.price).sum::<i64>());
        Some(Self {
            budget: prices.of_flight(customer)? + of_legs - claim,
            remembering: locations.clone().map(remembering).collect(),
            ends: locations.clone().map(end).collect(),
            longest_leg: locations.clone().map(leg).max()?,
            buckets: vec![Bucket::default(); locations.len()],
            prices,
            held,
            customer,
            own_cuts,
            withheld,
        })
    }

    fn is_short(&self, label: &Label) -> bool {
        2 * label.cost < self.budget
    }

    /// `label` after each drive that leaves it within the budget. A drive out of a set takes back as
    /// much as the leg would have lost inside, so what is withheld here is sure to be paid.
    fn onward<'s>(&'s self, label: &'s Label) -> impl Iterator<Item = Label> + 's {
        let room = self.budget - label.cost - self.withheld[label.stop];
        let cheap = self.prices.drives[label.stop].iter().take_while(move |drive| drive.0 < room);
        cheap
            .filter(|drive| drive.1 != self.customer && !self.remembers(label, drive.1))
            .filter_map(|&drive| self.drive(label, drive))
    }

    fn remembers(&self, label: &Label, customer: usize) -> bool {
        let bit = self.held[label.stop].iter().position(|&held| held == customer);
        customer == label.stop && !label.may_return
            || bit.is_some_and(|bit| label.visited >> bit & 1 == 1)
    }

    fn drive(&self, label: &Label, (reduced, stop): (i64, usize)) -> Option<Label> {
        let (setting, cuts) = (self.prices.setting, &self.prices.cuts);
        let crosses = |cut: &PricedCut| cut.is_inside[label.stop] != cut.is_inside[stop];
        let unpaid: i64 =
            self.own_cuts.iter().filter(|cut| crosses(cut)).map(|cut| cut.price).sum();
        let undone = self.twice(label.crossed.iter().filter(|&&cut| crosses(&cuts[cut as usize])));
        let (added, time) = (reduced + unpaid + undone, setting.drives[label.stop][stop]);
        let cost =
            Some(label.cost + added).filter(|cost| cost + self.withheld[stop] < self.budget)?;
        // A drone that is ahead by any leg has nothing more to gain.
        let drone_cost = (label.drone_cost + added - time * setting.certificate.scale)
            .max(cost - self.longest_leg);
        let mut before = label.crossed.iter().peekable();
        let crossed = self.remembering[stop].iter().copied().filter(|cut| {
            while before.next_if(|&other| other < cut).is_some() {}
            (before.peek() == Some(&cut)) != crosses(&cuts[*cut as usize])
        });
        let visited = self.held[stop]
            .iter()
            .rfold(0, |bits, &held| bits << 1 | u64::from(self.remembers(label, held)));
        Some(Label {
            cost,
            drone_cost,
            stop,
            launch: label.launch,
            drives: label.drives + 1,
            visited,
            may_return: false,
            crossed: crossed.collect(),
        })
    }

    /// What it costs that two crossings of each of these cuts do not count.
    fn twice<'s>(&self, cuts: impl Iterator<Item = &'s u32>) -> i64 {
        cuts.map(|&cut| 2 * self.prices.cuts[cut as usize].price).sum()
    }

    /// Whether `first` costs no more than `second`, however the truck goes on.
    #[inline]
    fn dominates(&self, first: &Label, second: &Label) -> bool {
        let mut lead = (second.cost - first.cost).min(second.drone_cost - first.drone_cost);
        if first.visited & !second.visited != 0 || second.may_return && !first.may_return {
            return false;
        }
        // A true way has fewer drives than there are locations, so what stands for it has fewer than
        // twice as many.
        if first.drives > second.drives.max(self.prices.setting.customers) {
            return false;
        }
        let mut shared = second.crossed.iter().peekable();
        for cut in &first.crossed {
            if lead < 0 {
                return false;
            }
            while shared.next_if(|&other| other < cut).is_some() {}
            if shared.peek() != Some(&cut) {
                lead -= 2 * self.prices.cuts[*cut as usize].price;
            }
        }
        let instance = self.prices.setting.instance;
        let leg = |label: &Label| instance.leg(label.launch, self.customer);
        lead >= 0 && (!instance.has_range() || leg(first) <= leg(second))
    }

    fn loses_to_a_favourite(&self, label: &Label) -> bool {
        let Bucket { labels, favourites } = &self.buckets[label.stop];
        favourites.iter().any(|&at| self.dominates(&labels[at], label))
    }

    /// Keeps the labels below half of the budget that no other dominates.
    fn label(&mut self, mut queue: BinaryHeap<Reverse<Label>>) -> Result<(), Rejection> {
        let mut bytes = 0;
        while let Some(Reverse(label)) = queue.pop() {
            if self.loses_to_a_favourite(&label) {
                continue;
            }
            if let Some(at) = self.buckets[label.stop]
                .labels
                .iter()
                .position(|other| self.dominates(other, &label))
            {
                let favourites = &mut self.buckets[label.stop].favourites;
                favourites.truncate(FAVOURITES - 1);
                favourites.insert(0, at);
                continue;
            }
            for next in self.onward(&label) {
                self.ends[next.stop].iter().try_for_each(|end| self.check_halves(&next, end))?;
                // The truck stops at the depot only to meet the drone.
                let may_go_on = next.stop != 0 && next.drives < 2 * self.buckets.len();
                if may_go_on && self.is_short(&next) && !self.loses_to_a_favourite(&next) {
                    bytes += 2 * size_of::<Label>() + size_of_val(&next.crossed[..]);
                    queue.push(Reverse(next));
                }
            }
            self.buckets[label.stop].labels.push(label);
            (self.prices.setting.goes_on)()?;
            must_fit(1, bytes, "the labels of this stage")?;
        }
        Ok(())
    }

    fn check_joins(&self) -> Result<(), Rejection> {
        for label in self.buckets.iter().flat_map(|bucket| &bucket.labels) {
            (self.prices.setting.goes_on)()?;
            for first in self.onward(label).filter(|next| next.stop != 0 && !self.is_short(next)) {
                let seconds = self.buckets[first.stop].labels.iter();
                (seconds.take_while(|second| first.cost + second.cost < self.budget))
                    .try_for_each(|second| self.check_halves(&first, second))?;
            }
        }
        Ok(())
    }

    /// Fails if two labels at one stop make an operation below the budget.
    #[inline]
    fn check_halves(&self, first: &Label, second: &Label) -> Result<(), Rejection> {
        let cost = (first.cost + second.cost).max(first.drone_cost + second.drone_cost);
        let shared = first.crossed.iter().filter(|cut| second.crossed.contains(cut));
        let is_cheap = cost < self.budget
            && first.visited & second.visited == 0
            && cost + self.twice(shared) < self.budget
            && self.prices.setting.instance.may_fly(first.launch, self.customer, second.launch);
        if is_cheap { Err(Rejection::CheaperFlight { customer: self.customer }) } else { Ok(()) }
    }
}
