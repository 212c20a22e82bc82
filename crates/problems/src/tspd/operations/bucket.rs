//! The labels at one stop, and which of them dominates which.

use colim_core::Item;
use colim_instance::Tspd;

use super::memory::Visited;
use super::states::{State, States};

const CHAMPIONS: usize = 16;

/// The truck's way from a launch. Costs are reduced, and leave out the flight's prize.
#[derive(Clone, Copy)]
pub(super) struct Label {
    /// By the truck's clock.
    pub cost: i64,
    /// By the drone's clock, when it reaches its customer.
    pub drone_cost: i64,
    pub state: State,
    pub parent: u32,
    pub memory: Visited,
    pub drives: u16,
    pub stop: u16,
    pub launch: u16,
}

/// When one label of a flight to `customer` can stand for another.
pub(super) struct Dominance<'a> {
    pub instance: &'a Tspd,
    pub states: &'a States,
    pub customer: Item,
    /// A heuristic overlooks penalties up to this, and then the ng-memory too.
    pub tolerance: i64,
}

impl Dominance<'_> {
    #[inline]
    fn holds(&self, first: &Label, second: &Label) -> bool {
        let instance = self.instance;
        let flown = |label: &Label| instance.leg(self.customer, label.launch.into());
        let lead = (second.cost - first.cost).min(second.drone_cost - first.drone_cost);
        let room = lead + self.tolerance;
        (lead >= 0) & ((first.memory & !second.memory == 0) | (self.tolerance > 0))
            && self.states.penalty(first.state & !second.state, first.stop.into(), room) <= room
            && (first.drives <= second.drives || usize::from(first.drives) < instance.locations())
            && (!instance.has_range() || flown(first) <= flown(second))
    }
}

/// None of its labels dominates a later one, unless that is a launch.
#[derive(Clone, Default)]
pub(super) struct Bucket {
    /// The cheapest first.
    pub labels: Vec<Label>,
    /// By label: the least `drone_cost` of it and the cheaper ones.
    pub least_drone_costs: Vec<i64>,
    /// Those that have most recently dominated another, which they are likely to do again.
    champions: Vec<Label>,
}

impl Bucket {
    /// `label` is no cheaper than any here.
    pub fn push(&mut self, label: Label) {
        let least = self.least_drone_costs.last().map_or(i64::MAX, |&least| least);
        self.least_drone_costs.push(least.min(label.drone_cost));
        self.labels.push(label);
    }

    #[inline]
    pub fn champion_dominates(&mut self, label: &Label, rule: &Dominance, work: &mut u64) -> bool {
        let found = self.champions.iter().position(|other| rule.holds(other, label));
        *work += 8 * found.unwrap_or(self.champions.len()) as u64;
        found.inspect(|&at| self.champions.swap(at, at / 2)).is_some()
    }

    /// Whether any label here does.
    pub fn dominates(&mut self, label: &Label, rule: &Dominance, work: &mut u64) -> bool {
        if self.champion_dominates(label, rule, work) {
            return true;
        }
        let first = self.least_drone_costs.partition_point(|&least| least > label.drone_cost);
        let rivals = &self.labels[first..];
        let found = rivals.iter().position(|other| rule.holds(other, label));
        *work += 6 * found.unwrap_or(rivals.len()) as u64;
        if let Some(at) = found {
            self.champions.truncate(CHAMPIONS - 1);
            self.champions.insert(self.champions.len() / 2, rivals[at]);
        }
        found.is_some()
    }
}
