//! Reading a table of orbital elements.

use super::{Asteroids, EARTH, Orbit};
use crate::orders::{Heading, choose};
use crate::text::{Fault, Line};
use crate::{Cause, ReadError, Rules, Text};

const MAX_ASTEROIDS: usize = 100;
/// The headings, with the least and the greatest value under each.
const ELEMENTS: [(&str, f64, f64); 7] = [
    ("epoch_mjd", 0.0, 1e6),
    ("a_au", 0.1, 100.0),
    ("e", 0.0, 0.99),
    ("i_deg", 0.0, 180.0),
    ("raan_deg", -360.0, 360.0),
    ("argp_deg", -360.0, 360.0),
    ("mean_anomaly_deg", -360.0, 360.0),
];
/// The benchmark takes the first 10, 15, 20 and so on of each seed.
const FIRST_SIZE: usize = 10;
const SIZE_STEP: usize = 5;

/// The seed of some rows if they have one, and their orbits.
type Group = (Option<usize>, Vec<Orbit>);

impl Asteroids {
    /// Whether `text` begins with the headings of orbital elements.
    pub fn recognises(text: &Text) -> bool {
        text.head(2).as_str().to_lowercase().contains(ELEMENTS[6].0)
    }

    /// Reads the instance at the index of the `rules`.
    pub fn parse(text: &Text, rules: &Rules) -> Result<Self, ReadError> {
        choose(Self::parse_all(text, rules)?, text, rules)
    }

    /// Reads all instances, of which there is at least one. They go by size, and then by seed.
    pub fn parse_all(text: &Text, rules: &Rules) -> Result<Vec<Self>, ReadError> {
        let mut instances = Vec::new();
        for (seed, orbits) in groups(&text.without_delimiters()).map_err(|e| text.locate(e))? {
            let smaller = (FIRST_SIZE..orbits.len()).step_by(SIZE_STEP).filter(|_| seed.is_some());
            instances.extend(smaller.chain([orbits.len()]).map(|size| {
                let name = seed.map_or_else(|| text.stem(), |seed| format!("arp_{size}_{seed}"));
                let orbits = [&[Orbit::new(EARTH)], &orbits[..size]].concat();
                Self { heading: Heading::new(name, rules), orbits }
            }));
        }
        instances.sort_by_key(Self::count);
        Ok(instances)
    }
}

fn groups(text: &Text) -> Result<Vec<Group>, Fault> {
    let mut lines = text.lines();
    let header = lines.next().ok_or_else(|| text.missing("headings"))?;
    let headings: Vec<_> = header.words().map(|word| word.text.to_lowercase()).collect();
    let column = |name: &str| headings.iter().position(|own| own == name);
    let mut groups = Vec::<Group>::new();
    for line in lines {
        let cells: Vec<Line> = line.words().collect();
        if cells.len() != headings.len() {
            return Err(line.expected(format!("{} cells without spaces", headings.len())));
        }
        let mut elements = [0.0; 7];
        for (element, (name, least, most)) in elements.iter_mut().zip(ELEMENTS) {
            let cell =
                cells[column(name).ok_or_else(|| header.expected(format!("a column {name}")))?];
            *element = cell.real(name)?;
            if !(least..=most).contains(element) {
                return Err(cell.expected(format!("{name} from {least} to {most}")));
            }
        }
        let number = |name, what| column(name).map(|at| cells[at].whole(what)).transpose();
        let seed = number("seed", "a seed")?;
        let group = groups.iter().position(|own| own.0 == seed).unwrap_or_else(|| {
            groups.push((seed, Vec::new()));
            groups.len() - 1
        });
        let orbits = &mut groups[group].1;
        if number("index", "an index")?.is_some_and(|index| index != orbits.len()) {
            return Err(line.expected(format!("the row with the index {}", orbits.len())));
        }
        orbits.push(Orbit::new(elements));
        Cause::check_limit("the number of asteroids", orbits.len(), MAX_ASTEROIDS)
            .map_err(|cause| line.fault(cause))?;
    }
    if groups.is_empty() { Err(text.missing("an asteroid")) } else { Ok(groups) }
}
