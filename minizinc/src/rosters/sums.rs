//! All windows over the same terms.

use colim_propagate::{Weights, Window};

use crate::host::Integer;
use crate::terms::is_moderate;

pub(super) struct Sums {
    /// By layer: the term, and its value on each arc.
    pub terms: Vec<Integer>,
    pub weights: Weights,
    pub windows: Vec<Window>,
}

impl Sums {
    /// Takes on the `windows` of other `weights`, if in each layer that they cover those are its own
    /// plus a constant, or in each a constant minus its own. So days off count as days of work.
    pub fn absorb(&mut self, weights: &Weights, windows: &[Window]) -> bool {
        let Some(windows) = [1, -1].into_iter().find_map(|sign| {
            let offset = |layer: usize| {
                let pairs = weights[layer].iter().zip(&self.weights[layer]);
                let mut offsets = pairs.map(|(other, own)| other - sign * own);
                offsets.next().filter(|&first| offsets.all(|other| other == first))
            };
            let restate = |Window { terms, limits }: &Window| {
                let offset: i64 = terms.clone().map(offset).sum::<Option<_>>()?;
                let [least, most] = limits.map(|limit| sign * (limit - offset));
                let limits = if sign == 1 { [least, most] } else { [most, least] };
                limits.into_iter().all(is_moderate).then(|| Window { terms: terms.clone(), limits })
            };
            windows.iter().map(restate).collect::<Option<Vec<_>>>()
        }) else {
            return false;
        };
        for window in windows {
            match self.windows.iter_mut().find(|own| own.terms == window.terms) {
                Some(Window { limits: [least, most], .. }) => {
                    (*least, *most) = (window.limits[0].max(*least), window.limits[1].min(*most));
                }
                None => self.windows.push(window),
            }
        }
        true
    }
}
