//! The constraint store: a diagram of limited width that several constraints filter and refine.

use crate::constraints::Conjunction;
use crate::diagram::Diagram;
use crate::{Constraint, Direction, Domain, Fact, Filter, Layer};

/// At width 1 the passes go on to a fixpoint. With more nodes, they stop after so many.
const MAX_WIDE_PASSES: usize = 6;

/// Constraints on the paths of one diagram, which is made anew from the domains of each call.
///
/// Nodes are split for the constraints in the order in which they were added.
pub struct Store {
    layers: Vec<Layer>,
    constraints: Conjunction,
    width: usize,
    diagram: Diagram,
}

impl Store {
    /// There is at least one of the `layers`. At `width` 1, the diagram is only the domains.
    pub fn new(layers: Vec<Layer>, width: usize) -> Self {
        let diagram = Diagram::new(layers.len());
        Self { layers, constraints: Conjunction::default(), width, diagram }
    }

    /// Adds a constraint on its layers.
    pub fn add(&mut self, constraint: impl Constraint + 'static) {
        self.constraints.add(Box::new(constraint));
    }

    /// The values along each path, in order, after a call that did not fail.
    pub fn paths(&self) -> Vec<Vec<i64>> {
        let mut paths = vec![(0, Vec::new())];
        for (layer, arcs) in self.layers.iter().zip(&self.diagram.arcs) {
            let longer = paths.iter().flat_map(|(node, path)| {
                let leaving = arcs.iter().filter(move |arc| arc.ends[0] == *node);
                leaving.map(|arc| (arc.ends[1], [&path[..], &[layer.values[arc.label]]].concat()))
            });
            paths = longer.collect();
        }
        let mut paths = Vec::from_iter(paths.into_iter().map(|(_, path)| path));
        paths.sort_unstable();
        paths
    }

    /// Makes up to so many `passes`, down and up in turn, until one in each direction is idle.
    fn settle(&mut self, width: usize, passes: usize) -> Option<()> {
        let (mut direction, mut idle) = (Direction::Down, 0);
        for _ in 0..passes {
            // Nodes are split only on the way down, so that no two arcs of a node share a label.
            let room = if direction == Direction::Down { width } else { 0 };
            let has_changed = self.diagram.pass(&mut self.constraints, direction, room)?;
            (direction, idle) = (direction.opposite(), if has_changed { 0 } else { idle + 1 });
            if idle == 2 {
                break;
            }
        }
        Some(())
    }

    fn unsupported(&self, domains: &[Domain]) -> Vec<Fact> {
        let mut facts = Vec::new();
        for (Layer { variable, values }, arcs) in self.layers.iter().zip(&self.diagram.arcs) {
            let Some(variable) = *variable else { continue };
            let mut is_lost = Vec::from_iter(values.iter().map(|&own| domains[variable].has(own)));
            arcs.iter().for_each(|arc| is_lost[arc.label] = false);
            let lost = values.iter().zip(is_lost).filter(|&(_, is_lost)| is_lost);
            facts.extend(lost.map(|(&value, _)| Fact::Differs(variable, value)));
        }
        facts
    }
}

impl Filter for Store {
    fn filter(&mut self, domains: &[Domain]) -> Option<Vec<Fact>> {
        self.constraints.each().for_each(|(constraint, _)| constraint.prepare(domains));
        self.diagram.reset(&self.layers, domains);
        self.settle(1, usize::MAX)?;
        if self.width > 1 {
            self.settle(self.width, MAX_WIDE_PASSES)?;
        }
        let mut facts = self.unsupported(domains);
        self.constraints.each().for_each(|(constraint, _)| constraint.conclude(&mut facts));
        let (mut narrowed, mut news) = (domains.to_vec(), Vec::new());
        for fact in facts {
            let before = narrowed[fact.variable()].clone();
            fact.impose(&mut narrowed);
            if narrowed[fact.variable()].is_empty() {
                return None;
            } else if narrowed[fact.variable()] != before {
                news.push(fact);
            }
        }
        Some(news)
    }

    fn work(&self) -> u64 {
        self.diagram.work
    }
}
