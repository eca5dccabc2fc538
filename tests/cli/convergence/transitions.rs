//! What is judged of the sampler's transitions, and coordinates that keep them short.

use baranov::internals::{Objective, ObjectiveKind, ParameterMap, Sources, Space, load};
use nalgebra::DMatrix;

use super::{example, unconverged, unwrapped};
use crate::workspace::{Workspace, assert_close, in_project, number};

#[test]
fn thinning_changes_neither_ebfmi_nor_divergences_nor_depths_even_after_a_resume() {
    let workspace = Workspace::new();
    // With no data but its catches, the stock meets cliffs that no step is short enough for.
    let no_data = "--set composition.trawl.weight=0 --set composition.survey.weight=0 --set index.survey.weight=0";
    let rough = format!("{no_data} --target-accept 0.2 --max-depth 3 --warmup 60 --no-report");
    let all = unconverged(&workspace, "sample", &example(), &format!("{rough} --draws 200"));
    let thinned = unconverged(&workspace, "sample", &example(), &format!("{rough} --draws 20 --thin 10 --out run"));
    let resumed = unconverged(&workspace, "resume", "run", "--budget 0s --no-report");
    assert!(number(&all["divergences"]) > 0.0 && number(&all["at_max_depth"]) > 0.0, "{all}");
    for key in ["transitions", "divergences", "at_max_depth", "min_ebfmi", "max_depth"] {
        assert_eq!((&thinned[key], &resumed[key]), (&all[key], &all[key]), "{key}");
    }
    assert_eq!(unconverged(&workspace, "resume", "run", "--draws 30 --no-report")["transitions"], 4 * 300);
}

#[test]
fn trajectories_that_are_cut_short_are_reported_before_the_draws_and_after() {
    let ran = Workspace::new().run("sample", &example(), "--max-depth 1 --draws 50 --no-report");
    assert!(
        ran.stderr.contains("sampling is slow: most trajectories reach the maximum tree depth of 1"),
        "{}",
        ran.stderr
    );
    assert!(unwrapped(&ran).contains("reached the maximum tree depth of 1"), "{}", ran.stdout);
}

#[test]
fn an_abc_at_its_cap_can_converge() {
    let result = Workspace::new().json(
        "sample",
        &in_project("examples/sardine-1998"),
        "--rule sardine-1998 --sst 17.5 --no-report",
    );
    assert!(number(&result["min_ess_tail"]) >= 400.0);
}

#[test]
fn coordinates_across_years_without_catch_keep_the_density() {
    let workspace = Workspace::new();
    workspace.json("convert", &in_project("tests/data/asap-small/small.dat"), "--out stock");
    for row in ["2001,1,hook_and_line,52", "2002,1,hook_and_line,49", "2003,1,trawl,185"] {
        workspace.replace("stock/catches.csv", row, &format!("{},0", row.rsplit_once(',').unwrap().0));
    }
    let stock = load(&workspace.path("stock"), &[], &mut Sources::default()).unwrap();
    let plain = ParameterMap::new(&stock, Space::Unconstrained);
    let across = ParameterMap::across_catch_gaps(&stock);
    let to_plain = |position: &[f64]| plain.locate(&stock, &across.point(&stock, position));
    let start = across.locate(&stock, &baranov::internals::ParameterValues::start(&stock));
    let offset = |shift: f64| {
        let position: Vec<f64> = start.iter().zip(1..).map(|(x, place)| x + shift * f64::from(place).sin()).collect();
        let back = across.locate(&stock, &across.point(&stock, &position));
        for (&there, &back) in position.iter().zip(&back) {
            assert_close(back, there, 1e-8);
        }
        let slopes = |place: usize| {
            let moved = |step: f64| {
                let mut moved = position.clone();
                moved[place] += step;
                to_plain(&moved)
            };
            moved(1e-6).into_iter().zip(moved(-1e-6)).map(|(above, below)| (above - below) / 2e-6)
        };
        let jacobian = DMatrix::from_iterator(start.len(), start.len(), (0..start.len()).flat_map(slopes));
        let value = |coordinates, position: &[f64]| {
            Objective::new(&stock, coordinates, ObjectiveKind::Posterior).program().value(position)
        };
        assert!(to_plain(&position).iter().zip(&position).any(|(plain, across)| (plain - across).abs() > 0.01));
        value(&across, &position) - value(&plain, &to_plain(&position)) + jacobian.determinant().abs().ln()
    };
    assert_close(offset(0.03), offset(-0.1), 1e-5);
}
