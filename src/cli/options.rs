//! The options that several commands share.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::RangedU64ValueParser;

use super::output::{tell, warn};
use super::report;
use super::rule_options::AdviceOptions;
use crate::error::Error;
use crate::formats::{self, Sources};
use crate::run::{Destination, ModelOrRun, RunFolder, StoredRun};
use crate::stock::{Definition, InputError, Stock, Years};

#[derive(Args)]
pub struct ModelOptions {
    /// A Stock Synthesis folder, an ASAP .dat file, a pollock run folder, or a native model.toml or its folder
    pub model: PathBuf,
    /// Override a key of the model, as in natural_mortality.fixed=0.6; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

impl ModelOptions {
    pub fn read(&self) -> Result<(Stock, Sources), InputError> {
        let mut sources = Sources::default();
        Ok((formats::load(&self.model, &self.set, &mut sources)?, sources))
    }

    /// Reads the model, and says whether there are notes. It is not yet checked.
    pub fn read_unchecked(&self) -> Result<(Definition, Sources), InputError> {
        let mut sources = Sources::default();
        let definition = formats::load_unchecked(&self.model, &self.set, &mut sources)?;
        mention_notes(&sources);
        Ok((definition, sources))
    }

    /// The same, checked with the options for its advice in place, as it would be with `--set`.
    pub fn read_under(&self, advice: &AdviceOptions) -> Result<(Stock, Sources), InputError> {
        let (definition, sources) = self.read_unchecked()?;
        Ok((advice.settle(definition)?, sources))
    }

    /// Reads the model, prints its warnings, and says whether there are notes.
    pub fn load(&self) -> Result<(Stock, Sources), InputError> {
        let (stock, sources) = self.read()?;
        warn(&sources.warnings);
        mention_notes(&sources);
        Ok((stock, sources))
    }
}

/// The model that a path stands for where a run will also do, and the run if it is one.
pub fn model_or_run(path: &Path) -> Result<(PathBuf, Option<StoredRun>), InputError> {
    let stored_model = StoredRun::model_path(path);
    match ModelOrRun::at(path)? {
        ModelOrRun::Model => Ok((path.to_owned(), None)),
        ModelOrRun::ModelBesideRun => {
            let note = format!(
                "{} is read as a model, since the run that it holds was made from other files; that run's model is {}",
                path.display(),
                stored_model.display()
            );
            tell("note", &note);
            Ok((path.to_owned(), None))
        }
        ModelOrRun::Run(run) => {
            if formats::holds_model(path) {
                tell("note", &format!("{} is read as a run, with the options that it was given", path.display()));
            }
            warn(&run.warnings);
            Ok((stored_model, Some(*run)))
        }
    }
}

fn mention_notes(sources: &Sources) {
    if !sources.notes.is_empty() {
        let count = sources.notes.len();
        tell("note", &format!("`baranov check` lists what was filled in or has no effect ({count} in all)"));
    }
}

#[derive(Args)]
pub struct RunOptions {
    /// The folder for the run [default: a new runs/<model>-<n>]
    #[arg(long, value_name = "RUN")]
    pub out: Option<PathBuf>,
    /// Replace a run that the folder already holds
    #[arg(long)]
    force: bool,
    /// Leave out report.html and the Bayesian checks, which `baranov report` and `diagnose checks` can add later
    #[arg(long)]
    pub no_report: bool,
}

impl RunOptions {
    pub fn destination(&self) -> Destination<'_> {
        Destination { out: self.out.as_deref(), force: self.force }
    }
}

/// Adds the report to a run whose results have been written, and puts them all in place of any earlier ones.
pub fn conclude(folder: &mut RunFolder, no_report: bool) -> Result<(), Error> {
    if !no_report {
        report::renew(&report::checked(&folder.written()?)?)?;
    }
    folder.publish()
}

pub fn count(least: u64, most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(least..=most)
}

/// Does `work` on so many threads, or else one for each core.
pub fn on_threads<T: Send>(threads: Option<usize>, work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build();
    pool.map_err(|error| Error::Failure(format!("cannot start threads: {error}")))?.install(work)
}

/// Parses a finite number that `valid` accepts.
pub fn number_where(text: &str, allowed: &str, valid: impl Fn(f64) -> bool) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|&value: &f64| value.is_finite() && valid(value))
        .ok_or_else(|| format!("give {allowed}"))
}

pub fn not_negative(text: &str) -> Result<f64, String> {
    number_where(text, "a number of 0 or more", |value| value >= 0.0)
}

pub fn years(text: &str) -> Result<Years, &'static str> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    first
        .trim()
        .parse()
        .and_then(|first| Ok(first..=last.trim().parse()?))
        .map_err(|_| "give a year, or two as in 2015-2019")
}

pub fn positive(text: &str) -> Result<f64, String> {
    number_where(text, "a number above 0", |value| value > 0.0)
}
