//! Checks of selectivity.

use std::ops::RangeInclusive;

use super::meanings::levels;
use super::parameters::series_within;
use super::require::Allowed::{Between, NotNegative, Positive};
use super::require::*;
use super::settings::{count, setting};
use crate::stock::{
    AgeEntries, CurveShape, Entry, ParameterShape, SelectivityDeviations, SelectivityForm, SexDifference, Spline, Stock,
};

pub(super) fn check(stock: &Stock) -> Checked {
    for block in &stock.selectivity_blocks {
        let table = format!("selectivity_blocks.{}", block.name);
        ensure(
            !matches!(
                block.form,
                SelectivityForm::Mirror(_) | SelectivityForm::Blocks(_) | SelectivityForm::YearlyWalk(_)
            ),
            || stock.locate(&table).error("a block needs a curve of its own"),
        )?;
        form(stock, 0, &table, &block.form, None)?;
    }
    for (place, fleet) in stock.fleets.iter().enumerate() {
        let (selectivity, table) = (&fleet.selectivity, format!("selectivity.{}", fleet.name));
        form(stock, place, &table, &selectivity.form, None)?;
        if let Some((sex, difference)) = &selectivity.other_sex {
            let table = format!("{table}.{}", sex.name());
            let fault = |message: &str| stock.locate(&table).error(message);
            ensure(stock.dimensions.sexes == 2, || fault("selectivity by sex needs two sexes"))?;
            match (difference, &selectivity.form) {
                (SexDifference::Own { form: own, .. }, shared) => form(stock, place, &table, own, Some(shared))?,
                (SexDifference::Dogleg(_), _)
                | (SexDifference::Offsets(_), SelectivityForm::Shaped { shape: CurveShape::DoubleNormal, .. }) => {}
                (SexDifference::Offsets(_), _) => return Err(fault("offsets by sex are for a double normal")),
            }
        }
        selectivity.deviations.iter().try_for_each(|given| deviations(stock, given))?;
    }
    Ok(())
}

fn span(stock: &Stock, table: &str, key: &str, ages: &RangeInclusive<usize>) -> Checked {
    count(stock, &format!("{table}.{key}"), *ages.end(), *ages.start(), stock.dimensions.plus_age)
}

/// `other` is the form of the other sex, if this is one sex's own.
fn form(stock: &Stock, fleet: usize, table: &str, form: &SelectivityForm, other: Option<&SelectivityForm>) -> Checked {
    let (plus_age, origin) = (stock.dimensions.plus_age, |key: &str| stock.locate(&format!("{table}.{key}")));
    match form {
        SelectivityForm::Fixed(values) => {
            let origin = origin("values");
            ensure(values.len() == plus_age + 1, || {
                origin.error(format!("selectivity has {} values, for the ages 0 to {plus_age}", values.len()))
            })?;
            values.iter().try_for_each(|&value| NotNegative.check(value, "a selectivity", &origin))?;
            Positive.check(values.iter().sum(), "the sum of the selectivities", &origin)
        }
        SelectivityForm::Blocks(blocks) => {
            let starts = blocks.keys().next().is_some_and(|&year| year <= stock.calendar.first_year);
            ensure(starts && blocks.values().all(|&block| block < stock.selectivity_blocks.len()), || {
                origin("blocks").error(format!("selectivity has no block for {}", stock.calendar.first_year))
            })
        }
        SelectivityForm::YearlyWalk(_) => {
            ensure(other.is_none(), || origin("form").error("one sex cannot have a yearly walk of its own"))
        }
        SelectivityForm::Mirror(other) => {
            ensure(*other < fleet, || origin("fleet").error("selectivity can mirror only an earlier fleet"))
        }
        SelectivityForm::Shaped { shape, parts, ages, floor } => {
            let widths = parts.iter().filter(|(key, _)| shape.divides_by(key)).flat_map(|(_, part)| levels(part));
            for parameter in widths.map(|id| &stock.parameters[id]) {
                ensure(parameter.values[0] != 0.0, || parameter.origin.error(format!("{} is 0", parameter.name)))?;
            }
            setting(stock, &format!("{table}.floor"), *floor, NotNegative)?;
            span(stock, table, "last_age", ages)
        }
        SelectivityForm::ByAge { kind, entries, ages, mean_ages } => {
            span(stock, table, "last_age", ages)?;
            mean_ages.iter().try_for_each(|ages| span(stock, table, "mean_ages", ages))?;
            let starts = entries.keys().next().is_some_and(|first| first <= ages.start());
            ensure(*kind == AgeEntries::Steps || starts, || {
                origin(kind.key()).error("the first age has no parameter")
            })?;
            if *kind == AgeEntries::Values {
                ensure(mean_ages.is_none(), || origin("mean_ages").error("selectivity at_age is not anchored"))?;
            }
            for (place, (&age, entry)) in entries.iter().enumerate() {
                let origin = origin(&format!("{}.{age}", kind.key()));
                let youngest = f64::from(*kind == AgeEntries::Steps);
                Between(youngest, *ages.end() as f64).check(
                    age as f64,
                    "the age of a selectivity parameter",
                    &origin,
                )?;
                let follows = match (entry, other) {
                    (Entry::Own(_), _) => true,
                    (Entry::Repeat, _) => place > 0,
                    (Entry::OtherSex, Some(SelectivityForm::ByAge { entries, .. })) => {
                        matches!(entries.get(&age), Some(Entry::Own(_)))
                    }
                    (Entry::OtherSex, _) => false,
                };
                ensure(follows, || origin.error(format!("selectivity at age {age} has no parameter to follow")))?;
            }
            Ok(())
        }
        SelectivityForm::Spline(Spline { knots, values, first_age, anchor_ages, .. }) => {
            let rising = knots.iter().all(|knot| knot.is_finite()) && knots.is_sorted_by(|a, b| a < b);
            ensure(rising && knots.len() > 1 && knots.len() == values.len(), || {
                origin("knots").error("a spline needs two or more knots in rising order, and a value at each")
            })?;
            count(stock, &format!("{table}.first_age"), *first_age, 0, plus_age)?;
            span(stock, table, "anchor_ages", anchor_ages)
        }
    }
}

fn deviations(stock: &Stock, deviations: &SelectivityDeviations) -> Checked {
    let (parameter, plus_age) = (&stock.parameters[deviations.values], stock.dimensions.plus_age);
    series_within(parameter, &(stock.calendar.first_year..=stock.last_projected_year()))?;
    let fits =
        |ages: &RangeInclusive<usize>| *ages.end() <= plus_age && deviations.older_sd.len() < ages.clone().count();
    ensure(matches!(&parameter.shape, ParameterShape::YearsByAges(_, ages) if fits(ages)), || {
        let message = format!("the ages of {} must lie from 0 to {plus_age}, with at most one SD each", parameter.name);
        parameter.origin.error(message)
    })
}
