//! The best way to split an order of the customers into operations, after Agatz et al.
//!
//! An order starts and ends with the depot. An operation leads from one of its positions to a later
//! one, and may begin with flights that return to the waiting truck.

use std::ops::Range;

use crate::tspd::{Call, Control, TruckAndDrone};

/// The time of a position that no operation reaches.
pub(super) const NEVER: i64 = i64::MAX / 4;
const FULL: Reach = Reach { span: 64, waiting: 64, loops: 3 };
const MIN_SPAN: usize = 4;
const QUICK_WAITING: usize = 4;
/// Loops slow a split down, so a quick one tries them only if one operation in so many has one.
const RARE_LOOPS: usize = 10;

/// An operation, by positions in the order.
#[derive(Clone, Copy, Default)]
pub(super) struct Piece {
    pub start: usize,
    /// The positions after its start and up to this one are served by loops.
    looped: usize,
    drone: Option<usize>,
    pub end: usize,
    pub time: i64,
}

/// Which operations a split tries.
#[derive(Clone, Copy)]
struct Reach {
    /// The most positions from the drone's customer to either end.
    span: usize,
    /// About the most stops by which the truck ends short of the drone's time.
    waiting: usize,
    /// The most flights for which the truck waits in one place.
    loops: usize,
}

pub(super) struct Splitter<'a> {
    vehicles: &'a TruckAndDrone<'a>,
    reach: Reach,
    pub order: Vec<usize>,
    /// By position: when the truck would be there if it went everywhere. Only differences count,
    /// and only in the stretch in hand.
    clock: Vec<i64>,
    /// The operations tried so far.
    pub tried: u64,
}

impl<'a> Splitter<'a> {
    /// One that tries all operations but those of very great length.
    pub fn full(vehicles: &'a TruckAndDrone<'a>, order: Vec<usize>) -> Self {
        let loops = if vehicles.instance.rules().allows_loops() { FULL.loops } else { 0 };
        Self {
            vehicles,
            reach: Reach { loops, ..FULL },
            clock: vec![0; order.len()],
            order,
            tried: 0,
        }
    }

    /// One that tries operations a little larger than those of the best split of `order`.
    pub fn quick(vehicles: &'a TruckAndDrone<'a>, order: Vec<usize>) -> Self {
        let mut splitter = Self::full(vehicles, order);
        let pieces = splitter.best();
        let longest = pieces.iter().map(|piece| piece.end - piece.start).max().unwrap_or(0);
        let loops = || pieces.iter().map(|piece| piece.looped - piece.start);
        let are_rare = RARE_LOOPS * loops().sum::<usize>() <= pieces.len();
        let loops = loops().max().filter(|_| !are_rare).unwrap_or(0);
        let span = (4 * longest / 5).clamp(MIN_SPAN, FULL.span);
        Self { reach: Reach { span, waiting: QUICK_WAITING, loops }, ..splitter }
    }

    /// Emits the operations that start before the end of `stretch` and end after its start, but for
    /// some that shorter ones replace at no cost. Those that end at a position come before those
    /// that start there, unless they are to come `backwards`. It may emit others too.
    #[inline]
    pub fn pieces(&mut self, stretch: Range<usize>, backwards: bool, mut emit: impl FnMut(Piece)) {
        let (Reach { span, loops, .. }, size) = (self.reach, self.order.len());
        let middles =
            stretch.start.saturating_sub(span).max(1)..size.min(stretch.end + span + loops);
        let mut time = 0;
        for at in middles.start.saturating_sub(span)..size.min(middles.end + span) {
            time += self.vehicles.drive(self.order[at.saturating_sub(1)], self.order[at]);
            self.clock[at] = time;
        }
        let mut tried = 0;
        for step in 0..middles.len() {
            let middle = if backwards { middles.end - 1 - step } else { middles.start + step };
            self.pieces_through(middle, &stretch, |piece| {
                tried += 1;
                emit(piece);
            });
        }
        self.tried += tried;
    }

    /// Each position from which loops can serve the customers up to `looped`, with their time.
    #[inline]
    fn departures(&self, looped: usize) -> impl Iterator<Item = (usize, i64)> {
        let waiting = move |start: usize| {
            let (vehicles, launch) = (self.vehicles, self.order[start]);
            let times = self.order[start + 1..=looped].iter().map(|&customer| {
                let time = vehicles.flight(launch, customer, launch);
                // A loop that takes longer than the drive there and back is hardly ever of use.
                let is_useful = time <= 2 * vehicles.drive(launch, customer);
                (is_useful && vehicles.instance.may_fly(launch, customer, launch)).then_some(time)
            });
            Some((start, times.sum::<Option<i64>>()?))
        };
        (looped.saturating_sub(self.reach.loops)..=looped).rev().filter_map(waiting)
    }

    /// Emits the drives to the position `middle`, and the operations in which the drone serves it.
    #[inline]
    fn pieces_through(&self, middle: usize, stretch: &Range<usize>, mut emit: impl FnMut(Piece)) {
        let Self { vehicles, order, clock, reach, .. } = self;
        let customer = order[middle];
        for (start, waited) in self.departures(middle - 1) {
            let time = waited + vehicles.drive(order[start], customer);
            emit(Piece { start, looped: middle - 1, drone: None, end: middle, time });
        }
        if customer == 0 || !vehicles.instance.allows_drone_at(customer) {
            return;
        }
        let (first_end, last_end) =
            (stretch.start.max(middle + 1), (middle + reach.span).min(order.len() - 1));
        let bypass = vehicles.drive(order[middle - 1], order[middle + 1])
            - (clock[middle + 1] - clock[middle - 1]);
        // The first end at which the truck has not had to wait, from the last launch tried.
        let mut caught_up = first_end;
        for looped in
            (middle.saturating_sub(reach.span)..middle.min(stretch.end + reach.loops + 1)).rev()
        {
            let ends = caught_up.saturating_sub(reach.waiting).max(first_end)..last_end + 1;
            caught_up = first_end;
            for (start, waited) in self.departures(looped) {
                let launch = order[start];
                let (next, skipped) =
                    if looped + 1 == middle { (middle + 1, 0) } else { (looped + 1, bypass) };
                let offset = vehicles.drive(launch, order[next]) + skipped - clock[next];
                for end in ends.clone() {
                    let (driven, flown) =
                        (offset + clock[end], vehicles.flight(launch, customer, order[end]));
                    if vehicles.instance.may_fly(launch, customer, order[end]) {
                        emit(Piece {
                            start,
                            looped,
                            drone: Some(middle),
                            end,
                            time: waited + driven.max(flown),
                        });
                    }
                    if flown <= driven {
                        break;
                    }
                    caught_up = caught_up.max(end + 1);
                }
            }
            if caught_up == first_end && ends.start == first_end {
                break;
            }
        }
    }

    /// The operations of the best split.
    pub fn best(&mut self) -> Vec<Piece> {
        let size = self.order.len();
        let mut arrivals = vec![(NEVER, Piece::default()); size];
        arrivals[0].0 = 0;
        self.pieces(0..size, false, |piece| {
            let time = arrivals[piece.start].0 + piece.time;
            if time < arrivals[piece.end].0 {
                arrivals[piece.end] = (time, piece);
            }
        });
        let earlier = |piece: &Piece| (piece.start > 0).then(|| arrivals[piece.start].1);
        let mut pieces: Vec<_> =
            std::iter::successors(Some(arrivals[size - 1].1), earlier).collect();
        pieces.reverse();
        pieces
    }

    pub fn controls(&self, pieces: &[Piece]) -> Vec<Control> {
        let (order, mut controls) = (&self.order, Vec::new());
        let call = |at: usize| Call { location: order[at], serves: at + 1 < order.len() };
        for piece in pieces {
            controls
                .extend(order[piece.start + 1..=piece.looped].iter().copied().map(Control::Drone));
            let mover = if piece.drone.is_some() { Control::Truck } else { Control::Both };
            let driven = (piece.looped + 1..=piece.end).filter(|&at| Some(at) != piece.drone);
            controls.extend(driven.map(call).map(mover));
            controls.extend(piece.drone.map(|at| Control::Drone(order[at])));
        }
        controls
    }
}
