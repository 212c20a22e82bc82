//! Random instances of the TSP with drone, and their optima by enumeration of operations.

use colim_instance::{DroneRules, Tspd};
use fastrand::Rng;

use crate::random;

const NEVER: i64 = i64::MAX / 4;

/// An instance in the plane, around one hub, or with arbitrary times. Some have a range, some
/// bar the drone from customers, and some have times too long for fixed point to hold exactly.
pub fn instance(rng: &mut Rng, customers: usize, rules: DroneRules) -> Tspd {
    let (kind, speed) = (rng.u8(..4), [0.7, 1.0, 2.0, 4.0][rng.usize(..4)]);
    let unit = [1.0, 1.0, 1.0, 1e8][rng.usize(..4)];
    let spread = |rng: &mut Rng| if kind == 1 { rng.f64().powi(3) } else { 1.0 };
    let point = |_| {
        let radius = 100.0 * spread(rng);
        (radius * (rng.f64() - 0.5), radius * (rng.f64() - 0.5))
    };
    let points: Vec<_> = (0..=customers).map(point).collect();
    let [truck, drone] = [1.0, speed].map(|speed| {
        let mut times = vec![vec![0; customers + 1]; customers + 1];
        for (a, b) in (0..=customers).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let distance = (points[a].0 - points[b].0).hypot(points[a].1 - points[b].1);
            let distance = if kind == 0 { 100.0 * rng.f64() } else { distance };
            times[a][b] = (unit * distance / speed) as i64;
            times[b][a] = times[a][b];
        }
        times
    });
    let range =
        if rng.u8(..3) == 0 { (unit * 120.0 * rng.f64() / speed).floor() } else { f64::INFINITY };
    let barred = if rng.u8(..3) == 0 { random::subset(rng, customers, 2) } else { vec![] };
    Tspd::from_matrices("random", &truck, &drone, rules).unwrap().restricted(range, &barred)
}

/// A set of customers as bits, and a place: a location, or after those the end of the tour.
type Table = Vec<Vec<i64>>;

/// Applies `relax` to each entry that is reached, until it lowers none.
fn settle(table: &mut Table, relax: impl Fn(usize, usize, &mut dyn FnMut(usize, usize, i64))) {
    for set in 0..table.len() {
        let mut open: Vec<_> = (0..table[set].len()).filter(|&at| table[set][at] < NEVER).collect();
        while let Some(at) = open.pop() {
            let before = table[set][at];
            relax(set, at, &mut |next_set, next, time| {
                if before + time < table[next_set][next] {
                    table[next_set][next] = before + time;
                    open.extend((next_set == set).then_some(next));
                }
            });
        }
    }
}

/// The least duration of a solution, in ticks.
pub fn optimum(tspd: &Tspd) -> i64 {
    let (end, rules) = (tspd.locations(), tspd.rules());
    let location = |place: usize| place % end;
    let bit = |place: usize| (1 << location(place)) >> 1;
    let starting_at = |start: usize| {
        let mut table = vec![vec![NEVER; end + 1]; 1 << (end - 1)];
        table[0][start] = 0;
        table
    };
    let walks_from = |start: usize| {
        let mut walks = starting_at(start);
        settle(&mut walks, |set, at, reach| {
            for next in (0..=end).filter(|&next| at != end && next != at) {
                if rules.allows_revisits() || (next != 0 && (set | bit(start)) & bit(next) == 0) {
                    reach(set | bit(next), next, tspd.drive(at, location(next)));
                }
            }
        });
        walks
    };
    let walks: Vec<_> = (0..=end).map(walks_from).collect();

    let mut tours = starting_at(0);
    settle(&mut tours, |done, start, reach| {
        let sets = (0..1 << (end - 1)).filter(|set| rules.allows_revisits() || set & done == 0);
        for (set, stop) in sets.flat_map(|set| (0..=end).map(move |stop| (set, stop))) {
            let driven = walks[start][set][stop];
            if driven == NEVER || (stop == start && !rules.allows_loops()) {
                continue;
            }
            reach(done | set, stop, driven);
            let (launch, landing) = (location(start), location(stop));
            for customer in (1..end).filter(|&customer| (done | set) & bit(customer) == 0) {
                if tspd.may_fly(launch, customer, landing) {
                    let flown = tspd.fly(launch, customer) + tspd.fly(customer, landing);
                    reach(done | set | bit(customer), stop, driven.max(flown));
                }
            }
        }
    });
    tours[tours.len() - 1][end]
}
