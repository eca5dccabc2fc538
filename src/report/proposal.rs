//! What is said of the obstacles to sampling, and of the overlay that `sample` proposes.

use std::path::Path;

use serde_json::{Value, json};

use crate::run::OverlayFile;

/// A warning names so many of the parameters.
const NAMED: usize = 5;

pub struct Proposal {
    pub file: OverlayFile,
    /// Those that it restrains, the worst obstacle first.
    pub parameters: Vec<String>,
    /// How far the mode's OFL moves under it, as a share.
    pub ofl_change: f64,
}

/// The warning that names the obstacles, the worst first.
pub fn obstacle_warning(names: &[&str]) -> String {
    let (named, others) = names.split_at(names.len().min(NAMED));
    let more = if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
    format!("sampling is slow, since the data do not inform {}{more}", named.join(", "))
}

/// The comment at the head of an overlay's file.
pub fn preface(ofl_change: f64) -> String {
    format!(
        "# `baranov sample` proposed this overlay, since the data leave these parameters too loose to sample quickly.\n\
         # Each is fixed at its estimate, or has a normal prior about it with an SD of three standard errors.\n\
         # The OFL at the mode moves by {:.2}%. The median can move further, and sigma may be too low.\n\
         # Change or delete any line, and give this file to `baranov sample` as its model.\n",
        100.0 * ofl_change.abs()
    )
}

impl Proposal {
    /// How to use it while it lies at `path`.
    fn advice(&self, path: &Path) -> String {
        format!(
            "an overlay that fixes or gives weak priors to {} of the parameters should be sampled faster, and moves the \
             mode's OFL by {:.2}%; to use it, run `baranov sample {}`",
            self.parameters.len(),
            100.0 * self.ofl_change.abs(),
            shlex::try_quote(&path.display().to_string()).unwrap_or_default()
        )
    }

    /// For as long as the run goes on.
    pub fn first_warning(&self) -> String {
        let OverlayFile { path, final_path, .. } = &self.file;
        if path == final_path {
            return self.advice(path);
        }
        format!(
            "{}. Once this run has replaced the earlier one, the file is {}",
            self.advice(path),
            final_path.display()
        )
    }

    /// For the run's results.
    pub fn last_warning(&self) -> String {
        self.advice(&self.file.final_path)
    }

    pub fn json(&self) -> Value {
        json!({
            "path": self.file.final_path.display().to_string(),
            "sha256": self.file.sha256,
            "parameters": self.parameters,
            "ofl_change": self.ofl_change,
        })
    }
}
