//! Rows as CSV, in which text stays text.

use crate::formats::table::text_cell;

/// A CSV file in the making.
pub(super) struct Csv(csv::Writer<Vec<u8>>);

#[derive(Clone, Copy)]
pub(super) enum Cell<'a> {
    Text(&'a str),
    /// A number, whose cell is left empty unless it is finite.
    Number(f64),
}

impl Csv {
    pub(super) fn new<'a>(header: impl IntoIterator<Item = &'a str>) -> Self {
        let mut csv = Self(csv::Writer::from_writer(Vec::new()));
        csv.row(header.into_iter().map(Cell::Text));
        csv
    }

    pub(super) fn row<'a>(&mut self, cells: impl IntoIterator<Item = Cell<'a>>) {
        let text = |cell| match cell {
            Cell::Text(text) => text_cell(text).to_string(),
            Cell::Number(value) if !value.is_finite() => String::new(),
            Cell::Number(value) if value != 0.0 && !(1e-5..1e15).contains(&value.abs()) => format!("{value:e}"),
            Cell::Number(value) => value.to_string(),
        };
        self.0.write_record(cells.into_iter().map(text)).expect("rows in memory, of one length, can always be written");
    }

    pub(super) fn finish(self) -> String {
        String::from_utf8_lossy(&self.0.into_inner().unwrap_or_default()).into_owned()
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
}
