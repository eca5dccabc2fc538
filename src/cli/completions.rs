//! `baranov completions`

use clap_complete::Shell;
use serde_json::json;

use crate::report::command::Output;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  baranov completions bash > ~/.baranov.bash")]
pub struct Arguments {
    /// The shell to write the script for. Source the script from that shell's start-up file
    shell: Shell,
}

pub fn run(arguments: &Arguments, mut commands: clap::Command) -> Output {
    let mut bytes = Vec::new();
    clap_complete::generate(arguments.shell, &mut commands, "baranov", &mut bytes);
    let script = String::from_utf8_lossy(&bytes);
    Output::new(script.to_string(), json!({ "script": script }))
}
