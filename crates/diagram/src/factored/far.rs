//! The far edges of a complete graph, relaxed sixteen at a time.
//!
//! A cost and the location that it came from share one word, so a single `min` keeps both. A tile
//! of edges is priced when it first passes the screen, and most never do.

use std::ops::Range;

use super::edges::Edges;
use super::kernel::{Arch, Block, LANES, Relax, Screen, Step, Tile};
use super::pricing::{Direction, Pricing};
use crate::{Item, Limits, Stop};

const SOURCE_BITS: u32 = 16;
const SOURCE_MASK: i64 = (1 << SOURCE_BITS) - 1;
/// The most items that a factored diagram can have.
pub(super) const MAX_ITEMS: usize = SOURCE_MASK as usize;
/// A packed edge that cannot win, whatever cost is added to it.
const NO_EDGE: i64 = 1 << 62;
/// The screen compares costs without their low bits.
const ROUGH_BITS: u32 = 16;
const MAX_ROUGH: i32 = 1 << 30;
/// A sample has one in so many of the departures of the next, and at least so many.
const SAMPLING: usize = 8;
/// Pricing this many tiles takes too little time and memory to check the limits for.
const UNCHECKED_TILES: usize = 50_000;
/// The tables that each sweep fills have this many bytes for a tail and a tile.
pub(super) const BYTES_PER_TILE: usize = size_of::<i32>() + size_of::<u32>();

/// The far edges into a run of whole tiles.
pub(super) struct FarEdges {
    direction: Direction,
    targets: Range<usize>,
    /// By tail and tile: rough, and rounded down.
    floors: Vec<Block>,
    /// By tail and tile: one more than the position in `edges`, or zero if not priced yet.
    priced: Vec<u32>,
    edges: Vec<Tile>,
    /// By target: the packed cost that an arrival has to beat.
    best: Vec<Tile>,
    /// By tile: the rough maximum of `best`, rounded up.
    ceilings: Vec<Block>,
    sources: Vec<(u32, i32)>,
    passed: Vec<(u32, u32)>,
    steps: Vec<Step>,
    touched: Vec<bool>,
}

impl FarEdges {
    pub fn new<const W: usize>(
        pricing: &Pricing<W>,
        direction: Direction,
        targets: Range<usize>,
    ) -> Self {
        let layout = pricing.diagram.layout;
        let tile_range = targets.start / LANES..targets.end.div_ceil(LANES);
        let (tiles, blocks) = (tile_range.len(), tile_range.len().div_ceil(LANES));
        let unit = pricing.prices.scale().fixed(layout.floor_unit());
        let mut floors = vec![Block([MAX_ROUGH; LANES]); pricing.cuts.len() * blocks];
        for (tail, blocks) in floors.chunks_mut(blocks).enumerate() {
            let plain = &layout.floors(direction, tail)[tile_range.clone()];
            for (block, plain) in blocks.iter_mut().zip(plain.chunks(LANES)) {
                for (floor, &plain) in block.0.iter_mut().zip(plain) {
                    *floor = ((i64::from(plain) * unit) >> ROUGH_BITS) as i32;
                }
            }
        }
        let mut ceilings = vec![Block([i32::MIN; LANES]); blocks];
        (0..tiles).for_each(|tile| ceilings[tile / LANES].0[tile % LANES] = MAX_ROUGH);
        Self {
            direction,
            targets,
            priced: vec![0; floors.len() * LANES],
            floors,
            edges: Vec::new(),
            best: vec![Tile([-NO_EDGE; LANES]); tiles],
            ceilings,
            sources: Vec::new(),
            passed: Vec::new(),
            steps: Vec::new(),
            touched: vec![false; tiles],
        }
    }

    /// From now on, only arrivals at `target` that cost less than `cost` are of use.
    /// A target gets none until this is first called.
    #[inline]
    pub fn set_ceiling(&mut self, target: usize, cost: i64) {
        self.best[target / LANES].0[target % LANES] = cost << SOURCE_BITS;
    }

    /// Adds to `arrivals` the target, tail and cost of each best far edge that beats its ceiling.
    /// `departures` are tails with their costs. Returns the work done.
    pub fn relax<const W: usize>(
        &mut self,
        (pricing, near): (&Pricing<W>, &Edges<W>),
        departures: &[(Item, i64)],
        arrivals: &mut Vec<(usize, Item, i64)>,
        limits: &Limits,
    ) -> Result<u64, Stop> {
        // Samples go first and lower the ceilings, or most of the graph could pass the screen.
        let samples = (departures.len() / SAMPLING).max(1).ilog(SAMPLING);
        let mut work = 0;
        for stride in (0..=samples).rev().map(|sample| SAMPLING.pow(sample)) {
            self.screen(pricing.diagram.arch, departures.iter().step_by(stride));
            if self.passed.len() > UNCHECKED_TILES {
                limits.check()?;
                limits.reserve(self.passed.len() * (size_of::<Tile>() + size_of::<Step>()))?;
            }
            work += self.relax_passed(pricing, near, |source| departures[source * stride]);
        }
        for tile in 0..self.best.len() {
            if std::mem::take(&mut self.touched[tile]) {
                self.harvest(tile, arrivals);
            }
        }
        Ok(work)
    }

    fn screen<'a>(&mut self, arch: Arch, departures: impl Iterator<Item = &'a (Item, i64)>) {
        for (tile, best) in self.best.iter().enumerate().filter(|&(tile, _)| self.touched[tile]) {
            self.ceilings[tile / LANES].0[tile % LANES] = rough_ceiling(best);
        }
        self.sources.clear();
        let rough = |&(tail, cost): &(Item, i64)| (tail as u32, (cost >> ROUGH_BITS) as i32);
        self.sources.extend(departures.map(rough));
        self.passed.clear();
        let Self { sources, floors, ceilings, passed, .. } = self;
        arch.dispatch(Screen { sources, floors, ceilings, passed });
    }

    /// Relaxes the tiles that passed the screen, and returns the work of both steps.
    fn relax_passed<const W: usize>(
        &mut self,
        pricing: &Pricing<W>,
        near: &Edges<W>,
        departure: impl Fn(usize) -> (Item, i64),
    ) -> u64 {
        let priced_before = self.edges.len();
        self.steps.clear();
        for position in 0..self.passed.len() {
            let (source, tile) = self.passed[position];
            let (tail, cost) = departure(source as usize);
            let entry = tail * self.ceilings.len() * LANES + tile as usize;
            if self.priced[entry] == 0 {
                self.price_tile(pricing, near, tail, tile as usize);
            }
            self.touched[tile as usize] = true;
            let (cost, edges) = (cost << SOURCE_BITS, self.priced[entry] - 1);
            self.steps.push(Step { cost, edges, tile });
        }
        let Self { steps, edges, best, .. } = self;
        pricing.diagram.arch.dispatch(Relax { steps, edges, best });
        let screened = self.sources.len() * self.ceilings.len();
        (2 * screened + 6 * self.steps.len() + 150 * (self.edges.len() - priced_before)) as u64
    }

    fn harvest(&mut self, tile: usize, arrivals: &mut Vec<(usize, Item, i64)>) {
        for (lane, best) in self.best[tile].0.iter_mut().enumerate() {
            let tail = *best & SOURCE_MASK;
            if tail != 0 {
                *best -= tail;
                arrivals.push((tile * LANES + lane, tail as Item, *best >> SOURCE_BITS));
            }
        }
        self.ceilings[tile / LANES].0[tile % LANES] = rough_ceiling(&self.best[tile]);
    }

    #[cold]
    fn price_tile<const W: usize>(
        &mut self,
        pricing: &Pricing<W>,
        near: &Edges<W>,
        tail: Item,
        tile: usize,
    ) {
        let first = self.targets.start + tile * LANES;
        let heads = &pricing.diagram.layout.order[first..self.targets.end.min(first + LANES)];
        let mut edges = [NO_EDGE; LANES];
        self.direction.costs(pricing.diagram.network, tail, heads, &mut edges[..heads.len()]);
        for (edge, &head) in edges.iter_mut().zip(heads) {
            let packed = pricing.edge_cost(tail, head, *edge) << SOURCE_BITS | tail as i64;
            *edge = if head == tail { NO_EDGE } else { packed };
        }
        for edge in near.from(tail, false).iter().filter(|e| e.target as usize / LANES == tile) {
            edges[edge.target as usize % LANES] = NO_EDGE;
        }
        let least = edges.iter().fold(NO_EDGE, |least, &edge| least.min(edge));
        let row = tail * self.ceilings.len();
        self.floors[row + tile / LANES].0[tile % LANES] =
            (least >> (SOURCE_BITS + ROUGH_BITS)) as i32;
        self.edges.push(Tile(edges));
        self.priced[row * LANES + tile] = self.edges.len() as u32;
    }
}

fn rough_ceiling(best: &Tile) -> i32 {
    let highest = best.0.iter().fold(-NO_EDGE, |highest, &cost| highest.max(cost));
    (highest >> (SOURCE_BITS + ROUGH_BITS)) as i32 + 1
}
