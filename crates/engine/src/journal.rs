//! The steps of a run that a certificate has to retrace.

use std::collections::BTreeMap;
use std::sync::Arc;

use colim_diagram::{Cut, Diagram, OpenArc, Proof, Remainder, Routes, SharedCut};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// By the sides that lead from the root to a node, the first side being false.
pub type Journal = BTreeMap<Vec<bool>, Arc<NodeJournal>>;

/// Prices under which no path is negative that the earlier steps have left, and what they rule out.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Step {
    /// A tick and a unit of price, both in the smaller of the two.
    pub units: (i64, i64),
    /// Those of the rows before the cuts.
    pub row_prices: Vec<i64>,
    /// Positions in [`NodeJournal::cuts`], each with its price.
    pub cut_prices: Vec<(usize, i64)>,
    /// The bound in ticks that the step proves, by a pricing pass or by a search.
    pub bound: i64,
    /// Whether that search was among enumerated routes.
    pub has_searched_routes: bool,
    /// The arcs that stay, if the diagram tells them.
    pub arcs: Option<Arc<[OpenArc]>>,
    /// The routes that stay, if the step has enumerated them.
    pub routes: Option<Arc<Routes>>,
}

/// What has happened in one node.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct NodeJournal {
    /// The last [memory](colim_diagram::Outline::memory). It only grows, so it suits every step.
    pub memory: Vec<[usize; 3]>,
    /// Whether a diagram has enforced a secondary resource, which likewise suits every step.
    pub has_secondary: bool,
    /// All that its steps price, the rows of branches included.
    pub cuts: Vec<SharedCut>,
    /// In order.
    pub steps: Vec<Step>,
    /// That with the best bound of a pricing pass. It rules out nothing, and comes last.
    pub best: Option<Step>,
    /// The rows of its two branches.
    pub split: Option<[Cut; 2]>,
}

impl NodeJournal {
    fn step(&mut self, proof: &Proof) -> Step {
        let known: FxHashMap<_, _> = self.cuts.iter().map(Arc::as_ptr).zip(0..).collect();
        let mut position = |cut: &SharedCut| {
            known.get(&Arc::as_ptr(cut)).copied().unwrap_or_else(|| {
                self.cuts.push(cut.clone());
                self.cuts.len() - 1
            })
        };
        let cuts = proof.prices.of_cuts().iter();
        Step {
            units: proof.prices.scale().common_unit(),
            row_prices: proof.feasible_rows(),
            cut_prices: cuts.map(|(cut, price)| (position(cut), *price)).collect(),
            bound: proof.ticks(),
            has_searched_routes: false,
            arcs: None,
            routes: None,
        }
    }

    /// Takes note of a `proof` whose bound later steps rest on.
    pub(crate) fn note(&mut self, proof: &Proof) {
        let step = self.step(proof);
        self.steps.push(step);
    }

    /// Takes note of a search under `proof`, by which enumerated routes cost at least `bound`.
    pub(crate) fn note_search(&mut self, proof: &Proof, bound: i64) {
        let step = Step { bound, has_searched_routes: true, ..self.step(proof) };
        self.steps.push(step);
    }

    /// Takes note of arc fixing under `proof`, unless it did nothing to `diagram`, which had
    /// `earlier_arcs`.
    pub(crate) fn note_fixing(
        &mut self,
        proof: &Proof,
        (diagram, earlier_arcs): (&dyn Diagram, u64),
        remainder: &Remainder,
    ) {
        let arcs = self.take_outline(diagram).map(Arc::from);
        let (mut bound, mut routes) = (proof.ticks(), None);
        match remainder {
            Remainder::InPlace => {}
            Remainder::Enumerated(enumerated) => routes = Some(enumerated.routes()),
            Remainder::Searched(search) => bound = bound.max(search.bound),
        }
        let has_new_arcs =
            arcs.is_some() && arcs.as_ref() != self.steps.last().and_then(|s| s.arcs.as_ref());
        let has_fixed = has_new_arcs || diagram.arcs() != earlier_arcs || routes.is_some();
        if has_fixed || bound > proof.ticks() {
            let step = Step { bound, arcs, routes, ..self.step(proof) };
            self.steps.push(step);
        }
    }

    /// Keeps the memory of `diagram`, and returns its arcs.
    pub(crate) fn take_outline(&mut self, diagram: &dyn Diagram) -> Option<Vec<OpenArc>> {
        let outline = diagram.outline()?;
        self.memory = outline.memory;
        self.has_secondary |= outline.has_secondary;
        outline.arcs
    }

    /// A copy that is whole, given the node's `diagram` and the `best` proof of this run.
    pub(crate) fn completed(&self, diagram: &dyn Diagram, best: Option<&Proof>) -> Self {
        let mut copy = self.clone();
        copy.take_outline(diagram);
        if let Some(proof) = best.filter(|proof| Some(proof.ticks()) > self.best_bound()) {
            copy.best = Some(copy.step(proof));
        }
        copy
    }

    fn best_bound(&self) -> Option<i64> {
        self.best.as_ref().map(|best| best.bound)
    }

    /// Of two journals of one node, the later has more of this.
    pub(crate) fn progress(&self) -> impl Ord + use<> {
        (self.split.is_some(), self.steps.len(), self.best_bound())
    }
}
