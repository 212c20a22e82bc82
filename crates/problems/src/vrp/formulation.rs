//! An instance with a block for each type of vehicle, as a constrained flow.

use std::ops::RangeInclusive;

use colim_core::{Heuristic, Limits, Path, Relaxation, Stop};
use colim_cuts::{Loads, MixedFleet, RobustSearch, Split, Violated};
use colim_diagram::{Blocks, Constraints, Diagram, Enumerated, Layout, Network, Scale};
use colim_engine::{Form, Formulation};
use colim_instance::Vrp;

use super::Networks;
use super::heuristic::Tariffs;
use crate::cvrp::{CvrpFormulation, CvrpNetwork, NEIGHBOURS};

/// A fixed cost sets the scale once it is this many times the longest edge.
const FIXED_COST_RATIO: i64 = 8;

pub(super) struct VrpFormulation<'a> {
    instance: &'a Vrp,
    by_type: Vec<CvrpFormulation<'a>>,
    constraints: Constraints,
    /// With the demands, and with the pickups if there are any. The heavier kind comes first.
    fleets: Vec<MixedFleet>,
    tariffs: Tariffs<'a>,
}

impl<'a> VrpFormulation<'a> {
    pub fn new(networks: &'a Networks<'a>, limits: &Limits) -> Result<Self, Stop> {
        let (instance, items) = (networks.instance, networks.instance.customers());
        // Costs would not tell who is near where distance is free.
        let distances = &CvrpNetwork::new(&instance.types()[0].routing);
        let neighbours = Layout::new(distances, limits)?.neighbours(distances, NEIGHBOURS);
        let scale = scale(networks);
        let formulate =
            |network| CvrpFormulation::of_block(network, (neighbours.clone(), scale), limits);
        let by_type = networks.by_type.iter().map(formulate).collect::<Result<_, _>>()?;
        let mut blocks: Vec<_> = instance.types().iter().map(|kind| kind.counts.clone()).collect();
        blocks.extend(Some(0..=instance.optional().count()).filter(|skipped| *skipped.end() > 0));
        let mut fleets = vec![fleet(instance, &blocks, |at| instance.demand(at))];
        if instance.cargo().has_pickups() {
            fleets.push(fleet(instance, &blocks, |at| instance.cargo().pickup(at)));
            fleets.sort_by_key(|own| std::cmp::Reverse(own.loads.demands.iter().sum::<u64>()));
        }
        let constraints = Constraints { items, blocks, cuts: Vec::new(), scale };
        Ok(Self {
            instance,
            by_type,
            constraints,
            fleets,
            tariffs: Tariffs::new(instance, neighbours),
        })
    }

    /// Those of the types that have vehicles.
    fn in_use(&self) -> impl Iterator<Item = &CvrpFormulation<'a>> {
        let all = self.by_type.iter().zip(&self.constraints.blocks);
        all.filter(|(_, counts)| *counts.end() > 0).map(|(own, _)| own)
    }
}

/// The `blocks` with one kind of `load`.
fn fleet(
    instance: &Vrp,
    blocks: &[RangeInclusive<usize>],
    load: impl Fn(usize) -> u64,
) -> MixedFleet {
    let capacities = instance.types().iter().map(|kind| kind.routing.capacity());
    let capacity = capacities.clone().fold(1, u64::max);
    // Only one who is left out can have more.
    let demands: Vec<_> = (0..=instance.customers()).map(|at| load(at).min(capacity)).collect();
    let skipped = instance.optional().map(|(customer, _)| demands[customer]).max();
    let counts = blocks.iter().map(|counts| *counts.end());
    MixedFleet {
        blocks: capacities.chain(skipped).zip(counts).collect(),
        loads: Loads { demands, capacity },
    }
}

fn scale(Networks { instance, by_type }: &Networks) -> Scale {
    let most = |of: fn(&CvrpNetwork) -> i64| by_type.iter().map(of).fold(0, i64::max);
    let (edge, fixed) = (most(|own| own.usual_cost()), most(|own| own.fixed_cost()));
    let mut prizes: Vec<_> = instance.optional().map(|(_, prize)| prize).collect();
    prizes.sort_unstable();
    let prize = prizes.last().copied().unwrap_or(0);
    let usual = Some(edge.max(fixed / FIXED_COST_RATIO))
        .filter(|&usual| usual > 0)
        .unwrap_or(fixed.max(4 * prize));
    Scale::with_outliers(usual, most(|own| own.longest_edge()).max(fixed).max(prize).max(usual))
}

impl Formulation for VrpFormulation<'_> {
    fn constraints(&self) -> Constraints {
        self.constraints.clone()
    }

    fn cost_ceiling(&self) -> i64 {
        self.instance.cost_ceiling()
    }

    fn diagram(
        &self,
        relaxation: Relaxation,
        form: Form,
        limits: &Limits,
    ) -> Result<Box<dyn Diagram + '_>, Stop> {
        if self.constraints.blocks.len() == 1 {
            return self.by_type[0].diagram(relaxation, form, limits);
        }
        let blocks = self.by_type.iter().map(|own| own.diagram(relaxation, form, limits));
        let mut blocks: Vec<_> = blocks.collect::<Result<_, _>>()?;
        if blocks.len() < self.constraints.blocks.len() {
            let skips = self.instance.optional().map(|(customer, prize)| (vec![customer], prize));
            blocks.push(Box::new(Enumerated::new(self.constraints.items, false, skips)));
        }
        Ok(Box::new(Blocks(blocks)))
    }

    /// A customer pays what the cheapest type asks of it, or its prize if that is less.
    fn first_multipliers(&self) -> Vec<f64> {
        let mut values = vec![f64::INFINITY; self.constraints.items + 1];
        for own in self.in_use() {
            let guesses = values.iter_mut().zip(own.first_multipliers()).enumerate();
            // Vehicles that cost nothing say nothing of the scale, and steps from zero are tiny.
            guesses
                .filter(|&(item, (_, guess))| own.has_room_for(item) && guess > 0.0)
                .for_each(|(_, (least, guess))| *least = guess.min(*least));
        }
        for (customer, prize) in self.instance.optional() {
            let prize = self.constraints.scale.real(prize);
            let is_free = self.instance.total_prize().is_some();
            values[customer] = if is_free { prize / 2.0 } else { prize.min(values[customer]) };
        }
        values.into_iter().map(|value| if value.is_finite() { value } else { 0.0 }).collect()
    }

    fn short_edge(&self) -> f64 {
        let edges = self.in_use().map(|own| own.short_edge());
        edges.filter(|&edge| edge > 0.0).fold(f64::INFINITY, f64::min)
    }

    fn shares(&self) -> Vec<f64> {
        // Requests leave a vehicle empty again, so its time is what fills up.
        if let ([only], [_, ..]) = (&self.by_type[..], self.instance.cargo().requests()) {
            return [0.0]
                .into_iter()
                .chain((1..=self.constraints.items).map(|at| only.share_of_route(at)))
                .collect();
        }
        let Loads { demands, capacity } = &self.fleets[0].loads;
        let loads = demands.iter().chain(self.fleets[0].blocks.iter().map(|(room, _)| room));
        loads.map(|&load| load as f64 / *capacity as f64).collect()
    }

    fn fewest_paths(&self) -> usize {
        let loads = &self.fleets[0].loads;
        loads.paths_for(loads.demands.iter().sum()) as usize
    }

    fn cuts(&self, search: RobustSearch) -> Vec<Violated> {
        self.fleets
            .iter()
            .flat_map(|own| own.cuts(RobustSearch { rng: search.rng, ..search }))
            .collect()
    }

    fn splits(&self, paths: &[(Path, f64)]) -> Vec<Split> {
        let mut splits = self.by_type[0].splits(paths);
        if self.constraints.blocks.len() > 1 {
            splits.extend(self.fleets[0].splits(paths));
        }
        splits
    }

    fn heuristic(&self, seed: u64) -> Option<Box<dyn Heuristic + '_>> {
        Some(self.tariffs.heuristic(seed))
    }
}
