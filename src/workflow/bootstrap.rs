//! Fits a model again to many sets of new data about its own predictions.

use std::path::{Path, PathBuf};

use super::files::{check_out, out_or_numbered, write_page};
use super::{ModelRequest, Observer, Progress};
use crate::advice::HarvestControlRule;
use crate::diagnose::Base;
use crate::error::Error;
use crate::estimate::Estimate;
use crate::formats::native::bridge;
use crate::report::command::BootstrapReport;
use crate::report::study;
use crate::run::{Kind, Scenario, StoredRun, write_bytes};
use crate::simulate::Bootstrap;
use crate::stock::{Origin, SimulatedError, Stock};

pub struct Request {
    pub model: ModelRequest,
    /// A new or empty folder. The default is a new `runs/bootstrap-<n>`.
    pub out: Option<PathBuf>,
    pub replicates: usize,
    /// Whether to draw the fit's residuals again, in place of errors from the likelihoods.
    pub residuals: bool,
    /// A sampled run of the model, whose intervals are set beside the bootstrap's.
    pub posterior: Option<PathBuf>,
    pub seed: u64,
}

pub fn run(request: &Request, observer: &dyn Observer) -> Result<BootstrapReport, Error> {
    let (stock, _) = request.model.load(observer)?;
    let posterior = request.posterior.as_deref().map(|run| posterior_estimates(run, &stock, observer)).transpose()?;
    check_out(request.out.as_deref())?;
    observer.progress(Progress::Task("fitting"));
    let Base { stock, mode, .. } = Base::new(stock)?;
    if let Some(fault) = mode.fault() {
        return Err(Origin::file(&request.model.path).error(format!("the fit to the real data {fault}")).into());
    }

    observer.progress(Progress::CountedTask { name: "fitting", done: 0, total: request.replicates });
    let errors = if request.residuals { SimulatedError::Residuals } else { SimulatedError::Observation };
    let count_step = || observer.progress(Progress::Step);
    let bootstrap = Bootstrap::new(&stock, &mode, errors, (request.seed, request.replicates), &count_step)?;

    let out = out_or_numbered(request.out.as_deref(), "bootstrap")?;
    let report = BootstrapReport::new(bootstrap, &stock, errors, posterior, out);
    write_page(&report.page, &report.folder.join("bootstrap.html"), Some(&report.folder))?;
    write_bytes(&report.folder.join("replicates.csv"), study::replicates(&report.bootstrap))?;
    Ok(report)
}

/// The medians and intervals of a sampled run, which should be of the same `stock`.
fn posterior_estimates(path: &Path, stock: &Stock, observer: &dyn Observer) -> Result<Vec<Estimate>, Error> {
    let run = StoredRun::open(path)?;
    if run.record.kind != Kind::Sample {
        return Err(Origin::file(path).error("this run is a fit, with no posterior").help("sample the model").into());
    }
    observer.warn(&run.warnings);
    let sampled = run.stock()?;
    let mut warnings = Vec::new();
    if let Some(change) = bridge::between(&sampled, stock).into_iter().flat_map(|step| step.changes).next() {
        warnings.push(format!("the run is of another model: they differ in {}", change.input));
    }
    if !run.record.converged {
        warnings.push("the run did not converge".into());
    }
    observer.warn(&warnings);
    let rule = HarvestControlRule::new(&sampled)?;
    Ok(Scenario::new(&run, &sampled, &rule)?.posterior())
}
