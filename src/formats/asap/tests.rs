//! Copies of a small file with an extra value, or as other editors save it.

use std::fs;

use crate::formats::{Sources, load};

use crate::stock::{InputError, Stock};

const SMALL: &str = include_str!("../../../tests/data/asap-small/small.dat");

fn read(text: &str) -> Result<Stock, InputError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("small.dat");
    fs::write(&path, text).unwrap();
    load(&path, &[], &mut Sources::default())
}

#[test]
fn an_extra_value_is_caught_by_the_end_of_the_file() {
    let problem = read(&SMALL.replace("# MCMC\n0 ", "# MCMC\n0 0 ")).unwrap_err();
    assert!(problem.to_string().contains("-23456"), "{problem}");
}

#[test]
fn line_ends_tabs_and_a_byte_order_mark_change_nothing() {
    let saved = format!("\u{feff}{}", SMALL.replace('\n', "\r\n").replace("  ", "\t"));
    assert_eq!(read(&saved).unwrap().compatibility, read(SMALL).unwrap().compatibility);
    assert_eq!(read(&saved).unwrap().objective, read(SMALL).unwrap().objective);
}
