//! CSV tables as spreadsheets, R and people save them, with the line and column of every fault.

use std::borrow::Cow;
use std::path::Path;

use super::Sources;
use super::suggestion::unknown;
use crate::stock::{MAX_AGE, Origin, Problem};

/// A spreadsheet runs a cell that starts with one of these as a formula.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

/// Text as a CSV cell that a spreadsheet will not run as a formula. Baranov's readers undo the guard.
pub fn text_cell(text: &str) -> String {
    if needs_guard(text) { format!("'{text}") } else { text.to_owned() }
}

fn needs_guard(text: &str) -> bool {
    text.trim_start().trim_start_matches('\'').starts_with(FORMULA_STARTS)
}

/// The shortest text that reads back as exactly this number, in CSV and in TOML.
pub(super) fn number_text(number: f64) -> String {
    let text = format!("{number:?}").to_lowercase();
    match text.strip_suffix(".0") {
        Some(whole) if whole != "-0" => whole.to_owned(),
        _ => text,
    }
}

/// A header and its rows, as text. Every row is as long as the header.
#[derive(Clone, Debug)]
pub(super) struct Table {
    /// Of the header.
    origin: Origin,
    columns: Vec<String>,
    rows: Vec<Record>,
    decimal_comma: bool,
}

type Record = (Origin, Vec<String>);

impl Table {
    /// An empty table with these columns, then one for each age.
    pub(super) fn new(named: &[&str], ages: impl IntoIterator<Item = usize>) -> Self {
        let columns = named.iter().map(ToString::to_string).chain(ages.into_iter().map(|age| age.to_string()));
        Self { origin: Origin::default(), columns: columns.collect(), rows: Vec::new(), decimal_comma: false }
    }

    pub(super) fn push(&mut self, origin: &Origin, named: impl IntoIterator<Item = String>, by_age: &[f64]) {
        self.rows.push((origin.clone(), named.into_iter().chain(by_age.iter().copied().map(number_text)).collect()));
    }

    pub(super) fn to_csv(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for cells in [&self.columns].into_iter().chain(self.rows.iter().map(|(_, cells)| cells)) {
            writer.write_record(cells).expect("every row is as long as the header");
        }
        String::from_utf8_lossy(&writer.into_inner().expect("writing to memory cannot fail")).into_owned()
    }

    pub(super) fn read(path: &Path, named_at: &Origin, sources: &mut Sources) -> Result<Self, Problem> {
        Self::parse(&sources.read(path, named_at)?, &Origin::file(path))
    }

    fn parse(text: &str, file: &Origin) -> Result<Self, Problem> {
        let delimiter = delimiter(text);
        let mut records = records(text, delimiter, file)?.into_iter();
        let (origin, header) =
            records.next().ok_or_else(|| file.line(1).problem("the table is empty").help("start it with a header"))?;
        let columns = header.iter().map(|name| column_name(name)).collect();
        let mut table = Self { origin, columns, rows: records.collect(), decimal_comma: false };
        table.drop_row_names();
        table.square()?;
        table.decimal_comma = table.has_decimal_commas(delimiter);
        Ok(table)
    }

    /// R writes row names under an empty heading, under `X` once it has read them back, or under none.
    fn drop_row_names(&mut self) {
        let headed = self.columns.first().is_some_and(|name| name.is_empty() || name == "x");
        let counts = |(place, (_, cells)): (usize, &Record)| {
            cells.len() == self.columns.len() + 1 && cells[0] == (place + 1).to_string()
        };
        let unheaded = self.rows.iter().enumerate().all(counts);
        if headed {
            self.columns.remove(0);
        }
        if headed || unheaded {
            self.rows.iter_mut().for_each(|(_, cells)| drop(cells.remove(0)));
        }
    }

    /// Makes every row as long as the header, or says which is not.
    fn square(&mut self) -> Result<(), Problem> {
        while self.columns.last().is_some_and(String::is_empty) {
            self.columns.pop();
        }
        let width = self.columns.len();
        for (origin, cells) in &mut self.rows {
            let size = format!("the row has {} cells, but the header has {width}", cells.len());
            if let Some(missing) = self.columns.get(cells.len()) {
                return Err(origin.column(missing).problem(size).help("the file may be cut off; give every cell"));
            }
            if cells[width..].iter().any(|cell| !cell.is_empty()) {
                return Err(origin.problem(size).help(
                    "the header must be the first row and name every column, and numbers cannot hold its separator",
                ));
            }
            cells.truncate(width);
        }
        Ok(())
    }

    /// A comma is a decimal mark if no number has a point, and the file cannot be grouping thousands with it.
    fn has_decimal_commas(&self, delimiter: u8) -> bool {
        let marked = |mark: char| {
            let cells = self.rows.iter().flat_map(|(_, cells)| cells);
            cells.filter(move |cell| cell.contains(mark) && cell.replace(mark, ".").parse::<f64>().is_ok())
        };
        let may_group = |cell: &String| {
            cell.split_once(',').is_some_and(|(left, right)| right.len() == 3 && left.len() <= 3 && left != "0")
        };
        marked('.').next().is_none() && marked(',').any(|cell| delimiter == b';' || !may_group(cell))
    }

    /// Checks that the header has every `required` column, and no other but the `optional` ones.
    pub(super) fn expect(&self, required: &[&str], optional: &[&str]) -> Result<(), Problem> {
        self.check_header(required, optional, |_| false)
    }

    /// Like [`expect`](Self::expect) for a table that also has columns headed by ages, which it returns in order.
    pub(super) fn expect_ages(&self, required: &[&str], optional: &[&str]) -> Result<Vec<usize>, Problem> {
        self.check_header(required, optional, |name| age(name).is_some())?;
        let mut ages: Vec<usize> = self.columns.iter().filter_map(|name| age(name)).collect();
        ages.sort_unstable();
        Ok(ages)
    }

    fn check_header(&self, required: &[&str], optional: &[&str], also: fn(&str) -> bool) -> Result<(), Problem> {
        let known = [required, optional].concat();
        for (place, name) in self.columns.iter().enumerate() {
            if !known.contains(&name.as_str()) && !also(name) {
                let problem = unknown(&self.origin.column(name), "column", name, &known);
                let is_header = self.columns.iter().any(|name| known.contains(&name.as_str()));
                let advice = format!("start the file with its header, separated by commas: {}", known.join(","));
                return Err(if is_header { problem } else { problem.help(advice) });
            }
            if self.columns[..place].contains(name) {
                return Err(self.origin.column(name).problem(format!("the column \"{name}\" is given twice")));
            }
        }
        match required.iter().find(|&&name| !self.has(name)) {
            Some(name) => Err(self.origin.column(name).problem(format!("the column \"{name}\" is missing"))),
            None => Ok(()),
        }
    }

    pub(super) fn has(&self, column: &str) -> bool {
        self.columns.iter().any(|name| name == column)
    }

    pub(super) fn origin(&self) -> &Origin {
        &self.origin
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.rows.iter().map(|(origin, cells)| Row { table: self, origin, cells })
    }
}

/// Lines above the header that hold no data: comments, and Excel's note of the separator.
fn is_preamble(line: &str) -> bool {
    line.trim_start_matches('"').starts_with('#') || line.starts_with("sep=")
}

fn delimiter(text: &str) -> u8 {
    let header = text.lines().find(|line| !line.trim().is_empty() && !is_preamble(line)).unwrap_or_default();
    let count = |mark: &u8| header.bytes().filter(|byte| byte == mark).count();
    (*b"\t;,").into_iter().max_by_key(count).unwrap_or(b',')
}

/// The rows that are not empty, from the header on, with their cells trimmed.
fn records(text: &str, delimiter: u8, file: &Origin) -> Result<Vec<Record>, Problem> {
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut records = Vec::new();
    for record in reader.records() {
        let record = record.map_err(|error| file.problem(error.to_string()))?;
        // The reader's position lies before any blank lines that it then skipped.
        let (line, byte) = record.position().map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
        let blank = text.as_bytes().iter().skip(byte).take_while(|&&byte| byte == b'\n').count();
        let cells: Vec<String> = record.iter().map(|cell| unquoted(cell).to_owned()).collect();
        if cells.iter().any(|cell| !cell.is_empty()) && !(records.is_empty() && is_preamble(&cells[0])) {
            records.push((file.line(line + blank), cells));
        }
    }
    Ok(records)
}

/// A space before an opening quote hides it from the CSV reader.
fn unquoted(cell: &str) -> &str {
    let inside = cell.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.filter(|_| cell.starts_with(' ')).unwrap_or(cell).trim()
}

/// `Sample size` and `sample.size` are `sample_size`; `X3`, `a3`, `age 3`, `3.0` and `3+` are `3`.
fn column_name(heading: &str) -> String {
    let name = heading.to_lowercase().split_whitespace().collect::<Vec<_>>().join("_").replace(['.', '-'], "_");
    let bare = ["age_", "age", "a", "x"].iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(&name);
    age(bare.strip_suffix("_0").unwrap_or(bare).trim_end_matches(['+', '_']))
        .map_or(name.clone(), |age| age.to_string())
}

fn age(name: &str) -> Option<usize> {
    name.parse().ok().filter(|&age| age <= MAX_AGE)
}

/// One row of a table. A column that the table lacks reads as an empty cell.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    table: &'a Table,
    pub origin: &'a Origin,
    cells: &'a [String],
}

impl<'a> Row<'a> {
    /// The cell as text, which may be empty.
    pub(super) fn text(&self, column: &str) -> &'a str {
        let cell = self.table.columns.iter().position(|name| name == column).map_or("", |place| &self.cells[place]);
        cell.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(cell)
    }

    pub(super) fn is_missing(&self, column: &str) -> bool {
        ["", "NA", "N/A", "#N/A", "NaN"].iter().any(|word| self.text(column).eq_ignore_ascii_case(word))
    }

    fn wrong(&self, column: &str, wanted: &str) -> Problem {
        let found = match self.text(column) {
            "" => "an empty cell".to_owned(),
            text => format!("\"{text}\""),
        };
        self.origin.column(column).problem(format!("expected {wanted}, but found {found}"))
    }

    pub(super) fn number(&self, column: &str) -> Result<f64, Problem> {
        let text = self.text(column);
        let plain = if self.table.decimal_comma { Cow::Owned(text.replace(',', ".")) } else { Cow::Borrowed(text) };
        plain.parse().ok().filter(|number: &f64| number.is_finite()).ok_or_else(|| {
            let problem = self.wrong(column, "a number");
            let advice = "use one decimal mark throughout the file, and no separator of thousands";
            if text.contains([',', ' ']) { problem.help(advice) } else { problem }
        })
    }

    pub(super) fn optional_number(&self, column: &str) -> Result<Option<f64>, Problem> {
        if self.is_missing(column) { Ok(None) } else { self.number(column).map(Some) }
    }

    pub(super) fn whole(&self, column: &str, least: i32, most: i32) -> Result<i32, Problem> {
        let number = self.number(column)?;
        let fits = number.fract() == 0.0 && (f64::from(least)..=f64::from(most)).contains(&number);
        if fits {
            Ok(number as i32)
        } else {
            Err(self.wrong(column, &format!("a whole number from {least} to {most}")))
        }
    }

    /// `default` stands for an empty cell.
    pub(super) fn flag(&self, column: &str, default: bool) -> Result<bool, Problem> {
        match self.text(column).to_lowercase().as_str() {
            "" => Ok(default),
            "true" | "t" | "yes" | "y" | "1" | "1.0" => Ok(true),
            "false" | "f" | "no" | "n" | "0" | "0.0" => Ok(false),
            _ => Err(self.wrong(column, "true or false")),
        }
    }

    /// The place among `names` of the one that the cell holds, in any letter case.
    pub(super) fn choice(&self, column: &str, names: &[impl AsRef<str>]) -> Result<usize, Problem> {
        let given = self.text(column);
        let place = |same: &dyn Fn(&str) -> bool| names.iter().position(|name| same(name.as_ref().trim()));
        place(&|name| name == given)
            .or_else(|| place(&|name| name.to_lowercase() == given.to_lowercase()))
            .ok_or_else(|| unknown(&self.origin.column(column), &column.replace('_', " "), given, names))
    }

    pub(super) fn by_age(&self, ages: &[usize]) -> Result<Vec<f64>, Problem> {
        ages.iter().map(|age| self.number(&age.to_string())).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn catches(text: &str) -> Result<Vec<(i32, usize, f64)>, Problem> {
        let table = Table::parse(text, &Origin::file("catches.csv"))?;
        table.expect(&["year", "fleet", "catch"], &[])?;
        let read = |row: Row| Ok((row.whole("year", 0, 3000)?, row.choice("fleet", &["Trawl"])?, row.number("catch")?));
        table.rows().map(read).collect()
    }

    #[test]
    fn spreadsheet_and_r_habits_give_the_same_rows() {
        for text in [
            "year,fleet,catch\n2001,Trawl,1.5\n",
            "# landings\n Year , FLEET ,Catch,,\n\n,,,,\n2001.0, \"trawl\" ,1.5,,",
            "sep=;\nyear;fleet;catch\n2001;Trawl;1,500\n",
            "catch\tyear\tfleet\n1,5\t2001\tTrawl\n",
            "\"\",\"year\",\"fleet\",\"catch\"\n\"7\",2001,\"Trawl\",1.5\n",
            "year,fleet,catch\n1,2001,Trawl,15e-1\n",
        ] {
            assert_eq!(catches(text), Ok(vec![(2001, 0, 1.5)]), "{text}");
        }
    }

    #[test]
    fn an_age_may_be_headed_in_several_ways() {
        let table = Table::parse("Sample size,X0,a1,age 2,3.0,X4.,10+\n", &Origin::default()).unwrap();
        assert_eq!(table.expect_ages(&["sample_size"], &[]), Ok(vec![0, 1, 2, 3, 4, 10]));
    }

    #[test]
    fn a_comma_that_may_group_thousands_is_refused() {
        for text in [
            "year\tfleet\tcatch\n2001\tTrawl\t1,500\n",
            "year,fleet,catch\n2001,Trawl,\"1,500\"\n",
            "year,fleet,catch\n2001,Trawl,1,500\n",
            "year;fleet;catch\n2001;Trawl;1,5\n2002;Trawl;1.500\n",
        ] {
            assert_eq!(catches(text).unwrap_err().origin.line, Some(2), "{text}");
        }
    }

    #[test]
    fn faults_name_their_line_and_column() {
        let place = |text| catches(text).unwrap_err().origin.to_string();
        assert_eq!(place("year,fleet,catch\n\n\n2001,Trawl,lots\n"), "catches.csv, line 4, column \"catch\"");
        assert_eq!(place("year,fleet,catch\n2001,Trawl,1\n2002,Tr"), "catches.csv, line 3, column \"catch\"");
        assert_eq!(place("year,fleet\n2001,Trawl\n"), "catches.csv, line 1, column \"catch\"");
        assert_eq!(catches("year,fleet,cacth\n").unwrap_err().help.unwrap(), "did you mean \"catch\"?");
    }

    #[test]
    fn guarded_text_and_exact_numbers_read_back_unchanged() {
        for (text, number) in [("=1+1", 0.1 + 0.2), ("'-a", 1e-300), ("'a", 1e21), ("a,\"b\"", 4.0), ("@b", -0.0)] {
            let mut table = Table::new(&["name"], [3]);
            table.push(&Origin::default(), [text_cell(text)], &[number]);
            let table = Table::parse(&table.to_csv(), &Origin::default()).unwrap();
            let row = table.rows().next().unwrap();
            assert_eq!((row.text("name"), row.number("3").unwrap().to_bits()), (text, number.to_bits()));
        }
    }
}
