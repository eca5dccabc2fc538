//! Finds a table's header among its records, and names its columns.

use super::axis::Axis;
use super::cell::{folded, number_text, shown};
use super::marks::is_number;
use super::record::Record;
use crate::stock::{InputError, MAX_AGE, Origin};

/// Every table of a model has one of these columns.
const KEY_COLUMNS: [&str; 2] = ["year", "quantity"];
/// These tell a header from a line of details such as `Year: 2024`.
const USUAL_COLUMNS: [&str; 13] = [
    "length",
    "weight",
    "landings",
    "abundance",
    "fleet",
    "season",
    "month",
    "catch",
    "value",
    "log_se",
    "sample_size",
    "name",
    "age",
];
/// The header is sought among this many records.
const MOST_TITLES: usize = 200;
/// Columns that are for people to read, as is any whose heading starts with `#`.
const REMARK_COLUMNS: [&str; 7] = ["note", "notes", "comment", "comments", "remark", "remarks", "source"];
/// How R, readr and pandas head row names that they have read back.
const ROW_NAME_COLUMNS: [&str; 4] = ["", "x", "___1", "unnamed:_0"];

/// `Sample size` and `sample.size` are `sample_size`.
pub(super) fn plain_name(heading: &str) -> String {
    folded(heading).replace([' ', '.', '-'], "_")
}

/// The [plain name](plain_name) of a heading, but `X3`, `a3`, `age 3`, `3.0` and `3+` are `3`.
pub fn column_name(heading: &str) -> String {
    let name = plain_name(heading);
    let bare = ["age_", "age", "a", "x"].iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(&name);
    let digits = bare.trim_end_matches(['+', '_']).replace(['_', ','], ".");
    let whole = digits.parse().ok().filter(|_| digits.starts_with(|first: char| first.is_ascii_digit()));
    whole.filter(|number: &f64| number.fract() == 0.0).map_or(name, number_text)
}

pub(super) fn age(name: &str) -> Option<usize> {
    name.parse().ok().filter(|&age| age <= MAX_AGE)
}

/// A spreadsheet's errors start with `#` too, and may stand where an age should.
fn is_remark(column: &str) -> bool {
    let is_error = column.ends_with(['!', '?', '#']) || column == "#n/a";
    REMARK_COLUMNS.contains(&column) || (column.starts_with('#') && !is_error)
}

fn is_comment(record: &Record) -> bool {
    record.cells.first().is_some_and(|cell| cell.starts_with('#'))
}

/// Whether a cell has only the characters of a number, and so is none of the well-known names.
fn is_numeral(cell: &str) -> bool {
    cell.bytes().all(|byte| byte.is_ascii_digit() || matches!(byte, b'.' | b'-' | b'e'))
}

/// The place of the header, and how many well-known names it has. With none, it is the first row that is no comment.
pub(super) fn find(records: &[Record]) -> (usize, usize) {
    let merit = |record: &Record| {
        let filled = || record.cells.iter().filter(|cell| !cell.is_empty());
        let names: Vec<String> = filled().filter(|cell| !is_numeral(cell)).map(|cell| column_name(cell)).collect();
        let count = |known: &[&str]| known.iter().filter(|&known| names.iter().any(|name| name == known)).count();
        let known = count(&KEY_COLUMNS) + count(&USUAL_COLUMNS);
        let is_age_length_key = count(&["length"]) > 0 && filled().any(|cell| age(&column_name(cell)).is_some());
        let is_header = filled().count() > 1 && (count(&KEY_COLUMNS) > 0 || known > 1 || is_age_length_key);
        if is_header { known } else { 0 }
    };
    let candidates = records.iter().enumerate().filter(|(_, record)| !is_comment(record)).take(MOST_TITLES);
    let best = candidates.map(|(place, record)| (place, merit(record))).min_by_key(|&(_, known)| usize::MAX - known);
    best.unwrap_or((records.len(), 0))
}

/// A header and the rows below it, all of one length.
pub(super) struct Headed {
    pub origin: Origin,
    pub columns: Vec<String>,
    pub rows: Vec<Record>,
}

impl Headed {
    /// A workbook stores no empty cells, so its rows are `ragged`. In text, a short row has been cut off.
    pub(super) fn new(
        mut records: Vec<Record>,
        ragged: bool,
        axis: Axis,
        file: &Origin,
        notes: &mut Vec<String>,
    ) -> Result<Self, InputError> {
        let mut rows = records.split_off(find(&records).0).into_iter();
        let header =
            rows.next().ok_or_else(|| file.line(1).error("the table is empty").help("start it with a header"))?;
        pass_over_titles(&records, &header, notes)?;
        let columns = header.cells.iter().map(|heading| axis.column_name(heading)).collect();
        let mut table = Self { origin: header.origin, columns, rows: rows.collect() };
        table.head_row_names();
        table.square(ragged)?;
        table.drop_idle_columns(notes)?;
        match table.rows.iter().find(|row| !row.cells.iter().any(|cell| is_number(cell))) {
            Some(row) => Err(row.origin.error("the row holds no number").help("delete any row of units or remarks")),
            None => Ok(table),
        }
    }

    /// R's write.table gives its row names no heading, not even an empty one.
    fn head_row_names(&mut self) {
        let counts = |(row, number): (&Record, usize)| {
            row.cells.len() == self.columns.len() + 1 && row.cells[0] == number.to_string()
        };
        if self.rows.iter().zip(1..).all(counts) {
            self.columns.insert(0, String::new());
        }
    }

    /// Makes every row as long as the header, or says which is not.
    fn square(&mut self, ragged: bool) -> Result<(), InputError> {
        while self.columns.last().is_some_and(String::is_empty) {
            self.columns.pop();
        }
        let width = self.columns.len();
        for (Record { origin, cells, .. }, count) in self.rows.iter_mut().zip(1..) {
            let size = format!("the row has {} cells, but the header has {width}", cells.len());
            if let Some(missing) = self.columns.get(cells.len()).filter(|_| !ragged) {
                let advice = "give every cell, and keep footnotes out of the table; the file may also be cut off";
                return Err(origin.column(&shown(missing)).error(size).help(advice));
            }
            if cells.iter().skip(width).any(|cell| !cell.is_empty()) {
                let advice = "the header must name every column, and a cell that holds the separator needs quotes";
                return Err(origin.error(size).help(advice));
            }
            super::record::check_size(width, width * count, origin, origin.line.unwrap_or(1))?;
            cells.resize(width, String::new());
        }
        Ok(())
    }

    /// Drops row names, remarks, and columns that hold nothing at all.
    fn drop_idle_columns(&mut self, notes: &mut Vec<String>) -> Result<(), InputError> {
        let mut kept = Vec::new();
        let mut is_first = true;
        for (place, name) in self.columns.iter().enumerate() {
            let filled = self.rows.iter().find(|row| !row.cells[place].is_empty());
            let is_blank = name.is_empty() && filled.is_none();
            let is_row_names = is_first && ROW_NAME_COLUMNS.contains(&name.as_str());
            let is_remark = is_remark(name);
            if let Some(row) = filled.filter(|_| name.is_empty() && !is_row_names) {
                let message =
                    format!("\"{}\" is in column {}, which has no heading", shown(&row.cells[place]), place + 1);
                return Err(row.origin.error(message));
            }
            if is_remark {
                notes.push(format!(
                    "the column \"{}\" is taken as remarks, and not read ({})",
                    shown(name),
                    self.origin
                ));
            }
            kept.push(!(is_blank || is_row_names || is_remark));
            is_first &= is_blank;
        }
        for cells in self.rows.iter_mut().map(|row| &mut row.cells).chain([&mut self.columns]) {
            let mut kept = kept.iter();
            cells.retain(|_| kept.next() == Some(&true));
        }
        self.rows.retain(|row| row.cells.iter().any(|cell| !cell.is_empty()));
        Ok(())
    }
}

/// Sorting a sheet can leave its header below some of its data, which must not pass for titles.
fn pass_over_titles(above: &[Record], header: &Record, notes: &mut Vec<String>) -> Result<(), InputError> {
    let titles: Vec<&Record> = above.iter().filter(|record| !is_comment(record)).collect();
    if let Some(data) = titles.iter().find(|title| title.cells.iter().filter(|cell| is_number(cell)).count() > 1) {
        let problem = data.origin.error(format!("the row holds numbers, but the header is on line {}", header.line()));
        return Err(problem.help("move the row below the header or, if it is a title, start it with #"));
    }
    if !titles.is_empty() {
        notes.push(format!("the rows above the header are taken as titles, and not read ({})", header.origin));
    }
    Ok(())
}
