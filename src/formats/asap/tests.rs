//! Damaged copies of a small file give a model or a located error.

use std::fs;

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::formats::{Sources, load};
use crate::model::{Objective, ObjectiveKind, ParameterMap, Space};
use crate::stock::{InputError, Stock};

const SMALL: &str = include_str!("../../../tests/data/asap-small/small.dat");
const STRANGE: [&str; 14] =
    ["0", "-1", "1", "2", "3", "0.5", "-999", "1e300", "1e-300", "99999999", "NaN", "x", "#", "2003"];

fn read(text: &str) -> Result<Stock, InputError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("small.dat");
    fs::write(&path, text).unwrap();
    load(&path, &[], &mut Sources::default())
}

#[test]
fn cut_swapped_and_corrupt_values_give_a_model_or_a_located_error() {
    let values = SMALL.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace);
    let values: Vec<&str> = values.collect();
    let mut random = StdRng::seed_from_u64(3);
    let mut models = 0;
    for trial in 0..1500 {
        let mut words = values.clone();
        let [here, there] = [(); 2].map(|()| random.random_range(0..words.len()));
        match trial % 6 {
            0 => words.truncate(here),
            1 => drop(words.remove(here)),
            2 => words.swap(here, there),
            _ => words[here] = STRANGE[there % STRANGE.len()],
        }
        match read(&words.join("\n")) {
            Ok(stock) => {
                models += 1;
                if models % 10 == 0 {
                    Objective::new(&stock, &ParameterMap::new(&stock, Space::Bounded), ObjectiveKind::Mode);
                }
            }
            Err(problem) => {
                assert!(problem.origin.file.is_some() && problem.origin.line.is_some(), "{trial}: {problem}")
            }
        }
    }
    assert!(models > 100);
}

#[test]
fn an_extra_value_is_caught_by_the_end_of_the_file() {
    let problem = read(&SMALL.replace("# MCMC\n0 ", "# MCMC\n0 0 ")).unwrap_err();
    assert!(problem.to_string().contains("-23456"), "{problem}");
}

#[test]
fn line_ends_tabs_and_a_byte_order_mark_change_nothing() {
    let saved = format!("\u{feff}{}", SMALL.replace('\n', "\r\n").replace("  ", "\t"));
    assert_eq!(read(&saved).unwrap().objective, read(SMALL).unwrap().objective);
}
