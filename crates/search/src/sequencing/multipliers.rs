//! A multiplier for taking each item once, as Hooker proposes. They climb a soft minimum over all
//! paths, which is cooled as the gap closes.

use colim_core::{Item, Limits, NO_ITEM, Stop};
use colim_lagrange::Ascent;
use fastrand::Rng;

use super::diagram::Diagram;
use super::model::{Sequencing, best_start, walk};
use super::soft_bound::{SoftBound, soft_costs};

/// In mean costs of a step.
const FIRST_TEMPERATURE: f64 = 0.1;
const COOLING: f64 = 0.5;
/// At the last temperature, those of all items add up to this share of the gap.
const FINEST_SHARE: f64 = 0.15;
const STEPS_PER_ROUND: usize = 5;
const ROUNDS_PER_STAGE: usize = 6;
const MAX_STAGES_PER_TEMPERATURE: usize = 3;
/// A round that gains less than this share of the gap is the last at its temperature.
const LEAST_GAIN: f64 = 0.005;
/// In temperatures: how little flow an arc may have and still count. Where paths repeat an item many
/// times, a small step brings up paths from far down. So the depth follows the errors that are seen.
const DEPTHS: [f64; 2] = [25.0, 500.0];
const DEEPENING: [f64; 2] = [0.9, 3.0];

pub(super) struct Multipliers {
    ascent: Ascent,
    /// By item.
    is_optional: Vec<bool>,
    temperature: f64,
    depth: f64,
    stages_at_temperature: usize,
    /// Whether another stage on the same diagram would gain next to nothing.
    pub has_converged: bool,
}

impl Multipliers {
    /// Each item starts at what it adds to the `best` order, if one is known.
    pub fn new<M: Sequencing>(model: &M, diagram: &Diagram, best: Option<&[Item]>) -> Self {
        let is_optional: Vec<_> =
            (0..=model.items()).map(|item| item != NO_ITEM && model.is_optional(item)).collect();
        let mut values = vec![0.0; is_optional.len()];
        let costs = diagram.edges.iter().map(|edge| edge.cost.abs() as f64);
        let mut mean = costs.sum::<f64>() / diagram.edges.len().max(1) as f64;
        if let Some((order, (cost, start))) = best.zip(best.and_then(|own| best_start(model, own)))
        {
            let without = |left_out| {
                let steps = walk(model, &start, order.iter().copied().filter(|&o| o != left_out))?;
                Some(steps.iter().map(|(cost, _)| cost).sum::<i64>())
            };
            mean = cost.abs() as f64 / order.len().max(1) as f64;
            let all = without(NO_ITEM).unwrap_or(cost);
            for &item in order.iter().filter(|&&item| !is_optional[item]) {
                values[item] = without(item).map_or(mean, |rest| (all - rest) as f64);
            }
        }
        Self {
            ascent: Ascent::new(values),
            is_optional,
            temperature: FIRST_TEMPERATURE * mean.max(1.0),
            depth: DEPTHS[0],
            stages_at_temperature: 0,
            has_converged: false,
        }
    }

    /// By item, in ticks.
    pub fn values(&self) -> &[f64] {
        &self.ascent.point
    }

    /// The same, with the signs that a proof needs whatever the ascent has done.
    pub fn admissible(&self) -> Vec<f64> {
        let values = self.values().iter().zip(&self.is_optional);
        values
            .map(|(&value, &is_optional)| if is_optional { value.min(0.0) } else { value })
            .collect()
    }

    /// Takes a stage's steps, with `gap` ticks left to gain. Returns their work.
    pub fn ascend(&mut self, diagram: &Diagram, gap: f64, limits: &Limits) -> Result<u64, Stop> {
        let Self { ascent, is_optional, temperature, depth, .. } = self;
        let mut bound = SoftBound::new(diagram, is_optional, [*temperature, *depth]);
        ascent.resume(&mut bound);
        let (start, first) = (ascent.point.clone(), ascent.value);
        let mut is_flat = !first.is_finite();
        for _ in 0..ROUNDS_PER_STAGE {
            let before = ascent.value;
            for _ in 0..STEPS_PER_ROUND {
                limits.check()?;
                is_flat = is_flat || ascent.step(&mut bound) == 0.0;
            }
            is_flat |= ascent.value - before < LEAST_GAIN * gap;
        }
        let value = bound.in_full(&ascent.point);
        let is_misled = ascent.value - value > (LEAST_GAIN * gap).max(*temperature);
        if is_misled && value < first {
            *ascent = Ascent::new(start);
        }
        let (work, can_deepen) = (bound.work, *depth < DEPTHS[1]);
        *depth = (*depth * DEEPENING[usize::from(is_misled)]).clamp(DEPTHS[0], DEPTHS[1]);
        if !(is_misled && can_deepen) {
            self.cool(is_flat, gap);
        }
        Ok(work)
    }

    fn cool(&mut self, is_flat: bool, gap: f64) {
        self.stages_at_temperature += 1;
        self.has_converged = false;
        if is_flat || self.stages_at_temperature == MAX_STAGES_PER_TEMPERATURE {
            let finest = FINEST_SHARE * gap / self.is_optional.len() as f64;
            self.has_converged = COOLING.sqrt() * self.temperature <= finest;
            self.temperature = (COOLING * self.temperature).max(finest.min(self.temperature));
            self.stages_at_temperature = 0;
        }
    }

    /// The items of `count` paths, each drawn by its weight in the soft minimum.
    pub fn sample(&self, diagram: &Diagram, count: usize, rng: &mut Rng) -> Vec<Vec<Item>> {
        let costs = soft_costs(diagram, self.values(), self.temperature);
        let to_go = diagram.dag.soft_distances(&costs);
        let mut draw = || {
            let (mut node, mut items) = (0, Vec::new());
            while let [first, ..] = diagram.dag.arcs_from(node) {
                let mut left = rng.f64();
                let is_drawn = |&&(head, edge): &&(u32, u32)| {
                    left -= (to_go[node] - costs[edge as usize] - to_go[head as usize]).exp();
                    left <= 0.0
                };
                let arc = diagram.dag.arcs_from(node).iter().find(is_drawn).unwrap_or(first);
                items.extend(Some(diagram.item(arc.1)).filter(|&item| item != NO_ITEM));
                node = arc.0 as usize;
            }
            items
        };
        (0..count).map(|_| draw()).collect()
    }
}
