//! An instance, and what a certificate says about all its stages.

use std::sync::Arc;

use colim_instance::{Cvrp, Tariff, Vrp};

use super::clock::Clock;
use super::clusters::Clusters;
use super::cuts::{self, Demands};
use super::deadlines::LeastTransits;
use super::parts::Parts;
use super::resources::{Loads, Secondary};
use crate::certificate::is_set;
use crate::rejection::require;
use crate::{Certificate, Count, GoesOn, LoadUnits, Rejection, tree};

/// What is the same for all blocks.
pub(super) struct Shared<'a> {
    pub certificate: &'a Certificate,
    pub goes_on: GoesOn<'a>,
    pub demands: Demands,
    /// By block: the fewest and the most routes of a solution.
    pub counts: Vec<(usize, usize)>,
}

impl Shared<'_> {
    /// Checks the cuts and the splits, and the size of the `memory`.
    pub fn check_claims(&self, memory: &[Vec<[usize; 2]>]) -> Result<(), Rejection> {
        let (customers, blocks) = (self.demands.of_location.len() - 1, self.counts.len());
        require(memory.len() == customers, "each customer needs one memory")?;
        for (cut, claim) in self.certificate.cuts.iter().enumerate() {
            (self.goes_on)()?;
            cuts::check(&self.demands, claim)
                .map_err(|cause| Rejection::InvalidCut { cut, cause })?;
        }
        tree::check_splits(&self.certificate.splits, |count| match count {
            Count::Entries(set) => is_set(set, customers),
            Count::Routes(own) => {
                own.is_sorted_by(|a, b| a < b) && own.iter().all(|&at| at < blocks)
            }
            &Count::Serves([block, customer]) => block < blocks && is_set(&[customer], customers),
            _ => false,
        })
    }
}

/// What the routes of a block cost.
#[derive(Clone, Copy)]
pub(super) enum Costs<'a> {
    Distances,
    Tariff(Tariff),
    /// Each has one customer, who is left out.
    Prizes(&'a Vrp),
}

/// That of one block.
#[derive(Clone)]
pub(super) struct Setting<'a> {
    pub shared: &'a Shared<'a>,
    pub block: usize,
    /// Its distances, loads and times.
    pub instance: &'a Cvrp,
    pub costs: Costs<'a>,
    pub certificate: &'a Certificate,
    pub goes_on: GoesOn<'a>,
    pub customers: usize,
    pub loads: Loads<'a>,
    /// That of the labellings.
    pub secondary: Secondary,
    pub has_secondary: bool,
    /// If there are requests, and the load is the time.
    pub least_transits: Option<Arc<LeastTransits>>,
    /// Whether a route read backwards is one too, at the same cost.
    pub is_reversible: bool,
    /// The same where the load may be a time, whose fixed arcs have a direction.
    pub is_mirrored: bool,
    /// If the load is all that the labellings count.
    pub clusters: Option<Clusters>,
}

impl<'a> Setting<'a> {
    pub fn new(
        (shared, block): (&'a Shared<'a>, usize),
        (instance, costs): (&'a Cvrp, Costs<'a>),
        (clock, units, has_secondary): (Option<Clock<'a>>, LoadUnits, bool),
    ) -> Result<Self, Rejection> {
        let Shared { certificate, goes_on, .. } = *shared;
        let loads = Loads::in_unit(instance, clock, units)?;
        let secondary =
            if has_secondary { Secondary::beside(&loads) } else { Secondary::default() };
        let cargo = instance.cargo();
        let has_order =
            cargo.has_pickups() || cargo.has_backhauls() || !cargo.requests().is_empty();
        let has_parts = !cargo.requests().is_empty()
            || Parts::new(instance, has_secondary, |_| false).is_some();
        let is_plain = !loads.has_windows() && !secondary.exists() && !has_parts;
        let is_symmetric = instance.is_symmetric() && !has_order;
        let has_margins = (1..instance.locations()).any(|at| loads.margins(at) != [0, 0]);
        let mut setting = Self {
            clusters: is_plain.then(|| Clusters::new(instance, goes_on)).transpose()?,
            is_reversible: is_symmetric && !units.timed,
            is_mirrored: is_symmetric && !has_margins && !has_parts,
            customers: instance.locations() - 1,
            shared,
            block,
            instance,
            costs,
            certificate,
            goes_on,
            loads,
            secondary,
            has_secondary,
            least_transits: None,
        };
        if setting.loads.clock.is_some() && !cargo.requests().is_empty() {
            setting.least_transits = Some(LeastTransits::new(&setting)?.into());
        }
        Ok(setting)
    }

    /// Of an edge, in ticks.
    #[inline]
    pub fn cost(&self, tail: usize, head: usize) -> i64 {
        match self.costs {
            Costs::Prizes(instance) => instance.prize(head).unwrap_or(0),
            _ => self.cost_of(self.instance.cost(tail, head)),
        }
    }

    /// Of an edge whose distance is so many `ticks`. A longer one costs no less.
    #[inline]
    pub fn cost_of(&self, ticks: i64) -> i64 {
        if let Costs::Tariff(tariff) = self.costs { tariff.of_edge(ticks) } else { ticks }
    }

    /// What each route costs besides its edges.
    pub fn fixed_cost(&self) -> i64 {
        if let Costs::Tariff(tariff) = self.costs { tariff.fixed } else { 0 }
    }
}
