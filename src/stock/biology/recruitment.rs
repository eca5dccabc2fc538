//! The stock-recruit relation and the deviations from it.

use std::collections::BTreeMap;

use crate::stock::{
    BiasAdjustment, BiasAdjustments, ConstantMean, CurveForm, CurveParameter, Definition, ParameterId,
    RecruitDistribution, Varying, Year, Years,
};

#[derive(Clone, Debug, PartialEq)]
pub struct Recruitment {
    /// The logarithm of unfished recruitment, unless the curve's own parameters set that.
    pub ln_r0: Option<Varying>,
    /// Under a curve that has no `ln_r0`: holds a prior on the value that the curve implies. Its own value is not used.
    pub implied_ln_r0: Option<ParameterId>,
    /// Likewise, under a curve that has no steepness.
    pub implied_steepness: Option<ParameterId>,
    pub curve: CurveForm,
    /// One for each of the curve's [`parameters`](super::stock_recruit::StockRecruitCurve::parameters).
    pub shape: Vec<Varying>,
    /// The year whose biology gives the curve's unfished spawning biomass; the first if absent.
    pub biology_year: Option<Year>,
    /// From each of these years, the curve's unfished spawning biomass is that of the year's own biology.
    pub renewal_years: Vec<Year>,
    /// Whether fishing in the initial equilibrium lowers its recruits along the curve.
    pub initial_on_curve: bool,
    /// Whether the parameters are those of the median curve. The mean one lies `exp(sigma_r^2 / 2)` times as high.
    pub median_curve: bool,
    /// The correlation of each deviation with the one before.
    pub autocorrelation: Option<ParameterId>,
    /// Whether early and main deviations are from unfished recruitment. Their penalty is still on those from the curve.
    pub deviations_from_r0: bool,
    pub late_mean: Option<LateMean>,
    pub about_mean: Option<MeanRecruitment>,
    /// The standard deviation of log recruitment about the curve.
    pub sigma_r: ParameterId,
    /// What multiplies `sigma_r` in some years of spawning.
    pub relative_sd: BTreeMap<Year, f64>,
    /// A shift in log recruitment. Its value in the year before the first scales the initial equilibrium.
    pub regime: Option<Varying>,
    pub cycle: Option<RecruitmentCycle>,
    pub deviations: RecruitmentDeviations,
    pub bias_adjustment: BiasAdjustments,
    pub distribution: RecruitDistribution,
}

impl Recruitment {
    /// At a constant mean that is yet to be given, with no deviations and no options.
    pub fn plain(sigma_r: ParameterId) -> Self {
        Self {
            ln_r0: None,
            implied_ln_r0: None,
            implied_steepness: None,
            cycle: None,
            curve: &ConstantMean,
            shape: Vec::new(),
            biology_year: None,
            renewal_years: Vec::new(),
            initial_on_curve: false,
            median_curve: false,
            autocorrelation: None,
            deviations_from_r0: false,
            late_mean: None,
            about_mean: None,
            sigma_r,
            relative_sd: BTreeMap::new(),
            regime: None,
            deviations: RecruitmentDeviations::default(),
            distribution: RecruitDistribution::default(),
            bias_adjustment: BiasAdjustments { mode: BiasAdjustment::None, sampling: BiasAdjustment::None },
        }
    }

    /// Each parameter of the curve, after the curve's declaration of it.
    pub fn curve_parameters(&self) -> impl Iterator<Item = (&'static CurveParameter, &Varying)> {
        self.curve.parameters().iter().zip(&self.shape)
    }

    /// `None` if the curve is stated in other terms.
    pub fn steepness(&self) -> Option<&Varying> {
        let found = self.curve_parameters().find(|(declared, _)| declared.key == CurveParameter::STEEPNESS.key);
        found.map(|(_, steepness)| steepness)
    }
}

/// Shifts in log recruitment that repeat, from the first year's spawning on.
#[derive(Clone, Debug, PartialEq)]
pub struct RecruitmentCycle {
    /// One for each year of the cycle.
    pub shifts: Vec<ParameterId>,
    /// The years of the cycle, counted from 1, whose factors a penalty holds to a mean of 1.
    pub balanced: Vec<usize>,
}

/// Main deviations from a mean. The curve is fitted to some years of the recruits that they give.
#[derive(Clone, Debug, PartialEq)]
pub struct MeanRecruitment {
    pub ln_mean: ParameterId,
    /// The standard deviation of the main deviations.
    pub sd: f64,
    /// The years of spawning to which the curve is fitted.
    pub curve_years: Years,
    /// Years within `curve_years` that the fit to the curve leaves out.
    pub omitted_years: Vec<Year>,
    /// Multiplies the fit to the curve.
    pub curve_weight: f64,
    /// Whether the late deviations' variance is the main ones' mean square over the curve's years, and not `sigma_r^2`,
    /// as in the pollock model.
    pub late_like_main: bool,
}

/// What stands in for the curve from some year of spawning on.
#[derive(Clone, Debug, PartialEq)]
pub struct LateMean {
    pub from: Year,
    pub basis: LateBasis,
    pub multiplier: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum LateBasis {
    Curve,
    Unfished,
    /// The mean recruits of these earlier years of spawning, with no bias adjustment.
    Years(Years),
}

/// Series of deviations by year of spawning, in order of time and without overlap. Those before the first year
/// shape the initial ages.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RecruitmentDeviations {
    pub early: Option<ParameterId>,
    pub main: Option<ParameterId>,
    /// The last years of the history, and the projection.
    pub late: Option<ParameterId>,
}

impl RecruitmentDeviations {
    pub fn all(&self) -> impl Iterator<Item = ParameterId> + use<> {
        [self.early, self.main, self.late].into_iter().flatten()
    }
}

impl Definition {
    /// Whether the recruits of a year's spawning have a deviation that is estimated.
    pub fn has_estimated_deviation(&self, year: Year) -> bool {
        let mut series = self.recruitment.deviations.all().map(|id| &self.parameters[id]);
        series.any(|series| series.is_estimated() && series.shape.years().is_some_and(|years| years.contains(&year)))
    }
}
