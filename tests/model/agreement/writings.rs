//! Two ways of writing one stock give the same outputs and the same diagnostics.

use std::collections::BTreeMap;

use baranov::internals::{ObjectiveKind, Sources, load};

use super::files::ModelFiles;
use super::generate;
use super::outputs::{self, Disagreements, Outputs};
use super::rewritings::{OF_LAYOUT, OF_MEANING, Writing};

const STOCKS: u64 = 40;
/// To save time, a rewriting is tried on no more of them than this.
const STOCKS_FOR_EACH: usize = 12;
const DIAGNOSED_STOCKS: u64 = 3;

/// The mode and the posterior differ in their bias adjustment, and in the projection's random recruitments.
fn purpose_for(seed: u64) -> ObjectiveKind {
    if seed.is_multiple_of(3) { ObjectiveKind::Mode } else { ObjectiveKind::Posterior }
}

#[test]
fn each_other_way_to_write_a_stock_gives_the_same_outputs() {
    let mut disagreements = Disagreements::default();
    let mut times_met: BTreeMap<&str, usize> = BTreeMap::new();
    for seed in 0..STOCKS {
        let files = generate::stock(seed);
        let purpose = purpose_for(seed);
        let original = Writing { expected: outputs::at_start(&files.load(), purpose), files };
        for (name, rewrite) in OF_LAYOUT.into_iter().chain(OF_MEANING) {
            let count = times_met.entry(name).or_default();
            if *count == STOCKS_FOR_EACH {
                continue;
            }
            let Some(Writing { files, expected }) = rewrite(original.clone()) else { continue };
            *count += 1;
            let found = outputs::at_start(&files.load(), purpose);
            disagreements.compare(&format!("stock {seed} with {name}"), &found, &expected, 1e-6);
        }
    }
    disagreements.assert_none();
    assert!(times_met.values().all(|&count| count >= 4), "{times_met:?}");
}

#[test]
fn a_converted_stock_gives_the_same_outputs_even_in_a_longer_projection() {
    let mut disagreements = Disagreements::default();
    for seed in 0..STOCKS {
        let workspace = generate::stock(seed).write();
        workspace.json("convert", "model.toml", "--out copy");
        let outputs_of = |model: &str| {
            let stock = load(&workspace.path(model), &["projection.years=7".into()], &mut Sources::default()).unwrap();
            outputs::at_start(&stock, purpose_for(seed))
        };
        disagreements.compare(&format!("stock {seed}"), &outputs_of("copy"), &outputs_of("model.toml"), 1e-9);
    }
    disagreements.assert_none();
}

/// The fit, and each step of `diagnose` that draws no random numbers.
fn diagnostics(files: &ModelFiles) -> Outputs {
    let workspace = files.write();
    let mut fit = workspace.json("fit", "model.toml", "--out run --no-report");
    fit["max_gradient"].take();
    fit["gradients"].take();
    let steps = [
        "retro run --peels 2",
        "hindcast run --peels 2",
        "residuals run",
        "aspm run",
        "reweight run --method francis --rounds 2",
        "profile run --over terminal_biomass --values 20000,30000",
    ];
    for step in steps {
        let ran = workspace.run_line(&format!("diagnose {step} --no-report --json --threads 1"));
        assert_eq!(ran.code, 0, "{step}: {}", ran.stderr);
        fit[step] = serde_json::from_str(&ran.stdout).unwrap();
    }
    outputs::of_json(&fit)
}

#[test]
fn all_those_ways_at_once_give_the_same_fit_and_diagnostics() {
    let mut disagreements = Disagreements::default();
    for seed in 0..DIAGNOSED_STOCKS {
        let files = generate::stock(seed);
        let mut writing = Writing { files: files.clone(), expected: Outputs::new() };
        for (_, rewrite) in OF_LAYOUT {
            writing = rewrite(writing.clone()).unwrap_or(writing);
        }
        disagreements.compare(&format!("stock {seed}"), &diagnostics(&writing.files), &diagnostics(&files), 1e-3);
    }
    disagreements.assert_none();
}
