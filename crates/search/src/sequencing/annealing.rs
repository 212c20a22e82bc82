//! Simulated annealing on the order of the items. A good solution lets the guide fix its arcs early.

use colim_core::{Incumbent, Item, Limits, Route, Stop};
use fastrand::Rng;

use super::model::{Sequencing, best_start, walk};

/// The first run has so many moves for each item, and each later one twice as many, up to a limit.
const MOVES_PER_ITEM: u64 = 200;
const MAX_DOUBLINGS: u32 = 9;
/// In mean costs of a step. Runs take turns to start at each, and end at the last times this.
const FIRST_TEMPERATURES: [f64; 3] = [0.3, 0.1, 0.01];
const COOLING: f64 = 0.02;
const MOVES_PER_TEMPERATURE: u64 = 100;
/// Most blocks that are moved have at most so many items.
const SHORT_BLOCK: usize = 3;
/// Of the other work, while its runs find better solutions.
const SHARE: f64 = 0.1;
const WORK_PER_MOVE: u64 = 100;
const WORK_PER_STEP: u64 = 10;

pub(super) struct Annealing {
    rng: Rng,
    runs: u32,
    /// The runs since the last better solution.
    fruitless: u32,
    work: u64,
}

impl Annealing {
    pub fn new(seed: u64) -> Self {
        Self { rng: Rng::with_seed(seed), runs: 0, fruitless: 0, work: 0 }
    }

    /// Makes runs from the best solution until it has had its share beside `other_work`. That
    /// share shrinks while the runs find nothing.
    pub fn catch_up<M: Sequencing>(
        &mut self,
        (model, incumbent): (&M, &Incumbent),
        other_work: u64,
        limits: &Limits,
    ) -> Result<(), Stop> {
        while self.work * (4 + u64::from(self.fruitless.min(8)).pow(2))
            < (4.0 * SHARE * other_work as f64) as u64
        {
            let Some(best) = incumbent.solution() else { break };
            let Some(order) = Order::new(model, best.routes[0].items().collect()) else { break };
            // A search keeps one start, but another may suit its order better.
            incumbent.offer(order.cost, || best.routes.clone());
            self.run(order, incumbent, limits)?;
            self.fruitless = if incumbent.cutoff() < best.cost { 0 } else { self.fruitless + 1 };
            self.runs += 1;
        }
        Ok(())
    }

    fn run<M: Sequencing>(
        &mut self,
        mut order: Order<M>,
        incumbent: &Incumbent,
        limits: &Limits,
    ) -> Result<(), Stop> {
        let size = order.items.len();
        let moves = (MOVES_PER_ITEM * size as u64) << self.runs.min(MAX_DOUBLINGS);
        let first = FIRST_TEMPERATURES[self.runs as usize % FIRST_TEMPERATURES.len()];
        let mut temperature = first * order.cost.abs().max(1) as f64 / size as f64;
        let cooling = COOLING.powf(MOVES_PER_TEMPERATURE as f64 / moves as f64);
        for _ in 0..moves / MOVES_PER_TEMPERATURE {
            limits.check()?;
            for _ in 0..MOVES_PER_TEMPERATURE {
                let from = order.propose(&mut self.rng);
                let allowed = -temperature * f64::from(self.rng.f32().ln());
                if order.change_at(from).is_some_and(|change| change as f64 <= allowed) {
                    order.accept(from);
                    incumbent.offer(order.cost, || vec![Route::covering(order.items.clone())]);
                }
                self.work += WORK_PER_MOVE + WORK_PER_STEP * order.trial.len() as u64;
            }
            temperature *= cooling;
        }
        Ok(())
    }
}

struct Order<'a, M: Sequencing> {
    model: &'a M,
    items: Vec<Item>,
    /// By item.
    positions: Vec<usize>,
    /// The start, each step with the state after it, and the end.
    steps: Vec<(i64, M::State)>,
    cost: i64,
    /// The items that a move would change, and the steps that it would change.
    block: Vec<Item>,
    trial: Vec<(i64, M::State)>,
}

impl<'a, M: Sequencing> Order<'a, M> {
    fn new(model: &'a M, items: Vec<Item>) -> Option<Self> {
        let (cost, start) = best_start(model, &items).filter(|_| items.len() > 1)?;
        let mut steps = walk(model, &start, items.iter().copied())?;
        steps.insert(0, (0, start));
        let last = steps[items.len()].1.clone();
        steps.push((model.end(&last)?, last));
        let mut positions = vec![0; model.items() + 1];
        items.iter().enumerate().for_each(|(position, &item)| positions[item] = position);
        let order = Self { model, items, positions, steps, cost, block: vec![], trial: vec![] };
        order.items.iter().all(|&item| order.is_in_order(item)).then_some(order)
    }

    fn is_in_order(&self, item: Item) -> bool {
        let position = self.positions[item];
        self.model.predecessors(item).iter().all(|&other| self.positions[other] < position)
    }

    /// Rearranges a random stretch as the `block`, and returns where it starts.
    fn propose(&mut self, rng: &mut Rng) -> usize {
        let size = self.items.len();
        let length = 2 + (rng.f32().powi(2) * (size - 1) as f32) as usize % (size - 1);
        let from = rng.usize(..=size - length);
        self.block.clear();
        self.block.extend(&self.items[from..from + length]);
        let (block, short) = (&mut self.block, rng.usize(1..=SHORT_BLOCK.min(length - 1)));
        match rng.u8(..8) {
            0 => block.swap(0, length - 1),
            1 | 2 => block.reverse(),
            3 => block.rotate_left(rng.usize(1..length)),
            4 | 5 => block.rotate_left(short),
            _ => block.rotate_right(short),
        }
        from
    }

    /// What the block would add to the cost. Steps are taken until they meet an old state.
    fn change_at(&mut self, from: usize) -> Option<i64> {
        self.trial.clear();
        if !self.keeps_precedences(from) {
            return None;
        }
        let (mut state, mut change) = (self.steps[from].1.clone(), 0);
        for position in from..self.items.len() {
            let item = *self.block.get(position - from).unwrap_or(&self.items[position]);
            let (step, old) = (self.model.step(&state, item)?, &self.steps[position + 1]);
            (change, state) = (change + step.0 - old.0, step.1.clone());
            self.trial.push(step);
            if self.trial.len() >= self.block.len() && state == old.1 {
                return Some(change);
            }
        }
        let end = self.model.end(&state)?;
        self.trial.push((end, state));
        Some(change + end - self.steps[self.items.len() + 1].0)
    }

    fn keeps_precedences(&mut self, from: usize) -> bool {
        if self.block.iter().all(|&item| self.model.predecessors(item).is_empty()) {
            return true;
        }
        self.block.iter().zip(from..).for_each(|(&item, at)| self.positions[item] = at);
        let keeps = self.block.iter().all(|&item| self.is_in_order(item));
        (from..from + self.block.len()).for_each(|at| self.positions[self.items[at]] = at);
        keeps
    }

    fn accept(&mut self, from: usize) {
        for (&item, position) in self.block.iter().zip(from..) {
            (self.items[position], self.positions[item]) = (item, position);
        }
        for (old, new) in self.steps[from + 1..].iter_mut().zip(&self.trial) {
            self.cost += new.0 - old.0;
            old.clone_from(new);
        }
    }
}
