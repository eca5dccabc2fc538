//! Edits of the small model.

use serde_json::Value;

use crate::workspace::{Workspace, in_project};

pub const STARTER: &str = "starter.ss";
pub const DATA: &str = "data.ss";
pub const CONTROL: &str = "control.ss";
pub const FORECAST: &str = "forecast.ss";
pub const WEIGHTS: &str = "wtatage.ss";

/// A file, some text in it, and what takes the place of that text.
pub type Edit<'a> = (&'a str, &'a str, &'a str);

/// A workspace whose folder `ss3` holds the edited model.
pub fn edited(edits: &[Edit]) -> Workspace {
    let workspace = Workspace::new();
    workspace.copy(in_project("tests/data/ss3-small"), "ss3");
    for (file, old, new) in edits {
        workspace.replace(&format!("ss3/{file}"), old, new);
    }
    workspace
}

/// The objective, the series and the derived quantities at the starting values.
pub fn results(workspace: &Workspace, options: &str) -> [Value; 3] {
    let evaluated = workspace.json("evaluate", "ss3", options);
    ["objective", "series", "derived"].map(|key| evaluated[key].clone())
}

pub fn warnings(workspace: &Workspace, options: &str) -> String {
    workspace.json("check", "ss3", options)["warnings"].to_string()
}

/// Checks that the model with the `odd` edits warns in these words, and gives the results of that with the `plain` ones.
#[track_caller]
pub fn assert_read_as(odd: &[Edit], plain: &[Edit], words: &str) {
    let workspace = edited(odd);
    let warnings = warnings(&workspace, "");
    assert!(warnings.contains(words), "\"{words}\" is not in {warnings}");
    assert!(results(&workspace, "") == results(&edited(plain), ""), "{odd:?} is not read as {plain:?}");
}
