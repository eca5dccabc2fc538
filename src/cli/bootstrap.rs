//! `baranov bootstrap`

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::options::{ModelOptions, count, on_threads};
use super::output::{Output, warn};
use super::progress::Progress;
use super::report;
use crate::advice::HarvestControlRule;
use crate::diagnose::Base;
use crate::error::Error;
use crate::estimate::{Estimate, Spread};
use crate::formats::Sources;
use crate::formats::native::bridge;
use crate::report::page::Page;
use crate::report::study;
use crate::run::{Kind, RUNS, Scenario, StoredRun, numbered, write_whole};
use crate::simulate::Bootstrap;
use crate::stock::{Origin, SimulatedError, Stock};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  baranov bootstrap my-stock --replicates 500 --residuals")]
pub struct Arguments {
    #[command(flatten)]
    model: ModelOptions,
    /// A new or empty folder for the results [default: a new runs/bootstrap-<n>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How many sets of data to fit
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = count(2, 100_000))]
    replicates: usize,
    /// Draw the fit's own residuals again, in place of errors from the likelihoods
    #[arg(long)]
    residuals: bool,
    /// A sampled run of the model, whose intervals are set beside the bootstrap's
    #[arg(long, value_name = "RUN")]
    posterior: Option<PathBuf>,
    /// The same seed gives the same results at any number of threads
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = count(1, 1024))]
    threads: Option<usize>,
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    on_threads(arguments.threads, || bootstrap(arguments))
}

/// The medians and intervals of a sampled run.
fn posterior(path: &Path, stock: &Stock) -> Result<Vec<Estimate>, Error> {
    let run = StoredRun::open(path)?;
    if run.record.kind != Kind::Sample {
        return Err(Origin::file(path).error("this run is a fit, with no posterior").help("sample the model").into());
    }
    warn(&run.warnings);
    let own = Stock::new(run.model(None, &[], &mut Sources::default())?)?;
    let changes = bridge::between(&own, stock).into_iter().flat_map(|stage| stage.changes);
    let doubts = changes.take(1).map(|first| format!("the run is of another model: they differ in {}", first.input));
    warn(&Vec::from_iter(doubts.chain((!run.record.converged).then(|| "the run did not converge".into()))));
    Ok(Scenario::new(&run, &own, &HarvestControlRule::new(&own)?)?.posterior())
}

fn bootstrap(arguments: &Arguments) -> Result<Output, Error> {
    let stock = arguments.model.load()?.0;
    let posterior = arguments.posterior.as_deref().map(|run| posterior(run, &stock)).transpose()?;
    report::check_out(arguments.out.as_deref())?;
    let (progress, Base { stock, mode, .. }) = (Progress::new("fitting"), Base::new(stock)?);
    if let Some(fault) = mode.fault() {
        return Err(Origin::file(&arguments.model.model).error(format!("the fit to the real data {fault}")).into());
    }
    progress.count("fitting", 0, arguments.replicates);
    let (errors, kind) = if arguments.residuals {
        (SimulatedError::Residuals, "Residual")
    } else {
        (SimulatedError::Observation, "Parametric")
    };
    let found = Bootstrap::new(&stock, &mode, errors, (arguments.seed, arguments.replicates), &|| progress.step())?;

    let (out, section) = (
        arguments.out.clone().map_or_else(|| numbered(Path::new(RUNS), "bootstrap"), Ok)?,
        study::bootstrap(&found, &stock, posterior.as_deref()),
    );
    let text = format!("{}Written to {}\n", section.text(), out.display());
    let page = Page { title: format!("{kind} bootstrap"), subtitle: stock.name.clone(), sections: vec![section] };
    report::write(&page, &out.join("bootstrap.html"), Some(&out))?;
    write_whole(&out.join("replicates.csv"), |temporary| fs::write(temporary, study::replicates(&found)))?;
    let interval = |Estimate { scalar, .. }: &Estimate| {
        let Spread { centre, most, .. } = Spread::of(&found.values(scalar));
        (scalar.to_string(), json!([most[0], centre, most[1]]))
    };
    let (intervals, fitted) = (
        found.estimates.iter().map(interval).collect::<serde_json::Value>(),
        found.replicates.iter().flatten().count(),
    );
    let out = out.display().to_string();
    let mut json = json!({ "replicates": arguments.replicates, "fitted": fitted, "intervals": intervals, "out": out });
    if let Some(posterior) = posterior {
        let interval =
            |own: &Estimate| Some((own.scalar.to_string(), json!([own.interval?[0], own.value, own.interval?[1]])));
        json["posterior_intervals"] = posterior.iter().filter_map(interval).collect();
    }
    Ok(Output { text, json, converged: fitted == arguments.replicates })
}
