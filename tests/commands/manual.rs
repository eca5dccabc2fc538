//! The commands that the manual's worked examples show.

use crate::harness::{Desk, in_project};

#[test]
fn raw_tables_become_a_sampled_model() {
    let (desk, page) = (Desk::new(), std::fs::read_to_string(in_project("docs/prepare.md")).unwrap());
    desk.copy(in_project("examples/raw"), "");
    for command in page.lines().filter_map(|line| line.strip_prefix("    baranov ")) {
        let ran = desk.run("", "", command);
        assert_eq!(ran.code, 0, "{command}: {}", ran.stderr);
    }
    // The truth is 0.5.
    let mortality = |column| desk.summary("run").get("natural_mortality", "", column);
    assert!(mortality("q2.5") < 0.5 && 0.5 < mortality("q97.5"));
}
