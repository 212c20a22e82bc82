//! A mixture as a VRPLIB file.

use std::fmt::Display;

use colim_instance::{Objective, Rules, Text, Vrp};

use super::{Cargo, Kind, Mixture, NEVER};

impl Mixture {
    /// As colim reads it.
    pub fn instance(&self) -> Vrp {
        let mut rules = Rules::default();
        rules.objective = self.has_fewest_routes_first.then_some(Objective::FewestRoutes);
        Vrp::parse(&Text::decode("mixture", self.text().as_bytes()).unwrap(), &rules).unwrap()
    }

    /// A VRPLIB file.
    pub fn text(&self) -> String {
        let (nodes, types) = (0..self.demands.len(), || self.types.iter());
        let mut text = format!(
            "DIMENSION: {}\nVEHICLE_KINDS: {}\nEDGE_WEIGHT_SECTION\n",
            nodes.len(),
            types().len()
        );
        text.extend(self.distances.iter().map(|row| spaced(row) + "\n"));
        text += &self.loads_and_times();
        text += &section("RELEASE_TIME", &self.releases);
        text += &section("PRIZE", self.prizes.iter().map(|prize| prize.unwrap_or(0)));
        let required = nodes.clone().filter(|&at| self.prizes[at].is_none()).map(|at| at + 1);
        text += &format!("REQUIRED_SECTION\n{}\n", spaced(required));
        text += &section("CAPACITY", types().map(|own| own.capacity));
        text += &section("VEHICLES_FIXED_COST", types().map(|own| own.fixed_cost));
        text += &section("VEHICLES_UNIT_DISTANCE_COST", types().map(|own| own.rate as f64 / 4.0));
        text += &section("VEHICLES_LEAST_COUNT", types().map(|own| own.counts[0]));
        text += &section("VEHICLES_COUNT", types().map(|own| own.counts[1]));
        text += &section("VEHICLES_DEPOT", types().map(|own| own.start + 1));
        text += &section(
            "VEHICLES_END_DEPOT",
            types().map(|own| own.end.map_or(-1, |end| end as i64 + 1)),
        );
        let allowed =
            |own: &Kind| spaced(nodes.clone().filter(|&at| own.allowed[at]).map(|at| at + 1));
        text += &section("VEHICLES_ALLOWED_CLIENTS", types().map(allowed));
        text += &section("VEHICLES_MAX_DISTANCE", types().map(|own| limit(own.distance)));
        text += &section("VEHICLES_MAX_DURATION", types().map(|own| limit(own.duration)));
        text += &section("VEHICLES_LATEST_START", types().map(|own| limit(own.latest_start)));
        text += &section("VEHICLES_TIME_WINDOW", types().map(|own| spaced(own.shift.map(limit))));
        text + &format!("DEPOT_SECTION\n{}\nEOF\n", spaced(1..=self.depots))
    }

    /// The sections by node that depend on the cargo.
    fn loads_and_times(&self) -> String {
        let (demands, tw) =
            (section("DEMAND", &self.demands), if self.windows.is_some() { "TW" } else { "" });
        let loads = match &self.cargo {
            Cargo::Deliveries => demands,
            Cargo::Simultaneous => {
                format!("TYPE: VRPSPD\n{demands}{}", section("BACKHAUL", &self.pickups))
            }
            Cargo::Backhauls { customers, may_be_alone } => {
                let demands =
                    section("DEMAND", self.demands.iter().zip(&self.pickups).map(|(a, b)| a + b));
                let (alone, ids) = (
                    if *may_be_alone { "YES" } else { "NO" },
                    spaced(customers.iter().map(|at| at + 1)),
                );
                format!(
                    "TYPE: VRPB\nBACKHAULS_ALONE: {alone}\n{demands}BACKHAUL_SECTION\n{ids} -1\n"
                )
            }
            Cargo::Requests(requests) => {
                let mut rows = vec![(0, [0, 0]); self.demands.len()];
                for &([pickup, delivery], load) in requests {
                    (rows[pickup], rows[delivery]) =
                        ((load, [0, delivery + 1]), (-load, [pickup + 1, 0]));
                }
                let row = |(at, (load, ends)): (usize, (i64, [usize; 2]))| {
                    format!(
                        "{load} {} {} {}",
                        spaced(self.window(at).map(limit)),
                        self.services[at],
                        spaced(ends)
                    )
                };
                return format!(
                    "TYPE: PDP{tw}\n{}",
                    section("PICKUP_AND_DELIVERY", rows.into_iter().enumerate().map(row))
                );
            }
        };
        let windows =
            self.windows.as_ref().map(|all| section("TIME_WINDOW", all.iter().map(spaced)));
        loads + &section("SERVICE_TIME", &self.services) + &windows.unwrap_or_default()
    }
}

fn limit(limit: i64) -> String {
    if limit == NEVER { "inf".into() } else { limit.to_string() }
}

fn spaced(words: impl IntoIterator<Item = impl Display>) -> String {
    Vec::from_iter(words.into_iter().map(|word| word.to_string())).join(" ")
}

fn section(name: &str, rows: impl IntoIterator<Item = impl Display>) -> String {
    let rows = rows.into_iter().zip(1..).map(|(row, id)| format!("{id} {row}\n"));
    format!("{name}_SECTION\n{}", rows.collect::<String>())
}
