//! Selectivity at length. `docs/length-selectivity.md` has each form's equation.
//!
//! A bin is one of the population's length bins, counted from 0.

use std::ops::RangeInclusive;

use super::selectivity::{keyed, numbered};
use crate::stock::{Fleet, LengthCurve, Parts, SelectivityDeviations, Sex, Spline, Varying};

#[derive(Clone, Debug, PartialEq)]
pub struct LengthSelectivity {
    pub form: LengthForm,
    /// The sex that departs from the form, and how.
    pub other_sex: Option<(Sex, LengthSexDifference)>,
    /// The "ages" of their series are length bins, counted from 1.
    pub deviations: Option<SelectivityDeviations>,
    /// Whether it acts only on the catch, so that indices and samples see all lengths alike.
    pub catch_only: bool,
}

impl From<LengthForm> for LengthSelectivity {
    fn from(form: LengthForm) -> Self {
        Self { form, other_sex: None, deviations: None, catch_only: false }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum LengthForm {
    /// Given for each bin.
    Fixed(Vec<f64>),
    /// The selectivity at length of an earlier fleet, by its place. Outside any `bins`, it is
    /// [`UNSELECTED`](Self::UNSELECTED) times that.
    Mirror { fleet: usize, bins: Option<RangeInclusive<usize>> },
    /// A curve over `bins`. Longer fish get the last bin's value. Shorter fish get `floor`, or without one, the first
    /// bin's value times the square of their length over that bin's.
    Shaped { shape: LengthCurve, parts: Parts, bins: RangeInclusive<usize>, floor: Option<f64> },
    /// Straight lines from 0 at a length of 0 through a value at each knot, and level past the last. Each bin has the
    /// value at its lower edge.
    Lines { knots: Vec<Varying>, values: Vec<Varying> },
    /// Straight lines of log selectivity, from -10 in the first bin through a value at each knot, and level past the
    /// last. The curve is anchored at its mean over `mean_bins`, or else at its maximum.
    LogLines { knots: Vec<f64>, values: Vec<Varying>, mean_bins: Option<RangeInclusive<usize>> },
    /// Its knots are lengths, and its "ages" are bins.
    Spline(Spline),
}

impl LengthForm {
    /// The selectivity of the bins that a fleet leaves out, as in Stock Synthesis. It keeps their mean weights defined.
    pub const UNSELECTED: f64 = 1e-10;

    /// The form's parameters, with their keys.
    pub fn parts(&self) -> Vec<(String, &Varying)> {
        match self {
            Self::Fixed(_) | Self::Mirror { .. } => Vec::new(),
            Self::Shaped { parts, .. } => keyed(parts),
            Self::Lines { knots, values } => [numbered("knot", knots), numbered("at_knot", values)].concat(),
            Self::LogLines { values, .. } => numbered("at_knot", values),
            Self::Spline(spline) => spline.parts(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum LengthSexDifference {
    /// A log ratio that runs in two straight lines over length. Both sexes are then scaled to a joint maximum of 1.
    Dogleg(Parts),
    /// Any of the curve's [`LengthCurve::offsets`].
    Offsets(Parts),
}

impl LengthSexDifference {
    pub const DOGLEG: [&'static str; 4] = ["knee", "at_first_bin", "at_knee", "at_last_bin"];
}

impl LengthSelectivity {
    /// The parameters of its form and of the other sex, with their keys.
    pub fn parts(&self) -> Vec<(String, &Varying)> {
        let mut all = self.form.parts();
        if let Some((sex, LengthSexDifference::Dogleg(parts) | LengthSexDifference::Offsets(parts))) = &self.other_sex {
            all.extend(parts.iter().map(|(key, part)| (format!("{}.{key}", sex.name()), part)));
        }
        all
    }

    /// Whether the fleet's own parameters vary in time. A mirror may vary through the fleet that it follows.
    pub fn varies(&self) -> bool {
        self.deviations.is_some() || self.parts().iter().any(|(_, part)| part.varies())
    }
}

impl Fleet {
    /// The deviations of its selectivity by year and age, and those by year and length.
    pub fn selectivity_deviations(&self) -> impl Iterator<Item = &SelectivityDeviations> {
        let by_length = self.length_selectivity.iter().flat_map(|selectivity| &selectivity.deviations);
        self.selectivity.deviations.iter().chain(by_length)
    }

    /// Whether what it selects, or what it keeps, depends on length.
    pub fn depends_on_length(&self) -> bool {
        self.length_selectivity.is_some() || self.retention.as_ref().is_some_and(|retention| retention.is_by_length())
    }
}
