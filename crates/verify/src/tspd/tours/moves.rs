//! What a part of a tour can do next, and what that costs and earns in one stage.
//!
//! A *stop* is a location, or the depot as the end of the tour, which comes after the customers.

use crate::tree::Row;
use crate::tspd::Setting;
use crate::{Count, Cut, Rejection, Stage};

/// The drone's customer while it is on the truck.
pub(super) const ON_BOARD: usize = 0;

/// A part of a tour from the depot, in units of price.
#[derive(Clone, Copy, Default)]
pub(super) struct Label {
    /// The truck's clock, less all that is earned.
    pub cost: i64,
    /// In flight: the same by the drone's clock when it reaches its customer.
    pub drone_cost: i64,
    pub earned: i64,
    /// In flight: where the drone took off.
    pub launch: usize,
    /// The customers that it cannot serve.
    pub memory: u128,
}

impl Label {
    #[inline]
    fn earning(self, prize: i64) -> Self {
        let (cost, drone_cost) = (self.cost - prize, self.drone_cost - prize);
        Self { cost, drone_cost, earned: self.earned + prize, ..self }
    }
}

/// A pair of locations.
#[derive(Clone, Copy, Default)]
struct Pair {
    drive: i64,
    /// What the drive earns.
    bonus: i64,
    leg: i64,
    /// A take-off earns the cuts of its customer for both legs. A leg between the first and the
    /// second pays back those whose border it does not cross, so that landing never earns.
    toll: i64,
}

pub(super) struct Moves<'a> {
    pub setting: &'a Setting<'a>,
    /// By location: the customers that a relaxed tour remembers there.
    pub held: &'a [u128],
    /// Whether the supposed tour has to keep to the row of a branch.
    pub is_branched: bool,
    /// The most that a whole tour below the bound costs.
    pub limit: i64,
    /// What the stage claims that every relaxed tour costs.
    pub claimed_least: i64,
    /// By location: what serving it earns the truck, and the drone.
    pub prizes: Vec<i64>,
    flight_prizes: Vec<i64>,
    pairs: Vec<Vec<Pair>>,
}

impl<'a> Moves<'a> {
    /// The cuts and the `rows` of the branches must have been checked.
    pub fn of_stage(
        setting: &'a Setting,
        (stage, rows): (&Stage, &[Row]),
        held: &'a [u128],
    ) -> Result<Self, Rejection> {
        let Setting { instance, certificate, customers, .. } = *setting;
        let cuts = certificate.priced_cuts((stage, rows), customers)?;
        let pair = |from: usize, to| {
            let drive = certificate.scaled(setting.drives[from][to])?;
            Ok(Pair { drive, leg: certificate.scaled(instance.fly(from, to))?, ..Pair::default() })
        };
        let row = |from| (0..=customers).map(|to| pair(from, to)).collect();
        let mut pairs: Vec<Vec<_>> = (0..=customers).map(row).collect::<Result<_, Rejection>>()?;
        let prizes: Vec<_> = [0].iter().chain(&stage.customer_prices).copied().collect();
        let mut flight_prizes = prizes.clone();
        for (cut, price) in cuts {
            let Cut::Subtour { set, witness, .. } = cut else { continue };
            flight_prizes[*witness] += 2 * price;
            let outside: Vec<_> = (0..=customers).filter(|other| !set.contains(other)).collect();
            for &inner in set {
                pairs[inner][*witness].toll += price;
                for &outer in &outside {
                    pairs[inner][outer].bonus += price;
                    pairs[outer][inner].bonus += price;
                }
            }
        }
        // Each customer's price once, and each cut's twice.
        let mut base = i128::from(flight_prizes.iter().sum::<i64>());
        for (&Row { count, sign, limit }, price) in rows.iter().zip(&stage.branch_prices) {
            let prize = sign * price;
            base += i128::from(limit) * i128::from(prize);
            if let Count::Flights(customer) = count {
                flight_prizes[*customer] += prize;
            }
            for (from, to) in itertools::iproduct!(0..=customers, 0..=customers) {
                let counts = match count {
                    Count::Drives(ends) => *ends == [from.min(to), from.max(to)],
                    Count::Border(set) => {
                        set.binary_search(&from).is_ok() != set.binary_search(&to).is_ok()
                    }
                    _ => false,
                };
                pairs[from][to].bonus += prize * i64::from(counts);
            }
        }
        let (limit, claimed_least) = (certificate.gap(base)?, stage.route_price);
        let is_branched = !rows.is_empty();
        Ok(Self { setting, held, is_branched, limit, claimed_least, prizes, flight_prizes, pairs })
    }

    #[inline]
    pub fn end(&self) -> usize {
        self.prizes.len()
    }

    #[inline]
    pub fn location(&self, stop: usize) -> usize {
        if stop == self.end() { 0 } else { stop }
    }

    /// The stops that the truck can drive to from `stop`.
    pub fn onward(&self, stop: usize) -> impl Iterator<Item = usize> + use<> {
        let count = if stop == self.end() { 0 } else { self.end() + 1 };
        (0..count).filter(move |&next| next != stop)
    }

    /// Whether the truck may come to `stop` without serving it.
    pub fn may_pass(&self, stop: usize) -> bool {
        stop == self.end() || self.setting.instance.rules().allows_revisits()
    }

    /// `part` after the truck has driven between two stops.
    #[inline]
    pub fn drive(&self, part: &Label, from: usize, to: usize) -> Label {
        let Pair { drive, bonus, .. } = self.pairs[from][self.location(to)];
        Label { cost: part.cost + drive, ..*part }.earning(bonus)
    }

    #[inline]
    pub fn serve(&self, part: Label, customer: usize) -> Option<Label> {
        let served = Label { memory: part.memory | 1 << customer, ..part };
        (served.memory != part.memory).then(|| served.earning(self.prizes[customer]))
    }

    #[inline]
    pub fn take_off(&self, part: &Label, stop: usize, customer: usize) -> Option<Label> {
        let launch = self.location(stop);
        let Pair { leg, toll, .. } = self.pairs[launch][customer];
        let flying = Label { drone_cost: part.cost + leg, launch, ..*part };
        (part.memory >> customer & 1 == 0 && self.setting.instance.allows_drone_at(customer))
            .then(|| flying.earning(self.flight_prizes[customer] - toll))
    }

    #[inline]
    pub fn land(&self, part: &Label, stop: usize, customer: usize) -> Option<Label> {
        let Pair { leg, toll, .. } = self.pairs[self.location(stop)][customer];
        let (cost, memory) = (part.cost.max(part.drone_cost + leg), part.memory | 1 << customer);
        (self.setting.instance.may_fly(part.launch, customer, self.location(stop)))
            .then(|| Label { cost, memory, ..*part }.earning(-toll))
    }

    /// Whether `first` has used no more of the drone's range than `second`.
    #[inline]
    pub fn has_flown_less(&self, first: &Label, second: &Label, customer: usize) -> bool {
        let leg = |part: &Label| self.pairs[part.launch][customer].leg;
        !self.setting.instance.has_range()
            || first.launch == second.launch
            || leg(first) < leg(second)
    }

    /// Whether `part` makes a tour within the limit with one of `rests`, which have the cheapest
    /// first. Those have come to the same stop from the other end, with the same `drone`.
    #[inline]
    pub fn meets(&self, part: &Label, rests: &[Label], drone: usize) -> bool {
        // Both have earned the prize of the flight.
        let limit = self.limit - self.flight_prizes[drone];
        let suits_flight = |rest: &Label| {
            part.drone_cost + rest.drone_cost <= limit
                && self.setting.instance.may_fly(part.launch, drone, rest.launch)
        };
        (rests.iter().take_while(|rest| part.cost + rest.cost <= limit))
            .any(|rest| rest.memory & part.memory == 0 && (drone == ON_BOARD || suits_flight(rest)))
    }
}
