//! Multipliers for one path in an explicit diagram, from a soft minimum over all its paths.
//!
//! At the temperature T a path has the weight exp(-reduced cost / T). The forward-backward
//! algorithm gives the expected use of each edge, which is the exact gradient of a smooth bound.
//! This is the entropy smoothing of Nesterov.

use colim_core::{Item, Limits, NO_ITEM, Stop};
use colim_diagram::{Cut, Explicit, Multipliers, Scale};
use rustc_hash::FxHashMap;

use crate::{Ascent, Concave, Dag};

const MAX_STEPS: usize = 30;
/// At the maximum, rows are off by this much, in the root mean square.
const TOLERANCE: f64 = 0.01;
const WORK_PER_ARC: u64 = 4;

/// The arcs that cover one item after another at one cost.
struct Edge {
    tail: Item,
    head: Item,
    cost: f64,
}

/// A compact copy of a diagram, with its nodes in order.
pub struct SoftMinimum {
    dag: Dag,
    edges: Vec<Edge>,
    /// By edge, under the multipliers that were tried last.
    flows: Vec<f64>,
}

impl SoftMinimum {
    /// Copies `diagram`, in which all arcs into a node must cover the same item.
    pub fn new(diagram: &Explicit, scale: Scale) -> Self {
        let is_used = |&&node: &&u32| {
            [Explicit::ROOT, Explicit::TERMINAL].contains(&node)
                || diagram.arcs_from(node).next().is_some()
        };
        let nodes: Vec<_> = diagram.order().iter().filter(is_used).copied().collect();
        let mut positions = vec![None; diagram.order().len()];
        (0..).zip(&nodes).for_each(|(position, &node)| positions[node as usize] = Some(position));
        let (mut starts, mut arcs, mut edges) = (vec![0], Vec::new(), Vec::new());
        let mut numbers = FxHashMap::default();
        for node in nodes {
            for (_, arc) in diagram.arcs_from(node) {
                let Some(position) = positions[arc.head as usize] else { continue };
                let (tail, head) = (diagram.item_at(node), arc.decision.item());
                let edge = numbers.entry((tail, head, arc.cost)).or_insert_with(|| {
                    edges.push(Edge { tail, head, cost: scale.real(arc.cost) });
                    edges.len() as u32 - 1
                });
                arcs.push((position, *edge));
            }
            starts.push(arcs.len() as u32);
        }
        Self { dag: Dag { starts, arcs }, flows: vec![0.0; edges.len()], edges }
    }

    /// Moves `multipliers` towards the maximum of the bound at `temperature`, and returns the work.
    /// Their cuts must be crossing cuts.
    pub fn maximise(
        &mut self,
        multipliers: &mut Multipliers,
        temperature: f64,
        limits: &Limits,
    ) -> Result<u64, Stop> {
        let first_cut = multipliers.values.len() - multipliers.cuts.len();
        let cuts = multipliers.cuts.iter().map(|cut| self.row_of(cut, first_cut)).collect();
        let mut bound = SoftBound { diagram: self, temperature, first_cut, cuts, work: 0 };
        let mut ascent = Ascent::new(multipliers.values.clone());
        ascent.resume(&mut bound);
        for _ in 0..MAX_STEPS {
            limits.check()?;
            let error: f64 = ascent.slope.iter().map(|slope| slope * slope).sum();
            let has_converged = error < TOLERANCE.powi(2) * first_cut as f64;
            if has_converged || !ascent.value.is_finite() || ascent.step(&mut bound) == 0.0 {
                break;
            }
        }
        multipliers.values = ascent.point;
        Ok(bound.work)
    }

    /// The tail, the head and the flow of each edge that has some, up to 1.
    pub fn flows(&self) -> Vec<(Item, Item, f64)> {
        let carrying = self.edges.iter().zip(&self.flows).filter(|&(_, &flow)| flow > 0.0);
        // Without a maximum, the multipliers outgrow their precision, and so do the flows.
        carrying.map(|(edge, &flow)| (edge.tail, edge.head, flow.min(1.0))).collect()
    }

    /// The edges that count in `cut`, and its right-hand side.
    fn row_of(&self, cut: &Cut, locations: usize) -> (Vec<u32>, f64) {
        let mut entering = Vec::new();
        let Cut::Crossing { sets, entries } = cut else { return (entering, 0.0) };
        for set in sets {
            let mut inside = vec![false; locations];
            set.iter().for_each(|&item| inside[item] = true);
            let enters = |&(_, edge): &(u32, &Edge)| !inside[edge.tail] && inside[edge.head];
            entering.extend((0..).zip(&self.edges).filter(enters).map(|(number, _)| number));
        }
        (entering, *entries as f64)
    }
}

struct SoftBound<'a> {
    diagram: &'a mut SoftMinimum,
    temperature: f64,
    first_cut: usize,
    cuts: Vec<(Vec<u32>, f64)>,
    work: u64,
}

impl Concave for SoftBound<'_> {
    /// The row that counts the paths keeps a multiplier of zero.
    fn evaluate(&mut self, point: &[f64], slope: &mut [f64]) -> f64 {
        let (of_items, of_cuts) = point.split_at(self.first_cut);
        let reduced = |edge: &Edge| (edge.cost - of_items[edge.head]) / self.temperature;
        let mut costs: Vec<_> = self.diagram.edges.iter().map(reduced).collect();
        let mut earned: f64 = of_items.iter().sum();
        for ((edges, entries), price) in self.cuts.iter().zip(of_cuts) {
            let discount = price / self.temperature;
            edges.iter().for_each(|&edge| costs[edge as usize] -= discount);
            earned += price * entries;
            self.work += 2 * edges.len() as u64;
        }
        let SoftMinimum { dag, edges, flows } = &mut *self.diagram;
        let to_go = dag.soft_distances(&costs);
        flows.fill(0.0);
        dag.flows(&costs, &to_go, |edge, flow| flows[edge] += flow);
        self.work += WORK_PER_ARC * dag.arcs.len() as u64;

        slope.fill(1.0);
        edges.iter().zip(&*flows).for_each(|(edge, flow)| slope[edge.head] -= flow);
        slope[NO_ITEM] = 0.0;
        for (row, (edges, entries)) in (self.first_cut..).zip(&self.cuts) {
            let lack = entries - edges.iter().map(|&edge| flows[edge as usize]).sum::<f64>();
            slope[row] = if point[row] > 0.0 { lack } else { lack.max(0.0) };
        }
        earned + self.temperature * to_go[0]
    }

    fn is_kinked(&self, variable: usize) -> bool {
        variable >= self.first_cut
    }

    fn precondition(&self, vector: &mut [f64]) {
        vector.iter_mut().for_each(|entry| *entry *= self.temperature);
    }
}
