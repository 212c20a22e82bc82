//! The diagram of a network, without its nodes and arcs.
//!
//! A node is a location, an amount of the main resource and a set of remembered items. Nothing is
//! stored for it: a labelling algorithm creates the nodes that no other dominates, and the arcs
//! are the same at every amount.

mod allowance;
mod arcs;
mod beam;
mod beam_search;
mod bidirectional;
mod concatenations;
mod critical;
mod cut_states;
mod deferred;
mod direction;
mod dispatch;
mod dominance_bounds;
mod elementary;
mod enumeration;
mod fixing;
mod front;
mod graph;
pub mod kernel;
mod label_index;
mod labelling;
mod layout;
mod min_plus;
mod pricing;
mod promising;
mod q_routes;
mod queue;
mod region;
mod relaxed;
mod requests;
mod resources;
mod secondary;
mod workers;

use colim_core::{Item, Limits, NO_ITEM, Path, Stop};

use crate::refinement::{Outline, Refinement, Window};
use crate::{Diagram, Fixing, Prices, PricingPass, Remainder, Request};
use critical::Critical;
use direction::Direction;
use dispatch::{Compiled, Fix, Price};
pub use graph::Factored;
pub use layout::Layout;
use pricing::Abort;

impl Diagram for Factored<'_> {
    fn price(
        &mut self,
        prices: &Prices,
        request: Request,
        limits: &Limits,
    ) -> Result<PricingPass, Stop> {
        let prices = &*prices.with_fixed_cost(self.network.fixed_cost());
        self.new_requests = 0;
        loop {
            match Compiled::for_relaxation(self).run(self, prices, Price { request, limits }) {
                Ok(pass) => {
                    let have_memory = |tail, head| self.memory.carried_on(tail, head) != 0;
                    self.promising.note(prices.items(), &pass.paths, have_memory);
                    return Ok(pass);
                }
                Err(Abort::Stopped(stop)) => return Err(stop),
                Err(Abort::Runaway(_, items))
                    if self.memory.forbid_cycle(&Path::covering(items.iter().copied(), 0)) => {}
                Err(_) => return Ok(PricingPass::given_up()),
            }
        }
    }

    fn contains(&self, path: &Path) -> bool {
        let has_arcs = || {
            let tails = [NO_ITEM].into_iter().chain(path.items());
            // A label is found in its own direction, whose window may outlive the other's.
            tails.zip(path.items().chain([NO_ITEM])).all(|(tail, head)| {
                self.window(Direction::Forward, tail, head).is_some()
                    || self.window(Direction::Backward, head, tail).is_some()
            })
        };
        (self.windows.is_empty() || has_arcs())
            && self.memory.allows(path)
            && self.keeps_critical(path)
    }

    fn eliminate(&mut self, path: &Path) -> bool {
        self.memory.allows(path) && self.memory.forbid_cycle(path)
    }

    fn enforce(&mut self, path: &Path) -> bool {
        self.make_critical(path)
    }

    /// That includes what it has enforced from the start.
    fn relax(&mut self) {
        self.critical = Critical::none(self.network);
    }

    fn enforces_cheaply(&self) -> bool {
        self.timed
    }

    fn fix_arcs(
        &mut self,
        prices: &Prices,
        fixing: Fixing,
        limits: &Limits,
    ) -> Result<Remainder, Stop> {
        let prices = &*prices.with_fixed_cost(self.network.fixed_cost());
        let mut work = fixing.max_work;
        // Enumerated routes have to keep to every resource everywhere.
        let fixed =
            Compiled::for_all(self).run(self, prices, Fix { fixing, work: &mut work, limits });
        self.fixing_work = work;
        match fixed {
            Ok((windows, enumerated)) => {
                self.windows = windows.into();
                Ok(enumerated.map_or(Remainder::InPlace, Remainder::Enumerated))
            }
            Err(Abort::Stopped(stop)) => Err(stop),
            Err(_) => Ok(Remainder::InPlace),
        }
    }

    fn fixing_work(&self) -> u64 {
        self.fixing_work
    }

    fn refinement(&self) -> Refinement {
        let (memory, windows) = (self.memory.clone(), self.windows.clone());
        Refinement::Network { memory, critical: self.critical.marks(), windows }
    }

    fn refine(&mut self, refinement: &Refinement) {
        if let Refinement::Network { memory, critical, windows } = refinement {
            (self.memory, self.windows) = (memory.clone(), windows.clone());
            self.critical.extend(self.network, critical.iter().copied());
        }
    }

    fn outline(&self) -> Option<Outline> {
        let remembered = |tail: Item| {
            let once = self.memory.carried(tail).iter().filter(move |&&(head, _)| tail < head);
            once.map(move |&(head, item)| [item, tail, head])
        };
        let requests = self.critical.ends[..self.critical.requests].iter();
        let requests = requests.map(|&[pickup, _]| [pickup, NO_ITEM, NO_ITEM]);
        let memory = (0..self.weights.len()).flat_map(remembered).chain(requests).collect();
        let arcs = vec![(!self.windows.is_empty()).then(|| self.open_arcs())];
        // A location that no path can afford is left out even before any is critical.
        let mut spares = self.layout.least_use.iter().flat_map(|least_use| &least_use.spare);
        let has_secondary = self.critical.pairs() > 0 || spares.any(|&spare| spare < 0);
        Some(Outline { memory, arcs, has_secondary })
    }

    fn fork<'b>(&self) -> Box<dyn Diagram + 'b>
    where
        Self: 'b,
    {
        Box::new(self.clone())
    }

    fn sendable(&mut self) -> Option<&mut (dyn Diagram + Send)> {
        Some(self)
    }

    fn arcs(&self) -> u64 {
        let Some(windows) = self.windows.first() else {
            let items = self.weights.len() as u64 - 1;
            return (items * items).saturating_mul(self.capacity.into());
        };
        let amounts = |window: &Window| u64::from(window.latest - window.earliest) + 1;
        windows[NO_ITEM].len() as u64 + windows[1..].iter().flatten().map(amounts).sum::<u64>()
    }
}
