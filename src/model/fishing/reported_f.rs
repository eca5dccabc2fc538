//! A year's fishing as one number, on each basis that a model can report it.

use autodiff::Array;

use crate::model::{CatchMeasure, Tensor, YearResult};
use crate::stock::Dimension::Age;
use crate::stock::{CatchUnits, FishingEquation, FishingMeasure, Stock};

impl<'g> YearResult<'g> {
    /// The year's fishing on the stock's reporting basis, before any division by a reference value.
    pub fn fishing(&self, stock: &Stock) -> Array<'g> {
        self.measured(stock, stock.fishing.measure)
    }

    /// The bases are those of Stock Synthesis (Methot and Wetzel 2013) and of ASAP (Legault and Restrepo 1998).
    pub fn measured(&self, stock: &Stock, measure: FishingMeasure) -> Array<'g> {
        let numbers = self.numbers_at_start();
        let summary_age = stock.calendar.summary_age;
        let reported_ages = *stock.fishing.ages.start()..stock.fishing.ages.end() + 1;
        let killed = |units: CatchUnits| self.catch_with_all_bycatch(CatchMeasure::dead(units));
        match measure {
            FishingMeasure::BiomassExploitation => killed(CatchUnits::Biomass) / self.biomass_from(summary_age),
            FishingMeasure::NumbersExploitation => {
                killed(CatchUnits::Numbers) / numbers.range(Age, summary_age..stock.dimensions.ages()).sum()
            }
            FishingMeasure::ApicalSum => self.sum_of_apical_f(stock),
            FishingMeasure::WeightedMean => self.f_from_survival(reported_ages),
            FishingMeasure::Mean => {
                let at_age: Vec<Array> = reported_ages.map(|age| self.f_from_survival(age..age + 1)).collect();
                numbers.graph().total(&at_age) / at_age.len() as f64
            }
            FishingMeasure::MeanRateByNumbers => self.mean_f(numbers, reported_ages),
            FishingMeasure::MeanRateByBiomass => self.mean_f(numbers * self.conditions.weight, reported_ages),
        }
    }

    /// `sum over fleets and seasons of F t`. Under Pope's approximation F is already a share for the whole season.
    fn sum_of_apical_f(&self, stock: &Stock) -> Array<'g> {
        let is_rate = stock.fishing.equation == FishingEquation::Continuous;
        self.sum_over_fisheries_and_seasons(|fishery, season| {
            let years = if is_rate { stock.calendar.duration(season) } else { 1.0 };
            Some(self.apical_f(fishery, season)? * years)
        })
    }

    /// `sum of W(a) F(a) / sum of W(a)` over some ages, with the `weights` W, and F(a) summed over the year.
    fn mean_f(&self, weights: Tensor<'g>, ages: std::ops::Range<usize>) -> Array<'g> {
        let yearly_f = self.sum_over_seasons(|season| season.fishing_mortality() * season.duration);
        let weights = weights.range(Age, ages.clone());
        yearly_f.range(Age, ages).dot(weights) / weights.sum()
    }

    /// `ln(survivors with no fishing / survivors)`, each summed over some ages.
    fn f_from_survival(&self, ages: std::ops::Range<usize>) -> Array<'g> {
        let other_losses = self.sum_over_seasons(|season| season.other_mortality * season.duration);
        let unfished_survivors = self.numbers_at_start() * (-other_losses).exp();
        let survivors = self.seasons[self.seasons.len() - 1].survivors;
        (unfished_survivors.range(Age, ages.clone()).sum() / survivors.range(Age, ages).sum()).ln()
    }
}
