//! Values that a program built with AD Model Builder (ADMB) reads as something other than what is written. Each is read
//! in the same way here, with a warning.

use std::fmt::Display;

use super::cell::Cell;
use super::tokens::{Read, Tokens, parse_number};

/// Small enough that sums of a few whole numbers cannot overflow.
pub(in crate::formats) const LARGEST_WHOLE: i32 = 100_000_000;
const WHOLE_NUMBER: &str = "a whole number of at most 8 digits";

impl Tokens<'_> {
    /// From here on, a fraction where a whole number belongs is dropped, and so is text that trails a number.
    pub fn with_admb_conversions(mut self) -> Self {
        self.converts = true;
        self
    }

    /// Warns that the last value is read as `value`.
    pub fn read_as(&mut self, value: impl Display, reason: impl Display) {
        let message = format!("{} is read as {value}: {reason}", self.last);
        self.warn(&self.here(), message);
    }

    pub fn number(&mut self, name: &str) -> Read<f64> {
        self.word(name)?;
        let problem = match parse_number(&self.last, &self.place) {
            Err(problem) if self.converts => problem,
            parsed => return parsed,
        };
        // A comma ends the number, and published assessments rest on that. A number that it would cut to 0 is a fault.
        if let Some((whole, rest)) = self.last.split_once(',')
            && let Ok(whole) = whole.parse::<i32>()
            && whole != 0
            && rest.starts_with(|character: char| character.is_ascii_digit())
        {
            self.read_as(whole, "as in ADMB, a comma ends the number; write it without one if you mean the rest too");
            return Ok(whole.into());
        }
        // Text with digits in it, as in "0,7", is more likely a part of the number than a remark on it.
        let digits = self.last.trim_end_matches(|character: char| !character.is_ascii_digit());
        let value = parse_number(digits, &self.place).map_err(|_| problem)?;
        self.read_as(value, "the text after a number is passed over");
        Ok(value)
    }

    pub fn integer(&mut self, name: &str) -> Read<i32> {
        let value = self.number(name)?;
        // ADMB reads "1e-4" as 1 in some fields and as 0 in others.
        let has_exponent = self.last.contains(['e', 'E']);
        self.require(value.fract() == 0.0 || (self.converts && !has_exponent), WHOLE_NUMBER)?;
        self.last_as_whole(value)
    }

    /// A whole number in a row that the program reads as real numbers.
    pub fn truncated(&mut self, name: &str) -> Read<i32> {
        let value = self.number(name)?;
        self.last_as_whole(value)
    }

    fn last_as_whole(&mut self, value: f64) -> Read<i32> {
        self.require(value.abs() <= f64::from(LARGEST_WHOLE), WHOLE_NUMBER)?;
        let written = self.last.clone();
        let warning =
            |whole| format!("{written} is read as {whole}: a whole number belongs here, so the fraction is dropped");
        Ok(self.drop_fraction(&Cell { value, origin: self.here() }, warning))
    }

    /// The whole part of a number, as ADMB reads it into an integer. If that drops a fraction, `warning` words the
    /// warning from the whole part.
    pub(super) fn drop_fraction(&mut self, cell: &Cell, warning: impl FnOnce(i32) -> String) -> i32 {
        let whole = cell.value as i32;
        if cell.value.fract() != 0.0 {
            self.warn(&cell.origin, warning(whole));
            self.first_fraction.get_or_insert_with(|| cell.clone());
        }
        whole
    }

    /// An option that is on at any value above 0.
    pub fn switch(&mut self, name: &str) -> Read<bool> {
        let value = self.integer(name)?;
        if !matches!(value, 0 | 1) {
            self.read_as(i32::from(value > 0), "any value above 0 turns this option on, and any other turns it off");
        }
        Ok(value > 0)
    }

    /// A count or an option up to `most`, of which a negative value means none.
    pub fn count_or_none(&mut self, name: &str, most: usize) -> Read<usize> {
        let value = self.integer(name)?;
        if value < 0 {
            self.read_as(0, "a negative value means none");
        }
        let count = value.max(0) as usize;
        self.require(count <= most, format_args!("a value from 0 to {most}"))?;
        Ok(count)
    }

    /// A count of values that follow in the file, which is the only limit on it. A negative value means none.
    pub fn length_or_none(&mut self, name: &str) -> Read<usize> {
        self.count_or_none(name, LARGEST_WHOLE as usize)
    }
}
