//! All parts of true tours that a labelling can complete within the limit.
//!
//! Here a part remembers all that it has served. Of two at the same node, the faster can take the
//! place of the other in any tour, so only it goes on.

use rustc_hash::FxHashMap;

use super::labelling::Labelling;
use super::moves::{Label, Moves, ON_BOARD};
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
type Nodes = FxHashMap<(u128, usize, usize), Vec<Label>>;

struct Search<'a> {
    labelling: &'a Labelling<'a>,
    /// By the number of customers served, and by phase.
    waiting: Vec<[Nodes; 3]>,
}

pub(super) fn check_no_tour_is_left(labelling: &Labelling) -> Result<(), Rejection> {
    let setting = labelling.moves.setting;
    let mut search = Search { labelling, waiting: vec![Default::default(); setting.customers + 1] };
    search.queue(Phase::OnBoard, Label::default(), 0, ON_BOARD);
    for served in 0..=setting.customers {
        for phase in [Phase::Flying, Phase::OnBoard, Phase::Passing] {
            let nodes = std::mem::take(&mut search.waiting[served][phase as usize]);
            let parts = nodes.iter().flat_map(|(node, parts)| parts.iter().map(move |p| (node, p)));
            for (&(_, stop, drone), &part) in parts {
                let ticks = (part.cost + part.earned) / setting.certificate.scale;
                let is_whole = served == setting.customers && stop == labelling.moves.end();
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

fn served(part: &Label) -> usize {
    part.memory.count_ones() as usize
}

/// Whether `a` can take the place of `b` at the same node. What they have earned counts only in a
/// branch, where the new tour may break a row, and so be too dear for the limit.
fn is_as_fast(moves: &Moves, a: &Label, b: &Label, drone: usize) -> bool {
    a.cost + a.earned <= b.cost + b.earned
        && (!moves.is_branched || a.earned >= b.earned)
        && (drone == ON_BOARD
            || (a.drone_cost + a.earned <= b.drone_cost + b.earned
                && moves.has_flown_less(a, b, drone)))
}

impl Search<'_> {
    /// Whether a rest that comes to `stop` from the other end suits a part with the drone on board.
    fn can_end(&self, part: Label, stop: usize) -> bool {
        let moves = self.labelling.moves;
        // Where the rest cannot pass, it serves the customer at this stop too.
        let shared = if stop == 0 || moves.may_pass(stop) { None } else { Some(stop) };
        let own = shared.map_or(part, |stop| Label {
            cost: part.cost + moves.prizes[stop],
            memory: part.memory & !(1 << stop),
            ..part
        });
        let mirrored = if stop == 0 { moves.end() } else { moves.location(stop) };
        let rests =
            self.labelling.parts(moves.setting.customers - served(&own), mirrored, ON_BOARD);
        moves.meets(&own, rests, ON_BOARD)
    }

    fn queue(&mut self, phase: Phase, part: Label, stop: usize, drone: usize) {
        if phase != Phase::Flying && !self.can_end(part, stop) {
            return;
        }
        let is_as_fast = |a: &Label, b: &Label| is_as_fast(self.labelling.moves, a, b, drone);
        let nodes = &mut self.waiting[served(&part)][phase as usize];
        let parts = nodes.entry((part.memory, stop, drone)).or_default();
        if !parts.iter().any(|other| is_as_fast(other, &part)) {
            parts.retain(|other| !is_as_fast(&part, other));
            parts.reserve_exact(1);
            parts.push(part);
        }
    }

    fn land(&mut self, part: Label, stop: usize, drone: usize) {
        if let Some(landed) = self.labelling.moves.land(&part, stop, drone) {
            self.queue(Phase::OnBoard, landed, stop, ON_BOARD);
        }
    }

    /// The truck serves a customer who is still waiting. At any other stop it can only pass.
    fn drive(&mut self, part: Label, stop: usize, drone: usize) {
        let (labelling, moves) = (self.labelling, self.labelling.moves);
        for (next, driven) in labelling.drives(part, (served(&part), stop, drone)) {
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

    fn take_off(&mut self, part: Label, stop: usize) {
        let moves = self.labelling.moves;
        for drone in 1..moves.end() {
            let Some(flying) = moves.take_off(&part, stop, drone) else { continue };
            let flying = Label { memory: flying.memory | 1 << drone, ..flying };
            if !self.labelling.parts(served(&flying), stop, drone).is_empty() {
                self.drive(flying, stop, drone);
            }
            if moves.setting.instance.rules().allows_loops() {
                self.land(flying, stop, drone);
            }
        }
    }
}

/// A tour that is wrongly dropped is nearly always found backwards, so whole checks miss this rule.
#[cfg(test)]
mod tests {
    use colim_instance::{Rules, Text, Tspd};

    use super::*;
    use crate::tspd::Setting;
    use crate::{Certificate, Relaxation, Stage, Subject};

    #[test]
    fn a_part_in_flight_gives_way_only_if_it_is_ahead_in_nothing() {
        // Location 3 is further than 2 from customer 1, by less than a tick.
        let file = "#MAXFLY 500\n1\n1\n4\n0 0\n100 0\n120.0000001 0\n79.9999994 0\n";
        let text = Text::decode("line", file.as_bytes()).unwrap();
        let instance = Tspd::parse(&text, &Rules::default()).unwrap();
        assert_eq!(instance.fly(2, 1), instance.fly(3, 1));
        let certificate = Certificate {
            certificate_version: Certificate::VERSION,
            subject: Subject::of_tspd(&instance),
            bound: 0,
            scale: 1,
            relaxation: Relaxation::Tours { memory: vec![vec![]; 3] },
            cuts: vec![],
            stages: vec![],
            splits: vec![],
        };
        let stage = Stage { customer_prices: vec![0; 3], ..Stage::default() };
        let setting = Setting::of(&instance, &certificate, &|| Ok(()));
        let moves = Moves::of_stage(&setting, (&stage, &[]), &[0; 4]).unwrap();

        let part = |[truck, drone]: [i64; 2], earned, launch| Label {
            cost: truck - earned,
            drone_cost: drone - earned,
            earned,
            launch,
            memory: 0,
        };
        for (earned, by_other) in itertools::iproduct!([-7, 0, 7], [-7, 0, 7]) {
            let is_as_fast = |clocks, launch, other_launch| {
                let other = part([30, 40], by_other, other_launch);
                is_as_fast(&moves, &part(clocks, earned, launch), &other, 1)
            };
            assert!(is_as_fast([30, 40], 2, 2) && is_as_fast([30, 40], 2, 0));
            assert!(!is_as_fast([31, 40], 2, 2) && !is_as_fast([30, 41], 2, 2));
            assert!(!is_as_fast([30, 40], 0, 2) && !is_as_fast([30, 40], 3, 2));
        }
    }
}
