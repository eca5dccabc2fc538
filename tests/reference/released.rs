//! Models and runs that an earlier release stored. `tests/data/format-N` is never written again.

use crate::workspace::{Workspace, assert_close, in_project, number, read_json};

fn workspace() -> Workspace {
    let workspace = Workspace::new();
    for folder in ["", "/model", "/chains", "/tables"] {
        workspace.copy(in_project(&format!("tests/data/format-1/sample{folder}")), &format!("sample{folder}"));
    }
    for folder in ["", "/model", "/tables"] {
        workspace.copy(in_project(&format!("tests/data/format-1/fit{folder}")), &format!("fit{folder}"));
    }
    workspace
}

#[test]
fn a_model_and_a_fit_of_format_1_give_what_they_gave() {
    let workspace = workspace();
    let stored = &read_json(workspace.path("fit/run.json"))["result"];
    assert_close(
        number(&workspace.json("fit", "fit/model", "--no-report")["objective"]),
        number(&stored["objective"]),
        1e-6,
    );
    assert_close(number(&workspace.json("advise", "fit", "")["abc"]) / number(&stored["advice"]["abc"]), 1.0, 1e-6);
    workspace.json("report", "fit", "");
}

#[test]
fn a_sample_of_format_1_is_advised_on_reported_resumed_and_started_from() {
    let workspace = workspace();
    let stored = read_json(workspace.path("sample/run.json"));
    let summary = workspace.summary("sample");
    assert_close(
        number(&workspace.json("advise", "sample", "")["abc"]) / number(&stored["result"]["advice"]["abc"]),
        1.0,
        1e-6,
    );
    workspace.json("report", "sample", "");
    // The quantities are worked out again from the logs, so these hold only if the sampler's coordinates mean the same.
    assert_eq!(workspace.run("resume", "sample", "--budget 0s --no-report").code, 3);
    for (quantity, year) in [("ln_r0", ""), ("recruitment_deviations.main", "2010"), ("ofl", "2025")] {
        assert_close(
            workspace.summary("sample").get(quantity, year, "mean") / summary.get(quantity, year, "mean"),
            1.0,
            1e-6,
        );
    }
    assert_eq!(workspace.json("resume", "sample", "--no-report")["converged"], true);
    workspace.json("sample", "sample/model", "--from sample --no-report");
}
