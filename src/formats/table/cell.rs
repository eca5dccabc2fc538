//! The text of one cell: how it is written, and when two are the same.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// A spreadsheet runs a cell that starts with one of these as a formula.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];
const MISSING: [&str; 6] = ["", "NA", "N/A", "#N/A", "NaN", "NULL"];
/// A message quotes no more characters of a cell than this.
const MOST_SHOWN: usize = 60;

/// Text as a CSV cell that a spreadsheet will not run as a formula. Baranov's readers undo the guard.
pub fn text_cell(text: &str) -> String {
    guarded(text).into_owned()
}

/// As [`text_cell`], with no copy of a text that needs no guard.
pub fn guarded(text: &str) -> Cow<'_, str> {
    if needs_guard(text) { format!("'{text}").into() } else { text.into() }
}

pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(cell)
}

fn needs_guard(text: &str) -> bool {
    text.trim_start().trim_start_matches('\'').starts_with(FORMULA_STARTS)
}

/// The shortest text that reads back as exactly this number, in CSV and in TOML.
pub fn number_text(number: f64) -> String {
    // Most numbers in the data are small whole ones, which are far quicker to write as integers.
    let whole = number as i32;
    if f64::from(whole).to_bits() == number.to_bits() {
        return whole.to_string();
    }
    let mut text = format!("{number:?}");
    text.make_ascii_lowercase();
    if text.ends_with(".0") && text != "-0.0" {
        text.truncate(text.len() - ".0".len());
    }
    text
}

pub(super) fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// A cell without spaces at either end, those of no width included.
pub(super) fn trimmed(cell: &str) -> &str {
    cell.trim_matches(|character: char| character.is_whitespace() || matches!(character, '\u{200B}' | '\u{FEFF}'))
}

/// One spelling for names that differ in letter case, in spacing, or in how Unicode stores their letters.
pub(super) fn folded(name: &str) -> String {
    let name = trimmed(name);
    let composed: Cow<str> = if name.is_ascii() { name.into() } else { name.nfkc().collect() };
    composed.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ")
}

/// A cell as a message quotes it: short, and with control characters spelled out.
pub(super) fn shown(cell: &str) -> String {
    let spell = |character: char| {
        if character.is_control() { character.escape_default().to_string() } else { character.to_string() }
    };
    let start: String = cell.chars().take(MOST_SHOWN).map(spell).collect();
    if cell.chars().nth(MOST_SHOWN).is_some() { start + "..." } else { start }
}
