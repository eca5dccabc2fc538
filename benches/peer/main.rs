//! Baranov against its peers: the gradient of the 2025 hake model against the same model in TMB, and the fits and the
//! gradient against Stock Synthesis. Nothing is timed against a peer that gives another answer.
//!
//! `BARANOV_CASES` names the folder of reference assessments. `BARANOV_SS3` may name an SS3 executable, which should be
//! the optimised build. With the argument `lengths`, only the gradients of the length-based assessments are timed.

mod command;
mod fits;
mod gradients;
mod lengths;
mod ss3;
mod tmb;

use std::path::Path;

fn main() {
    let Some(cases) = std::env::var_os("BARANOV_CASES") else {
        return println!("Skipped: set BARANOV_CASES to the folder of reference assessments");
    };
    let ss3 = std::env::var_os("BARANOV_SS3").map(|executable| ss3::Ss3::new(Path::new(&executable)));
    if !std::env::args().any(|argument| argument == "lengths") {
        age_based(Path::new(&cases), ss3.as_ref());
    }
    match &ss3 {
        Some(ss3) => lengths::against_ss3(ss3, &Path::new(&cases).join("ss3-lengths")),
        None => println!("\nSet BARANOV_SS3 to an SS3 executable to time that too"),
    }
}

fn age_based(cases: &Path, ss3: Option<&ss3::Ss3>) {
    let case = |name: &str| cases.join("ss3").join(name);
    let hake = case("hake-2025");
    let ours = gradients::against_tmb(&hake.join("model"));

    let Some(ss3) = ss3 else { return };
    println!("\nOne value and gradient of hake-2025 in SS3's last phase");
    let searches = ss3::Searches { short: 20, long: 220, repeats: 3 };
    let theirs = ss3.seconds_per_gradient(&hake.join("model"), &hake.join("off-mode/ss3.par"), searches);
    println!("  SS3 {:.0} µs, Baranov {:.1} µs: SS3 over Baranov {:.0}", 1e6 * theirs, 1e6 * ours, theirs / ours);

    println!("\nA fit from the starting values, with asymptotic errors");
    for name in ["hake-2025", "sardine-2024"] {
        fits::against_ss3(ss3, name, &case(name).join("model"));
    }
}
