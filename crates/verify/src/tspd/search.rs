//! All parts of true tours that a sweep can complete within the limit.
//!
//! Here a part remembers all that it has served. Of two at the same node, the faster can take the
//! place of the other in any tour, so only it goes on.

use rustc_hash::FxHashMap;

use super::moves::{ON_BOARD, Part};
use super::sweep::Sweep;
use crate::Rejection;
use crate::rejection::must_fit;

/// Roughly, with its parts.
const NODE_BYTES: usize = 250;

/// Parts that have served as many go on in this order, since a pass leads only to a later phase.
#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Flying,
    OnBoard,
    /// The truck has come only to launch the drone, or to end the tour.
    Passing,
}

/// By the customers served, the stop and the drone's customer.
type Nodes = FxHashMap<(u128, usize, usize), Vec<Part>>;

struct Search<'a> {
    sweep: &'a Sweep<'a>,
    /// By the number of customers served, and by phase.
    waiting: Vec<[Nodes; 3]>,
}

pub(super) fn check_no_tour_is_left(sweep: &Sweep) -> Result<(), Rejection> {
    let setting = sweep.moves.setting;
    let mut search = Search { sweep, waiting: vec![Default::default(); setting.customers + 1] };
    search.queue(Phase::OnBoard, Part::default(), 0, ON_BOARD);
    for served in 0..=setting.customers {
        for phase in [Phase::Flying, Phase::OnBoard, Phase::Passing] {
            let nodes = std::mem::take(&mut search.waiting[served][phase as usize]);
            let parts = nodes.iter().flat_map(|(node, parts)| parts.iter().map(move |p| (node, p)));
            for (&(_, stop, drone), &part) in parts {
                let ticks = (part.cost + part.earned) / setting.certificate.scale;
                let is_whole = served == setting.customers && stop == sweep.moves.end();
                if is_whole && ticks < setting.certificate.bound {
                    return Err(Rejection::CheaperTour { ticks });
                }
                if phase != Phase::Passing {
                    search.drive(part, stop, drone);
                }
                if phase != Phase::Flying {
                    search.take_off(part, stop);
                }
                let queued = search.waiting[served..].iter().take(3).flatten().map(Nodes::len);
                (setting.goes_on)()?;
                must_fit(queued.sum(), NODE_BYTES, "the tours within this gap")?;
            }
        }
    }
    Ok(())
}

fn served(part: &Part) -> usize {
    part.memory.count_ones() as usize
}

impl Search<'_> {
    /// Whether a rest that comes to `stop` from the other end suits a part with the drone on board.
    fn can_end(&self, part: Part, stop: usize) -> bool {
        let moves = self.sweep.moves;
        // Where the rest cannot pass, it serves the customer at this stop too.
        let shared = if stop == 0 || moves.may_pass(stop) { None } else { Some(stop) };
        let own = shared.map_or(part, |stop| Part {
            cost: part.cost + moves.prizes[stop],
            memory: part.memory & !(1 << stop),
            ..part
        });
        let mirrored = if stop == 0 { moves.end() } else { moves.location(stop) };
        let rests = self.sweep.parts(moves.setting.customers - served(&own), mirrored, ON_BOARD);
        moves.meets(&own, rests, ON_BOARD)
    }

    fn queue(&mut self, phase: Phase, part: Part, stop: usize, drone: usize) {
        if phase != Phase::Flying && !self.can_end(part, stop) {
            return;
        }
        let moves = self.sweep.moves;
        let is_as_fast = |a: &Part, b: &Part| {
            a.cost + a.earned <= b.cost + b.earned
                && (drone == ON_BOARD
                    || (a.drone_cost + a.earned <= b.drone_cost + b.earned
                        && moves.has_flown_less(a, b, drone)))
        };
        let nodes = &mut self.waiting[served(&part)][phase as usize];
        let parts = nodes.entry((part.memory, stop, drone)).or_default();
        if !parts.iter().any(|other| is_as_fast(other, &part)) {
            parts.retain(|other| !is_as_fast(&part, other));
            parts.reserve_exact(1);
            parts.push(part);
        }
    }

    fn land(&mut self, part: Part, stop: usize, drone: usize) {
        if let Some(landed) = self.sweep.moves.land(&part, stop, drone) {
            self.queue(Phase::OnBoard, landed, stop, ON_BOARD);
        }
    }

    /// The truck serves a customer who is still waiting. At any other stop it can only pass.
    fn drive(&mut self, part: Part, stop: usize, drone: usize) {
        let (sweep, moves) = (self.sweep, self.sweep.moves);
        for (next, driven) in sweep.drives(part, (served(&part), stop, drone)) {
            let serving = (moves.location(next) != 0).then(|| moves.serve(driven, next)).flatten();
            match (serving, drone) {
                (Some(part), ON_BOARD) => self.queue(Phase::OnBoard, part, next, drone),
                (Some(part), _) => {
                    self.queue(Phase::Flying, part, next, drone);
                    self.land(part, next, drone);
                }
                (None, _) if !moves.may_pass(next) => {}
                (None, ON_BOARD) => self.queue(Phase::Passing, driven, next, drone),
                (None, _) => self.land(driven, next, drone),
            }
        }
    }

    fn take_off(&mut self, part: Part, stop: usize) {
        let moves = self.sweep.moves;
        for drone in 1..moves.end() {
            let Some(flying) = moves.take_off(&part, stop, drone) else { continue };
            let flying = Part { memory: flying.memory | 1 << drone, ..flying };
            if !self.sweep.parts(served(&flying), stop, drone).is_empty() {
                self.drive(flying, stop, drone);
            }
            if moves.setting.instance.rules().allows_loops() {
                self.land(flying, stop, drone);
            }
        }
    }
}
