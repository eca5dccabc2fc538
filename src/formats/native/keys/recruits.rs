//! The keys of the stock-recruit curve and of the deviations from it.

use std::collections::BTreeMap;

use super::key::*;
use super::setting::Setting;
use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::Word;
use crate::stock::{
    BevertonHolt, BiasAdjustment, BiasAdjustments, BiasRamp, CURVES, CurveForm, InputError, LateBasis, LateMean,
    Recruitment, SigmaRTerm, Year, Years,
};

const DEFAULT_CURVE: CurveForm = &BevertonHolt;

keys! {
    mod recruitment at "recruitment.", fields of Recruitment {
        /// Whether initial fishing lowers the initial recruits along the curve
        INITIAL_ON_CURVE: Defaulted<bool> = defaulted("initial_on_curve", || false) => initial_on_curve;
        /// Whether `ln_r0` and the curve's parameters are those of median recruitment. Equilibria, depletion and
        /// reference points still use the mean curve
        MEDIAN_CURVE: Defaulted<bool> = defaulted("median_curve", || false) => median_curve;
        /// Whether, under autocorrelation, late deviations within the history also have their independent penalty, and
        /// the first follows on from the deviation before it even if that is measured from R0, as in SS3
        LATE_PENALTY_TWICE: Defaulted<bool> = defaulted("late_penalty_twice", || false);
        /// Whether early and main deviations are from unfished recruitment, and not from the curve
        DEVIATIONS_FROM_R0: Defaulted<bool> = defaulted("deviations_from_r0", || false) => deviations_from_r0;
        /// Whether the square of the sum of the departures from the curve is a penalty, under `weights.initial_regime`
        SUM_PENALTY: Defaulted<bool> = defaulted("sum_penalty", || false);
        /// Whether `evaluate` and `fit` add ln expected recruits for each early and main deviation
        LN_EXPECTED_TERM: Defaulted<bool> = defaulted("ln_expected_term", || false);
        /// The [stock-recruit curve](model.md#recruitment)
        #[words = curve_words()]
        CURVE: Defaulted<CurveForm> = defaulted("curve", || DEFAULT_CURVE);
        /// A list of years, from each of which the curve's unfished spawning biomass is that of the year's own biology
        RENEWAL_YEARS: Defaulted<Vec<Year>> = defaulted("renewal_years", Vec::new) => renewal_years;
        /// The year whose biology gives the curve's unfished spawning biomass
        #[default = "the first"]
        BIOLOGY_YEAR: Optional<Year> = optional("biology_year") => biology_year;
        /// Multiplies `sigma_r` in one year of spawning
        #[default = "1"]
        #[each = "YEAR"]
        RELATIVE_SD: Defaulted<BTreeMap<Year, f64>> = defaulted("relative_sd", BTreeMap::new).or_none() => relative_sd;
        /// A mean that stands in for the curve in late years
        LATE_MEAN: Optional<LateMean> = optional("late_mean") => late_mean;
        /// Added to spawning biomass in the curve
        SPAWNER_OFFSET: Defaulted<f64> = defaulted("spawner_offset", || 0.0);
        /// Above 0, spawning biomass in the curve stays below the unfished, and is bent away once within this share of
        /// it, as in SS3's Ricker-power curve
        SPAWNER_MARGIN: Defaulted<f64> = defaulted("spawner_margin", || 0.0);
        /// Whether a change in `ln_r0` takes effect only in the next of the `renewal_years`, as in SS3
        R0_WAITS_FOR_RENEWAL: Defaulted<bool> = defaulted("r0_waits_for_renewal", || false);
        /// Whether a curve with no `ln_r0` keeps, in all years, the R0 that its base values imply, as in SS3
        STEADY_R0: Defaulted<bool> = defaulted("steady_r0", || false);
        /// Whether the regime acts only on the initial equilibrium and on the recruits that a projection expects, as
        /// under SS3's survivorship curve
        REGIME_ONLY_EXPECTED: Defaulted<bool> = defaulted("regime_only_expected", || false);
        /// How often ln `sigma_r` is counted. `"by_bias_adjustment"`: the sum of the adjustments
        SIGMA_R_TERM: Defaulted<SigmaRTerm> = defaulted("sigma_r_term", || SigmaRTerm::PerDeviation);
    }
}

fn curve_words() -> Vec<&'static str> {
    CURVES.iter().map(|curve| curve.word()).collect()
}

impl Setting for CurveForm {
    fn read(node: &Node) -> Result<Self, InputError> {
        Ok(CURVES[node.place_among(&curve_words())?])
    }

    fn write(&self) -> Node {
        self.word().into()
    }
}

keys! {
    mod late_mean at "recruitment.late_mean.", all of LateMean {
        /// The first year of spawning in which the mean stands in for the curve
        FROM: Required<Year> = required("from") => from;
        /// `"curve"`, `"unfished"`, or the `[first, last]` years whose recruits are averaged
        BASIS: Required<LateBasis> = required("basis") => basis;
        /// Multiplies the basis
        MULTIPLIER: Defaulted<f64> = defaulted("multiplier", || 1.0) => multiplier;
    }
}

const FROM_CURVE: &str = "curve";
const FROM_UNFISHED: &str = "unfished";

impl Setting for LateBasis {
    fn read(node: &Node) -> Result<Self, InputError> {
        if node.text().is_err() {
            return node.years().map(Self::Years);
        }
        Ok(if node.one_of(&[FROM_CURVE, FROM_UNFISHED])? == FROM_CURVE { Self::Curve } else { Self::Unfished })
    }

    fn write(&self) -> Node {
        match self {
            Self::Curve => FROM_CURVE.into(),
            Self::Unfished => FROM_UNFISHED.into(),
            Self::Years(years) => years.write(),
        }
    }
}

keys! {
    mod recruitment_cycle at "recruitment_cycle." {
        /// Parameter: the shift in log recruitment in each year of the cycle, counted from 1 in the model's first year
        #[each = "NUMBER"]
        SHIFTS: &str = "shifts";
        /// A list of the years of the cycle whose factors a penalty holds to a mean of 1
        #[default = "all"]
        BALANCED: Dependent<Vec<usize>> = dependent("balanced");
    }
}

keys! {
    mod recruitment_deviations at "recruitment_deviations." {
        /// Series by year of spawning, before the main one. Years before the first shape the initial ages
        #[default = "none"]
        EARLY: &str = "early";
        /// Series by year of spawning. The three series may not overlap
        #[default = "none"]
        MAIN: &str = "main";
        /// Series by year of spawning, after the main one
        #[default = "none"]
        LATE: &str = "late";
    }
}

keys! {
    mod bias_adjustment at "bias_adjustment.", all of BiasAdjustments {
        /// The share of `sigma_r`^2 / 2 that is taken off log recruitment at the mode
        MODE: Defaulted<BiasAdjustment> =
            defaulted("mode", || BiasAdjustment::Full).read_by(read_shares).written_by(write_shares).always_written()
            => mode;
        /// The share of `sigma_r`^2 / 2 that is taken off log recruitment in sampling
        SAMPLING: Defaulted<BiasAdjustment> = defaulted("sampling", || BiasAdjustment::Full)
            .read_by(read_shares).written_by(write_shares).always_written() => sampling;
    }
}

keys! {
    mod bias_shares at "" {
        /// The share rises from 0 to a maximum, holds, and falls to 0
        #[default = "none"]
        RAMP: Required<BiasRamp> = required("ramp");
        /// The share in that year, in place of a ramp
        #[default = "0"]
        #[each = "YEAR"]
        BY_YEAR: Required<BTreeMap<Year, f64>> = required("by_year");
    }
}

keys! {
    mod bias_ramp at "ramp.", all of BiasRamp {
        /// The last year with a share of 0
        START: Required<f64> = required("start") => start;
        /// The first year at the maximum
        FULL_FROM: Required<f64> = required("full_from") => full_from;
        /// The last year at the maximum
        FULL_TO: Required<f64> = required("full_to") => full_to;
        /// The year in which the share is 0 again
        END: Required<f64> = required("end") => end;
        /// The greatest share
        MAXIMUM: Defaulted<f64> = defaulted("maximum", || 1.0).always_written() => maximum;
    }
}

/// A bias adjustment is a word, or a table with one key.
fn read_shares(node: &Node) -> Result<BiasAdjustment, InputError> {
    if !node.is_table() {
        return node.word();
    }
    match node.keys(&bias_shares::names())?.entries() {
        [(kind, _)] if kind == bias_shares::RAMP.name => node.read(bias_shares::RAMP).map(BiasAdjustment::Ramp),
        [_] => node.read(bias_shares::BY_YEAR).map(BiasAdjustment::ByYear),
        _ => Err(node.origin.error(format!("{} must have either ramp or by_year", node.key))),
    }
}

fn write_shares(adjustment: &BiasAdjustment) -> Node {
    match adjustment {
        BiasAdjustment::Ramp(ramp) => Node::table().put(bias_shares::RAMP, ramp),
        BiasAdjustment::ByYear(shares) => Node::table().put(bias_shares::BY_YEAR, shares),
        BiasAdjustment::None | BiasAdjustment::Full | BiasAdjustment::Estimated => adjustment.word().into(),
    }
}

keys! {
    mod mean_recruitment at "" {
        /// Parameter: the logarithm of median recruitment
        LN_MEAN: &str = "ln_mean";
        /// The SD of the main deviations
        SD: Required<f64> = required("sd");
        /// `[first, last]` years of spawning to which the curve is fitted
        CURVE_YEARS: Required<Years> = required("curve_years");
        /// A list of years to leave out of that fit
        OMITTED_YEARS: Defaulted<Vec<Year>> = defaulted("omitted_years", Vec::new).or_none();
        /// Multiplies the fit of the curve
        CURVE_WEIGHT: Defaulted<f64> = defaulted("curve_weight", || 1.0);
        /// Whether the late deviations' variance is the main ones' mean square over `curve_years`, and not `sigma_r`^2
        LATE_LIKE_MAIN: Defaulted<bool> = defaulted("late_like_main", || false);
    }
}
