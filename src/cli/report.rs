//! `baranov report`, and the report that the other commands end with.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::output::{Output, warn};
use crate::diagnose::{Checks, Diagnostics};
use crate::error::Error;
use crate::report::json;
use crate::report::page::{self, Page};
use crate::run::{Lock, RUNS, Results, StoredRun, check_page, check_writable, write_whole};
use crate::stock::{InputError, Origin};

const COMPARISON: &str = "comparison.html";
/// The lines of more runs than this cannot be told apart.
const MAX_RUNS: usize = 21;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  baranov report runs/sardine-1 --figures figures
  baranov report runs/base runs/francis --out weights.html")]
pub struct Arguments {
    /// A folder that fit or sample wrote, or several to compare
    #[arg(required = true, num_args = 1..=MAX_RUNS, value_name = "RUN")]
    runs: Vec<PathBuf>,
    /// The page to write [default: the run's report.html, or comparison.html for several]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Also write each figure as SVG, and each figure's and table's numbers as CSV, to a new or empty folder
    #[arg(long, value_name = "DIR")]
    figures: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    let stored = arguments.runs.iter().map(|path| StoredRun::open(path)).collect::<Result<Vec<_>, _>>()?;
    let out =
        arguments.out.clone().unwrap_or(if let [run] = &stored[..] { run.report_path() } else { COMPARISON.into() });
    let _lock = stored.iter().find(|run| run.report_path() == out).map(|run| Lock::sole(&run.path)).transpose()?;
    check_page(&out)?;
    arguments.figures.iter().try_for_each(|folder| check_empty(folder, "--figures"))?;
    out.parent().into_iter().chain(arguments.figures.as_deref()).try_for_each(check_writable)?;
    stored.iter().for_each(|run| warn(&run.warnings));
    let mut runs = Vec::new();
    for (name, run) in names(&arguments.runs).into_iter().zip(stored) {
        let results = Results::new(run)?;
        let checks = Checks::new(&results);
        runs.push((name, results, checks));
    }
    warn(
        &runs
            .iter()
            .filter(|run| !run.1.run.record.converged)
            .map(|run| format!("{} did not converge", run.0))
            .collect::<Vec<_>>(),
    );
    let page = match &runs[..] {
        [(_, results, checks)] => page::report(results, checks, &Diagnostics::read(&results.run)?),
        _ => page::comparison(&runs),
    };
    write(&page, &out, arguments.figures.as_deref())?;
    let first = runs.iter().map(|run| &run.2).find(|checks| checks.loo.is_some());
    let each = runs.iter().map(|(name, results, checks)| {
        let against = first.and_then(|first| checks.against(first));
        let difference = against.map(|(count, elpd, se)| json!({ "observations": count, "elpd_loo": elpd, "se": se }));
        json!({
            "name": name,
            "converged": results.run.record.converged,
            "advice": json::advice(results.advice(), results.run.record.converged),
            "loo": checks.loo,
            "loo_difference": difference,
        })
    });
    let out = out.display().to_string();
    Ok(Output::new(format!("Written to {out}\n"), json!({ "report": out, "runs": each.collect::<Vec<_>>() })))
}

/// Each run's folder or, if two have the same name, its place in the list with its whole path.
fn names(paths: &[PathBuf]) -> Vec<String> {
    let short = |path: &PathBuf| {
        path.file_name().map_or(path.display().to_string(), |name| name.to_string_lossy().into_owned())
    };
    let is_unique = |path: &PathBuf| paths.iter().filter(|other| short(other) == short(path)).count() == 1;
    paths
        .iter()
        .zip(1..)
        .map(|(path, place)| if is_unique(path) { short(path) } else { format!("{place}: {}", path.display()) })
        .collect()
}

/// Refuses a folder that `option` names, if it holds anything.
pub(super) fn check_empty(folder: &Path, option: &str) -> Result<(), InputError> {
    if folder.exists() && !folder.read_dir().is_ok_and(|mut all| all.next().is_none()) {
        return Err(Origin::file(folder)
            .error(format!("{option} would write among other files"))
            .help("name a new or empty folder"));
    }
    Ok(())
}

/// Before any work is done for it, refuses an `--out` that holds anything or cannot be written to.
pub(super) fn check_out(out: Option<&Path>) -> Result<(), Error> {
    out.iter().try_for_each(|out| check_empty(out, "--out"))?;
    check_writable(out.unwrap_or(Path::new(RUNS)))
}

pub(super) fn write(page: &Page, out: &Path, figures: Option<&Path>) -> Result<(), Error> {
    let (exhibits, save) =
        (page.exhibits(), |path: &Path, text: &str| write_whole(path, |temporary| fs::write(temporary, text)));
    save(out, &page.html(&exhibits))?;
    for (folder, exhibit) in
        figures.into_iter().flat_map(|folder| exhibits.iter().map(move |exhibit| (folder, exhibit)))
    {
        save(&folder.join(format!("{}.csv", exhibit.stem)), &exhibit.csv)?;
        exhibit.svg.iter().try_for_each(|svg| save(&folder.join(format!("{}.svg", exhibit.stem)), svg))?;
    }
    Ok(())
}

/// A run's results and their checks, which its `posterior.nc` then holds.
pub(super) fn checked(run: &StoredRun) -> Result<(Results, Checks), Error> {
    let results = Results::new(run.clone())?;
    let checks = Checks::new(&results);
    if results.draws.is_some() {
        checks.keep(run)?;
    }
    Ok((results, checks))
}

/// Writes a run's own report.
pub(super) fn renew((results, checks): &(Results, Checks)) -> Result<(), Error> {
    let out = results.run.report_path();
    check_page(&out)?;
    write(&page::report(results, checks, &Diagnostics::read(&results.run)?), &out, None)
}
