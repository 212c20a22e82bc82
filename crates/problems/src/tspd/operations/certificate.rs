//! From the tree on operations to a certificate.

use std::collections::BTreeMap;

use colim_edges::Bound;
use colim_edges::tree::NodeJournal;
use colim_verify::{self as verify, Certificate, Count, Relaxation, Stage, Subject};
use rustc_hash::FxHashMap;

use super::branch_row::BranchRow;
use super::context::Context;
use super::cut::Cut;
use super::prices::Proof;
use crate::tree_certificate::{Restating, branch};

#[derive(Default)]
struct Assembly<'a> {
    cuts: Vec<verify::Cut>,
    positions: FxHashMap<&'a Cut, usize>,
}

/// The certificate that the `nodes` make for `bound`. The root comes first.
pub(super) fn assemble(
    context: Context,
    nodes: &[NodeJournal<BranchRow, Proof>],
    bound: i64,
) -> Certificate {
    let (mut assembly, mut splits) = (Assembly::default(), Vec::new());
    let root = branch((nodes, 0), (&mut assembly, bound), &mut splits);
    let mut memory = vec![Vec::new(); context.vehicles.customers()];
    for (stop, held) in context.memory.held.iter().enumerate() {
        held.iter().for_each(|&customer| memory[customer - 1].push(stop));
    }
    Certificate {
        certificate_version: 3,
        subject: Subject::of_tspd(context.vehicles.instance),
        bound,
        scale: 1 << context.shift,
        relaxation: Relaxation::Operations { memory },
        cuts: assembly.cuts,
        stages: root.stages,
        splits,
    }
}

impl<'a> Restating<'a, BranchRow, Proof> for Assembly<'a> {
    fn bound(proof: &Proof) -> Bound {
        proof.bound
    }

    fn limit(&self, decision: &BranchRow) -> (Count, i64) {
        (decision.count.clone(), decision.limit)
    }

    fn stage(&mut self, Proof { prices, flights, .. }: &'a Proof) -> Stage {
        let mut cut_prices = BTreeMap::new();
        for (cut, price) in &prices.cuts {
            let position = self.positions.entry(cut).or_insert_with(|| {
                let (set, memory) = (cut.set.ones().collect(), cut.memory.ones().collect());
                self.cuts.push(verify::Cut::Subtour { set, witness: cut.witness, memory });
                self.cuts.len() - 1
            });
            *cut_prices.entry(*position).or_default() += price;
        }
        Stage {
            route_price: prices.degrees[0],
            customer_prices: prices.degrees[1..].into(),
            flight_prices: flights[1..].iter().map(|least| -least).collect(),
            cut_prices: cut_prices.into_iter().collect(),
            branch_prices: prices.decisions.clone(),
            ..Stage::default()
        }
    }
}
