//! Shows why the advice moved between two models, by fitting one group of changes at a time.

use std::path::{Path, PathBuf};

use super::files::{check_out, out_or_numbered, write_page};
use super::model::model_or_run;
use super::{ManagementOverrides, ModelRequest, Observer, Progress};
use crate::diagnose::{Base, Bridge};
use crate::error::Error;
use crate::estimate::{Sampling, StoppingRule};
use crate::formats::native::bridge;
use crate::formats::{self, Sources};
use crate::report::FileNames;
use crate::report::command::BridgeReport;
use crate::run::write_bytes;
use crate::stock::{InputError, Stock};

/// With fewer effective draws, Monte Carlo error would pass for the effect of a step.
const LEAST_ESS: f64 = 1000.0;

pub struct Request {
    /// The earlier model, or a run of it.
    pub old: PathBuf,
    /// The later model, or a run of it.
    pub new: PathBuf,
    /// Each is a `key=value` of the later model.
    pub overrides: Vec<String>,
    /// These apply to both models.
    pub management: ManagementOverrides,
    /// With a seed, each step is also sampled, and the results are posterior medians.
    pub sampling_seed: Option<u64>,
    /// A new or empty folder. The default is a new `runs/bridge-<n>`.
    pub out: Option<PathBuf>,
}

pub fn run(request: &Request, observer: &dyn Observer) -> Result<BridgeReport, Error> {
    let old = read(&request.old, &[], &request.management, observer)?;
    let new = read(&request.new, &request.overrides, &request.management, observer)?;
    check_out(request.out.as_deref())?;
    observer.progress(Progress::Task("fitting each step"));
    let step_models = bridge::between(&old, &new);
    let old_fit = Base::new(old)?;

    let out = out_or_numbered(request.out.as_deref(), "bridge")?;
    let mut steps = Vec::new();
    for (place, step) in step_models.into_iter().enumerate() {
        let folder = out.join("steps").join(FileNames::default().stem(&format!("{place:02} {}", step.name)));
        for (name, text) in &step.files {
            write_bytes(&folder.join(name), text)?;
        }
        steps.push((step.name, step.changes, formats::load(&folder, &[], &mut Sources::default())));
    }
    let goals = StoppingRule { ess: Some(LEAST_ESS), ..StoppingRule::default() };
    let sampling = request.sampling_seed.map(|seed| Sampling::new(seed, goals));
    let bridge = Bridge::new(&old_fit, steps, sampling.as_ref());

    let report = BridgeReport::new(bridge, &new, &request.old, &request.new, out);
    write_page(&report.page, &report.folder.join("bridge.html"), Some(&report.folder))?;
    write_bytes(&report.folder.join("bridge.json"), format!("{:#}\n", report.json()))?;
    Ok(report)
}

fn read(
    model_or_run_path: &Path,
    overrides: &[String],
    management: &ManagementOverrides,
    observer: &dyn Observer,
) -> Result<Stock, InputError> {
    let (path, _) = model_or_run(model_or_run_path, observer)?;
    let (stock, sources) = ModelRequest { path, overrides: overrides.to_vec() }.read_under(management, observer)?;
    observer.warn(&sources.warnings);
    Ok(stock)
}
