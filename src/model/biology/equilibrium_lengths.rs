//! Mean length at age at the start of the first year, with that of the plus group.

use super::mean_lengths::GrowingYear;
use crate::model::Tensor;
use crate::stock::Dimension::Age;
use crate::stock::{GrowthForm, PlusGroupLength};

impl<'g> GrowingYear<'_, 'g> {
    /// The lengths at the start of the year, had growth always been the same. The plus group, which holds older fish
    /// too, lies a share `p` as far from the asymptote as the plus age A does:
    ///
    /// `L(A+) = Linf - p (Linf - L(A))`
    pub fn at_equilibrium(&self) -> Tensor<'g> {
        let curve = &self.curve;
        let dimensions = &self.clock.stock.dimensions;
        let plus_age = dimensions.plus_age;
        let lengths = match curve.cessation {
            Some(cessation) => {
                let ages = self.since_settlement(0..dimensions.ages(), 0, 0.0);
                let grown = cessation.growth_between(ages.graph().scalar(0.0).into(), ages);
                let is_multiplied = self.clock.stock.compatibility.cessation_takes_mean_multiplier;
                curve.young_length + if is_multiplied { grown * curve.yearly_multiplier } else { grown }
            }
            None => self.along_curve(),
        };
        let shortfall = curve.asymptotic_length - lengths.select(Age, plus_age);
        let plus_group = curve.asymptotic_length - shortfall * self.plus_group_share();
        Tensor::concat(Age, &[lengths.range(Age, 0..plus_age), plus_group])
    }

    /// `L = Linf - (Linf - L1) exp(-K (x - A1))` for the fish that start the year growing by increments. Younger ones
    /// take their length from their age, and are left at L1 here. Where K differs by age, the K of age 0 holds up to the
    /// last of those younger ages, and each age's own K from there.
    fn along_curve(&self) -> Tensor<'g> {
        let curve = &self.curve;
        let ages = self.clock.stages(0, 0).by_increment;
        let younger = curve.young_length * self.by_age(0..ages.start, |_| 1.0);
        if ages.is_empty() {
            return younger;
        }
        let young_age = self.clock.settings.young_age;
        let exponent = if matches!(self.clock.settings.form, GrowthForm::RateByAge { .. }) {
            let years_before = self.clock.since_settlement(ages.start - 1, 0, 0.0) - young_age;
            let since_then = curve.rate_at(ages.start - 1..ages.end - 1).cumulative_over_ages();
            curve.yearly_rate_at(0) * years_before + since_then * curve.yearly_multiplier
        } else {
            curve.yearly_rate_at(0) * (self.since_settlement(ages, 0, 0.0) - young_age)
        };
        let asymptote = curve.raised(curve.asymptotic_length);
        let older = asymptote - (asymptote - curve.raised(curve.young_length)) * (-exponent).exp();
        Tensor::concat(Age, &[younger, curve.lowered(older)])
    }

    /// The plus group's mean distance from the asymptote, as a share `p` of the plus age's. Fish that are `i` years past
    /// the plus age lie a share `s(i)` as far, and their numbers decay at a rate `d`:
    ///
    /// `p = sum of exp(-d i) s(i) / sum of exp(-d i)`
    fn plus_group_share(&self) -> Tensor<'g> {
        let plus_age = self.clock.stock.dimensions.plus_age;
        let years_up_to = |last: usize| self.by_age(0..last + 1, |years| years as f64);
        let mean = |shares: Tensor<'g>, years: Tensor<'g>, decay: f64| {
            let numbers = (years * -decay).exp();
            (shares * (numbers / numbers.sum())).sum_over(Age)
        };
        match self.clock.settings.plus_group_length {
            PlusGroupLength::AtPlusAge => self.curve.young_length.graph().scalar(1.0).into(),
            PlusGroupLength::Curve { decay } => {
                let years = years_up_to(2 * plus_age);
                mean((self.curve.yearly_rate_at(plus_age) * -years).exp(), years, decay)
            }
            PlusGroupLength::Linear { decay } => {
                let years = years_up_to(plus_age);
                mean(1.0 - years / plus_age as f64, years, decay)
            }
        }
    }
}
