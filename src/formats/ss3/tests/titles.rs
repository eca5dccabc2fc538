//! The parameters' labels and order, against SS3's own output.

use std::fs;
use std::path::Path;

use crate::formats::Sources;
use crate::formats::ss3::{read, read_par};

/// The labels in the numbered rows of the table PARAMETERS.
fn reported(report: &str) -> Vec<&str> {
    let table = report.lines().skip_while(|line| !line.starts_with("PARAMETERS report"));
    let rows = table.take_while(|line| !line.starts_with("Number_of_")).map(str::split_whitespace);
    rows.filter_map(|mut words| words.next()?.parse::<usize>().ok().and(words.next())).collect()
}

#[test]
#[ignore = "needs the reference cases"]
fn reference_cases_have_the_titles_of_their_reports_and_the_layout_of_their_par_files() {
    let cases = Path::new(&std::env::var("BARANOV_CASES").unwrap()).join("ss3");
    let mut faults = Vec::new();
    for case in fs::read_dir(cases).unwrap().map(|entry| entry.unwrap().path()).filter(|case| case.is_dir()) {
        let mut sources = Sources::default();
        read(&case.join("model"), &mut sources).unwrap();
        let slots = sources.ss3.parameters;
        let titles: Vec<&str> = slots.iter().flat_map(|slot| &slot.titles).map(String::as_str).collect();
        let report = String::from_utf8_lossy(&fs::read(case.join("mode/Report.sso")).unwrap()).into_owned();
        let expected = reported(&report);
        let name = case.display();
        let differing = titles.iter().zip(&expected).filter(|(title, expected)| title != expected);
        faults.extend(differing.take(5).map(|(title, expected)| format!("{name}: {title} is not {expected}")));
        let entries = read_par(&case.join("mode/ss3.par"), &mut Sources::default()).unwrap();
        let layout = entries.iter().map(|entry| (&entry.label, entry.values.len()));
        if titles.len() != expected.len() || !layout.eq(slots.iter().map(|slot| (&slot.label, slot.values.len()))) {
            faults.push(format!("{name}: the layout differs, with {} titles for {}", titles.len(), expected.len()));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
