//! One fleet's weights in one season, completed for every year and age by rule or by a random field.

use statrs::statistics::Statistics;

use super::gaps::{self, Filled, Grid, OldestFrom};
use super::mean_weight::{self, MeanWeight, MeanWeights, pooled_squared_cv};
use super::outliers;
use super::prepared::cell;
use super::random_field::{LEAST_SAMPLED, LogWeight, MOST_CELLS, RandomField};
use super::raw::Read;
use crate::formats::Sources;
use crate::formats::table::Table;
use crate::stock::{InputError, Year, Years};

/// The least variance of a mean's logarithm. With a smaller one, the field's likelihood would lose its digits.
const LEAST_VARIANCE: f64 = 1e-6;
/// A filled weight below this share of its age's mean is likely to be wrong.
const DOUBTFUL_SHARE: f64 = 0.6;

pub(super) struct WeightSeries<'a> {
    pub means: &'a MeanWeights,
    /// The years to complete, which hold every sampled year.
    pub years: Years,
    pub plus_age: usize,
    /// Names the fleet and the season.
    pub name: String,
}

impl WeightSeries<'_> {
    /// Warns of outlying means, and of ages that were never sampled.
    pub fn warnings(&self) -> Vec<String> {
        let name = &self.name;
        let mut warnings = outliers::weights(self.means, name);
        for age in 0..=self.plus_age {
            if mean_weight::of_age(self.means, age).next().is_none() {
                warnings.push(format!(
                    "{name} has no fish of age {age} in any year, so its weight is a guess from other ages"
                ));
            }
        }
        warnings
    }

    /// The mean weights with their gaps filled, by year and then age.
    pub fn fill_gaps(&self, oldest_from: OldestFrom, sources: &mut Sources) -> Vec<Vec<f64>> {
        let mut grid = Grid::new();
        for year in self.years.clone() {
            grid.push((0..=self.plus_age).map(|age| self.means.get(&(year, age)).map(MeanWeight::value)).collect());
        }
        for Filled { year, age, weight, rule } in gaps::fill(&mut grid, oldest_from) {
            let year = self.years.start() + year as Year;
            let remark =
                format!("age {age} of {} of {year} is filled with {}: {}", self.name, cell(weight), rule.description());
            let usual = mean_weight::of_age(self.means, age).map(MeanWeight::value).mean();
            if weight < DOUBTFUL_SHARE * usual {
                sources.warnings.push(format!("{remark}, which is far below that age's mean of {}", cell(usual)));
            } else {
                sources.notes.push(remark);
            }
        }
        grid.into_iter().map(|row| row.into_iter().flatten().collect()).collect()
    }

    /// `table` is the table of samples.
    pub fn fit_random_field(&self, table: &Table, sources: &mut Sources) -> Read<RandomField> {
        if self.means.len() < LEAST_SAMPLED || self.years.clone().count() * (self.plus_age + 1) > MOST_CELLS {
            let reason = format!("it takes at least {LEAST_SAMPLED} sampled years by ages, of at most {MOST_CELLS}");
            return Err(self.no_field(table, &reason));
        }
        let observed = self.log_weights(table, &mut sources.notes)?;
        let field = RandomField::fit(&observed).ok_or_else(|| self.no_field(table, "its likelihood is not finite"))?;
        self.describe_field(&field, sources);
        Ok(field)
    }

    fn no_field(&self, table: &Table, reason: &str) -> InputError {
        table.origin().error(format!("no random field can be fitted to {}: {reason}", self.name))
    }

    /// The observations of the field, by year and then age. An age's CV is pooled over the years, or over all ages too
    /// if no year has two fish of that age.
    fn log_weights(&self, table: &Table, notes: &mut Vec<String>) -> Read<Vec<Vec<Option<LogWeight>>>> {
        let overall = pooled_squared_cv(self.means.values());
        let squared_cvs: Vec<Option<f64>> = (0..=self.plus_age)
            .map(|age| pooled_squared_cv(mean_weight::of_age(self.means, age)).or(overall))
            .collect();
        let mut observed = Vec::new();
        for year in self.years.clone() {
            let mut row = Vec::new();
            for (age, &squared_cv) in squared_cvs.iter().enumerate() {
                let Some(mean) = self.means.get(&(year, age)) else {
                    notes.push(format!("age {age} of {} of {year} has no fish, and is predicted", self.name));
                    row.push(None);
                    continue;
                };
                let variance = if table.has("log_se") {
                    mean.log_variance_of_means()
                } else if let Some(squared_cv) = squared_cv {
                    mean.log_variance_of_fish(squared_cv)
                } else {
                    let problem = self.no_field(table, "no year has two fish of one age");
                    return Err(problem.help("if the rows are means, give their log_se"));
                };
                row.push(Some(LogWeight { value: mean.value().ln(), variance: variance.max(LEAST_VARIANCE) }));
            }
            observed.push(row);
        }
        Ok(observed)
    }

    /// Gives the field's estimates as a note, or as a warning if any lacks a standard error.
    fn describe_field(&self, field: &RandomField, sources: &mut Sources) {
        let [sd, sd_error] = field.sd;
        let mut has_every_error = sd_error.is_finite();
        let mut correlations = Vec::new();
        for (name, [correlation, error]) in
            [("year", field.year_correlation), ("age", field.age_correlation), ("cohort", field.cohort_correlation)]
        {
            has_every_error &= error.is_finite();
            let error = if error.is_finite() { format!("SE {error:.2}") } else { "no SE".into() };
            correlations.push(format!("{name} {correlation:.2} ({error})"));
        }
        let correlations = correlations.join(", ");
        let remark = format!("the field of {} has an SD of {sd:.3}, and correlations by {correlations}", self.name);
        if has_every_error {
            sources.notes.push(remark);
        } else {
            sources.warnings.push(format!("{remark}: the data do not settle them all, and may suit plain means"));
        }
    }
}
