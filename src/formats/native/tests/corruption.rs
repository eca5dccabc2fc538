//! Seeded cuts, swaps and corruptions of tokens give a model or a located error, and never a panic.

use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::folder::Folder;
use crate::formats::table::tests::{workbook_parts, zipped};

#[rustfmt::skip]
const CORRUPTIONS: [&str; 40] = [
    "", "0", "-1", "1", "2", "13", "0.5", "301", "1e308", "-1e308", "1e-320", "99999", "-99999", "2147483648",
    "99999999999999999999", "nan", "inf", "NA", "true", "none", "\"none\"", "[]", "{}", "[0,0]", "\"", "'", ",", ";",
    "\n", "#", "=", "<", "1,500", "é", "\u{0}", "age", "year", "value", "seine", "XFD1048576",
];

/// Words and numbers, and each other character alone.
fn tokens(text: &str) -> Vec<&str> {
    let is_word = |one: char| one.is_alphanumeric() || matches!(one, '_' | '.' | '-');
    let mut tokens = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let end = if is_word(first) { rest.find(|one| !is_word(one)).unwrap_or(rest.len()) } else { first.len_utf8() };
        tokens.push(&rest[..end]);
        rest = &rest[end..];
    }
    tokens
}

fn damage(text: &str, random: &mut StdRng) -> String {
    let mut tokens = tokens(text);
    // Most changes to names and punctuation stop at the parser, so half of all changes go to numbers.
    let numbers: Vec<usize> = (0..tokens.len()).filter(|&place| tokens[place].parse::<f64>().is_ok()).collect();
    let count = tokens.len();
    let pick = |random: &mut StdRng| {
        if random.random_bool(0.5) && !numbers.is_empty() {
            numbers[random.random_range(0..numbers.len())]
        } else {
            random.random_range(0..count)
        }
    };
    for _ in 0..random.random_range(1..=2) {
        let one = pick(random);
        let other = pick(random);
        match random.random_range(0..8) {
            0 => tokens[one..].fill(""),
            1 => tokens[one.min(other)..one.max(other)].fill(""),
            2 | 3 => tokens.swap(one, other),
            4 => tokens[one] = tokens[other],
            _ => tokens[one] = CORRUPTIONS[random.random_range(0..CORRUPTIONS.len())],
        }
    }
    tokens.concat()
}

/// For each seed, `spoil` gives new contents to one of the model's files whose names end in `ending`.
fn survives(ending: &'static str, seeds: u64, spoil: fn(&str, &mut StdRng) -> Vec<u8>) {
    survives_in(&Folder::new(), ending, seeds, spoil);
}

fn survives_in(folder: &Folder, ending: &'static str, seeds: u64, spoil: fn(&str, &mut StdRng) -> Vec<u8>) {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder.path("base")).unwrap().map(|file| file.unwrap().path()).collect();
    paths.retain(|path| path.to_string_lossy().ends_with(ending));
    paths.sort();
    let mut refused = 0;
    for seed in 0..seeds {
        let path = &paths[seed as usize % paths.len()];
        let text = fs::read_to_string(path).unwrap();
        fs::write(path, spoil(&text, &mut StdRng::seed_from_u64(seed))).unwrap();
        let loaded = catch_unwind(AssertUnwindSafe(|| folder.load("base", &[])));
        if let Err(problem) = loaded.unwrap_or_else(|_| panic!("seed {seed} panics")) {
            assert!(problem.origin.file.is_some(), "seed {seed} gives no place: {problem}");
            refused += 1;
        }
        fs::write(path, text).unwrap();
    }
    assert!(0 < refused && refused < seeds, "{refused} of {seeds} were refused");
}

#[test]
fn a_damaged_model_file_is_read_or_refused_with_a_place() {
    survives(".toml", 2000, |text, random| damage(text, random).into_bytes());
}

#[test]
fn a_damaged_csv_table_is_read_or_refused_with_a_place() {
    survives(".csv", 1500, |text, random| damage(text, random).into_bytes());
}

#[test]
fn a_damaged_model_with_lengths_is_read_or_refused_with_a_place() {
    let folder = Folder::with_lengths();
    survives_in(&folder, ".toml", 400, |text, random| damage(text, random).into_bytes());
    survives_in(&folder, ".csv", 600, |text, random| damage(text, random).into_bytes());
}

#[test]
fn a_damaged_long_table_is_read_or_refused_with_a_place() {
    survives("weights.csv", 500, |text, random| damage(&super::saved::long(text), random).into_bytes());
}

#[test]
fn a_workbook_with_damaged_xml_is_read_or_refused_with_a_place() {
    survives(".csv", 1500, |text, random| {
        let mut parts = workbook_parts(&[("Sheet1", text)]);
        let place = if random.random_bool(0.5) { 0 } else { random.random_range(0..parts.len()) };
        parts[place].1 = damage(&parts[place].1, random);
        zipped(&parts)
    });
}

#[test]
fn a_workbook_with_damaged_bytes_is_read_or_refused_with_a_place() {
    survives(".csv", 500, |text, random| {
        let mut bytes = zipped(&workbook_parts(&[("Sheet1", text)]));
        let place = random.random_range(0..bytes.len());
        if random.random_bool(0.2) {
            bytes.truncate(place);
        } else {
            bytes[place] = random.random();
        }
        bytes
    });
}
