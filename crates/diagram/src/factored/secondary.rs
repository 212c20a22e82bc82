//! Secondary resources that are numbers: sums over the arcs, and pairs in which each can raise the
//! other.
//!
//! As in decremental state-space relaxation, a pair binds only where paths have broken it: a label
//! keeps its *excess* from one critical location to the next, and is elsewhere taken to have none.
//! Read from either end, this allows the same walks.

use std::array::from_fn;

use colim_core::{Item, Limits, NO_ITEM, Stop};

use super::direction::Direction;
use super::graph::Factored;
use super::resources::{Resource, UNRANKED, Way};
use crate::Network;

/// No walk has more of a secondary resource than this, less one.
const TOO_MUCH: i64 = 1 << 29;
/// Added to any excess, this leaves none.
const NOTHING: i32 = i32::MIN;

/// The least that any walk needs of one resource up to each location. A walk's excess there is what
/// it has used beyond that. Backward, an amount is how far below its limit the resource has to be.
#[derive(Debug)]
pub(super) struct LeastUse {
    /// By direction and location.
    least: Vec<Vec<u32>>,
    /// By location: the most excess that a forward and a backward label may have together there.
    pub spare: Vec<i32>,
}

impl LeastUse {
    /// That of each secondary resource.
    pub fn all(network: &dyn Network, limits: &Limits) -> Result<Vec<Self>, Stop> {
        let mut all = Vec::new();
        for resource in 0..network.secondary_limits().len() {
            let forward = shortest_ways(network, resource, Direction::Forward, limits)?;
            let backward = match network.is_symmetric() {
                true => forward.clone(),
                false => shortest_ways(network, resource, Direction::Backward, limits)?,
            };
            all.push(Self { least: vec![forward, backward], spare: Vec::new() });
            if resource % 2 == 1 && network.is_coupled(resource / 2) {
                raise_second(network, &mut all, limits)?;
            }
        }
        for (own, &limit) in all.iter_mut().zip(network.secondary_limits()) {
            let spare = |(&before, &after)| limit as i32 - before as i32 - after as i32;
            own.spare = own.least[0].iter().zip(&own.least[1]).map(spare).collect();
        }
        Ok(all)
    }
}

/// Adds what its partner and its limits at the items show to the last of `all`.
fn raise_second(network: &dyn Network, all: &mut [LeastUse], limits: &Limits) -> Result<(), Stop> {
    let resource = all.len() - 1;
    for direction in [Direction::Forward, Direction::Backward] {
        for head in 1..=network.items() {
            limits.check()?;
            let by_way_of = |tail: Item| {
                let [own, partner] = terms(network, all, resource, (direction, tail, head));
                own.max(partner)
            };
            let tails = (0..=network.items()).filter(|&tail| tail != head);
            let least = &all[resource].least[direction as usize];
            let mut raised =
                i64::from(least[head]) + i64::from(tails.map(by_way_of).min().unwrap_or(0).max(0));
            if direction == Direction::Backward {
                let limit = network.secondary_limits()[resource];
                raised = raised
                    .max(i64::from(limit) - i64::from(network.secondary_limit_at(resource, head)));
            }
            all[resource].least[direction as usize][head] = raised.min(TOO_MUCH) as u32;
        }
    }
    Ok(())
}

/// After an arc into an item, the excess of `resource` is at least the first of these above what it
/// was, and at least the second above what that of its partner was.
#[inline]
fn terms(
    network: &dyn Network,
    all: &[LeastUse],
    resource: usize,
    (direction, tail, head): (Direction, Item, Item),
) -> [i32; 2] {
    let ((from, to), partner) = (direction.orient((tail, head)), resource ^ 1);
    let least = |resource: usize, at: Item| i64::from(all[resource].least[direction as usize][at]);
    let lead = network.is_coupled(resource / 2).then(|| match direction {
        Direction::Forward => network.secondary_lead(resource, from, to).map(i64::from),
        Direction::Backward => {
            let [own, other] =
                [resource, partner].map(|of| i64::from(network.secondary_limits()[of]));
            network.secondary_lead(partner, from, to).map(|lead| i64::from(lead) + own - other)
        }
    });
    let excess =
        |amount: i64| (amount - least(resource, head)).clamp(-2 * TOO_MUCH, 2 * TOO_MUCH) as i32;
    [
        excess(least(resource, tail) + i64::from(network.secondary_use(resource, from, to))),
        lead.flatten().map_or(NOTHING, |lead| excess(least(partner, tail) + lead)),
    ]
}

/// Whether the walk through `items` keeps to the limits of one `pair`, if it forgets its excess
/// wherever a location is not `critical`.
pub(super) fn allows(
    graph: &Factored,
    pair: usize,
    mut items: impl Iterator<Item = Item>,
    critical: impl Fn(Item) -> bool,
) -> bool {
    let all = &graph.layout.least_use;
    let extend = |excess: [i32; 2], way @ (_, tail, head)| {
        from_fn(|side| match 2 * pair + side {
            resource if resource < all.len() && critical(tail) && critical(head) => {
                let [own, partner] = terms(graph.network, all, resource, way);
                (excess[side] + own).max(excess[1 - side] + partner).max(0)
            }
            _ => 0,
        })
    };
    let fits = |excess: [i32; 2], at: Item| {
        all[2 * pair..].iter().zip(excess).all(|(of, excess)| excess <= of.spare[at])
    };
    let (mut excess, mut tail) = ([0; 2], NO_ITEM);
    items.all(|head| {
        (excess, tail) = (extend(excess, (Direction::Forward, tail, head)), head);
        fits(excess, head)
    }) && {
        let back = extend([0; 2], (Direction::Backward, NO_ITEM, tail));
        fits(from_fn(|side| excess[side] + back[side]), tail)
    }
}

/// By location: the least use from one end of a walk, by Dijkstra's algorithm.
fn shortest_ways(
    network: &dyn Network,
    resource: usize,
    direction: Direction,
    limits: &Limits,
) -> Result<Vec<u32>, Stop> {
    let mut least = vec![u32::MAX; network.items() + 1];
    let (mut open, mut tail): (Vec<_>, _) = ((1..least.len()).collect(), NO_ITEM);
    least[NO_ITEM] = 0;
    while !open.is_empty() {
        limits.check()?;
        let mut nearest = (u32::MAX, 0);
        for (place, &head) in open.iter().enumerate() {
            let (from, to) = direction.orient((tail, head));
            least[head] = least[head].min(least[tail] + network.secondary_use(resource, from, to));
            nearest = nearest.min((least[head], place));
        }
        tail = open.swap_remove(nearest.1);
    }
    Ok(least)
}

/// That of each of the first `N` resources.
#[derive(Clone, Copy, Debug)]
pub(super) struct Excess<const N: usize>([i32; N]);

impl<const N: usize> Default for Excess<N> {
    fn default() -> Self {
        Self([0; N])
    }
}

/// What an arc does to the first `N` resources. `LEADS` is 1 if partners may raise each other.
#[derive(Clone, Copy, Debug)]
pub(super) struct Amounts<const N: usize, const LEADS: usize> {
    adds: [i32; N],
    leads: [[i32; N]; LEADS],
    /// The most excess at the head.
    spare: [i32; N],
}

/// Limits on sums over the arcs, such as a length, or a load beside time windows.
pub(super) type Additive = Amounts<2, 0>;
/// Also those on a peak load, on a duration, and under release times.
pub(super) type Coupled<const N: usize> = Amounts<N, 1>;

impl<const N: usize, const LEADS: usize> Resource for Amounts<N, LEADS> {
    type Value = Excess<N>;

    fn on(Way { graph, direction, tail, head, is_exact }: Way) -> Option<Self> {
        let mut arc = Self { adds: [NOTHING; N], leads: [[NOTHING; N]; LEADS], spare: [0; N] };
        let all = &graph.layout.least_use;
        for (kind, least_use) in all.iter().enumerate().take(N) {
            arc.spare[kind] = least_use.spare[head];
            if is_exact || [tail, head].iter().all(|&at| graph.critical.has(kind / 2, at)) {
                let [own, partner] = terms(graph.network, all, kind, (direction, tail, head));
                arc.adds[kind] = own;
                arc.leads.iter_mut().for_each(|leads| leads[kind] = partner);
            } else {
                arc.spare[kind] = arc.spare[kind].min(0);
            }
        }
        arc.extend(Excess::default()).1.then_some(arc)
    }

    #[inline(always)]
    fn extend(self, Excess(leaving): Excess<N>) -> (Excess<N>, bool) {
        let excess = from_fn(|kind| {
            let raised =
                self.leads.first().map_or(0, |leads| (leaving[kind ^ 1] + leads[kind]).max(0));
            (leaving[kind] + self.adds[kind]).max(raised)
        });
        let within = from_fn(|kind| self.spare[kind].min(excess[kind]));
        (Excess(within), Self::dominates(Excess(excess), Excess(self.spare)))
    }

    #[inline(always)]
    fn dominates(Excess(excess): Excess<N>, Excess(other): Excess<N>) -> bool {
        (0..N).fold(true, |all, kind| all & (excess[kind] <= other[kind]))
    }

    #[inline(always)]
    fn joins(graph: &Factored, item: Item, one: Excess<N>, other: Excess<N>) -> bool {
        let mut resources = graph.layout.least_use.iter().zip(one.0).zip(other.0);
        resources.all(|((least_use, one), other)| one + other <= least_use.spare[item])
    }

    /// The first resource ranks the labels, and so those with an excess of another dominate none.
    #[inline(always)]
    fn ranks(Excess(excess): Excess<N>) -> [i32; 2] {
        let others = excess[1..].iter().fold(0, |all, own| all | own);
        [excess[0], if others == 0 { excess[0] } else { UNRANKED }]
    }

    fn max_rank(graph: &Factored) -> i32 {
        let first = graph.layout.least_use.first().filter(|_| graph.critical.binds(0));
        first.map_or(0, |least_use| least_use.spare[0])
    }
}
