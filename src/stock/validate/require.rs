//! The limits on a model's size, and the tests of one value that all checks share.

use crate::stock::{InputError, Origin, Year, Years};

// Far above real use. Readers test counts against these before they allocate.
pub const MAX_YEARS: usize = 1000;
pub const MAX_PROJECTED_YEARS: usize = 500;
pub const MAX_AGE: usize = 300;
pub const MAX_LENGTH_BINS: usize = 1000;
pub const MAX_SEASONS: usize = 12;
pub const MAX_SETTLEMENTS: usize = 100;
pub const MAX_AREAS: usize = 30;
pub const MAX_FLEETS: usize = 200;
/// No year lies further from zero than this.
pub const YEAR_LIMIT: Year = 100_000;

pub(super) type Checked = Result<(), InputError>;

/// The values that a number may take.
#[derive(Clone, Copy, Debug)]
pub enum Allowed {
    Any,
    Positive,
    NotNegative,
    /// Above 0 and below 1.
    Share,
    /// From the first to the second, both included.
    Between(f64, f64),
    Month,
}

impl Allowed {
    pub(super) fn holds(self, value: f64) -> bool {
        value.is_finite()
            && match self {
                Self::Any => true,
                Self::Positive => value > 0.0,
                Self::NotNegative => value >= 0.0,
                Self::Share => value > 0.0 && value < 1.0,
                Self::Between(lower, upper) => (lower..=upper).contains(&value),
                Self::Month => (1.0..13.0).contains(&value),
            }
    }

    pub(super) fn words(self) -> String {
        match self {
            Self::Any => "a finite number".into(),
            Self::Positive => "a value above 0".into(),
            Self::NotNegative => "a value of 0 or more".into(),
            Self::Share => "a value above 0 and below 1".into(),
            Self::Between(lower, f64::INFINITY) => format!("a value of {lower} or more"),
            Self::Between(lower, upper) => format!("a value from {lower} to {upper}"),
            Self::Month => "a month of at least 1 and below 13".into(),
        }
    }

    /// Fails with "`what` is `value`", and says what would do.
    pub(super) fn check(self, value: f64, what: &str, origin: &Origin) -> Checked {
        if self.holds(value) {
            return Ok(());
        }
        Err(origin.error(format!("{what} is {value}")).help(format!("give {}", self.words())))
    }
}

pub(super) fn ensure(holds: bool, problem: impl FnOnce() -> InputError) -> Checked {
    if holds { Ok(()) } else { Err(problem()) }
}

/// Checks that `years` runs forwards and lies inside `outer`.
pub(super) fn within(years: &Years, outer: &Years, what: &str, origin: &Origin) -> Checked {
    ensure(!years.is_empty() && outer.contains(years.start()) && outer.contains(years.end()), || {
        origin.error(format!("{what} run from {} to {}", years.start(), years.end())).help(format!(
            "give years in order, from {} to {}",
            outer.start(),
            outer.end()
        ))
    })
}
