//! The soft minimum over all paths, as a function of the multipliers.
//!
//! The exponentials of the arcs are taken once, at a *base* point, and the arcs whose flow there is
//! more than a *depth* of temperatures below 1 are set aside. Near that point, a pass only multiplies
//! and adds.

use colim_core::NO_ITEM;
use colim_lagrange::Concave;

use super::diagram::Diagram;

/// The base is left once so much flow is on arcs whose flow has grown by this share of the depth, or
/// once a multiplier has moved that far against their mean.
const STRAY_FLOW: f64 = 0.01;
const REACH: f64 = 0.6;
/// For an arc of the diagram, at a new base and in a full pass; and for an arc and a node that are kept.
const WORK_PER_BASE: u64 = 20;
const WORK_IN_FULL: u64 = 8;
const WORK_PER_ARC: u64 = 3;
const WORK_PER_NODE: u64 = 15;

pub(super) struct SoftBound<'a> {
    diagram: &'a Diagram,
    is_optional: &'a [bool],
    temperature: f64,
    depth: f64,
    base: Option<Base>,
    best: f64,
    pub work: u64,
}

struct Base {
    point: Vec<f64>,
    /// The soft minimum there, in temperatures.
    distance: f64,
    /// By node that is kept: its flow, and where its arcs start. The terminal is last.
    flows: Vec<f64>,
    starts: Vec<usize>,
    arcs: Vec<Arc>,
}

struct Arc {
    head: u32,
    item: u32,
    /// Its share of the flow of its tail.
    share: f64,
}

/// By edge: the reduced cost, in temperatures.
pub(super) fn soft_costs(diagram: &Diagram, multipliers: &[f64], temperature: f64) -> Vec<f64> {
    let scale = temperature.recip();
    let edges = diagram.edges.iter();
    edges.map(|edge| (edge.cost as f64 - multipliers[edge.item as usize]) * scale).collect()
}

impl Base {
    fn new(diagram: &Diagram, point: &[f64], [temperature, depth]: [f64; 2]) -> Self {
        let costs = soft_costs(diagram, point, temperature);
        let to_go = diagram.dag.soft_distances(&costs);
        let (mut flows, mut numbers) = (vec![0.0; to_go.len()], vec![0; to_go.len()]);
        let (mut starts, mut arcs) = (vec![0], Vec::new());
        flows[0] = 1.0;
        for node in 0..to_go.len() {
            let flow: f64 = flows[node];
            if flow == 0.0 && node + 1 < to_go.len() {
                continue;
            }
            let most = flow.ln() + depth;
            for &(head, edge) in diagram.dag.arcs_from(node) {
                let excess = costs[edge as usize] + to_go[head as usize] - to_go[node];
                if excess < most {
                    let (item, share) = (diagram.item(edge), (-excess).exp());
                    flows[head as usize] += flow * share;
                    arcs.push(Arc { head, item: item as u32, share });
                }
            }
            // Its own entry is done with, and so are those before it.
            (numbers[node], flows[starts.len() - 1]) = (starts.len() as u32 - 1, flow);
            starts.push(arcs.len());
        }
        arcs.iter_mut().for_each(|arc| arc.head = numbers[arc.head as usize]);
        flows.truncate(starts.len() - 1);
        Self { point: point.to_vec(), distance: to_go[0], flows, starts, arcs }
    }

    fn arcs_from(&self, node: usize) -> &[Arc] {
        &self.arcs[self.starts[node]..self.starts[node + 1]]
    }

    /// The soft minimum at `point` in temperatures, and whether that is still near. The flow of each
    /// item is written to `uses`.
    fn pass(&self, point: &[f64], [temperature, depth]: [f64; 2], uses: &mut [f64]) -> (f64, bool) {
        let moved = |(own, base): (&f64, &f64)| (own - base) / temperature;
        let moves: Vec<_> = point.iter().zip(&self.point).map(moved).collect();
        let factors: Vec<_> = moves.iter().map(|own| own.exp()).collect();
        let weight = |arc: &Arc| arc.share * factors[arc.item as usize];
        let mut ahead = vec![1.0; self.flows.len()];
        for node in (0..ahead.len() - 1).rev() {
            let ways =
                self.arcs_from(node).iter().map(|arc| weight(arc) * ahead[arc.head as usize]);
            ahead[node] = ways.sum();
        }
        let (mut behind, mut stray) = (vec![0.0; ahead.len()], 0.0);
        behind[0] = ahead[0].recip();
        uses.fill(0.0);
        let growth = (REACH * depth).exp();
        for (node, base_flow) in self.flows.iter().enumerate() {
            let (before, far) = (behind[node], growth * base_flow);
            for arc in self.arcs_from(node) {
                let way = before * weight(arc);
                let flow = way * ahead[arc.head as usize];
                behind[arc.head as usize] += way;
                uses[arc.item as usize] += flow;
                if flow > far * arc.share {
                    stray += flow;
                }
            }
        }
        let mean = moves.iter().sum::<f64>() / moves.len() as f64;
        let is_near =
            stray < STRAY_FLOW && moves.iter().all(|own| (own - mean).abs() < REACH * depth);
        let is_finite = ahead[0].is_normal() && uses.iter().all(|own| own.is_finite());
        (
            if is_finite { self.distance - ahead[0].ln() } else { f64::INFINITY },
            is_near && is_finite,
        )
    }
}

impl<'a> SoftBound<'a> {
    pub fn new(
        diagram: &'a Diagram,
        is_optional: &'a [bool],
        [temperature, depth]: [f64; 2],
    ) -> Self {
        let best = f64::NEG_INFINITY;
        Self { diagram, is_optional, temperature, depth, base: None, best, work: 0 }
    }

    /// The value at `point` over all arcs.
    pub fn in_full(&mut self, point: &[f64]) -> f64 {
        self.work += WORK_IN_FULL * self.diagram.arcs() as u64;
        let costs = soft_costs(self.diagram, point, self.temperature);
        point.iter().sum::<f64>() + self.temperature * self.diagram.dag.soft_distances(&costs)[0]
    }
}

impl Concave for SoftBound<'_> {
    fn evaluate(&mut self, point: &[f64], slope: &mut [f64]) -> f64 {
        let Self { diagram, temperature, depth, .. } = *self;
        let value = loop {
            let is_new = self.base.is_none();
            self.work += u64::from(is_new) * WORK_PER_BASE * diagram.arcs() as u64;
            let base =
                self.base.get_or_insert_with(|| Base::new(diagram, point, [temperature, depth]));
            let (distance, is_near) = base.pass(point, [temperature, depth], slope);
            self.work += WORK_PER_ARC * base.arcs.len() as u64;
            self.work += WORK_PER_NODE * base.flows.len() as u64;
            let value = point.iter().sum::<f64>() + temperature * distance;
            // Fewer paths only raise the value, so a point that is no better is truly no better.
            if is_new || is_near || value < self.best {
                break value;
            }
            self.base = None;
        };
        self.best = self.best.max(value);
        slope.iter_mut().for_each(|uses| *uses = 1.0 - *uses);
        slope[NO_ITEM] = 0.0;
        for item in (1..point.len()).filter(|&item| self.is_optional[item] && point[item] >= 0.0) {
            slope[item] = slope[item].min(0.0);
        }
        value
    }

    fn is_kinked(&self, item: usize) -> bool {
        self.is_optional[item]
    }

    fn precondition(&self, vector: &mut [f64]) {
        vector.iter_mut().for_each(|entry| *entry *= self.temperature);
    }
}
