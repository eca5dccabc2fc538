//! Checks of selectivity.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::parameters::series_within;
use super::require::Allowed::{Between, NotNegative, Positive};
use super::require::*;
use super::settings::{count, setting};
use crate::stock::{
    AgeEntries, CurveShape, Entry, Origin, ParameterShape, Parts, SelectivityDeviations, SelectivityForm,
    SexDifference, Spline, Stock, Year,
};

pub(super) fn check(stock: &Stock) -> Checked {
    for block in &stock.selectivity_blocks {
        let table = format!("selectivity_blocks.{}", block.name);
        let follows_others = matches!(
            block.form,
            SelectivityForm::Mirror(_) | SelectivityForm::Blocks(_) | SelectivityForm::YearlyWalk(_)
        );
        ensure(!follows_others, || stock.locate(&table).error("a block needs a curve of its own"))?;
        FormCheck { stock, table: &table, earlier_fleets: 0, other_sex: None }.form(&block.form)?;
    }
    for (place, fleet) in stock.fleets.iter().enumerate() {
        let selectivity = &fleet.selectivity;
        let table = format!("selectivity.{}", fleet.name);
        FormCheck { stock, table: &table, earlier_fleets: place, other_sex: None }.form(&selectivity.form)?;
        if let Some((sex, difference)) = &selectivity.other_sex {
            sex_difference(stock, place, &format!("{table}.{}", sex.name()), difference)?;
        }
        if let Some(given) = &selectivity.deviations {
            deviations(stock, given)?;
        }
    }
    Ok(())
}

fn sex_difference(stock: &Stock, fleet: usize, table: &str, difference: &SexDifference) -> Checked {
    let shared = &stock.fleets[fleet].selectivity.form;
    let fault = |message: &str| stock.locate(table).error(message);
    ensure(stock.dimensions.sexes == 2, || fault("selectivity by sex needs two sexes"))?;
    match difference {
        SexDifference::Own { form, .. } => {
            FormCheck { stock, table, earlier_fleets: fleet, other_sex: Some(shared) }.form(form)
        }
        SexDifference::Dogleg(_) => Ok(()),
        SexDifference::Offsets(_) => {
            let is_double_normal = matches!(shared, SelectivityForm::Shaped { shape: CurveShape::DoubleNormal, .. });
            ensure(is_double_normal, || fault("offsets by sex are for a double normal"))
        }
    }
}

/// Where a form stands in the model.
struct FormCheck<'a> {
    stock: &'a Stock,
    /// The form's table in a model file.
    table: &'a str,
    /// How many fleets the form may mirror.
    earlier_fleets: usize,
    /// The form of the other sex, if this form is one sex's own.
    other_sex: Option<&'a SelectivityForm>,
}

impl FormCheck<'_> {
    fn form(&self, form: &SelectivityForm) -> Checked {
        match form {
            SelectivityForm::Fixed(values) => self.fixed(values),
            SelectivityForm::Blocks(blocks) => self.blocks(blocks),
            SelectivityForm::YearlyWalk(_) => ensure(self.other_sex.is_none(), || {
                self.origin("form").error("one sex cannot have a yearly walk of its own")
            }),
            SelectivityForm::Mirror(fleet) => ensure(*fleet < self.earlier_fleets, || {
                self.origin("fleet").error("selectivity can mirror only an earlier fleet")
            }),
            SelectivityForm::Shaped { shape, parts, ages, floor } => {
                self.widths(*shape, parts)?;
                setting(self.stock, &self.key("floor"), *floor, NotNegative)?;
                self.ages("last_age", ages)
            }
            SelectivityForm::ByAge { kind, entries, ages, mean_ages } => {
                self.by_age(*kind, entries, ages, mean_ages.as_ref())
            }
            SelectivityForm::Spline(spline) => self.spline(spline),
        }
    }

    fn key(&self, name: &str) -> String {
        format!("{}.{name}", self.table)
    }

    fn origin(&self, name: &str) -> Origin {
        self.stock.locate(&self.key(name))
    }

    fn ages(&self, name: &str, ages: &RangeInclusive<usize>) -> Checked {
        count(self.stock, &self.key(name), *ages.end(), *ages.start(), self.stock.dimensions.plus_age)
    }

    fn fixed(&self, values: &[f64]) -> Checked {
        let plus_age = self.stock.dimensions.plus_age;
        let origin = self.origin("values");
        ensure(values.len() == plus_age + 1, || {
            origin.error(format!("selectivity has {} values, for the ages 0 to {plus_age}", values.len()))
        })?;
        for &value in values {
            NotNegative.check(value, "a selectivity", &origin)?;
        }
        Positive.check(values.iter().sum(), "the sum of the selectivities", &origin)
    }

    fn blocks(&self, blocks: &BTreeMap<Year, usize>) -> Checked {
        let first_year = self.stock.calendar.first_year;
        let starts_in_time = blocks.keys().next().is_some_and(|&year| year <= first_year);
        ensure(starts_in_time && blocks.values().all(|&block| block < self.stock.selectivity_blocks.len()), || {
            self.origin("blocks").error(format!("selectivity has no block for {first_year}"))
        })
    }

    fn widths(&self, shape: CurveShape, parts: &Parts) -> Checked {
        for id in parts.iter().filter(|(key, _)| shape.divides_by(key)).flat_map(|(_, part)| part.levels()) {
            let width = &self.stock.parameters[id];
            ensure(width.values[0] != 0.0, || width.origin.error(format!("{} is 0", width.name)))?;
        }
        Ok(())
    }

    fn by_age(
        &self,
        kind: AgeEntries,
        entries: &BTreeMap<usize, Entry>,
        ages: &RangeInclusive<usize>,
        mean_ages: Option<&RangeInclusive<usize>>,
    ) -> Checked {
        self.ages("last_age", ages)?;
        if let Some(mean_ages) = mean_ages {
            self.ages("mean_ages", mean_ages)?;
        }
        let starts_in_time = entries.keys().next().is_some_and(|first| first <= ages.start());
        ensure(kind == AgeEntries::Steps || starts_in_time, || {
            self.origin(kind.key()).error("the first age has no parameter")
        })?;
        if kind == AgeEntries::Values {
            ensure(mean_ages.is_none(), || self.origin("mean_ages").error("selectivity at_age is not anchored"))?;
        }
        let allowed_ages = Between(f64::from(kind == AgeEntries::Steps), *ages.end() as f64);
        for (place, (&age, entry)) in entries.iter().enumerate() {
            let origin = self.origin(&format!("{}.{age}", kind.key()));
            allowed_ages.check(age as f64, "the age of a selectivity parameter", &origin)?;
            let has_parameter = match (entry, self.other_sex) {
                (Entry::Own(_), _) => true,
                (Entry::Repeat, _) => place > 0,
                (Entry::OtherSex, Some(SelectivityForm::ByAge { entries, .. })) => {
                    entries.get(&age).and_then(Entry::parameter).is_some()
                }
                (Entry::OtherSex, _) => false,
            };
            ensure(has_parameter, || origin.error(format!("selectivity at age {age} has no parameter to follow")))?;
        }
        Ok(())
    }

    fn spline(&self, spline: &Spline) -> Checked {
        let knots = &spline.knots;
        let is_rising = knots.iter().all(|knot| knot.is_finite()) && knots.is_sorted_by(|a, b| a < b);
        ensure(is_rising && knots.len() > 1 && knots.len() == spline.values.len(), || {
            self.origin("knots").error("a spline needs two or more knots in rising order, and a value at each")
        })?;
        count(self.stock, &self.key("first_age"), spline.first_age, 0, self.stock.dimensions.plus_age)?;
        self.ages("anchor_ages", &spline.anchor_ages)
    }
}

fn deviations(stock: &Stock, deviations: &SelectivityDeviations) -> Checked {
    let parameter = &stock.parameters[deviations.values];
    let plus_age = stock.dimensions.plus_age;
    series_within(parameter, &(stock.calendar.first_year..=stock.last_projected_year()))?;
    let fits =
        |ages: &RangeInclusive<usize>| *ages.end() <= plus_age && deviations.older_sd.len() < ages.clone().count();
    ensure(matches!(&parameter.shape, ParameterShape::YearsByAges(_, ages) if fits(ages)), || {
        let message = format!("the ages of {} must lie from 0 to {plus_age}, with at most one SD each", parameter.name);
        parameter.origin.error(message)
    })
}
