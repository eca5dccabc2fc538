//! A parameter's value in each year: periods or a trend apply first, then a covariate, then deviations, then any
//! link to density.
//!
//! The forms are those of Stock Synthesis 3.30 (Methot and Wetzel 2013). All work on the scale of the base parameter.
//! Below, `P` is the base and `P(y)` is the value in year `y`.

use autodiff::Array;
use priors::Bounds;

use super::recorded::{RecordedParameters, convert, gather_or_zero, place_of};
use crate::stock::{
    Covariate, CovariateEffect, DensityLink, DeviationEffect, Deviations, ParameterId, PeriodEffect, Scale, Stock,
    Trend, TrendTerms, Varying, Year,
};

/// Keeps the logit of a value on its bound finite.
const BOUND_GUARD: f64 = 1e-7;

impl<'g> RecordedParameters<'g> {
    /// The natural value in one year.
    pub fn in_year(&self, varying: &Varying, year: Year) -> Array<'g> {
        self.by_year(Scale::Natural, varying, &[year])
    }

    /// One value for each of `years`, on the given scale.
    pub fn by_year(&self, scale: Scale, varying: &Varying, years: &[Year]) -> Array<'g> {
        let base = &self.stock.parameters[varying.base];
        let bounds = Bounds { lower: base.scale.apply(base.bounds.lower), upper: base.scale.apply(base.bounds.upper) };
        let last_change = last_change(self.stock, varying);
        let asked_years = years;
        let years: Vec<Year> = years.iter().map(|&year| year.min(last_change)).collect();
        let mut values = match &varying.trend {
            Some(trend) => self.along_trend(self.scaled(varying.base), bounds, trend, &years),
            None => self.by_period(varying, &years),
        };
        if let Some(covariate) = &varying.covariate {
            values = self.with_covariate(values, bounds, covariate, &years);
        }
        if let Some(deviations) = &varying.deviations {
            values = self.with_deviations(values, bounds, deviations, &years);
        }
        if let Some(link) = varying.density_link() {
            values = self.with_density(values, bounds, link, asked_years);
        }
        convert(values, base.scale, scale)
    }

    /// In a period with the parameter `p`, `P(y)` is `p`, `P + p`, `P exp(p)`, or the period before plus `p`. In other
    /// years it is `P`.
    fn by_period(&self, varying: &Varying, years: &[Year]) -> Array<'g> {
        let base = self.scaled(varying.base);
        let mut in_order: Vec<_> = varying.periods.iter().zip(1..).collect();
        in_order.sort_by_key(|(period, _)| varying.step_order.iter().position(|year| year == period.years.start()));
        let mut levels = vec![base; 1 + in_order.len()];
        let mut previous = base;
        for (period, place) in in_order {
            let parameter = self.scaled(period.parameter);
            levels[place] = match varying.period_effect {
                PeriodEffect::Replace => parameter,
                PeriodEffect::Add => base + parameter,
                PeriodEffect::Multiply => base * parameter.exp(),
                PeriodEffect::Step => previous + parameter,
            };
            previous = levels[place];
        }
        let periods: Vec<usize> = years.iter().map(|&year| period_of(varying, year)).collect();
        base.graph().concat(&levels).gather(&periods)
    }

    /// `P(y) = P + (end - P) (G(y) - G(first)) / (G(last) - G(first))`, where `G(y) = Phi((y - middle) / width)`.
    fn along_trend(&self, base: Array<'g>, bounds: Bounds, trend: &Trend, years: &[Year]) -> Array<'g> {
        let first = f64::from(self.stock.calendar.first_year);
        let last = f64::from(self.stock.calendar.last_year);
        let given_end = self.natural(trend.end);
        let given_middle = self.natural(trend.middle);
        let width = self.natural(trend.width);
        let end = match trend.terms {
            TrendTerms::Direct => given_end,
            TrendTerms::Shares => bounds.lower + (bounds.upper - bounds.lower) * given_end,
            TrendTerms::Offsets => shift_logit(base, bounds, 2.0 * given_end),
        };
        let middle = match trend.terms {
            TrendTerms::Direct => given_middle,
            TrendTerms::Shares => first + (last - first) * given_middle,
            TrendTerms::Offsets => first + (last - first) * (2_f64.ln() + 2.0 * given_middle).logistic(),
        };
        let progress = |years: &[f64]| ((base.graph().constant(years) - middle) / width).normal_cdf();
        let years: Vec<f64> = years.iter().map(|&year| f64::from(year).clamp(first, last)).collect();
        let at_start = progress(&[first]);
        base + (end - base) * (progress(&years) - at_start) / (progress(&[last]) - at_start)
    }

    /// [Linked](linked) by `e(y) = slope (x(y) - centre)` for the covariate `x`.
    fn with_covariate(&self, values: Array<'g>, bounds: Bounds, covariate: &Covariate, years: &[Year]) -> Array<'g> {
        let series: Vec<f64> = years.iter().map(|&year| covariate_in(self.stock, covariate, year)).collect();
        let series = values.graph().constant(&series);
        let centred = covariate.centre.map_or(series, |centre| series - self.natural(centre));
        linked(values, bounds, covariate.effect, centred * self.natural(covariate.slope))
    }

    /// Likewise, where `x` is a measure of the population.
    fn with_density(&self, values: Array<'g>, bounds: Bounds, link: &DensityLink, years: &[Year]) -> Array<'g> {
        let graph = values.graph();
        let in_year = |year| self.densities.get(year).map_or(graph.scalar(0.0), |densities| densities.of(link.measure));
        let series = graph.concat(&years.iter().map(in_year).collect::<Vec<_>>());
        let centred = link.centre.map_or(series, |centre| series - self.natural(centre));
        linked(values, bounds, link.effect, centred * self.natural(link.slope))
    }

    /// The value becomes `P(y) + w(y)` or `P(y) exp(w(y))`, or has `w(y)` added to its logit within the bounds. `w` is
    /// 0 outside the years of the deviations.
    fn with_deviations(&self, values: Array<'g>, bounds: Bounds, deviations: &Deviations, years: &[Year]) -> Array<'g> {
        let places = years.iter().map(|&year| place_of(self.stock, deviations.values, year));
        let effects = gather_or_zero(self.deviation_effects(deviations), places);
        match deviations.effect {
            DeviationEffect::Multiply => values * effects.exp(),
            DeviationEffect::Bounded => shift_logit(values, bounds, effects),
            DeviationEffect::Add | DeviationEffect::RandomWalk | DeviationEffect::Reverting => values + effects,
        }
    }

    /// `w(y) = rho w(y - 1) + sd d(y)` in each year of the deviations `d`. `rho` is 1 for a random walk, any
    /// autocorrelation for a reverting or bounded walk, and otherwise 0.
    fn deviation_effects(&self, deviations: &Deviations) -> Array<'g> {
        let steps = self.natural(deviations.values) * self.natural(deviations.sd);
        match (deviations.effect, deviations.autocorrelation) {
            (DeviationEffect::RandomWalk, _) => steps.row_cumsum(steps.len()),
            (DeviationEffect::Reverting | DeviationEffect::Bounded, Some(autocorrelation)) => {
                let mut walk = vec![steps.at(0)];
                for year in 1..steps.len() {
                    walk.push(self.natural(autocorrelation) * walk[year - 1] + steps.at(year));
                }
                steps.graph().concat(&walk)
            }
            _ => steps,
        }
    }
}

/// `P + e`, `P exp(e)` or `2 P logistic(e)`, or `P` with `e` added to its logit within the bounds.
fn linked<'g>(values: Array<'g>, bounds: Bounds, kind: CovariateEffect, effect: Array<'g>) -> Array<'g> {
    match kind {
        CovariateEffect::Add => values + effect,
        CovariateEffect::Multiply => values * effect.exp(),
        CovariateEffect::Bounded => shift_logit(values, bounds, effect),
        CovariateEffect::Logistic => 2.0 * values * effect.logistic(),
    }
}

/// `lower + (upper - lower) logistic(ln((value - lower) / (upper - value)) + shift)`
fn shift_logit<'g>(values: Array<'g>, Bounds { lower, upper }: Bounds, shift: Array<'g>) -> Array<'g> {
    let logit = ((values - lower + BOUND_GUARD) / (upper - values + BOUND_GUARD)).ln();
    lower + (upper - lower) * (logit + shift).logistic()
}

/// A year that the covariate lacks has 0 under `missing_is_zero`. Otherwise it has the latest value before it, or
/// failing that the first.
fn covariate_in(stock: &Stock, covariate: &Covariate, year: Year) -> f64 {
    let series = &stock.covariates[&covariate.name];
    let value = if covariate.missing_is_zero {
        series.get(&year)
    } else {
        series.range(..=year).next_back().or(series.first_key_value()).map(|(_, value)| value)
    };
    value.copied().unwrap_or(0.0)
}

/// The year whose value all later ones keep.
fn last_change(stock: &Stock, varying: &Varying) -> Year {
    let continuing = varying.deviations.as_ref().filter(|deviations| deviations.continues);
    let years = continuing.and_then(|deviations| stock.parameters[deviations.values].shape.years());
    years.map_or(Year::MAX, |years| *years.end())
}

/// The period that holds a year, counted from 1, or 0 if the year has the base value.
fn period_of(varying: &Varying, year: Year) -> usize {
    varying.periods.iter().rposition(|period| period.years.contains(&year)).map_or(0, |place| place + 1)
}

/// The base, or the parameter of a period that replaces it in this year.
pub fn level_in(varying: &Varying, year: Year) -> ParameterId {
    varying.levels().get(period_of(varying, year)).copied().unwrap_or(varying.base)
}

/// What a value depends on in one year. Years of the same kind have the same value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct KindOfYear {
    /// The place of the period, or of any other run of years with one value.
    pub period: usize,
    /// The year itself, if the value may differ from year to year within the period.
    pub year: Option<Year>,
}

impl KindOfYear {
    pub fn of(stock: &Stock, varying: &Varying, year: Year) -> Self {
        if varying.density_link().is_some() {
            return Self { period: 0, year: Some(year) };
        }
        let year = year.min(last_change(stock, varying));
        let deviations = varying.deviations.as_ref();
        let has_deviation = deviations.is_some_and(|deviations| place_of(stock, deviations.values, year).is_some());
        let is_unique = has_deviation || varying.trend.is_some() || varying.covariate.is_some();
        Self { period: period_of(varying, year), year: is_unique.then_some(year) }
    }
}
