//! All parts of relaxed tours, by the customers that they serve, less those that another dominates.
//!
//! The drone's customer counts as served from the take-off, and the truck does not stop there
//! during the flight. Times are symmetric, so a part read backwards is also the rest of a tour.

use super::moves::{Label, Moves, ON_BOARD};
use crate::Rejection;
use crate::rejection::must_fit;

/// By stop, and by the drone's customer. The cheapest part is first.
type Layer = Vec<Vec<Vec<Label>>>;
/// By customers served and by stop: the customers that the drone may be bound for when the truck
/// leaves. Empty while all are open.
pub(super) type Flights = Vec<Vec<u128>>;

pub(super) struct Labelling<'a> {
    pub moves: &'a Moves<'a>,
    /// By customers served.
    layers: Vec<Layer>,
}

/// Whether one of `parts` costs at most `cost`, and remembers no more than `memory`.
#[inline]
fn covers(parts: &[Label], cost: i64, memory: u128) -> bool {
    parts.iter().take_while(|part| part.cost <= cost).any(|part| part.memory & !memory == 0)
}

/// The parts that arrive at one stop with one number of customers served.
struct Bucket<'a> {
    moves: &'a Moves<'a>,
    stop: usize,
    on_board: Vec<Label>,
}

impl Bucket<'_> {
    fn forgetting(&self, part: Label) -> Label {
        Label { memory: part.memory & self.moves.held[self.moves.location(self.stop)], ..part }
    }

    fn offer(&mut self, part: Label) {
        let part = self.forgetting(part);
        if !covers(&self.on_board, part.cost, part.memory) {
            self.on_board
                .retain(|other| other.cost < part.cost || part.memory & !other.memory != 0);
            self.on_board.insert(self.on_board.partition_point(|o| o.cost < part.cost), part);
        }
    }

    /// The parts of `layer` after their drive here, less some that cost `margin` more than one
    /// that has the drone on board and remembers no more.
    fn arrivals(&self, layer: &Layer, drone: usize, serves: bool, margin: i64) -> Vec<Label> {
        let (moves, stop) = (self.moves, self.stop);
        let (own, prize) = if serves { (1 << stop, moves.prizes[stop]) } else { (0, 0) };
        let plain = self.on_board.iter().find(|part| part.memory & !own == 0);
        let ceiling = plain.map_or(i64::MAX, |part| part.cost + margin + prize);
        let mut arrivals = Vec::new();
        for from in (0..moves.end()).filter(|&from| from != stop) {
            let driven = layer[from][drone].iter().map(|part| moves.drive(part, from, stop));
            let cheap = driven.take_while(|part| part.cost < ceiling);
            arrivals
                .extend(cheap.filter_map(|p| if serves { moves.serve(p, stop) } else { Some(p) }));
        }
        arrivals
    }

    /// Lets those of the parts `flying` land that `may_land`, and returns those that may fly on.
    fn fly(&mut self, drone: usize, mut flying: Vec<(Label, bool)>, margin: i64) -> Vec<Label> {
        let (moves, mut kept) = (self.moves, Vec::<Label>::new());
        flying.sort_unstable_by_key(|(part, _)| part.cost);
        for (part, may_land) in flying {
            let part = self.forgetting(part);
            if covers(&self.on_board, part.cost - margin, part.memory | 1 << drone) {
                continue;
            }
            if let Some(landed) = moves.land(&part, self.stop, drone).filter(|_| may_land) {
                self.offer(landed);
            }
            let dominates = |other: &Label| {
                other.drone_cost <= part.drone_cost
                    && other.memory & !part.memory == 0
                    && moves.has_flown_less(other, &part, drone)
            };
            if !kept.iter().any(dominates) {
                kept.push(part);
            }
        }
        kept
    }

    /// By the drone's customer: all that serves one more than `previous`, and is `open`.
    fn serve(mut self, previous: &Layer, open: u128, margin: i64) -> Vec<Vec<Label>> {
        let (moves, stop) = (self.moves, self.stop);
        let serves = moves.location(stop) != 0;
        let allows_loops = moves.setting.instance.rules().allows_loops();
        let arrivals = |this: &Self, drone, margin| match serves {
            true => this.arrivals(previous, drone, true, margin),
            false => Vec::new(),
        };
        arrivals(&self, ON_BOARD, 0).into_iter().for_each(|part| self.offer(part));
        let mut parts = vec![Vec::new(); moves.end()];
        for (drone, kept) in
            parts.iter_mut().enumerate().skip(1).filter(|&(drone, _)| drone != stop)
        {
            let is_open = open >> drone & 1 == 1 && stop != moves.end();
            let margin = if is_open { margin } else { 0 };
            let arrived = arrivals(&self, drone, margin).into_iter().map(|part| (part, true));
            let here = previous[stop][ON_BOARD].iter().filter(|_| is_open || allows_loops);
            let launched =
                here.filter_map(|part| Some((moves.take_off(part, stop, drone)?, allows_loops)));
            let flying = self.fly(drone, arrived.chain(launched).collect(), margin);
            *kept = if is_open { flying } else { Vec::new() };
        }
        parts[ON_BOARD] = self.on_board;
        parts
    }

    /// Adds the arrivals from `layer` that serve nobody: to let the drone land, or else with it.
    fn pass(mut self, layer: &Layer, to_land: bool) -> Vec<Label> {
        let (moves, stop) = (self.moves, self.stop);
        let drones = if to_land { 1..moves.end() } else { ON_BOARD..1 };
        for drone in drones.filter(|&drone| drone == ON_BOARD || drone != stop) {
            for part in self.arrivals(layer, drone, false, 0) {
                let part = if to_land { moves.land(&part, stop, drone) } else { Some(part) };
                part.into_iter().for_each(|part| self.offer(part));
            }
        }
        self.on_board
    }
}

impl<'a> Labelling<'a> {
    /// A part in flight is also dropped if one with the drone on board is cheaper by `margin`,
    /// since that can drive the same way with the flight left out.
    fn with_margin(moves: &'a Moves, open: &Flights, margin: i64) -> Result<Self, Rejection> {
        let stops = || 0..=moves.end();
        let (mut layers, mut count) = (Vec::<Layer>::new(), 0);
        for served in 0..=moves.setting.customers {
            let mut layer = vec![vec![Vec::new(); moves.end()]; moves.end() + 1];
            for (stop, previous) in stops().filter_map(|stop| Some((stop, layers.last()?))) {
                let open = open.get(served).map_or(u128::MAX, |open| open[stop]);
                let bucket = Bucket { moves, stop, on_board: Vec::new() };
                layer[stop] = bucket.serve(previous, open, margin);
                count += layer[stop].iter().map(Vec::capacity).sum::<usize>();
                (moves.setting.goes_on)()?;
                must_fit(count, size_of::<Label>(), "the labels of this stage")?;
            }
            layer[0][ON_BOARD].extend((served == 0).then(Label::default));
            // A tour passes to let the drone land, and then to launch it. If the first flight is
            // left out, both passes have it on board.
            for to_land in [true, false, false] {
                let pass = |stop: usize| {
                    let on_board = layer[stop][ON_BOARD].clone();
                    (stop, Bucket { moves, stop, on_board }.pass(&layer, to_land))
                };
                let passed: Vec<_> =
                    stops().filter(|&stop| moves.may_pass(stop)).map(pass).collect();
                passed.into_iter().for_each(|(stop, parts)| layer[stop][ON_BOARD] = parts);
            }
            layers.push(layer);
        }
        Ok(Self { moves, layers })
    }

    /// A labelling in which each part in flight of each tour within the limit is dominated by one
    /// of the same flight, or `None` if there is no such tour.
    ///
    /// Had the margin dropped such a part, the labelling would have found a tour that is below the
    /// limit by the margin. So the margin rises until the cheapest tour rules that out.
    pub fn useful(moves: &'a Moves, open: &Flights) -> Result<Option<Self>, Rejection> {
        let mut margin = (moves.limit - moves.claimed_least + 1).max(0);
        loop {
            let labelling = Self::with_margin(moves, open, margin)?;
            let tours = labelling.parts(moves.setting.customers, moves.end(), ON_BOARD);
            match tours.first().map(|cheapest| moves.limit - cheapest.cost) {
                None | Some(..0) => return Ok(None),
                Some(gap) if gap < margin => return Ok(Some(labelling.without_useless_flights())),
                Some(gap) => margin = gap + 1,
            }
        }
    }

    pub fn parts(&self, served: usize, stop: usize, drone: usize) -> &[Label] {
        &self.layers[served][stop][drone]
    }

    /// `part` after each drive from `stop` by which it can end within the limit, with the next
    /// stop.
    pub fn drives(
        &self,
        part: Label,
        (served, stop, drone): (usize, usize, usize),
    ) -> impl Iterator<Item = (usize, Label)> {
        let moves = self.moves;
        let rests = &self.layers[moves.setting.customers - served + usize::from(drone != ON_BOARD)];
        moves.onward(stop).filter_map(move |next| {
            let rests = &rests[moves.location(next)][drone];
            let driven = (!rests.is_empty()).then(|| moves.drive(&part, stop, next))?;
            moves.meets(&driven, rests, drone).then_some((next, driven))
        })
    }

    fn without_useless_flights(mut self) -> Self {
        let (customers, end) = (self.moves.setting.customers, self.moves.end());
        for (served, stop, drone) in itertools::iproduct!(1..=customers, 0..end, 1..end) {
            let is_useful =
                |part: &&Label| self.drives(**part, (served, stop, drone)).next().is_some();
            let useful =
                self.parts(served, stop, drone).iter().filter(is_useful).copied().collect();
            self.layers[served][stop][drone] = useful;
        }
        self
    }

    /// Those that still have a part.
    pub fn flights(&self) -> Flights {
        let open = |parts: &Vec<Vec<Label>>| {
            (1..parts.len()).filter(|&drone| !parts[drone].is_empty()).map(|drone| 1 << drone).sum()
        };
        self.layers.iter().map(|layer| layer.iter().map(open).collect()).collect()
    }
}
