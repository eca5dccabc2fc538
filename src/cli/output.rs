//! What a command hands back, and what it says along the way.

use std::collections::BTreeSet;
use std::io::Write;
use std::sync::{Mutex, PoisonError};

use crate::workflow::folded;

pub struct Output {
    pub text: String,
    pub json: serde_json::Value,
    pub converged: bool,
}

impl Output {
    pub fn new(text: String, json: serde_json::Value) -> Self {
        Self { text, json, converged: true }
    }
}

/// Writes a labelled message to standard error. If that is closed, there is nowhere left to complain.
pub fn tell(label: &str, message: &str) {
    drop(writeln!(std::io::stderr(), "{label}: {message}"));
}

/// Each warning is printed once, however many steps of a command meet it.
pub fn warn(warnings: &[String]) {
    static PRINTED: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let mut printed = PRINTED.lock().unwrap_or_else(PoisonError::into_inner);
    for warning in folded(warnings) {
        if printed.insert(warning.clone()) {
            tell("warning", &warning);
        }
    }
}
