//! One number of a reported quantity.

use crate::stock::Year;

/// The key of one reported number: a row of `summary.csv`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub struct Scalar {
    /// The stored name, which holds the label along every dimension but the year.
    pub quantity: String,
    pub year: Option<Year>,
}

impl Scalar {
    pub fn new(quantity: &str, year: impl Into<Option<Year>>) -> Self {
        Self { quantity: quantity.to_owned(), year: year.into() }
    }
}

impl std::str::FromStr for Scalar {
    type Err = std::convert::Infallible;

    /// Reads `name` or `name[year]`.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.strip_suffix(']').and_then(|text| text.rsplit_once('['));
        let dated = parts.and_then(|(quantity, year)| Some(Self::new(quantity, year.parse::<Year>().ok()?)));
        Ok(dated.unwrap_or_else(|| Self::new(text, None)))
    }
}

impl std::fmt::Display for Scalar {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.quantity)?;
        self.year.map_or(Ok(()), |year| write!(formatter, "[{year}]"))
    }
}
