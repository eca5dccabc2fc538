//! The course of a parameter over the years.

use autodiff::Array;
use priors::Bounds;

use super::recorded::{RecordedParameters, convert, gather_or_zero, place_of};
use crate::model::pointwise::normal_cdf;
use crate::stock::{
    Covariate, CovariateEffect, DeviationEffect, Deviations, PeriodEffect, Scale, Stock, Trend, TrendTerms, Varying,
    Year,
};

/// Keeps the logit of a value on its bound finite.
const BOUND_GUARD: f64 = 1e-7;

impl<'g> RecordedParameters<'g> {
    /// The natural value in one year.
    pub fn in_year(&self, varying: &Varying, year: Year) -> Array<'g> {
        self.by_year(Scale::Natural, varying, &[year])
    }

    /// One value for each of `years`.
    pub fn by_year(&self, scale: Scale, varying: &Varying, years: &[Year]) -> Array<'g> {
        let base = &self.stock.parameters[varying.base];
        let bounds = Bounds { lower: base.scale.apply(base.bounds.lower), upper: base.scale.apply(base.bounds.upper) };
        let years: Vec<Year> = years.iter().map(|&year| year.min(last_change(self.stock, varying))).collect();
        let mut course = match &varying.trend {
            Some(trend) => self.trend(self.scaled(varying.base), bounds, trend, &years),
            None => {
                self.levels(varying).gather(&years.iter().map(|&year| period_of(varying, year)).collect::<Vec<_>>())
            }
        };
        if let Some(covariate) = &varying.covariate {
            course = self.linked(course, bounds, covariate, &years);
        }
        if let Some(deviations) = &varying.deviations {
            course = self.deviated(course, bounds, deviations, &years);
        }
        convert(course, base.scale, scale)
    }

    /// The base, then each period's value, on the base's scale.
    fn levels(&self, varying: &Varying) -> Array<'g> {
        let base = self.scaled(varying.base);
        let mut levels = vec![base];
        for period in &varying.periods {
            let own = self.scaled(period.parameter);
            levels.push(match varying.period_effect {
                PeriodEffect::Replace => own,
                PeriodEffect::Add => base + own,
                PeriodEffect::Multiply => base * own.exp(),
                PeriodEffect::Step => levels[levels.len() - 1] + own,
            });
        }
        base.graph().concat(&levels)
    }

    fn trend(&self, base: Array<'g>, bounds: Bounds, trend: &Trend, years: &[Year]) -> Array<'g> {
        let (graph, calendar) = (base.graph(), &self.stock.calendar);
        let (first, last) = (f64::from(calendar.first_year), f64::from(calendar.last_year));
        let [end, middle, width] = [trend.end, trend.middle, trend.width].map(|id| self.natural(id));
        let (end, middle) = match trend.terms {
            TrendTerms::Direct => (end, middle),
            TrendTerms::Shares => (bounds.lower + (bounds.upper - bounds.lower) * end, first + (last - first) * middle),
            TrendTerms::Offsets => {
                (shift_within(base, bounds, 2.0 * end), first + (last - first) * (2_f64.ln() + 2.0 * middle).logistic())
            }
        };
        let share = |years: &[f64]| normal_cdf((graph.constant(years) - middle) / width);
        let years: Vec<f64> = years.iter().map(|&year| f64::from(year).clamp(first, last)).collect();
        let start = share(&[first]);
        base + (end - base) * (share(&years) - start) / (share(&[last]) - start)
    }

    fn linked(&self, course: Array<'g>, bounds: Bounds, covariate: &Covariate, years: &[Year]) -> Array<'g> {
        let series = &self.stock.covariates[&covariate.name];
        let value = |year: &Year| match covariate.missing_is_zero {
            true => series.get(year),
            false => series.range(..=year).next_back().or(series.first_key_value()).map(|(_, value)| value),
        };
        let values: Vec<f64> = years.iter().map(|year| value(year).copied().unwrap_or(0.0)).collect();
        let values = course.graph().constant(&values);
        let effect = covariate.centre.map_or(values, |id| values - self.natural(id)) * self.natural(covariate.slope);
        match covariate.effect {
            CovariateEffect::Add => course + effect,
            CovariateEffect::Multiply => course * effect.exp(),
            CovariateEffect::Bounded => shift_within(course, bounds, effect),
            CovariateEffect::Logistic => 2.0 * course * effect.logistic(),
        }
    }

    fn deviated(&self, course: Array<'g>, bounds: Bounds, deviations: &Deviations, years: &[Year]) -> Array<'g> {
        let steps = self.natural(deviations.values) * self.natural(deviations.sd);
        let effects = match (deviations.effect, deviations.autocorrelation) {
            (DeviationEffect::RandomWalk, _) => steps.row_cumsum(steps.len()),
            (DeviationEffect::Reverting | DeviationEffect::Bounded, Some(id)) => {
                let mut walk = vec![steps.at(0)];
                (1..steps.len()).for_each(|year| walk.push(self.natural(id) * walk[year - 1] + steps.at(year)));
                steps.graph().concat(&walk)
            }
            _ => steps,
        };
        let effects = gather_or_zero(effects, years.iter().map(|&year| place_of(self.stock, deviations.values, year)));
        match deviations.effect {
            DeviationEffect::Multiply => course * effects.exp(),
            DeviationEffect::Bounded => shift_within(course, bounds, effects),
            _ => course + effects,
        }
    }
}

/// Adds `shift` to the logit of `values` within their bounds.
fn shift_within<'g>(values: Array<'g>, Bounds { lower, upper }: Bounds, shift: Array<'g>) -> Array<'g> {
    let logit = ((values - lower + BOUND_GUARD) / (upper - values + BOUND_GUARD)).ln();
    lower + (upper - lower) * (logit + shift).logistic()
}

/// The year whose value all later ones keep.
fn last_change(stock: &Stock, varying: &Varying) -> Year {
    let continuing = varying.deviations.as_ref().filter(|deviations| deviations.continues);
    continuing.and_then(|given| stock.parameters[given.values].shape.years()).map_or(Year::MAX, |years| *years.end())
}

/// 0 for the base, and from 1 for the periods.
fn period_of(varying: &Varying, year: Year) -> usize {
    varying.periods.iter().position(|period| period.years.contains(&year)).map_or(0, |place| place + 1)
}

/// Years for which this is the same have the same value.
pub fn kind_of_year(stock: &Stock, varying: &Varying, year: Year) -> (usize, Option<Year>) {
    let year = year.min(last_change(stock, varying));
    let deviates = varying.deviations.as_ref().is_some_and(|given| place_of(stock, given.values, year).is_some());
    (period_of(varying, year), (deviates || varying.trend.is_some() || varying.covariate.is_some()).then_some(year))
}
