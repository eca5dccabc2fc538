//! Values that a program built with AD Model Builder (ADMB) reads as something other than what is written. Each is read
//! in the same way here, with a warning.

use std::fmt::Display;

use crate::formats::admb::tokens::{Read, Tokens, parse_number};

/// Small enough that sums of a few whole numbers cannot overflow.
pub(in crate::formats) const LARGEST_WHOLE: f64 = 1e8;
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
        self.whole_part(value)
    }

    /// A whole number in a row that the program reads as real numbers.
    pub fn truncated(&mut self, name: &str) -> Read<i32> {
        let value = self.number(name)?;
        self.whole_part(value)
    }

    fn whole_part(&mut self, value: f64) -> Read<i32> {
        self.require(value.abs() <= LARGEST_WHOLE, WHOLE_NUMBER)?;
        if value.fract() != 0.0 {
            self.read_as(value as i32, "a whole number belongs here, so the fraction is dropped");
            self.first_fraction = self.first_fraction.or(self.place.line);
        }
        Ok(value as i32)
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

    /// The same for a count of values that follow in the file, which is the only limit on it.
    pub fn length_or_none(&mut self, name: &str) -> Read<usize> {
        self.count_or_none(name, LARGEST_WHOLE as usize)
    }
}
