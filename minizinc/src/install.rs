//! Tells MiniZinc about this solver.

use std::path::Path;
use std::{env, fs, io};

use clap::{CommandFactory, ValueEnum};
use include_dir::{Dir, include_dir};
use serde_json::json;

use crate::options::Sequence;
use crate::{Error, Options};

static LIBRARY: Dir = include_dir!("$CARGO_MANIFEST_DIR/library");
/// What a model may include with any solver. The library replaces one of its files.
static PORTABLE: Dir = include_dir!("$CARGO_MANIFEST_DIR/portable");

pub fn install(folder: Option<&Path>) -> Result<(), Error> {
    let home = || Some(env::home_dir()?.join(".minizinc/solvers"));
    let folder = folder.map(Path::to_path_buf).or_else(home).ok_or(Error::NoHome)?;
    write(&folder).map_err(|cause| Error::File { path: folder.clone(), cause })?;
    println!("Installed {}", folder.join("colim.msc").display());
    Ok(())
}

fn write(folder: &Path) -> io::Result<()> {
    for (name, sources) in [("colim", &[&PORTABLE, &LIBRARY][..]), ("colim-portable", &[&PORTABLE])]
    {
        fs::create_dir_all(folder.join(name))?;
        sources.iter().try_for_each(|source| source.extract(folder.join(name)))?;
    }
    let draft = folder.join("colim.draft");
    fs::write(&draft, format!("{:#}\n", configuration(&env::current_exe()?)))?;
    fs::rename(draft, folder.join("colim.msc"))
}

fn configuration(executable: &Path) -> serde_json::Value {
    let command = Options::command();
    let help = |name: &str| {
        let flag = command.get_arguments().find(|flag| flag.get_id() == name)?;
        Some(flag.get_help()?.to_string())
    };
    let filters = Sequence::value_variants().iter().filter_map(Sequence::to_possible_value);
    let filters = filters.fold(String::from("opt"), |all, own| all + ":" + own.get_name());
    json!({
        "id": "org.colim.colim",
        "name": "colim",
        "description": env!("CARGO_PKG_DESCRIPTION"),
        "version": env!("CARGO_PKG_VERSION"),
        "executable": executable.to_string_lossy(),
        "mznlib": "colim",
        "tags": ["cp", "lcg", "int"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-s", "-t", "-v"],
        "extraFlags": [
            ["--width", help("width"), "int", ""],
            ["--sequence", help("sequence"), filters, "auto"],
        ],
        "supportsMzn": false,
        "supportsFzn": true,
        "needsSolns2Out": true,
    })
}
