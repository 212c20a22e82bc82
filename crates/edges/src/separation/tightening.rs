//! Moves locations into and out of the sets of a comb while that lowers their borders, after
//! Applegate, Bixby, Chvátal and Cook.

use super::shrunk::Shrunk;
use crate::NO_FLOW;

/// A set gives up after so many moves that gain nothing.
const MAX_IDLE_MOVES: usize = 12;
const HANDLE: usize = 0;
/// The tooth of a location that is in none.
const NO_TOOTH: usize = 0;

pub(super) struct Tightener<'a> {
    support: &'a Shrunk,
    /// By location.
    in_handle: Vec<bool>,
    tooth: Vec<usize>,
    /// By tooth: how many of its locations are outside the handle, and how many inside.
    parts: Vec<[usize; 2]>,
    /// Those that are in any set, or have been.
    touched: Vec<usize>,
    pub work: u64,
}

impl<'a> Tightener<'a> {
    pub fn new(support: &'a Shrunk) -> Self {
        let (in_handle, tooth) = (vec![false; support.len()], vec![NO_TOOTH; support.len()]);
        Self { support, in_handle, tooth, parts: Vec::new(), touched: Vec::new(), work: 0 }
    }

    /// A comb with as many teeth as `sets`, whose borders have no more flow. It is sorted.
    pub fn tighten(&mut self, mut sets: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
        self.parts = vec![[0; 2]; sets.len()];
        for (set, members) in sets.iter().enumerate() {
            members.iter().for_each(|&location| self.toggle(set, location));
        }
        for (set, members) in sets.iter_mut().enumerate() {
            for grows in [true, false] {
                self.improve(set, members, grows);
            }
            members.sort_unstable();
        }
        for location in self.touched.drain(..) {
            (self.in_handle[location], self.tooth[location]) = (false, NO_TOOTH);
        }
        sets[1..].sort_unstable();
        sets
    }

    fn has(&self, set: usize, location: usize) -> bool {
        if set == HANDLE { self.in_handle[location] } else { self.tooth[location] == set }
    }

    /// Whether the teeth stay disjoint, and each keeps both of its parts.
    fn may_toggle(&self, set: usize, location: usize) -> bool {
        let tooth = self.tooth[location];
        tooth == NO_TOOTH
            || (set == HANDLE || set == tooth)
                && self.parts[tooth][usize::from(self.in_handle[location])] > 1
    }

    fn toggle(&mut self, set: usize, location: usize) {
        let (tooth, in_handle) = (&mut self.tooth[location], &mut self.in_handle[location]);
        if *tooth != NO_TOOTH {
            self.parts[*tooth][usize::from(*in_handle)] -= 1;
        }
        match set {
            HANDLE => *in_handle = !*in_handle,
            _ => *tooth = if *tooth == set { NO_TOOTH } else { set },
        }
        if *tooth != NO_TOOTH {
            self.parts[*tooth][usize::from(*in_handle)] += 1;
        }
        self.touched.push(location);
    }

    /// What the border of `set` loses if `location` changes its side.
    fn gain(&self, set: usize, location: usize) -> f64 {
        let side = self.has(set, location);
        let edges = self.support.at[location].iter();
        edges.map(|&(other, flow)| if self.has(set, other) == side { -flow } else { flow }).sum()
    }

    /// Makes the best move again and again, and takes back those after the best border.
    fn improve(&mut self, set: usize, members: &mut Vec<usize>, grows: bool) {
        let (support, mut frontier, mut border) = (self.support, Vec::new(), 0.0);
        for &member in members.iter() {
            for &(other, flow) in support.at[member].iter().filter(|own| !self.has(set, own.0)) {
                frontier.push(if grows { other } else { member });
                border += flow;
            }
        }
        self.work += 20 * members.len() as u64;
        let (mut moves, mut gained, mut best) = (Vec::new(), 0.0, (0.0, 0));
        while border - best.0 > 2.0 + NO_FLOW && moves.len() < best.1 + MAX_IDLE_MOVES {
            frontier.retain(|&location| self.has(set, location) != grows);
            self.work += 15 * frontier.len() as u64;
            let allowed = frontier.iter().filter(|&&location| self.may_toggle(set, location));
            let gains = allowed.map(|&location| (self.gain(set, location), location));
            let Some((gain, location)) = gains.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            self.toggle(set, location);
            moves.push(location);
            frontier.extend(support.at[location].iter().map(|&(other, _)| other));
            gained += gain;
            if gained > best.0 + NO_FLOW {
                best = (gained, moves.len());
            }
        }
        moves.drain(best.1..).rev().for_each(|location| self.toggle(set, location));
        members.extend(moves);
        members.retain(|&location| self.has(set, location));
    }
}
