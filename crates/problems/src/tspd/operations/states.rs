//! The cuts that remember a crossing of the truck, as one word for each label.

use super::cut::Cut;

/// A bit for each cut that has a stop in its memory, the dearest first. Should a stop have more,
/// the cheapest forget there, which only lowers reduced costs.
pub(super) type State = u128;

const NO_BIT: u8 = u8::MAX;

pub(super) struct States {
    /// By stop and bit: the position of the cut, and what a second crossing costs beyond the
    /// reduced cost of its drive.
    held: Vec<Vec<(u32, i64)>>,
    /// By stop and cut.
    bits: Vec<Vec<u8>>,
    /// By stop and location: the cuts of that stop whose border is between the two.
    borders: Vec<Vec<State>>,
}

impl States {
    /// `cuts` come with their prices, the highest first.
    pub fn new(locations: usize, cuts: &[(&Cut, i64)]) -> Self {
        let (mut held, mut bits) =
            (vec![Vec::new(); locations], vec![vec![NO_BIT; cuts.len()]; locations]);
        let mut borders = vec![vec![0; locations]; locations];
        for (position, (cut, price)) in cuts.iter().enumerate() {
            let side = cut.smaller_side();
            for stop in cut.memory.ones() {
                let bit = held[stop].len();
                if bit < State::BITS as usize {
                    held[stop].push((position as u32, 2 * price));
                    bits[stop][position] = bit as u8;
                    side.iter().for_each(|&location| borders[stop][location] |= 1 << bit);
                }
            }
        }
        for (stop, row) in borders.iter_mut().enumerate() {
            let own: State = row[stop];
            row.iter_mut().for_each(|sides| *sides ^= own);
        }
        Self { held, bits, borders }
    }

    /// That of the cut at `position` in a label at `stop`, or zero.
    #[inline]
    pub fn bit(&self, stop: usize, position: usize) -> State {
        State::unbounded_shl(1, self.bits[stop][position].into())
    }

    /// What the second crossings of a drive cost.
    #[inline]
    pub fn penalty_of_drive(&self, state: State, [from, to]: [usize; 2], room: i64) -> i64 {
        self.penalty(state & self.borders[from][to], from, room)
    }

    /// The state at the end of a drive.
    #[inline]
    pub fn after(&self, state: State, [from, to]: [usize; 2]) -> State {
        let carried = ones(state).map(|bit| self.bit(to, self.held[from][bit].0 as usize));
        carried.fold(self.borders[to][from], |state, bit| state ^ bit)
    }

    /// That of all cuts in `state`, or some amount above `room`.
    #[inline]
    pub fn penalty(&self, state: State, stop: usize, room: i64) -> i64 {
        let (held, mut penalty) = (&self.held[stop], 0);
        for bit in ones(state) {
            penalty += held[bit].1;
            if penalty > room {
                break;
            }
        }
        penalty
    }
}

#[inline]
fn ones(mut state: State) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (state != 0).then(|| state.trailing_zeros() as usize);
        state &= state.wrapping_sub(1);
        bit
    })
}
