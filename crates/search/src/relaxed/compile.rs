//! Top-down compilation of a relaxed diagram.

use colim_core::{Decision, INFINITE, NO_ITEM, SearchMethod, Stop};
use colim_diagram::Transition;

use super::{Layer, Node, Place, Relaxed};
use crate::context::{Context, Subproblem};
use crate::{Program, Visit};

/// What a relaxed diagram is compiled for.
pub(crate) enum Purpose<'a, State> {
    /// Its bound alone, so nothing is stored.
    Bound,
    /// To branch on its exact nodes.
    Branch,
    /// The same, with only the paths that this diagram has from this node on.
    Refine(&'a Relaxed<State>, Place),
}

/// The layer of the diagram that is being refined, and the next.
type Origin<'a, State> = Option<&'a [Layer<State>]>;

impl<P: Program> Context<'_, P> {
    pub fn relax(
        &self,
        root: &Subproblem<P::State>,
        width: usize,
        purpose: Purpose<P::State>,
    ) -> Result<Relaxed<P::State>, Stop> {
        let (original, (first_layer, position)) = match purpose {
            Purpose::Refine(original, place) => (Some(original), place),
            _ => (None, (0, 0)),
        };
        let is_stored = !matches!(purpose, Purpose::Bound);
        let (items, layers) = (root.items.clone(), Vec::new());
        let mut diagram = Relaxed { items, layers, exact_layers: 0, bound: INFINITE, arcs: 0 };
        let mut nodes = vec![Node::root(root, position)];
        for depth in 0.. {
            let origin = original.map(|original| &original.layers[first_layer + depth..]);
            let states = nodes.iter().map(|node| &node.state);
            let variable = match origin {
                Some(layers) => layers[0].variable,
                None => self.program.variable(self.settings.ordering, states),
            };
            diagram.exact_layers += usize::from(
                diagram.exact_layers == depth && nodes.iter().all(|node| node.is_exact),
            );
            let mut layer = Layer { nodes, variable, arcs: Vec::new() };
            let children = self.children(&mut layer, origin)?;
            // Below the last exact layer, two branches could each leave a path to the other.
            let compares =
                diagram.exact_layers > depth || self.settings.search != SearchMethod::LastLayer;
            // If the root's children were merged, the root would be its own branch.
            let room = if depth == 0 { usize::MAX } else { width };
            nodes = self.narrow(&mut layer, children, room, compares);
            diagram.arcs += layer.arcs.len() as u64;

            if !is_stored {
                diagram.layers.clear();
            }
            diagram.layers.push(layer);
            self.take_endings(&mut diagram, is_stored);
            if nodes.is_empty() {
                break;
            }
        }
        Ok(diagram)
    }

    /// A node for each transition from `layer` that may lead below the cutoff.
    fn children(
        &self,
        layer: &mut Layer<P::State>,
        origin: Origin<P::State>,
    ) -> Result<Vec<Node<P::State>>, Stop> {
        let (cutoff, mut children) = (self.incumbent.cutoff(), Vec::new());
        for (parent, node) in (0..).zip(&mut layer.nodes) {
            if parent % 256 == 0 {
                self.limits.check()?;
            }
            let (mut threshold, mut ending) = (node.threshold, None);
            let visit = Visit { state: &node.state, variable: layer.variable, rough: node.rough };
            self.program.expand(visit, |Transition { decision, cost, target }, rough| {
                let value = node.value + cost;
                let Some(state) = target else { return ending = Some(cost) };
                let needless_from = match value + rough >= cutoff {
                    true => Some(cutoff - rough),
                    false if node.is_exact => self.reached_threshold(&node.state, &state, value),
                    false => None,
                };
                if let Some(needless_from) = needless_from {
                    return threshold = threshold.max(needless_from - cost);
                }
                let Some((origin, floor)) = follow(origin, node.origin, decision) else { return };
                if floor < cutoff {
                    children.push(Node {
                        state,
                        is_exact: node.is_exact,
                        value,
                        parent,
                        decision,
                        rough: Some(rough),
                        bound: node.bound.max(value + rough).max(floor),
                        ending: None,
                        to_go: INFINITE,
                        threshold: -INFINITE,
                        origin,
                    });
                }
            });
            (node.threshold, node.ending) = (threshold, ending);
        }
        Ok(children)
    }

    /// Offers the exact paths that end in the last layer, and lets the others bound the diagram.
    fn take_endings(&self, diagram: &mut Relaxed<P::State>, is_stored: bool) {
        let last = diagram.layers.len() - 1;
        for position in 0..diagram.layers[last].nodes.len() {
            let node = &diagram.layers[last].nodes[position];
            let Some(cost) = node.ending else { continue };
            if node.is_exact && is_stored {
                let items = || diagram.items_to((last, position as u32));
                self.offer(node.value + cost, items);
                let node = &mut diagram.layers[last].nodes[position];
                node.threshold = node.threshold.max(self.incumbent.cutoff() - cost);
                node.ending = None;
            } else {
                diagram.bound = diagram.bound.min(node.bound.max(node.value + cost));
            }
        }
    }
}

/// Where `decision` leads from `from` in the original diagram, if it has that arc, and the bound
/// that it gives there.
#[inline]
fn follow<State>(
    origin: Origin<State>,
    from: (u32, i64),
    decision: Decision,
) -> Option<((u32, i64), i64)> {
    let Some(layers) = origin else { return Some((from, -INFINITE)) };
    let found =
        layers[0].arcs.binary_search_by_key(&(from.0, decision), |arc| (arc.tail, arc.decision));
    let arc = layers[0].arcs[found.ok()?];
    let value = from.1 + arc.cost;
    Some(((arc.head, value), value + layers[1].nodes[arc.head as usize].to_go))
}

impl<State: Clone> Node<State> {
    fn root(subproblem: &Subproblem<State>, origin: u32) -> Self {
        Self {
            state: subproblem.state.clone(),
            is_exact: true,
            value: subproblem.value,
            parent: 0,
            decision: Decision::new(NO_ITEM),
            rough: None,
            bound: subproblem.bound,
            ending: None,
            to_go: INFINITE,
            threshold: -INFINITE,
            origin: (origin, subproblem.value),
        }
    }
}
