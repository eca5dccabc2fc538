//! `baranov fit`

use serde_json::json;

use super::options::{ModelOptions, RunOptions, conclude};
use super::output::{Output, warn};
use super::rule_options::AdviceOptions;
use crate::advice::HarvestControlRule;
use crate::diagnose::Base;
use crate::error::Error;
use crate::formats::Sources;
use crate::model::{ObjectiveKind, Predictor};
use crate::report::{json, results, ss3, summary, tables};
use crate::run::{Destination, Kind, Record, RunFolder, SS3_PAR, mode_values};
use crate::stock::Stock;
use crate::workflow::Warnings;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  baranov fit my-stock --out runs/mode")]
pub struct Arguments {
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    run: RunOptions,
    /// Also write ss3.par, which Stock Synthesis can start from
    #[arg(long)]
    ss3_output: bool,
    #[command(flatten)]
    advice: AdviceOptions,
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    let (stock, mut sources) = arguments.model.read_under(&arguments.advice)?;
    HarvestControlRule::new(&stock)?;
    let record = record(&stock, &arguments.model, &sources, arguments.ss3_output);
    arguments.run.destination().check(&record, &sources.inputs)?;
    let left_out = if arguments.ss3_output { ss3::check_par(&stock, &sources)? } else { None };
    sources.warnings.extend(left_out);

    let fit = Base::new(stock)?;
    let Base { stock, policy, mode } = &fit;
    let mut folder = store(&fit, arguments.run.destination(), record, &sources)?;
    conclude(&mut folder, arguments.run.no_report).inspect_err(|_| folder.abandon_run())?;
    let advice = mode.advice(stock, policy);
    let path = folder.home().display().to_string();
    Ok(Output {
        text: format!("{}\nWritten to {path}\n", results::fit(stock, mode, &advice)),
        json: json::extended(json::fit(stock, mode, &advice), json!({ "run": path })),
        converged: mode.converged(),
    })
}

pub(super) fn record(stock: &Stock, model: &ModelOptions, sources: &Sources, ss3_output: bool) -> Record {
    Record::new(Kind::Fit, &stock.name, &sources.inputs, json!({ "set": model.set, "ss3_output": ss3_output }))
}

/// Prints a fit's warnings, and writes its run to a folder that has been checked.
pub(super) fn store(
    fit: &Base,
    destination: Destination<'_>,
    mut record: Record,
    sources: &Sources,
) -> Result<RunFolder, Error> {
    let folder = RunFolder::create(destination, &fit.stock, &mut record)?;
    write(fit, &folder, record, sources).inspect_err(|_| folder.abandon_run())?;
    Ok(folder)
}

fn write(fit: &Base, folder: &RunFolder, mut record: Record, sources: &Sources) -> Result<(), Error> {
    let Base { stock, policy, mode } = fit;
    let warnings = Warnings::of_fit(stock, policy, mode, &sources.warnings).ranked();
    warn(&warnings);
    let advice = mode.advice(stock, policy);
    let estimates = mode.estimates(policy);

    let stored = json!({ "values": mode_values(stock, mode), "estimates": estimates });
    folder.write_mode(&json::extended(json::fit(stock, mode, &advice), stored), &mut record)?;
    folder.write_summary(&summary::of_mode(&estimates, mode.converged()))?;
    folder.write_tables(&tables::all(
        stock,
        &Predictor::new(stock, &mode.coordinates, ObjectiveKind::Mode).at(&mode.position),
    ))?;
    if record.settings["ss3_output"] == true {
        folder.write_with(SS3_PAR, |file| file.write_all(ss3::par(stock, sources, mode).as_bytes()))?;
    }
    let outcome = json!({
        "objective": mode.evaluation.objective,
        "max_gradient": mode.evaluation.max_gradient,
        "advice": json::advice(&advice, mode.converged()),
    });
    folder.write_record(&record.finish(mode.converged(), outcome, warnings))
}
