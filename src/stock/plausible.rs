//! Settings that have no natural upper limit, so that a percentage can be typed for a fraction.

use super::{InputError, Origin};

/// How large a setting can be.
#[derive(Clone, Copy)]
pub struct Plausible {
    /// A higher value gets a warning.
    usual_most: f64,
    /// This value, or a higher one, can only be a mistake.
    refused_from: f64,
}

impl Plausible {
    /// Category 3, for the least known stocks, has a sigma of 2.
    pub const SIGMA: Self = Self { usual_most: 2.0, refused_from: 10.0 };
    /// The share by which sigma grows in a year: 0.52 M is 1 at an M of about 2.
    pub const SIGMA_GROWTH: Self = Self { usual_most: 1.0, refused_from: 5.0 };
    /// Natural or fishing mortality per year. At 3, only 5% of the fish survive a year.
    pub const MORTALITY: Self = Self { usual_most: 3.0, refused_from: 10.0 };
    /// The SD of ln(catch / target). At 0.5, one catch in six misses its target by a factor of 2.
    pub const CATCH_SD: Self = Self { usual_most: 0.5, refused_from: 2.0 };
    /// A multiple of a reference biomass, or of a catch limit. Such multiples lie near 1, or below it.
    pub const MULTIPLE: Self = Self { usual_most: 2.0, refused_from: 5.0 };

    pub fn check(self, name: &str, value: f64, origin: &Origin) -> Result<(), InputError> {
        if value < self.refused_from {
            return Ok(());
        }
        let problem = origin.error(format!("{name} is {value}, and must be below {}", self.refused_from));
        Err(problem.help(format!("give a fraction, not a percentage: {value}% is {}", as_fraction(value))))
    }

    pub fn is_usual(self, value: f64) -> bool {
        value <= self.usual_most
    }

    pub fn warning(self, name: &str, value: f64) -> Option<String> {
        (!self.is_usual(value)).then(|| {
            format!("{name} is {value}, which is unusually high; if you mean {value}%, give {}", as_fraction(value))
        })
    }
}

/// Without the stray digits that division leaves.
fn as_fraction(percentage: f64) -> f64 {
    (percentage * 1e6).round() / 1e8
}
