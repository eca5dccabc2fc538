//! The lines that SS3 writes for itself when it is asked to generate those of a time-varying parameter.

use super::lines::{Line, Numbers};
use crate::stock::{Calendar, CovariateEffect, PeriodEffect, TrendTerms};

/// SS3's number for a normal prior, and the phase of the lines that it generates.
const NORMAL: f64 = 6.0;
const PHASE: f64 = 4.0;

pub(super) const DEVIATION_SD: Numbers = [0.0001, 2.0, 0.5, 0.5, 0.5, NORMAL, -5.0];
pub(super) const DEVIATION_CORRELATION: Numbers = [-0.99, 0.99, 0.0, 0.0, 0.5, NORMAL, -6.0];

/// A line that is estimated from the mean of its normal prior.
fn normal(lower: f64, upper: f64, mean: f64, sd: f64) -> Numbers {
    [lower, upper, mean, mean, sd, NORMAL, PHASE]
}

pub(super) fn block(base: &Line, effect: PeriodEffect) -> Numbers {
    let from_bounds = |convert: &dyn Fn(f64) -> f64| {
        let lower = convert(base.bounds.lower);
        let upper = convert(base.bounds.upper);
        normal(lower, upper, 0.0, (upper - lower) / 4.0)
    };
    match effect {
        PeriodEffect::Replace => base.numbers(),
        PeriodEffect::Multiply => from_bounds(&|bound| (bound / base.value).ln()),
        PeriodEffect::Add | PeriodEffect::Step => from_bounds(&|bound| bound - base.value),
    }
}

/// The lines of a trend's end, middle and width.
pub(super) fn trend(base: &Line, terms: TrendTerms, calendar: &Calendar) -> [Numbers; 3] {
    let first = f64::from(calendar.first_year);
    let last = f64::from(calendar.last_year);
    let share = (base.value - base.bounds.lower) / (base.bounds.upper - base.bounds.lower);
    let width = normal(1.0, 20.0, 3.0, 3.0);
    match terms {
        TrendTerms::Offsets => [normal(-4.0, 4.0, 0.0, 0.5), normal(-4.0, 4.0, 0.0, 0.5), width],
        TrendTerms::Direct => [base.numbers(), normal(first, last, first.midpoint(last), 0.5), width],
        TrendTerms::Shares => [normal(0.0001, 0.999, share, 0.5), normal(0.0001, 0.999, 0.5, 0.5), width],
    }
}

pub(super) fn link(effect: CovariateEffect) -> Numbers {
    match effect {
        CovariateEffect::Add | CovariateEffect::Multiply => normal(-10.0, 10.0, 1.0, 0.5),
        CovariateEffect::Bounded => normal(-1.8, 1.8, 1.0, 0.5),
        CovariateEffect::Logistic => normal(-0.9, 0.9, 0.0, 0.5),
    }
}
