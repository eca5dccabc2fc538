//! What is said of an overlay that `sample` proposes.

use std::path::PathBuf;

use serde_json::{Value, json};

use crate::stock::Restraint;

/// A warning names so many of the parameters.
const NAMED: usize = 5;

pub struct Proposal {
    /// The overlay's file.
    pub path: PathBuf,
    /// By the name of the parameter, the worst obstacle first.
    pub restraints: Vec<(String, Restraint)>,
    /// At the mode of the model as it is.
    pub ofl: f64,
    /// At the mode under the overlay.
    pub restrained_ofl: f64,
}

impl Proposal {
    /// As a share of the OFL.
    pub fn ofl_change(&self) -> f64 {
        if self.restrained_ofl == self.ofl { 0.0 } else { self.restrained_ofl / self.ofl - 1.0 }
    }

    fn names(&self) -> Vec<&str> {
        self.restraints.iter().map(|(name, _)| name.as_str()).collect()
    }

    /// The comment at the head of the file.
    pub fn preface(&self) -> String {
        format!(
            "# `baranov sample` proposed this overlay, since the data leave these parameters too loose to sample quickly.\n\
             # Each is fixed at its estimate, or has a normal prior about it with an SD of three standard errors.\n\
             # The OFL at the mode moves by {:.2}%. The median can move further, and sigma may be too low.\n\
             # Change or delete any line, and give this file to `baranov sample` as its model.\n",
            100.0 * self.ofl_change().abs()
        )
    }

    pub fn warning(&self) -> String {
        let path = self.path.display().to_string();
        let names = self.names();
        let more = names.len().checked_sub(NAMED).filter(|&count| count > 0).map(|count| format!(" and {count} more"));
        format!(
            "sampling is slow, since the data do not inform {}{}. An overlay that fixes these or gives them weak priors \
             moves the mode's OFL by {:.2}%; to use it, run `baranov sample {}`",
            names[..names.len().min(NAMED)].join(", "),
            more.unwrap_or_default(),
            100.0 * self.ofl_change().abs(),
            shlex::try_quote(&path).unwrap_or_default()
        )
    }

    pub fn json(&self) -> Value {
        json!({ "path": self.path.display().to_string(), "parameters": self.names(), "ofl_change": self.ofl_change() })
    }
}
