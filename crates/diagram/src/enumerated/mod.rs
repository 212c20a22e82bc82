//! The exact diagram, as a list of feasible routes: the enumeration of Baldacci, Christofides and
//! Mingozzi.

mod cover;
mod index;
mod routes;

use std::sync::{Arc, Weak};

use colim_core::{Item, Limits, Path, Stop};
use rustc_hash::FxHashMap;

pub use cover::{Cover, cheapest_cover};
use index::{Index, Term};
pub use routes::Routes;

use crate::{Cut, Diagram, Fixing, Prices, PricingPass, Refinement, Remainder, Request, SharedCut};

/// Paths without repeats, each of which covers a set of items of its own.
///
/// A pricing pass prices each path in turn, so cuts cost it little however much they remember.
#[derive(Clone, Debug)]
pub struct Enumerated {
    routes: Arc<Routes>,
    index: Arc<Index>,
    /// By the address of a cut. The weak reference keeps that address its own.
    rows: FxHashMap<usize, (Weak<Cut>, Arc<[Term]>)>,
}

impl From<Arc<Routes>> for Enumerated {
    fn from(routes: Arc<Routes>) -> Self {
        Self { index: Index::new(&routes).into(), routes, rows: FxHashMap::default() }
    }
}

impl Enumerated {
    /// The diagram of `paths` over so many `items`, each with its cost in ticks. If they are
    /// `symmetric`, each is turned to start at its lesser end.
    pub fn new(
        items: usize,
        symmetric: bool,
        paths: impl IntoIterator<Item = (Vec<Item>, i64)>,
    ) -> Self {
        let mut routes = Routes::none(items + 1);
        for (mut items, ticks) in paths {
            if symmetric && items.first() > items.last() {
                items.reverse();
            }
            routes.push(items.into_iter(), ticks);
        }
        Arc::new(routes.sorted()).into()
    }

    /// What it is built from.
    pub fn routes(&self) -> Arc<Routes> {
        self.routes.clone()
    }

    /// The paths, in no particular order.
    pub fn paths(&self) -> impl ExactSizeIterator<Item = Path> {
        (0..self.routes.count()).map(|route| self.routes.path(route))
    }

    /// By item from 1: the worst equal share that it has in one of the reduced `costs`, or zero.
    fn charges(&self, costs: &[i64]) -> Vec<i64> {
        let mut charges = vec![0; self.routes.locations() - 1];
        for (route, cost) in costs.iter().enumerate().filter(|&(_, &cost)| cost < 0) {
            let share = cost.div_euclid(self.routes.span(route).len().max(1) as i64);
            self.routes
                .items(route)
                .for_each(|item| charges[item - 1] = share.min(charges[item - 1]));
        }
        charges
    }

    fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        let kept = (0..self.routes.count()).filter(|&route| keep(route));
        *self = Arc::new(self.routes.selection(kept)).into();
    }

    /// The reduced cost of each path, and the work that it took.
    fn reduced_costs(&mut self, prices: &Prices, limits: &Limits) -> Result<(Vec<i64>, u64), Stop> {
        let address = |cut: &SharedCut| Arc::as_ptr(cut).addr();
        self.rows.retain(|_, (cut, _)| cut.strong_count() > 0);
        for (cut, _) in prices.of_cuts() {
            limits.check()?;
            let row = || (Arc::downgrade(cut), self.index.row(&self.routes, cut).into());
            self.rows.entry(address(cut)).or_insert_with(row);
        }
        let rows =
            prices.of_cuts().iter().map(|(cut, price)| (&*self.rows[&address(cut)].1, *price));
        Ok(self.index.reduced_costs(&self.routes, prices, &rows.collect::<Vec<_>>()))
    }
}

impl Diagram for Enumerated {
    fn price(
        &mut self,
        prices: &Prices,
        request: Request,
        limits: &Limits,
    ) -> Result<PricingPass, Stop> {
        let (costs, work) = self.reduced_costs(prices, limits)?;
        let charges = prices.is_for_block().then(|| self.charges(&costs));
        let mut wanted: Vec<_> =
            costs.into_iter().zip(0..).filter(|c| c.0 < request.below).collect();
        let least = wanted.iter().map(|&(cost, _)| cost).fold(0, i64::min);
        if wanted.len() > 8 * request.paths {
            wanted.select_nth_unstable(8 * request.paths);
            wanted.truncate(8 * request.paths);
        }
        wanted.sort_unstable();
        // Paths are ranked by how often their rarest item was seen before, to spread them out.
        let mut seen = vec![0_u32; prices.items() + 1];
        let mut ranked = Vec::new();
        for (cost, path) in wanted {
            ranked.push((self.routes.items(path).map(|item| seen[item]).min(), cost, path));
            self.routes.items(path).for_each(|item| seen[item] += 1);
        }
        ranked.sort_unstable();
        let paths =
            ranked.iter().take(request.paths).map(|&(.., path)| self.routes.path(path)).collect();
        let mut pass = PricingPass::exact(paths, least, prices, work);
        charges.into_iter().for_each(|charges| pass.offer_charges(charges));
        Ok(pass)
    }

    fn contains(&self, path: &Path) -> bool {
        self.index.has_set(path.items()) && path.is_elementary()
    }

    fn eliminate(&mut self, _: &Path) -> bool {
        false
    }

    fn fix_arcs(
        &mut self,
        prices: &Prices,
        fixing: Fixing,
        limits: &Limits,
    ) -> Result<Remainder, Stop> {
        let (costs, _) = self.reduced_costs(prices, limits)?;
        self.retain(|path| costs[path] <= fixing.slack);
        Ok(Remainder::InPlace)
    }

    fn fork<'a>(&self) -> Box<dyn Diagram + 'a>
    where
        Self: 'a,
    {
        Box::new(self.clone())
    }

    fn arcs(&self) -> u64 {
        (self.routes.size() + self.routes.count()) as u64
    }

    fn prices_tailored(&self) -> bool {
        true
    }

    fn is_enumerated(&self) -> bool {
        true
    }

    fn enumerated(&mut self) -> Option<Vec<&mut Enumerated>> {
        Some(vec![self])
    }

    fn refinement(&self) -> Refinement {
        Refinement::Enumerated(self.routes.clone())
    }

    fn sendable(&mut self) -> Option<&mut (dyn Diagram + Send)> {
        Some(self)
    }
}
