//! A relaxation in which a leg may take any wait and any flight, and a day stands for a whole span.
//!
//! What a transfer costs within a span of departures and one of arrivals is estimated from the four
//! corners, less a margin. So, like a bound from a local optimiser, this one is conditional: no
//! transfer may be far cheaper than its corners, and no leg shorter than a span.

use colim_core::Item;
use colim_instance::{Asteroids, COST_PER_DAY, MAX_DAYS, Motion, velocity_change};
use colim_search::Relaxation;

use super::{Arrival, TICKS_PER_UNIT, ticks};

/// The days of a span are chosen for about so many arcs, within these limits.
const ARCS: f64 = 8e6;
const SPANS: [f64; 2] = [15.0, 60.0];
/// In km/s for the square of a span: the most that the cost is taken to sag between corners.
const SAG: f64 = 2.5e-4;

pub(super) struct Grid {
    /// In days.
    span: f64,
    /// How many spans the longest wait or flight can reach across.
    reach: usize,
    /// By body, and by the span that begins then.
    motions: Vec<Vec<Motion>>,
    /// By body and departure, once it is needed: by target and flight, the change of velocity.
    transfers: Vec<Vec<Vec<f32>>>,
}

impl Grid {
    /// For the voyages that cost less than `cutoff`. Each `level` doubles the span, up to its limit.
    pub fn new(asteroids: &Asteroids, cutoff: i64, level: u32) -> Option<Self> {
        let count = asteroids.count() as f64;
        let days =
            (cutoff as f64 / TICKS_PER_UNIT as f64 / COST_PER_DAY).min(2.0 * MAX_DAYS * count);
        let fitting = (days * 2.0 * MAX_DAYS / ARCS).sqrt() * count;
        let span = fitting.ceil().clamp(SPANS[0], SPANS[1]) * f64::from(1 << level);
        let points = (days / span) as usize + 2;
        let track =
            |body| (0..points).map(|point| asteroids.motion(body, point as f64 * span)).collect();
        (span <= SPANS[1]).then(|| Self {
            span,
            reach: (MAX_DAYS / span).ceil() as usize + 1,
            motions: (0..=asteroids.count()).map(track).collect(),
            transfers: vec![vec![Vec::new(); points]; asteroids.count() + 1],
        })
    }

    fn find_transfers(&mut self, from: usize, departure: usize) {
        let transfer = |track: &Vec<Motion>, flight: usize| {
            let (start, days) = (self.motions[from][departure], flight as f64 * self.span);
            track
                .get(departure + flight)
                .map_or(f32::INFINITY, |&end| velocity_change(start, end, days) as f32)
        };
        let flights = self.motions[1..]
            .iter()
            .flat_map(|track| (1..=self.reach).map(move |own| transfer(track, own)));
        self.transfers[from][departure] = flights.collect();
    }
}

impl Relaxation<Arrival> for Grid {
    fn coarsen(&self, &(body, day): &Arrival) -> Arrival {
        (body, ((day.0 / self.span).floor() * self.span).into())
    }

    fn steps(&mut self, &(from, day): &Arrival, emit: &mut dyn FnMut(Item, i64, Arrival)) {
        let (now, points) = ((day.0 / self.span) as usize, self.motions[0].len());
        let departures = now..(now + self.reach + 1).min(points);
        for departure in departures.clone() {
            if self.transfers[from][departure].is_empty() {
                self.find_transfers(from, departure);
            }
        }
        for to in (1..self.motions.len()).filter(|&to| to != from) {
            // By the spans from now to the arrival, less one.
            let mut least = vec![f32::INFINITY; 2 * self.reach];
            for (wait, row) in self.transfers[from][departures.clone()].iter().enumerate() {
                let flights = &row[(to - 1) * self.reach..to * self.reach];
                least[wait..]
                    .iter_mut()
                    .zip(flights)
                    .for_each(|(own, other)| *own = own.min(*other));
            }
            for (spans, ends) in (1..points - 1 - now).zip(least.windows(2)) {
                let change = f64::from(ends[0].min(ends[1])) - SAG * self.span * self.span;
                let days = spans as f64 * self.span;
                emit(to, ticks(change + COST_PER_DAY * days), (to, day + days));
            }
        }
    }

    fn layer(&self, (_, day): &Arrival) -> u64 {
        day.0 as u64
    }

    /// The true day may be a span later than that of the state, and those days are paid for.
    fn end(&self, _: &Arrival) -> Option<i64> {
        Some(ticks(-COST_PER_DAY * self.span))
    }
}
