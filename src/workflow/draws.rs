//! Writes the draws of every quantity under one of a run's scenarios, as netCDF.

use std::path::Path;

use serde_json::Value;

use super::Observer;
use crate::advice::{HarvestControlRule, Specification};
use crate::error::Error;
use crate::formats::{self, Sources};
use crate::run::{SCENARIO_RESULT, Scenario, StoredRun, write_draws};
use crate::stock::{InputError, Origin, Stock};

/// The relative difference within which two results are the same advice. Processors differ by far less.
const SAME_ADVICE: f64 = 1e-7;

pub struct WrittenDraws {
    /// Whether the run behind the scenario has converged.
    pub converged: bool,
    pub advice: Specification,
}

/// `folder` is one that `advise` wrote, and `out` is a new file.
pub fn run(folder: &Path, out: &Path, observer: &dyn Observer) -> Result<WrittenDraws, Error> {
    if out.exists() {
        return Err(Origin::file(out).error("the file already exists").help("choose another --out").into());
    }
    let run = StoredRun::of_scenario(folder)?;
    let definition = formats::load_scenario(&StoredRun::model_path(folder), None, &[], &mut Sources::default())?;
    let stock = Stock::new(definition)?;
    let rule = HarvestControlRule::new(&stock)?;
    let scenario = Scenario::new(&run, &stock, &rule)?;
    let Some(draws) = &scenario.quantities else {
        let problem = Origin::file(folder).error("this scenario is of a fit, with no draws");
        return Err(problem.help("sample the model").into());
    };
    let advice = scenario.first.specification.clone();
    check_is_current(&folder.join(SCENARIO_RESULT), &advice)?;
    observer.warn(&[&run.warnings[..], &scenario.warnings].concat());
    let thin = run.record.settings.of_sample().map_or(1, |settings| settings.thin);
    write_draws(out, draws, thin, run.record.converged)?;
    Ok(WrittenDraws { converged: run.record.converged, advice })
}

/// Refuses a scenario whose stored advice is not what its model and the run's draws now give.
fn check_is_current(path: &Path, advice: &Specification) -> Result<(), InputError> {
    let stored: Value = serde_json::from_str(&Sources::default().read(path, &Origin::default())?).unwrap_or_default();
    let agrees = |key: &str, value: f64| match stored[key].as_f64() {
        Some(stored) => (value - stored).abs() <= SAME_ADVICE * stored.abs(),
        None => !value.is_finite(),
    };
    if agrees("biomass", advice.biomass) && agrees("ofl", advice.limits.ofl) && agrees("abc", advice.limits.abc) {
        return Ok(());
    }
    let problem = Origin::file(path).error("the scenario is not of the run's present draws, or has been changed");
    Err(problem.help("run `baranov advise` again"))
}
