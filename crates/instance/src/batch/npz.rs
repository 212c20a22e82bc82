//! The `.npz` files of RouteFinder and of rl4co: arrays with a row for each instance.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};

use npyz::{DType, NpyFile, Order, TypeChar};
use zip::ZipArchive;

use super::damaged;
use super::entry::{Arrays, Entry, pairs, tour};
use crate::text::MAX_FILE_BYTES;
use crate::{Cause, Warning};

const NAMES: &str = "locs depot demand capacity demand_linehaul vehicle_capacity capacity_original \
                     speed num_depots time_windows service_time demand_backhaul backhaul_class \
                     open_route distance_limit";

struct Array {
    rows: usize,
    /// Row by row.
    numbers: Vec<f64>,
}

pub(super) fn entries(bytes: &[u8]) -> Result<Vec<Entry>, Cause> {
    let arrays = arrays(bytes)?;
    if let Some(Array { rows, numbers }) = arrays.get("actions") {
        return numbers.chunks((numbers.len() / rows).max(1)).map(tour).collect();
    }
    let rows = arrays.get("locs").ok_or(Cause::Missing("the array locs".into()))?.rows;
    for (name, array) in &arrays {
        if !NAMES.split_whitespace().any(|known| known == name) {
            return Err(Cause::Unsupported(format!("the array {}", name.escape_debug())));
        } else if array.rows != rows {
            return Err(Cause::Inconsistent(format!(
                "{name} has {} rows, and locs {rows}",
                array.rows
            )));
        }
    }
    let entry = |index| Ok(Entry::Instance(Row { arrays: &arrays, index }.instance()?.into()));
    (0..rows).map(entry).collect()
}

fn arrays(bytes: &[u8]) -> Result<BTreeMap<String, Array>, Cause> {
    let mut archive =
        ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged("archive", error))?;
    let (mut arrays, mut room) = (BTreeMap::new(), MAX_FILE_BYTES);
    for number in 0..archive.len() {
        let file = archive.by_index(number).map_err(|error| damaged("archive", error))?;
        let name = file.name().strip_suffix(".npy").ok_or(Cause::NotText)?.to_owned();
        let mut bytes = Vec::new();
        let array = file.take(room).read_to_end(&mut bytes).and_then(|_| array(&bytes));
        room -= bytes.len() as u64;
        let array =
            array.map_err(|error| damaged(&format!("array {}", name.escape_debug()), error))?;
        arrays.insert(name, array);
    }
    Ok(arrays)
}

fn array(bytes: &[u8]) -> io::Result<Array> {
    fn read<T: npyz::Deserialize>(
        file: NpyFile<&[u8]>,
        convert: fn(T) -> f64,
    ) -> io::Result<Vec<f64>> {
        file.data().map_err(io::Error::other)?.map(|number| number.map(convert)).collect()
    }
    let file = NpyFile::new(bytes)?;
    let size = file.shape().iter().try_fold(1_u64, |size, &side| size.checked_mul(side));
    let (DType::Plain(kind), Some(1..)) =
        (file.dtype(), size.filter(|&own| own <= bytes.len() as u64))
    else {
        return Err(io::Error::other("it is empty, cut short, or not of plain numbers"));
    };
    let (rows, order) = (file.shape().first().map_or(1, |&rows| rows as usize), file.order());
    let strides: Vec<_> =
        file.shape().iter().copied().zip(file.strides().iter().copied()).collect();
    let numbers = match (kind.type_char(), kind.size_field()) {
        (TypeChar::Float, 4) => read::<f32>(file, f64::from),
        (TypeChar::Float, 8) => read::<f64>(file, f64::from),
        (TypeChar::Int, 2) => read::<i16>(file, f64::from),
        (TypeChar::Int, 4) => read::<i32>(file, f64::from),
        (TypeChar::Int, 8) => read::<i64>(file, |number| number as f64),
        (TypeChar::Uint, 1) => read::<u8>(file, f64::from),
        (TypeChar::Bool, _) => read::<bool>(file, f64::from),
        _ => Err(io::Error::other(format!("it has the type {kind}"))),
    }?;
    let place = |position: u64| {
        let step = |(rest, place), &(side, stride): &(u64, u64)| {
            (rest / side, place + rest % side * stride)
        };
        strides.iter().rev().fold((position, 0), step).1 as usize
    };
    let by_rows = || (0..numbers.len() as u64).map(|position| numbers[place(position)]).collect();
    Ok(Array { rows, numbers: if order == Order::C { numbers } else { by_rows() } })
}

/// One instance.
struct Row<'a> {
    arrays: &'a BTreeMap<String, Array>,
    index: usize,
}

impl Row<'_> {
    /// Empty if there is no such array.
    fn get(&self, name: &str) -> &[f64] {
        self.arrays.get(name).map_or(&[], |Array { rows, numbers }| {
            let width = numbers.len() / rows;
            &numbers[self.index * width..][..width]
        })
    }

    fn number(&self, name: &str) -> Option<f64> {
        self.get(name).first().copied()
    }

    /// An array with `width` numbers for each location. It may leave the depots out.
    fn by_location(&self, name: &str, width: usize, arrays: &Arrays) -> Result<Vec<f64>, Cause> {
        let (own, wanted) = (self.get(name), width * arrays.points.len());
        match wanted.checked_sub(own.len()) {
            Some(lack) if lack == 0 || width == 1 && lack == arrays.depots => {
                Ok([&vec![0.0; lack], own].concat())
            }
            _ => Err(Cause::Inconsistent(format!(
                "{name} is missing, or does not suit the shape of locs"
            ))),
        }
    }

    fn instance(&self) -> Result<Arrays, Cause> {
        let points = [self.get("depot"), self.get("locs")].concat();
        let depots = self
            .number("num_depots")
            .map_or(self.get("depot").len().max(2) / 2, |own| own as usize);
        if points.len() % 2 != 0 || !(1..points.len() / 2).contains(&depots) {
            return Err(Cause::Inconsistent(
                "locs needs two coordinates for each depot and customer".into(),
            ));
        }
        let mut arrays = Arrays { depots, points: pairs(&points), ..Arrays::default() };
        self.read_loads(&mut arrays)?;
        arrays.is_open = self.number("open_route").is_some_and(|own| own != 0.0);
        arrays.limit = self.number("distance_limit").filter(|&limit| limit != f64::INFINITY);
        if pairs(self.get("time_windows")).iter().any(|&[_, due]| due != f64::INFINITY) {
            arrays.windows = pairs(&self.by_location("time_windows", 2, &arrays)?);
            arrays.services = self.by_location("service_time", 1, &arrays)?;
        }
        // A time is restated as the distance that a vehicle drives in it.
        match self.number("speed").filter(|_| !arrays.windows.is_empty()) {
            Some(speed) if speed > 0.0 && speed.is_finite() => {
                let times =
                    arrays.windows.as_flattened_mut().iter_mut().chain(&mut arrays.services);
                times.for_each(|time| *time *= speed);
            }
            Some(speed) => return Err(Cause::expected("a positive speed", &speed.to_string())),
            None => {}
        }
        Ok(arrays)
    }

    /// Demands that were divided by the capacity stay so. Their reader finds the fractions again.
    fn read_loads(&self, arrays: &mut Arrays) -> Result<(), Cause> {
        let is_rl4co = self.arrays.contains_key("demand");
        let [demand, capacity] =
            if is_rl4co { ["demand", "capacity"] } else { ["demand_linehaul", "vehicle_capacity"] };
        let shortest = |load: f64| match f64::from(load as f32) == load && load.fract() != 0.0 {
            true => (load as f32).to_string().parse().unwrap_or(load),
            false => load,
        };
        arrays.demands = self.by_location(demand, 1, arrays)?.into_iter().map(shortest).collect();
        if self.get("demand_backhaul").iter().any(|&load| load != 0.0) {
            let pickups = self.by_location("demand_backhaul", 1, arrays)?;
            arrays.pickups = pickups.into_iter().map(shortest).collect();
            arrays.are_backhauls = match self.number("backhaul_class") {
                None | Some(1.0) => true,
                Some(2.0) => false,
                Some(other) => {
                    return Err(Cause::expected("the backhaul_class 1 or 2", &other.to_string()));
                }
            };
        }
        let capacity =
            self.number(capacity).ok_or(Cause::Missing(format!("the array {capacity}")))?;
        // rl4co's generator divides the demands, and keeps the capacity as it was.
        let is_share =
            |&own: &f64| own <= 1.0 && (own * capacity - (own * capacity).round()).abs() < 1e-3;
        let are_shares = is_rl4co
            && capacity > 1.0
            && arrays.demands.iter().all(is_share)
            && arrays.demands.iter().any(|demand| demand.fract() != 0.0);
        arrays.warning = are_shares.then_some(Warning::Assumed {
            missing: "unit for the demands, which are all at most 1",
            default: "the capacity",
        });
        arrays.capacity = if are_shares { 1.0 } else { shortest(capacity) };
        Ok(())
    }
}
