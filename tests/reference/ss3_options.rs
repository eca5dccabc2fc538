//! The variants of `tests/data/ss3-edits` against Stock Synthesis v3.30.24.2.

use std::fs;

use crate::reference::reproduction::{RELATIVE_TOLERANCE, misses};
use crate::workspace::{Workspace, in_project, read_json};

const EDITS: &str = "tests/data/ss3-edits";

/// A workspace whose folder `ss3` holds a variant: its base, with its unified diff applied.
pub fn variant(name: &str) -> Workspace {
    let workspace = Workspace::new();
    let diff = format!("\n{}", fs::read_to_string(in_project(&format!("{EDITS}/{name}.diff"))).unwrap());
    for (place, part) in diff.split("\n--- ").skip(1).enumerate() {
        let mut hunks = part.split("\n@@ -");
        let (base, file) = hunks.next().unwrap().lines().next().unwrap().split_once('/').unwrap();
        if place == 0 {
            workspace.copy(in_project(&format!("tests/data/{base}")), "ss3");
        }
        let file = format!("ss3/{file}");
        let text = fs::read_to_string(workspace.path(&file)).unwrap_or_default();
        let mut lines: Vec<&str> = text.lines().collect();
        // From the end, so that the line numbers of the hunks still to come hold.
        for hunk in hunks.collect::<Vec<_>>().into_iter().rev() {
            let marked = |mark| hunk.lines().skip(1).filter_map(|line| line.strip_prefix(mark)).collect::<Vec<_>>();
            let old = marked('-');
            let new = marked('+');
            let line: usize = hunk.split([',', ' ']).next().unwrap().parse().unwrap();
            let start = if old.is_empty() { line } else { line - 1 };
            let removed: Vec<&str> = lines.splice(start..start + old.len(), new).collect();
            assert_eq!(removed, old, "{name}.diff does not fit {base}");
        }
        workspace.write(&file, &(lines.join("\n") + "\n"));
    }
    workspace
}

/// The names of the variants that have values from Stock Synthesis.
pub fn names() -> Vec<String> {
    let files = fs::read_dir(in_project(EDITS)).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<String> = files.filter_map(|file| Some(file.strip_suffix(".json")?.to_owned())).collect();
    names.sort();
    names
}

#[test]
fn every_variant_matches_stock_synthesis_before_and_after_conversion() {
    let names = names();
    let mut faults = Vec::new();
    assert!(!names.is_empty());
    for name in names {
        let workspace = variant(&name);
        let expected = read_json(in_project(&format!("{EDITS}/{name}.json")));
        let converted = workspace.run("convert", "ss3", "--out native");
        if converted.code != 0 {
            faults.push(format!("{name}, convert: {}", converted.stderr));
        }
        // Stock Synthesis ends its search for F0.1 early: its own two reports of that rate differ by 0.03%.
        let tolerance = if name == "forecast-f01" { 2.0 * RELATIVE_TOLERANCE } else { RELATIVE_TOLERANCE };
        for folder in ["ss3", "native"] {
            let ran = workspace.run("evaluate", folder, "--json");
            let found = match ran.code {
                0 => misses(&serde_json::from_str(&ran.stdout).unwrap(), &expected, tolerance),
                _ => vec![ran.stderr],
            };
            faults.extend(found.iter().map(|miss| format!("{name}, {folder}: {miss}")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn check_lists_everything_that_is_unsupported_at_once_with_its_file_and_line() {
    let workspace = Workspace::new();
    workspace.copy(in_project("tests/data/ss3-two-sex"), "ss3");
    workspace.replace("ss3/starter.ss", "0 # retrospective year", "1 # retrospective year");
    workspace.replace("ss3/data.ss", "2022 4 3 14100", "2023 4 3 14100");
    workspace.replace("ss3/control.ss", "0.1 0.8 0.3 -1.05 0.2 3 3 ", "0.1 0.8 0.3 -1.05 0.2 3 -9999 ");
    let ran = workspace.run("check", "ss3", "");
    assert_eq!(ran.code, 2, "{}", ran.stderr);
    // What the message says, and the file and the text of the line that it points to.
    let unsupported = [("after the last year", "data.ss", "2023 4 3 "), ("profilevalues", "control.ss", "3 -9999 ")];
    let unlisted = unsupported.iter().filter(|(word, file, text)| {
        let line = workspace.read(&format!("ss3/{file}")).lines().position(|line| line.contains(text)).unwrap() + 1;
        let place = format!("{file}, line {line},");
        !ran.stderr.split("error: ").any(|error| error.contains(word) && error.contains(&place))
    });
    let unlisted: Vec<_> = unlisted.collect();
    assert!(unlisted.is_empty(), "{unlisted:?} are not in: {}", ran.stderr);
}

#[test]
fn a_multiplier_whose_course_stock_synthesis_changes_is_warned_of() {
    let workspace = variant("catch-multiplier-early");
    assert!(workspace.json("check", "ss3", "")["warnings"].to_string().contains("only in 2018"));
    workspace.replace("ss3/control.ss", "1 2 # trawl multiplier", "1 0 # trawl multiplier");
    let warnings = workspace.json("check", "ss3", "")["warnings"].to_string();
    assert!(warnings.contains("from 2019 on, SS3 gives Catch_Mult"), "{warnings}");
}

#[test]
fn a_par_file_cannot_move_a_knot() {
    let workspace = variant("selectivity-splines");
    workspace.write("moved.par", "# selparm[7]:\n2.5\n# checksum999:\n999\n");
    workspace.replace("ss3/starter.ss", "10 # last phase", "0");
    workspace.refuses(
        "evaluate",
        "ss3",
        "--par moved.par",
        &["Knot_1", "is 2 in the control file", "moved.par, line 2"],
    );
}
