//! ASAP makes a retrospective peel by fitting a file that is cut short.

use crate::reference::asap::small;
use crate::workspace::{Workspace, assert_close, number};

/// The sections of the small file with a row for each year, or for each fleet and year.
const BY_YEAR: [&str; 16] = [
    "natural mortality",
    "maturity",
    "weights 1",
    "weights 2",
    "weights 3",
    "catch",
    "discards",
    "release proportions",
    "index 1",
    "index 2",
    "index 3",
    "index 4",
    "catch CVs",
    "discard CVs",
    "catch sample sizes",
    "discard sample sizes",
];
const YEARS: usize = 5;

/// Writes the small file without its last year as `cut.dat`.
fn cut_last_year(workspace: &Workspace) {
    let whole = workspace.read("small.dat");
    let section = |text: &str| {
        let (comment, values) = text.split_once('\n').unwrap();
        let kept: Vec<&str> = match comment {
            "dimensions" => vec!["4 2001 4 2 3 4"],
            "blocks" => vec!["1 1 2 2", "3 3 3 2"],
            "recruitment CVs" => vec!["0.5 0.5 0.5 0.5"],
            "projection" => vec!["0 1 1 2004"],
            _ if BY_YEAR.contains(&comment) => {
                values.lines().zip(1..).filter(|(_, row)| row % YEARS != 0).map(|(line, _)| line).collect()
            }
            _ => values.lines().collect(),
        };
        format!("# {comment}\n{}\n", kept.join("\n"))
    };
    workspace.write("cut.dat", &whole.split("\n# ").skip(1).map(section).collect::<String>());
}

#[test]
fn a_peel_gives_what_the_file_gives_when_it_is_cut_short() {
    for edits in [
        &[][..],
        &[("recruitment lambda", "0"), ("first N penalty", "1 0.2"), ("steepness", "1")],
        &[("F deviation penalty", "1 1 0.1 0.1")],
    ] {
        let workspace = small(edits.iter().copied());
        cut_last_year(&workspace);
        let cut = workspace.json("fit", "cut.dat", "--no-report");
        let retro = workspace.json("diagnose", "retro", "small.dat --peels 1 --no-report");
        for series in ["spawning_biomass", "fishing_mortality"] {
            let peeled = number(&retro["peels"][0]["series"][series]["2004"]);
            assert_close(peeled / number(&cut["series"][series]["2004"]), 1.0, 1e-5);
        }
    }
}
