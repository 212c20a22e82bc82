//! Pigment sequencing: one unit a period, with costs for changeovers and for stock.

use super::words::{self, Words};
use super::{Heading, ITEM_COUNTS, check_order, check_total};
use crate::text::Fault;
use crate::{Cause, ReadError, Rules, SolutionFault, Text};

const MAX_PERIODS: i64 = 100_000;
const MAX_COST: i64 = 1_000_000_000;

/// An order for one unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Order {
    /// Counted from 0.
    pub kind: usize,
    /// The last period in which it can be made, counted from 1.
    pub due: i64,
}

/// An instance of pigment sequencing.
#[derive(Clone, Debug)]
pub struct Pigments {
    /// Its name and its notes.
    pub heading: Heading,
    /// By kind, and then by period. Order 1 is first.
    pub orders: Vec<Order>,
    /// From each kind to each. The diagonal is zero.
    pub changeovers: Vec<Vec<i64>>,
    /// By kind: what a unit costs for each period that it is early.
    pub stocking: Vec<i64>,
}

impl Pigments {
    /// Whether `text` is such an instance.
    pub fn recognises(text: &Text) -> bool {
        words::may_be_numbers(text) && Self::parse(text, &Rules::default()).is_ok()
    }

    /// Reads the layout of Coppé, Gillard and Schaus.
    pub fn parse(text: &Text, rules: &Rules) -> Result<Self, ReadError> {
        words::read(text, |words| Self::take(words, Heading::new(text.stem(), rules)))
    }

    fn take(words: &mut Words, heading: Heading) -> Result<Self, Fault> {
        let periods = words.take("a number of periods", 1..=MAX_PERIODS)?;
        let kinds = words.take("a number of types", ITEM_COUNTS)? as usize;
        let stated = words.take("a number of orders", ITEM_COUNTS)?;
        let mut changeovers = Vec::new();
        for from in 0..kinds {
            changeovers.push(words.take_many(kinds, "a changeover cost", 0..=MAX_COST)?);
            if changeovers[from][from] > 0 {
                let cause = Cause::Unsupported("a cost for changing from a type to itself".into());
                return Err(words.fault(cause));
            }
        }
        let stocking = words.take_many(kinds, "a stocking cost", 0..=MAX_COST)?;
        let mut orders = Vec::new();
        for (kind, due) in (0..kinds).flat_map(|kind| (1..=periods).map(move |due| (kind, due))) {
            if words.take("a demand", 0..=1)? == 1 {
                orders.push(Order { kind, due });
            }
        }
        if orders.len() != stated as usize {
            let cause =
                format!("there are {} orders, but the file begins with {stated}", orders.len());
            return Err(words.fault(Cause::Inconsistent(cause)));
        }
        let dearest = orders.iter().map(|order| order.due * stocking[order.kind] + MAX_COST);
        check_total(dearest.map(i128::from).sum()).map_err(|cause| words.fault(cause))?;
        Ok(Self { heading, orders, changeovers, stocking })
    }

    /// The first period by which more units are due than can be made.
    pub fn overbooked_period(&self) -> Option<i64> {
        let mut dues: Vec<_> = self.orders.iter().map(|order| order.due).collect();
        dues.sort_unstable();
        dues.into_iter().zip(1..).find(|&(due, count)| count > due).map(|(due, _)| due)
    }

    /// The cost of making the orders in this `sequence`, each as late as it can be.
    pub fn check(&self, sequence: &[usize]) -> Result<i64, SolutionFault> {
        check_order(sequence, ("order", self.orders.len()))?;
        let (mut period, mut cost) = (i64::MAX, 0);
        for &item in sequence.iter().rev() {
            let Order { kind, due } = self.orders[item - 1];
            period = due.min(period - 1);
            if period < 1 {
                return Err(SolutionFault::NoTime { noun: "order", item });
            }
            cost += self.stocking[kind] * (due - period);
        }
        let kind = |item: usize| self.orders[item - 1].kind;
        let changes =
            sequence.windows(2).map(|pair| self.changeovers[kind(pair[0])][kind(pair[1])]);
        Ok(cost + changes.sum::<i64>())
    }
}
