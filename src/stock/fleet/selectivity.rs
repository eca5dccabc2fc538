//! Selectivity at age. `docs/model.md` has each form's equation.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::stock::{CurveShape, ParameterId, Sex, Smoothing, Varying, Year};

/// Parameters by their keys.
pub type Parts = BTreeMap<&'static str, Varying>;

#[derive(Clone, Debug, PartialEq)]
pub struct Selectivity {
    pub form: SelectivityForm,
    /// The sex that departs from the form, and how.
    pub other_sex: Option<(Sex, SexDifference)>,
    pub deviations: Option<SelectivityDeviations>,
    pub smoothing: Vec<Smoothing>,
}

impl From<SelectivityForm> for Selectivity {
    fn from(form: SelectivityForm) -> Self {
        Self { form, other_sex: None, deviations: None, smoothing: Vec::new() }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum SelectivityForm {
    /// Given for each age.
    Fixed(Vec<f64>),
    /// The selectivity of an earlier fleet, by its place.
    Mirror(usize),
    /// A curve over `ages`. Younger fish get `floor`, and older ones the last age's value.
    Shaped {
        shape: CurveShape,
        parts: Parts,
        ages: RangeInclusive<usize>,
        floor: f64,
    },
    /// A number for each listed age, which holds up to the next. Ages outside `ages` get 0. The curve is anchored at
    /// its mean over `mean_ages`, or else at its maximum.
    ByAge {
        kind: AgeEntries,
        entries: BTreeMap<usize, Entry>,
        ages: RangeInclusive<usize>,
        mean_ages: Option<RangeInclusive<usize>>,
    },
    Spline(Spline),
    YearlyWalk(YearlyWalk),
    /// From each listed year on, one of the stock's [`SelectivityBlock`]s, by its place.
    Blocks(BTreeMap<Year, usize>),
}

/// A curve that any fleet may take in any years.
#[derive(Clone, Debug, PartialEq)]
pub struct SelectivityBlock {
    pub name: String,
    pub form: SelectivityForm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AgeEntries {
    /// Changes in log selectivity, which starts at 0.
    Steps,
    Logits,
    /// Selectivity itself, which is not anchored.
    Values,
}

impl AgeEntries {
    pub fn key(self) -> &'static str {
        match self {
            Self::Steps => "steps",
            Self::Logits => "logits",
            Self::Values => "at_age",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
#[allow(clippy::large_enum_variant, reason = "most entries are their own")]
pub enum Entry {
    Own(Varying),
    /// The parameter of the listed age before.
    Repeat,
    /// For one sex's own form: the parameter that the other sex has at this age.
    OtherSex,
}

impl Entry {
    /// `None` for an entry that follows another.
    pub fn parameter(&self) -> Option<&Varying> {
        match self {
            Self::Own(parameter) => Some(parameter),
            Self::Repeat | Self::OtherSex => None,
        }
    }
}

/// A cubic spline of log selectivity, level from the first whole age past its last knot. In selectivity at length, the
/// knots are lengths, and each age is a length bin.
#[derive(Clone, Debug, PartialEq)]
pub struct Spline {
    /// Ages, in rising order.
    pub knots: Vec<f64>,
    /// Each knot as a parameter, if any of them moves; else empty. `knots` then holds their starting values.
    pub moving_knots: Vec<Varying>,
    /// With moving knots: whether fish below each year's first knot get 0.
    pub from_first_knot: bool,
    /// One for each knot.
    pub values: Vec<Varying>,
    /// Any of [`Self::SLOPES`]. An end without one has no curvature.
    pub slopes: Parts,
    /// Younger fish get 0.
    pub first_age: usize,
    /// The curve is 1 at its maximum over these ages, or at its mean.
    pub anchor_ages: RangeInclusive<usize>,
    pub by_mean: bool,
}

impl Spline {
    pub const SLOPES: [&'static str; 2] = ["first_slope", "last_slope"];

    pub(super) fn parts(&self) -> Vec<(String, &Varying)> {
        [numbered("knot", &self.moving_knots), numbered("at_knot", &self.values), keyed(&self.slopes)].concat()
    }
}

/// Log selectivity as a parameter at each age, which changes in some years. The curve has a mean of 1 from `first_age`.
#[derive(Clone, Debug, PartialEq)]
pub struct YearlyWalk {
    /// Younger fish get 0. Any ages from it to the first parameter's go back to 1 at each change, before it is scaled.
    pub first_age: usize,
    /// Log selectivity for a run of ages, the last of which holds for older fish.
    pub ln_at_age: BTreeMap<usize, Varying>,
    /// Series by year and by the ages of `ln_at_age`, keyed by their first years.
    /// Each change holds from its year on.
    pub changes: BTreeMap<Year, Varying>,
    /// The standard deviation of a normal penalty on each change.
    pub change_sd: Option<f64>,
    /// Multiplies the square of the log of the mean of `exp(ln_at_age)`, which scaling leaves free.
    pub level_weight: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SexDifference {
    /// A log ratio that runs in two straight lines over age. Both sexes are then scaled to a joint maximum of 1.
    Dogleg(Parts),
    /// Added to a double normal's parameters, but for `height`, which is the curve's top.
    Offsets(Parts),
    /// A form of its own, times `exp(ln_ratio)`.
    Own { form: SelectivityForm, ln_ratio: Option<Box<Varying>> },
}

impl SexDifference {
    pub const DOGLEG: [&'static str; 4] = ["knee", "at_zero", "at_knee", "at_plus_age"];
    pub const OFFSETS: [&'static str; 5] = ["peak", "ln_rise", "ln_fall", "last_logit", "height"];
}

/// Deviations `d` by year and age, normal with standard deviation `sd`, which multiply selectivity by `exp(sd * d)`
/// (Xu et al. 2019).
#[derive(Clone, Debug, PartialEq)]
pub struct SelectivityDeviations {
    /// The standard deviation at the first age.
    pub sd: ParameterId,
    /// The standard deviations at the ages that follow, the last of which holds for the rest.
    pub older_sd: Vec<ParameterId>,
    /// The correlations between neighbouring years, and between neighbouring ages.
    pub correlations: Option<[ParameterId; 2]>,
    pub before: Extension,
    pub after: Extension,
    /// Of shape [`ParameterShape::YearsByAges`](super::ParameterShape::YearsByAges).
    pub values: ParameterId,
}

/// The deviations of years outside the series.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extension {
    Zero,
    Nearest,
    Mean,
}

pub(super) fn keyed(parts: &Parts) -> Vec<(String, &Varying)> {
    parts.iter().map(|(&key, part)| (key.to_owned(), part)).collect()
}

/// A list of parameters under one key, counted from 1.
pub(super) fn numbered<'a>(key: &str, parts: &'a [Varying]) -> Vec<(String, &'a Varying)> {
    parts.iter().zip(1..).map(|(part, number)| (format!("{key}.{number}"), part)).collect()
}

impl SelectivityForm {
    /// The form's parameters, with their keys.
    pub fn parts(&self) -> Vec<(String, &Varying)> {
        match self {
            Self::Fixed(_) | Self::Mirror(_) | Self::Blocks(_) => Vec::new(),
            Self::Shaped { parts, .. } => keyed(parts),
            Self::ByAge { kind, entries, .. } => {
                let with_key =
                    |(age, entry): (&usize, _)| Some((format!("{}.{age}", kind.key()), Entry::parameter(entry)?));
                entries.iter().filter_map(with_key).collect()
            }
            Self::YearlyWalk(walk) => {
                let changes = walk.changes.iter().map(|(year, series)| (format!("changes.{year}"), series));
                walk.ln_at_age.iter().map(|(age, part)| (format!("ln_at_age.{age}"), part)).chain(changes).collect()
            }
            Self::Spline(spline) => spline.parts(),
        }
    }
}

impl Selectivity {
    /// The parameters of its form and of the other sex, with their keys.
    pub fn parts(&self) -> Vec<(String, &Varying)> {
        let mut all = self.form.parts();
        if let Some((sex, difference)) = &self.other_sex {
            let of_sex = match difference {
                SexDifference::Dogleg(parts) | SexDifference::Offsets(parts) => keyed(parts),
                SexDifference::Own { form, ln_ratio } => {
                    let mut parts = form.parts();
                    if let Some(ln_ratio) = ln_ratio.as_deref() {
                        parts.push(("ln_ratio".into(), ln_ratio));
                    }
                    parts
                }
            };
            all.extend(of_sex.into_iter().map(|(key, part)| (format!("{}.{key}", sex.name()), part)));
        }
        all
    }

    /// Whether the fleet's own parameters vary in time. A mirror may vary through the fleet that it follows.
    pub fn varies(&self) -> bool {
        matches!(&self.form, SelectivityForm::Blocks(blocks) if blocks.len() > 1)
            || matches!(&self.form, SelectivityForm::YearlyWalk(walk) if !walk.changes.is_empty())
            || self.deviations.is_some()
            || self.parts().iter().any(|(_, part)| part.varies())
    }
}
