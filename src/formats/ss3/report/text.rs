//! Finds the tables in the text of a report.

/// A table's header lies within so many lines of its title, after any notes.
const MOST_NOTES: usize = 12;

/// The words of a line.
pub(super) type Row<'a> = Vec<&'a str>;

pub(super) struct Text<'a> {
    lines: Vec<&'a str>,
}

/// A table whose columns have names.
pub(super) struct Table<'a> {
    header: Row<'a>,
    /// Each row, after the number of its line.
    pub rows: Vec<(usize, Row<'a>)>,
}

/// A finite number. SS3 writes `_`, `NA` or `nan` where it has none.
pub(super) fn number(word: &str) -> Option<f64> {
    word.parse().ok().filter(|value: &f64| value.is_finite())
}

/// One spelling for the names of columns that releases spell differently.
fn standard(name: &str) -> String {
    match name.to_lowercase().as_str() {
        "year" => "yr".into(),
        "gender" => "sex".into(),
        other => other.into(),
    }
}

impl<'a> Text<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { lines: text.lines().map(str::trim).collect() }
    }

    /// The lines that start with a title, counted from 0.
    fn titled(&self, title: &str) -> Vec<usize> {
        let has_title =
            |line: &str| line.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case(title));
        (0..self.lines.len()).filter(|&place| has_title(self.lines[place])).collect()
    }

    /// The rows from a line on, until one for which `is_end` holds.
    fn rows_from(&self, first: usize, is_end: impl Fn(&str) -> bool) -> Vec<(usize, Row<'a>)> {
        let lines = self.lines[first..].iter().take_while(|line| !is_end(line));
        (first + 1..).zip(lines.map(|line| line.split_whitespace().collect())).collect()
    }

    /// The rows after a title, until a line that starts with `end`, or else the end of the file.
    pub fn between(&self, title: &str, end: Option<&str>) -> Vec<(usize, Row<'a>)> {
        let Some(&start) = self.titled(title).first() else { return Vec::new() };
        let is_end = |line: &str| end.is_some_and(|end| line.to_lowercase().starts_with(&end.to_lowercase()));
        self.rows_from(start + 1, is_end)
    }

    /// The first table of this title that has all of `columns`, which are in lower case.
    pub fn table(&self, title: &str, columns: &[&str]) -> Option<Table<'a>> {
        for start in self.titled(title) {
            for (place, line) in self.lines.iter().enumerate().skip(start + 1).take(MOST_NOTES) {
                let mut table = Table { header: line.split_whitespace().collect(), rows: Vec::new() };
                if columns.iter().all(|name| table.column(name).is_some()) {
                    table.rows = self.rows_from(place + 1, |line| line.is_empty() || line.contains(" report:"));
                    return Some(table);
                }
            }
        }
        None
    }
}

impl<'a> Table<'a> {
    pub fn column(&self, name: &str) -> Option<usize> {
        self.header.iter().position(|word| standard(word) == name)
    }

    pub fn word(&self, row: &Row<'a>, name: &str) -> Option<&'a str> {
        row.get(self.column(name)?).copied()
    }

    pub fn number(&self, row: &Row<'a>, name: &str) -> Option<f64> {
        number(self.word(row, name)?)
    }

    pub fn year(&self, row: &Row<'a>) -> Option<i32> {
        self.word(row, "yr")?.parse().ok()
    }

    /// A fleet, season or sex, counted from 0. It is 0 if the table has no such column.
    pub fn index(&self, row: &Row<'a>, name: &str) -> Option<usize> {
        match self.column(name) {
            Some(column) => row.get(column)?.parse::<usize>().ok()?.checked_sub(1),
            None => Some(0),
        }
    }

    /// The values in the columns that are named by ages or lengths.
    pub fn curve(&self, row: &Row<'a>) -> Option<Vec<f64>> {
        let first = self.header.iter().position(|word| number(word).is_some())?;
        row.get(first..self.header.len())?.iter().map(|word| number(word)).collect()
    }
}
