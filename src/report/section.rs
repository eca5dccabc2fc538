//! A part of a report as plain data, which goes to the page, the terminal and CSV files alike.

use super::figure::Figure;
use super::grid::{aligned, number, paragraph, percent};
use super::sheet::{Cell, Csv};

pub struct Section {
    pub title: String,
    pub blocks: Vec<Block>,
}

pub enum Block {
    Text(String),
    /// A conclusion that stands out from the text.
    Finding {
        text: String,
        is_good: bool,
    },
    Command(String),
    Table(Table),
    Figure(Figure),
}

impl From<String> for Block {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for Block {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<Table> for Block {
    fn from(table: Table) -> Self {
        Self::Table(table)
    }
}

impl From<Figure> for Block {
    fn from(figure: Figure) -> Self {
        Self::Figure(figure)
    }
}

impl Section {
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), blocks: Vec::new() }
    }

    pub fn of(title: &str, blocks: impl IntoIterator<Item = impl Into<Block>>) -> Self {
        let mut section = Self::new(title);
        for block in blocks {
            section.add(block);
        }
        section
    }

    /// Leaves out a table with no rows, and a figure with nothing to show.
    pub fn add(&mut self, block: impl Into<Block>) {
        match block.into() {
            Block::Table(table) if table.rows.is_empty() => {}
            Block::Figure(figure) if figure.panels.is_empty() => {}
            block => self.blocks.push(block),
        }
    }

    pub fn add_finding(&mut self, text: impl Into<String>, is_good: bool) {
        self.add(Block::Finding { text: text.into(), is_good });
    }

    /// Adds a finding that counts against the results.
    pub fn add_warning(&mut self, text: impl Into<String>) {
        self.add_finding(text, false);
    }

    pub fn tables(&self) -> impl Iterator<Item = &Table> {
        self.blocks.iter().filter_map(|block| if let Block::Table(table) = block { Some(table) } else { None })
    }

    /// The section for the terminal, without its figures.
    pub fn text(&self) -> String {
        let block = |block: &Block| match block {
            Block::Text(text) | Block::Finding { text, .. } => paragraph(text),
            Block::Command(command) => format!("    {command}\n"),
            Block::Table(table) if table.in_terminal => table.text(),
            Block::Table(_) | Block::Figure(_) => String::new(),
        };
        let blocks: Vec<String> = self.blocks.iter().map(block).filter(|text| !text.is_empty()).collect();
        if blocks.is_empty() { String::new() } else { format!("{}\n\n{}\n", self.title, blocks.join("\n")) }
    }
}

/// One cell. A number that is not known is NaN.
#[derive(Clone)]
pub enum Entry {
    Text(String),
    /// A number to about three significant digits.
    Number(f64),
    /// A number with this many decimals.
    Fixed(f64, usize),
    /// A number with all its digits.
    Exact(f64),
    /// A share, shown as a percentage.
    Share(f64),
    /// A relative change, shown as a percentage with its sign.
    Change(f64),
}

impl Entry {
    pub fn text(&self) -> String {
        match *self {
            Self::Text(ref text) => text.clone(),
            Self::Number(value)
            | Self::Fixed(value, _)
            | Self::Exact(value)
            | Self::Share(value)
            | Self::Change(value)
                if !value.is_finite() =>
            {
                "-".into()
            }
            Self::Number(value) => number(value),
            // Rounding first keeps a sign off a zero.
            Self::Fixed(value, decimals) => format!("{:.decimals$}", rounded(value, decimals as i32)),
            Self::Exact(value) => value.to_string(),
            Self::Share(share) => percent(share),
            Self::Change(share) => format!("{:+.1}%", rounded(100.0 * share, 1)),
        }
    }

    pub fn count(count: usize) -> Self {
        Self::Exact(count as f64)
    }
}

fn rounded(value: f64, decimals: i32) -> f64 {
    (value * 10_f64.powi(decimals)).round() / 10_f64.powi(decimals) + 0.0
}

impl From<&str> for Entry {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Entry {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<f64> for Entry {
    fn from(value: f64) -> Self {
        Self::Number(value)
    }
}

impl From<Option<f64>> for Entry {
    fn from(value: Option<f64>) -> Self {
        Self::Number(known(value))
    }
}

impl From<i32> for Entry {
    fn from(year: i32) -> Self {
        Self::Exact(year.into())
    }
}

/// The value, or NaN for one that is not known.
pub fn known(value: Option<f64>) -> f64 {
    value.unwrap_or(f64::NAN)
}

/// A row of a table, from anything that makes an [`Entry`].
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($crate::report::section::Entry::from($cell)),*] };
}
pub(super) use row;

pub struct Table {
    /// The table's file is named after its title.
    pub title: String,
    pub caption: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<Entry>>,
    /// Whether the terminal shows the table, as well as the page.
    in_terminal: bool,
}

impl Table {
    /// Each row is cut, or filled with empty cells, to the header's length.
    pub fn new(
        title: impl Into<String>,
        caption: impl Into<String>,
        header: impl IntoIterator<Item = impl Into<String>>,
        rows: impl IntoIterator<Item = Vec<Entry>>,
    ) -> Self {
        let header: Vec<String> = header.into_iter().map(Into::into).collect();
        let mut rows = Vec::from_iter(rows);
        for row in &mut rows {
            row.resize(header.len(), "".into());
        }
        Self { title: title.into(), caption: caption.into(), header, rows, in_terminal: true }
    }

    pub fn not_for_terminal(self) -> Self {
        Self { in_terminal: false, ..self }
    }

    /// Whether a column holds no numbers.
    pub fn is_text(&self, column: usize) -> bool {
        self.rows.iter().all(|row| matches!(row[column], Entry::Text(_)))
    }

    fn text(&self) -> String {
        let mut rows = vec![self.header.clone()];
        for row in &self.rows {
            rows.push(row.iter().map(Entry::text).collect());
        }
        format!("  {}\n{}", self.title, aligned(&rows, |column| self.is_text(column)))
    }

    /// The table with every digit, and with shares not turned into percentages.
    pub fn csv(&self) -> String {
        let mut csv = Csv::new(self.header.iter().map(String::as_str));
        for row in &self.rows {
            csv.row(row.iter().map(|entry| match *entry {
                Entry::Text(ref text) => Cell::Text(text),
                Entry::Number(value)
                | Entry::Fixed(value, _)
                | Entry::Exact(value)
                | Entry::Share(value)
                | Entry::Change(value) => Cell::Number(value),
            }));
        }
        csv.finish()
    }
}

/// Gives files names from titles: safe on any system, and each used once.
#[derive(Default)]
pub struct FileNames(Vec<String>);

impl FileNames {
    pub fn stem(&mut self, title: &str) -> String {
        let lower = title.to_lowercase();
        let words: Vec<&str> =
            lower.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let plain: String = words.join("-").chars().take(60).collect();
        let mut candidates = (1..).map(|count| if count == 1 { plain.clone() } else { format!("{plain}-{count}") });
        let name = candidates.find(|name| !self.0.contains(name)).unwrap_or_default();
        self.0.push(name.clone());
        name
    }
}
