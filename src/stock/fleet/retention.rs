//! The share of the selected fish that a fleet keeps, and the share of the rest that dies.
//!
//! In the equations, `x` is length or age, and `L(x) = 1 / (1 + exp(-x))` is the logistic function. For males, each
//! offset is added to its inflection.

use autodiff::Array;

use super::selectivity::keyed;
use crate::stock::{CurveParameters, Definition, Parts, Sex, Varying};

/// Added to each width, so that a width of 0 is a step.
const KNIFE_EDGE: f64 = 1e-12;

#[derive(Clone, Debug, PartialEq)]
pub struct Retention {
    pub by: RetentionBasis,
    pub form: RetentionForm,
    pub mortality: DiscardMortality,
}

/// What retention and discard mortality are curves of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RetentionBasis {
    Length,
    Age,
}

#[derive(Clone, Debug, PartialEq)]
pub enum RetentionForm {
    /// With the keys [`Self::REQUIRED`], and any of [`Self::OPTIONAL`]. A dome needs both its inflection and its width.
    Logistic(Parts),
    /// The fleet discards all that it selects.
    Nothing,
    /// That of another fleet, by its place, which has the same basis and is no mirror itself.
    Mirror(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub enum DiscardMortality {
    /// Every discarded fish dies.
    All,
    /// With the keys [`Self::REQUIRED`], and any of [`Self::OPTIONAL`].
    Logistic(Parts),
    /// That of another fleet, by its place, which has the same basis and is no mirror itself.
    Mirror(usize),
}

impl Retention {
    pub fn is_by_length(&self) -> bool {
        self.by == RetentionBasis::Length
    }

    /// The parameters of retention and then of discard mortality, each with its section and its key in a model file.
    pub fn parts(&self) -> Vec<(&'static str, String, &Varying)> {
        let mut all = Vec::new();
        if let RetentionForm::Logistic(parts) = &self.form {
            all.extend(keyed(parts).into_iter().map(|(key, part)| ("retention", key, part)));
        }
        if let DiscardMortality::Logistic(parts) = &self.mortality {
            all.extend(keyed(parts).into_iter().map(|(key, part)| ("discard_mortality", key, part)));
        }
        all
    }
}

impl Definition {
    /// Whether any fleet has a curve of retention. The retained catch is then reported beside the dead.
    pub fn has_retention(&self) -> bool {
        self.fleets.iter().any(|fleet| fleet.retention.is_some())
    }

    /// The parameters of the curve of retention that a fleet has or mirrors.
    pub fn retention_parts(&self, fleet: usize) -> Option<&Parts> {
        match &self.fleets[fleet].retention.as_ref()?.form {
            RetentionForm::Logistic(parts) => Some(parts),
            RetentionForm::Mirror(other) => self.retention_parts(*other),
            RetentionForm::Nothing => None,
        }
    }

    /// The parameters of the curve of discard mortality that a fleet has or mirrors.
    pub fn discard_mortality_parts(&self, fleet: usize) -> Option<&Parts> {
        match &self.fleets[fleet].retention.as_ref()?.mortality {
            DiscardMortality::Logistic(parts) => Some(parts),
            DiscardMortality::Mirror(other) => self.discard_mortality_parts(*other),
            DiscardMortality::All => None,
        }
    }
}

impl RetentionForm {
    pub const REQUIRED: [&'static str; 2] = ["inflection", "width"];
    pub const OPTIONAL: [&'static str; 5] =
        ["asymptote_logit", "male_offset", "fall_inflection", "fall_width", "fall_male_offset"];

    /// `r(x) = L(asymptote_logit) L((x - inflection) / width)` (Methot and Wetzel 2013). A dome multiplies it by
    /// `1 - L((x - fall_inflection) / fall_width)`.
    pub fn logistic<'g>(terms: &impl CurveParameters<'g>, at: Array<'g>, sex: Sex) -> Array<'g> {
        let mut retained = logits(terms, at, sex, "").logistic();
        if terms.has("asymptote_logit") {
            retained = retained * terms.mapped("asymptote_logit", Array::logistic);
        }
        if terms.has("fall_inflection") {
            retained = retained * (-logits(terms, at, sex, "fall_")).logistic();
        }
        retained
    }
}

impl DiscardMortality {
    pub const REQUIRED: [&'static str; 1] = ["asymptote"];
    pub const OPTIONAL: [&'static str; 3] = ["inflection", "width", "male_offset"];

    /// `m(x) = 1 - (1 - asymptote) L((x - inflection) / width)`, as in Stock Synthesis 3.30. Without an inflection,
    /// `m(x) = asymptote`. An asymptote above 1 acts as 1.
    pub fn logistic<'g>(terms: &impl CurveParameters<'g>, at: Array<'g>, sex: Sex) -> Array<'g> {
        let greatest_survival = terms.mapped("asymptote", |asymptote| (1.0 - asymptote).max(at.graph().scalar(0.0)));
        if !terms.has("inflection") {
            return 1.0 - greatest_survival;
        }
        1.0 - greatest_survival * logits(terms, at, sex, "").logistic()
    }
}

/// `(x - inflection) / width`, for the limb whose keys have this `prefix`.
fn logits<'g>(terms: &impl CurveParameters<'g>, at: Array<'g>, sex: Sex, prefix: &str) -> Array<'g> {
    let mut inflection = terms.parameter(&format!("{prefix}inflection"));
    if sex == Sex::Male
        && let Some(offset) = terms.optional(&format!("{prefix}male_offset"))
    {
        inflection = inflection + offset;
    }
    (at - inflection) / terms.mapped(&format!("{prefix}width"), |width| width + KNIFE_EDGE)
}
