//! What a certificate is about.

use colim_instance::{Cvrp, Sequence, Tspd, VehicleType, Vrp};
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::Rejection;

/// An instance and its rules.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Subject {
    /// Only for the reader: a file may be renamed.
    pub name: String,
    /// Such as `cvrp`.
    pub problem: String,
    /// The fleet rule, or the drone rules.
    pub rules: String,
    /// The rounding rule.
    pub rounding: String,
    /// The ticks in one unit of the instance file.
    pub ticks_per_unit: i64,
    /// Of the numbers that define the instance, so it does not depend on how the file is laid out.
    pub sha256: String,
}

fn hash(numbers: impl Iterator<Item = u64>) -> String {
    let mut hasher = Sha256::new();
    let mut bytes = Vec::new();
    numbers.for_each(|number| {
        bytes.extend(number.to_le_bytes());
        if bytes.len() >= 1 << 14 {
            hasher.update(&bytes);
            bytes.clear();
        }
    });
    hasher.update(&bytes);
    hex::encode(hasher.finalize())
}

/// Each kind of limit that `instance` has beyond sums and windows, after a number of its own.
fn further_limits(instance: &Cvrp) -> Vec<u64> {
    let (cargo, locations, mut numbers) = (instance.cargo(), 0..instance.locations(), Vec::new());
    let mut add = |kind: u64, own: Vec<u64>| {
        numbers.extend((!own.is_empty()).then_some(u64::MAX - kind).into_iter().chain(own));
    };
    add(0, locations.clone().filter(|_| cargo.has_pickups()).map(|at| cargo.pickup(at)).collect());
    add(1, locations.clone().filter(|&at| cargo.is_backhaul(at)).map(|at| at as u64).collect());
    add(
        2,
        cargo
            .requests()
            .iter()
            .flat_map(|own| [own.pickup as u64, own.delivery as u64, own.load])
            .collect(),
    );
    if let Some(times) = instance.timetable() {
        let has_schedule = times.duration().is_some() || times.has_releases();
        let releases = locations.filter(|_| times.has_releases()).map(|at| times.release(at));
        let hours = times.depot_hours().into_iter().filter(|_| has_schedule);
        let all = [
            Vec::from_iter(times.distance()),
            Vec::from_iter(times.duration()),
            releases.collect(),
            hours.collect(),
        ];
        (3..)
            .zip(all)
            .for_each(|(kind, own)| add(kind, own.into_iter().map(|time| time as u64).collect()));
    }
    numbers
}

impl Subject {
    /// Hashes the locations, the capacity, and each demand followed by its row of costs.
    /// If time is limited, the timetable follows, and then whatever else limits a route.
    pub fn of_cvrp(instance: &Cvrp) -> Self {
        let locations = || 0..instance.locations();
        let row = |from| {
            let costs = locations().map(move |to| instance.cost(from, to) as u64);
            [instance.demand(from)].into_iter().chain(costs)
        };
        let sizes = [instance.locations() as u64, instance.capacity()];
        let times = instance.timetable().into_iter().flat_map(|times| {
            let stop = |at| [times.service(at)].into_iter().chain(times.window(at));
            [times.travel(1), times.horizon()]
                .into_iter()
                .chain(locations().flat_map(stop))
                .chain(times.length().filter(|_| times.has_windows()))
        });
        let rows = locations()
            .flat_map(row)
            .chain(times.map(|time| time as u64))
            .chain(further_limits(instance));
        Self {
            name: instance.name().into(),
            problem: instance.problem().into(),
            rules: instance.fleet().to_string(),
            rounding: instance.rounding().to_string(),
            ticks_per_unit: instance.ticks_per_unit(),
            sha256: hash(sizes.into_iter().chain(rows)),
        }
    }

    /// Hashes for each type the digits of the hash of its routing as a CVRP, its tariff, and its
    /// fewest and most routes; and then each customer's demand, and its prize or else all ones.
    pub fn of_vrp(instance: &Vrp) -> Self {
        let of_type = |VehicleType { routing, tariff, counts, .. }: &VehicleType| {
            let digits = Self::of_cvrp(routing).sha256.into_bytes().into_iter().map(u64::from);
            digits.chain(tariff.numbers()).chain([*counts.start() as u64, *counts.end() as u64])
        };
        let of_customer = |at| [instance.demand(at), instance.prize(at).unwrap_or(-1) as u64];
        let customers = (1..=instance.customers()).flat_map(of_customer);
        let aim =
            if instance.has_fewest_routes_first() { ", and the fewest routes first" } else { "" };
        Self {
            name: instance.name().into(),
            problem: instance.problem().into(),
            rules: format!("{}{aim}", instance.fleet()),
            rounding: instance.rounding().to_string(),
            ticks_per_unit: instance.ticks_per_unit(),
            sha256: hash(instance.types().iter().flat_map(of_type).chain(customers)),
        }
    }

    /// Hashes the digits of the hash of the instance as a CVRP, and each precedence once, in order.
    pub fn of_sequence(instance: &Sequence) -> Self {
        let routing = Self::of_cvrp(instance.routing());
        let precedences = instance.precedences().iter().sorted().dedup().flatten();
        let numbers = routing.sha256.bytes().map(u64::from).chain(precedences.map(|&at| at as u64));
        Self { problem: instance.problem().into(), sha256: hash(numbers), ..routing }
    }

    /// Hashes the locations and, for each pair, the truck's time, the drone's time, and at how many
    /// locations a flight from the first to the second may land.
    pub fn of_tspd(instance: &Tspd) -> Self {
        let locations = || 0..instance.locations();
        let pair = |(from, to)| {
            let landings = locations().filter(|&end| instance.may_fly(from, to, end)).count();
            [instance.drive(from, to) as u64, instance.fly(from, to) as u64, landings as u64]
        };
        let pairs = itertools::iproduct!(locations(), locations()).flat_map(pair);
        Self {
            name: instance.name().into(),
            problem: "tspd".into(),
            rules: instance.rules().to_string(),
            rounding: instance.rounding().to_string(),
            ticks_per_unit: instance.ticks_per_unit(),
            sha256: hash([instance.locations() as u64].into_iter().chain(pairs)),
        }
    }

    /// The first thing that tells it from `ours`: its name, and its value in the two.
    pub fn difference(&self, ours: &Self) -> Option<(&'static str, String, String)> {
        let parts = |subject: Self| {
            let instance = format!("{} at {} ticks", subject.sha256, subject.ticks_per_unit);
            [subject.problem, subject.rounding, instance, subject.rules]
        };
        let names = ["the problem", "the rounding", "the instance", "the rule"];
        let mut pairs = itertools::izip!(names, parts(self.clone()), parts(ours.clone()));
        pairs.find(|(_, theirs, ours)| theirs != ours)
    }

    pub(crate) fn must_be(&self, ours: Self) -> Result<(), Rejection> {
        match self.difference(&ours) {
            Some((what, theirs, ours)) => Err(Rejection::OtherSubject { what, theirs, ours }),
            None => Ok(()),
        }
    }
}
