//! The truck and its drone: their times, and their tours as decisions and as operations.

use colim_core::{Decision, Item, Path};
use colim_instance::{Operation, Tspd};

use super::{Call, Control};

/// The first bound tries this many ways to weigh the truck's time against the drone's.
const WEIGHINGS: i64 = 16;

/// An instance as the diagrams see it.
///
/// Where the truck may revisit, it takes the shortest way between two calls. It then never needs
/// to pass a location but to launch the drone or to let it land.
pub struct TruckAndDrone<'a> {
    pub(super) instance: &'a Tspd,
    /// Row by row: the truck's time, and the first location on its way.
    ways: Vec<(i64, usize)>,
}

impl<'a> TruckAndDrone<'a> {
    /// Finds the shortest ways, if the rules allow them.
    pub fn new(instance: &'a Tspd) -> Self {
        let size = instance.locations();
        let direct = |cell| (instance.drive(cell / size, cell % size), cell % size);
        let mut ways: Vec<_> = (0..size * size).map(direct).collect();
        for via in (0..size).filter(|_| instance.rules().allows_revisits()) {
            let onward: Vec<_> = ways[via * size..][..size].iter().map(|way| way.0).collect();
            for row in ways.chunks_mut(size) {
                let (there, first) = row[via];
                for (way, onward) in row.iter_mut().zip(&onward) {
                    if there + onward < way.0 {
                        *way = (there + onward, first);
                    }
                }
            }
        }
        Self { instance, ways }
    }

    /// The number of customers.
    #[inline]
    pub fn customers(&self) -> usize {
        self.instance.locations() - 1
    }

    #[inline]
    pub(super) fn drive(&self, from: usize, to: usize) -> i64 {
        self.ways[from * self.instance.locations() + to].0
    }

    #[inline]
    pub(super) fn fly(&self, from: usize, to: usize) -> i64 {
        self.instance.fly(from, to)
    }

    /// The time of a flight to `customer`.
    #[inline]
    pub(super) fn flight(&self, launch: usize, customer: usize, landing: usize) -> i64 {
        self.fly(launch, customer) + self.fly(customer, landing)
    }

    /// The truck has to reach a customer, or the drone has to come and go. A tour lasts at least
    /// as long as any weighted mean of what the two spend on that.
    pub(super) fn effort_bound(&self) -> i64 {
        let others = |customer| (0..=self.customers()).filter(move |&other| other != customer);
        let efforts = |to| {
            let drive = others(to).map(|from| self.drive(from, to)).min().unwrap_or(0);
            (drive, 2 * others(to).map(|from| self.fly(from, to)).min().unwrap_or(0))
        };
        let efforts: Vec<_> = (1..=self.customers()).map(efforts).collect();
        let mean = |weight: i64| {
            let least =
                |&(drive, fly): &(i64, i64)| (weight * drive).min((WEIGHINGS - weight) * fly);
            efforts.iter().map(least).sum::<i64>() / WEIGHINGS
        };
        (1..WEIGHINGS).map(mean).max().unwrap_or(0)
    }

    /// By location: all other customers, the nearest first.
    pub(super) fn neighbours(&self) -> Vec<Vec<Item>> {
        let by_distance = |from| {
            let mut others: Vec<_> = (1..=self.customers()).filter(|&to| to != from).collect();
            others.sort_by_key(|&to| self.fly(from, to));
            others
        };
        (0..=self.customers()).map(by_distance).collect()
    }

    /// No drive and no flight takes longer.
    pub(super) fn longest(&self) -> i64 {
        let pairs = (0..=self.customers()).flat_map(|from| (0..from).map(move |to| (from, to)));
        pairs.map(|(a, b)| self.drive(a, b).max(2 * self.fly(a, b))).max().unwrap_or(0)
    }

    /// The locations after `from` on the way to `to`.
    fn way(&self, from: usize, to: usize) -> impl Iterator<Item = usize> {
        let next =
            move |&at: &usize| (at != to).then(|| self.ways[at * self.instance.locations() + to].1);
        std::iter::successors(Some(from), next).skip(1)
    }

    /// The operations that `decisions` stand for.
    pub fn operations(&self, decisions: &[Decision]) -> Vec<Operation> {
        let (mut operations, mut via, mut start) = (Vec::new(), Vec::new(), 0);
        for control in decisions.iter().map(|&decision| Control::from(decision)) {
            if let Control::Both(call) | Control::Truck(call) = control {
                via.extend(self.way(via.last().copied().unwrap_or(start), call.location));
            }
            let drone = match control {
                Control::Drone(customer) => Some(customer),
                Control::Both(_) if !via.is_empty() => None,
                _ => continue,
            };
            let end = via.pop().unwrap_or(start);
            operations.push(Operation::new(start, end, drone, std::mem::take(&mut via)));
            start = end;
        }
        operations
    }

    /// The decisions of a solution. The truck serves a customer when it first comes by.
    pub fn decisions(&self, operations: &[Operation]) -> Vec<Decision> {
        let mut is_due = vec![true; self.instance.locations()];
        is_due[0] = false;
        let mut controls = Vec::new();
        for operation in operations {
            let mover = if operation.drone.is_some() { Control::Truck } else { Control::Both };
            let call = |location| Call { location, serves: std::mem::take(&mut is_due[location]) };
            controls.extend(operation.stops().map(call).map(mover));
            controls.extend(operation.drone.map(Control::Drone));
        }
        self.path(controls).decisions
    }

    /// The path of `controls`, which may lack the last one.
    pub(super) fn path(&self, mut controls: Vec<Control>) -> Path {
        if controls.last() != Some(&Control::END) {
            controls.push(Control::END);
        }
        let (mut time, mut at, mut launch) = (0, 0, (0, 0));
        for &control in &controls {
            match control {
                Control::Both(Call { location, .. }) | Control::Truck(Call { location, .. }) => {
                    (time, at) = (time + self.drive(at, location), location);
                }
                Control::Drone(to) => time = time.max(launch.0 + self.flight(launch.1, to, at)),
            }
            if !matches!(control, Control::Truck(_)) {
                launch = (time, at);
            }
        }
        Path {
            decisions: controls.into_iter().map(Decision::from).collect(),
            cost: time,
            ..Path::default()
        }
    }
}
