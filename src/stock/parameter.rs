//! The one kind of parameter.

use std::ops::{Index, IndexMut, RangeInclusive};

use priors::{Bounds, Distribution};

use super::{Origin, Year, Years};

/// A parameter's place in its stock's [`Parameters`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ParameterId(usize);

impl ParameterId {
    pub fn index(self) -> usize {
        self.0
    }
}

/// Whether something applies to a value or to its logarithm.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scale {
    #[default]
    Natural,
    Log,
}

impl Scale {
    /// A natural value on this scale.
    pub fn apply(self, value: f64) -> f64 {
        match self {
            Self::Natural => value,
            Self::Log => value.ln(),
        }
    }

    /// The slope of [`apply`](Self::apply) at a natural value.
    pub fn slope(self, value: f64) -> f64 {
        match self {
            Self::Natural => 1.0,
            Self::Log => 1.0 / value,
        }
    }

    /// The natural value of one on this scale.
    pub fn undo(self, value: f64) -> f64 {
        match self {
            Self::Natural => value,
            Self::Log => value.exp(),
        }
    }
}

/// A density on a parameter's value, or on its logarithm.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Prior {
    pub distribution: Distribution,
    pub scale: Scale,
}

impl Prior {
    /// The natural values that the prior allows.
    pub fn support(&self) -> Bounds {
        let support = self.distribution.support();
        Bounds { lower: self.scale.undo(support.lower), upper: self.scale.undo(support.upper) }
    }
}

/// A way to keep a parameter near one value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Restraint {
    Fixed(f64),
    /// A normal prior.
    Normal {
        mean: f64,
        sd: f64,
    },
}

impl Restraint {
    pub fn centre(self) -> f64 {
        let (Self::Fixed(centre) | Self::Normal { mean: centre, .. }) = self;
        centre
    }
}

/// What a parameter's values stand for.
#[derive(Clone, Debug, PartialEq)]
pub enum ParameterShape {
    Scalar,
    Years(Years),
    /// A row of ages for each year.
    YearsByAges(Years, RangeInclusive<usize>),
}

impl ParameterShape {
    /// The year and age of each value, in order.
    pub fn cells(&self) -> Vec<(Option<Year>, Option<usize>)> {
        match self {
            Self::Scalar => vec![(None, None)],
            Self::Years(years) => years.clone().map(|year| (Some(year), None)).collect(),
            Self::YearsByAges(years, ages) => {
                years.clone().flat_map(|year| ages.clone().map(move |age| (Some(year), Some(age)))).collect()
            }
        }
    }

    /// The years covered; none for a scalar.
    pub fn years(&self) -> Option<Years> {
        match self {
            Self::Scalar => None,
            Self::Years(years) | Self::YearsByAges(years, _) => Some(years.clone()),
        }
    }
}

/// A number, or a series of deviations, that may be estimated.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    /// The parameter's key in a model file. [`Stock::new`](super::Stock::new) assigns it, except to unused parameters.
    pub name: String,
    /// The parameter's name in the source program's parameter file.
    pub label: Option<String>,
    pub shape: ParameterShape,
    /// Starting or fixed values, on the natural scale.
    pub values: Vec<f64>,
    /// The bounds on the natural scale.
    pub bounds: Bounds,
    /// The scale on which it is estimated, varies in time and, without a prior, is uniform.
    pub scale: Scale,
    /// The phase in which estimation begins; none if it is fixed.
    pub phase: Option<u32>,
    pub prior: Option<Prior>,
    /// Whether the prior counts at the mode, and not only in sampling.
    pub prior_at_mode: bool,
    /// Whether a faint penalty keeps the mode off its bounds.
    pub soft_bounds: bool,
    /// Whether a series of deviations is held to a sum of zero.
    pub sum_to_zero: bool,
    /// Where the value was read.
    pub origin: Origin,
}

impl Parameter {
    /// A fixed, unbounded number.
    pub fn fixed(value: f64, origin: Origin) -> Self {
        Self {
            name: String::new(),
            label: None,
            shape: ParameterShape::Scalar,
            values: vec![value],
            bounds: Bounds::NONE,
            scale: Scale::Natural,
            phase: None,
            prior: None,
            prior_at_mode: true,
            soft_bounds: false,
            sum_to_zero: false,
            origin,
        }
    }

    /// A fixed, unbounded series of zeros.
    pub fn zeros(shape: ParameterShape, origin: Origin) -> Self {
        Self { values: vec![0.0; shape.cells().len()], shape, ..Self::fixed(0.0, origin) }
    }

    /// The section of a model file that holds it, which is the first word of its name.
    pub fn section(&self) -> &str {
        self.name.split('.').next().unwrap_or_default()
    }

    /// Its section or, for a later growth pattern's own parameter, that of the one whose place it takes.
    pub fn process(&self) -> &str {
        let within_pattern = self.name.strip_prefix("growth_patterns.").and_then(|rest| rest.split('.').nth(1));
        within_pattern.unwrap_or_else(|| self.section())
    }

    /// Whether it shapes one of a fleet's curves over age or length: selectivity, retention or discard mortality.
    pub fn is_of_selectivity(&self) -> bool {
        ["selectivity", "selectivity_blocks", "length_selectivity", "retention", "discard_mortality"]
            .contains(&self.section())
    }

    pub fn is_estimated(&self) -> bool {
        self.phase.is_some()
    }

    /// The natural values that its bounds, its scale and its prior all allow.
    pub fn range(&self) -> Bounds {
        let support = self.prior.map_or(Bounds::NONE, |prior| prior.support());
        let floor = self.scale.undo(f64::NEG_INFINITY);
        Bounds { lower: self.bounds.lower.max(support.lower).max(floor), upper: self.bounds.upper.min(support.upper) }
    }

    /// Whether the "ages" of its series are the numbers of length bins.
    pub fn is_by_length(&self) -> bool {
        self.name.starts_with("length_selectivity.")
    }

    /// The [`range`](Self::range) on the parameter's own scale.
    pub fn scaled_range(&self) -> Bounds {
        let range = self.range();
        Bounds { lower: self.scale.apply(range.lower), upper: self.scale.apply(range.upper) }
    }

    /// The name of each value: `steepness`, `recruitment_deviations.main[1999]`,
    /// `selectivity.trawl.deviations[1999,3]`.
    pub fn value_names(&self) -> Vec<String> {
        let name = |cell| match cell {
            (Some(year), Some(age)) => format!("{}[{year},{age}]", self.name),
            (Some(year), None) => format!("{}[{year}]", self.name),
            _ => self.name.clone(),
        };
        self.shape.cells().into_iter().map(name).collect()
    }
}

/// Every parameter of a stock.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Parameters(Vec<Parameter>);

impl Parameters {
    pub fn add(&mut self, parameter: Parameter) -> ParameterId {
        self.0.push(parameter);
        ParameterId(self.0.len() - 1)
    }

    /// Every parameter, in the order in which they were added.
    pub fn ids(&self) -> impl Iterator<Item = ParameterId> + use<> {
        (0..self.0.len()).map(ParameterId)
    }
}

impl Index<ParameterId> for Parameters {
    type Output = Parameter;

    fn index(&self, id: ParameterId) -> &Parameter {
        &self.0[id.0]
    }
}

impl IndexMut<ParameterId> for Parameters {
    fn index_mut(&mut self, id: ParameterId) -> &mut Parameter {
        &mut self.0[id.0]
    }
}
