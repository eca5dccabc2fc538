//! When a fit or a posterior may be called converged.

mod bounds;
mod modes;
mod stalls;
mod transitions;
mod warnings;

use serde_json::Value;

use crate::workspace::{Ran, Workspace, in_project};

fn example() -> String {
    in_project("examples/simulated")
}

/// A workspace with the simulated example in the folder `stock`.
fn with_example() -> Workspace {
    let workspace = Workspace::new();
    workspace.copy(example(), "stock");
    workspace
}

/// The JSON of a command that must finish without converging.
#[track_caller]
fn unconverged(workspace: &Workspace, command: &str, model: &str, options: &str) -> Value {
    let ran = workspace.run(command, model, &format!("{options} --json"));
    assert_eq!(ran.code, 3, "{}{}", ran.stderr, ran.stdout);
    serde_json::from_str(&ran.stdout).unwrap()
}

/// What a command printed, with its paragraphs on one line.
fn unwrapped(ran: &Ran) -> String {
    ran.stdout.replace("\n  ", " ")
}
