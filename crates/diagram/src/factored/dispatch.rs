//! Which compiled form of the labelling a task gets: that with the fewest resources and cut states.

use colim_core::Limits;

use super::cut_states::{MAX_WORDS, Slots};
use super::graph::Factored;
use super::pricing::{Abort, Pricing};
use super::requests::Requests;
use super::resources::{Load, Resources, Time};
use super::secondary::{Additive, Coupled};
use crate::refinement::Windows;
use crate::{Enumerated, Fixing, Prices, PricingPass, REQUESTS, Request, SECONDARIES};

/// The words for the open requests in the usual case.
const FEW_WORDS: usize = 2;

pub(super) trait Task {
    type Output;

    fn run<R: Resources, const W: usize>(self, pricing: &Pricing<R, W>) -> Self::Output;
}

pub(super) struct Price<'a> {
    pub request: Request,
    pub limits: &'a Limits,
}

impl Task for Price<'_> {
    type Output = Result<PricingPass, Abort>;

    fn run<R: Resources, const W: usize>(self, pricing: &Pricing<R, W>) -> Self::Output {
        pricing.cheapest_paths(self.request, self.limits)
    }
}

pub(super) struct Fix<'a> {
    pub fixing: Fixing,
    pub work: &'a mut u64,
    pub limits: &'a Limits,
}

impl Task for Fix<'_> {
    type Output = Result<(Vec<Windows>, Option<Enumerated>), Abort>;

    fn run<R: Resources, const W: usize>(self, pricing: &Pricing<R, W>) -> Self::Output {
        pricing.fix(self.fixing, self.work, self.limits)
    }
}

/// The combinations of resources. Each costs time in a build, so the rare ones share a slow form.
pub(super) enum Compiled {
    Load,
    Sums,
    TwoPairs,
    AllPairs,
    FewRequests,
    Everything,
}

impl Compiled {
    /// For what is critical.
    pub fn for_relaxation(diagram: &Factored) -> Self {
        Self::new(diagram, diagram.critical.pairs(), diagram.critical.requests)
    }

    pub fn for_all(diagram: &Factored) -> Self {
        Self::new(diagram, diagram.pairs(), diagram.network.requests().len())
    }

    fn new(diagram: &Factored, pairs: usize, requests: usize) -> Self {
        match (pairs, requests) {
            (0, 0) if !diagram.timed => Self::Load,
            (0, 0) => Self::Sums,
            (1, 0) if !diagram.network.is_coupled(0) => Self::Sums,
            (..=2, 0) => Self::TwoPairs,
            (_, 0) => Self::AllPairs,
            (0, _) if requests <= 64 * FEW_WORDS => Self::FewRequests,
            _ => Self::Everything,
        }
    }

    pub fn run<T: Task>(self, diagram: &Factored, prices: &Prices, task: T) -> T::Output {
        let slots = Slots::assign(prices);
        // The tests take longer to build than to run, so they leave out the words after the `;`.
        macro_rules! run {
            ($resources:ty $(, $always:literal)*; $($words:literal),*) => {
                match slots.words() {
                    $(words if (0..=$always).contains(&words) => {
                        task.run(&Pricing::<$resources, $always>::new(diagram, prices, &slots))
                    })*
                    $(#[cfg(not(debug_assertions))] words if (0..=$words).contains(&words) => {
                        task.run(&Pricing::<$resources, $words>::new(diagram, prices, &slots))
                    })*
                    _ => task.run(&Pricing::<$resources, MAX_WORDS>::new(diagram, prices, &slots)),
                }
            };
        }
        match self {
            Self::Load => run!((Load, ()), 0, 2; 4, 8),
            Self::Sums => run!((Time, Additive), 0; 2, 4, 8),
            Self::TwoPairs => run!((Time, Coupled<4>); 0, 4),
            Self::FewRequests => run!((Time, Requests<FEW_WORDS>); 0, 4),
            Self::AllPairs => run!((Time, Coupled<SECONDARIES>);),
            Self::Everything => run!((Time, (Requests<{ REQUESTS / 64 }>, Coupled<SECONDARIES>));),
        }
    }
}
