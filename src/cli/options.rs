//! The options that several commands share, and the parsers of their values.

use std::path::PathBuf;

use clap::Args;
use clap::builder::RangedU64ValueParser;

use crate::stock::Years;
use crate::workflow::{ModelRequest, NewRun};

#[derive(Args)]
pub struct ModelOptions {
    /// A Stock Synthesis folder, an ASAP .dat file, a pollock run folder, or a native model.toml or its folder
    model: PathBuf,
    /// Override a key of the model, as in natural_mortality.fixed=0.6; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

impl ModelOptions {
    pub fn request(&self) -> ModelRequest {
        ModelRequest { path: self.model.clone(), overrides: self.set.clone() }
    }
}

#[derive(Args)]
pub struct RunOptions {
    /// The folder for the run [default: a new runs/<model>-<n>]
    #[arg(long, value_name = "RUN")]
    out: Option<PathBuf>,
    /// Replace a run that the folder already holds
    #[arg(long)]
    force: bool,
    /// Leave out report.html and the Bayesian checks, which `baranov report` and `diagnose checks` can add later
    #[arg(long)]
    no_report: bool,
}

impl RunOptions {
    pub fn request(&self, source_output: bool) -> NewRun {
        NewRun { out: self.out.clone(), force: self.force, with_report: !self.no_report, source_output }
    }
}

pub fn count(least: u64, most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(least..=most)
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
