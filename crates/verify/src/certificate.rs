//! The file. Location 0 is the depot, and lists by customer start with customer 1.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::rejection::require;
use crate::tree::Row;
use crate::{Rejection, Split, Subject};

/// The prices of a stage may add up to this, and an edge may cost as much, so no sum overflows.
pub(crate) const MAX_PRICES: i64 = 1 << 50;

/// The claim that no solution costs less than a bound, with what it takes to check that.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    /// 1; or 2 if it has branches or a search among routes; or 3 if it is for edges or operations;
    /// or 4 if it is for types of vehicle; or 5 if it has pickups, requests, durations or two steps.
    pub certificate_version: u64,
    /// The instance and its rules.
    pub subject: Subject,
    /// In ticks.
    pub bound: i64,
    /// The units of price in a tick.
    pub scale: i64,
    /// The routes that the labellings go through.
    pub relaxation: Relaxation,
    /// All that any stage prices.
    pub cuts: Vec<Cut>,
    /// Those of the root, in order.
    pub stages: Vec<Stage>,
    /// That of the root comes first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub splits: Vec<Split>,
}

/// Where a route remembers a customer, and so cannot serve it again.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Relaxation {
    /// Of a CVRP, with or without time windows.
    Routes {
        /// Whether the load is the time, and not the demand. With windows it must be.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        timed: bool,
        /// No route loses anything by leaving this long after the depot opens. Times count from
        /// then.
        #[serde(default, skip_serializing_if = "is_zero")]
        departure: i64,
        /// Loads are counted in whole multiples of this, rounded down.
        load_unit: u64,
        /// Whether the labellings also count whichever of time and demand is not the load.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        second_resource: bool,
        /// By customer: the edges along which it is remembered.
        memory: Vec<Vec<[usize; 2]>>,
    },
    /// Of an instance with types of vehicle. The last two fields are those of a CVRP, for all types.
    Fleet {
        /// By type.
        types: Vec<LoadUnits>,
        /// Whether the labellings also count the resources that are not the load.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        second_resource: bool,
        /// By customer: the edges along which it is remembered.
        memory: Vec<Vec<[usize; 2]>>,
    },
    /// Of an instance with one type of vehicle, whose number of routes is bounded apart from their
    /// cost. The certificate has no cuts or stages of its own.
    InTwoSteps {
        /// For the instance in which each route costs a tick, and nothing else costs anything.
        routes: Box<Certificate>,
        /// Without it, the routes cost only their fixed costs.
        cost: Option<Box<CostStep>>,
    },
    /// Of a TSP with drone.
    Tours {
        /// By customer: the stops of the truck at which it is remembered.
        memory: Vec<Vec<usize>>,
    },
    /// Of a TSP with drone, in which each operation is priced on its own.
    Operations {
        /// By customer: the stops at which the truck remembers it, during one flight.
        memory: Vec<Vec<usize>>,
    },
    /// Of one tour without a drone, which remembers nothing: each edge is priced on its own.
    Edges {
        /// Whether an edge and its reverse are two.
        directed: bool,
    },
}

/// A bound on the solutions that have from `least` routes to as many as `solution` has.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CostStep {
    /// No solution has fewer.
    pub least: usize,
    /// By route: the locations of its customers.
    pub solution: Vec<Vec<usize>>,
    /// For the instance with so many routes, and without their fixed costs.
    pub certificate: Certificate,
}

/// How the load of one type of vehicle is counted. The fields are as in [`Relaxation::Routes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[expect(missing_docs, reason = "they are documented there")]
pub struct LoadUnits {
    pub timed: bool,
    /// Whether the load is what is picked up, and not the demand. With backhauls it is both.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub pickups: bool,
    pub departure: i64,
    pub load_unit: u64,
}

fn is_zero(time: &i64) -> bool {
    *time == 0
}

/// An inequality that every solution is claimed to satisfy.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum Cut {
    /// The routes enter `set` at least `entries` times.
    Capacity { set: Vec<usize>, entries: i64 },
    /// They enter `handle` and the `teeth` at least `entries` times in all.
    Comb { handle: Vec<usize>, teeth: Vec<Vec<usize>>, entries: i64 },
    /// The entries into `set`, each with the weight of its block, are at least `entries`. An empty
    /// set stands for all customers.
    Weighted { set: Vec<usize>, weights: Vec<u8>, entries: i64 },
    /// The `weights` of customers along the routes reach `denominator` at most `limit` times.
    /// What is left over is lost on an edge outside `memory`, if there is one.
    RankOne {
        weights: Vec<(usize, u8)>,
        denominator: u8,
        limit: i64,
        memory: Option<Vec<[usize; 2]>>,
    },
    /// The truck's drives, and the legs of a flight to `witness`, cross the border of `set` twice.
    /// Two crossings of the truck during one flight do not count if it is within `memory` in between.
    Subtour {
        set: Vec<usize>,
        witness: usize,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        memory: Vec<usize>,
    },
    /// The `segments` of one tour follow each other, and each leaves its set by an arc of its own.
    Precedence { segments: Vec<Segment> },
}

/// The part of a tour from the last location of `from` to the first of `to`. Location 0 is the
/// start here, and the number of locations is the end.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Segment {
    /// Each comes before all of `to`.
    pub from: Vec<usize>,
    /// None is in the set.
    pub to: Vec<usize>,
    /// It has all of `from`.
    pub set: Vec<usize>,
}

/// Multipliers, and what they rule out.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stage {
    /// What each route earns.
    pub route_price: i64,
    /// By customer: what serving it earns.
    pub customer_prices: Vec<i64>,
    /// On directed edges, by location from 0: what entering it earns. The two above are then for
    /// leaving.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub entry_prices: Vec<i64>,
    /// On operations, by customer: no flight to it has a reduced cost below minus this.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub flight_prices: Vec<i64>,
    /// Positions in the cuts, each with its price.
    pub cut_prices: Vec<(usize, i64)>,
    /// Those of the rows of the branches that lead here, from the root down. The rest are zero.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub branch_prices: Vec<i64>,
    /// The arcs that stay: tail, head, and the least load before the arc and after it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub arcs: Option<Vec<[u32; 4]>>,
    /// The routes that stay.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub routes: Option<Vec<Vec<u32>>>,
    /// Whether the checker should try all solutions of the routes that are left.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub search: bool,
    /// If there are several blocks: those after the first, which the fields above are for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub blocks: Vec<BlockStage>,
}

/// What a [`Stage`] says of one block.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[expect(missing_docs, reason = "the fields are as in a stage")]
pub struct BlockStage {
    pub route_price: i64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub arcs: Option<Vec<[u32; 4]>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub routes: Option<Vec<Vec<u32>>>,
}

impl Stage {
    /// By block.
    pub(crate) fn route_prices(&self) -> impl Iterator<Item = i64> {
        [self.route_price].into_iter().chain(self.blocks.iter().map(|own| own.route_price))
    }

    /// Those that stay in `block`.
    pub(crate) fn arcs_of(&self, block: usize) -> Option<&[[u32; 4]]> {
        block.checked_sub(1).map_or(&self.arcs, |other| &self.blocks[other].arcs).as_deref()
    }

    /// Likewise.
    pub(crate) fn routes_of(&self, block: usize) -> Option<&[Vec<u32>]> {
        block.checked_sub(1).map_or(&self.routes, |other| &self.blocks[other].routes).as_deref()
    }
}

impl Certificate {
    /// The latest version of the format.
    pub const VERSION: u64 = 5;

    /// Reads the text of a certificate.
    pub fn parse(text: &str) -> Result<Self, Rejection> {
        #[derive(Deserialize)]
        struct Versioned {
            certificate_version: u64,
        }
        let versioned: Versioned = serde_json::from_str(text).map_err(Rejection::damaged)?;
        match versioned.certificate_version {
            1..=Self::VERSION => serde_json::from_str(text).map_err(Rejection::damaged),
            other => Err(Rejection::UnknownVersion(other)),
        }
    }

    /// The text of the file.
    pub fn to_text(&self) -> String {
        serde_json::to_string(self).unwrap_or_default() + "\n"
    }

    /// `ticks` in units of price.
    pub(crate) fn scaled(&self, ticks: i64) -> Result<i64, Rejection> {
        let scaled = ticks.checked_mul(self.scale).filter(|&cost| cost <= MAX_PRICES);
        scaled.ok_or(Rejection::TooLarge("costs at this scale"))
    }

    /// What a solution below the bound may cost beyond `base`, in units of price.
    pub(crate) fn gap(&self, base: i128) -> Result<i64, Rejection> {
        let gap = (i128::from(self.bound) - 1) * i128::from(self.scale) - base;
        let limit = i128::from(i64::MAX / 4);
        (gap <= limit).then_some(gap.max(-limit) as i64).ok_or(Rejection::FallsShort)
    }

    /// The cuts of `stage` with their prices, if all its prices are in range.
    pub(crate) fn priced_cuts(
        &self,
        (stage, branches): (&Stage, &[Row]),
        customers: usize,
    ) -> Result<Vec<(&Cut, i64)>, Rejection> {
        require(self.scale > 0, "the scale is not positive")?;
        require(stage.customer_prices.len() == customers, "each customer needs one price")?;
        let priced = |&(cut, price): &(usize, i64)| Some((self.cuts.get(cut)?, price));
        let cuts: Option<Vec<_>> = stage.cut_prices.iter().map(priced).collect();
        let cuts = cuts.ok_or_else(|| Rejection::damaged("a price is for no cut"))?;
        require(cuts.iter().all(|&(_, price)| price >= 0), "a cut has a negative price")?;
        require(stage.cut_prices.iter().map(|&(cut, _)| cut).all_unique(), "a cut has two prices")?;
        require(stage.branch_prices.len() <= branches.len(), "a price is for no branch")?;
        require(
            stage.branch_prices.iter().all(|&price| price >= 0),
            "a branch has a negative price",
        )?;
        let of_branches = stage.branch_prices.iter().map(|&price| 2 * i128::from(price));
        let of_cut = |&(cut, price): &(&Cut, i64)| match cut {
            Cut::Comb { teeth, .. } => (teeth.len() as i128 + 1) * i128::from(price),
            Cut::Weighted { weights, .. } => {
                i128::from(weights.iter().copied().fold(2, u8::max)) * i128::from(price)
            }
            _ => 2 * i128::from(price),
        };
        let rows = stage.customer_prices.iter().copied().chain(stage.route_prices());
        let of_cuts = cuts.iter().map(of_cut).chain(of_branches);
        let total: i128 = rows.map(|p| i128::from(p).abs()).chain(of_cuts).sum();
        (total <= MAX_PRICES.into()).then_some(cuts).ok_or(Rejection::TooLarge("such prices"))
    }
}

/// Whether `set` lists one or more of the `customers`, in increasing order.
pub(crate) fn is_set(set: &[usize], customers: usize) -> bool {
    set.is_sorted_by(|a, b| a < b) && set.first() > Some(&0) && set.last() <= Some(&customers)
}
