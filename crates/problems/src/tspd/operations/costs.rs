//! The reduced costs of one pricing pass, laid out for the labelling.

use colim_core::Item;
use colim_verify::Count;
use fixedbitset::FixedBitSet;

use super::branch_row::{BranchRow, counted_leg, counts_drive};
use super::context::Context;
use super::cut::Cut;
use super::prices::Prices;
use super::states::{State, States};

/// The cost of what a branch bans. It is above every prize, and a sum of many still fits.
pub(super) const BANNED: i64 = 1 << 56;

pub(super) struct Costs<'a> {
    pub context: Context<'a>,
    prices: &'a Prices,
    decisions: &'a [BranchRow],
    /// By location: each other one with the reduced cost of the drive there, the cheapest first.
    pub drives: Vec<Vec<(i64, usize)>>,
    pub states: States,
    /// By location: the cuts of which it is the witness, each with its price and its position.
    witnessed: Vec<Vec<(&'a Cut, i64, usize)>>,
}

/// The costs of the flights to one customer.
///
/// A flight earns the prices of its rows for both legs. Each leg that has no claim to one pays it
/// back as a *toll*, so no part of an operation has a negative cost.
pub(super) struct FlightCosts<'a> {
    pub customer: Item,
    pub prize: i64,
    /// A drone that is ahead by this has nothing more to gain.
    pub longest_leg: i64,
    /// By location.
    pub tolls: Vec<i64>,
    /// By location: the least that the truck's drives from there and the second leg cost.
    pub floors: Vec<i64>,
    /// The sets of the customer's own cuts, with their prices. Drives do not count in those.
    own: Vec<(&'a FixedBitSet, i64)>,
    /// By stop: the bits of those cuts.
    pub own_bits: Vec<State>,
}

impl FlightCosts<'_> {
    /// What a drive pays back.
    #[inline]
    pub fn refund(&self, from: usize, to: usize) -> i64 {
        self.own.iter().map(|(set, price)| if set[from] == set[to] { 0 } else { *price }).sum()
    }
}

impl<'a> Costs<'a> {
    pub fn new(context: Context<'a>, prices: &'a Prices, decisions: &'a [BranchRow]) -> Self {
        let size = context.locations();
        let mut cuts: Vec<_> = prices.cuts.iter().map(|(cut, price)| (&**cut, *price)).collect();
        cuts.sort_by_key(|&(_, price)| -price);
        let (states, mut witnessed) = (States::new(size, &cuts), vec![Vec::new(); size]);
        for (position, &(cut, price)) in cuts.iter().enumerate() {
            witnessed[cut.witness].push((cut, price, position));
        }
        let drives = drives(context, prices, decisions);
        Self { context, prices, decisions, drives, states, witnessed }
    }

    /// The least reduced cost of a drive, or zero.
    pub fn least_drive(&self) -> i64 {
        self.drives.iter().flat_map(|row| row.first()).map(|drive| drive.0).fold(0, i64::min)
    }

    /// `None` if the drone may not serve `customer`.
    pub fn of_flights(&self, customer: Item) -> Option<FlightCosts<'a>> {
        let size = self.context.locations();
        let (mut prize, mut floors) = (2 * self.prices.degrees[customer], vec![0; size]);
        let (mut own, mut own_bits) = (Vec::new(), vec![0; size]);
        for &(cut, price, position) in &self.witnessed[customer] {
            prize += 2 * price;
            cut.set.ones().for_each(|location| floors[location] += price);
            own.push((&cut.set, price));
            cut.memory.ones().for_each(|stop| own_bits[stop] |= self.states.bit(stop, position));
        }
        let mut tolls = floors.clone();
        for (decision, &price) in self.decisions.iter().zip(&self.prices.decisions) {
            if decision.count == Count::Flights(customer) {
                prize += (!decision.is_ban()).then_some(decision.sign * price)?;
            }
            match counted_leg(&decision.count, customer) {
                Some(location) if decision.is_ban() => tolls[location] = BANNED,
                Some(location) if decision.sign < 0 => tolls[location] += price,
                Some(location) => {
                    prize += 2 * price;
                    tolls.iter_mut().for_each(|toll| *toll += price);
                    tolls[location] -= price;
                }
                None => {}
            }
            // Only a loop could come here without a drive.
            decision.flown().into_iter().for_each(|location| tolls[location] = BANNED);
        }
        tolls[customer] = BANNED;
        let longest_leg = (0..size).map(|end| self.context.vehicles.fly(customer, end)).max()?
            << self.context.shift;
        (self.context.vehicles.instance.allows_drone_at(customer)).then_some(FlightCosts {
            customer,
            prize,
            longest_leg,
            tolls,
            floors,
            own,
            own_bits,
        })
    }
}

fn drives(context: Context, prices: &Prices, decisions: &[BranchRow]) -> Vec<Vec<(i64, usize)>> {
    let size = context.locations();
    // A drive earns the price of a cut at each end on its smaller side, unless both are there.
    let (mut earned, mut shared) = (prices.degrees.clone(), vec![0; size * size]);
    for (cut, price) in &prices.cuts {
        let side = cut.smaller_side();
        for &from in &side {
            earned[from] += price;
            side.iter().for_each(|&to| shared[from * size + to] += 2 * price);
        }
    }
    let mut flown = vec![false; size];
    decisions.iter().filter_map(BranchRow::flown).for_each(|customer| flown[customer] = true);
    let on_drives: Vec<_> = (decisions.iter().zip(&prices.decisions))
        .filter(|(decision, _)| matches!(decision.count, Count::Drives(_) | Count::Border(_)))
        .collect();
    let cost = |from: usize, to: usize| {
        let time = context.vehicles.drive(from, to) << context.shift;
        let mut cost = time - earned[from] - earned[to] + shared[from * size + to];
        for (decision, price) in &on_drives {
            if counts_drive(&decision.count, [from, to]) {
                cost -= (!decision.is_ban()).then_some(decision.sign * *price)?;
            }
        }
        (from != to && !flown[from] && !flown[to]).then_some((cost, to))
    };
    let row = |from| {
        let mut row: Vec<_> = (0..size).filter_map(|to| cost(from, to)).collect();
        row.sort_unstable();
        row
    };
    (0..size).map(row).collect()
}
