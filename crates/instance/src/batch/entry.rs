//! One instance or solution of a batch, and its text.

use std::fmt::Display;

use crate::{Cause, SolutionFile, Warning};

#[derive(Debug)]
pub(super) enum Entry {
    Instance(Box<Arrays>),
    /// The customers from 1, with a 0 between two routes.
    Solution(Vec<usize>),
}

/// The lists are by location, the depots first.
#[derive(Debug, Default)]
pub(super) struct Arrays {
    pub depots: usize,
    pub points: Vec<[f64; 2]>,
    pub demands: Vec<f64>,
    /// Empty if there are none.
    pub pickups: Vec<f64>,
    /// Whether they come after all deliveries of their route.
    pub are_backhauls: bool,
    pub capacity: f64,
    /// Empty if there are none.
    pub windows: Vec<[f64; 2]>,
    pub services: Vec<f64>,
    pub is_open: bool,
    /// On the distance of a route.
    pub limit: Option<f64>,
    /// What it has that is not modelled.
    pub unsupported: Option<&'static str>,
    pub warning: Option<Warning>,
}

impl Entry {
    /// The text of a VRPLIB file with this `name`, or of a solution file.
    pub fn restate(&self, name: &str) -> Result<(String, Vec<Warning>), Cause> {
        match self {
            Self::Instance(arrays) => {
                Ok((arrays.text(name)?, Vec::from_iter(arrays.warning.clone())))
            }
            Self::Solution(tour) => {
                let routes = tour.split(|&stop| stop == 0).filter(|route| !route.is_empty());
                let file = SolutionFile { routes: routes.map(Vec::from).collect(), cost: None };
                Ok((file.to_string(), Vec::new()))
            }
        }
    }
}

impl Arrays {
    fn text(&self, name: &str) -> Result<String, Cause> {
        if let Some(feature) = self.unsupported {
            return Err(Cause::Unsupported(feature.into()));
        }
        let kind = match (self.pickups.is_empty(), self.are_backhauls) {
            (true, _) => "VRP",
            (false, true) => "VRPB",
            (false, false) => "VRPSPD",
        };
        let (open, size) = (if self.is_open { "O" } else { "" }, self.points.len());
        let mut text = format!("NAME: {name}\nTYPE: {open}{kind}\nDIMENSION: {size}\n");
        text.extend((kind == "VRPB").then_some("BACKHAULS_ALONE: YES\n"));
        text += &format!("CAPACITY: {}\nEDGE_WEIGHT_TYPE: EXACT_2D\n", self.capacity);
        // That of a plain CVRP counts the services too.
        let key = if self.windows.is_empty() { "DISTANCE" } else { "VEHICLES_MAX_DISTANCE" };
        text.extend(self.limit.map(|limit| format!("{key}: {limit}\n")));
        let pair = |&[a, b]: &[f64; 2]| format!("{a} {b}");
        text += &section("NODE_COORD", self.points.iter().map(pair));
        text += &section("DEMAND", self.demands.iter());
        if !self.pickups.is_empty() {
            text += &section("BACKHAUL", self.pickups.iter());
        }
        if !self.windows.is_empty() {
            text += &section("TIME_WINDOW", self.windows.iter().map(pair));
            text += &section("SERVICE_TIME", self.services.iter());
        }
        text += "DEPOT_SECTION\n";
        text.extend((1..=self.depots).map(|id| format!("{id}\n")));
        Ok(text + "EOF\n")
    }
}

fn section(name: &str, rows: impl Iterator<Item = impl Display>) -> String {
    let rows = rows.zip(1..).map(|(row, id)| format!("{id} {row}\n"));
    [format!("{name}_SECTION\n")].into_iter().chain(rows).collect()
}

/// The numbers of a tour, if they are whole and not negative.
pub(super) fn tour(stops: &[f64]) -> Result<Entry, Cause> {
    let stop = |&stop: &f64| match stop >= 0.0 && stop.fract() == 0.0 {
        true => Ok(stop as usize),
        false => Err(Cause::expected("a customer", &stop.to_string())),
    };
    stops.iter().map(stop).collect::<Result<_, _>>().map(Entry::Solution)
}

pub(super) fn pairs(numbers: &[f64]) -> Vec<[f64; 2]> {
    numbers.as_chunks().0.to_vec()
}
