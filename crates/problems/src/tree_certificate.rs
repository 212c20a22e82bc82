//! From the journal of a tree on a linear program to the splits of a certificate.

use colim_edges::Bound;
use colim_edges::tree::NodeJournal;
use colim_verify::{Branch, Count, Split, Stage};

/// How the checker knows the decisions and the proofs of a tree.
pub(crate) trait Restating<'a, D, P> {
    fn bound(proof: &P) -> Bound;

    /// What `decision` counts, and its limit.
    fn limit(&self, decision: &D) -> (Count, i64);

    fn stage(&mut self, proof: &'a P) -> Stage;
}

/// The node at `position`, down to the first proofs that reach `bound`. Adds its `splits`.
pub(crate) fn branch<'a, D, P, R: Restating<'a, D, P>>(
    (nodes, position): (&'a [NodeJournal<D, P>], usize),
    (terms, bound): (&mut R, i64),
    splits: &mut Vec<Split>,
) -> Branch {
    let node = &nodes[position];
    let proof = node.proof.as_deref();
    let falls_short = proof.is_none_or(|proof| R::bound(proof).ticks < bound);
    let Some(sides) = node.split.as_ref().filter(|_| falls_short) else {
        let stages = Vec::from_iter(proof.map(|own| terms.stage(own)));
        return Branch { stages, ..Branch::default() };
    };
    let (split, [at_most, at_least]) = (splits.len(), Default::default());
    splits.push(Split { count: terms.limit(&sides[0].0).0, at_most, at_least });
    let [at_most, at_least] = sides.each_ref().map(|(decision, below)| Branch {
        limit: terms.limit(decision).1,
        ..branch((nodes, *below), (terms, bound), splits)
    });
    (splits[split].at_most, splits[split].at_least) = (at_most, at_least);
    Branch { split: Some(split), ..Branch::default() }
}
