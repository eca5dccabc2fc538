//! Rows as CSV, in which text stays text.

use crate::formats::table::guarded;

/// Numbers from this size up are written with an exponent.
const LARGE: f64 = 1e15;

/// A CSV file in the making.
pub(super) struct Csv {
    writer: csv::Writer<Vec<u8>>,
    /// The latest row, whose memory the next one takes over.
    record: csv::ByteRecord,
}

#[derive(Clone, Copy)]
pub(super) enum Cell<'a> {
    Text(&'a str),
    /// A number, whose cell is left empty unless it is finite.
    Number(f64),
}

impl Csv {
    pub(super) fn new<'a>(header: impl IntoIterator<Item = &'a str>) -> Self {
        let mut csv = Self { writer: csv::Writer::from_writer(Vec::new()), record: csv::ByteRecord::new() };
        csv.row(header.into_iter().map(Cell::Text));
        csv
    }

    pub(super) fn row<'a>(&mut self, cells: impl IntoIterator<Item = Cell<'a>>) {
        self.record.clear();
        for cell in cells {
            match cell {
                Cell::Text(text) => self.record.push_field(guarded(text).as_bytes()),
                Cell::Number(value) => self.push_number(value),
            }
        }
        self.writer.write_byte_record(&self.record).expect("rows in memory, of one length, can always be written");
    }

    /// The shortest text that reads back as exactly this number. It has an exponent below 1e-5, and from [`LARGE`] up.
    fn push_number(&mut self, value: f64) {
        if !value.is_finite() {
            self.record.push_field(b"");
        } else if value.abs() >= LARGE {
            self.record.push_field(format!("{value:e}").as_bytes());
        } else {
            let mut buffer = zmij::Buffer::new();
            let text = buffer.format_finite(value);
            self.record.push_field(text.strip_suffix(".0").unwrap_or(text).as_bytes());
        }
    }

    pub(super) fn finish(self) -> String {
        String::from_utf8(self.writer.into_inner().unwrap_or_default()).expect("every cell is UTF-8")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_looks_like_a_formula_stays_text() {
        let mut csv = Csv::new(["fleet", "value"]);
        csv.row([Cell::Text("=A1,x"), Cell::Number(-1.5)]);
        assert_eq!(csv.finish(), "fleet,value\n\"'=A1,x\",-1.5\n");
    }

    #[test]
    fn a_number_has_an_exponent_only_if_it_is_very_small_or_very_large() {
        let numbers = [0.0, 2025.0, 0.1 + 0.2, 1e-5, -9.5e-6, 999_999_999_999_999.0, 1.5e15, f64::NAN, f64::INFINITY];
        let mut csv = Csv::new(["x"; 9]);
        csv.row(numbers.map(Cell::Number));
        let expected = "0,2025,0.30000000000000004,0.00001,-9.5e-6,999999999999999,1.5e15,,";
        assert_eq!(csv.finish().lines().nth(1), Some(expected));
    }
}
