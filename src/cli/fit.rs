//! `baranov fit`

use super::options::{ModelOptions, RunOptions};
use super::rule_options::AdviceOptions;
use crate::error::Error;
use crate::report::command::{self, Output};
use crate::workflow::{Observer, fit};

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

pub fn run(arguments: &Arguments, observer: &dyn Observer) -> Result<Output, Error> {
    let request = fit::Request {
        model: arguments.model.request(),
        management: arguments.advice.request(),
        run: arguments.run.request(arguments.ss3_output),
    };
    let stored = fit::run(&request, observer)?;
    Ok(command::fit(&stored.fit, &stored.path))
}
