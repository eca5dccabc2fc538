//! Baranov against its peers: the gradient of the 2025 hake model against the same model in TMB, and the fits and the
//! gradient against Stock Synthesis. Nothing is timed against a peer that gives another answer.
//!
//! `BARANOV_CASES` names the folder of reference assessments. `BARANOV_SS3` may name an SS3 executable, which should be
//! the optimised build.

mod command;
mod fits;
mod gradients;
mod ss3;
mod tmb;

use std::path::Path;

fn main() {
    let Some(cases) = std::env::var_os("BARANOV_CASES") else {
        return println!("Skipped: set BARANOV_CASES to the folder of reference assessments");
    };
    let case = |name: &str| Path::new(&cases).join("ss3").join(name);
    let hake = case("hake-2025");
    let ours = gradients::against_tmb(&hake.join("model"));

    let Some(executable) = std::env::var_os("BARANOV_SS3") else {
        return println!("\nSet BARANOV_SS3 to an SS3 executable to time that too");
    };
    let ss3 = ss3::Ss3::new(Path::new(&executable));
    println!("\nOne value and gradient of hake-2025 in SS3's last phase");
    let theirs = ss3.seconds_per_gradient(&hake.join("model"), &hake.join("off-mode/ss3.par"));
    println!("  SS3 {:.0} µs, Baranov {:.1} µs: SS3 over Baranov {:.0}", 1e6 * theirs, 1e6 * ours, theirs / ours);

    println!("\nA fit from the starting values, with asymptotic errors");
    for name in ["hake-2025", "sardine-2024"] {
        fits::against_ss3(&ss3, name, &case(name).join("model"));
    }
}
