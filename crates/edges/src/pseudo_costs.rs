//! What to branch on: the best in short trials, or by the trials that it has had before.

use std::hash::Hash;

use colim_diagram::FlowError;
use ordered_float::OrderedFloat;
use rustc_hash::FxHashMap;

/// Something that is fractional in a flow.
pub struct Candidate<K> {
    /// What it is.
    pub key: K,
    /// What the flow has of it.
    pub value: f64,
    /// How far each of its branches moves that.
    pub distances: [f64; 2],
    /// A guess at how much it matters, until it has been tried.
    pub weight: f64,
}

/// A candidate, with what its two branches have gained in a trial.
pub type Choice<K> = (Candidate<K>, [f64; 2]);

/// By key: what its branches have gained for each unit that they moved it, on average.
pub struct PseudoCosts<K>(FxHashMap<K, [f64; 2]>);

impl<K> Default for PseudoCosts<K> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

fn score([down, up]: [f64; 2]) -> OrderedFloat<f64> {
    OrderedFloat(down.max(1e-6) * up.max(1e-6))
}

impl<K: Clone + Eq + Hash> PseudoCosts<K> {
    /// The best of so many `trials`, each of which tells the `gains` of two branches.
    pub fn choose(
        &mut self,
        (candidates, trials): (impl Iterator<Item = Candidate<K>>, usize),
        mut gains: impl FnMut(&Candidate<K>) -> Result<[f64; 2], FlowError>,
    ) -> Result<Option<Choice<K>>, FlowError> {
        let mut best: Option<Choice<K>> = None;
        for candidate in self.shortlist(candidates, trials) {
            let gains = gains(&candidate)?;
            let rates = [0, 1].map(|side| gains[side] / candidate.distances[side]);
            let known = self.0.entry(candidate.key.clone()).or_insert(rates);
            *known = [0, 1].map(|side| f64::midpoint(known[side], rates[side]));
            if best.as_ref().is_none_or(|(_, best)| score(gains) > score(*best)) {
                best = Some((candidate, gains));
            }
        }
        Ok(best)
    }

    /// Half are the best of those tried before, and the others are weighty and evenly split.
    fn shortlist(
        &self,
        candidates: impl Iterator<Item = Candidate<K>>,
        trials: usize,
    ) -> Vec<Candidate<K>> {
        let (mut known, mut new): (Vec<_>, Vec<_>) =
            candidates.partition(|own| self.0.contains_key(&own.key));
        known.sort_by_cached_key(|own| {
            -score([0, 1].map(|side| self.0[&own.key][side] * own.distances[side]))
        });
        new.sort_by_key(|own| OrderedFloat(-own.weight * own.distances[0].min(own.distances[1])));
        known.truncate((trials / 2).max(trials.saturating_sub(new.len())));
        known.into_iter().chain(new).take(trials).collect()
    }
}
