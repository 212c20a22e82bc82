//! Whether a part of a route has the time left for the other ends of its open requests.

use super::Setting;
use super::parts::Part;
use crate::Rejection;

/// By two customers: the least load from the end of the service at one to the start at the other.
pub(super) struct LeastTransits(Vec<Vec<u32>>);

impl LeastTransits {
    /// Each pair tries each customer as a stop in between.
    pub fn new(Setting { loads, customers, goes_on, .. }: &Setting) -> Result<Self, Rejection> {
        let direct = |from| (0..=*customers).map(|to| loads.transit(from, to)).collect();
        let mut least: Vec<Vec<u32>> = (0..=*customers).map(direct).collect();
        for stop in 1..=*customers {
            goes_on()?;
            let from_stop = least[stop].clone();
            for from in &mut least {
                let after_stop = from[stop] + loads.weights[stop];
                from.iter_mut()
                    .zip(&from_stop)
                    .for_each(|(best, rest)| *best = (after_stop + rest).min(*best));
            }
        }
        Ok(Self(least))
    }

    /// For a `part` from one end, which arrives at `customer` with `load`. Each two of the stops
    /// that it owes have to fit in one order or the other.
    pub fn allow(
        &self,
        setting: &Setting,
        direction: usize,
        (customer, load): (usize, u32),
        part: &Part,
    ) -> bool {
        let (loads, cargo) = (&setting.loads, setting.instance.cargo());
        let reach = |(at, load): (usize, u32), next: usize| {
            let transit = if direction == 0 { self.0[at][next] } else { self.0[next][at] };
            let margins = loads.margins(next);
            let load = (load + transit).max(margins[direction]) + loads.weights[next];
            (u64::from(load) + u64::from(margins[1 - direction]) <= loads.capacity.into())
                .then_some((next, load))
        };
        let requests = part.open.iter().filter_map(|&pickup| cargo.request_at(pickup as usize));
        let owed = requests
            .map(|(_, own)| [own.delivery, own.pickup][direction])
            .filter(|&at| at != customer);
        let left = (customer, load + loads.weights[customer]);
        let in_turn =
            |first, second| reach(left, first).and_then(|after| reach(after, second)).is_some();
        owed.clone().enumerate().all(|(count, one)| {
            reach(left, one).is_some()
                && owed.clone().take(count).all(|other| in_turn(one, other) || in_turn(other, one))
        })
    }
}
