//! One value and gradient of each real length-based assessment, against Stock Synthesis.

use std::path::Path;

use baranov::internals::{Objective, ObjectiveKind, ParameterMap, Sources, Space, load, through_phases};
use statrs::statistics::{Data, OrderStatistics};

use crate::command::{baranov, run};
use crate::gradients::{displaced, seconds_per_gradient};
use crate::ss3::{Searches, Ss3};

const CASES: [&str; 6] = [
    "alaska-skate-2023",
    "albacore-south-atlantic",
    "big-skate-2019",
    "petrale-2023",
    "striped-marlin-swpo-2025",
    "yellowtail-rockfish-2025",
];
/// An evaluation of these models takes SS3 up to half a second, so few are enough.
const SEARCHES: Searches = Searches { short: 5, long: 45, repeats: 1 };
const ROUNDS: usize = 21;
/// The two programs' objectives agree within this.
const TOLERANCE: f64 = 0.01;

pub fn against_ss3(ss3: &Ss3, cases: &Path) {
    println!("\nOne value and gradient of the length-based assessments, in SS3's last phase");
    for name in CASES {
        let model = cases.join(name).join("model");
        let par = cases.join(name).join("off-mode/ss3.par");
        assert_agreement(ss3, &model, &par);
        let theirs = ss3.seconds_per_gradient(&model, &par, SEARCHES);
        let ours = at_the_mode(&model);
        let ratio = theirs / ours;
        println!("  {name}: SS3 {:.1} ms, Baranov {:.3} ms: SS3 over Baranov {ratio:.0}", 1e3 * theirs, 1e3 * ours);
    }
}

fn assert_agreement(ss3: &Ss3, model: &Path, par: &Path) {
    let theirs = ss3.search(model, par, 0).objective;
    let finished = run(baranov().arg("evaluate").arg(model).arg("--json").arg("--par").arg(par));
    let result: serde_json::Value = serde_json::from_str(&finished.printed).expect("evaluate prints JSON");
    let ours = result["objective"].as_f64().expect("evaluate gives the objective");
    assert!((ours - theirs).abs() < TOLERANCE, "{}: SS3 gives {theirs} for {ours}", model.display());
}

/// The median seconds of Baranov's value and gradient.
fn at_the_mode(model: &Path) -> f64 {
    let stock = load(model, &[], &mut Sources::default()).expect("the model loads");
    let point = through_phases(&stock, ObjectiveKind::Mode).expect("the model fits");
    let coordinates = ParameterMap::new(&stock, Space::Bounded);
    let mode = coordinates.locate(&stock, &point);
    let positions = [displaced(&mode, 1e-9), mode];
    let mut objective = Objective::new(&stock, &coordinates, ObjectiveKind::Mode);
    let seconds: Vec<f64> = (0..ROUNDS).map(|_| seconds_per_gradient(objective.program(), &positions)).collect();
    Data::new(seconds).median()
}
