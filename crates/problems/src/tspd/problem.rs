//! How the TSP with drone is read, run and reported.

use std::sync::Arc;

use colim_core::{Method, Path, Route};
use colim_instance::{Cvrp, Operation, ReadError, SolutionFault, Text, Tspd, Warning};
use colim_verify::{Certificate, GoesOn, Rejection, Subject};

use super::{Control, TruckAndDrone};
use crate::{About, Answer, Certifier, Leg, Problem, Ran, Reader, Request, Solution};

pub(crate) const READER: Reader = Reader {
    extensions: &[],
    is_asked_for: |rules| rules.drone_speed.is_some(),
    recognises: |text| Tspd::is_point_list(text) && !Cvrp::is_solomon(text),
    is_instance: Tspd::is_instance,
    names: |_, _| None,
    parse: |text, rules| Ok(Arc::new(Tspd::parse(text, rules)?)),
};

fn operations(solution: &Solution) -> Result<&[Operation], SolutionFault> {
    match solution {
        Solution::Operations(operations) => Ok(operations),
        _ => Err(SolutionFault::OtherProblem),
    }
}

impl Problem for Tspd {
    fn about(&self) -> About {
        let about = About::new(self.name(), "tspd", self.locations());
        let (drone_rules, drone_speed) = (Some(self.rules().to_string()), self.speed());
        About { rounding: self.rounding(), drone_rules, drone_speed, ..about }
    }

    fn warnings(&self) -> &[Warning] {
        self.warnings()
    }

    /// Each customer takes a drive, or a flight with up to two drives that only pass.
    fn precision(&self) -> (i64, i64) {
        let lost = if self.costs_are_exact() { 0 } else { 3 * self.locations() as i64 };
        (self.ticks_per_unit(), lost)
    }

    fn why_nothing_is_feasible(&self) -> &'static str {
        "no tour on the roads serves each customer"
    }

    fn cost_of(&self, solution: &Solution) -> Result<f64, SolutionFault> {
        let operations = operations(solution)?;
        self.check(operations).map(|_| self.duration(operations))
    }

    fn parse_solution(&self, text: &Text) -> Result<(Solution, Option<f64>), ReadError> {
        Ok((Solution::Operations(Operation::parse_all(text)?), None))
    }

    fn format_solution(&self, solution: &Solution) -> Result<String, SolutionFault> {
        self.cost_of(solution)?;
        Ok(self.solution_text(operations(solution)?))
    }

    fn summary(&self, solution: &Solution) -> String {
        let flights = operations(solution).unwrap_or_default().iter().filter_map(|own| own.drone);
        format!("with {} flights", flights.count())
    }

    fn bound(&self, request: Request) -> Ran {
        let vehicles = TruckAndDrone::new(self);
        let tour = |known: &Solution| {
            let decisions = vehicles.decisions(operations(known).unwrap_or_default());
            vec![Route { block: 0, decisions }]
        };
        let (outcome, certificate) =
            super::solve(&vehicles, request.run_for(Method::Elimination, tour)?)?;
        let best = outcome.solution.as_ref();
        let tour = best.map(|best| vehicles.operations(&best.routes[0].decisions));
        Ok(Answer { outcome, solution: tour.map(Solution::Operations), certificate, remark: None })
    }

    fn coordinates(&self) -> Option<&[[f64; 2]]> {
        self.coordinates()
    }

    fn legs(&self, Path { decisions, .. }: &Path) -> Vec<Leg> {
        let controls = || decisions.iter().map(|&decision| Control::from(decision));
        // A path without an end is one operation, which starts at its first stop.
        let start = match (controls().next(), controls().next_back() == Some(Control::END)) {
            (Some(Control::Truck(first)), false) => first.location,
            _ => 0,
        };
        let (mut legs, mut truck, mut launch) = (Vec::new(), start, start);
        for control in controls() {
            match control {
                Control::Both(to) | Control::Truck(to) => {
                    legs.push(([std::mem::replace(&mut truck, to.location), to.location], false));
                }
                Control::Drone(to) => legs.extend([([launch, to], true), ([to, truck], true)]),
            }
            if !matches!(control, Control::Truck(_)) {
                launch = truck;
            }
        }
        legs
    }

    fn legs_by_route(&self, solution: &Solution) -> Vec<Vec<Leg>> {
        let (all, mut truck) = (operations(solution).unwrap_or_default(), 0);
        let drive = |to| ([std::mem::replace(&mut truck, to), to], false);
        let flight = |own: &Operation| own.drone.map(|to| [[own.start, to], [to, own.end]]);
        let flown = all.iter().filter_map(flight).flatten().map(|ends| (ends, true));
        vec![all.iter().flat_map(Operation::stops).map(drive).chain(flown).collect()]
    }

    fn ticks_of(&self, solution: &Solution) -> Result<i64, SolutionFault> {
        self.check(operations(solution)?)
    }

    fn certifier(&self) -> Option<&dyn Certifier> {
        Some(self)
    }
}

impl Certifier for Tspd {
    fn in_earlier_ticks(&self) -> Option<Box<dyn Certifier>> {
        Some(Box::new(self.in_ticks_by_longest_distance()?))
    }

    fn subject(&self) -> Subject {
        Subject::of_tspd(self)
    }

    fn max_locations(&self) -> usize {
        colim_instance::MAX_DRONE_LOCATIONS
    }

    fn verify(&self, certificate: &Certificate, goes_on: GoesOn) -> Result<(), Rejection> {
        colim_verify::tspd::certificate(self, certificate, goes_on)
    }
}
