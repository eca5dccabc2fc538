//! Missing and repeated observations.

use std::fs;

use super::folder::{Folder, noted};
use crate::formats::native::files;

/// The model that uses every key, with a copy of a table's first row after `changes` to its cells.
fn with_row(file: &str, changes: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    let name = format!("base/{file}");
    let text = fs::read_to_string(folder.path(&name)).unwrap();
    let header = text.lines().next().unwrap().split(',');
    let first = text.lines().nth(1).unwrap().split(',');
    let changed = |(column, cell)| changes.iter().find(|(changed, _)| *changed == column).map_or(cell, |&(_, new)| new);
    folder.write(&name, &format!("{text}{}\n", header.zip(first).map(changed).collect::<Vec<_>>().join(",")));
    folder
}

#[test]
fn a_missing_observation_is_reported_and_gives_the_model_without_its_row() {
    let clean = files(&Folder::new().load("base", &[]).unwrap().0);
    let no_ages = [("year", "2014"), ("sample_size", "NA"), ("0", ""), ("1", "NA"), ("2", ""), ("3", "#N/A")];
    for (file, changes) in [
        ("catches.csv", &[("year", "2014"), ("catch", "NA")][..]),
        ("indices.csv", &[("year", "2014"), ("value", "")]),
        ("projected_catches.csv", &[("catch", "NA")]),
        ("compositions.csv", &no_ages),
        ("weights.csv", &no_ages),
    ] {
        let folder = with_row(file, changes);
        let last = fs::read_to_string(folder.path(&format!("base/{file}"))).unwrap().lines().count();
        let (stock, sources) = folder.load("base", &[]).unwrap();
        let place = format!("{file}, line {last}");
        assert_eq!(files(&stock), clean, "{file}");
        let warned = sources.warnings.iter().any(|warning| warning.contains(&place));
        assert!(if file == "catches.csv" { warned } else { noted(&sources, &place) }, "{file}");
    }
}

#[test]
fn a_repeated_year_a_negative_catch_a_year_outside_and_a_lone_gap_are_errors() {
    for (file, changes, words) in [
        ("catches.csv", &[][..], "given twice"),
        ("indices.csv", &[], "given twice"),
        ("weights.csv", &[], "given twice"),
        ("compositions.csv", &[("fleet", "SEINE"), ("year", "2012.0"), ("sample_size", "7")], "given twice"),
        ("catches.csv", &[("year", "2014"), ("catch", "-1")], "is -1"),
        ("catches.csv", &[("year", "2104")], "is 2104"),
        ("indices.csv", &[("year", "1914")], "is 1914"),
        ("compositions.csv", &[("year", "2104")], "is 2104"),
        ("compositions.csv", &[("year", "2014"), ("2", "NA")], "age 2 has no value"),
    ] {
        let problem = with_row(file, changes).load("base", &[]).unwrap_err();
        assert!(problem.message.contains(words) && problem.origin.to_string().contains(file), "{problem}");
    }
}

#[test]
fn numbered_samples_may_share_a_time_and_survive_being_written() {
    let folder = Folder::new();
    let rows = "year,month,fleet,sample,sample_size,1,2,3\n2012,4,seine,a,30,5,3,1\n2012,4,seine,b,30,5,3,1\n";
    folder.write("base/compositions.csv", rows);
    let written = files(&folder.load("base", &[]).unwrap().0);
    for (name, text) in written {
        folder.write(&format!("copy/{name}"), &text);
    }
    let copy = folder.load("copy", &[]).unwrap().0;
    assert_eq!(copy.fleets[0].compositions().unwrap().observations.len(), 2);
}
