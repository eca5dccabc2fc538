//! The keys of a parameter, its prior, and its variation in time.

use priors::Bounds;

use super::key::*;
use super::setting::Ages;
use crate::formats::native::tree::Node;
use crate::stock::{
    CovariateEffect, DensityMeasure, DeviationEffect, DeviationPenalty, InputError, PeriodEffect, Scale, TrendTerms,
    Year, Years,
};

keys! {
    mod parameter at "" {
        /// The start, on the natural scale. If the prior's median is out of bounds, the default is the median of the
        /// prior within them
        #[default = "the prior's median, else the middle of the bounds"]
        VALUE: Dependent<f64> = dependent("value");
        /// `[lower, upper]`, on the natural scale
        BOUNDS: Defaulted<Bounds> = defaulted("bounds", || Bounds::NONE);
        /// The phase of the fit in which estimation begins
        PHASE: Defaulted<u32> = defaulted("phase", || 1).always_written();
        /// A [prior](#priors) on the value
        #[default = "none"]
        PRIOR: &str = "prior";
        /// A prior on the logarithm of the value, in place of `prior`
        #[default = "none"]
        LOG_PRIOR: &str = "log_prior";
        /// With `false`, the prior counts only in sampling
        PRIOR_AT_MODE: Defaulted<bool> = defaulted("prior_at_mode", || true);
        /// A number to hold the parameter at, or `true` to hold it at `value`
        FIXED: Defaulted<bool> = defaulted("fixed", || false).read_by(fixed);
        /// Or `"log"`: the scale on which it is estimated, varies in time and, without a prior, is uniform
        #[default = "`\"natural\"`"]
        SCALE: Dependent<Scale> = dependent("scale");
        /// A faint penalty that keeps the mode off the bounds; needs `objective.soft_bounds`
        SOFT_BOUNDS: Defaulted<bool> = defaulted("soft_bounds", || false);
        /// The parameter's name in the source program's parameter file
        #[default = "none"]
        LABEL: Dependent<String> = dependent("label");
    }
}

/// Merging has already turned a number in `fixed` into a value and a flag.
fn fixed(node: &Node) -> Result<bool, InputError> {
    node.flag().map_err(|_| node.wrong("a number, true or false"))
}

keys! {
    mod series at "" {
        /// `[first, last]`
        YEARS: Required<Years> = required("years");
        /// One for each year. `value`, or a number in `fixed`, sets them all
        #[default = "zeros"]
        VALUES: Dependent<Vec<f64>> = dependent("values");
        /// Holds their sum at 0
        SUM_TO_ZERO: Defaulted<bool> = defaulted("sum_to_zero", || false);
    }
}

keys! {
    mod series_by_age at "" {
        /// `[first, last]`, only in a series by year and age. Its `values` run through the ages of one year, then the
        /// next
        AGES: Required<Ages> = required("ages");
    }
}

keys! {
    mod family at "" {
        /// Takes `mean` and `sd`
        NORMAL: &str = "normal";
        /// Takes `log_sd`, and one of `median`, `log_median` and `mean`
        LOGNORMAL: &str = "lognormal";
        /// Takes `mean` and `sd`, or `alpha` and `beta`; and `support`
        BETA: &str = "beta";
        /// Takes `shape` and `support`
        SYMMETRIC_BETA: &str = "symmetric_beta";
        /// Takes `mean` and `sd`, or `shape` and `scale`
        GAMMA: &str = "gamma";
        /// Takes `support`
        UNIFORM: &str = "uniform";
        /// Takes `max_age`. It is lognormal, with median 5.40 / `max_age` and log SD 0.31
        HAMEL_COPE: &str = "hamel_cope";
    }
}

keys! {
    mod argument at "" {
        /// The distribution's mean
        MEAN: Required<f64> = required("mean");
        /// The distribution's standard deviation (SD)
        SD: Required<f64> = required("sd");
        /// A lognormal's median
        MEDIAN: Required<f64> = required("median");
        /// The logarithm of a lognormal's median
        LOG_MEDIAN: Required<f64> = required("log_median");
        /// The SD of the logarithm
        LOG_SD: Required<f64> = required("log_sd");
        /// A beta's first shape
        ALPHA: Required<f64> = required("alpha");
        /// A beta's second shape
        BETA: Required<f64> = required("beta");
        /// The shape of a gamma or a symmetric beta
        SHAPE: Required<f64> = required("shape");
        /// A gamma's scale
        SCALE: Required<f64> = required("scale");
        /// `[lower, upper]`
        #[default = "0.2 to 1 for steepness, else the parameter's bounds"]
        SUPPORT: Dependent<Bounds> = dependent("support");
        /// The species' greatest age
        MAX_AGE: Required<f64> = required("max_age");
    }
}

keys! {
    mod variation at "" {
        /// A parameter `p` for the years from `YEAR`. The year before the first is the initial equilibrium
        #[default = "none"]
        #[each = "YEAR"]
        PERIODS: &str = "periods";
        /// `"replace"`: `p`, with the base's scale. `"add"`: base + `p`. `"multiply"`: base exp(`p`). `"step"`: the
        /// period before + `p`
        PERIOD_EFFECT: Defaulted<PeriodEffect> = defaulted("period_effect", || PeriodEffect::Replace);
        /// Whether a period may start within an earlier one, which it then interrupts
        PERIODS_OVERLAP: Defaulted<bool> = defaulted("periods_overlap", || false);
        /// Under `"step"`: a list of the periods' first years, in the order in which their steps add up
        #[default = "that of time"]
        STEP_ORDER: Defaulted<Vec<Year>> = defaulted("step_order", Vec::new);
        /// A smooth change from the base, in place of periods
        #[default = "none"]
        TREND: &str = "trend";
        /// A link to a series `x` of the table `covariates`
        #[default = "none"]
        COVARIATE: &str = "covariate";
        /// A series of standard normal deviations `d`
        #[default = "none"]
        DEVIATIONS: &str = "deviations";
        /// [A link to the state of the population](recruitment-options.md#density-dependence)
        #[default = "none"]
        DENSITY: &str = "density";
    }
}

keys! {
    mod period at "periods.YEAR." {
        /// The period's last year
        #[default = "until the next period, or the end of the projection"]
        LAST_YEAR: Dependent<Year> = dependent("last_year");
    }
}

keys! {
    mod trend at "trend." {
        /// Or `end` and `middle` are `"shares"` of the bounds and of the history, or `"offsets"` to half the logits of
        /// those shares, from the base and from two thirds
        TERMS: Defaulted<TrendTerms> = defaulted("terms", || TrendTerms::Direct).always_written();
        /// Parameter: the last year's value
        END: &str = "end";
        /// Parameter: the year of fastest change
        MIDDLE: &str = "middle";
        /// Parameter: the SD of the change, in years
        WIDTH: &str = "width";
    }
}

keys! {
    mod covariate at "covariate." {
        /// The series. It needs every year of the history, and keeps its nearest value outside that
        NAME: Required<String> = required("name");
        /// `"add"`: + `z`. `"multiply"`: times exp(`z`). `"bounded"`: `z` is added to the logit within the bounds.
        /// `"logistic"`: times 2 / (1 + exp(-`z`))
        EFFECT: Defaulted<CovariateEffect> = defaulted("effect", || CovariateEffect::Add).always_written();
        /// Parameter: the link is `z = slope (x - centre)`
        SLOPE: &str = "slope";
        /// Parameter: the value of `x` at which `z` is 0
        #[default = "0"]
        CENTRE: &str = "centre";
        /// With `true`, `x` is 0 in any year that it lacks
        MISSING_IS_ZERO: Defaulted<bool> = defaulted("missing_is_zero", || false);
    }
}

keys! {
    mod density at "density." {
        /// The measure `x`: `"spawning_biomass"`, `"summary_biomass"`, `"summary_numbers"` or `"recruitment_deviation"`
        MEASURE: Required<DensityMeasure> = required("measure");
        /// As for a covariate
        EFFECT: Defaulted<CovariateEffect> = defaulted("effect", || CovariateEffect::Add).always_written();
        /// Parameter: the link is `z = slope (x - centre)`
        SLOPE: &str = "slope";
        /// Parameter: the value of `x` at which `z` is 0
        #[default = "0"]
        CENTRE: &str = "centre";
        /// Whether the link has its parameters and no effect, as in SS3 3.30.24.2
        IDLE: Defaulted<bool> = defaulted("idle", || false);
    }
}

keys! {
    mod deviations at "deviations." {
        /// `"add"`: + `sd d`. `"multiply"`: times exp(`sd d`). `"random_walk"`: + `sd` times the sum of `d` so far.
        /// `"reverting"`: + `w`, which is `sd d` plus `p` times the `w` before. `"bounded"`: that `w`, added to the
        /// logit within the bounds
        EFFECT: Defaulted<DeviationEffect> = defaulted("effect", || DeviationEffect::Add).always_written();
        /// Parameter: it multiplies each `d`
        SD: &str = "sd";
        /// A parameter `p`: the penalty is then on `d` less `p` times the one before
        #[default = "none"]
        AUTOCORRELATION: &str = "autocorrelation";
        /// `"ln_sd"` adds ln `sd` for each; `"unit_variance"` pulls their mean square to 1; `"steps"` is on their
        /// yearly differences, which makes them a random walk; `"free"` is none
        PENALTY: Defaulted<DeviationPenalty> = defaulted("penalty", || DeviationPenalty::Plain);
        /// Whether later years keep the last value
        CONTINUES: Defaulted<bool> = defaulted("continues", || false);
    }
}
