//! Decimal marks and separators of thousands. `1,500` and `1.500` are read only as the rest of their table shows.

use std::borrow::Cow;

/// Characters that can only separate thousands.
const SPACERS: [char; 6] = [' ', '\u{A0}', '\u{202F}', '\u{2009}', '\'', '\u{2019}'];

/// How a table writes its numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Marks {
    decimal: char,
    /// Whether the table shows that a lone decimal mark before three digits is one.
    decimal_is_sure: bool,
    /// Whether the table shows that the other mark separates thousands.
    grouping_is_sure: bool,
}

/// Why a cell gives no number.
pub(super) enum Unread {
    NotANumber,
    /// The cell is a number under the other decimal mark.
    OtherMark,
    /// The cell could be either of these numbers.
    Ambiguous(f64, f64),
}

/// What the cells that can be read with only one decimal mark show about that mark.
#[derive(Default)]
struct Evidence {
    is_decimal: bool,
    /// Whether such a cell also has the other mark, between thousands.
    has_grouping: bool,
}

impl Marks {
    pub(super) const POINT: Self = Self { decimal: '.', decimal_is_sure: true, grouping_is_sure: false };

    /// Goes by the cells that can be read in only one way. A workbook has no `separator`, and its true numbers have
    /// points whatever those stored as text have.
    pub(super) fn infer<'a>(cells: impl Iterator<Item = &'a String>, separator: Option<u8>) -> Self {
        let mut point = Evidence::default();
        let mut comma = Evidence::default();
        for cell in cells.filter(|cell| cell.contains(['.', ','])) {
            let (evidence, grouping) = match (parse(cell, '.'), parse(cell, ',')) {
                (Some(_), None) => (&mut point, ','),
                (None, Some(_)) => (&mut comma, '.'),
                _ => continue,
            };
            evidence.is_decimal = true;
            evidence.has_grouping |= cell.contains(grouping);
        }
        match (point.is_decimal, comma.is_decimal, separator) {
            (false, true, _) => {
                Self { decimal: ',', grouping_is_sure: comma.has_grouping && separator.is_some(), ..Self::POINT }
            }
            // Spreadsheets separate by semicolons where the comma is the decimal mark.
            (false, false, Some(b';')) => Self { decimal: ',', decimal_is_sure: false, ..Self::POINT },
            (true, false, _) => Self { grouping_is_sure: point.has_grouping || separator == Some(b','), ..Self::POINT },
            (false, false, Some(b'\t')) => Self { decimal_is_sure: false, ..Self::POINT },
            _ => Self::POINT,
        }
    }

    pub(super) fn read(self, cell: &str) -> Result<f64, Unread> {
        let other = other_mark(self.decimal);
        match parse(cell, self.decimal) {
            Some(number) if self.grouping_is_sure || !cell.contains(other) => Ok(number),
            Some(number) => parse(cell, other).map_or(Ok(number), |small| Err(Unread::Ambiguous(small, number))),
            None if parse(cell, other).is_some() => Err(Unread::OtherMark),
            None => Err(Unread::NotANumber),
        }
    }

    /// Whether the decimal mark is a comma.
    pub(super) fn has_commas(self) -> bool {
        self.decimal == ','
    }

    /// Whether a cell is read with a decimal mark that nothing in its table confirms.
    pub(super) fn presumes(self, cell: &str) -> bool {
        !self.decimal_is_sure && cell.contains(self.decimal) && parse(cell, self.decimal).is_some()
    }
}

pub(super) fn is_number(cell: &str) -> bool {
    parse(cell, '.').or_else(|| parse(cell, ',')).is_some()
}

fn other_mark(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

/// A finite number with this decimal mark, whose whole part may be in groups of three digits.
fn parse(cell: &str, decimal: char) -> Option<f64> {
    let cell = if cell.is_ascii() { Cow::Borrowed(cell) } else { cell.chars().map(plain_character).collect() };
    let digits = cell.strip_prefix(['-', '+']).unwrap_or(&cell);
    let sign = &cell[..cell.len() - digits.len()];
    let (whole, fraction) = digits.split_once(decimal).map_or((digits, None), |(whole, rest)| (whole, Some(rest)));
    let whole = match whole.chars().find(|&mark| mark == other_mark(decimal) || SPACERS.contains(&mark)) {
        Some(mark) => Cow::Owned(ungrouped(whole, mark)?),
        None => Cow::Borrowed(whole),
    };
    let text = fraction.map_or_else(|| format!("{sign}{whole}"), |fraction| format!("{sign}{whole}.{fraction}"));
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

fn ungrouped(whole: &str, mark: char) -> Option<String> {
    let fits = |(place, group): (usize, &str)| {
        let size =
            if place == 0 { (1..=3).contains(&group.len()) && !group.starts_with('0') } else { group.len() == 3 };
        size && group.bytes().all(|byte| byte.is_ascii_digit())
    };
    whole.split(mark).enumerate().all(fits).then(|| whole.replace(mark, ""))
}

/// The ASCII form of a typeset minus or a full-width character.
fn plain_character(character: char) -> char {
    match character {
        '\u{2212}' => '-',
        '\u{FF01}'..='\u{FF5E}' => char::from((u32::from(character) - 0xFF01) as u8 + b'!'),
        _ => character,
    }
}
