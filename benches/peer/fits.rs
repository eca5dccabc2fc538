//! A whole `baranov fit` against a whole run of SS3, each from the model's files to its own.

use std::path::Path;

use statrs::statistics::{Data, OrderStatistics};

use crate::command::{baranov, run};
use crate::ss3::Ss3;

/// Two objectives within this of each other are at the same mode.
const TOLERANCE: f64 = 0.01;
/// Baranov's fit is short enough for one busy spell to matter, so it takes the median of so many.
const REPEATS: usize = 5;

pub fn against_ss3(ss3: &Ss3, name: &str, model: &Path) {
    let theirs = ss3.fit(model);
    let fit = |_| {
        let folder = tempfile::tempdir().expect("a temporary folder is made");
        let out = folder.path().join("run");
        let finished = run(baranov().arg("fit").arg(model).args(["--no-report", "--json", "--out"]).arg(out));
        let result: serde_json::Value = serde_json::from_str(&finished.printed).expect("the fit prints JSON");
        let ours = result["objective"].as_f64().expect("the fit gives its objective");
        assert!((ours - theirs.objective).abs() < TOLERANCE, "{name}: SS3 reaches {} for {ours}", theirs.objective);
        finished.seconds
    };
    let ours = Data::new((0..REPEATS).map(fit).collect::<Vec<_>>()).median();
    println!(
        "  {name}: both reach {:.2}; SS3 {:.1} s, Baranov {ours:.2} s: SS3 over Baranov {:.0}",
        theirs.objective,
        theirs.seconds,
        theirs.seconds / ours
    );
}
