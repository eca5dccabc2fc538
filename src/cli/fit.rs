//! `baranov fit`

use serde_json::json;

use super::options::{ModelOptions, RunOptions};
use super::output::{Output, warn};
use super::rule_options::AdviceOptions;
use crate::advice::Policy;
use crate::error::Error;
use crate::estimate::run::{Kind, Record, RunFolder, SS3_PAR, mode_values};
use crate::estimate::{Estimate, Mode, cautions};
use crate::model::{Detail, Purpose};
use crate::report::{json, results, ss3, summary, tables};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  baranov fit examples/simulated --out runs/mode")]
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
    let (stock, mut sources) = arguments.model.load()?;
    let stock = arguments.advice.apply(stock)?;
    let policy = Policy::new(&stock)?;
    let settings = json!({ "set": arguments.model.set, "ss3_output": arguments.ss3_output });
    let record = Record::new(Kind::Fit, &stock.name, &sources.inputs, settings);
    arguments.run.check(&record, &sources)?;
    let left_out = if arguments.ss3_output { ss3::check_par(&stock, &sources)? } else { None };

    let mode = Mode::find(&stock, &policy)?;
    let warnings =
        [cautions(&stock, &policy, Purpose::Mode), mode.evaluation.warnings.clone(), Vec::from_iter(left_out)].concat();
    warn(&warnings);
    sources.warnings.extend(warnings);
    let mut estimates = mode.uncertainty.estimates.clone();
    let advice = policy.at_mode(&mode.uncertainty.basis);
    estimates.extend(Estimate::of_advice(&advice));

    let folder = RunFolder::create(arguments.run.out.as_deref(), &stock, &record)?;
    let result = json::fit(&stock, &mode, &advice);
    let stored = json!({ "values": mode_values(&stock, &mode), "estimates": estimates });
    folder.write_mode(&json::extended(result.clone(), stored))?;
    folder.write_summary(&summary::of_mode(&estimates))?;
    let fitted = Detail::new(&stock, &mode.coordinates, Purpose::Mode).median(std::slice::from_ref(&mode.position));
    folder.write_tables(&tables::all(&stock, &fitted))?;
    if arguments.ss3_output {
        folder.write_with(SS3_PAR, |file| file.write_all(ss3::par(&stock, &sources, &mode).as_bytes()))?;
    }
    let outcome = json!({ "objective": mode.evaluation.objective, "max_gradient": mode.evaluation.max_gradient, "advice": advice });
    folder.write_record(&record.finish(mode.converged(), outcome, sources.warnings))?;

    let path = folder.path().display().to_string();
    Ok(Output {
        text: format!("{}\nWritten to {path}\n", results::fit(&stock, &mode, &advice)),
        json: json::extended(result, json!({ "run": path })),
        converged: mode.converged(),
    })
}
