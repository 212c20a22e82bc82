//! Several kinds of route under one master problem.

use colim_core::{Limits, Path, Stop};
use rayon::prelude::*;

use crate::{Diagram, Enumerated, Fixing, Prices, PricingPass, Refinement, Remainder, Request};

/// A diagram for each of [`Constraints::blocks`](crate::Constraints::blocks), with its own costs
/// and resources: a depot with a vehicle type, or the [routes](Enumerated) that skip an optional
/// item.
///
/// Its paths are those of all blocks, each marked with [its own](Path::block).
pub struct Blocks<'a>(pub Vec<Box<dyn Diagram + 'a>>);

/// The `first` diagram of a problem, after the `refinement` that a copy of it has told.
pub fn refined<'a>(
    mut first: Box<dyn Diagram + 'a>,
    refinement: &Refinement,
) -> Box<dyn Diagram + 'a> {
    if let Refinement::Enumerated(routes) = refinement {
        return Box::new(Enumerated::from(routes.clone()));
    }
    first.refine(refinement);
    first
}

impl Blocks<'_> {
    /// The result of `task` for each block under its own prices, in parallel if all allow that.
    fn each<T: Send>(
        &mut self,
        prices: &Prices,
        task: impl Fn(&mut dyn Diagram, &Prices) -> Result<T, Stop> + Sync,
    ) -> Result<Vec<T>, Stop> {
        let task = |block, diagram: &mut dyn Diagram| task(diagram, &prices.for_block(block));
        if let Some(all) =
            self.0.iter_mut().map(|diagram| diagram.sendable()).collect::<Option<Vec<_>>>()
        {
            all.into_par_iter().enumerate().map(|(block, diagram)| task(block, diagram)).collect()
        } else {
            self.0
                .iter_mut()
                .enumerate()
                .map(|(block, diagram)| task(block, &mut **diagram))
                .collect()
        }
    }
}

/// The correction for all blocks. An item is covered once, so it pays the worst of its charges.
fn total_correction(passes: &[PricingPass], items: usize) -> i128 {
    let (mut by_paths, mut charges) = (0, vec![0; items]);
    for pass in passes {
        if pass.item_corrections.is_empty() {
            by_paths += pass.correction.min(0);
        }
        charges
            .iter_mut()
            .zip(&pass.item_corrections)
            .for_each(|(worst, &own)| *worst = own.min(*worst));
    }
    by_paths + charges.into_iter().map(i128::from).sum::<i128>()
}

impl Diagram for Blocks<'_> {
    fn price(
        &mut self,
        prices: &Prices,
        request: Request,
        limits: &Limits,
    ) -> Result<PricingPass, Stop> {
        let request = Request { paths: request.paths.div_ceil(self.0.len()), ..request };
        let mut passes =
            self.each(prices, |diagram, prices| diagram.price(prices, request, limits))?;
        for (block, pass) in passes.iter_mut().enumerate() {
            pass.paths.iter_mut().for_each(|path| path.block = block);
        }
        passes.sort_by_key(|pass| pass.least);
        Ok(PricingPass {
            least: passes[0].least,
            correction: total_correction(&passes, prices.items()),
            item_corrections: Vec::new(),
            complete: passes.iter().all(|pass| pass.complete),
            work: passes.iter().fold(0, |work, pass| pass.work.saturating_add(work)),
            complete_work: passes.iter().map(|pass| pass.complete_work).sum(),
            paths: passes.into_iter().flat_map(|pass| pass.paths).collect(),
        })
    }

    fn contains(&self, path: &Path) -> bool {
        self.0[path.block].contains(path)
    }

    fn eliminate(&mut self, path: &Path) -> bool {
        self.0[path.block].eliminate(path)
    }

    fn enforce(&mut self, path: &Path) -> bool {
        self.0[path.block].enforce(path)
    }

    fn relax(&mut self) {
        self.0.iter_mut().for_each(|diagram| diagram.relax());
    }

    fn enforces_cheaply(&self) -> bool {
        self.0.iter().all(|diagram| diagram.enforces_cheaply())
    }

    /// A block that is enumerated changes its form in place. The search for one path that is a
    /// solution by itself proves nothing beside other blocks.
    fn fix_arcs(
        &mut self,
        prices: &Prices,
        fixing: Fixing,
        limits: &Limits,
    ) -> Result<Remainder, Stop> {
        let fixing = Fixing { max_paths: fixing.max_paths.div_ceil(self.0.len()), ..fixing };
        let remainders =
            self.each(prices, |diagram, prices| diagram.fix_arcs(prices, fixing, limits))?;
        for (diagram, remainder) in self.0.iter_mut().zip(remainders) {
            if let Remainder::Enumerated(routes) = remainder {
                *diagram = Box::new(routes);
            }
        }
        Ok(Remainder::InPlace)
    }

    fn fixing_work(&self) -> u64 {
        self.0.iter().map(|diagram| diagram.fixing_work()).sum()
    }

    fn arcs(&self) -> u64 {
        self.0.iter().fold(0, |arcs, diagram| diagram.arcs().saturating_add(arcs))
    }

    fn fork<'b>(&self) -> Box<dyn Diagram + 'b>
    where
        Self: 'b,
    {
        Box::new(Blocks(self.0.iter().map(|diagram| diagram.fork()).collect()))
    }

    fn prices_tailored(&self) -> bool {
        self.0.iter().all(|diagram| diagram.prices_tailored())
    }

    fn is_enumerated(&self) -> bool {
        self.0.iter().all(|diagram| diagram.is_enumerated())
    }

    fn enumerated(&mut self) -> Option<Vec<&mut Enumerated>> {
        self.0.iter_mut().map(|diagram| diagram.enumerated()?.pop()).collect()
    }

    fn refinement(&self) -> Refinement {
        Refinement::Blocks(self.0.iter().map(|diagram| diagram.refinement()).collect())
    }

    fn refine(&mut self, refinement: &Refinement) {
        if let Refinement::Blocks(parts) = refinement {
            self.0 =
                self.0.drain(..).zip(parts).map(|(first, part)| refined(first, part)).collect();
        }
    }
}
