//! Models and runs that an earlier release stored. `tests/data/format-N` is never written again.

use crate::workspace::{Desk, assert_close, in_project, number, read_json};

fn desk() -> Desk {
    let desk = Desk::new();
    for folder in ["", "/model", "/chains", "/tables"] {
        desk.copy(in_project(&format!("tests/data/format-1/sample{folder}")), &format!("sample{folder}"));
    }
    for folder in ["", "/model", "/tables"] {
        desk.copy(in_project(&format!("tests/data/format-1/fit{folder}")), &format!("fit{folder}"));
    }
    desk
}

#[test]
fn a_model_and_a_fit_of_format_1_give_what_they_gave() {
    let desk = desk();
    let stored = &read_json(desk.path("fit/run.json"))["result"];
    assert_close(
        number(&desk.json("fit", "fit/model", "--no-report")["objective"]),
        number(&stored["objective"]),
        1e-6,
    );
    assert_close(number(&desk.json("advise", "fit", "")["abc"]) / number(&stored["advice"]["abc"]), 1.0, 1e-6);
    desk.json("report", "fit", "");
}

#[test]
fn a_sample_of_format_1_is_advised_on_reported_resumed_and_started_from() {
    let desk = desk();
    let (stored, summary) = (read_json(desk.path("sample/run.json")), desk.summary("sample"));
    assert_close(
        number(&desk.json("advise", "sample", "")["abc"]) / number(&stored["result"]["advice"]["abc"]),
        1.0,
        1e-6,
    );
    desk.json("report", "sample", "");
    // The quantities are worked out again from the logs, so these hold only if the sampler's coordinates mean the same.
    assert_eq!(desk.run("resume", "sample", "--budget 0s --no-report").code, 3);
    for (quantity, year) in [("ln_r0", ""), ("recruitment_deviations.main", "2010"), ("ofl", "2025")] {
        assert_close(
            desk.summary("sample").get(quantity, year, "mean") / summary.get(quantity, year, "mean"),
            1.0,
            1e-6,
        );
    }
    assert_eq!(desk.json("resume", "sample", "--no-report")["converged"], true);
    desk.json("sample", "sample/model", "--from sample --no-report");
}
