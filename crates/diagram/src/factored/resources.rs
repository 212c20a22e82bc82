//! Resource extension: what an arc does to a label, for each kind of resource.
//!
//! The *main* resource orders the labels, and so is a number of which less is better. Any others
//! are *secondary*. A value of either trait is what one arc does, and the labelling is compiled for
//! each combination in [`Resources`], so a resource that is absent costs nothing.

use std::array::from_fn;
use std::fmt::Debug;

use colim_core::Item;

use super::direction::Direction;
use super::graph::Factored;
use crate::SECONDARIES;

/// Above every rank.
const UNRANKED: i32 = 1 << 30;

/// An arc, as labels of one direction take it.
#[derive(Clone, Copy)]
pub(super) struct Way<'a> {
    pub graph: &'a Factored<'a>,
    pub direction: Direction,
    pub tail: Item,
    pub head: Item,
    /// Whether every location counts as critical.
    pub is_exact: bool,
}

/// Items add their weights to it in any case.
pub(super) trait MainResource: Copy + Debug + Send + Sync {
    /// If not, a label arrives in the bucket that it has left.
    const GROWS_ON_ARCS: bool;

    /// What the arc does, and the most with which a label may enter it; unless none can.
    fn on(way: Way) -> Option<(Self, u32)>;

    /// The amount on arrival.
    fn extend(self, leaving: u32) -> u32;

    /// The least that the arc adds.
    fn least_growth(self) -> u32;
}

/// A resource of which a label carries any value.
pub(super) trait Resource: Copy + Debug + Send + Sync {
    /// The default is that of the empty path, and dominates all others.
    type Value: Copy + Debug + Default + Send + Sync;

    /// What the arc does, unless no label can take it.
    fn on(way: Way) -> Option<Self>;

    /// The value on arrival, and whether that is feasible. Most arcs fail, and at random, so this
    /// should not branch.
    fn extend(self, leaving: Self::Value) -> (Self::Value, bool);

    /// Whether each completion of a label with `other` suits one with `value`.
    fn dominates(value: Self::Value, other: Self::Value) -> bool;

    /// Whether a forward and a backward label at `item` make a feasible path.
    fn joins(graph: &Factored, item: Item, one: Self::Value, other: Self::Value) -> bool;

    /// For quick tests, two numbers that are not negative: a value dominates each whose first
    /// number is at least its second.
    fn ranks(value: Self::Value) -> [i32; 2];

    /// The greatest first rank of any value that [`Self::extend`] gives.
    fn max_rank(graph: &Factored) -> i32;
}

/// A main resource and a secondary one.
pub(super) trait Resources: Copy + Debug + Send + Sync + 'static {
    type Main: MainResource;
    type Secondary: Resource;
}

impl<M: MainResource + 'static, S: Resource + 'static> Resources for (M, S) {
    type Main = M;
    type Secondary = S;
}

/// What a label carries of the secondary resource.
pub(super) type Value<R> = <<R as Resources>::Secondary as Resource>::Value;

/// A load, which only the items add to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Load;

impl MainResource for Load {
    const GROWS_ON_ARCS: bool = false;

    fn on(Way { graph, head, .. }: Way) -> Option<(Self, u32)> {
        Some((Self, graph.capacity.checked_sub(graph.weights[head])?))
    }

    #[inline(always)]
    fn extend(self, leaving: u32) -> u32 {
        leaving
    }

    fn least_growth(self) -> u32 {
        0
    }
}

/// A time, which passes on arcs and while a vehicle waits. With neither, it is a load.
#[derive(Clone, Copy, Debug)]
pub(super) struct Time {
    travel: u32,
    opens: u32,
}

impl MainResource for Time {
    const GROWS_ON_ARCS: bool = true;

    fn on(Way { graph, direction, tail, head, .. }: Way) -> Option<(Self, u32)> {
        let [opens, closes] = graph.time_window(direction, head);
        let last_start = closes.checked_sub(graph.weights[head])?;
        let earliest = graph.time_window(direction, tail)[0] + graph.weights[tail];
        if graph.timed && opens.max(earliest) > last_start {
            return None;
        }
        let travel = graph.travel_time(direction, (tail, head));
        let latest = last_start.checked_sub(travel)?;
        (!graph.timed || earliest <= latest).then_some((Self { travel, opens }, latest))
    }

    #[inline(always)]
    fn extend(self, leaving: u32) -> u32 {
        (leaving + self.travel).max(self.opens)
    }

    fn least_growth(self) -> u32 {
        self.travel
    }
}

/// No secondary resource.
impl Resource for () {
    type Value = ();

    fn on(_: Way) -> Option<Self> {
        Some(())
    }

    #[inline(always)]
    fn extend(self, (): ()) -> ((), bool) {
        ((), true)
    }

    #[inline(always)]
    fn dominates((): (), (): ()) -> bool {
        true
    }

    #[inline(always)]
    fn joins(_: &Factored, _: Item, (): (), (): ()) -> bool {
        true
    }

    #[inline(always)]
    fn ranks((): ()) -> [i32; 2] {
        [0; 2]
    }

    fn max_rank(_: &Factored) -> i32 {
        0
    }
}

/// Limits on sums over the arcs, such as a length, or a load beside time windows.
///
/// As in decremental state-space relaxation, they bind only where paths have broken one: a label
/// keeps its [excess](super::secondary::LeastUse) from one critical location to the next, and is
/// elsewhere taken to have none. Read from either end, this allows the same walks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Additive {
    adds: [i32; SECONDARIES],
    /// The most excess at the head.
    spare: [i32; SECONDARIES],
}

impl Resource for Additive {
    type Value = [i32; SECONDARIES];

    fn on(Way { graph, direction, tail, head, is_exact }: Way) -> Option<Self> {
        let mut arc = Self { adds: [i32::MIN; SECONDARIES], spare: [0; SECONDARIES] };
        for (kind, least_use) in graph.layout.least_use.iter().enumerate() {
            arc.spare[kind] = least_use.spare[head];
            if is_exact || graph.critical[tail] && graph.critical[head] {
                arc.adds[kind] = least_use.excess(graph.network, direction, (tail, head));
            } else {
                arc.spare[kind] = arc.spare[kind].min(0);
            }
        }
        arc.extend([0; SECONDARIES]).1.then_some(arc)
    }

    #[inline(always)]
    fn extend(self, leaving: Self::Value) -> (Self::Value, bool) {
        let excess = from_fn(|kind| (leaving[kind] + self.adds[kind]).max(0));
        (from_fn(|kind| self.spare[kind].min(excess[kind])), Self::dominates(excess, self.spare))
    }

    #[inline(always)]
    fn dominates(excess: Self::Value, other: Self::Value) -> bool {
        (0..SECONDARIES).fold(true, |all, kind| all & (excess[kind] <= other[kind]))
    }

    #[inline(always)]
    fn joins(graph: &Factored, item: Item, one: Self::Value, other: Self::Value) -> bool {
        let mut resources = graph.layout.least_use.iter().zip(one).zip(other);
        resources.all(|((least_use, one), other)| one + other <= least_use.spare[item])
    }

    /// The first resource ranks the labels, and so those with an excess of another dominate none.
    #[inline(always)]
    fn ranks([first, others @ ..]: Self::Value) -> [i32; 2] {
        [first, if others == [0; SECONDARIES - 1] { first } else { UNRANKED }]
    }

    fn max_rank(graph: &Factored) -> i32 {
        let first = graph.layout.least_use.first().filter(|_| !graph.critical.is_clear());
        first.map_or(0, |least_use| least_use.spare[0])
    }
}
