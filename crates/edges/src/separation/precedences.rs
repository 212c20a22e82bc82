//! Precedence cuts.
//!
//! A minimum cut for each direct precedence gives a segment, and so do sets that are grown along
//! the flow. A segment that is tight, or nearly so, is then joined by others that need its arcs.

use colim_core::{Limits, Stop};
use fastrand::Rng;
use fixedbitset::FixedBitSet;

use super::MIN_VIOLATION;
use super::min_cut::Network;
use crate::{Cut, Edge, Order, Segment};

/// At most so many direct precedences are tried in a round.
const MAX_PAIRS: usize = 600;
const MAX_GROWN: usize = 40;
/// A cut with less slack is worth extending.
const MAX_SLACK: f64 = 0.5;
/// So many cuts are extended in a round, each up to so many segments. For each new segment so
/// many precedences are tried.
const MAX_SEEDS: usize = 150;
const MAX_SEGMENTS: usize = 8;
const TRIALS: usize = 4;

/// A direct precedence.
struct Pair {
    ends: [usize; 2],
    /// By arc: one way to send a unit of flow from the first to the second.
    usage: Vec<f64>,
}

struct Search<'a> {
    order: &'a Order,
    flow: &'a [(Edge, f64)],
    /// By arc: its ends in the order.
    arcs: Vec<Edge>,
    /// By location: the arcs that leave it, and those that enter it.
    at: Vec<[Vec<usize>; 2]>,
    network: Network,
    pairs: Vec<Pair>,
    work: u64,
}

/// Cuts that `flow` is likely to violate. Some extend those that are `priced`.
pub(super) fn cuts(
    order: &Order,
    (flow, priced): (&[(Edge, f64)], &[&Cut]),
    (rng, limits): (&mut Rng, &Limits),
    work: &mut u64,
) -> Result<Vec<Cut>, Stop> {
    let mut search = Search::new(order, flow);
    let mut pairs: Vec<_> = order.direct_pairs().collect();
    rng.shuffle(&mut pairs);
    let mut found: Vec<_> =
        pairs.into_iter().take(MAX_PAIRS).filter_map(|ends| search.test(ends)).collect();
    for customer in 1..order.end() {
        limits.check()?;
        found.extend([0, 1].into_iter().filter_map(|side| search.grow(customer, side)));
    }
    let mut seeds: Vec<_> = found.into_iter().map(|segment| vec![segment]).collect();
    seeds.extend(priced.iter().map(|cut| cut.segments().to_vec()).filter(|own| !own.is_empty()));
    rng.shuffle(&mut seeds);
    for segments in seeds.iter_mut().take(MAX_SEEDS) {
        limits.check()?;
        search.improve(segments);
        while segments.len() < MAX_SEGMENTS && search.extend(segments) {
            search.improve(segments);
        }
    }
    *work += search.work + 2 * search.network.work;
    Ok(seeds.into_iter().map(Cut::Precedence).collect())
}

impl<'a> Search<'a> {
    fn new(order: &'a Order, flow: &'a [(Edge, f64)]) -> Self {
        let to_end =
            |&([tail, head], _): &(Edge, f64)| [tail, if head == 0 { order.end() } else { head }];
        let arcs: Vec<_> = flow.iter().map(to_end).collect();
        let mut at = vec![[Vec::new(), Vec::new()]; order.end() + 1];
        for (arc, ends) in arcs.iter().enumerate() {
            (0..2).for_each(|side| at[ends[side]][side].push(arc));
        }
        let network = Network::new(order.end() + 1, arcs.iter().copied());
        Self { order, flow, arcs, at, network, pairs: Vec::new(), work: 0 }
    }

    /// The segment between two locations, if less than a unit of flow leads along it.
    fn test(&mut self, ends: [usize; 2]) -> Option<Segment> {
        let sets = ends.map(|end| self.order.set_of([end]));
        let found = self.cheapest(sets, &vec![false; self.arcs.len()], 1.0 - MIN_VIOLATION);
        let usage = self.network.flows().iter().step_by(2).copied().collect();
        self.pairs.push(Pair { ends, usage });
        found.map(|(segment, _)| segment)
    }

    /// The segment between two sets that adds the least flow to the arcs that are `counted`, and
    /// that flow, if it is below `limit`.
    fn cheapest(
        &mut self,
        sets: [FixedBitSet; 2],
        counted: &[bool],
        limit: f64,
    ) -> Option<(Segment, f64)> {
        let outside = self.order.outside(&sets[0], &sets[1]);
        let [sources, sinks] =
            sets.each_ref().map(|set| set.difference(&outside).collect::<Vec<_>>());
        let capacity = |arc: usize| {
            let is_usable = arc.is_multiple_of(2) && !counted[arc / 2];
            let is_usable = is_usable && !self.arcs[arc / 2].iter().any(|&end| outside[end]);
            if is_usable { self.flow[arc / 2].1 } else { 0.0 }
        };
        // An order with a cycle has no tours, and the bound comes from the edges that it lacks.
        if !sets[0].is_disjoint(&sets[1]) {
            return None;
        }
        let cut = self.network.min_cut([&sources, &sinks], limit, capacity)?;
        let mut set = self.order.set_of(cut.side);
        if !cut.has_sources {
            set.toggle_range(..);
        }
        set.union_with(&sets[0]);
        set.difference_with(&sets[1]);
        let lifted = [0, 1].map(|first| self.lift(sets.clone(), &set, first));
        let weighed = lifted.map(|segment| (self.added_flow(&segment, counted), segment));
        weighed.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|(flow, own)| (own, flow))
    }

    /// Makes the segment across `set` as short as it can be: one of its ends `first`, and then
    /// the other.
    fn lift(&mut self, mut ends: [FixedBitSet; 2], set: &FixedBitSet, first: usize) -> Segment {
        for side in [first, 1 - first] {
            let mut wider = set.clone();
            if side == 1 {
                wider.toggle_range(..);
            }
            let related = if side == 0 { &self.order.before } else { &self.order.after };
            ends[1 - side].ones().for_each(|other| wider.intersect_with(&related[other]));
            ends[side].union_with(&wider);
            self.work += 200 + 20 * ends[side].count_ones(..) as u64;
        }
        Segment::new(self.order, ends, set)
    }

    fn added_flow(&mut self, segment: &Segment, counted: &[bool]) -> f64 {
        self.work += 2 * self.flow.len() as u64;
        let added = self.flow.iter().zip(counted).filter(|&(own, &old)| !old && segment.has(own.0));
        added.map(|(own, _)| own.1).sum()
    }

    /// By arc: whether it is in any of the `segments`.
    fn union<'s>(&mut self, segments: impl Iterator<Item = &'s Segment>) -> Vec<bool> {
        let mut counted = vec![false; self.flow.len()];
        for segment in segments {
            self.work += 2 * self.flow.len() as u64;
            counted.iter_mut().zip(self.flow).for_each(|(old, own)| *old |= segment.has(own.0));
        }
        counted
    }

    /// Grows a set from `customer`. Returns the best segment from such a set to the end, or on
    /// `side` 1 from the start to the set.
    fn grow(&mut self, customer: usize, side: usize) -> Option<Segment> {
        let (order, end) = (self.order, self.order.end());
        let related = if side == 0 { &order.before } else { &order.after };
        let (mut set, mut outside) = (order.set_of([]), order.set_of([]));
        let (mut members, mut frontier) = (Vec::new(), Vec::<(usize, f64)>::new());
        let (mut next, mut best) = (Some(customer), (1.0 + MAX_SLACK, 0));
        while let Some(member) = next.filter(|_| members.len() < MAX_GROWN) {
            set.insert(member);
            members.push(member);
            outside.union_with(&related[member]);
            for (arc, other) in
                (0..2).flat_map(|own| self.at[member][own].iter().map(move |&arc| (arc, 1 - own)))
            {
                let (other, flow) = (self.arcs[arc][other], self.flow[arc].1);
                match frontier.iter_mut().find(|own| own.0 == other) {
                    Some(known) => known.1 += flow,
                    None if set[other] || other == 0 || other == end => {}
                    None => frontier.push((other, flow)),
                }
            }
            let inner = members.iter().filter(|&&own| !outside[own]);
            let arcs = inner.flat_map(|&own| &self.at[own][side]);
            let crossing = arcs.filter(|&&arc| {
                let other = self.arcs[arc][1 - side];
                !set[other] && !outside[other]
            });
            let flow: f64 = crossing.map(|&arc| self.flow[arc].1).sum();
            // A set that has all it depends on gives no more than a subtour cut.
            if flow <= best.0 + 1e-6
                && outside.difference(&set).nth(1).is_some()
                && members.len() > 1
            {
                best = (flow, members.len());
            }
            self.work += 100 + 10 * (members.len() + frontier.len()) as u64;
            let tightest =
                (0..frontier.len()).max_by(|&a, &b| frontier[a].1.total_cmp(&frontier[b].1));
            next = tightest.map(|position| frontier.swap_remove(position).0);
        }
        let mut set = order.set_of(members[..best.1].iter().copied());
        let ends = if side == 0 {
            [set.clone(), order.set_of([end])]
        } else {
            [order.set_of([0]), set.clone()]
        };
        if side == 1 {
            set.toggle_range(..);
        }
        (best.1 > 0).then(|| Segment::new(order, ends, &set))
    }

    /// Chooses the set of each of the `segments` anew, given the others.
    fn improve(&mut self, segments: &mut [Segment]) {
        for position in 0..segments.len() {
            let others = segments[..position].iter().chain(&segments[position + 1..]);
            let counted = self.union(others);
            let old = &segments[position];
            let limit = self.added_flow(old, &counted) - MIN_VIOLATION;
            if let Some((new, _)) =
                self.cheapest([old.from.clone(), old.to.clone()], &counted, limit)
            {
                segments[position] = new;
            }
        }
    }

    /// Adds a segment that adds less than a unit of flow, if it finds one.
    fn extend(&mut self, segments: &mut Vec<Segment>) -> bool {
        let counted = self.union(segments.iter());
        let arcs: Vec<_> = (0..counted.len()).filter(|&arc| counted[arc]).collect();
        let slack = arcs.iter().map(|&arc| self.flow[arc].1).sum::<f64>() - segments.len() as f64;
        let (order, none) = (self.order, self.order.set_of([]));
        // Where a new segment may start and end, at each position.
        let starts = segments.iter().map(|own| &order.outside(&none, &own.to) | &own.to);
        let ends = segments.iter().map(|own| &order.outside(&own.from, &none) | &own.from);
        let all = order.set_of(0..=order.end());
        let gaps: Vec<_> = [all.clone()].into_iter().chain(starts).zip(ends.chain([all])).collect();
        let mut trials = Vec::new();
        for pair in &self.pairs {
            let [first, then] = pair.ends;
            let Some(position) = gaps.iter().position(|gap| gap.0[first] && gap.1[then]) else {
                continue;
            };
            // No cut saves more than what one way for the unit of flow has on those arcs.
            let shared: f64 = arcs.iter().map(|&arc| pair.usage[arc]).sum();
            trials
                .extend((shared > slack.max(0.0) + 0.05).then_some((shared, pair.ends, position)));
        }
        self.work += 1000 + (self.pairs.len() * (5 + arcs.len())) as u64;
        trials.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut limit, mut best) = (0.95 - slack.max(0.0), None);
        for (_, ends, position) in trials.into_iter().take(TRIALS) {
            if let Some((segment, flow)) =
                self.cheapest(ends.map(|end| order.set_of([end])), &counted, limit)
            {
                (limit, best) = (flow - MIN_VIOLATION, Some((position, segment)));
            }
        }
        best.map(|(position, segment)| segments.insert(position, segment)).is_some()
    }
}
