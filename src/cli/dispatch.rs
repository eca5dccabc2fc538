//! Parses the command line, runs the command, and maps how it ended to an exit code.

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use super::terminal::{Terminal, print_message, print_output};
use super::{
    advise, bootstrap, bridge, buffer, check, completions, convert, diagnose, draws, evaluate, fit, init, prepare,
    prior, report, restate, resume, sample, simulate, study,
};
use crate::error::Error;
use crate::report::command::Output;

/// Bayesian fish stock assessment: from the model you already have to OFL, ABC and sigma
#[derive(Parser)]
#[command(name = "baranov", version)]
#[command(after_help = "Exit codes: 0 done, 2 bad input or usage, 3 finished but not converged, 1 anything else

Example:
  baranov init my-stock
  baranov sample my-stock")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object and nothing else
    #[arg(long, global = true, display_order = 100)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Write a commented example to start from
    Init(init::Arguments),
    /// Read a model, describe it, and list what is ignored
    Check(check::Arguments),
    /// Give the objective at given values, with no fitting
    Evaluate(evaluate::Arguments),
    /// Find the mode, with asymptotic errors
    Fit(fit::Arguments),
    /// Sample the posterior, through to OFL, ABC and sigma
    Sample(sample::Arguments),
    /// Go on with a run that was stopped, or extend one that has finished
    Resume(resume::Arguments),
    /// Give a stored run's advice under any rule, with buffers and decision tables
    Advise(advise::Arguments),
    /// Write the draws of every quantity under one of a run's scenarios, as netCDF
    Draws(draws::Arguments),
    /// Write a run's HTML report, or a comparison of several runs
    Report(report::Arguments),
    /// Run jitters, profiles, retrospectives and the other diagnostics, and add them to a run's report
    Diagnose(diagnose::Arguments),
    /// Show why the advice moved between two models, one group of changes at a time
    Bridge(bridge::Arguments),
    /// Write a model with new data, drawn from known true values
    Simulate(simulate::Arguments),
    /// Fit a model again to new data about its own predictions
    Bootstrap(bootstrap::Arguments),
    /// Fit models to many simulated replicates, or run a list of real models, here or on a cluster
    Study(study::Arguments),
    /// Turn raw samples and surveys into the tables that a model reads
    Prepare(prepare::Arguments),
    /// Write a model in the native format
    Convert(convert::Arguments),
    /// Give the buffers from the OFL to the ABC and the catch target, with no model
    Buffer(buffer::Arguments),
    /// Give selectivity or stock-recruit parameters in another program's terms
    Restate(restate::Arguments),
    /// Print a prior with its quantiles
    Prior(prior::Arguments),
    /// Print the script that completes commands and options in a shell
    Completions(completions::Arguments),
}

const EXIT_FAILURE: u8 = 1;
const EXIT_BAD_INPUT: u8 = 2;
const EXIT_NOT_CONVERGED: u8 = 3;

/// Runs the `baranov` command with the process's arguments.
pub fn main() -> ExitCode {
    let Arguments { command, json } = Arguments::parse();
    match run(command, json).and_then(|output| print_output(&output, json).map(|()| output.converged)) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(EXIT_NOT_CONVERGED),
        Err(error) => {
            print_message("error", &error.to_string());
            ExitCode::from(if matches!(error, Error::Input(_)) { EXIT_BAD_INPUT } else { EXIT_FAILURE })
        }
    }
}

/// Any progress bar has been cleared when this returns.
fn run(command: Command, json: bool) -> Result<Output, Error> {
    let observer = &Terminal::default();
    match command {
        Command::Init(arguments) => init::run(&arguments),
        Command::Check(arguments) => check::run(&arguments, json, observer),
        Command::Evaluate(arguments) => evaluate::run(&arguments, observer),
        Command::Fit(arguments) => fit::run(&arguments, observer),
        Command::Sample(arguments) => sample::run(&arguments, observer),
        Command::Resume(arguments) => resume::run(&arguments, observer),
        Command::Advise(arguments) => advise::run(&arguments, observer),
        Command::Draws(arguments) => draws::run(&arguments, observer),
        Command::Report(arguments) => report::run(&arguments, observer),
        Command::Diagnose(arguments) => diagnose::run(&arguments, observer),
        Command::Bridge(arguments) => bridge::run(&arguments, observer),
        Command::Simulate(arguments) => simulate::run(&arguments, observer),
        Command::Bootstrap(arguments) => bootstrap::run(&arguments, observer),
        Command::Study(arguments) => study::run(&arguments, observer),
        Command::Restate(arguments) => restate::run(&arguments),
        Command::Prepare(arguments) => prepare::run(&arguments, observer),
        Command::Convert(arguments) => convert::run(&arguments, observer),
        Command::Buffer(arguments) => buffer::run(&arguments, observer),
        Command::Prior(arguments) => prior::run(&arguments),
        Command::Completions(arguments) => Ok(completions::run(&arguments, Arguments::command())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check_examples(command: &mut clap::Command, name: &str) {
        let help = command.render_long_help().to_string();
        assert!(help.trim_end().rsplit("\n\n").next().unwrap().starts_with("Example"), "{name} ends with no example");
        for line in command.get_after_help().unwrap().to_string().lines().filter(|line| line.starts_with("  baranov")) {
            let words = shlex::split(line).unwrap().into_iter().take_while(|word| word != ">");
            let error = Arguments::try_parse_from(words).err().map(|error| error.to_string());
            assert!(line.trim().starts_with(name) && error.is_none(), "{line}: {error:?}");
        }
        for subcommand in command.get_subcommands_mut().filter(|subcommand| subcommand.get_name() != "help") {
            check_examples(subcommand, &format!("{name} {}", subcommand.get_name()));
        }
    }

    #[test]
    fn every_help_ends_with_an_example_that_parses() {
        check_examples(&mut Arguments::command(), "baranov");
    }
}
