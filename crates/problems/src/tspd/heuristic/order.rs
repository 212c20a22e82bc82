//! An order of the customers, with what it takes to judge a change to a part of it.

use std::ops::Range;

use super::split::{NEVER, Piece, Splitter};

pub(super) struct Order<'a> {
    pub splitter: Splitter<'a>,
    /// By customer.
    pub positions: Vec<usize>,
    /// That of the best split.
    pub time: i64,
    /// By position: the least time to get there, and from there to the end.
    forward: Vec<i64>,
    backward: Vec<i64>,
    /// `forward` is right before these positions, and `backward` after them. Successive changes lie
    /// close together, so little is computed again.
    stale: Range<usize>,
    /// By position: the least time to get there, during a trial.
    trial: Vec<i64>,
}

impl<'a> Order<'a> {
    pub fn new(splitter: Splitter<'a>) -> Self {
        let size = splitter.order.len();
        let (mut positions, times) = (vec![0; size - 1], vec![0; size]);
        (1..size - 1).for_each(|at| positions[splitter.order[at]] = at);
        let (forward, backward) = (times.clone(), times.clone());
        let mut order = Self {
            splitter,
            positions,
            time: 0,
            forward,
            backward,
            stale: 1..size - 1,
            trial: times,
        };
        order.time = order.time_after_change(1..size - 1);
        order
    }

    /// To be called before a change to `stretch`.
    pub fn prepare(&mut self, stretch: &Range<usize>) {
        let Self { splitter, forward, backward, stale, .. } = self;
        if stale.start < stretch.start {
            let due = stale.start..stretch.start;
            forward[due.clone()].fill(NEVER);
            splitter.pieces(due.start - 1..due.end, false, |Piece { start, end, time, .. }| {
                if due.contains(&end) {
                    forward[end] = forward[end].min(forward[start] + time);
                }
            });
            stale.start = due.end;
        }
        if stale.end > stretch.end {
            let due = stretch.end..stale.end;
            backward[due.clone()].fill(NEVER);
            splitter.pieces(due.clone(), true, |Piece { start, end, time, .. }| {
                if due.contains(&start) {
                    backward[start] = backward[start].min(time + backward[end]);
                }
            });
            stale.end = due.start;
        }
    }

    /// That of the best split, now that `stretch` has changed.
    pub fn time_after_change(&mut self, stretch: Range<usize>) -> i64 {
        let (Self { splitter, forward, backward, trial, .. }, mut least) = (self, NEVER);
        trial[stretch.clone()].fill(NEVER);
        splitter.pieces(
            stretch.start - 1..stretch.end,
            false,
            |Piece { start, end, time, .. }| {
                if start < stretch.end && end >= stretch.start {
                    let time =
                        time + if start < stretch.start { forward[start] } else { trial[start] };
                    if end < stretch.end {
                        trial[end] = trial[end].min(time);
                    } else {
                        least = least.min(time + backward[end]);
                    }
                }
            },
        );
        least
    }

    /// Keeps the change to `stretch` that has just been judged to take `time`.
    pub fn accept(&mut self, stretch: Range<usize>, time: i64) {
        stretch.clone().for_each(|at| self.positions[self.splitter.order[at]] = at);
        self.forward[stretch.clone()].copy_from_slice(&self.trial[stretch.clone()]);
        (self.time, self.stale) = (time, stretch.end..stretch.end);
    }
}
