//! Names and shapes of the quantities that a run reports.

use crate::stock::{ParameterShape, Year};

/// What a variable's values run over.
#[derive(Clone, Debug, PartialEq)]
pub enum Axis {
    /// The shape of a parameter, which has dimensions of its own.
    Own(ParameterShape),
    /// Years that several variables share, under this name.
    Years(&'static str, Vec<Year>),
    Surveys(Vec<String>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    pub name: String,
    pub axis: Axis,
    /// Its meaning and units, where the name does not say.
    pub description: String,
}

/// One number of a variable.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub struct Scalar {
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

    /// As it is displayed.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.strip_suffix(']').and_then(|text| text.rsplit_once('['));
        let dated = parts.and_then(|(quantity, year)| Some(Self::new(quantity, year.parse::<Year>().ok()?)));
        Ok(dated.unwrap_or_else(|| Self::new(text, None)))
    }
}

impl std::fmt::Display for Scalar {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.quantity)?;
        self.year.map_or(Ok(()), |year| write!(f, "[{year}]"))
    }
}

impl Variable {
    pub fn new(name: &str, axis: Axis, description: &str) -> Self {
        Self { name: name.to_owned(), axis, description: description.to_owned() }
    }

    /// Its numbers, in order.
    pub fn scalars(&self) -> Vec<Scalar> {
        let name = &self.name;
        let cell = |(year, age)| match age {
            Some(age) => Scalar::new(&format!("{name}.age_{age}"), year),
            None => Scalar::new(name, year),
        };
        match &self.axis {
            Axis::Own(shape) => shape.cells().into_iter().map(cell).collect(),
            Axis::Years(_, years) => years.iter().map(|&year| Scalar::new(name, year)).collect(),
            Axis::Surveys(surveys) => {
                surveys.iter().map(|survey| Scalar::new(&format!("{name}.{survey}"), None)).collect()
            }
        }
    }
}
