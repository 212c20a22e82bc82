//! The costs of the reference solutions of a batch.

use std::path::{Path, PathBuf};

use colim::{Instance, Rules};
use colim_instance::Batch;

use super::files;
use crate::cli::console;
use crate::cli::exit::Failure;

/// The name of each instance with the cost of its entry in `solutions`, which are at `path`. The
/// costs that such files state are often rounded, so they are computed again.
pub fn costs(
    (solutions, path): (&Batch, &Path),
    files: &[PathBuf],
    mut rules: Rules,
) -> Result<Vec<(String, f64)>, Failure> {
    let mut batches = files.iter().filter_map(|file| Some((file, files::batch(file)?)));
    let (Some((file, batch)), None) = (batches.next(), batches.next()) else {
        return Err(Failure::bad_file(
            path,
            "is for one batch, so the paths must name exactly one",
        ));
    };
    if !solutions.has_solutions() || solutions.size() != batch.size() {
        let cause = format!("does not hold the {} solutions of {}", batch.size(), file.display());
        return Err(Failure::bad_file(path, cause));
    }
    let mut cost = |index| {
        rules.index = Some(index);
        let instance = Instance::of_batch(&batch, &rules).ok()?;
        let (solution, _) =
            instance.parse_solution(solutions.text(rules.index).ok()?.as_str()).ok()?;
        Some((Batch::name(file, rules.index), instance.check(&solution).ok()?))
    };
    let costs: Vec<_> = (0..batch.size()).filter_map(&mut cost).collect();
    if let lacking @ 1.. = batch.size() - costs.len() {
        console::warn(
            path,
            format_args!("{lacking} of its solutions are not feasible, and give no value"),
        );
    }
    Ok(costs)
}
