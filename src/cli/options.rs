//! The options that several commands share.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::output::{tell, warn};
use crate::estimate::run::{Record, RunFolder};
use crate::formats::{self, Sources};
use crate::stock::{Origin, Problem, Rule, Stock};

#[derive(Args)]
pub struct ModelOptions {
    /// A Stock Synthesis folder, an ASAP .dat file, or a native model.toml or its folder
    pub model: PathBuf,
    /// Override a key of the model, as in natural_mortality.fixed=0.6; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

impl ModelOptions {
    pub fn read(&self) -> Result<(Stock, Sources), Problem> {
        let mut sources = Sources::default();
        Ok((formats::load(&self.model, &self.set, &mut sources)?, sources))
    }

    /// Reads the model, prints its warnings, and says whether there are notes.
    pub fn load(&self) -> Result<(Stock, Sources), Problem> {
        let (stock, sources) = self.read()?;
        warn(&sources.warnings);
        if !sources.notes.is_empty() {
            let count = sources.notes.len();
            tell("note", &format!("`baranov check` lists what was filled in or has no effect ({count} in all)"));
        }
        Ok((stock, sources))
    }
}

#[derive(Args)]
#[command(next_help_heading = "Advice")]
pub struct AdviceOptions {
    /// The harvest rule [default: the model's, or else forecast]
    #[arg(long, value_parser = rule_parser())]
    rule: Option<Rule>,
    /// The stock's category, which sets the least sigma: 1, 2 or 3 [default: the model's, or else 1]
    #[arg(long)]
    category: Option<u8>,
    /// The accepted probability of overfishing, above 0 and at most 0.5 [default: the model's, or else 0.45]
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    pstar: Option<f64>,
    /// The sardine rule's exploitation rate at MSY
    #[arg(long, value_name = "E", conflicts_with = "sst", allow_negative_numbers = true)]
    emsy: Option<f64>,
    /// The three-year mean CalCOFI temperature in degrees Celsius, from which the sardine rule takes EMSY
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    sst: Option<f64>,
}

fn rule_parser() -> impl TypedValueParser<Value = Rule> {
    PossibleValuesParser::new(Rule::NAMES.map(|(name, _)| name))
        .try_map(|name| Rule::NAMES.iter().find(|(own, _)| *own == name).map(|&(_, rule)| rule).ok_or("unknown rule"))
}

impl AdviceOptions {
    /// The stock with these options in place of its own management settings.
    pub fn apply(&self, stock: Stock) -> Result<Stock, Problem> {
        let mut definition = stock.into_definition();
        let management = &mut definition.management;
        // The model's EMSY belongs to its own rule, and lapses with it.
        if self.emsy.is_some() || self.sst.is_some() || self.rule.is_some_and(|rule| rule != Rule::Sardine) {
            (management.emsy, management.sst) = (self.emsy, self.sst);
        }
        management.rule = self.rule.or(management.rule);
        management.category = self.category.or(management.category);
        management.pstar = self.pstar.or(management.pstar);
        let given =
            [("category", self.category.map(f64::from)), ("pstar", self.pstar), ("emsy", self.emsy), ("sst", self.sst)];
        for (key, _) in given.iter().filter(|(_, value)| value.is_some()) {
            definition.origins.insert(format!("management.{key}"), Origin::file(format!("--{key}")));
        }
        Stock::new(definition)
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
}

impl RunOptions {
    /// Refuses a folder before any work is done for it.
    pub fn check(&self, record: &Record, sources: &Sources) -> Result<(), Problem> {
        self.out.as_ref().map_or(Ok(()), |out| RunFolder::check(out, self.force, record, &sources.inputs))
    }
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
