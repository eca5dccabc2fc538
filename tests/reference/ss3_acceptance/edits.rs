//! Edits of the small model.

use serde_json::Value;

use crate::workspace::{Desk, in_project};

pub const STARTER: &str = "starter.ss";
pub const DATA: &str = "data.ss";
pub const CONTROL: &str = "control.ss";
pub const FORECAST: &str = "forecast.ss";
pub const WEIGHTS: &str = "wtatage.ss";

/// A file, some text in it, and what takes the place of that text.
pub type Edit<'a> = (&'a str, &'a str, &'a str);

/// A desk whose folder `ss3` holds the edited model.
pub fn edited(edits: &[Edit]) -> Desk {
    let desk = Desk::new();
    desk.copy(in_project("tests/data/ss3-small"), "ss3");
    for (file, old, new) in edits {
        desk.replace(&format!("ss3/{file}"), old, new);
    }
    desk
}

/// The objective, the series and the derived quantities at the starting values.
pub fn results(desk: &Desk, options: &str) -> [Value; 3] {
    let evaluated = desk.json("evaluate", "ss3", options);
    ["objective", "series", "derived"].map(|key| evaluated[key].clone())
}

pub fn warnings(desk: &Desk, options: &str) -> String {
    desk.json("check", "ss3", options)["warnings"].to_string()
}

/// Checks that the model with the `odd` edits warns in these words, and gives the results of that with the `plain` ones.
#[track_caller]
pub fn assert_read_as(odd: &[Edit], plain: &[Edit], words: &str) {
    let desk = edited(odd);
    let warnings = warnings(&desk, "");
    assert!(warnings.contains(words), "\"{words}\" is not in {warnings}");
    assert!(results(&desk, "") == results(&edited(plain), ""), "{odd:?} is not read as {plain:?}");
}
