//! `baranov advise`

use std::path::PathBuf;

use serde_json::json;

use super::options::AdviceOptions;
use super::output::{Output, tell};
use crate::advice::Policy;
use crate::error::Error;
use crate::estimate::run::StoredRun;
use crate::report::{advice, json};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  baranov advise runs/sardine-1 --rule sardine --emsy 0.163 --category 2 --pstar 0.40"
)]
pub struct Arguments {
    /// A folder that fit or sample wrote
    run: PathBuf,
    #[command(flatten)]
    advice: AdviceOptions,
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    let run = StoredRun::open(&arguments.run)?;
    let specification = run.advise(&Policy::new(&arguments.advice.apply(run.stock.clone())?)?)?;
    let converged = run.record.converged;
    if !converged {
        tell("warning", "the run did not converge, so this advice cannot be trusted");
    }
    Ok(Output::new(
        advice::text(&specification),
        json::extended(json!(specification), json!({ "converged": converged })),
    ))
}
