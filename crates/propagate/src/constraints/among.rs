//! Among constraints, and linear ones with fixed limits. A state has a range for each open window.

use super::{Constraint, Direction, Step, Weights, Window, fits, shift};

/// Limits the sum of the weights in each of some windows of layers.
///
/// With the weights 0 and 1, a window is an among constraint, and sliding windows are a sequence.
/// At a width of 2^(length − 1), their store is the automaton of van Hoeve et al., and so is exact.
pub struct Among {
    weights: Weights,
    /// By direction and layer: the windows that cover the layer.
    covering: [Vec<Vec<Covering>>; 2],
    most_open: usize,
}

struct Covering {
    limits: [i64; 2],
    /// The place of its range in the states before and after the arc, and in the opposite state.
    from: Option<usize>,
    to: Option<[usize; 2]>,
}

impl Among {
    /// The `windows` are of the layers that have these `weights`.
    pub fn new(weights: Weights, windows: &[Window]) -> Self {
        let layers = weights.len();
        // By direction and depth, the oldest first. So a window only moves to an earlier place.
        let mut open = [(); 2].map(|()| vec![Vec::new(); layers + 1]);
        let mut inside = [(); 2].map(|()| vec![Vec::new(); layers]);
        for side in 0..2 {
            let mut order = Vec::from_iter(windows.iter().map(|own| &own.terms).zip(0..));
            order.sort_by_key(|(terms, _)| [terms.start, layers - terms.end][side]);
            for (terms, number) in order {
                terms.clone().for_each(|layer| inside[side][layer].push(number));
                terms.clone().skip(1).for_each(|depth| open[side][depth].push(number));
            }
        }
        let place = |direction: Direction, depth: usize, number: usize| {
            open[direction as usize][depth].iter().position(|&own| own == number).map(|at| 2 * at)
        };
        let covering = [Direction::Down, Direction::Up].map(|direction| {
            let of_layer = |(layer, numbers): (usize, &Vec<usize>)| {
                let [near, far] = direction.depths(layer);
                let cover = |&number: &usize| Covering {
                    limits: windows[number].limits,
                    from: place(direction, near, number),
                    to: place(direction, far, number)
                        .zip(place(direction.opposite(), far, number))
                        .map(Into::into),
                };
                numbers.iter().map(cover).collect()
            };
            inside[direction as usize].iter().enumerate().map(of_layer).collect()
        });
        Self { weights, covering, most_open: open[0].iter().map(Vec::len).fold(0, usize::max) }
    }
}

impl Constraint for Among {
    fn words(&self) -> [usize; 2] {
        [2 * self.most_open; 2]
    }

    fn extend(&self, (direction, layer, label): Step, state: &mut [i64]) -> bool {
        let mut used = 0;
        for Covering { limits, from, to } in &self.covering[direction as usize][layer] {
            let mut range = from.map_or([0; 2], |at| [state[at], state[at + 1]]);
            shift(&mut range, self.weights[layer][label]);
            match *to {
                Some([at, _]) => ([state[at], state[at + 1]], used) = (range, at + 2),
                None if fits(&range, &[0; 2], *limits) => {}
                None => return false,
            }
        }
        state[used..].fill(0);
        true
    }

    fn meet(&self, (direction, layer, _): Step, state: &mut [i64], opposite: &[i64]) -> bool {
        self.covering[direction as usize][layer].iter().all(|Covering { limits, to, .. }| {
            to.is_none_or(|[own, other]| fits(&state[own..], &opposite[other..], *limits))
        })
    }
}
