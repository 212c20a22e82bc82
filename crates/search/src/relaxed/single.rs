//! The diagrams of one width, for a tree that is not this crate's own.

use colim_core::{INFINITE, Incumbent, Item, Limits, NO_ITEM, Settings, Stop};

use super::{Arc, Purpose};
use crate::Program;
use crate::bounds::End;
use crate::context::Context;

const WORK_PER_ARC: u64 = 200;

/// The least length from a node to the end, and the first arc of that way.
type Way<'a> = (i128, Option<&'a Arc>);

/// What a restricted and a relaxed diagram have shown. If some solution is below the cutoff, a
/// cheapest one is a path of the second, which is kept.
pub struct Compiled {
    /// On the solutions below the cutoff.
    pub bound: i64,
    /// Of the relaxed diagram.
    pub arcs: u64,
    /// In steps of very roughly a nanosecond.
    pub work: u64,
    /// By layer: whether a path may end at each node, and the arcs into the next.
    layers: Vec<(Vec<bool>, Vec<Arc>)>,
}

/// Offers the solutions that it meets. It compiles no relaxed diagram if the restricted one leaves
/// nothing below the cutoff.
pub fn compile<P: Program>(
    program: &P,
    width: usize,
    settings: &Settings,
    incumbent: &Incumbent,
    limits: &Limits,
) -> Result<Compiled, Stop> {
    let context = Context { program, settings, incumbent, limits, cache: None, pool: None };
    let (root, layers) = (context.root(), Vec::new());
    let mut compiled = Compiled { bound: INFINITE, arcs: 0, work: 0, layers };
    match context.restrict(&root, width, |_| Ok(())) {
        Ok(restricted) => (compiled.bound, compiled.work) = (restricted.bound, restricted.work),
        Err(End::Stopped(stop)) => return Err(stop),
        Err(End::Closed) => {}
    }
    if compiled.bound < incumbent.cutoff() {
        let relaxed = context.relax(&root, width, Purpose::Branch)?;
        (compiled.bound, compiled.arcs) = (compiled.bound.max(relaxed.bound), relaxed.arcs);
        compiled.work += WORK_PER_ARC * relaxed.arcs;
        for layer in relaxed.layers {
            let endings = layer.nodes.iter().map(|node| node.ending.is_some());
            compiled.layers.push((endings.collect(), layer.arcs));
        }
    }
    Ok(compiled)
}

impl Compiled {
    /// The length and the items of a shortest path, where only the items have `costs`.
    pub fn shortest(&self, costs: &[i128]) -> Option<(i128, Vec<Item>)> {
        let mut ways: Vec<Vec<Option<Way>>> = Vec::new();
        for (endings, arcs) in self.layers.iter().rev() {
            let mut own = Vec::from_iter(endings.iter().map(|ends| ends.then_some((0, None))));
            for arc in arcs {
                let Some((rest, _)) = ways.last()?[arc.head as usize] else { continue };
                let (item, best) = (arc.decision.item(), &mut own[arc.tail as usize]);
                let length = if item == NO_ITEM { rest } else { rest + costs[item - 1] };
                if best.is_none_or(|(least, _)| length < least) {
                    *best = Some((length, Some(arc)));
                }
            }
            ways.push(own);
        }
        let ((length, mut next), mut items) = (ways.pop()?[0]?, Vec::new());
        while let Some(arc) = next {
            items.extend(Some(arc.decision.item()).filter(|&item| item != NO_ITEM));
            next = ways.pop()?[arc.head as usize]?.1;
        }
        Some((length, items))
    }
}
