//! A model is the same however its files were saved.

use std::fs;

use super::folder::Folder;
use crate::formats::native::files;
use crate::formats::table::tests::{workbook_parts, zipped};

/// A table with a row for each age, if it has a column for each.
pub(super) fn long(wide: &str) -> String {
    let rows: Vec<Vec<&str>> = wide.lines().map(|line| line.split(',').collect()).collect();
    let Some(first_age) = rows[0].iter().position(|name| name.parse::<usize>().is_ok()) else { return wide.into() };
    let mut text = format!("{},age,value\n", rows[0][..first_age].join(","));
    for place in first_age..rows[0].len() {
        for row in &rows[1..] {
            text += &format!("{},{},{}\n", row[..first_age].join(","), rows[0][place], row[place]);
        }
    }
    text
}

fn utf_16(text: &str) -> Vec<u8> {
    format!("\u{FEFF}{text}").replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn with_decimal_commas(text: &str) -> String {
    let cell = |cell: &str| if cell.parse::<f64>().is_ok() { cell.replace('.', ",") } else { cell.to_owned() };
    text.lines().map(|line| line.split(',').map(cell).collect::<Vec<_>>().join(";") + "\n").collect()
}

#[test]
fn every_way_of_saving_the_tables_gives_the_same_model() {
    let ways: [fn(&str) -> Vec<u8>; 6] = [
        |text| long(text).into(),
        |text| utf_16(&text.replace(',', "\t")),
        |text| with_decimal_commas(text).into(),
        |text| format!("Stock 7, draft\n\n{}", text.replace(',', " , ").replace('\n', "\n\n")).into(),
        |text| zipped(&workbook_parts(&[("Sheet1", text)])),
        |text| zipped(&workbook_parts(&[("Sheet1", &long(text))])),
    ];
    let clean = files(&Folder::new().load("base", &[]).unwrap().0);
    for (place, save) in ways.into_iter().enumerate() {
        let folder = Folder::new();
        for path in fs::read_dir(folder.path("base")).unwrap().map(|file| file.unwrap().path()) {
            let text = fs::read_to_string(&path).unwrap();
            fs::write(&path, if path.ends_with("model.toml") { utf_16(&text) } else { save(&text) }).unwrap();
        }
        assert_eq!(files(&folder.load("base", &[]).unwrap().0), clean, "way {place}");
    }
}

#[test]
fn tables_of_lengths_may_be_long_or_have_decimal_commas() {
    let clean = files(&Folder::with_lengths().load("base", &[]).unwrap().0);
    let folder = Folder::with_lengths();
    let mut lengths = "year,month,fleet,sex,part,sample_size,length,count\n".to_owned();
    for (sample, counts) in [
        ("combined,discarded,25", [14, 9, 2, 0]),
        ("joint_female,retained,60", [1, 10, 14, 6]),
        ("joint_male,retained,60", [2, 13, 12, 2]),
    ] {
        for (length, count) in [12.5, 20.0, 27.5, 35.0].into_iter().zip(counts).rev() {
            lengths += &format!("2012,3,trawl,{sample},{length},{count}\n");
        }
    }
    folder.write("base/length_compositions.csv", &lengths);
    let sizes = fs::read_to_string(folder.path("base/size_compositions.csv")).unwrap();
    folder.write("base/size_compositions.csv", &with_decimal_commas(&sizes));
    assert_eq!(files(&folder.load("base", &[]).unwrap().0), clean);
}

#[test]
fn one_workbook_can_hold_several_tables_under_a_windows_path() {
    let folder = Folder::new();
    let catches = fs::read_to_string(folder.path("base/catches.csv")).unwrap();
    let weights = fs::read_to_string(folder.path("base/weights.csv")).unwrap();
    fs::write(folder.path("base/all.xlsx"), zipped(&workbook_parts(&[("C", &catches), ("W", &weights)]))).unwrap();
    folder.write("top.toml", "base = 'base'\ntables.catches = 'base\\all.xlsx#C'\ntables.weights = 'base/all.xlsx#W'");
    let tables = |name| files(&folder.load(name, &[]).unwrap().0).split_off(1);
    assert_eq!(tables("top.toml"), tables("base"));
}

#[test]
fn what_other_programs_leave_in_toml_is_named() {
    let folder = Folder::new();
    for (line, words) in [
        ("```toml", "backticks"),
        ("name\u{A0}= 'a'", "no-break"),
        ("name = “a”", "curly"),
        ("base = \"..\\sardine\"", "single quotes"),
        ("steepness = 0,6", "no commas"),
        ("steepness = .6", "digit before"),
        ("name = sardine", "in quotes"),
    ] {
        folder.write("top.toml", line);
        let problem = folder.load("top.toml", &[]).unwrap_err();
        assert!(problem.origin.line == Some(1) && problem.to_string().contains(words), "{problem}");
    }
}
