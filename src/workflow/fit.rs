//! Finds a model's mode, and stores it as a run.

use std::path::PathBuf;

use serde_json::json;

use super::new_run::publish;
use super::warnings::{self, ReadModel};
use super::{ManagementOverrides, ModelRequest, NewRun, Observer, against};
use crate::advice::HarvestControlRule;
use crate::diagnose::Base;
use crate::error::Error;
use crate::formats::Sources;
use crate::model::{ObjectiveKind, Predictor};
use crate::report::{json, ss3, summary, tables};
use crate::run::{Destination, FitSettings, Record, ResultFiles, RunFolder, SS3_PAR, Settings, mode_values};
use crate::stock::Stock;

pub struct Request {
    pub model: ModelRequest,
    pub management: ManagementOverrides,
    pub run: NewRun,
}

pub struct StoredFit {
    pub fit: Base,
    /// The run's folder.
    pub path: PathBuf,
}

pub fn run(request: &Request, observer: &dyn Observer) -> Result<StoredFit, Error> {
    let (stock, mut sources) = request.model.read_under(&request.management, observer)?;
    HarvestControlRule::new(&stock)?;
    let record = new_record(&stock, &request.model, &sources, request.run.source_output);
    request.run.destination().check(&record, &sources.inputs)?;
    if request.run.source_output {
        let left_out = ss3::check_par(&stock, &sources)?;
        sources.warnings.extend(left_out);
    }

    let fit = Base::new(stock)?;
    let mut folder = store(&fit, request.run.destination(), record, &sources, observer)?;
    publish(&mut folder, request.run.with_report, Some(&fit.mode)).inspect_err(|_| folder.abandon_run())?;
    Ok(StoredFit { fit, path: folder.home().to_owned() })
}

pub(super) fn new_record(stock: &Stock, model: &ModelRequest, sources: &Sources, source_output: bool) -> Record {
    let settings = FitSettings { overrides: model.overrides.clone(), source_output };
    Record::new(&stock.name, &sources.inputs, Settings::Fit(settings))
}

/// Passes on a fit's warnings, and writes its run to a destination that has been checked.
pub(super) fn store(
    fit: &Base,
    destination: Destination<'_>,
    mut record: Record,
    sources: &Sources,
    observer: &dyn Observer,
) -> Result<RunFolder, Error> {
    let create_folder = || {
        record.source_comparison = against::for_run(sources, observer);
        RunFolder::create(destination, &fit.stock, &mut record)
    };
    let (findings, folder) = rayon::join(|| Findings::new(fit, sources), create_folder);
    let folder = folder?;
    observer.warn(&findings.warnings);
    write_results(fit, findings, &folder, record, sources).inspect_err(|_| folder.abandon_run())?;
    Ok(folder)
}

/// What a fit's run holds beside its model.
struct Findings {
    files: ResultFiles,
    warnings: Vec<String>,
}

impl Findings {
    fn new(fit: &Base, sources: &Sources) -> Self {
        let Base { stock, policy: rule, mode } = fit;
        let predictions = Predictor::new(stock, &mode.coordinates, ObjectiveKind::Mode).at(&mode.position);
        let model = ReadModel { stock, rule, reader_warnings: &sources.warnings };
        let (tables, warnings) =
            rayon::join(|| tables::all(stock, &predictions), || warnings::of_predicted_fit(model, mode, &predictions));
        let estimates = mode.estimates(rule);
        let stored = json!({ "values": mode_values(stock, mode), "estimates": estimates });
        let whole = json::extended(json::fit(stock, mode, &mode.advice(stock, rule)), stored);
        let summary = summary::of_mode(&estimates, mode.converged());
        Self { files: ResultFiles { mode: Some(format!("{whole:#}\n")), summary, tables }, warnings }
    }
}

fn write_results(
    fit: &Base,
    findings: Findings,
    folder: &RunFolder,
    record: Record,
    sources: &Sources,
) -> Result<(), Error> {
    let Base { stock, policy: rule, mode } = fit;
    if record.settings.source_output() {
        folder.write_with(SS3_PAR, |file| file.write_all(ss3::par(stock, sources, mode).as_bytes()))?;
    }
    let result = json!({
        "objective": mode.evaluation.objective,
        "max_gradient": mode.evaluation.max_gradient,
        "advice": json::advice(&mode.advice(stock, rule), mode.converged()),
    });
    folder.write_results(&findings.files, record.finish(mode.converged(), result, findings.warnings))
}
