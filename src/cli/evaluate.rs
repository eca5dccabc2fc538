//! `baranov evaluate`

use std::path::{Path, PathBuf};

use super::options::ModelOptions;
use super::output::{Output, tell, warn};
use crate::error::Error;
use crate::estimate::{Evaluation, run};
use crate::formats::{Sources, ss3};
use crate::report::{json, results};
use crate::stock::{Problem, Stock};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  baranov evaluate my-assessment --par my-assessment/ss3.par")]
pub struct Arguments {
    #[command(flatten)]
    model: ModelOptions,
    /// Parameter values: a Stock Synthesis .par file, or a fit's mode.json [default: the starting values]
    #[arg(long, value_name = "FILE")]
    par: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    let (mut stock, _) = arguments.model.load()?;
    if let Some(path) = &arguments.par {
        let mut sources = Sources::default();
        stock = with_values(stock, path, &mut sources)?;
        sources.notes.iter().for_each(|note| tell("note", note));
        warn(&sources.warnings);
    }
    let evaluation = Evaluation::new(&stock)?;
    warn(&evaluation.warnings);
    Ok(Output::new(results::evaluation(&stock, &evaluation), json::evaluation(&stock, &evaluation)))
}

fn with_values(stock: Stock, path: &Path, sources: &mut Sources) -> Result<Stock, Problem> {
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json")) {
        return run::apply_mode_values(stock, path, sources);
    }
    let mut definition = stock.into_definition();
    ss3::apply_par(&mut definition, &ss3::read_par(path, sources)?, sources)?;
    Stock::new(definition)
}
