//! From the journal of branch-and-cut to a certificate.

use colim_edges::{Bound, Cut, Edge, Journal, Proof, Segment};
use colim_instance::Sequence;
use colim_verify::{self as verify, Certificate, Count, Relaxation, Stage, Subject};
use rustc_hash::FxHashMap;

use crate::tree_certificate::{Restating, branch};

struct Assembly<'a> {
    certificate: Certificate,
    directed: bool,
    positions: FxHashMap<&'a Cut, usize>,
}

/// The certificate that `journal` makes for `bound`, on edges that are `directed` or not.
pub(super) fn assemble(
    sequence: &Sequence,
    (journal, directed): (&Journal, bool),
    bound: i64,
) -> Certificate {
    let certificate = Certificate {
        certificate_version: 3,
        subject: Subject::of_sequence(sequence),
        bound,
        scale: 1,
        relaxation: Relaxation::Edges { directed },
        cuts: Vec::new(),
        stages: Vec::new(),
        splits: Vec::new(),
    };
    let mut assembly = Assembly { certificate, directed, positions: FxHashMap::default() };
    let mut stages: Vec<_> = journal.fixings.iter().map(|proof| assembly.stage(proof)).collect();
    let mut splits = Vec::new();
    if !journal.nodes.is_empty() {
        stages.extend(branch((&journal.nodes, 0), (&mut assembly, bound), &mut splits).stages);
        stages.dedup();
    }
    Certificate { stages, splits, ..assembly.certificate }
}

impl<'a> Restating<'a, (Edge, bool), Proof> for Assembly<'a> {
    fn bound(proof: &Proof) -> Bound {
        proof.bound()
    }

    fn limit(&self, &(edge, is_taken): &(Edge, bool)) -> (Count, i64) {
        (if self.directed { Count::Arc(edge) } else { Count::Drives(edge) }, is_taken.into())
    }

    fn stage(&mut self, Proof { prices, .. }: &'a Proof) -> Stage {
        self.certificate.scale = 1 << prices.shift;
        let cuts = &mut self.certificate.cuts;
        let priced = prices.cuts.iter().map(|(cut, price)| {
            let position = self.positions.entry(cut).or_insert_with(|| {
                cuts.push(restate(cut));
                cuts.len() - 1
            });
            (*position, *price)
        });
        Stage {
            route_price: prices.leaving[0],
            customer_prices: prices.leaving[1..].into(),
            entry_prices: if self.directed { prices.entering.clone() } else { Vec::new() },
            cut_prices: priced.collect(),
            ..Stage::default()
        }
    }
}

fn restate(cut: &Cut) -> verify::Cut {
    let segment = |Segment { from, to, tails, .. }: &Segment| verify::Segment {
        from: from.ones().collect(),
        to: to.ones().collect(),
        set: (tails | from).ones().collect(),
    };
    match cut {
        Cut::Subtour(set) => verify::Cut::Capacity { set: set.clone(), entries: 1 },
        Cut::Comb(sets) => verify::Cut::Comb {
            handle: sets[0].clone(),
            teeth: sets[1..].into(),
            entries: cut.entries(),
        },
        Cut::Precedence(all) => {
            verify::Cut::Precedence { segments: all.iter().map(segment).collect() }
        }
    }
}
