//! A table in memory, and the check of its columns.

use super::axis::Axis;
use super::cell::{folded, is_missing, number_text, shown};
use super::header::age;
use super::long::VALUE_COLUMNS;
use super::marks::Marks;
use super::record::Record;
use super::row::Row;
use crate::formats::suggestion::unknown;
use crate::stock::{InputError, Origin};

/// A header and its rows, as text. Every row is as long as the header.
#[derive(Clone, Debug)]
pub struct Table {
    /// Where the header is.
    pub(super) origin: Origin,
    pub(super) axis: Axis,
    pub(super) columns: Vec<String>,
    pub(super) rows: Vec<Record>,
    pub(super) marks: Marks,
    /// Where the file has a row for each age or length, the column that held their values.
    pub(super) value_column: Option<String>,
    /// In a table that was stacked from several files, the header that each column first stands in.
    pub(super) headers: Vec<(String, Origin)>,
}

impl Table {
    /// An empty table with these columns, then one for each age.
    pub fn new(named: &[&str], ages: impl IntoIterator<Item = usize>) -> Self {
        Self::along(Axis::Age, named, ages.into_iter().map(|age| age as f64))
    }

    /// An empty table with these columns, then one for each bin.
    pub fn along(axis: Axis, named: &[&str], bins: impl IntoIterator<Item = f64>) -> Self {
        let columns = named.iter().map(ToString::to_string).chain(bins.into_iter().map(Axis::heading));
        Self {
            origin: Origin::default(),
            axis,
            columns: columns.collect(),
            rows: Vec::new(),
            marks: Marks::POINT,
            value_column: None,
            headers: Vec::new(),
        }
    }

    pub fn push(&mut self, origin: &Origin, named: impl IntoIterator<Item = String>, by_age: &[f64]) {
        let cells = named.into_iter().chain(by_age.iter().copied().map(number_text));
        self.rows.push(Record::new(origin.clone(), cells.collect()));
    }

    /// Adds a first column, with a cell for each row.
    pub fn insert_column(&mut self, name: &str, cells: impl IntoIterator<Item = String>) {
        self.columns.insert(0, name.to_owned());
        for (row, cell) in self.rows.iter_mut().zip(cells) {
            row.cells.insert(0, cell);
        }
    }

    /// Removes the rows that are `unwanted`, and says where they were.
    pub fn take_out(&mut self, unwanted: impl Fn(&Row) -> Result<bool, InputError>) -> Result<Vec<Origin>, InputError> {
        let mut is_unwanted = self.rows().map(|row| unwanted(&row)).collect::<Result<Vec<_>, _>>()?.into_iter();
        Ok(self.rows.extract_if(.., |_| is_unwanted.next() == Some(true)).map(|row| row.origin).collect())
    }

    /// One spelling for cells that say the same: `2001` and `2001.0`, `Trawl` and `trawl`, `NA` and nothing.
    pub fn meaning(&self, cell: &str) -> String {
        match self.marks.read(cell) {
            Ok(number) => number_text(number),
            Err(_) if is_missing(cell) => String::new(),
            Err(_) => folded(cell),
        }
    }

    pub fn to_csv(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for cells in [&self.columns].into_iter().chain(self.rows.iter().map(|row| &row.cells)) {
            writer.write_record(cells).expect("every row is as long as the header");
        }
        String::from_utf8_lossy(&writer.into_inner().expect("writing to memory cannot fail")).into_owned()
    }

    /// Checks that the header has every `required` column, and no other but the `optional` ones.
    pub fn expect(&self, required: &[&str], optional: &[&str]) -> Result<(), InputError> {
        if self.value_column.is_some() {
            let axis = self.axis.name();
            return Err(self
                .origin
                .column(axis)
                .error(format!("this table is not by {axis}"))
                .help("delete the column"));
        }
        self.check_header(required, optional, |_| false)
    }

    /// Like [`expect`](Self::expect) for a table that also has columns headed by ages, which it returns in order.
    pub fn expect_ages(&self, required: &[&str], optional: &[&str]) -> Result<Vec<usize>, InputError> {
        self.expect_bins(required, optional)?;
        Ok(self.ages())
    }

    /// Like [`expect`](Self::expect) for a table that also has columns headed by bins, which it returns in order.
    pub fn expect_bins(&self, required: &[&str], optional: &[&str]) -> Result<Vec<f64>, InputError> {
        let axis = self.axis.name();
        if self.has(axis) && self.value_column.is_none() {
            let problem = self.origin.column(axis).error(format!("the table has a row for each {axis}, but no values"));
            return Err(problem.help(format!("head the column of values with one of: {}", VALUE_COLUMNS.join(", "))));
        }
        self.check_header(required, optional, |name| self.axis.bin(name).is_some())?;
        Ok(self.bins())
    }

    /// Like [`expect`](Self::expect) for raw records, which may have columns for other purposes. Returns those,
    /// unless one looks like a misspelling of a known column.
    pub fn expect_among(&self, required: &[&str], optional: &[&str]) -> Result<Vec<String>, InputError> {
        let known = [required, optional].concat();
        let is_misspelt = |name: &str| {
            known
                .iter()
                .any(|column| !self.has(column) && column.len() > 3 && strsim::damerau_levenshtein(column, name) == 1)
        };
        self.check_header(required, optional, |name| !is_misspelt(name))?;
        Ok(self.columns.iter().filter(|name| !known.contains(&name.as_str())).map(|name| shown(name)).collect())
    }

    /// The ages that head columns, in order.
    pub fn ages(&self) -> Vec<usize> {
        let mut ages: Vec<usize> = self.columns.iter().filter_map(|name| age(name)).collect();
        ages.sort_unstable();
        ages
    }

    /// The ages or the lower edges that head columns, in order.
    pub fn bins(&self) -> Vec<f64> {
        let mut bins: Vec<f64> = self.columns.iter().filter_map(|name| self.axis.bin(name)).collect();
        bins.sort_by(f64::total_cmp);
        bins
    }

    fn check_header(
        &self,
        required: &[&str],
        optional: &[&str],
        is_also_allowed: impl Fn(&str) -> bool,
    ) -> Result<(), InputError> {
        let known = [required, optional].concat();
        for (place, name) in self.columns.iter().enumerate() {
            if !known.contains(&name.as_str()) && !is_also_allowed(name) {
                return Err(self.unknown_column(&shown(name), &known));
            }
            if self.columns[..place].contains(name) {
                return Err(self.origin.column(name).error(format!("the column \"{name}\" is given twice")));
            }
        }
        match required.iter().find(|&&name| !self.has(name)) {
            Some(name) => Err(self.origin.column(name).error(format!("the column \"{name}\" is missing"))),
            None => Ok(()),
        }
    }

    /// An unknown column may be a misspelling of an optional one, so it cannot be passed over.
    fn unknown_column(&self, name: &str, known: &[&str]) -> InputError {
        let header = self.headers.iter().find(|(column, _)| column == name).map_or(&self.origin, |(_, header)| header);
        let problem = unknown(&header.column(name), "column", name, known);
        let advice = match &problem.help {
            _ if matches!(self.axis, Axis::Length | Axis::Size)
                && self.has("year")
                && name.contains(|one: char| one.is_ascii_digit()) =>
            {
                "head each bin by its lower edge alone, such as 12.5, and give each sex a row of its own".to_owned()
            }
            _ if !known.iter().any(|name| self.has(name)) => format!("give the table a header: {}", known.join(",")),
            Some(choices) if !choices.ends_with('?') => format!("{choices}; a heading that starts with # is not read"),
            _ => return problem,
        };
        problem.help(advice)
    }

    pub fn has(&self, column: &str) -> bool {
        self.columns.iter().any(|name| name == column)
    }

    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.rows.iter().map(|record| Row::new(self, record))
    }
}
