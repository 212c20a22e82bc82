//! All that the loop has built up for one branch, or for the whole problem.

use colim_core::{Limits, Settings, Stop};
use colim_diagram::{Constraints, Cut, Diagram, Flow, FlowError, Multipliers};

use crate::Formulation;
use crate::bounds::Bounds;
use crate::fixing::Fixer;
use crate::method::Method;
use crate::separation::Separation;

/// On enumerated paths over this many items, an exact flow is worth what the simplex method costs.
const MAX_LP_ITEMS: usize = 100;
/// A cold start with a thousand dense rows takes many seconds. The others return if violated.
const FIRST_LP_CUTS_PER_ITEM: f64 = 1.5;
/// The first multipliers are raised to this share of the upper bound, by this factor at most.
const FIRST_SHARE: f64 = 0.75;
const MAX_RAISE: f64 = 2.0;
/// A node is slow when three rounds close less than this share of its gap.
const SLOW: f64 = 0.02;

pub(crate) struct Node<'a> {
    pub diagram: Box<dyn Diagram + 'a>,
    pub constraints: Constraints,
    pub method: Method,
    pub separation: Separation<'a>,
    pub fixer: Fixer,
    /// That of the last whole round, or else just the multipliers that it starts from.
    pub flow: Flow,
    /// Those of the first diagram.
    pub first_arcs: u64,
    /// In ticks: those of the flows since the diagram or the method last changed.
    pub values: Vec<f64>,
}

impl<'a> Node<'a> {
    pub fn root(
        formulation: &'a dyn Formulation,
        (settings, upper_bound): (&Settings, Option<i64>),
        limits: &Limits,
    ) -> Result<Self, Stop> {
        let mut constraints = formulation.constraints();
        let separation = Separation::new(settings, constraints.items, formulation);
        if let [paths] = &mut constraints.blocks[..] {
            *paths = separation.fewest_paths().min(*paths.end()).max(*paths.start())..=*paths.end();
        }
        let mut first = Multipliers::new(&constraints, formulation.first_multipliers());
        if let Some(cost) = upper_bound.filter(|_| *constraints.paths().end() > 1) {
            let guess = first.values.iter().sum::<f64>().max(1e-9);
            let factor = FIRST_SHARE * constraints.scale.real_per_tick() * cost as f64 / guess;
            first.values.iter_mut().for_each(|value| *value *= factor.clamp(1.0, MAX_RAISE));
        }
        let diagram =
            formulation.diagram(settings.relaxation, crate::settings::form(settings), limits)?;
        Ok(Self {
            first_arcs: diagram.arcs(),
            diagram,
            flow: Flow { multipliers: first.clone(), ..Flow::default() },
            method: Method::new(settings.flow, first, formulation),
            fixer: Fixer::new(settings.refine),
            separation,
            constraints,
            values: Vec::new(),
        })
    }

    /// The branch that also has the row `side`.
    pub fn child(&self, side: Cut) -> Result<Self, FlowError> {
        let mut separation = self.separation.clone();
        separation.branch(side);
        Ok(Self {
            diagram: self.diagram.fork(),
            constraints: Constraints { cuts: separation.pool.active(), ..self.constraints.clone() },
            method: self.method.fork(&self.flow)?,
            flow: Flow { multipliers: self.flow.multipliers.clone(), ..Flow::default() },
            first_arcs: self.first_arcs,
            fixer: self.fixer.fork(),
            values: Vec::new(),
            separation,
        })
    }

    /// Hands over from the bundle method to the path LP if the time has come. Returns whether it
    /// did. Branches inherit a warm LP, so `is_branching` makes it worth its start at any size.
    pub fn hand_over(&mut self, flow: &Flow, is_branching: bool) -> bool {
        let is_small = self.constraints.items <= MAX_LP_ITEMS;
        let suits_lp = self.diagram.is_enumerated() && (is_small || is_branching);
        let is_due = matches!(self.method, Method::Opening(_)) && (flow.converged || suits_lp);
        if is_due {
            if suits_lp && is_branching {
                let count = FIRST_LP_CUTS_PER_ITEM * self.constraints.items as f64;
                self.separation.pool.shed(&flow.multipliers, count as usize);
                self.update_rows();
            }
            self.method.settle(flow, &self.constraints);
            self.values.clear();
        }
        is_due
    }

    /// Takes note of `flow`, and says whether a branch is likely to do more than another round.
    pub fn is_slow(&mut self, flow: &Flow, bounds: &Bounds) -> bool {
        if *self.constraints.paths().end() == 1 {
            // The search for one path closes gaps that many branches would not.
            return self.fixer.is_struggling();
        }
        self.values.push(flow.value / self.constraints.scale.real_per_tick());
        let [.., earlier, _, _, latest] = self.values[..] else { return false };
        (self.separation.is_in_last_stage() || self.diagram.is_enumerated())
            && latest - earlier < SLOW * bounds.likely_gap(latest)
    }

    /// Goes on with a diagram that has just been enumerated, on which cuts can remember everything.
    pub fn lift_memory(&mut self) {
        self.separation.pool.lift_memory();
        self.update_rows();
        self.values.clear();
    }

    /// Lets the rows follow the pool.
    pub fn update_rows(&mut self) {
        self.constraints.cuts = self.separation.pool.active();
    }
}
