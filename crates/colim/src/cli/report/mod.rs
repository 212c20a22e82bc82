//! `colim report`.

mod batches;
mod configuration;
mod html;
mod run;
mod table;
mod tables;
mod text;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use colim::atomic::resolve;

use super::exit::{Exit, Failure};
use super::output_file::OutputFile;
use super::sheet::Sheet;
use super::{console, spreadsheet};
use configuration::Configuration;

#[derive(clap::Args)]
pub struct Args {
    /// Tables that `colim bench` has written
    #[arg(required = true, value_name = "CSV")]
    tables: Vec<PathBuf>,
    /// A file to write: .html, .md, .tex, or .csv for the merged table; may be repeated
    /// [default: Markdown on standard output]
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
}

type Format = fn(&[Sheet], &[Configuration]) -> Result<Vec<u8>, Failure>;

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let check = |path: &PathBuf| Ok((format_of(path)?, OutputFile::check(path, &args.tables)?));
    let outputs: Vec<_> = args.out.iter().map(check).collect::<Result<_, Failure>>()?;
    let mut seen = HashSet::new();
    let paths = args.tables.iter().filter(|path| seen.insert(resolve(path)));
    let sheets = paths.map(|path| Sheet::read(path, ["instance", "lower_bound"]));
    let sheets: Vec<_> = sheets.collect::<Result<_, _>>()?;
    let configurations = Configuration::all_in(&sheets)?;
    if configurations.is_empty() {
        return Err(Failure::bad_file(&args.tables[0], "has no rows"));
    }
    for run in configurations.iter().flat_map(|own| &own.runs) {
        console::warn_if_beyond(&run.instance, run.gap, run.best_known);
    }
    if outputs.is_empty() {
        console::print(text::markdown(&tables::all(&configurations)))?;
    }
    for (format, file) in outputs {
        file.write(format(&sheets, &configurations)?)?;
    }
    Ok(Exit::Result)
}

fn format_of(path: &Path) -> Result<Format, Failure> {
    Ok(match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("html" | "htm") => |_, all| html::page(all).map(String::into_bytes),
        Some("md") => |_, all| Ok(text::markdown(&tables::all(all)).into()),
        Some("tex") => |_, all| Ok(text::latex(&tables::all(all)).into()),
        Some("csv") => |sheets, _| merged(sheets),
        _ => {
            return Err(Failure::bad_file(path, "expected the extension .html, .md, .tex or .csv"));
        }
    })
}

/// Every row, with every column that any table has.
fn merged(sheets: &[Sheet]) -> Result<Vec<u8>, Failure> {
    let mut seen = HashSet::new();
    let columns = sheets.iter().flat_map(|sheet| &sheet.columns).filter(|&name| seen.insert(name));
    let columns: Vec<_> = columns.map(String::as_str).collect();
    let rows = sheets.iter().flat_map(Sheet::rows);
    let rows = rows.map(|row| columns.iter().map(|column| row.text(column)).collect());
    let cell = |text: &str| match text.parse::<f64>() {
        Ok(number) if number.is_finite() && !text.starts_with('+') => text.into(),
        _ => spreadsheet::inert(text),
    };
    let lines = [columns.clone()].into_iter().chain(rows);
    spreadsheet::to_csv(lines.map(|line| Vec::from_iter(line.into_iter().map(cell))), false)
}
