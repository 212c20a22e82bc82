//! The arcs of a complete graph on which every counter is reset, where the load is all that a route
//! uses. They are too many to hold, and few matter.
//!
//! A label arrives over such an arc with nothing but its cost. So only the cheapest so far at a
//! tail has to take them, and only the cheapest arrival at a head counts. No cut makes an edge
//! cheaper than its ticks, which rules out most pairs of clusters.

use super::clusters::Clusters;
use super::prices::Prices;
use crate::Rejection;

pub(super) struct Memoryless<'a> {
    prices: &'a Prices<'a>,
    clusters: &'a Clusters,
    direction: usize,
    /// By cluster: the costs and the tails of the labels that leave now, and the least of the
    /// costs.
    leaving: Vec<Vec<(i64, usize)>>,
    least: Vec<i64>,
}

impl<'a> Memoryless<'a> {
    pub fn new(prices: &'a Prices<'a>, clusters: &'a Clusters, direction: usize) -> Self {
        let count = clusters.members.len();
        let (leaving, least) = (vec![Vec::new(); count], vec![i64::MAX; count]);
        Self { prices, clusters, direction, leaving, least }
    }

    /// Takes note of a label that leaves a customer at the present load, and is the cheapest so far.
    pub fn leave(&mut self, tail: usize, cost: i64) {
        let cluster = self.clusters.cluster_of[tail];
        self.least[cluster] = self.least[cluster].min(cost);
        self.leaving[cluster].retain(|&(_, other)| other != tail);
        self.leaving[cluster].push((cost, tail));
    }

    /// Each head with the cost of its cheapest arrival, if that is below its `ceiling`.
    pub fn arrivals(
        &mut self,
        ceiling: impl Fn(usize) -> i64,
    ) -> Result<Vec<(usize, i64)>, Rejection> {
        let (mut arrivals, mut best) = (Vec::new(), Vec::new());
        let cheapest = self.least.iter().copied().fold(i64::MAX, i64::min);
        if cheapest == i64::MAX {
            return Ok(arrivals);
        }
        self.leaving.iter_mut().for_each(|leaving| leaving.sort_unstable());
        let scale = self.prices.setting.certificate.scale;
        for (heads, others) in self.clusters.members.iter().zip(&self.clusters.others) {
            (self.prices.setting.goes_on)()?;
            best.clear();
            best.extend(heads.iter().map(|&head| ceiling(head)));
            let mut highest = best.iter().copied().fold(i64::MIN, i64::max);
            for &(ticks, other) in others {
                let floor = self.prices.setting.cost_of(ticks).saturating_mul(scale);
                if cheapest.saturating_add(floor) >= highest {
                    break;
                }
                if self.least[other as usize].saturating_add(floor) < highest {
                    self.relax(&self.leaving[other as usize], floor, heads, &mut best)?;
                    highest = best.iter().copied().fold(i64::MIN, i64::max);
                }
            }
            let found = heads.iter().copied().zip(best.iter().copied());
            arrivals.extend(found.filter(|&(head, cost)| cost < ceiling(head)));
        }
        self.leaving.iter_mut().for_each(Vec::clear);
        self.least.fill(i64::MAX);
        Ok(arrivals)
    }

    /// Lowers the `best` costs at `heads`. No edge from the sorted `tails` costs less than `floor`.
    fn relax(
        &self,
        tails: &[(i64, usize)],
        floor: i64,
        heads: &[usize],
        best: &mut [i64],
    ) -> Result<(), Rejection> {
        let setting = self.prices.setting;
        for (&head, best) in heads.iter().zip(best) {
            for &(cost, tail) in tails {
                if cost.saturating_add(floor) >= *best {
                    break;
                }
                let (from, to) = if self.direction == 0 { (tail, head) } else { (head, tail) };
                if cost + setting.certificate.scaled(setting.cost(from, to))? < *best
                    && tail != head
                    && self.prices.keeps(tail, head).0.is_none()
                {
                    *best = (cost + self.prices.edge_cost(from, to)?).min(*best);
                }
            }
        }
        Ok(())
    }
}
