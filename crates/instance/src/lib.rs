//! Problems as data: readers, writers and generators.
//!
//! Costs are whole *ticks*, so that bounds need no floating point. Where distances are not rounded,
//! a tick is a small fraction of a unit and each cost is rounded down. A lower bound in ticks is
//! then a lower bound on the true cost.
//!
//! ```
//! use colim_instance::{Cvrp, Fleet};
//!
//! let costs = vec![vec![0, 3, 4], vec![3, 0, 5], vec![4, 5, 0]];
//! let cvrp = Cvrp::from_matrix("triangle", costs, vec![0, 1, 1], 2, Fleet::Free)?;
//! assert_eq!(cvrp.check(&[vec![1, 2]]), Ok(12));
//! # Ok::<(), colim_instance::Cause>(())
//! ```
//!
//! Every reader gets its lines from [`Text`], and so accepts the same encodings and reports the
//! same [`ReadError`]. Nothing here prints.

mod batch;
mod binary;
mod costs;
mod cvrp;
mod decimal;
mod error;
mod fault;
mod fractions;
mod graph;
mod ids;
mod orders;
mod rules;
mod sequence;
mod solution;
mod text;
mod tspd;
mod tsplib;
mod vrp;

pub use batch::Batch;
pub use binary::{BinaryProgram, Constraint, LinearObjective, MAX_VARIABLES};
pub use cvrp::{
    Cargo, CustomerPlacement, Cvrp, CvrpGenerator, DemandKind, DepotPosition, Infeasibility,
    Request, Timetable, check_cover,
};
pub use error::{Cause, ReadError, Warning};
pub use fault::SolutionFault;
pub use graph::Graph;
pub use orders::{
    Asteroids, COST_PER_DAY, Heading, Job, Jobs, Latency, Layout, MAX_DAYS, MAX_DEPARTMENTS,
    MAX_ITEMS, MAX_RESOURCES, Motion, Order, Pigments, PrizeFamily, PrizeGenerator, PrizeJob,
    PrizeJobs, check_order, velocity_change,
};
pub use rules::{DroneRules, Due, Fleet, Objective, Rounding, Rules, Variant};
pub use sequence::{Commodity, Loads, Sequence};
pub use solution::SolutionFile;
pub use text::{Text, read_file, stem};
pub use tspd::{DronePlacement, Operation, Tspd, TspdGenerator};
pub use vrp::{Tariff, TypedRoute, Vehicle, VehicleType, Vrp};

/// The most locations of an instance, depot included.
pub const MAX_LOCATIONS: usize = 50_000;

/// The most locations of an instance whose costs are given as a matrix.
pub const MAX_MATRIX_LOCATIONS: usize = 5_000;

/// The most locations of an instance with a drone.
pub const MAX_DRONE_LOCATIONS: usize = 511;

/// The most locations of one tour with precedences or time windows.
pub const MAX_SEQUENCE_LOCATIONS: usize = 1_024;

/// The most types of vehicle. Equal vehicles at two depots are two types.
pub const MAX_VEHICLE_TYPES: usize = 256;

/// The most requests, each with a pickup and a delivery.
pub const MAX_REQUESTS: usize = 1_024;

/// The most vertices of a graph.
pub const MAX_VERTICES: usize = 4_096;

/// The largest cost of one edge, in ticks.
pub const MAX_COST: i64 = 1 << 40;

/// The largest capacity and the largest total demand, once scaled to whole numbers.
pub const MAX_LOAD: u64 = 1 << 60;
