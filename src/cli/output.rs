//! What a command hands back, and what it says along the way.

use std::io::Write;

use crate::diagnose::folded;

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

pub fn warn(warnings: &[String]) {
    folded(warnings).iter().for_each(|warning| tell("warning", warning));
}
