//! A file of a program built with AD Model Builder, as a stream of values. Messages point at the value that was read last.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::Path;

use super::cell::Cell;
use super::conversions::LARGEST_WHOLE;
use crate::formats::Sources;
use crate::stock::{InputError, Origin, YEAR_LIMIT, Year};

pub(in crate::formats) type Read<T> = Result<T, InputError>;

/// Opens the row that closes a list.
pub(in crate::formats) const END_OF_LIST: i32 = -9999;
/// Closes the data, control and forecast files.
const END_OF_FILE: f64 = 999.0;

/// What is gathered from all the files of a model.
#[derive(Clone, Default)]
pub(in crate::formats) struct Findings {
    /// Where settings were read, by their key in a model file.
    pub origins: BTreeMap<String, Origin>,
    /// The first use of each thing that is not supported. Reading goes on past them, so that all are listed at once.
    pub refusals: Vec<InputError>,
}

impl Findings {
    /// `what` ends in its verb: "tags are".
    pub fn refuse(&mut self, origin: &Origin, what: &str) {
        self.add_refusal(unsupported(origin, what));
    }

    /// Keeps only the first refusal of each kind.
    pub fn add_refusal(&mut self, problem: InputError) {
        if !self.refusals.iter().any(|earlier| earlier.message == problem.message) {
            self.refusals.push(problem);
        }
    }
}

pub(in crate::formats) struct Tokens<'a> {
    text: String,
    position: usize,
    line: usize,
    /// The place and the text of the last value.
    pub(in crate::formats) place: Origin,
    pub(in crate::formats) last: String,
    /// Whether values are converted as ADMB converts them.
    pub(in crate::formats) converts: bool,
    /// The first number that lost a fraction because it should be whole. If the file cannot be read, its values have
    /// most often gone out of step by there.
    pub(super) first_fraction: Option<Cell>,
    pub sources: &'a mut Sources,
    pub findings: &'a mut Findings,
}

/// A refusal. `what` ends in its verb: "tags are".
pub(in crate::formats) fn unsupported(origin: &Origin, what: &str) -> InputError {
    origin.error(format!("{what} not supported")).help("docs/stock-synthesis.md lists what is supported")
}

/// A finite number, whose exponent may be written in Fortran's way.
pub(in crate::formats) fn parse_number(word: &str, origin: &Origin) -> Read<f64> {
    let value = word.parse().or_else(|_| word.replace(['d', 'D'], "e").parse::<f64>());
    value.ok().filter(|value| value.is_finite()).ok_or_else(|| {
        let shown: String = word.chars().take(40).collect();
        origin
            .error(format!("expected a number, but found \"{shown}\""))
            .help("start a comment with #; a value that is missing or extra above this line has the same effect")
    })
}

impl<'a> Tokens<'a> {
    pub fn open(path: &Path, named_at: &Origin, sources: &'a mut Sources, findings: &'a mut Findings) -> Read<Self> {
        let text = sources.read(path, named_at)?;
        Ok(Self {
            text,
            position: 0,
            line: 1,
            place: Origin::file(path),
            last: String::new(),
            converts: false,
            first_fraction: None,
            sources,
            findings,
        })
    }

    /// Moves to the next value, and says whether there is one.
    fn advance(&mut self) -> bool {
        let mut line = self.line;
        let mut in_comment = false;
        let rest = &self.text[self.position..];
        let start = rest.find(|character: char| {
            line += usize::from(character == '\n');
            in_comment = character == '#' || (in_comment && character != '\n');
            !in_comment && !character.is_whitespace()
        });
        let Some(start) = start else { return false };
        let word = rest[start..].split(|character: char| character == '#' || character.is_whitespace()).next();
        word.unwrap_or_default().clone_into(&mut self.last);
        self.position += start + self.last.len();
        self.line = line;
        true
    }

    pub fn has_more(&mut self) -> bool {
        let position = self.position;
        let line = self.line;
        let last = self.last.clone();
        let found = self.advance();
        self.position = position;
        self.line = line;
        self.last = last;
        found
    }

    /// The whole file, with its comments.
    pub(in crate::formats) fn text(&self) -> &str {
        &self.text
    }

    /// The values that are still to be read, line by line.
    fn lines_ahead(&self) -> impl Iterator<Item = Vec<&str>> {
        let lines = self.text[self.position..].lines().map(|line| line.split('#').next().unwrap_or_default());
        lines.map(|line| line.split_whitespace().collect::<Vec<_>>()).filter(|words| !words.is_empty())
    }

    /// How many values stand on the line of the next one, from it on. It tells the layouts of SS3's versions apart.
    pub(in crate::formats) fn next_row_width(&self) -> usize {
        self.row_width_after(0)
    }

    /// How many values stand on a later line, after so many lines with values.
    pub(in crate::formats) fn row_width_after(&self, rows: usize) -> usize {
        self.lines_ahead().nth(rows).map_or(0, |words| words.len())
    }

    /// Tries one way of reading on. If it fails, the place in the file and all remarks on it are as they were before.
    pub(in crate::formats) fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Option<T> {
        let position = self.position;
        let line = self.line;
        let first_fraction = self.first_fraction.clone();
        let sources = self.sources.clone();
        let findings = self.findings.clone();
        let result = read(self).ok();
        if result.is_none() {
            self.position = position;
            self.line = line;
            self.first_fraction = first_fraction;
            *self.sources = sources;
            *self.findings = findings;
        }
        result
    }

    /// Whether the value that closes the file comes after so many more.
    pub(in crate::formats) fn ends_after(&self, count: usize) -> bool {
        self.lines_ahead().flatten().nth(count).is_some_and(|word| word.parse() == Ok(END_OF_FILE))
    }

    pub fn word(&mut self, name: &str) -> Read<&str> {
        let found = self.advance();
        let line = if found { self.line } else { self.text.lines().count().max(1) };
        self.place = self.place.line(line).field(name);
        if !found {
            return Err(self.error("the file ends too soon").help("it may have been cut off, or lack a value above"));
        }
        Ok(&self.last)
    }

    /// The vector grows as it is read, so a wrong count cannot exhaust memory.
    pub fn numbers(&mut self, count: usize, name: &str) -> Read<Vec<f64>> {
        (0..count).map(|_| self.number(name)).collect()
    }

    /// Passes over numbers that have no effect.
    pub fn skip(&mut self, count: usize, name: &str) -> Read<()> {
        for _ in 0..count {
            self.number(name)?;
        }
        Ok(())
    }

    pub fn within(&mut self, name: &str, allowed: RangeInclusive<i32>) -> Read<i32> {
        let value = self.integer(name)?;
        self.require(allowed.contains(&value), format_args!("a value from {} to {}", allowed.start(), allowed.end()))?;
        Ok(value)
    }

    pub fn count(&mut self, name: &str, allowed: RangeInclusive<usize>) -> Read<usize> {
        Ok(self.within(name, *allowed.start() as i32..=*allowed.end() as i32)? as usize)
    }

    /// A count of values that follow in the file, which is the only limit on it.
    pub fn length(&mut self, name: &str) -> Read<usize> {
        self.count(name, 0..=LARGEST_WHOLE as usize)
    }

    pub fn year(&mut self, name: &str) -> Read<Year> {
        self.within(name, -YEAR_LIMIT..=YEAR_LIMIT)
    }

    pub fn flag(&mut self, name: &str) -> Read<bool> {
        Ok(self.within(name, 0..=1)? == 1)
    }

    /// The first value of a list's next row, or none once the closing row has been passed.
    pub fn row(&mut self, name: &str, width: usize) -> Read<Option<i32>> {
        let first = self.integer(name)?;
        if first == END_OF_LIST {
            self.skip(width - 1, "closing row of the list")?;
        }
        Ok((first != END_OF_LIST).then_some(first))
    }

    /// The first value of the next row of a list that any negative value closes, or none once that row has been passed.
    pub(in crate::formats) fn row_until_negative(&mut self, name: &str, width: usize) -> Read<Option<i32>> {
        let first = self.integer(name)?;
        if first < 0 {
            self.skip(width - 1, "closing row of the list")?;
        }
        Ok((first >= 0).then_some(first))
    }

    pub fn end(&mut self) -> Read<()> {
        let value = self.number("end of file")?;
        self.require(value == END_OF_FILE, "999 here; if it comes later, a value above is extra or an option is wrong")
    }

    pub fn here(&self) -> Origin {
        self.place.clone()
    }

    /// The line of the last value, for a row of data.
    pub fn this_line(&self) -> Origin {
        Origin { field: None, ..self.here() }
    }

    /// Records the last value as the place where a key was set.
    pub fn mark(&mut self, key: impl Into<String>) {
        self.findings.origins.insert(key.into(), self.place.clone());
    }

    pub fn error(&self, message: impl Into<String>) -> InputError {
        self.place.error(message)
    }

    pub fn invalid(&self, allowed: impl Display) -> InputError {
        // A value that is missing or extra moves all later ones, and often shows first as such a fraction.
        let hint =
            self.first_fraction.as_ref().and_then(|fraction| fraction.origin.line).map_or(String::new(), |line| {
                format!(
                    "; line {line} has a fraction in place of a whole number, so a value may be missing or extra there"
                )
            });
        self.error(format!("{} is not a valid value", self.last)).help(format!("give {allowed}{hint}"))
    }

    pub fn require(&self, holds: bool, allowed: impl Display) -> Read<()> {
        if holds { Ok(()) } else { Err(self.invalid(allowed)) }
    }

    pub fn refusal(&self, what: &str) -> InputError {
        unsupported(&self.place, what).help("the rest of this file depends on it, and has not been checked; docs/stock-synthesis.md lists what is supported")
    }

    pub fn stop_if(&self, refused: bool, what: &str) -> Read<()> {
        if refused { Err(self.refusal(what)) } else { Ok(()) }
    }

    pub fn refuse_if(&mut self, refused: bool, what: &str) {
        if refused {
            self.findings.refuse(&self.place, what);
        }
    }

    pub fn note_if(&mut self, applies: bool, message: &str) {
        if applies {
            self.note(&self.here(), message);
        }
    }

    pub fn note(&mut self, origin: &Origin, message: impl Display) {
        self.sources.notes.push(format!("{message} ({origin})"));
    }

    pub fn warn(&mut self, origin: &Origin, message: impl Display) {
        self.sources.warnings.push(format!("{message} ({origin})"));
    }

    /// One note for all the rows of a kind that have no effect.
    pub fn note_rows(&mut self, rows: &[Origin], what: &str) {
        match rows {
            [] => {}
            [only] => self.note(only, format_args!("1 row has no effect: {what}")),
            [first, ..] => self.note(first, format_args!("{} rows have no effect: {what}", rows.len())),
        }
    }
}
