//! A TSP-D instance as a constrained flow of one path.

use colim_core::{Heuristic, Item, Limits, Path, Relaxation, Stop};
use colim_cuts::{RobustSearch, Split, Violated, clusters};
use colim_diagram::{Coefficient, Constraints, Diagram, Explicit, Merged, Scale};
use colim_engine::{Form, Formulation};
use colim_search::Set;

use super::TruckAndDrone;
use super::branches::{Count, splits};
use super::factored::Flights;
use super::heuristic::Annealing;
use super::program::Program;
use super::subtours::{Subtour, subtour_cuts};

/// The size of the first ng-neighbourhoods. Elimination adds what else is worth remembering.
const FIRST_NEIGHBOURHOOD: usize = 5;
/// As in the paper's experiments.
const BUCKET_SIZE: usize = 4;
/// The share of the drive to a neighbour that a first multiplier pays for.
const LOCAL_SHARE: f64 = 0.7;

/// The rows, diagrams and heuristic of a TSP-D instance.
pub struct TspdFormulation<'a> {
    vehicles: &'a TruckAndDrone<'a>,
    /// By location: all other customers, the nearest first.
    neighbours: Vec<Vec<Item>>,
    /// No drive and no flight takes longer.
    longest: i64,
}

impl<'a> TspdFormulation<'a> {
    /// Sorts the neighbours of each location.
    pub fn new(vehicles: &'a TruckAndDrone<'a>) -> Self {
        Self { vehicles, neighbours: vehicles.neighbours(), longest: vehicles.longest() }
    }

    /// Neighbourhoods of `size` locations, with their centres.
    fn neighbourhoods<const W: usize>(&self, size: usize) -> Vec<Set<W>> {
        let around = |(centre, near): (usize, &Vec<Item>)| {
            near.iter().copied().take(size - 1).chain([centre]).collect()
        };
        self.neighbours.iter().enumerate().map(around).collect()
    }

    fn diagram_of_width<const W: usize>(
        &self,
        relaxation: Relaxation,
        form: Form,
        limits: &Limits,
    ) -> Result<Box<dyn Diagram + '_>, Stop> {
        let program = |neighbourhoods| Program::<W> { vehicles: self.vehicles, neighbourhoods };
        let factored =
            |size| Flights::<W>::new(self.vehicles, &self.neighbours, self.neighbourhoods(size));
        let merged = |size| Merged::compile(program(None), size, limits);
        Ok(match (relaxation, form) {
            (Relaxation::Buckets(size), _) => Box::new(merged(size)?),
            (Relaxation::NgRoute(size), Form::Fastest) => Box::new(factored(size)),
            (Relaxation::NgRoute(size), Form::Explicit) => {
                Box::new(Explicit::compile(&program(Some(self.neighbourhoods(size))), limits)?)
            }
            (Relaxation::Exact, Form::Fastest) => Box::new(factored(usize::MAX)),
            (Relaxation::Exact, Form::Explicit) => {
                Box::new(Explicit::compile(&program(None), limits)?)
            }
            (_, Form::Fastest) => Box::new(factored(FIRST_NEIGHBOURHOOD)),
            (_, Form::Explicit) => Box::new(merged(BUCKET_SIZE)?),
        })
    }
}

impl Formulation for TspdFormulation<'_> {
    fn constraints(&self) -> Constraints {
        let (items, scale) = (self.vehicles.customers(), Scale::new(self.longest));
        Constraints::new(items, 1..=1, scale)
    }

    /// The truck can do the tour alone, unless roads are missing.
    fn cost_ceiling(&self) -> i64 {
        let alone = (self.vehicles.customers() as i64 + 1) * self.longest;
        self.vehicles.instance.no_road().map_or(alone, |ticks| ticks - 1)
    }

    fn diagram(
        &self,
        relaxation: Relaxation,
        form: Form,
        limits: &Limits,
    ) -> Result<Box<dyn Diagram + '_>, Stop> {
        // The start and the end of the tour each take a place in a set.
        match (self.vehicles.customers() + 2).div_ceil(64) {
            1 => self.diagram_of_width::<1>(relaxation, form, limits),
            2 => self.diagram_of_width::<2>(relaxation, form, limits),
            3 | 4 => self.diagram_of_width::<4>(relaxation, form, limits),
            _ => self.diagram_of_width::<8>(relaxation, form, limits),
        }
    }

    fn first_multipliers(&self) -> Vec<f64> {
        let scale = self.constraints().scale;
        let guess = |(customer, near): (Item, &Vec<Item>)| {
            let near = near.iter().chain(&[0, 0]).take(2);
            LOCAL_SHARE * scale.real(near.map(|&to| self.vehicles.drive(customer, to)).sum()) / 2.0
        };
        [0.0].into_iter().chain(self.neighbours.iter().enumerate().skip(1).map(guess)).collect()
    }

    fn cuts(&self, search: RobustSearch) -> Vec<Violated> {
        match search.families.capacity && search.tailored {
            true => subtour_cuts(search.paths, self.vehicles.customers(), search.count),
            false => Vec::new(),
        }
    }

    fn coefficient(&self, key: &[u64]) -> Option<Coefficient> {
        Some(if Count::of(key).is_some() { Count::coefficient } else { Subtour::crossings })
    }

    fn splits(&self, paths: &[(Path, f64)]) -> Vec<Split> {
        splits(paths, &clusters(&self.neighbours, |a, b| self.vehicles.drive(a, b)))
    }

    fn heuristic(&self, seed: u64) -> Option<Box<dyn Heuristic + '_>> {
        Some(Box::new(Annealing::new(self.vehicles, &self.neighbours, seed)))
    }
}
