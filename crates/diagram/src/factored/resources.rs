//! Resource extension: what an arc does to a label, for each kind of resource.
//!
//! The *main* resource orders the labels, and so is a number of which less is better. Any others
//! are *secondary*. A value of either trait is what one arc does, and the labelling is compiled for
//! each combination in [`Resources`], so a resource that is absent costs nothing.

use std::fmt::Debug;

use colim_core::Item;

use super::direction::Direction;
use super::graph::Factored;

/// Above every rank.
pub(super) const UNRANKED: i32 = 1 << 30;

/// An arc, as labels of one direction take it.
#[derive(Clone, Copy)]
pub(super) struct Way<'a> {
    pub graph: &'a Factored<'a>,
    pub direction: Direction,
    pub tail: Item,
    pub head: Item,
    /// Whether every location and every request counts as critical.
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
    /// The default is that of the empty path, and dominates all others that are alike.
    type Value: Copy + Debug + Default + Send + Sync;

    /// Whether some values are not [alike](Self::is_alike). Labels are then found by their keys.
    const HAS_KEYS: bool = false;

    /// What the arc does, unless no label can take it.
    fn on(way: Way) -> Option<Self>;

    /// The value on arrival, and whether that is feasible. Most arcs fail, and at random, so this
    /// should not branch.
    fn extend(self, leaving: Self::Value) -> (Self::Value, bool);

    /// False only if no path completes a label with `value`, which is `at` an item with so much of
    /// the main resource.
    #[inline(always)]
    fn may_finish(_: &Factored, _: Direction, _at: (Item, u32), _value: Self::Value) -> bool {
        true
    }

    /// If not, neither dominates the other, and they make no feasible path.
    #[inline(always)]
    fn is_alike(_: Self::Value, _: Self::Value) -> bool {
        true
    }

    /// A hash, which is the same for two values that join or of which one dominates.
    #[inline(always)]
    fn key(_: &Factored, _: Self::Value) -> u32 {
        0
    }

    /// Whether each completion of a label with `other` suits one with `value`.
    fn dominates(value: Self::Value, other: Self::Value) -> bool;

    /// Whether a forward and a backward label at `item` make a path of the relaxation.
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

/// Two at once. Their labels have no ranks.
impl<A: Resource, B: Resource> Resource for (A, B) {
    type Value = (A::Value, B::Value);
    const HAS_KEYS: bool = A::HAS_KEYS || B::HAS_KEYS;

    fn on(way: Way) -> Option<Self> {
        A::on(way).zip(B::on(way))
    }

    #[inline(always)]
    fn extend(self, (a, b): Self::Value) -> (Self::Value, bool) {
        let ((a, first_fits), (b, second_fits)) = (self.0.extend(a), self.1.extend(b));
        ((a, b), first_fits & second_fits)
    }

    fn may_finish(graph: &Factored, way: Direction, at: (Item, u32), (a, b): Self::Value) -> bool {
        A::may_finish(graph, way, at, a) && B::may_finish(graph, way, at, b)
    }

    fn is_alike(one: Self::Value, other: Self::Value) -> bool {
        A::is_alike(one.0, other.0) && B::is_alike(one.1, other.1)
    }

    fn key(graph: &Factored, (a, b): Self::Value) -> u32 {
        A::key(graph, a) ^ B::key(graph, b)
    }

    #[inline(always)]
    fn dominates(one: Self::Value, other: Self::Value) -> bool {
        A::dominates(one.0, other.0) & B::dominates(one.1, other.1)
    }

    fn joins(graph: &Factored, item: Item, one: Self::Value, other: Self::Value) -> bool {
        A::joins(graph, item, one.0, other.0) && B::joins(graph, item, one.1, other.1)
    }

    fn ranks(_: Self::Value) -> [i32; 2] {
        [0, UNRANKED]
    }

    fn max_rank(_: &Factored) -> i32 {
        0
    }
}
