//! Certificates for the TSP with drone.
//!
//! Suppose that a tour costs less than the bound. Each stage labels the relaxed tours, and closes
//! the flights that such a tour cannot have. After the last, a search tries all that is left.

mod labelling;
mod moves;
mod search;

use colim_instance::Tspd;

use crate::certificate::is_set;
use crate::rejection::require;
use crate::tree::{self, Node};
use crate::{Certificate, Count, Cut, GoesOn, Rejection, Relaxation, Subject};
use labelling::{Flights, Labelling};
use moves::Moves;

/// A set of customers is one integer.
pub const MAX_LOCATIONS: usize = 128;

/// An instance, and what a certificate says about all its stages.
struct Setting<'a> {
    instance: &'a Tspd,
    certificate: &'a Certificate,
    goes_on: GoesOn<'a>,
    customers: usize,
    /// By two locations: the truck's time, along the shortest way if it may revisit.
    drives: Vec<Vec<i64>>,
}

/// What the stages so far have shown of a tour below the bound.
#[derive(Clone)]
struct Known {
    open: Flights,
    /// By location: the customers that a relaxed tour remembers there.
    held: Vec<u128>,
}

/// Passes only if no solution of `instance` costs less than the bound of `certificate`.
pub fn certificate(
    instance: &Tspd,
    certificate: &Certificate,
    goes_on: GoesOn,
) -> Result<(), Rejection> {
    if instance.locations() > MAX_LOCATIONS {
        return Err(Rejection::TooLarge("so many locations"));
    }
    certificate.subject.must_be(Subject::of_tspd(instance))?;
    let setting = Setting::of(instance, certificate, goes_on);
    let customers = setting.customers;
    let Relaxation::Tours { memory } = &certificate.relaxation else {
        return Err(Rejection::damaged("the relaxation is of another problem"));
    };
    require(memory.len() == customers, "each customer needs one memory")?;
    let mut known = Known { open: Vec::new(), held: vec![0; customers + 1] };
    for (customer, stops) in (1..).zip(memory) {
        stops.iter().chain([&customer]).try_for_each(|&stop| known.remember(customer, stop))?;
    }
    for (cut, claim) in certificate.cuts.iter().enumerate() {
        // If the truck stops in the set it drives in and out, and if not the drone flies in and
        // out.
        let is_valid = matches!(claim, Cut::Subtour { set, witness }
            if is_set(set, setting.customers) && set.contains(witness));
        let cause = "it needs a set of customers in increasing order, with its witness among them";
        is_valid.then_some(()).ok_or(Rejection::InvalidCut { cut, cause })?;
    }
    tree::check_splits(&certificate.splits, |count| match count {
        Count::Flights(customer) => (1..=customers).contains(customer),
        Count::Drives([a, b]) => a < b && *b <= customers,
        Count::Border(set) => is_set(set, customers),
        Count::Entries(_) | Count::Arc(_) => false,
    })?;
    if certificate.bound <= setting.effort_bound() {
        return Ok(());
    }
    tree::check_nodes((certificate, goes_on), known, |node, above| {
        check_node(&setting, node, above)
    })
}

/// What is known after `node`, or `None` if it is closed.
fn check_node(setting: &Setting, node: &Node, above: &Known) -> Result<Option<Known>, Rejection> {
    let mut known = above.clone();
    node.memory.iter().try_for_each(|&[customer, stop, _]| known.remember(customer, stop))?;
    for (number, stage) in node.stages.iter().enumerate() {
        let in_stage = |cause: Rejection| cause.in_stage(number);
        let moves = Moves::of_stage(setting, (stage, &node.rows), &known.held).map_err(in_stage)?;
        let Some(labelling) = Labelling::useful(&moves, &known.open).map_err(in_stage)? else {
            return Ok(None);
        };
        if number + 1 == node.stages.len() && node.split.is_none() {
            return search::check_no_tour_is_left(&labelling).map(|()| None).map_err(in_stage);
        }
        known.open = labelling.flights();
    }
    Ok(Some(known))
}

impl Known {
    fn remember(&mut self, customer: usize, stop: usize) -> Result<(), Rejection> {
        require((1..self.held.len()).contains(&customer), "a memory has no customer")?;
        require(stop < self.held.len(), "a memory has no location")?;
        self.held[stop] |= 1 << customer;
        Ok(())
    }
}

impl<'a> Setting<'a> {
    fn of(instance: &'a Tspd, certificate: &'a Certificate, goes_on: GoesOn<'a>) -> Self {
        let (size, customers) = (instance.locations(), instance.locations() - 1);
        let row = |from| (0..size).map(|to| instance.drive(from, to)).collect();
        let mut drives: Vec<Vec<_>> = (0..size).map(row).collect();
        if instance.rules().allows_revisits() {
            for (via, from, to) in itertools::iproduct!(0..size, 0..size, 0..size) {
                drives[from][to] = drives[from][to].min(drives[from][via] + drives[via][to]);
            }
        }
        Self { instance, certificate, goes_on, customers, drives }
    }

    /// Each customer takes a drive or two legs, and a tour lasts as long as any weighted mean of
    /// what the two vehicles spend.
    fn effort_bound(&self) -> i64 {
        const WHOLE: i64 = 16;
        let effort = |share: i64, to: usize| {
            let of = |from: usize| {
                (share * self.drives[from][to])
                    .min((WHOLE - share) * 2 * self.instance.fly(from, to))
            };
            (0..=self.customers).filter(|&from| from != to).map(of).min().unwrap_or(0)
        };
        let mean = |share| (1..=self.customers).map(|to| effort(share, to)).sum::<i64>() / WHOLE;
        (1..WHOLE).map(mean).max().unwrap_or(0)
    }
}
