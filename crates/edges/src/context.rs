//! What every node of a run works with.

use colim_core::{Incumbent, Limits, Route, Settings};

use crate::Graph;

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub graph: &'a Graph<'a>,
    pub settings: &'a Settings,
    pub incumbent: &'a Incumbent,
    pub limits: &'a Limits,
}

impl Context<'_> {
    /// Tours that cost this much are of no interest, or do not exist.
    pub fn cutoff(&self) -> i64 {
        self.incumbent.cutoff().min(self.graph.ceiling())
    }

    /// Takes note of the tour through `customers`, if it is a solution.
    pub fn offer(&self, customers: Vec<usize>) {
        if let Some(cost) = self.graph.tours.cost_of(&customers) {
            self.incumbent.offer(cost, || vec![Route::covering(customers)]);
        }
    }
}
