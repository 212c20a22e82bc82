//! From the journal of branch-and-cut to a certificate.

use colim_edges::{Cut, Journal, Proof, Segment};
use colim_instance::Sequence;
use colim_verify::{self as verify, Branch, Certificate, Count, Relaxation, Split, Stage, Subject};
use rustc_hash::FxHashMap;

struct Assembly<'a> {
    journal: &'a Journal,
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
    let mut assembly = Assembly { journal, certificate, directed, positions: FxHashMap::default() };
    let mut stages: Vec<_> = journal.fixings.iter().map(|proof| assembly.stage(proof)).collect();
    if !journal.nodes.is_empty() {
        stages.extend(assembly.node(0).stages);
        stages.dedup();
    }
    Certificate { stages, ..assembly.certificate }
}

impl<'a> Assembly<'a> {
    /// The node at `position`, down to the first proofs that reach the bound.
    fn node(&mut self, position: usize) -> Branch {
        let node = &self.journal.nodes[position];
        let proof = node.proof.as_deref();
        let falls_short = proof.is_some_and(|proof| proof.bound().ticks < self.certificate.bound);
        let Some((edge, [without, with])) = node.split.filter(|_| falls_short) else {
            return Branch {
                stages: Vec::from_iter(proof.map(|own| self.stage(own))),
                ..Branch::default()
            };
        };
        let count = if self.directed { Count::Arc(edge) } else { Count::Drives(edge) };
        let (splits, [at_most, at_least]) = (&mut self.certificate.splits, Default::default());
        let split = splits.len();
        splits.push(Split { count, at_most, at_least });
        self.certificate.splits[split].at_most = self.node(without);
        self.certificate.splits[split].at_least = Branch { limit: 1, ..self.node(with) };
        Branch { split: Some(split), ..Branch::default() }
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
