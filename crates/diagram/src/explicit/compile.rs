//! Top-down compilation of a dynamic program.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Arc, Explicit};
use crate::{Limits, Model, Stop};

impl Explicit {
    /// The diagram with a node for each state that `model` can reach.
    pub fn compile<M: Model>(model: &M, limits: &Limits) -> Result<Self, Stop> {
        let mut diagram = Self::with_ends();
        let mut layers: BTreeMap<u64, FxHashMap<M::State, u32>> = BTreeMap::new();
        let root = model.root();
        layers.entry(model.layer(&root)).or_default().insert(root, Self::ROOT);

        while let Some((layer, states)) = layers.pop_first() {
            let mut states: Vec<_> = states.into_iter().collect();
            states.sort_unstable_by_key(|&(_, node)| node);
            for (state, node) in states {
                limits.check()?;
                let first_arc = diagram.arcs.len();
                model.transitions(&state, |transition| {
                    let head = transition.target.map_or(Self::TERMINAL, |target| {
                        let next_layer = model.layer(&target);
                        assert!(next_layer > layer, "a model's transition must increase the layer");
                        *(layers.entry(next_layer).or_default().entry(target)).or_insert_with(
                            || diagram.add_node(next_layer, transition.label.item()),
                        )
                    });
                    diagram.add_arc(Arc { head, label: transition.label, cost: transition.cost });
                });
                diagram.nodes[node as usize].arcs = first_arc..diagram.arcs.len();
                diagram.order.push(node);
            }
        }
        diagram.order.push(Self::TERMINAL);
        Ok(diagram)
    }
}
