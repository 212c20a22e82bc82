//! `colim generate`.

use std::path::PathBuf;

use clap::ValueEnum;
use colim_instance::{CustomerPlacement, CvrpGenerator, DemandKind, DepotPosition, TspdGenerator};

use super::console;
use super::exit::{Exit, Failure};
use super::output_file::OutputFile;

#[derive(clap::Subcommand)]
pub enum Kind {
    /// A CVRP in the style of the X set
    Cvrp(CvrpArgs),
    /// A TSP with drone, with uniformly random locations
    Tspd(TspdArgs),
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
    #[arg(long, default_value = "central")]
    depot: Depot,
    /// Where the customers are
    #[arg(long, default_value = "random")]
    placement: Placement,
    /// The range of demands, or how they are mixed
    #[arg(long, default_value = "1-10")]
    demands: Demands,
    /// The mean number of customers that fill a vehicle
    #[arg(long, value_name = "R", default_value_t = 8.0)]
    route_length: f64,
    #[command(flatten)]
    common: Common,
}

#[derive(Clone, Copy, ValueEnum)]
enum Depot {
    Central,
    Corner,
    Random,
}

#[derive(Clone, Copy, ValueEnum)]
enum Placement {
    Random,
    Clustered,
    Mixed,
}

#[derive(Clone, Copy, ValueEnum)]
enum Demands {
    Unit,
    #[value(name = "1-10")]
    Small,
    #[value(name = "5-10")]
    SmallNarrow,
    #[value(name = "1-100")]
    Large,
    #[value(name = "50-100")]
    LargeNarrow,
    Quadrant,
    MostlySmall,
}

pub fn run(kind: &Kind) -> Result<Exit, Failure> {
    let (Kind::Cvrp(CvrpArgs { common, .. }) | Kind::Tspd(TspdArgs { common, .. })) = kind;
    let file = common.out.as_ref().map(|path| OutputFile::check(path, [])).transpose()?;
    let text = match kind {
        Kind::Cvrp(args) => args.text()?,
        Kind::Tspd(args) => args.text()?,
    };
    match file {
        Some(file) => file.write(text)?,
        None => console::print(text)?,
    }
    Ok(Exit::Result)
}

impl TspdArgs {
    fn text(&self) -> Result<Vec<u8>, Failure> {
        let Self { locations, drone_speed: speed, common: Common { seed, .. } } = *self;
        let command = format!(
            "colim generate tspd --locations {locations} --drone-speed {speed} --seed {seed}"
        );
        let text = TspdGenerator { locations, speed, seed }.generate(&command);
        Ok(text.map_err(Failure::bad_input)?.into())
    }
}

impl CvrpArgs {
    fn text(&self) -> Result<Vec<u8>, Failure> {
        let (cvrp, mut text) = (self.generator().generate().map_err(Failure::bad_input)?, vec![]);
        cvrp.write(&self.command(), &mut text).map_err(Failure::internal)?;
        Ok(text)
    }

    fn generator(&self) -> CvrpGenerator {
        let depot = match self.depot {
            Depot::Central => DepotPosition::Central,
            Depot::Corner => DepotPosition::Corner,
            Depot::Random => DepotPosition::Random,
        };
        let placement = match self.placement {
            Placement::Random => CustomerPlacement::Random,
            Placement::Clustered => CustomerPlacement::Clustered,
            Placement::Mixed => CustomerPlacement::Mixed,
        };
        let demands = match self.demands {
            Demands::Unit => DemandKind::Unit,
            Demands::Small => DemandKind::Small,
            Demands::SmallNarrow => DemandKind::SmallNarrow,
            Demands::Large => DemandKind::Large,
            Demands::LargeNarrow => DemandKind::LargeNarrow,
            Demands::Quadrant => DemandKind::Quadrant,
            Demands::MostlySmall => DemandKind::MostlySmall,
        };
        let Self { customers, route_length, common: Common { seed, .. }, .. } = *self;
        CvrpGenerator { customers, depot, placement, demands, route_length, seed }
    }

    /// The command that makes the same instance, whatever the defaults become.
    fn command(&self) -> String {
        let Self { customers, route_length, common: Common { seed, .. }, .. } = self;
        let (depot, placement, demands) =
            (name(self.depot), name(self.placement), name(self.demands));
        format!(
            "colim generate cvrp --customers {customers} --depot {depot} --placement {placement} \
             --demands {demands} --route-length {route_length} --seed {seed}"
        )
    }
}

fn name(value: impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
}
