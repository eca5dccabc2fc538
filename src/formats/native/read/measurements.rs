//! The tables of total discards, of mean weights and of mean sizes at age.

use super::cells::{RowKeys, ageing_error, part, super_period, timing, word, year};
use crate::formats::native::observations::{SAMPLE, check_distinct};
use crate::formats::native::vocabulary::{SIZE_QUANTITIES, SUPER_PERIOD, SUPER_PERIOD_WEIGHT};
use crate::formats::table::{Axis, Row, Table};
use crate::stock::{
    Ageing, Calendar, Dimensions, DiscardObservation, DiscardUnits, Fleet, IndexErrors, InputError,
    MeanWeightObservation, MeanWeights, Sex, SizeAtAgeObservation, SizeMeasure, SizesAtAge, TotalDiscards,
};

const OPTIONAL: [&str; 4] = ["used", SAMPLE, SUPER_PERIOD, SUPER_PERIOD_WEIGHT];

/// On the scale on which the errors add. For errors on the log scale, `se^2 = ln(1 + cv^2)`.
fn standard_error(row: &Row, value: f64, errors: &IndexErrors) -> Result<f64, InputError> {
    match (row.optional_number("standard_error")?, row.optional_number("cv")?) {
        (Some(se), None) => Ok(se),
        (None, Some(cv)) if cv <= 0.0 => {
            Err(row.locate("cv").error(format!("the coefficient of variation is {cv}")).help("give a value above 0"))
        }
        (None, Some(cv)) if errors.are_additive() => Ok(cv * value),
        (None, Some(cv)) => Ok((cv * cv).ln_1p().sqrt()),
        (Some(_), Some(_)) => {
            Err(row.locate("cv").error("the row has both a standard_error and a cv").help("leave one of them empty"))
        }
        (None, None) => Err(row
            .locate("standard_error")
            .error("the row has neither a standard_error nor a cv")
            .help("give one of them")),
    }
}

pub(super) fn fill_discards(
    table: &Table,
    keys: &RowKeys,
    fleets: &mut [Fleet],
    calendar: &Calendar,
) -> Result<(), InputError> {
    table.expect(&["year", "fleet", "value"], &[&["month", "standard_error", "cv"], &OPTIONAL[..]].concat())?;
    check_distinct(table, "total of discards")?;
    for row in table.rows() {
        let fleet = &mut fleets[keys.fleet(&row)?];
        if fleet.total_discards().is_none() {
            fleet.observed.set(TotalDiscards::new(DiscardUnits::Catch, IndexErrors::NORMAL));
        }
        let Some(discards) = fleet.total_discards_mut() else { continue };
        let value = row.number("value")?;
        let mid_year = 1.0 + 0.5 * calendar.year_months();
        let month = if calendar.seasons() == 1 && row.is_missing("month") { mid_year } else { row.number("month")? };
        discards.observations.push(DiscardObservation {
            year: year(&row)?,
            month,
            value,
            standard_error: standard_error(&row, value, &discards.errors)?,
            super_period: super_period(&row)?,
            used: row.flag("used", true)?,
            origin: row.origin.clone(),
        });
    }
    Ok(())
}

pub(super) fn fill_mean_weights(table: &Table, keys: &RowKeys, fleets: &mut [Fleet]) -> Result<(), InputError> {
    let optional = [&["standard_error", "cv", "part", "measure", "timing"], &OPTIONAL[..]].concat();
    table.expect(&["year", "month", "fleet", "value"], &optional)?;
    check_distinct(table, "mean size")?;
    for row in table.rows() {
        let fleet = &mut fleets[keys.fleet(&row)?];
        if fleet.mean_weights().is_none() {
            fleet.observed.set(MeanWeights::new(IndexErrors::NORMAL));
        }
        let Some(weights) = fleet.mean_weights_mut() else { continue };
        let value = row.number("value")?;
        weights.observations.push(MeanWeightObservation {
            year: year(&row)?,
            month: row.number("month")?,
            timing: timing(&row)?,
            part: part(&row)?,
            measure: word(&row, "measure")?.unwrap_or(SizeMeasure::Weight),
            value,
            standard_error: standard_error(&row, value, &weights.errors)?,
            super_period: super_period(&row)?,
            used: row.flag("used", true)?,
            origin: row.origin.clone(),
        });
    }
    Ok(())
}

/// The rows of one sample of sizes at age.
struct SizeRows<'a> {
    fleet: usize,
    /// The cell that tells it from other samples of its fleet and time.
    label: String,
    /// Still without its means and sample sizes.
    observation: SizeAtAgeObservation,
    /// For each sex, a row for each of the [`SIZE_QUANTITIES`].
    by_sex: Vec<[Option<Row<'a>>; 2]>,
}

impl<'a> SizeRows<'a> {
    fn new(row: &Row, keys: &RowKeys, ageing: &Ageing, dimensions: &Dimensions) -> Result<Self, InputError> {
        let observation = SizeAtAgeObservation {
            year: year(row)?,
            month: row.number("month")?,
            timing: timing(row)?,
            part: part(row)?,
            measure: word(row, "measure")?.unwrap_or(SizeMeasure::Length),
            ageing_error: ageing_error(row, &ageing.errors)?,
            means: Vec::new(),
            sample_sizes: Vec::new(),
            super_period: super_period(row)?,
            used: row.flag("used", true)?,
            origin: row.origin.clone(),
        };
        let by_sex = vec![[None; 2]; dimensions.sexes];
        Ok(Self { fleet: keys.fleet(row)?, label: row.meaning(SAMPLE), observation, by_sex })
    }

    fn is_same_sample(&self, other: &Self) -> bool {
        let origin = other.observation.origin.clone();
        (self.fleet, &self.label) == (other.fleet, &other.label)
            && SizeAtAgeObservation { origin, ..self.observation.clone() } == other.observation
    }

    /// A sex with no rows has no fish, nor has an age with neither a mean nor a sample size.
    fn finish(self, bins: &[f64]) -> Result<SizeAtAgeObservation, InputError> {
        let mut observation = self.observation;
        for rows in self.by_sex {
            match rows {
                [Some(means), Some(sizes)] => {
                    for heading in bins.iter().copied().map(Axis::heading) {
                        let is_unsampled = means.is_missing(&heading)
                            && sizes.optional_number(&heading)?.is_none_or(|fish| fish == 0.0);
                        observation.means.push(if is_unsampled { 0.0 } else { means.number(&heading)? });
                        observation.sample_sizes.push(if is_unsampled { 0.0 } else { sizes.number(&heading)? });
                    }
                }
                [Some(alone), None] | [None, Some(alone)] => {
                    let message = format!("this row of {} has no partner", alone.text("quantity"));
                    let advice = "give a row of mean and a row of sample_size that agree in all but their ages";
                    return Err(alone.locate("quantity").error(message).help(advice));
                }
                [None, None] => {
                    observation.means.extend(vec![0.0; bins.len()]);
                    observation.sample_sizes.extend(vec![0.0; bins.len()]);
                }
            }
        }
        Ok(observation)
    }
}

/// Gives the fleets their sizes at age. Their age bins are those of the age compositions, or become the model's.
pub(super) fn fill_sizes_at_age(
    table: &Table,
    keys: &RowKeys,
    fleets: &mut [Fleet],
    ageing: &mut Ageing,
    dimensions: &Dimensions,
) -> Result<(), InputError> {
    let optional = [&["sex", "measure", "part", "ageing_error", "timing"], &OPTIONAL[..]].concat();
    let bins = table.expect_bins(&["year", "month", "fleet", "quantity"], &optional)?;
    if bins.is_empty() || !(ageing.bins.is_empty() || ageing.bins == bins) {
        let problem = table.origin().column("age").error("the table does not have the model's age bins");
        return Err(problem.help("give a column for each age bin, the same as in any table of age compositions"));
    }
    ageing.bins = bins;
    check_distinct(table, "size at age")?;

    let mut samples: Vec<SizeRows> = Vec::new();
    for row in table.rows() {
        let sex = sex_of(&row, dimensions)?;
        let quantity = row.choice("quantity", &SIZE_QUANTITIES)?;
        let new = SizeRows::new(&row, keys, ageing, dimensions)?;
        let lacks_row = |sample: &SizeRows| sample.by_sex[sex][quantity].is_none() && sample.is_same_sample(&new);
        let place = samples.iter().rposition(lacks_row).unwrap_or(samples.len());
        if place == samples.len() {
            samples.push(new);
        }
        samples[place].by_sex[sex][quantity] = Some(row);
    }
    for sample in samples {
        let fleet = &mut fleets[sample.fleet];
        if fleet.sizes_at_age().is_none() {
            fleet.observed.set(SizesAtAge::PLAIN);
        }
        let Some(sizes) = fleet.sizes_at_age_mut() else { continue };
        sizes.observations.push(sample.finish(&ageing.bins)?);
    }
    Ok(())
}

/// A row names its sex if, and only if, the model has two.
fn sex_of(row: &Row, dimensions: &Dimensions) -> Result<usize, InputError> {
    match (dimensions.sexes, row.is_missing("sex")) {
        (1, true) => Ok(0),
        (1, false) => Err(row.locate("sex").error("the row names a sex, but calendar.sexes is 1")),
        (_, true) => Err(row.locate("sex").error("the row names neither sex").help("give female or male")),
        (_, false) => row.choice("sex", &Sex::BOTH.map(Sex::name)),
    }
}
