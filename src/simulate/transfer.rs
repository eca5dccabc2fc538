//! Gives one model the observed values of another. It keeps its own standard errors, sample sizes and settings.

use crate::stock::{Definition, Fleet, InputError, Origin, Stock};

/// Fills each of `rows` from the first unspent one of `given` that has its key.
fn fill<'a, Row: 'a, Key: PartialEq>(
    rows: impl IntoIterator<Item = &'a mut Row>,
    given: impl IntoIterator<Item = &'a Row>,
    describe: impl Fn(&Row) -> (Key, &Origin),
    copy: impl Fn(&mut Row, &Row),
) -> Result<(), InputError> {
    let mut unspent = Vec::from_iter(given);
    for row in rows {
        let (key, origin) = describe(row);
        let missing = || {
            origin
                .error("the truth has no such observation")
                .help("add it to the true model, or take it out of this one")
        };
        let place = unspent.iter().position(|own| describe(own).0 == key).ok_or_else(missing)?;
        copy(row, unspent.remove(place));
    }
    Ok(())
}

pub(super) fn with_data(model: &Stock, data: &Definition) -> Result<Stock, InputError> {
    let mut own = model.clone().into_definition();
    if !own.ageing.bins.is_empty() && own.ageing.bins != data.ageing.bins {
        return Err(model.locate("tables.compositions").error("the age bins are not those of the truth"));
    }
    for fleet in &mut own.fleets {
        let unknown = || {
            model.locate(&format!("fleets.{}", fleet.name)).error(format!("the truth has no fleet \"{}\"", fleet.name))
        };
        let theirs = data.fleets.iter().find(|theirs| theirs.name == fleet.name).ok_or_else(unknown)?;
        let catches = fleet.catches.as_ref().zip(theirs.catches.as_ref()).is_some_and(|(a, b)| a.units != b.units);
        if catches || fleet.index().zip(theirs.index()).is_some_and(|(a, b)| a.units != b.units) {
            let (name, what) = (&fleet.name, if catches { "catches" } else { "index" });
            let problem = format!("the truth has the {what} of \"{name}\" in other units");
            return Err(model.locate(&format!("fleets.{name}")).error(problem));
        }
        fill_fleet(fleet, theirs)?;
    }
    Stock::new(own)
}

fn fill_fleet(own: &mut Fleet, theirs: &Fleet) -> Result<(), InputError> {
    if let Some(catches) = &mut own.catches {
        let given = theirs.catches.as_ref();
        let records = given.into_iter().flat_map(|own| &own.records);
        fill(
            &mut catches.records,
            records,
            |row| ((row.year, row.season), &row.origin),
            |row, from| row.amount = from.amount,
        )?;
        for initial in &mut catches.initial {
            let amount = given.and_then(|own| own.initial.iter().find(|own| own.season == initial.season)?.catch);
            initial.catch = initial.catch.map(|(own, log_se)| (amount.map_or(own, |theirs| theirs.0), log_se));
        }
        fill(
            catches.discards.iter_mut().flat_map(|own| &mut own.records),
            given.and_then(|own| own.discards.as_ref()).into_iter().flat_map(|own| &own.records),
            |row| ((row.year, row.season), &row.origin),
            |row, from| (row.amount, row.ages) = (from.amount, from.ages.clone()),
        )?;
    }
    fill(
        own.index_rows_mut(),
        theirs.index_rows(),
        |row| ((row.year, row.month), &row.origin),
        |row, from| row.value = from.value,
    )?;
    fill(
        own.composition_rows_mut(),
        theirs.composition_rows(),
        |row| ((row.year, row.month, row.sexes), &row.origin),
        |row, from| row.amounts.clone_from(&from.amounts),
    )
}
