//! All that the loop has built up for one branch, or for the whole problem.

use colim_diagram::{Constraints, Cut, Diagram, Flow, FlowError, Limits, Multipliers, Stop};

use crate::fixing::Fixer;
use crate::method::Method;
use crate::separation::Separation;
use crate::{Formulation, Settings};

pub(crate) struct Node<'a> {
    pub diagram: Box<dyn Diagram + 'a>,
    pub constraints: Constraints,
    pub method: Method,
    pub separation: Separation<'a>,
    pub fixer: Fixer,
}

impl<'a> Node<'a> {
    pub fn root(
        formulation: &'a dyn Formulation,
        settings: &Settings,
        limits: &Limits,
    ) -> Result<Self, Stop> {
        let mut constraints = formulation.constraints();
        let separation = Separation::new(settings, constraints.items, formulation);
        let (fewest, most) = constraints.paths.into_inner();
        constraints.paths = fewest.max(separation.fewest_paths().min(most))..=most;
        let first = Multipliers::new(&constraints, formulation.first_multipliers());
        Ok(Self {
            diagram: formulation.diagram(settings.relaxation, settings.form(), limits)?,
            method: Method::new(settings.flow, first),
            fixer: Fixer::new(settings.refine),
            separation,
            constraints,
        })
    }

    /// The branch that also has the row `side`. `flow` is the last of this node.
    pub fn child(&self, side: Cut, flow: &Flow) -> Result<Self, FlowError> {
        let mut separation = self.separation.clone();
        separation.branch(side);
        Ok(Self {
            diagram: self.diagram.fork(),
            constraints: Constraints { cuts: separation.pool.active(), ..self.constraints.clone() },
            method: self.method.fork(flow)?,
            fixer: self.fixer.fork(),
            separation,
        })
    }

    /// Lets the rows follow the pool.
    pub fn update_rows(&mut self) {
        self.constraints.cuts = self.separation.pool.active();
    }
}
