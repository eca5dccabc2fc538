//! Writes a run's HTML report, or a comparison of several runs.

use std::path::{Path, PathBuf};

use super::Observer;
use super::files::{check_empty, write_page};
use crate::diagnose::{Checks, Diagnostics};
use crate::error::Error;
use crate::report::page::{self, Predicted};
use crate::run::{Lock, Results, StoredRun, check_page, check_writable};

const COMPARISON: &str = "comparison.html";

pub struct Request {
    pub runs: Vec<PathBuf>,
    /// The default is the run's `report.html`, or `comparison.html` for several.
    pub out: Option<PathBuf>,
    /// A new or empty folder for the figures as SVG and the numbers as CSV.
    pub figures: Option<PathBuf>,
}

pub struct WrittenReport {
    pub path: PathBuf,
    /// Each run's name, its results and their checks.
    pub runs: Vec<(String, Results, Checks)>,
}

pub fn run(request: &Request, observer: &dyn Observer) -> Result<WrittenReport, Error> {
    let stored = request.runs.iter().map(|path| StoredRun::open(path)).collect::<Result<Vec<_>, _>>()?;
    let path = match (&request.out, &stored[..]) {
        (Some(out), _) => out.clone(),
        (None, [run]) => run.report_path(),
        (None, _) => COMPARISON.into(),
    };
    let _lock = stored.iter().find(|run| run.report_path() == path).map(|run| Lock::sole(&run.path)).transpose()?;
    let figures = request.figures.as_deref();
    check_destination(&path, figures)?;
    for run in &stored {
        observer.warn(&run.warnings);
    }

    let mut runs = Vec::new();
    let mut unconverged = Vec::new();
    for (name, run) in names(&request.runs).into_iter().zip(stored) {
        if !run.record.converged {
            unconverged.push(format!("{name} did not converge"));
        }
        let results = Results::new(run)?;
        let checks = Checks::new(&results);
        runs.push((name, results, checks));
    }
    observer.warn(&unconverged);
    let page = match &runs[..] {
        [(_, results, checks)] => {
            page::report(results, checks, Predicted::new(results), &Diagnostics::read(&results.run)?)
        }
        _ => page::comparison(&runs),
    };
    write_page(&page, &path, figures)?;
    Ok(WrittenReport { path, runs })
}

fn check_destination(page: &Path, figures: Option<&Path>) -> Result<(), Error> {
    check_page(page)?;
    if let Some(folder) = figures {
        check_empty(folder, "--figures")?;
    }
    for folder in page.parent().into_iter().chain(figures) {
        check_writable(folder)?;
    }
    Ok(())
}

/// Each run's folder name or, if two have the same, its place in the list with its whole path.
fn names(paths: &[PathBuf]) -> Vec<String> {
    let short_name = |path: &PathBuf| {
        path.file_name().map_or(path.display().to_string(), |name| name.to_string_lossy().into_owned())
    };
    let mut names = Vec::new();
    for (path, place) in paths.iter().zip(1..) {
        let name = short_name(path);
        let is_unique = paths.iter().filter(|other| short_name(other) == name).count() == 1;
        names.push(if is_unique { name } else { format!("{place}: {}", path.display()) });
    }
    names
}

/// Works out a run's Bayesian checks, and adds them to its `posterior.nc`.
pub(super) fn kept_checks(results: &Results) -> Result<Checks, Error> {
    let checks = Checks::new(results);
    if results.draws.is_some() {
        checks.keep(&results.run)?;
    }
    Ok(checks)
}

/// Writes `report.html` in the run's folder, and gives the [`kept_checks`] that it shows.
pub(super) fn write_run_report(results: &Results) -> Result<Checks, Error> {
    let path = results.run.report_path();
    check_page(&path)?;
    let (checks, predicted) = rayon::join(|| kept_checks(results), || Predicted::new(results));
    let checks = checks?;
    write_page(&page::report(results, &checks, predicted, &Diagnostics::read(&results.run)?), &path, None)?;
    Ok(checks)
}
