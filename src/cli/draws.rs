//! `baranov draws`

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::output::{Output, warn};
use crate::advice::{HarvestControlRule, Specification};
use crate::error::Error;
use crate::formats::{self, Sources};
use crate::run::{SCENARIO_RESULT, Scenario, StoredRun, write_draws};
use crate::stock::{InputError, Origin, Stock};

/// As a share. Far more than the advice differs between processors.
const SAME_ADVICE: f64 = 1e-7;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  baranov draws runs/sardine-1/advice/cautious --out cautious.nc")]
pub struct Arguments {
    /// A folder that advise wrote, under the advice/ of a sampled run
    scenario: PathBuf,
    /// A new file, which gets the layout of posterior.nc
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    let Arguments { scenario: folder, out } = arguments;
    if out.exists() {
        return Err(Origin::file(out).error("the file already exists").help("choose another --out").into());
    }
    let run = StoredRun::of_scenario(folder)?;
    let stock =
        Stock::new(formats::load_scenario(&StoredRun::model_path(folder), None, &[], &mut Sources::default())?)?;
    let policy = HarvestControlRule::new(&stock)?;
    let scenario = Scenario::new(&run, &stock, &policy)?;
    let Some(draws) = &scenario.quantities else {
        return Err(Origin::file(folder)
            .error("this scenario is of a fit, with no draws")
            .help("sample the model")
            .into());
    };
    let advice = &scenario.first.specification;
    check_is_current(&folder.join(SCENARIO_RESULT), advice)?;
    warn(&[&run.warnings[..], &scenario.warnings].concat());
    let thin = run.record.settings["thin"].as_u64().unwrap_or(1) as usize;
    write_draws(out, draws, thin, run.record.converged)?;
    let out = out.display().to_string();
    let json = json!({ "out": out, "converged": run.record.converged, "advice": advice });
    Ok(Output::new(format!("Written to {out}\n"), json))
}

/// Refuses a scenario whose stored advice is not what its model and the run's draws now give.
fn check_is_current(path: &Path, advice: &Specification) -> Result<(), InputError> {
    let stored: Value = serde_json::from_str(&Sources::default().read(path, &Origin::default())?).unwrap_or_default();
    let found = [("biomass", advice.biomass), ("ofl", advice.limits.ofl), ("abc", advice.limits.abc)];
    let agrees = |&(key, value): &(&str, f64)| match stored[key].as_f64() {
        Some(stored) => (value - stored).abs() <= SAME_ADVICE * stored.abs(),
        None => !value.is_finite(),
    };
    if found.iter().all(agrees) {
        return Ok(());
    }
    let problem = Origin::file(path).error("the scenario is not of the run's present draws, or has been changed");
    Err(problem.help("run `baranov advise` again"))
}
