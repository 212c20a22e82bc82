//! `colim generate`.

use std::path::PathBuf;

use colim::flags::{Named, one_of};
use colim_instance::{
    CustomerPlacement, CvrpGenerator, DemandKind, DepotPosition, DronePlacement, PrizeFamily,
    PrizeGenerator, TspdGenerator,
};

use super::console;
use super::exit::{Exit, Failure};
use super::output_file::OutputFile;

#[derive(clap::Subcommand)]
pub enum Kind {
    /// A CVRP in the style of the X set
    Cvrp(CvrpArgs),
    /// A TSP with drone, with random locations
    Tspd(TspdArgs),
    /// Prize-collecting job sequencing, by the rules of Horn et al.
    Prizes(PrizeArgs),
}

#[derive(clap::Args)]
struct Common {
    /// The seed of every random choice
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The file to write [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct TspdArgs {
    /// The number of locations, depot included
    #[arg(long, value_name = "N", default_value_t = 20)]
    locations: usize,
    /// Where they are
    #[arg(long, default_value = "uniform", value_parser = one_of(DRONE_PLACEMENTS))]
    placement: Named<DronePlacement>,
    /// How many times faster than the truck the drone is
    #[arg(long, value_name = "R", default_value_t = 2.0, allow_negative_numbers = true)]
    drone_speed: f64,
    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
pub struct CvrpArgs {
    /// The number of customers
    #[arg(long, value_name = "N", default_value_t = 100)]
    customers: usize,
    /// Where the depot is
    #[arg(long, default_value = "central", value_parser = one_of(DEPOTS))]
    depot: Named<DepotPosition>,
    /// Where the customers are
    #[arg(long, default_value = "random", value_parser = one_of(PLACEMENTS))]
    placement: Named<CustomerPlacement>,
    /// The range of demands, or how they are mixed
    #[arg(long, default_value = "1-10", value_parser = one_of(DEMANDS))]
    demands: Named<DemandKind>,
    /// The mean number of customers that fill a vehicle
    #[arg(long, value_name = "R", default_value_t = 8.0)]
    route_length: f64,
    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
pub struct PrizeArgs {
    /// The number of jobs
    #[arg(long, value_name = "N", default_value_t = 50)]
    jobs: usize,
    /// The number of secondary resources
    #[arg(long, value_name = "M", default_value_t = 2)]
    resources: usize,
    /// What the jobs stand for
    #[arg(long, default_value = "particle", value_parser = one_of(FAMILIES))]
    family: Named<PrizeFamily>,
    #[command(flatten)]
    common: Common,
}

const FAMILIES: &[Named<PrizeFamily>] =
    &[("particle", PrizeFamily::Particle), ("avionic", PrizeFamily::Avionic)];
const DEPOTS: &[Named<DepotPosition>] = &[
    ("central", DepotPosition::Central),
    ("corner", DepotPosition::Corner),
    ("random", DepotPosition::Random),
];
const PLACEMENTS: &[Named<CustomerPlacement>] = &[
    ("random", CustomerPlacement::Random),
    ("clustered", CustomerPlacement::Clustered),
    ("mixed", CustomerPlacement::Mixed),
];
const DRONE_PLACEMENTS: &[Named<DronePlacement>] = &[
    ("uniform", DronePlacement::Uniform),
    ("single-center", DronePlacement::SingleCenter),
    ("double-center", DronePlacement::DoubleCenter),
];
const DEMANDS: &[Named<DemandKind>] = &[
    ("unit", DemandKind::Unit),
    ("1-10", DemandKind::Small),
    ("5-10", DemandKind::SmallNarrow),
    ("1-100", DemandKind::Large),
    ("50-100", DemandKind::LargeNarrow),
    ("quadrant", DemandKind::Quadrant),
    ("mostly-small", DemandKind::MostlySmall),
];

pub fn run(kind: &Kind) -> Result<Exit, Failure> {
    let (Kind::Cvrp(CvrpArgs { common, .. })
    | Kind::Tspd(TspdArgs { common, .. })
    | Kind::Prizes(PrizeArgs { common, .. })) = kind;
    let file = common.out.as_ref().map(|path| OutputFile::check(path, [])).transpose()?;
    let text = match kind {
        Kind::Cvrp(args) => args.text()?,
        Kind::Tspd(args) => args.text()?,
        Kind::Prizes(args) => args.text()?,
    };
    match file {
        Some(file) => file.write(text)?,
        None => console::print(text)?,
    }
    Ok(Exit::Result)
}

impl TspdArgs {
    fn text(&self) -> Result<Vec<u8>, Failure> {
        let Self { locations, drone_speed: speed, common: Common { seed, .. }, .. } = *self;
        let (name, placement) = self.placement;
        // A uniform file stays as colim 0.1.0 wrote it.
        let flag = (placement != DronePlacement::Uniform).then(|| format!(" --placement {name}"));
        let command = format!(
            "colim generate tspd --locations {locations}{} --drone-speed {speed} --seed {seed}",
            flag.unwrap_or_default()
        );
        let text = TspdGenerator { locations, placement, speed, seed }.generate(&command);
        Ok(text.map_err(Failure::bad_input)?.into())
    }
}

impl CvrpArgs {
    fn text(&self) -> Result<Vec<u8>, Failure> {
        let Self { customers, route_length, common: Common { seed, .. }, .. } = *self;
        // It makes the same instance, whatever the defaults become.
        let command = format!(
            "colim generate cvrp --customers {customers} --depot {} --placement {} --demands {} \
             --route-length {route_length} --seed {seed}",
            self.depot.0, self.placement.0, self.demands.0
        );
        let (depot, placement, demands) = (self.depot.1, self.placement.1, self.demands.1);
        let generator = CvrpGenerator { customers, depot, placement, demands, route_length, seed };
        let (cvrp, mut text) = (generator.generate().map_err(Failure::bad_input)?, vec![]);
        cvrp.write(&command, &mut text).map_err(Failure::internal)?;
        Ok(text)
    }
}

impl PrizeArgs {
    fn text(&self) -> Result<Vec<u8>, Failure> {
        let Self { jobs, resources, family: (name, family), common: Common { seed, .. } } = *self;
        let command = format!(
            "colim generate prizes --jobs {jobs} --resources {resources} --family {name} --seed {seed}"
        );
        let text = PrizeGenerator { family, jobs, resources, seed }.generate(&command);
        Ok(text.map_err(Failure::bad_input)?.into())
    }
}
