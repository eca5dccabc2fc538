//! Diagnostics do not depend on how rows are split, on a starting value that no data inform, or on how wide a bound is.

mod doubtful_fits;
mod peels;
mod profiles;
mod split_rows;

use serde_json::Value;

use crate::workspace::{Workspace, assert_close, in_project, number};

/// With a copy of the simulated example as `model`.
fn example() -> Workspace {
    let workspace = Workspace::new();
    workspace.copy(in_project("examples/simulated"), "model");
    workspace
}

fn diagnose(workspace: &Workspace, step: &str, options: &str) -> Value {
    workspace.json("diagnose", step, &format!("{options} --no-report"))
}

/// The same in shape, and in every number to five digits.
#[track_caller]
fn assert_alike(found: &Value, expected: &Value) {
    match (found, expected) {
        (Value::Number(_), Value::Number(_)) => {
            assert_close(number(found), number(expected), 1e-5 * number(expected).abs().max(1.0));
        }
        (Value::Array(found), Value::Array(expected)) => {
            assert_eq!(found.len(), expected.len());
            for (found, expected) in found.iter().zip(expected) {
                assert_alike(found, expected);
            }
        }
        (Value::Object(_), Value::Object(fields)) => {
            for (key, expected) in fields.iter() {
                assert_alike(&found[key], expected);
            }
        }
        _ => assert_eq!(found, expected),
    }
}
