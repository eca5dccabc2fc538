//! `baranov bridge`

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::options::{ModelOptions, count, model_or_run, on_threads};
use super::output::{Output, warn};
use super::progress::Progress;
use super::report;
use super::rule_options::AdviceOptions;
use crate::diagnose::{Base, Bridge};
use crate::error::Error;
use crate::estimate::{Sampling, StoppingRule};
use crate::formats::native::bridge;
use crate::formats::{self, Sources};
use crate::report::page::Page;
use crate::report::{FileNames, Section, diagnostics, json};
use crate::run::{RUNS, numbered, write_whole};
use crate::stock::{InputError, Stock};

/// With fewer effective draws, Monte Carlo error would pass for the effect of a step.
const ESS: f64 = 1000.0;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  baranov bridge runs/hake-2024 hake-2025 --out bridge")]
pub struct Arguments {
    /// The earlier model, or a run of it
    old: PathBuf,
    /// The later one
    new: PathBuf,
    /// A new or empty folder for the results [default: a new runs/bridge-<n>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Override a key of the later model; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Sample each step, and give posterior medians in place of estimates at the mode
    #[arg(long)]
    sample: bool,
    /// The seed of every step's sampling
    #[arg(long, value_name = "N", default_value_t = 1, requires = "sample")]
    seed: u64,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = count(1, 1024))]
    threads: Option<usize>,
    #[command(flatten)]
    advice: AdviceOptions,
}

impl Arguments {
    fn stock(&self, path: &Path, set: &[String]) -> Result<Stock, InputError> {
        let (model, _) = model_or_run(path)?;
        let (stock, sources) = ModelOptions { model, set: set.to_vec() }.read_under(&self.advice)?;
        warn(&sources.warnings);
        Ok(stock)
    }
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    on_threads(arguments.threads, || bridge(arguments))
}

fn bridge(arguments: &Arguments) -> Result<Output, Error> {
    let (old, new) = (arguments.stock(&arguments.old, &[])?, arguments.stock(&arguments.new, &arguments.set)?);
    report::check_out(arguments.out.as_deref())?;
    let _progress = Progress::new("fitting each step");
    let (stages, old) = (bridge::between(&old, &new), Base::new(old)?);
    let out = arguments.out.clone().map_or_else(|| numbered(Path::new(RUNS), "bridge"), Ok)?;
    let save = |name: &Path, text: &str| write_whole(&out.join(name), |temporary| fs::write(temporary, text));
    let mut steps = Vec::new();
    for (place, stage) in stages.into_iter().enumerate() {
        let folder = Path::new("steps").join(FileNames::default().stem(&format!("{place:02} {}", stage.name)));
        stage.files.iter().try_for_each(|(name, text)| save(&folder.join(name), text))?;
        steps.push((stage.name, stage.changes, formats::load(&out.join(folder), &[], &mut Sources::default())));
    }
    let goals = StoppingRule { ess: Some(ESS), ..StoppingRule::default() };
    let sampling = Sampling::new(arguments.seed, goals);
    let bridge = Bridge::new(&old, steps, arguments.sample.then_some(&sampling));

    let (sections, converged) =
        (diagnostics::bridge(&bridge, &new), bridge.steps.iter().all(|step| step.trial.fit.is_some()));
    let text = sections.iter().map(Section::text).collect::<String>() + &format!("Written to {}\n", out.display());
    let subtitle = format!("From {} to {}", arguments.old.display(), arguments.new.display());
    report::write(&Page { title: "Bridge".into(), subtitle, sections }, &out.join("bridge.html"), Some(&out))?;
    let json = json::extended(json!(bridge), json!({ "converged": converged }));
    save("bridge.json".as_ref(), &format!("{json:#}\n"))?;
    Ok(Output { text, json: json::extended(json, json!({ "out": out.display().to_string() })), converged })
}
