//! When a secondary resource is worth enforcing.
//!
//! It can slow pricing a hundredfold, and a cycle may be all that breaks it. So a flow that has not
//! converged enforces it only on trial.

use colim_core::Path;
use colim_diagram::{Diagram, Flow};

use crate::budget::Budget;
use crate::journal::NodeJournal;

/// While a complete pass takes less work, any path may enforce it.
const CHEAP_PASS: u64 = 20_000_000;
/// Up to this work an elementary path may, in a diagram that enforces cheaply.
const MILD_PASS: u64 = 250_000_000;
/// The trial has failed when a pass takes this much, and more than the run affords.
const FAILED_PASS: u64 = 10 * MILD_PASS;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Enforcement {
    #[default]
    Untried,
    OnTrial,
    /// Only a converged flow enforces it, and for good, or the loop could go in circles.
    Failed,
}

impl Enforcement {
    /// Removes a `path` of `flow` if it overspends, and that is worth it. Returns whether it did.
    pub fn enforce(
        &mut self,
        diagram: &mut dyn Diagram,
        (path, flow): (&Path, &Flow),
        budget: &Budget,
    ) -> bool {
        if flow.converged {
            return diagram.enforce(path);
        }
        let has_room = *self != Self::Failed && budget.is_measured && budget.headroom() > 0.0;
        let is_mild = budget.pass < MILD_PASS && diagram.enforces_cheaply() && path.is_elementary();
        let is_new = has_room && (budget.pass < CHEAP_PASS || is_mild) && diagram.enforce(path);
        if is_new {
            *self = Self::OnTrial;
        }
        is_new
    }

    /// Relaxes the resource again if the trial has failed.
    pub fn review(
        &mut self,
        diagram: &mut dyn Diagram,
        journal: Option<&mut NodeJournal>,
        budget: &Budget,
    ) {
        if *self == Self::OnTrial && budget.pass > FAILED_PASS && budget.overdraft() >= 1.0 {
            // The proofs so far may rest on it.
            journal.into_iter().for_each(|journal| _ = journal.take_outline(diagram));
            diagram.relax();
            *self = Self::Failed;
        }
    }
}

#[cfg(test)]
mod tests {
    use colim_core::Limits;
    use colim_diagram::{Factored, Layout};
    use colim_testkit::resources::{Constrained, Resources};
    use fastrand::Rng;

    use super::*;

    #[test]
    fn a_trial_that_chokes_pricing_is_taken_back_once() {
        let (limits, mut rng) = (Limits::default(), Rng::with_seed(1));
        let (network, path) = loop {
            let network = Constrained::random(&mut rng, 5, 4, Resources::LengthAndSecond);
            let layout = Layout::new(&network, &limits).unwrap();
            let mut diagram = Factored::new(&network, &layout, &[]);
            let walks = network.ng_routes(&vec![Vec::new(); 6]);
            if let Some(path) = walks.into_iter().find(|walk| diagram.enforce(walk)) {
                break (network, path);
            }
        };
        let layout = Layout::new(&network, &limits).unwrap();
        let diagram = &mut Factored::new(&network, &layout, &[]);
        let mut fast = Budget::new(&limits, false, 5);
        fast.is_measured = true;
        let mut choked = fast.clone();
        choked.pass = 2 * FAILED_PASS;
        let (mut enforcement, mut journal) = (Enforcement::default(), NodeJournal::default());
        let (rough, converged) = (Flow::default(), Flow { converged: true, ..Flow::default() });

        assert!(enforcement.enforce(diagram, (&path, &rough), &fast));
        enforcement.review(diagram, Some(&mut journal), &fast);
        assert!(!diagram.contains(&path));
        enforcement.review(diagram, Some(&mut journal), &choked);
        assert!(diagram.contains(&path) && journal.completed(diagram, None).has_secondary);

        assert!(!enforcement.enforce(diagram, (&path, &rough), &fast));
        assert!(enforcement.enforce(diagram, (&path, &converged), &fast));
        enforcement.review(diagram, None, &choked);
        assert!(!diagram.contains(&path));
    }
}
