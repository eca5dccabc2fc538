//! The ways in which a parameter may vary in time.

use super::{DensityLink, ParameterId, Year, Years};

/// A parameter that may change from year to year. Periods or a trend apply first, then a covariate, then deviations,
/// then a link to density, all on the base's scale.
#[derive(Clone, Debug, PartialEq)]
pub struct Varying {
    pub base: ParameterId,
    pub period_effect: PeriodEffect,
    /// In order of time, and without overlap unless `periods_overlap`. They may start in the year before the first,
    /// which is the initial equilibrium.
    pub periods: Vec<Period>,
    /// Whether a period may start within an earlier one, which it then interrupts.
    pub periods_overlap: bool,
    /// The first years of periods that are steps, in the order in which they add up. It is empty if that is the order
    /// of time.
    pub step_order: Vec<Year>,
    pub trend: Option<Trend>,
    pub covariate: Option<Covariate>,
    pub deviations: Option<Deviations>,
    pub density: Option<DensityLink>,
}

impl Varying {
    pub fn varies(&self) -> bool {
        !self.periods.is_empty()
            || self.trend.is_some()
            || self.covariate.is_some()
            || self.deviations.is_some()
            || self.density_link().is_some()
    }

    /// Every parameter of the quantity, each with the ending that its key adds to the base's.
    pub fn parameters(&self) -> Vec<(String, ParameterId)> {
        let mut all = vec![(String::new(), self.base)];
        for period in &self.periods {
            all.push((format!(".periods.{}", period.years.start()), period.parameter));
        }
        if let Some(trend) = &self.trend {
            all.push((".trend.end".into(), trend.end));
            all.push((".trend.middle".into(), trend.middle));
            all.push((".trend.width".into(), trend.width));
        }
        if let Some(covariate) = &self.covariate {
            if let Some(centre) = covariate.centre {
                all.push((".covariate.centre".into(), centre));
            }
            all.push((".covariate.slope".into(), covariate.slope));
        }
        if let Some(deviations) = &self.deviations {
            all.push((".deviations.sd".into(), deviations.sd));
            if let Some(autocorrelation) = deviations.autocorrelation {
                all.push((".deviations.autocorrelation".into(), autocorrelation));
            }
            all.push((".deviations".into(), deviations.values));
        }
        if let Some(link) = &self.density {
            all.extend(link.centre.map(|centre| (".density.centre".into(), centre)));
            all.push((".density.slope".into(), link.slope));
        }
        all
    }

    /// The parameters that are values of the quantity itself: the base, and the periods that replace it.
    pub fn levels(&self) -> Vec<ParameterId> {
        let mut levels = vec![self.base];
        if self.period_effect == PeriodEffect::Replace {
            levels.extend(self.periods.iter().map(|period| period.parameter));
        }
        levels
    }

    /// Whether the yearly values are worked out from the base's bounds.
    pub fn uses_bounds(&self) -> bool {
        self.trend.as_ref().is_some_and(|trend| trend.terms != TrendTerms::Direct)
            || self.covariate.as_ref().is_some_and(|covariate| covariate.effect == CovariateEffect::Bounded)
            || self.deviations.as_ref().is_some_and(|deviations| deviations.effect == DeviationEffect::Bounded)
            || self.density_link().is_some_and(|link| link.effect == CovariateEffect::Bounded)
    }
}

impl From<ParameterId> for Varying {
    fn from(base: ParameterId) -> Self {
        Self {
            base,
            period_effect: PeriodEffect::Replace,
            periods: Vec::new(),
            periods_overlap: false,
            step_order: Vec::new(),
            trend: None,
            covariate: None,
            deviations: None,
            density: None,
        }
    }
}

/// A block of years with a parameter of its own.
#[derive(Clone, Debug, PartialEq)]
pub struct Period {
    pub years: Years,
    pub parameter: ParameterId,
}

/// How a period's parameter `p` gives the value in its years.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PeriodEffect {
    /// `p`, which then has the base's scale.
    Replace,
    /// `base + p`
    Add,
    /// `base * exp(p)`
    Multiply,
    /// The period before, plus `p`.
    Step,
}

/// A change along a cumulative normal, from the base in the first year to `end` in the last.
#[derive(Clone, Debug, PartialEq)]
pub struct Trend {
    pub terms: TrendTerms,
    pub end: ParameterId,
    /// The year of fastest change.
    pub middle: ParameterId,
    /// The normal's standard deviation, in years.
    pub width: ParameterId,
}

/// How a trend's `end` and `middle` are stated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TrendTerms {
    /// As a value and a year.
    Direct,
    /// As shares of the base's range and of the history.
    Shares,
    /// As half logits of the shares of the base's range and of the history, counted from the base and from two thirds
    /// of the history.
    Offsets,
}

/// A link to a series `x` of the model's covariates.
#[derive(Clone, Debug, PartialEq)]
pub struct Covariate {
    pub name: String,
    pub effect: CovariateEffect,
    pub slope: ParameterId,
    /// Taken off `x`.
    pub centre: Option<ParameterId>,
    /// Whether `x` is 0 in years that it lacks. If not, it covers the history, and keeps its nearest value outside it.
    pub missing_is_zero: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CovariateEffect {
    /// `value + slope * x`
    Add,
    /// `value * exp(slope * x)`
    Multiply,
    /// `slope * x` is added to the value's logit within the base's bounds.
    Bounded,
    /// `value * 2 * logistic(slope * x)`
    Logistic,
}

/// Yearly standard normal deviations `d`, scaled by `sd`.
#[derive(Clone, Debug, PartialEq)]
pub struct Deviations {
    pub effect: DeviationEffect,
    pub sd: ParameterId,
    /// The correlation of each `d` with the one before. It is also what a reverting walk keeps of its last step.
    pub autocorrelation: Option<ParameterId>,
    pub penalty: DeviationPenalty,
    /// Whether later years keep the value of the deviations' last year.
    pub continues: bool,
    /// Of shape [`ParameterShape::Years`](super::ParameterShape::Years).
    pub values: ParameterId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeviationEffect {
    /// `value + sd * d`
    Add,
    /// `value * exp(sd * d)`
    Multiply,
    /// `value + sd * (the sum of d so far)`, in the years of the deviations only.
    RandomWalk,
    /// `value + w`, where `w` is the autocorrelation times the year before's, plus `sd * d`.
    Reverting,
    /// The `w` of a reverting walk, added to the value's logit within the base's bounds.
    Bounded,
}

/// What is added to the deviations' normal kernel, or stands in its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeviationPenalty {
    Plain,
    /// `ln sd` for each deviation.
    LnSd,
    /// A pull of the deviations' mean square towards 1.
    UnitVariance,
    /// The kernel is on the differences between the deviations of neighbouring years.
    Steps,
    /// No penalty: something else holds the deviations, such as a penalty on the selectivity that they give.
    Free,
}
