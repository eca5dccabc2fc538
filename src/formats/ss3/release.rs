//! The release of SS3 3.30 that wrote a file.

use std::fmt;

/// SS3 opens each file that it writes with this, and then the number of its release.
const SIGNATURE: &str = "#V3.30.";

/// 3.30.`number`.`patch`
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Release {
    pub(super) number: u32,
    pub(super) patch: u32,
}

impl Release {
    /// The release whose results Baranov gives.
    pub(super) const FOLLOWED: Self = Self { number: 24, patch: 2 };

    /// The last of the releases with this number.
    pub(super) const fn last_of(number: u32) -> Self {
        Self { number, patch: u32::MAX }
    }

    /// The release that a file names on its first line, if it does.
    pub(super) fn named_in(text: &str) -> Option<Self> {
        let rest = text.trim_start().strip_prefix(SIGNATURE)?;
        let version = rest.split(|character: char| !character.is_ascii_digit() && character != '.').next()?;
        let mut numbers = version.split('.').map(|number| number.parse().ok());
        Some(Self { number: numbers.next()??, patch: numbers.next().flatten().unwrap_or(0) })
    }
}

impl fmt::Display for Release {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "3.30.{:02}", self.number)?;
        if self.patch > 0 { write!(formatter, ".{}", self.patch) } else { Ok(()) }
    }
}
