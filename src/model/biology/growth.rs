//! Mean length at age.

use crate::model::Tensor;
use crate::model::parameters::recorded::RecordedParameters;
use crate::stock::Dimension::Age;
use crate::stock::{Growth, PlusGroupLength, Stock};

/// The growth curve of each sex, with the parameters of the first year. Ages on it count from settlement.
pub struct GrowthCurve<'g> {
    stock: &'g Stock,
    settings: &'g Growth,
    /// L1, the length at `young_age`.
    young_length: Tensor<'g>,
    /// Linf.
    pub asymptotic_length: Tensor<'g>,
    /// K, per year.
    pub rate: Tensor<'g>,
}

impl<'g> GrowthCurve<'g> {
    /// Where the curve is given by its lengths L1 and L2 at the ages A1 and A2 (Schnute and Fournier 1980):
    ///
    /// `Linf = L1 + (L2 - L1) / (1 - exp(-K (A2 - A1)))`
    pub fn new(stock: &'g Stock, settings: &'g Growth, parameters: &RecordedParameters<'g>) -> Self {
        let year = stock.calendar.first_year;
        let young_length = parameters.by_sex(&settings.young_length, year, None);
        let old_length = parameters.by_sex(&settings.old_length, year, None);
        let rate = parameters.by_sex(&settings.rate, year, None);
        let asymptotic_length = settings.old_age.map_or(old_length, |old_age| {
            young_length + (old_length - young_length) / (1.0 - (rate * (settings.young_age - old_age)).exp())
        });
        Self { stock, settings, young_length, asymptotic_length, rate }
    }

    /// Mean length at each age at the start of the first year. The plus group, which holds older fish too, lies a share
    /// `p` as far from the asymptote as the plus age A does (Methot and Wetzel 2013, appendix A):
    ///
    /// `L(A+) = Linf - p (Linf - L(A))`
    pub fn initial_mean_length(&self) -> Tensor<'g> {
        let plus_age = self.stock.dimensions.plus_age;
        let on_curve = self.on_curve(plus_age + 1, 0.0);
        let shortfall = self.asymptotic_length - on_curve.select(Age, plus_age);
        let plus_group = self.asymptotic_length - shortfall * self.plus_group_share();
        Tensor::concat(Age, &[on_curve.range(Age, 0..plus_age), plus_group])
    }

    /// Mean length at each age `time` years into the year, from the lengths L at its start (Fabens 1965):
    ///
    /// `L(t) = Linf + (L - Linf) exp(-K t)`
    ///
    /// Fish that start the year below `young_age` do not yet grow in this way, and take their length from their age.
    pub fn mean_length_after(&self, at_start: Tensor<'g>, time: f64) -> Tensor<'g> {
        let plus_age = self.stock.dimensions.plus_age;
        let is_young = |&age: &usize| age as f64 - self.settlement_age() < self.settings.young_age;
        let young_ages = (0..plus_age).filter(is_young).count();
        let older = at_start.range(Age, young_ages..plus_age + 1);
        let grown = self.asymptotic_length + (older - self.asymptotic_length) * (self.rate * -time).exp();
        if young_ages == 0 { grown } else { Tensor::concat(Age, &[self.on_curve(young_ages, time), grown]) }
    }

    /// The lengths of the first `ages` age classes, `time` years into the year. With x the years since settlement,
    /// growth is linear from the settlement length L0 up to the age A1, and then follows von Bertalanffy (1938):
    ///
    /// `L(x) = L0 + (L1 - L0) x / A1` for `x < A1`
    ///
    /// `L(x) = Linf + (L1 - Linf) exp(-K (x - A1))` from there
    fn on_curve(&self, ages: usize, time: f64) -> Tensor<'g> {
        let graph = self.rate.graph();
        let Growth { settlement_length, young_age, .. } = *self.settings;
        let since_settlement = |age: usize| (age as f64 + time - self.settlement_age()).max(0.0);
        let linear_ages = (0..ages).filter(|&age| since_settlement(age) < young_age).count();
        let mut parts = Vec::new();
        if linear_ages > 0 {
            let progress = Tensor::from_fn(graph, Age, linear_ages, |age| since_settlement(age) / young_age);
            parts.push(settlement_length + (self.young_length - settlement_length) * progress);
        }
        if linear_ages < ages {
            let past_young_age = |place: usize| since_settlement(linear_ages + place) - young_age;
            let years = Tensor::from_fn(graph, Age, ages - linear_ages, past_young_age);
            let remaining = (self.rate * -years).exp();
            parts.push(self.asymptotic_length + (self.young_length - self.asymptotic_length) * remaining);
        }
        Tensor::concat(Age, &parts)
    }

    /// The age at settlement, in years from the start of the year of age 0.
    fn settlement_age(&self) -> f64 {
        let calendar = &self.stock.calendar;
        calendar.settlement_age as f64 + (calendar.settlement_month - 1.0) / 12.0
    }

    /// The plus group's mean distance from the asymptote, as a share `p` of the plus age's. Fish that are `i` years past
    /// the plus age lie a share `s(i)` as far, and their numbers decay at a rate `d`:
    ///
    /// `p = sum of exp(-d i) s(i) / sum of exp(-d i)`
    fn plus_group_share(&self) -> Tensor<'g> {
        let graph = self.rate.graph();
        let plus_age = self.stock.dimensions.plus_age;
        let years_up_to = |last: usize| Tensor::from_fn(graph, Age, last + 1, |years| years as f64);
        let mean = |shares: Tensor<'g>, years: Tensor<'g>, decay: f64| {
            let numbers = (years * -decay).exp();
            (shares * (numbers / numbers.sum())).sum_over(Age)
        };
        match self.settings.plus_group_length {
            PlusGroupLength::AtPlusAge => graph.scalar(1.0).into(),
            PlusGroupLength::Curve { decay } => {
                let years = years_up_to(2 * plus_age);
                mean((self.rate * -years).exp(), years, decay)
            }
            PlusGroupLength::Linear { decay } => {
                let years = years_up_to(plus_age);
                mean(1.0 - years / plus_age as f64, years, decay)
            }
        }
    }
}
