//! The memoryless arcs of a complete graph, relaxed sixteen at a time.
//!
//! A cost and the location that it came from share one word, so a single `min` keeps both. The
//! edges from a tail into a tile are priced when they first pass the screen, and most never do. A
//! coarser screen before it dismisses sixteen whole tiles of tails at a time.

use std::ops::Range;

use colim_core::{Item, Limits, Stop};

use super::arcs::Arcs;
use super::direction::Direction;
use super::kernel::{self, LANES, RoughTile, Simd, Tile, WithSimd, lanes};
use super::pricing::{MAX_COST, Pricing};
use super::resources::Resources;

const SOURCE_BITS: u32 = 16;
const SOURCE_MASK: i64 = (1 << SOURCE_BITS) - 1;

/// A packed edge that cannot win, whatever cost is added to it.
const NO_EDGE: i64 = 1 << 62;
/// The screen compares costs without their low bits.
const ROUGH_BITS: u32 = 32 - SOURCE_BITS;
/// Pricing this often takes too little time and memory to check the limits for.
const UNCHECKED_PRICINGS: usize = 20_000;

/// The prices, and the arcs with memory, which are left out.
type Graph<'a, 'p, R, const W: usize> = (&'a Pricing<'p, R, W>, Option<&'a Arcs<R, W>>);
/// Labels, each as its target, tail and cost.
type Found<'a> = &'a mut Vec<(usize, Item, i64)>;

/// The labels of one bucket from one tile.
#[derive(Clone, Copy)]
struct Sources {
    /// Ready to be added to a packed edge.
    costs: Tile,
    rough: RoughTile,
    /// A bit for each lane that has one.
    departing: u16,
}

/// The edges from one tile into another.
struct Pair {
    /// The cheapest edge of each tail, rough and rounded down.
    floors: RoughTile,
    /// The tails that are priced, and their positions among the edges into the tile.
    priced: u16,
    positions: [u32; LANES],
}

/// The memoryless arcs into a run of whole tiles.
pub(super) struct MemorylessArcs {
    direction: Direction,
    targets: Range<usize>,
    /// By tile of heads and group of tails: the cheapest edge from each of its tiles, rough and
    /// rounded down.
    floors: Vec<RoughTile>,
    /// By tile of heads and tile of tails: one more than the position in `pairs`, or zero.
    numbers: Vec<u16>,
    /// By tile of heads.
    pairs: Vec<Vec<Pair>>,
    edges: Vec<Vec<Tile>>,
    /// By target: the packed cost that a label has to beat.
    best: Vec<Tile>,
    /// By tile: roughly the maximum of `best`, and never less.
    highest: Vec<i32>,
    sources: Vec<Sources>,
    /// By group of sixteen tiles: the least rough cost in each, and a bit for each that has one.
    groups: Vec<(RoughTile, u16)>,
    unchecked: usize,
    work: u64,
}

impl MemorylessArcs {
    /// The memory that the edges into all tiles need before any is priced.
    pub fn bytes(tiles: usize) -> usize {
        tiles * tiles * (size_of::<i32>() + size_of::<u16>())
    }

    pub fn new<R: Resources, const W: usize>(
        pricing: &Pricing<R, W>,
        direction: Direction,
        targets: Range<usize>,
    ) -> Self {
        let layout = pricing.diagram.layout;
        let heads = targets.start / LANES..targets.end.div_ceil(LANES);
        let (rough, groups) = (rough(pricing), layout.tiles().div_ceil(LANES));
        let floors = heads.clone().flat_map(|tile| layout.tile_floors(direction, tile));
        let floors = floors.map(|plain| RoughTile(plain.map(&rough))).collect();
        let none = Sources { costs: Tile([0; LANES]), rough: RoughTile([0; LANES]), departing: 0 };
        Self {
            direction,
            targets,
            floors,
            numbers: vec![0; heads.len() * layout.tiles()],
            pairs: heads.clone().map(|_| Vec::new()).collect(),
            edges: vec![Vec::new(); heads.len()],
            best: vec![Tile([-NO_EDGE; LANES]); heads.len()],
            highest: vec![i32::MAX; heads.len()],
            sources: vec![none; layout.tiles()],
            groups: vec![(RoughTile([0; LANES]), 0); groups],
            unchecked: 0,
            work: 0,
        }
    }

    /// From now on, only labels at `target` that cost less than `cost` are of use.
    /// A target gets none until this is first called, which must be before the first relaxation.
    #[inline]
    pub fn set_ceiling(&mut self, target: usize, cost: i64) {
        self.best[target / LANES].0[target % LANES] = cost << SOURCE_BITS;
    }

    /// Sets the ceiling of every target, up or down.
    pub fn set_ceilings(&mut self, costs: &[i64]) {
        costs
            .iter()
            .enumerate()
            .for_each(|(target, &cost)| self.set_ceiling(target, cost.min(MAX_COST)));
        let tiles = self.highest.iter_mut().zip(&self.best);
        tiles.for_each(|(highest, best)| *highest = kernel::highest(best) + 1);
        self.work += 2 * costs.len() as u64;
    }

    /// Adds a label to the next relaxation, instead of any other from its place in the layout.
    #[inline]
    pub fn depart(&mut self, place: usize, cost: i64) {
        let (tile, lane, rough) = (place / LANES, place % LANES, (cost >> ROUGH_BITS) as i32);
        let (sources, (least, departing)) =
            (&mut self.sources[tile], &mut self.groups[tile / LANES]);
        let least = &mut least.0[tile % LANES];
        *least = if sources.departing == 0 { rough } else { rough.min(*least) };
        *departing |= 1 << (tile % LANES);
        sources.departing |= 1 << lane;
        (sources.costs.0[lane], sources.rough.0[lane]) = (cost << SOURCE_BITS, rough);
    }

    /// Adds to `labels` each best edge that beats its ceiling,
    /// leaving out those `with_memory`. Returns the work done.
    pub fn relax<R: Resources, const W: usize>(
        &mut self,
        pricing: &Pricing<R, W>,
        with_memory: Option<&Arcs<R, W>>,
        arrivals: Found,
        limits: &Limits,
    ) -> Result<u64, Stop> {
        struct Relax<'a, 'p, R: Resources, const W: usize>(
            &'a mut MemorylessArcs,
            Graph<'a, 'p, R, W>,
            Found<'a>,
            &'a Limits,
        );
        impl<R: Resources, const W: usize> WithSimd for Relax<'_, '_, R, W> {
            type Output = Result<u64, Stop>;

            #[inline(always)]
            fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
                self.0.relax_all(simd, self.1, self.2, self.3)
            }
        }
        pricing.diagram.arch.dispatch(Relax(self, (pricing, with_memory), arrivals, limits))
    }

    /// Inlined with all that it calls, so that it is compiled for each instruction set.
    #[inline(always)]
    fn relax_all<S: Simd, R: Resources, const W: usize>(
        &mut self,
        simd: S,
        graph: Graph<R, W>,
        arrivals: Found,
        limits: &Limits,
    ) -> Result<u64, Stop> {
        let groups: Vec<_> =
            (0..self.groups.len()).filter(|&group| self.groups[group].1 != 0).collect();
        for heads in 0..self.best.len() {
            // Close tails go first. They lower the ceiling, and fewer others pass.
            let own = self.targets.start / LANES + heads;
            let (before, after) = groups.split_at(groups.partition_point(|&g| g < own / LANES));
            let mut is_touched = false;
            for distance in 0..before.len().max(after.len()) {
                if let Some(&group) = after.get(distance) {
                    is_touched |= self.relax_from(simd, graph, group, heads);
                }
                if let Some(&group) = before.get(before.len().wrapping_sub(distance + 1)) {
                    is_touched |= self.relax_from(simd, graph, group, heads);
                }
            }
            if is_touched {
                self.harvest(heads, arrivals);
            }
            if self.unchecked > UNCHECKED_PRICINGS {
                self.unchecked = 0;
                limits.check()?;
            }
        }
        self.work += (3 * groups.len() * self.best.len()) as u64;
        for group in groups {
            let tiles = lanes(std::mem::take(&mut self.groups[group].1));
            tiles.for_each(|lane| self.sources[group * LANES + lane].departing = 0);
        }
        Ok(std::mem::take(&mut self.work))
    }

    /// Returns whether any tail of the `group` passed the screens.
    #[inline(always)]
    fn relax_from<S: Simd, R: Resources, const W: usize>(
        &mut self,
        simd: S,
        graph: Graph<R, W>,
        group: usize,
        heads: usize,
    ) -> bool {
        let ((least, departing), floors) =
            (&self.groups[group], &self.floors[heads * self.groups.len() + group]);
        let open = departing & kernel::screen(least, floors, self.highest[heads]);
        let (own, mut is_touched) = ((self.targets.start / LANES + heads) % LANES, false);
        for lane in lanes(open.rotate_right(own as u32)) {
            is_touched |=
                self.relax_between(simd, graph, group * LANES + (lane + own) % LANES, heads);
        }
        is_touched
    }

    /// Returns whether any tail passed the screen.
    #[inline(always)]
    fn relax_between<S: Simd, R: Resources, const W: usize>(
        &mut self,
        simd: S,
        graph: Graph<R, W>,
        tails: usize,
        heads: usize,
    ) -> bool {
        let number = &mut self.numbers[heads * self.sources.len() + tails];
        if *number == 0 {
            let tile = self.targets.start / LANES + heads;
            let plain = graph.0.diagram.layout.floors(self.direction, tails, tile);
            let floors = RoughTile(plain.map(rough(graph.0)));
            self.pairs[heads].push(Pair { floors, priced: 0, positions: [0; LANES] });
            (*number, self.work) = (self.pairs[heads].len() as u16, self.work + 60);
        }
        let (number, sources) = (usize::from(*number) - 1, &self.sources[tails]);
        let Pair { floors, priced, .. } = &self.pairs[heads][number];
        let open = sources.departing & kernel::screen(&sources.rough, floors, self.highest[heads]);
        self.work += 4;
        if open == 0 {
            return false;
        }
        if open & !priced != 0 {
            self.price(graph, (tails, open & !priced), (heads, number));
        }
        let (costs, edges) = (&self.sources[tails].costs.0, &self.edges[heads]);
        let positions = &self.pairs[heads][number].positions;
        let source = |lane: usize| (costs[lane], &edges[positions[lane] as usize]);
        kernel::relax(simd, &mut self.best[heads], lanes(open).map(source));
        self.highest[heads] = kernel::highest(&self.best[heads]) + 1;
        self.work += 6 + 4 * u64::from(open.count_ones());
        true
    }

    #[inline(always)]
    fn harvest(&mut self, tile: usize, arrivals: Found) {
        for (lane, best) in self.best[tile].0.iter_mut().enumerate() {
            let tail = *best & SOURCE_MASK;
            if tail != 0 {
                *best -= tail;
                arrivals.push((tile * LANES + lane, tail as Item, *best >> SOURCE_BITS));
            }
        }
    }

    /// Prices the edges from some lanes of the tile `tails` into the tile `heads`.
    #[cold]
    fn price<R: Resources, const W: usize>(
        &mut self,
        (pricing, with_memory): Graph<R, W>,
        (tails, new): (usize, u16),
        (heads, number): (usize, usize),
    ) {
        let (order, pair) = (&pricing.diagram.layout.order, &mut self.pairs[heads][number]);
        let first = self.targets.start + heads * LANES;
        let items = &order[first..self.targets.end.min(first + LANES)];
        for lane in lanes(new) {
            let (tail, mut edges) = (order[tails * LANES + lane], [NO_EDGE; LANES]);
            self.direction.costs(pricing.diagram.network, tail, items, &mut edges[..items.len()]);
            pricing.arc_costs(tail, items, &mut edges[..items.len()]);
            for (edge, &head) in edges.iter_mut().zip(items) {
                *edge = if head == tail { NO_EDGE } else { *edge << SOURCE_BITS | tail as i64 };
            }
            for edge in with_memory.map_or(&[][..], |with_memory| with_memory.from(tail, false)) {
                if edge.target as usize / LANES == heads {
                    edges[edge.target as usize % LANES] = NO_EDGE;
                }
            }
            let least = edges.iter().fold(NO_EDGE, |least, &edge| least.min(edge));
            pair.floors.0[lane] = (least >> (SOURCE_BITS + ROUGH_BITS)) as i32;
            pair.positions[lane] = self.edges[heads].len() as u32;
            self.edges[heads].push(Tile(edges));
            (self.unchecked, self.work) = (self.unchecked + 1, self.work + 120);
        }
        pair.priced |= new;
    }
}

/// Turns a floor of the layout into a rough cost.
fn rough<R: Resources, const W: usize>(pricing: &Pricing<R, W>) -> impl Fn(u16) -> i32 {
    let unit = pricing.prices.scale().fixed(pricing.diagram.layout.floor_unit());
    move |floor| ((i64::from(floor) * unit) >> ROUGH_BITS) as i32
}
