//! What the loop needs to know of a problem. Costs are in ticks.

use colim_core::{Heuristic, Limits, Path, Relaxation, Route, Stop};
use colim_cuts::{RobustSearch, Split, Violated};
use colim_diagram::{Coefficient, Constraints, Diagram};

/// An instance: cover each item once with paths, at the least cost.
///
/// Here a van that costs 10 a trip takes any of three parcels, or a courier takes one for 4.
///
/// ```
/// use colim_core::{Known, Limits, Relaxation, Route, Run, Settings, Stop};
/// use colim_diagram::{Blocks, Constraints, Diagram, Enumerated, Scale};
/// use colim_engine::{Form, Formulation, Problem};
///
/// struct Parcels;
///
/// impl Problem for Parcels {
///     fn first_bound(&self) -> i64 { 0 }
///     fn cost(&self, routes: &[Route]) -> Option<i64> {
///         let mut parcels = Vec::from_iter(routes.iter().flat_map(Route::items));
///         parcels.sort();
///         (parcels == [1, 2, 3]).then(|| routes.iter().map(|route| [10, 4][route.block]).sum())
///     }
///     fn formulate(&self, _: &Limits) -> Result<Box<dyn Formulation + '_>, Stop> {
///         Ok(Box::new(Parcels))
///     }
/// }
///
/// impl Formulation for Parcels {
///     fn constraints(&self) -> Constraints {
///         Constraints { items: 3, blocks: vec![0..=1, 0..=3], cuts: vec![], scale: Scale::new(10) }
///     }
///     fn cost_ceiling(&self) -> i64 { 22 }
///     fn diagram(&self, _: Relaxation, _: Form, _: &Limits) -> Result<Box<dyn Diagram + '_>, Stop> {
///         let loads = (1..8).map(|set| (1..=3).filter(|i| set >> (i - 1) & 1 == 1).collect());
///         let van = Enumerated::new(3, true, loads.map(|parcels| (parcels, 10)));
///         let courier = Enumerated::new(3, true, (1..=3).map(|parcel| (vec![parcel], 4)));
///         Ok(Box::new(Blocks(vec![Box::new(van), Box::new(courier)])))
///     }
///     fn first_multipliers(&self) -> Vec<f64> { vec![0.0, 100.0, 100.0, 100.0] }
/// }
///
/// let (settings, limits) = (Settings::default(), &Limits::default());
/// let run = Run { settings, known: Known::default(), limits, store: None, observer: &mut |_| () };
/// assert_eq!(colim_engine::bound(&Parcels, run)?.outcome.progress.lower_bound, 10);
/// # Ok::<(), colim_core::Error>(())
/// ```
pub trait Problem: Sync {
    /// A lower bound that takes no time to find.
    fn first_bound(&self) -> i64;

    /// A lower bound that may take time, but next to no memory.
    fn bound_without_tables(&self, _limits: &Limits) -> Result<i64, Stop> {
        Ok(0)
    }

    /// What `routes` cost, if they are a solution.
    fn cost(&self, routes: &[Route]) -> Option<i64>;

    /// Does the preparation that takes time.
    fn formulate(&self, limits: &Limits) -> Result<Box<dyn Formulation + '_>, Stop>;
}

/// How the first diagram is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// With every node and arc stored.
    Explicit,
    /// In whichever form pricing is fastest.
    Fastest,
}

/// A problem as a constrained flow. [`Problem`] has an example.
pub trait Formulation: Sync {
    /// The rows, without cuts.
    fn constraints(&self) -> Constraints;

    /// No solution costs more, so a bound above this proves that there is none.
    fn cost_ceiling(&self) -> i64;

    /// The first diagram: [`Blocks`](colim_diagram::Blocks), if the rows have several.
    fn diagram(
        &self,
        relaxation: Relaxation,
        form: Form,
        limits: &Limits,
    ) -> Result<Box<dyn Diagram + '_>, Stop>;

    /// A guess at the multipliers of the rows, in real units.
    fn first_multipliers(&self) -> Vec<f64>;

    /// What a usual edge between two neighbouring items costs, in real units.
    fn short_edge(&self) -> f64 {
        f64::INFINITY
    }

    /// By location: about what share of a path it takes. Empty if paths are not limited.
    /// Several blocks may follow, each with the share of the largest path that it has room for.
    fn shares(&self) -> Vec<f64> {
        Vec::new()
    }

    /// The fewest paths in a solution, by the capacity cut on all items.
    fn fewest_paths(&self) -> usize {
        0
    }

    /// A solution that costs at least `ticks` has at least this many paths.
    fn paths_for(&self, _ticks: i64) -> usize {
        0
    }

    /// Robust cuts that a flow violates.
    fn cuts(&self, _search: RobustSearch) -> Vec<Violated> {
        Vec::new()
    }

    /// That of the tailored cut with `key`, for a node that is read back.
    fn coefficient(&self, _key: &[u64]) -> Option<Coefficient> {
        None
    }

    /// Ways to branch that cut off the flow on `paths`. The tree adds those among blocks.
    fn splits(&self, _paths: &[(Path, f64)]) -> Vec<Split> {
        Vec::new()
    }

    /// A search for good solutions, beside rounding the flow.
    fn heuristic(&self, _seed: u64) -> Option<Box<dyn Heuristic + '_>> {
        None
    }
}
