//! The forward-backward algorithm, on a diagram that is stored as compactly as it can be.

/// An arc that is dearer than the best of its node by so many temperatures has no weight.
const NEGLIGIBLE: f64 = 12.0;
const LEAST_FLOW: f64 = 1e-7;

/// A diagram whose arcs lead to later nodes. The root is first, and the terminal last.
///
/// Arcs that always cost the same share an *edge*, which is a position in a table of costs.
pub struct Dag {
    /// By node, and one more: where its arcs start.
    pub starts: Vec<u32>,
    /// The head and the edge of each.
    pub arcs: Vec<(u32, u32)>,
}

impl Dag {
    /// How many it has.
    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    /// The head and the edge of each.
    #[inline]
    pub fn arcs_from(&self, node: usize) -> &[(u32, u32)] {
        &self.arcs[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    /// By node: the soft minimum of the ways to the end, where each edge costs so many
    /// temperatures.
    pub fn soft_distances(&self, costs: &[f64]) -> Vec<f64> {
        let (mut to_go, mut totals) = (vec![0.0; self.nodes()], Vec::new());
        for node in (0..self.nodes() - 1).rev() {
            let total = |&(head, edge): &(u32, u32)| costs[edge as usize] + to_go[head as usize];
            if let [only] = self.arcs_from(node) {
                to_go[node] = total(only);
                continue;
            }
            totals.clear();
            totals.extend(self.arcs_from(node).iter().map(total));
            let least = totals.iter().fold(f64::INFINITY, |a, &b| if b < a { b } else { a });
            let cheap = totals.iter().filter(|&&total| total < least + NEGLIGIBLE);
            let weight: f32 = cheap.map(|total| ((least - total) as f32).exp()).sum();
            to_go[node] = least - f64::from(weight.ln());
        }
        to_go
    }

    /// Tells `add` the edge of each arc that has some flow, and the flow.
    pub fn flows(&self, costs: &[f64], to_go: &[f64], mut add: impl FnMut(usize, f64)) {
        let mut through = vec![0.0; to_go.len()];
        through[0] = 1.0;
        for node in 0..to_go.len() {
            if through[node] > LEAST_FLOW {
                for &(head, edge) in self.arcs_from(node) {
                    let excess = costs[edge as usize] + to_go[head as usize] - to_go[node];
                    if excess < NEGLIGIBLE {
                        let flow = through[node] * f64::from((-excess as f32).exp());
                        through[head as usize] += flow;
                        add(edge as usize, flow);
                    }
                }
            }
        }
    }
}
