//! The diagram of a store, and the one pass that filters its arcs and splits its nodes.

use std::cmp::Ordering::Equal;

use crate::constraints::Conjunction;
use crate::{Direction, Domain, Layer};

#[derive(Clone, Copy)]
pub(crate) struct Arc {
    /// The upper and the lower node, each numbered within its depth.
    pub ends: [u32; 2],
    pub label: usize,
}

pub(crate) struct Diagram {
    /// By layer. After a pass they are in the order of the nodes that it entered by them.
    pub arcs: Vec<Vec<Arc>>,
    /// By direction and depth: the states of the nodes, side by side.
    states: [Vec<Vec<i64>>; 2],
    /// By depth: how many nodes it has.
    widths: Vec<usize>,
    /// Whether a pass has left states that the next can meet.
    has_states: bool,
    /// The arcs of a layer that stay, each with the place of its state in `extended`.
    entering: Vec<(Arc, usize)>,
    extended: Vec<i64>,
    pub work: u64,
}

impl Diagram {
    pub fn new(layers: usize) -> Self {
        Self {
            arcs: vec![Vec::new(); layers],
            states: [(); 2].map(|()| vec![Vec::new(); layers + 1]),
            widths: vec![1; layers + 1],
            has_states: false,
            entering: Vec::new(),
            extended: Vec::new(),
            work: 0,
        }
    }

    /// One node at each depth, with an arc for each value.
    pub fn reset(&mut self, layers: &[Layer], domains: &[Domain]) {
        for (Layer { variable, values }, arcs) in layers.iter().zip(&mut self.arcs) {
            let is_left = |&label: &usize| variable.is_none_or(|at| domains[at].has(values[label]));
            arcs.clear();
            arcs.extend((0..values.len()).filter(is_left).map(|label| Arc { ends: [0; 2], label }));
        }
        self.widths.fill(1);
        self.has_states = false;
    }

    /// Computes the states of one `direction`, drops the arcs that they rule out and the nodes that
    /// are not reached, and splits nodes up to this `width`. Returns whether anything has changed,
    /// or `None` if no path is left.
    pub fn pass(
        &mut self,
        constraints: &mut Conjunction,
        direction: Direction,
        width: usize,
    ) -> Option<bool> {
        let (layers, side) = (self.arcs.len(), direction as usize);
        let first = &mut self.states[side][[0, layers][side]];
        first.clear();
        first.resize(constraints.words, 0);
        constraints.each().for_each(|(own, at)| own.start(direction, &mut first[at]));
        // By node that the pass has reached: the old one of which it is a copy.
        let (mut origins, mut has_changed) = (vec![0], !self.has_states);
        for passed in 0..layers {
            let layer = [passed, layers - 1 - passed][side];
            has_changed |= self.filter(constraints, (direction, layer), &origins);
            let room = if passed + 1 == layers { 0 } else { width };
            let opens_node = self.group(constraints, 1 - side, room);
            let depth = direction.depths(layer)[1];
            origins = self.make_nodes(constraints, (direction, layer), &opens_node);
            has_changed |=
                std::mem::replace(&mut self.widths[depth], origins.len()) != origins.len();
            if origins.is_empty() {
                return None;
            }
            constraints.each().for_each(|(own, _)| has_changed |= own.finish_layer(depth));
        }
        self.has_states = true;
        Some(has_changed)
    }

    /// Finds the arcs of a layer that stay, from each copy of a node. Returns whether any does not.
    fn filter(
        &mut self,
        constraints: &mut Conjunction,
        (direction, layer): (Direction, usize),
        origins: &[u32],
    ) -> bool {
        let (side, [near, far], words) =
            (direction as usize, direction.depths(layer), constraints.words);
        let (arcs, mut tried) = (&mut self.arcs[layer], 0);
        if !arcs.is_sorted_by_key(|arc| arc.ends[side]) {
            arcs.sort_unstable_by_key(|arc| arc.ends[side]);
        }
        self.entering.clear();
        self.extended.clear();
        for (node, &origin) in origins.iter().enumerate() {
            let state = &self.states[side][near][node * words..][..words];
            let first = arcs.partition_point(|arc| arc.ends[side] < origin);
            for &(mut arc) in arcs[first..].iter().take_while(|arc| arc.ends[side] == origin) {
                let (at, target) = (self.extended.len(), arc.ends[1 - side] as usize);
                let opposite =
                    self.has_states.then(|| &self.states[1 - side][far][target * words..][..words]);
                self.extended.extend_from_slice(state);
                (arc.ends[side], tried) = (node as u32, tried + 1);
                match constraints.take(
                    (direction, layer, arc.label),
                    &mut self.extended[at..],
                    opposite,
                ) {
                    true => self.entering.push((arc, at)),
                    false => self.extended.truncate(at),
                }
            }
        }
        self.work += (tried as u64 + 2) * constraints.work_per_arc();
        self.entering.len() < tried
    }

    /// Sorts the entering arcs by their nodes at this `end`, and says which begins a new one.
    ///
    /// The keys of a state are read as a string of bits. Where the `width` cannot tell all apart,
    /// those stay together that have the longest prefix in common.
    fn group(&mut self, constraints: &Conjunction, end: usize, width: usize) -> Vec<bool> {
        let Self { entering, extended, .. } = self;
        let keys = if width > 1 { &constraints.keys[..] } else { &[] };
        let difference = |a: usize, b: usize| {
            let words = keys.iter().map(|key| [extended[a + key] as u64, extended[b + key] as u64]);
            words.enumerate().find(|(_, [a, b])| a != b)
        };
        entering.sort_unstable_by(|(arc, a), (other, b)| {
            let by_keys = || difference(*a, *b).map_or(Equal, |(_, [a, b])| a.cmp(&b));
            arc.ends[end].cmp(&other.ends[end]).then_with(by_keys)
        });
        let (mut opens_node, mut splits) = (vec![true; entering.len()], Vec::new());
        for (pair, at) in entering.windows(2).zip(1..) {
            if pair[0].0.ends[end] == pair[1].0.ends[end] {
                opens_node[at] = false;
                let found = difference(pair[0].1, pair[1].1);
                splits.extend(found.map(|(key, [a, b])| (key, (a ^ b).leading_zeros(), at)));
            }
        }
        let room = width.saturating_sub(opens_node.iter().filter(|&&opens| opens).count());
        if room < splits.len() {
            splits.select_nth_unstable(room);
        }
        splits.iter().take(room).for_each(|&(.., at)| opens_node[at] = true);
        opens_node
    }

    /// Replaces the arcs of a layer, and the nodes that they enter. Returns the origins of those.
    fn make_nodes(
        &mut self,
        constraints: &Conjunction,
        (direction, layer): (Direction, usize),
        opens_node: &[bool],
    ) -> Vec<u32> {
        let (side, far, words) =
            (direction as usize, direction.depths(layer)[1], constraints.words);
        let (states, arcs, mut origins) =
            (&mut self.states[side][far], &mut self.arcs[layer], Vec::new());
        states.clear();
        arcs.clear();
        for (&(mut arc, at), &opens) in self.entering.iter().zip(opens_node) {
            let state = &self.extended[at..at + words];
            if opens {
                origins.push(arc.ends[1 - side]);
                states.extend_from_slice(state);
            } else {
                constraints.merge(&mut states[(origins.len() - 1) * words..], state);
            }
            arc.ends[1 - side] = origins.len() as u32 - 1;
            arcs.push(arc);
        }
        origins
    }
}
