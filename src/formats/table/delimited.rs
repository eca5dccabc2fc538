//! Text with a separator between its cells, to records.

use super::cell::trimmed;
use super::header;
use super::record::{Record, check_size};
use crate::stock::{InputError, Origin};

/// Of separators that do equally well, the last is preferred.
const SEPARATORS: [u8; 3] = *b"\t;,";
/// The separator is judged on this many bytes from the start.
const HEAD_BYTES: usize = 1 << 16;

/// The separator that brings out a header or, failing that, splits the first row most.
pub(super) fn separator(text: &str) -> u8 {
    let head = &text[..text.floor_char_boundary(HEAD_BYTES)];
    let merit = |separator: u8| {
        let records = split(head, separator, &Origin::default()).unwrap_or_default();
        let (place, known) = header::find(&records);
        (known, records.get(place).map_or(0, |record| record.cells.len()))
    };
    let best = SEPARATORS.into_iter().max_by_key(|&separator| merit(separator)).unwrap_or(b',');
    // R's write.table separates by spaces. So does any title, which is why they come last.
    let (known, cells) = merit(best);
    if known > 0 || cells > 1 {
        return best;
    }
    let (known_by_spaces, _) = merit(b' ');
    if known_by_spaces > 1 { b' ' } else { best }
}

/// The rows that are not empty, with their cells trimmed.
pub(super) fn records(text: &str, separator: u8, file: &Origin) -> Result<Vec<Record>, InputError> {
    let mut cells = 0;
    for (line, number) in text.lines().zip(1..) {
        let columns = line.bytes().filter(|&byte| byte == separator).count() + 1;
        // A spreadsheet may save a million rows of bare separators.
        cells += if columns > line.len() { 0 } else { columns };
        check_size(columns, cells, file, number)?;
    }
    let records = split(text, separator, file)?;
    if let Some(last) = records.last().filter(|last| last.cells.last().is_some_and(|cell| cell.contains('\n'))) {
        let quotes: usize = text.lines().skip(last.line() - 1).map(|line| line.matches('"').count()).sum();
        if quotes % 2 == 1 {
            return Err(last.origin.error("a quotation mark opens here and is never closed"));
        }
    }
    Ok(records)
}

fn split(text: &str, separator: u8, file: &Origin) -> Result<Vec<Record>, InputError> {
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder.delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut records = Vec::new();
    let mut record = csv::StringRecord::new();
    while reader.read_record(&mut record).map_err(|error| file.error(error.to_string()))? {
        // The reader's position lies before any blank lines that it then skipped.
        let line = record.position().map_or(1, |position| position.line() as usize);
        let byte = record.position().map_or(0, |position| position.byte() as usize);
        let blank = text.as_bytes().iter().skip(byte).take_while(|&&byte| byte == b'\n').count();
        let is_markup = record.get(0).is_some_and(|first| first.starts_with("```") || first.starts_with("sep="));
        if !is_markup && record.iter().any(|cell| !unquoted(cell).is_empty()) {
            let cells = record.iter().map(|cell| unquoted(cell).to_owned()).collect();
            records.push(Record::new(file.line(line + blank), cells));
        }
    }
    Ok(records)
}

/// A space before an opening quote hides it from the CSV reader.
fn unquoted(cell: &str) -> &str {
    let inside = cell.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    trimmed(inside.filter(|_| cell.starts_with(' ')).unwrap_or(cell))
}
