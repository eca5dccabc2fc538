//! A data file as AD Model Builder (ADMB) reads it: value after value, whatever its lines and comments say.
//!
//! ADMB drops the fraction of a number that should be whole, and its programs seldom check an option. So does this
//! reader, with a warning of how the value was read.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::Path;

use super::cell::{ANY, Cell, Row};
use super::conversions::LARGEST_WHOLE;
use super::tokens::{Findings, Read, Tokens};
use crate::formats::Sources;
use crate::stock::{InputError, Origin, YEAR_LIMIT, Year};

/// The most characters of a comment that a message repeats.
const LONGEST_QUOTE: usize = 60;

pub(in crate::formats) struct Reader<'a> {
    tokens: Tokens<'a>,
    /// The number that was read last.
    last: Cell,
}

impl Reader<'_> {
    /// Reads the file at `path` by `contents`, and adds the likely cause to any fault in it.
    pub fn read<T>(
        path: &Path,
        named_at: &Origin,
        sources: &mut Sources,
        findings: &mut Findings,
        contents: impl FnOnce(&mut Reader) -> Read<T>,
    ) -> Read<T> {
        let text = sources.read(path, named_at)?;
        let tokens = Tokens::open(path, named_at, sources, findings)?.with_admb_conversions();
        let mut reader = Reader { tokens, last: Cell::default() };
        contents(&mut reader).map_err(|problem| match reader.tokens.first_fraction.take() {
            Some(fraction) if fraction.origin != problem.origin => {
                let first = with_likely_cause(fraction.invalid("a whole number"), &text);
                InputError { others: [problem].into(), ..first }
            }
            _ => with_likely_cause(problem, &text),
        })
    }

    pub fn has_more(&mut self) -> bool {
        self.tokens.has_more()
    }

    pub fn word(&mut self, name: &str) -> Read<&str> {
        self.tokens.word(name)
    }

    pub fn number(&mut self, name: &str) -> Read<f64> {
        self.last = Cell { value: self.tokens.number(name)?, origin: self.here() };
        Ok(self.last.value)
    }

    /// Passes over numbers that have no effect.
    pub fn skip(&mut self, count: usize, name: &str) -> Read<()> {
        self.tokens.skip(count, name)
    }

    pub fn cell(&mut self, name: &str) -> Read<Cell> {
        self.cell_within(name, ANY)
    }

    pub fn cell_within(&mut self, name: &str, allowed: RangeInclusive<f64>) -> Read<Cell> {
        self.number(name)?;
        self.last.require_within(&allowed)?;
        Ok(self.last.clone())
    }

    pub fn cells(&mut self, count: usize, name: &str) -> Read<Vec<Cell>> {
        (0..count).map(|_| self.cell(name)).collect()
    }

    pub fn values(&mut self, count: usize, name: &str, allowed: RangeInclusive<f64>) -> Read<Row> {
        let values = (0..count).map(|_| Ok(self.cell_within(name, allowed.clone())?.value)).collect::<Read<_>>()?;
        Ok(Row { values, origin: self.here() })
    }

    pub fn rows(&mut self, rows: usize, columns: usize, name: &str, allowed: RangeInclusive<f64>) -> Read<Vec<Row>> {
        (0..rows).map(|_| self.values(columns, name, allowed.clone())).collect()
    }

    /// The whole part of a number that has been read, which must lie in `allowed`.
    pub fn whole(&mut self, cell: &Cell, allowed: RangeInclusive<i32>) -> Read<i32> {
        let (least, most) = allowed.into_inner();
        let holds = (f64::from(least)..=f64::from(most)).contains(&cell.value.trunc());
        cell.require(holds, format_args!("a whole number from {least} to {most}"))?;
        Ok(self.tokens.drop_fraction(cell, |whole| {
            let written = cell.shown();
            format!("{written} should be a whole number, and is read as {whole}, as the original program reads it")
        }))
    }

    /// The whole part of a count that has been read, which must lie in `allowed`.
    pub fn whole_count(&mut self, cell: &Cell, allowed: RangeInclusive<usize>) -> Read<usize> {
        Ok(self.whole(cell, *allowed.start() as i32..=*allowed.end() as i32)? as usize)
    }

    pub fn within(&mut self, name: &str, allowed: RangeInclusive<i32>) -> Read<i32> {
        let cell = self.cell(name)?;
        self.whole(&cell, allowed)
    }

    pub fn integer(&mut self, name: &str) -> Read<i32> {
        self.within(name, -LARGEST_WHOLE..=LARGEST_WHOLE)
    }

    pub fn count(&mut self, name: &str, allowed: RangeInclusive<usize>) -> Read<usize> {
        let cell = self.cell(name)?;
        self.whole_count(&cell, allowed)
    }

    /// A count of values that follow in the file, which is the only limit on it.
    pub fn length(&mut self, name: &str) -> Read<usize> {
        self.count(name, 0..=LARGEST_WHOLE as usize)
    }

    pub fn year(&mut self, name: &str) -> Read<Year> {
        self.within(name, -YEAR_LIMIT..=YEAR_LIMIT)
    }

    /// A pointer, counted from 1 in the file and from 0 here.
    pub fn place(&mut self, name: &str, count: usize) -> Read<usize> {
        Ok(self.count(name, 1..=count)? - 1)
    }

    pub fn phase(&mut self, name: &str) -> Read<Option<u32>> {
        Ok(u32::try_from(self.integer(name)?).ok().filter(|&phase| phase > 0))
    }

    /// A switch that should be 0 or 1. `is_on` is the program's own test of its value.
    pub fn switch(&mut self, name: &str, is_on: fn(f64) -> bool) -> Read<bool> {
        let cell = self.cell(name)?;
        Ok(self.switch_of(&cell, is_on))
    }

    /// A number that has been read, as a switch that should be 0 or 1. `is_on` is the program's test of its value.
    pub fn switch_of(&mut self, cell: &Cell, is_on: fn(f64) -> bool) -> bool {
        let is_on = is_on(cell.value);
        if cell.value != f64::from(is_on) {
            let message = format!("{} should be 0 or 1, and is read as {}", cell.shown(), u8::from(is_on));
            self.warn(&cell.origin, format_args!("{message}, as the original program reads it"));
        }
        is_on
    }

    /// Refuses the last number unless `holds`. `allowed` follows the word "give".
    pub fn require(&self, holds: bool, allowed: impl Display) -> Read<()> {
        self.last.require(holds, allowed)
    }

    /// The place of the last value.
    pub fn here(&self) -> Origin {
        self.tokens.here()
    }

    /// Records the last value as the place where a key of a model file was set.
    pub fn mark(&mut self, key: &str) {
        self.tokens.mark(key);
    }

    /// Reading goes on past what is not supported, so that all of it is listed at once, and each kind once.
    pub fn refuse(&mut self, problem: InputError) {
        self.tokens.findings.add_refusal(problem);
    }

    /// The note points at the last value.
    pub fn note_if(&mut self, applies: bool, message: &str) {
        self.tokens.note_if(applies, message);
    }

    pub fn note(&mut self, origin: &Origin, message: impl Display) {
        self.tokens.note(origin, message);
    }

    pub fn warn(&mut self, origin: &Origin, message: impl Display) {
        self.tokens.warn(origin, message);
    }
}

/// A value that is out of range has most often been meant for another field, which the comment above it may show.
fn with_likely_cause(problem: InputError, text: &str) -> InputError {
    let Some(help) = problem.help.as_deref().filter(|help| help.starts_with("give ")) else { return problem };
    let comments = text.lines().take(problem.origin.line.unwrap_or(0)).filter_map(|line| line.split_once('#'));
    let comment = comments.map(|(_, comment)| comment.trim_matches(|mark: char| mark == '#' || mark.is_whitespace()));
    let place = comment.filter(|comment| !comment.is_empty()).last().map(|comment| {
        let quote: String = comment.chars().filter(|character| !character.is_control()).take(LONGEST_QUOTE).collect();
        format!("It stands under the comment \"{quote}\". ")
    });
    let cause = "If it was meant for another field, then a value above it is missing or extra, or a count is wrong";
    let help = format!("{help}. {}{cause}", place.unwrap_or_default());
    problem.help(help)
}
