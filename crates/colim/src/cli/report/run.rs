//! What a report takes from a row of a table.

use colim_instance::Batch;

use crate::cli::bench::FORMAT_VERSION;
use crate::cli::exit::Failure;
use crate::cli::sheet::Cells;

/// The gaps, in percent, for which a row says when it came within them.
pub const MILESTONES: [(f64, &str); 3] =
    [(5.0, "seconds_to_5_percent"), (1.0, "seconds_to_1_percent"), (0.1, "seconds_to_0_1_percent")];
/// No bound and no time is larger, and plots can still do their sums.
const MAX_NUMBER: f64 = 1e30;

pub struct Run {
    pub instance: String,
    pub set: String,
    /// With the set, it tells the instance from others, wherever their folders were.
    pub file_name: String,
    /// Its place in its batch, which is then its set.
    pub index: Option<usize>,
    pub status: String,
    pub lower_bound: Option<f64>,
    pub upper_bound: Option<f64>,
    pub best_known: Option<f64>,
    /// To the best-known value if there is one, and else the run's own.
    pub gap: Option<f64>,
    pub is_to_best_known: bool,
    /// Those that change the optimum.
    pub rules: String,
    pub seconds: Option<f64>,
    pub seconds_to: [Option<f64>; MILESTONES.len()],
    /// When the bound met the value. An older table has only the end of the run.
    pub seconds_to_close: Option<f64>,
}

impl Run {
    pub fn read(row: Cells) -> Result<Self, Failure> {
        if !row.is_whole() {
            return Err(row.fault("the row is cut short; finish its campaign with --resume"));
        }
        if let Some(version) = row
            .number("format_version", size)?
            .filter(|&version| version != f64::from(FORMAT_VERSION))
        {
            return Err(row.fault(format!("the format version {version} needs a later colim")));
        }
        let gap = row.number("gap_to_best_known_percent", number)?;
        let is_to_best_known = gap.is_some();
        let (gap, seconds) =
            (gap.or(row.number("gap_percent", number)?), row.number("seconds", size)?);
        let mut seconds_to = [None; MILESTONES.len()];
        for (time, (most, column)) in seconds_to.iter_mut().zip(MILESTONES) {
            *time = row
                .number(column, size)?
                .or(seconds.filter(|_| gap.is_some_and(|gap| gap <= most)));
        }
        let instance = row.text("instance");
        let mut path =
            row.text("file").rsplit(['/', '\\']).filter(|part| !["", ".", ".."].contains(part));
        let file_name = path.next().unwrap_or(instance);
        let index = row.number("index", size)?.map(|index| index as usize);
        let batch = index.map(|_| Batch::name(file_name.as_ref(), None));
        Ok(Self {
            instance: instance.into(),
            file_name: file_name.into(),
            set: batch
                .unwrap_or_else(|| set_in(instance).or(path.next()).unwrap_or("other").into()),
            index,
            status: row.text("status").into(),
            lower_bound: row.number("lower_bound", number)?,
            upper_bound: row.number("upper_bound", number)?,
            best_known: row.number("best_known", number)?,
            gap,
            seconds,
            seconds_to,
            is_to_best_known,
            rules: rules(row),
            seconds_to_close: row.number("seconds_to_close", size)?.or(seconds),
        })
    }

    pub fn key(&self) -> (&str, &str, Option<usize>) {
        (&self.set, &self.file_name, self.index)
    }

    pub fn is_closed(&self) -> bool {
        self.status == "optimal" || self.gap.is_some_and(|gap| gap <= 0.0)
    }
}

fn rules(row: Cells) -> String {
    let problem = row.text("problem");
    let has_fleet = problem.contains("vrp") || problem.contains("pdp") || problem == "top";
    let named = ["problem", "fleet", "rounding", "drone_rules", "drone_speed"].map(|column| {
        match (column, row.text(column)) {
            (_, "") => None,
            // One route goes without saying for a tour, and means nothing for other problems.
            ("fleet", "exactly 1") if !has_fleet => None,
            ("problem", text) => Some(text.into()),
            (_, text) => Some(format!("{} {text}", column.replace('_', " "))),
        }
    });
    Vec::from_iter(named.into_iter().flatten()).join(", ")
}

/// The `A` of `A-n32-k5`.
fn set_in(name: &str) -> Option<&str> {
    let (set, rest) = name.split_once("-n")?;
    let is_letters = !set.is_empty() && set.chars().all(|c| c.is_ascii_uppercase());
    (is_letters && rest.starts_with(|c: char| c.is_ascii_digit())).then_some(set)
}

fn number(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.abs() < MAX_NUMBER)
        .ok_or("expected a number like 12.5")
}

fn size(text: &str) -> Result<f64, &'static str> {
    number(text).and_then(|_| colim::flags::non_negative(text))
}
