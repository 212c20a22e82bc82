//! The items in groups of close ones, so that a pricing pass can dismiss a whole group at once.

use colim_core::{Item, Limits, NO_ITEM, Stop};
use rayon::prelude::*;

use super::direction::Direction;
use super::kernel::LANES;
use super::requests::least_times;
use super::secondary::LeastUse;
use crate::Network;

/// The items of a network in *tiles* of sixteen, with the cheapest edge from each location into
/// each tile. Any grouping is correct; a compact one is fast.
#[derive(Debug)]
pub struct Layout {
    /// The items, tile by tile.
    pub(super) order: Vec<Item>,
    /// By item: its position in `order`.
    pub(super) place: Vec<usize>,
    /// By direction, tile of tails, tile of heads and tail: the least cost in ticks, shifted right
    /// by `floor_shift`.
    floors: Vec<Vec<[u16; LANES]>>,
    /// By direction, tile of heads and group of sixteen tiles of tails: the least of those.
    tile_floors: Vec<Vec<[u16; LANES]>>,
    floor_shift: u32,
    longest_edge: i64,
    /// About how many items fit on a path.
    pub(super) usual_stops: f64,
    /// By secondary resource.
    pub(super) least_use: Vec<LeastUse>,
    /// See [`least_times`].
    pub(super) least_times: Vec<Vec<u32>>,
}

impl Layout {
    /// Reads every edge once, and keeps two bytes for sixteen of them.
    pub fn new(network: &dyn Network, limits: &Limits) -> Result<Self, Stop> {
        let items = network.items();
        let mut order: Vec<_> = (1..=items).collect();
        bisect(network, &mut order);
        let mut place = vec![usize::MAX; items + 1];
        order.iter().enumerate().for_each(|(position, &item)| place[item] = position);

        // Floors saturate, so the unit needs only to be about right.
        let from_depot = order.iter().map(|&item| network.cost(NO_ITEM, item)).max().unwrap_or(0);
        let floor_shift =
            (2 * from_depot.min(network.usual_cost()) + 1).ilog2().saturating_sub(u16::BITS - 1);
        let mut layout = Self {
            order,
            place,
            floors: vec![],
            tile_floors: vec![],
            floor_shift,
            longest_edge: 0,
            usual_stops: 0.0,
            least_use: LeastUse::all(network, limits)?,
            least_times: least_times(network, limits)?,
        };
        layout.scan_edges(network, Direction::Forward, limits)?;
        if !network.is_symmetric() {
            layout.scan_edges(network, Direction::Backward, limits)?;
        }
        let near = if network.is_timed() { layout.neighbours(network, 2) } else { Vec::new() };
        let travel = |item: Item| {
            near.get(item)
                .and_then(|near| near.last())
                .map_or(0, |&to| network.travel_time(item, to))
        };
        let total: f64 =
            (1..=items).map(|item| f64::from(network.weight(item) + travel(item))).sum();
        layout.usual_stops = (f64::from(network.capacity()) / total).min(1.0) * items as f64;
        Ok(layout)
    }

    fn scan_edges(
        &mut self,
        network: &dyn Network,
        direction: Direction,
        limits: &Limits,
    ) -> Result<(), Stop> {
        let tiles = self.tiles().max(1);
        limits.reserve(tiles * tiles * size_of::<[u16; LANES]>())?;
        let mut floors = vec![[0; LANES]; tiles * tiles];
        let scan_rows = |(floors, tails): (&mut [[u16; LANES]], &[Item])| {
            limits.check()?;
            let (mut longest, mut least) = (0, [i64::MAX; LANES]);
            for (floors, heads) in floors.iter_mut().zip(self.order.chunks(LANES)) {
                longest = longest.max(direction.least_costs(network, tails, heads, &mut least));
                *floors =
                    least.map(|cost| u16::try_from(cost >> self.floor_shift).unwrap_or(u16::MAX));
            }
            Ok(longest)
        };
        let rows = floors.par_chunks_mut(tiles).zip(self.order.par_chunks(LANES));
        let longest =
            rows.map(scan_rows).try_reduce(|| self.longest_edge, |a, b| Ok::<_, Stop>(a.max(b)))?;
        let at_depot = |&item: &Item| network.cost(item, NO_ITEM).max(network.cost(NO_ITEM, item));
        self.longest_edge = self.order.iter().map(at_depot).fold(longest, i64::max);
        let groups = tiles.div_ceil(LANES);
        let mut tile_floors = vec![[u16::MAX; LANES]; tiles * groups];
        for (tails, row) in floors.chunks(tiles).enumerate() {
            for (heads, floors) in row.iter().enumerate() {
                let least = floors.iter().fold(u16::MAX, |least, &floor| least.min(floor));
                tile_floors[heads * groups + tails / LANES][tails % LANES] = least;
            }
        }
        self.tile_floors.push(tile_floors);
        self.floors.push(floors);
        Ok(())
    }

    /// The cost of the dearest edge, in ticks.
    pub fn longest_edge(&self) -> i64 {
        self.longest_edge
    }

    pub(super) fn tiles(&self) -> usize {
        self.order.len().div_ceil(LANES)
    }

    /// For each item of the tile `tails`, a number of [`Self::floor_unit`]s that no edge into the
    /// tile `heads` costs less than.
    pub(super) fn floors(&self, direction: Direction, tails: usize, heads: usize) -> [u16; LANES] {
        self.floors[direction as usize][tails * self.tiles() + heads]
    }

    /// The same for each tile of tails, in groups of sixteen.
    pub(super) fn tile_floors(&self, direction: Direction, heads: usize) -> &[[u16; LANES]] {
        let groups = self.tiles().div_ceil(LANES);
        &self.tile_floors[direction as usize][heads * groups..][..groups]
    }

    /// In ticks; a power of two.
    pub(super) fn floor_unit(&self) -> i64 {
        1 << self.floor_shift
    }

    /// By item: the `count` others that are cheapest to go to, cheapest first. Entry 0 is empty.
    pub fn neighbours(&self, network: &dyn Network, count: usize) -> Vec<Vec<Item>> {
        let nearest = |tail: Item| {
            let place = self.place[tail];
            let row = &self.floors[Direction::Forward as usize][place / LANES * self.tiles()..];
            let floors = row.iter().map(|floors| floors[place % LANES]);
            let mut tiles: Vec<_> = floors.zip(self.order.chunks(LANES)).collect();
            // Each of these tiles has an item at its floor, so together they have enough.
            if count + 1 < tiles.len() {
                tiles.select_nth_unstable(count + 1);
                tiles.truncate(count + 1);
            }
            let heads = tiles.into_iter().flat_map(|(_, tile)| tile).filter(|&&head| head != tail);
            let mut edges: Vec<_> = heads.map(|&head| (network.cost(tail, head), head)).collect();
            if count < edges.len() {
                edges.select_nth_unstable(count);
                edges.truncate(count);
            }
            edges.sort_unstable();
            edges.iter().map(|&(_, head)| head).collect()
        };
        rayon::iter::once(Vec::new())
            .chain((1..self.place.len()).into_par_iter().map(nearest))
            .collect()
    }
}

/// Splits `items` between two that are far apart, again and again, at multiples of a tile.
fn bisect(network: &dyn Network, items: &mut [Item]) {
    if items.len() <= LANES {
        return;
    }
    let farthest = |from| items.iter().copied().max_by_key(|&to| network.cost(from, to));
    let Some((one, Some(other))) = farthest(items[0]).map(|one| (one, farthest(one))) else {
        return;
    };
    let squared = |from, to| i128::from(network.cost(from, to)).pow(2);
    items.sort_by_cached_key(|&item| squared(one, item) - squared(other, item));
    let (first, second) = items.split_at_mut(items.len().div_ceil(2 * LANES) * LANES);
    bisect(network, first);
    bisect(network, second);
}
