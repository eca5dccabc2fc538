//! `baranov sample` to convergence, of the model as it is or else with the overlay that the run proposes.

use std::path::Path;
use std::time::Duration;

use chains::quantile;

use crate::arguments::Arguments;
use crate::cases::Case;
use crate::command::{Running, baranov};
use crate::memory::peak_megabytes;

/// The overlay's file in a run's folder.
const PROPOSED: &str = "proposed.toml";
/// An interrupted run has this long to judge and write the draws that it has.
const GRACE: Duration = Duration::from_secs(20);

/// One seed's last run. A figure that the run did not give is NaN.
pub struct Sample {
    pub converged: bool,
    /// If the run is of the overlay, the seconds that the unedited model took to propose it.
    pub overlay_after: Option<f64>,
    pub seconds: f64,
    pub megabytes: f64,
    /// Warm-up and the search for the mode included.
    pub gradients: f64,
    /// That of the worst parameter.
    bulk_ess: f64,
    pub divergences: f64,
}

impl Sample {
    /// For each 1,000 gradients. It is 0 for a run that has too few draws to judge.
    pub fn effective_draws(&self) -> f64 {
        (1000.0 * self.bulk_ess / self.gradients).max(0.0)
    }

    /// From the start of the first run to a converged posterior, for an analyst who takes up the overlay at once.
    pub fn seconds_to_converge(&self) -> f64 {
        if self.converged { self.overlay_after.unwrap_or(0.0) + self.seconds } else { f64::INFINITY }
    }
}

/// One for each seed.
pub struct Samples(pub Vec<Sample>);

impl Samples {
    /// Over the seeds, whose count is odd.
    pub fn median(&self, figure: impl Fn(&Sample) -> f64) -> f64 {
        let mut figures: Vec<f64> = self.0.iter().map(figure).collect();
        figures.sort_by(f64::total_cmp);
        figures[figures.len() / 2]
    }

    pub fn count(&self, holds: impl Fn(&Sample) -> bool) -> usize {
        self.0.iter().filter(|sample| holds(sample)).count()
    }

    pub fn all_converged(&self) -> bool {
        self.0.iter().all(|sample| sample.converged)
    }

    /// The median over the seeds that took up an overlay.
    pub fn overlay_after(&self) -> Option<f64> {
        let seconds: Vec<f64> = self.0.iter().filter_map(|sample| sample.overlay_after).collect();
        (!seconds.is_empty()).then(|| quantile(&seconds, 0.5))
    }
}

pub fn measure(case: &Case, arguments: &Arguments) -> Samples {
    Samples((1..=case.seeds).map(|seed| with_seed(case, seed, arguments)).collect())
}

fn with_seed(case: &Case, seed: u32, arguments: &Arguments) -> Sample {
    let folder = tempfile::tempdir().expect("a temporary folder is made");
    let first_run = folder.path().join("unedited");
    let overlay = first_run.join(PROPOSED);
    let mut proposed_after = None;
    let unedited = sample(&case.model(), &first_run, seed, arguments, |elapsed| {
        proposed_after = proposed_after.or_else(|| overlay.exists().then_some(elapsed.as_secs_f64()));
        arguments.overlay_at_once && proposed_after.is_some()
    });
    log(case, seed, "unedited", &unedited);
    if unedited.converged || !overlay.exists() {
        return unedited;
    }
    let edited = sample(&overlay, &folder.path().join("overlay"), seed, arguments, |_| false);
    log(case, seed, "with the overlay", &edited);
    Sample { overlay_after: Some(proposed_after.unwrap_or(unedited.seconds)), ..edited }
}

/// The run is interrupted at the limit, or as soon as `is_enough` holds of the time since its start.
fn sample(
    model: &Path,
    out: &Path,
    seed: u32,
    arguments: &Arguments,
    mut is_enough: impl FnMut(Duration) -> bool,
) -> Sample {
    let mut command = baranov();
    command.arg("sample").arg(model).args(["--seed", &seed.to_string(), "--json", "--out"]).arg(out);
    command.args(arguments.no_report.then_some("--no-report"));
    let mut running = Running::start(&mut command);
    let process = running.id();
    let mut megabytes = f64::NAN;
    let has_ended = running.watch(|elapsed| {
        megabytes = peak_megabytes(process).unwrap_or(megabytes);
        is_enough(elapsed) || elapsed >= arguments.sample_limit
    });
    if !has_ended {
        running.interrupt(GRACE);
    }
    let finished = running.wait();
    let result = if has_ended { finished.result() } else { finished.any_result().unwrap_or_default() };
    let figure = |key: &str| result[key].as_f64().unwrap_or(f64::NAN);
    Sample {
        converged: result["converged"] == true,
        overlay_after: None,
        seconds: finished.seconds,
        megabytes,
        gradients: figure("gradients"),
        bulk_ess: figure("min_ess_bulk"),
        divergences: figure("divergences"),
    }
}

/// Each run's own figures go to the standard error, which keeps them out of the table.
fn log(case: &Case, seed: u32, model: &str, sample: &Sample) {
    let verdict = if sample.converged { "converged" } else { "not converged" };
    let Sample { seconds, gradients, bulk_ess, .. } = sample;
    eprintln!(
        "  {}, seed {seed}, {model}: {verdict} in {seconds:.1} s; ESS {bulk_ess:.0} from {gradients} gradients",
        case.name
    );
}
