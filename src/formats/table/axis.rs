//! What a table's numbered columns stand for: ages, or the lower edges of bins of length or size.

use super::cell::folded;
use super::header::{age, column_name, plain_name};
use crate::stock::MAX_AGE;

// These may stand before the number in the heading of a bin. R puts the `x` there.
const AGE_PREFIXES: [&str; 3] = ["age", "a", "x"];
const SIZE_PREFIXES: [&str; 5] = ["length", "size", "len", "l", "x"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Age,
    /// The bins of ages as they are read, whose lower edges need not be whole.
    AgeBin,
    Length,
    /// Lengths or weights, where each row may have bins of its own.
    Size,
}

impl Axis {
    /// What messages call it, and the heading of its column in a long table.
    pub fn name(self) -> &'static str {
        match self {
            Self::Age | Self::AgeBin => "age",
            Self::Length => "length",
            Self::Size => "size",
        }
    }

    /// The heading under which a table holds a bin. It reads back as exactly that number.
    pub fn heading(bin: f64) -> String {
        bin.to_string()
    }

    /// The one name for all spellings of a heading.
    pub(super) fn column_name(self, heading: &str) -> String {
        match self {
            Self::Age => column_name(heading),
            Self::AgeBin => lower_edge(heading, &AGE_PREFIXES).map_or_else(|| column_name(heading), Self::heading),
            Self::Length | Self::Size => lower_edge(heading.trim_end_matches("cm"), &SIZE_PREFIXES)
                .map_or_else(|| plain_name(heading), Self::heading),
        }
    }

    /// The age or the lower edge that a column stands for, if it is one of the numbered.
    pub(super) fn bin(self, name: &str) -> Option<f64> {
        match self {
            Self::Age => age(name).map(|age| age as f64),
            Self::AgeBin => Self::Length.bin(name).filter(|&age| age <= MAX_AGE as f64),
            Self::Length | Self::Size => unsigned(name).filter(|&bin| Self::heading(bin) == name),
        }
    }

    /// What a cell of its column in a long table must hold.
    pub(super) fn wanted(self) -> String {
        match self {
            Self::Age | Self::AgeBin => format!("an age from 0 to {MAX_AGE}"),
            Self::Length | Self::Size => format!("the lower edge of a {} bin", self.name()),
        }
    }
}

/// `12.5`, `12,5`, `X12.5`, `l12.5`, `length 12.5` and `12.5+` are all 12.5. A range such as `10-12` is not
/// read, nor is `1,250`, which may be either of two numbers.
fn lower_edge(heading: &str, prefixes: &[&str]) -> Option<f64> {
    let heading = folded(heading);
    let bare = match prefixes.iter().find_map(|prefix| heading.strip_prefix(prefix)) {
        Some(rest) => rest.trim_start_matches([' ', '_', '.']),
        None => &heading,
    };
    let digits = bare.trim_end_matches(['+', '.', ' ']);
    let may_be_thousands = digits.split_once(',').is_some_and(|(whole, rest)| whole != "0" && rest.len() == 3);
    if may_be_thousands { None } else { unsigned(&digits.replace(',', ".")) }
}

fn unsigned(text: &str) -> Option<f64> {
    let starts_with_digit = text.starts_with(|first: char| first.is_ascii_digit());
    text.parse().ok().filter(|number: &f64| starts_with_digit && number.is_finite())
}
