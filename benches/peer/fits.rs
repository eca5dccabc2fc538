//! A whole `baranov fit`, with its standard errors, from the model's files to its own.

use chains::quantile;

use crate::cases::Case;
use crate::command::{baranov, finish};
use crate::ss3;

/// Two objectives within this of each other are at the same mode.
const TOLERANCE: f64 = 0.01;
/// A fit may be short enough for one busy spell to matter. It is repeated up to this count, or for these seconds.
const REPEATS: usize = 5;
const ENOUGH_SECONDS: f64 = 3.0;

pub struct Fit {
    /// The median over the repeats.
    pub seconds: f64,
    objective: f64,
    pub converged: bool,
}

impl Fit {
    /// How far this objective lies above SS3's, if they are at different modes.
    pub fn excess_over(&self, theirs: &ss3::Fit) -> Option<f64> {
        let excess = self.objective - theirs.objective;
        if excess.abs() < TOLERANCE { None } else { Some(excess) }
    }

    /// SS3's time over this one, unless SS3 has found a better mode.
    pub fn ratio(&self, theirs: &ss3::Fit) -> Option<f64> {
        self.excess_over(theirs).is_none_or(|excess| excess < 0.0).then_some(theirs.seconds / self.seconds)
    }
}

pub fn measure(case: &Case) -> Fit {
    let mut seconds = Vec::new();
    loop {
        let folder = tempfile::tempdir().expect("a temporary folder is made");
        let out = folder.path().join("run");
        let finished = finish(baranov().arg("fit").arg(case.model()).args(["--no-report", "--json", "--out"]).arg(out));
        let result = finished.result();
        seconds.push(finished.seconds);
        if seconds.len() == REPEATS || seconds.iter().sum::<f64>() >= ENOUGH_SECONDS {
            let objective = result["objective"].as_f64().expect("the fit gives its objective");
            return Fit { seconds: quantile(&seconds, 0.5), objective, converged: result["converged"] == true };
        }
    }
}
