//! The cheapest paths, by the bidirectional labelling of Righini and Salani: labels go to half the
//! capacity from each end, and are concatenated at every location.
//!
//! Every path has a location at which neither end has brought more than half the capacity, so
//! each is dominated by a pair that meets there. A symmetric network needs only one direction.

use colim_core::{Item, Limits, Stop};
use rayon::prelude::*;

use super::beam_search::BeamSearch;
use super::concatenations::{Concatenation, Concatenations};
use super::label_index::{Completions, LabelIndex};
use super::labelling::Labelling;
use super::pricing::{Abort, LabelId, Pricing};
use super::region::Plan;
use super::resources::Resources;
use crate::{PricingPass, Request};

/// The labelling from each end, or just one if the network is symmetric.
pub(super) struct Bidirectional<'a, R: Resources, const W: usize> {
    pub labellings: Vec<Labelling<'a, R, W>>,
    /// By direction and location.
    pub labels: Vec<Vec<LabelIndex<R, W>>>,
    /// That of the completion bounds.
    earlier_work: u64,
}

impl<'a, R: Resources, const W: usize> Bidirectional<'a, R, W> {
    /// Extends the labels that leave with up to half the capacity, whatever the horizon of the `plan`.
    /// Those may be missing that no path within the `slack` needs.
    pub fn new(
        pricing: &'a Pricing<R, W>,
        (plan, slack): (Plan, i64),
        limits: &Limits,
    ) -> Result<Self, Abort> {
        let relaxed = pricing.relaxed_labels(slack, plan.max_work, limits)?;
        let mut opposites = relaxed.iter().flat_map(|own| own.labels.iter().rev());
        let mut labellings = Vec::new();
        for &direction in pricing.diagram.directions() {
            limits.reserve(pricing.bytes_of_arcs(false))?;
            let half = pricing.diagram.halves[direction as usize];
            let plan = Plan { horizon: plan.horizon.max(half), ..plan };
            let mut labelling = Labelling::new(pricing, direction, plan, limits)?;
            let completions = opposites.next().map(|opposite| Completions { opposite, slack });
            labelling.run(half, completions.as_ref(), limits)?;
            labellings.push(labelling);
        }
        let earlier_work = relaxed.as_ref().map_or(0, |own| own.work);
        Ok(Self {
            labels: labellings.iter().map(Labelling::indexed).collect(),
            labellings,
            earlier_work,
        })
    }

    /// Goes on to the horizon, with only the labels that a path within `slack` needs.
    /// The first half from the other end gives the completion bounds.
    pub fn complete(&mut self, slack: i64, limits: &Limits) -> Result<(), Abort> {
        for (labelling, opposite) in self.labellings.iter_mut().zip(self.labels.iter().rev()) {
            labelling.run(u32::MAX, Some(&Completions { opposite, slack }), limits)?;
        }
        self.labels = self.labellings.iter().map(Labelling::indexed).collect();
        Ok(())
    }

    pub fn work(&self) -> u64 {
        self.earlier_work + self.labellings.iter().map(Labelling::work).sum::<u64>()
    }
}

impl<R: Resources, const W: usize> Pricing<'_, R, W> {
    pub fn cheapest_paths(&self, request: Request, limits: &Limits) -> Result<PricingPass, Abort> {
        let is_bare = W == 0 && self.diagram.windows.is_empty() && self.diagram.memory.is_empty();
        let is_bare = is_bare && self.diagram.is_plain();
        // Rates need the main resource of a path to be the sum of its weights.
        let request = Request { sharpen: request.sharpen && !self.diagram.timed, ..request };
        if request.hasty && self.fits_table() {
            return self.price_q_routes(Request { paths: 0, ..request }, limits);
        } else if request.hasty {
            return Ok(PricingPass::default());
        } else if is_bare && !request.sharpen && self.fits_table() {
            return self.price_q_routes(request, limits);
        }
        if let Some(width) = request.width {
            return self.search_beams(width, request, limits);
        }
        let horizon = if request.sharpen { self.diagram.capacity } else { 0 };
        let mut ends = Bidirectional::new(
            self,
            (Plan { horizon, max_work: request.max_work }, request.below),
            limits,
        )?;
        if self.diagram.timed {
            // A path that leaves within the first half may arrive in the second.
            ends.complete(request.below, limits)?;
        }
        let wanted = Concatenations::wanted(request, self.prices.items());
        let mut concatenations = self.concatenate(&ends.labels, &wanted, limits)?;
        let mut pass = self.findings(&concatenations);

        // The first half is a proof already, so it is kept if the second is cut short.
        if request.sharpen
            && pass.least < 0
            && ends.complete(-1, limits).is_ok()
            && let Ok(through) = self.concatenate(&ends.labels, &Concatenations::new(0, 1), limits)
        {
            self.charge_by_item(&mut pass, &through);
            concatenations.extend(through);
        }
        let (forward, backward) =
            (&ends.labellings[0], &ends.labellings[ends.labellings.len() - 1]);
        let paths = self.distinct_paths(&concatenations, request.paths, |concatenation| {
            let id = |number| LabelId { item: concatenation.item as u16, number };
            (forward.items(id(concatenation.forward)), backward.items(id(concatenation.backward)))
        });
        let work = ends.work()
            + concatenations.iter().map(|concatenations| concatenations.work).sum::<u64>();
        Ok(PricingPass { paths, complete: true, work, ..pass })
    }

    fn search_beams(
        &self,
        width: usize,
        request: Request,
        limits: &Limits,
    ) -> Result<PricingPass, Abort> {
        let search =
            |&direction| BeamSearch::new(self, direction, width).run(request.is_sparse, limits);
        let mut ends =
            self.diagram.directions().iter().map(search).collect::<Result<Vec<_>, _>>()?;
        let labels: Vec<_> = ends.iter_mut().map(BeamSearch::indexed).collect();
        let wanted = Concatenations::wanted(request, self.prices.items());
        let concatenations = self.concatenate(&labels, &wanted, limits)?;
        let paths = self.distinct_paths(&concatenations, request.paths, |concatenation| {
            (
                ends[0].items(concatenation.forward),
                ends[ends.len() - 1].items(concatenation.backward),
            )
        });
        let work = ends.iter().map(|end| end.work).chain(concatenations.iter().map(|at| at.work));
        let work: u64 = work.sum();
        let complete_work = (work as f64 * ends[0].thinning()) as u64;
        Ok(PricingPass { paths, work, complete_work, ..self.findings(&concatenations) })
    }

    fn concatenate(
        &self,
        labels: &[Vec<LabelIndex<R, W>>],
        wanted: &Concatenations,
        limits: &Limits,
    ) -> Result<Vec<Concatenations>, Stop> {
        let (forward, backward) = (&labels[0], &labels[labels.len() - 1]);
        let meet = |item: Item| {
            limits.check().map(|()| {
                self.concatenate_at(item, (&forward[item], &backward[item]), wanted.clone())
            })
        };
        (1..self.prices.items() + 1).into_par_iter().with_min_len(32).map(meet).collect()
    }

    fn concatenate_at(
        &self,
        item: Item,
        (forward, backward): (&LabelIndex<R, W>, &LabelIndex<R, W>),
        mut concatenations: Concatenations,
    ) -> Concatenations {
        for first in forward.all().iter().rev() {
            let main = first.main + self.diagram.weights[item];
            let mut room = self.diagram.capacity - main;
            if self.diagram.symmetric {
                room = room.min(first.main);
            }
            let visited = self.visit(item, first.label);
            let spent = visited.cost - self.prices.of_path();
            concatenations.work += backward.scan(
                (self.key(&visited), room),
                concatenations.ceiling(main) - spent,
                |second| {
                    let most = concatenations.ceiling(main) - 1;
                    if let Some(cost) = self.join(item, (&visited, &second.label), most) {
                        let (forward, backward) = (first.number, second.number);
                        concatenations.offer(
                            Concatenation { cost, item, forward, backward },
                            main + second.main,
                        );
                    }
                    concatenations.ceiling(main) - spent
                },
            );
        }
        concatenations
    }
}
