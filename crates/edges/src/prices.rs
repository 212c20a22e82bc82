//! Whole prices, and what a pass over all edges proves with them.

use std::cmp::Reverse;
use std::hash::BuildHasher;
use std::sync::Arc;

use colim_core::{INFINITE, Limits, Stop};
use rustc_hash::FxBuildHasher;

use crate::{Cut, Edge, Graph};

/// The dearest tour has at most so many bits in units of price, unless a unit is a whole tick.
const TOUR_BITS: u32 = 55;
const MAX_SHIFT: u32 = 24;
/// All prices add up to no more, so that no reduced cost overflows.
const MAX_TOTAL: f64 = (1_u64 << 59) as f64;

/// An edge, and whether the tours of a branch take it.
pub(crate) type Decision = (Edge, bool);

/// No tour below the cutoff costs less.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bound {
    /// Rounded up.
    pub ticks: i64,
    /// Before that.
    pub unrounded: f64,
}

impl Bound {
    pub(crate) const INFINITE: Self = Self { ticks: INFINITE, unrounded: f64::INFINITY };

    /// That of `value`, of which a tick is two to the power `shift`.
    pub fn of_fixed(value: i128, shift: u32) -> Self {
        let value = value.max(0);
        let ticks = (-(-value >> shift)).min(INFINITE.into()) as i64;
        Self { ticks, unrounded: value as f64 / f64::from(1 << shift) }
    }

    /// The greater.
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        Self { ticks: self.ticks.max(other.ticks), unrounded: self.unrounded.max(other.unrounded) }
    }

    pub(crate) fn min(self, other: Self) -> Self {
        Self { ticks: self.ticks.min(other.ticks), unrounded: self.unrounded.min(other.unrounded) }
    }
}

/// Multipliers of the rows. Any give a valid bound.
#[derive(Clone, Debug)]
pub struct Prices {
    /// A tick is two to this power units of price.
    pub shift: u32,
    /// By location: what an edge earns if that is its tail.
    pub leaving: Vec<i64>,
    /// And if that is its head. In an undirected graph the two are the same.
    pub entering: Vec<i64>,
    /// Each price is positive.
    pub cuts: Vec<(Arc<Cut>, i64)>,
}

/// Prices, with the least that a tour can cost under them.
#[derive(Clone, Debug)]
pub struct Proof {
    /// The prices.
    pub prices: Prices,
    /// In their units.
    value: i128,
}

impl Proof {
    /// The bound that it proves.
    pub fn bound(&self) -> Bound {
        Bound::of_fixed(self.value, self.prices.shift)
    }

    /// No edge of a tour below `cutoff` has a greater reduced cost, if that is positive.
    pub(crate) fn slack(&self, cutoff: i64) -> i128 {
        ((i128::from(cutoff) - 1) << self.prices.shift) - self.value
    }

    /// The proof in which each location earns its cheapest edge, or half of an undirected one.
    /// `nearest` must be that of zero prices.
    pub(crate) fn of_nearest(graph: &Graph, nearest: &[Vec<usize>]) -> Self {
        let mut prices = Prices::zero(graph);
        for ((price, heads), tail) in prices.leaving.iter_mut().zip(nearest).zip(0..) {
            let cost = heads.first().map_or(0, |&head| graph.cost([tail, head])) << prices.shift;
            *price = if graph.is_directed { cost } else { cost / 2 };
        }
        if !graph.is_directed {
            prices.entering.clone_from(&prices.leaving);
        }
        Self { value: prices.base(graph), prices }
    }
}

impl Prices {
    pub(crate) fn zero(graph: &Graph) -> Self {
        let shift = TOUR_BITS.saturating_sub(graph.ceiling().ilog2() + 1).min(MAX_SHIFT);
        let zeros = vec![0; graph.locations()];
        Self { shift, leaving: zeros.clone(), entering: zeros, cuts: Vec::new() }
    }

    /// The nearest to these multipliers, which are in ticks.
    pub(crate) fn rounded<'a>(
        graph: &Graph,
        [leaving, entering]: [&[f64]; 2],
        cuts: impl Iterator<Item = (&'a Arc<Cut>, f64)> + Clone,
    ) -> Self {
        let shift = Self::zero(graph).shift;
        let cuts = cuts.filter(|&(_, price)| price > 0.0);
        let of_cuts = cuts.clone().map(|(cut, price)| price * (2 + cut.sets().len()) as f64);
        let total: f64 = leaving.iter().chain(entering).map(|p| p.abs()).chain(of_cuts).sum();
        let factor = f64::from(1 << shift).min(MAX_TOTAL / total);
        let whole =
            |price: f64| if total.is_finite() { (price * factor).round() as i64 } else { 0 };
        let [leaving, entering] =
            [leaving, entering].map(|prices| prices.iter().map(|&price| whole(price)).collect());
        let cuts = cuts.map(|(cut, price)| (cut.clone(), whole(price)));
        Self { shift, leaving, entering, cuts: cuts.filter(|&(_, price)| price > 0).collect() }
    }

    /// What every tour earns at least.
    fn base(&self, graph: &Graph) -> i128 {
        let least = |cut: &Cut| i128::from(cut.least(graph.is_directed));
        let of_cuts = self.cuts.iter().map(|(cut, price)| least(cut) * i128::from(*price));
        self.leaving.iter().chain(&self.entering).map(|&p| i128::from(p)).chain(of_cuts).sum()
    }

    /// The proof for the tours that keep the `decisions`. `negative` gets each other edge whose
    /// reduced cost is negative.
    pub(crate) fn prove(
        self,
        (graph, decisions): (&Graph, &[Decision]),
        limits: &Limits,
        mut negative: impl FnMut(Edge, i64),
    ) -> Result<Proof, Stop> {
        let mut value = self.base(graph);
        self.price(graph, limits, |edge, reduced| {
            if reduced < 0 && decisions.iter().all(|&(decided, _)| decided != edge) {
                value += i128::from(reduced);
                negative(edge, reduced);
            }
            true
        })?;
        let taken = decisions.iter().filter(|&&(_, is_taken)| is_taken);
        value += taken.map(|&(edge, _)| i128::from(self.reduced_cost(graph, edge))).sum::<i128>();
        Ok(Proof { prices: self, value })
    }

    pub(crate) fn reduced_cost(&self, graph: &Graph, edge: Edge) -> i64 {
        let counts = |set: &&Vec<usize>| {
            let [has_tail, has_head] = edge.map(|end| set.binary_search(&end).is_ok());
            has_tail != has_head && (has_head || !graph.is_directed)
        };
        let earned = self.cuts.iter().map(|(cut, price)| {
            let in_segment = cut.segments().iter().any(|segment| segment.has(edge));
            price * (cut.sets().iter().filter(counts).count() as i64 + i64::from(in_segment))
        });
        let of_ends = self.leaving[edge[0]] + self.entering[edge[1]];
        (graph.cost(edge) << self.shift) - of_ends - earned.sum::<i64>()
    }

    /// Gives `visit` each edge with its reduced cost, until that returns false.
    #[inline]
    pub fn price(
        &self,
        graph: &Graph,
        limits: &Limits,
        mut visit: impl FnMut(Edge, i64) -> bool,
    ) -> Result<(), Stop> {
        let (mut borders, longest) = (Borders::new(self), graph.tours.longest_edge());
        let (tails, mut costs) = (borders.tails(), vec![0; graph.locations()]);
        for (done, &tail) in tails.iter().enumerate() {
            if done % 64 == 0 {
                limits.check()?;
            }
            let heads = match &graph.heads {
                Some(heads) => &heads[tail][..],
                None if graph.is_directed => &tails,
                None => &tails[done + 1..],
            };
            graph.tours.costs_from(tail, heads, &mut costs[..heads.len()]);
            borders.move_to(tail, graph.is_directed);
            let of_tail = self.leaving[tail] + if graph.is_directed { 0 } else { borders.own };
            let segments: Vec<_> = self.segments_from(tail).collect();
            for (&head, &cost) in heads.iter().zip(&costs) {
                if cost > longest || head == tail {
                    continue;
                }
                let (mut earned, mut paid) = (of_tail + borders.of_head[head], usize::MAX);
                for &(cut, segment, price) in &segments {
                    if cut != paid && segment.has_head(head) {
                        (earned, paid) = (earned + price, cut);
                    }
                }
                if !visit(graph.edge(tail, head), (cost << self.shift) - earned) {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// Each comes with the position and the price of its cut.
    fn segments_from(&self, tail: usize) -> impl Iterator<Item = (usize, &crate::Segment, i64)> {
        let all = self.cuts.iter().enumerate().flat_map(|(position, (cut, price))| {
            cut.segments().iter().map(move |segment| (position, segment, *price))
        });
        all.filter(move |(_, segment, _)| segment.tails.contains(tail))
    }

    /// The work of a pass.
    pub(crate) fn work(&self, graph: &Graph) -> u64 {
        let segments: usize = self.cuts.iter().map(|(cut, _)| cut.segments().len()).sum();
        let sizes: usize = self.cuts.iter().map(|(cut, _)| cut.size()).sum();
        graph.edges() * (4 + segments as u64 / 2) + 20 * sizes as u64
    }

    /// By location: the `count` heads of least reduced cost, the best first.
    pub(crate) fn nearest(
        &self,
        (graph, limits): (&Graph, &Limits),
        count: usize,
    ) -> Result<Vec<Vec<usize>>, Stop> {
        let mut lists = vec![Vec::with_capacity(count + 1); graph.locations()];
        let mut worst = vec![i64::MAX; graph.locations()];
        let mut offer = |[tail, head]: Edge, reduced: i64| {
            if reduced <= worst[tail] {
                // Were ties broken by number, all locations would choose the same few.
                let entry = (reduced, FxBuildHasher.hash_one((head, tail)), head);
                let list: &mut Vec<_> = &mut lists[tail];
                list.insert(list.partition_point(|&other| other < entry), entry);
                list.truncate(count);
                worst[tail] = list.get(count - 1).map_or(i64::MAX, |last| last.0);
            }
        };
        self.price(graph, limits, |[tail, head], reduced| {
            offer([tail, head], reduced);
            if !graph.is_directed {
                offer([head, tail], reduced);
            }
            true
        })?;
        Ok(lists.iter().map(|list| list.iter().map(|&(.., head)| head).collect()).collect())
    }
}

/// What the edges from one tail earn at the borders of the priced sets. From one tail to the next,
/// only the sets that part the two are looked at.
struct Borders<'a> {
    /// With their prices, the largest first.
    sets: Vec<(&'a [usize], i64)>,
    /// By location: the positions of the sets that hold it.
    holders: Vec<Vec<u32>>,
    tail: Option<usize>,
    /// The prices of the sets that hold the tail.
    own: i64,
    /// By head: its own price and those of its sets, less what cancels in those with the tail.
    of_head: Vec<i64>,
}

impl<'a> Borders<'a> {
    fn new(prices: &'a Prices) -> Self {
        let priced = prices
            .cuts
            .iter()
            .flat_map(|(cut, price)| cut.sets().iter().map(|set| (&set[..], *price)));
        let mut sets: Vec<_> = priced.collect();
        sets.sort_by_key(|(set, _)| Reverse(set.len()));
        let mut of_head = prices.entering.clone();
        let mut holders = vec![Vec::new(); of_head.len()];
        for (&(set, price), position) in sets.iter().zip(0..) {
            for &member in set {
                holders[member].push(position);
                of_head[member] += price;
            }
        }
        Self { sets, holders, tail: None, own: 0, of_head }
    }

    /// All locations, in an order that seldom crosses the border of a large set.
    fn tails(&self) -> Vec<usize> {
        let mut tails: Vec<_> = (0..self.holders.len()).collect();
        tails.sort_by_key(|&tail| &self.holders[tail]);
        tails
    }

    fn move_to(&mut self, tail: usize, is_directed: bool) {
        let old = self.tail.replace(tail).map_or(&[][..], |old| &self.holders[old]);
        let (new, ends) = (&self.holders[tail][..], if is_directed { 1 } else { 2 });
        for (these, those, sign) in [(old, new, -1), (new, old, 1)] {
            for &position in these.iter().filter(|own| those.binary_search(own).is_err()) {
                let (set, price) = self.sets[position as usize];
                self.own += sign * price;
                set.iter().for_each(|&member| self.of_head[member] -= sign * ends * price);
            }
        }
    }
}
