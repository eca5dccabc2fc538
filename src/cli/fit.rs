//! `baranov fit`

use std::path::Path;

use serde_json::json;

use super::options::{ModelOptions, RunOptions, mention_notes};
use super::output::{Output, warn};
use super::rule_options::AdviceOptions;
use crate::advice::Policy;
use crate::diagnose::{Base, Warnings};
use crate::error::Error;
use crate::estimate::run::{Kind, Record, RunFolder, SS3_PAR, mode_values};
use crate::formats::Sources;
use crate::model::{Detail, Purpose};
use crate::report::{json, results, ss3, summary, tables};
use crate::stock::Stock;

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
    let (stock, mut sources) = arguments.model.read()?;
    mention_notes(&sources);
    let stock = arguments.advice.apply(stock)?;
    Policy::new(&stock)?;
    let record = record(&stock, &arguments.model, &sources, arguments.ss3_output);
    arguments.run.check(&record, &sources)?;
    let left_out = if arguments.ss3_output { ss3::check_par(&stock, &sources)? } else { None };
    sources.warnings.extend(left_out);

    let fit = Base::new(stock)?;
    let (folder, Base { stock, policy, mode }) = (store(&fit, arguments.run.out.as_deref(), record, sources)?, &fit);
    arguments.run.report(&folder)?;
    let (advice, path) = (policy.at_mode(&mode.uncertainty.basis), folder.path().display().to_string());
    Ok(Output {
        text: format!("{}\nWritten to {path}\n", results::fit(stock, mode, &advice)),
        json: json::extended(
            json::fit(stock, mode, &advice),
            json!({ "run": path, "failures": Vec::from_iter(mode.fault()) }),
        ),
        converged: mode.converged(),
    })
}

pub(super) fn record(stock: &Stock, model: &ModelOptions, sources: &Sources, ss3_output: bool) -> Record {
    Record::new(Kind::Fit, &stock.name, &sources.inputs, json!({ "set": model.set, "ss3_output": ss3_output }))
}

/// Prints a fit's warnings, and writes its run to a folder that has been checked.
pub(super) fn store(fit: &Base, out: Option<&Path>, record: Record, sources: Sources) -> Result<RunFolder, Error> {
    let Base { stock, policy, mode } = fit;
    let warnings = Warnings::of_fit(stock, policy, mode, &sources.warnings).ranked();
    warn(&warnings);
    let advice = policy.at_mode(&mode.uncertainty.basis);
    let estimates = mode.estimates(policy);

    let folder = RunFolder::create(out, stock, &record)?;
    let stored = json!({ "values": mode_values(stock, mode), "estimates": estimates });
    folder.write_mode(&json::extended(json::fit(stock, mode, &advice), stored))?;
    folder.write_summary(&summary::of_mode(&estimates))?;
    folder
        .write_tables(&tables::all(stock, &Detail::new(stock, &mode.coordinates, Purpose::Mode).at(&mode.position)))?;
    if record.settings["ss3_output"] == true {
        folder.write_with(SS3_PAR, |file| file.write_all(ss3::par(stock, &sources, mode).as_bytes()))?;
    }
    let outcome = json!({ "objective": mode.evaluation.objective, "max_gradient": mode.evaluation.max_gradient, "advice": advice });
    folder.write_record(&record.finish(mode.converged(), outcome, warnings))?;
    Ok(folder)
}
