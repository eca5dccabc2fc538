//! Gives one model the observed values of another. It keeps its own standard errors, sample sizes and settings.

use super::tags::{transfer_morphs, transfer_recaptures};
use crate::stock::{Catches, Compositions, Definition, Fleet, InputError, Observed, Origin, Stock};

pub(super) fn with_data(model: &Stock, truth: &Definition) -> Result<Stock, InputError> {
    let mut filled = model.clone().into_definition();
    if !filled.ageing.bins.is_empty() && filled.ageing.bins != truth.ageing.bins {
        return Err(model.locate("tables.compositions").error("the age bins are not those of the truth"));
    }
    if !filled.data_length_bins.is_empty() && filled.data_length_bins != truth.data_length_bins {
        return Err(model.locate("tables.length_compositions").error("the length bins are not those of the truth"));
    }
    for fleet in &mut filled.fleets {
        let name = &fleet.name;
        let fault = |message: String| model.locate(&format!("fleets.{name}")).error(message);
        let Some(true_fleet) = truth.fleets.iter().find(|true_fleet| true_fleet.name == *name) else {
            return Err(fault(format!("the truth has no fleet \"{name}\"")));
        };
        if let Some(what) = in_other_units(fleet, true_fleet) {
            return Err(fault(format!("the truth has the {what} of \"{name}\" in other units")));
        }
        fill_fleet(fleet, true_fleet)?;
    }
    transfer_recaptures(&mut filled, truth)?;
    transfer_morphs(&mut filled, truth)?;
    Stock::new(filled)
}

/// The first kind of data that two fleets measure in different units.
fn in_other_units(fleet: &Fleet, true_fleet: &Fleet) -> Option<&'static str> {
    if let (Some(catches), Some(true_catches)) = (&fleet.catches, &true_fleet.catches)
        && catches.units != true_catches.units
    {
        return Some("catches");
    }
    if let (Some(discards), Some(true_discards)) = (fleet.total_discards(), true_fleet.total_discards())
        && discards.units != true_discards.units
    {
        return Some("discards");
    }
    for observed in fleet.observed.iter() {
        if true_fleet.observed.like(observed).is_some_and(|truth| truth.size_method() != observed.size_method()) {
            return Some("size frequencies");
        }
    }
    let (index, true_index) = fleet.index().zip(true_fleet.index())?;
    (index.units != true_index.units || index.parameter != true_index.parameter).then_some("index")
}

fn fill_fleet(fleet: &mut Fleet, true_fleet: &Fleet) -> Result<(), InputError> {
    if let Some(catches) = &mut fleet.catches {
        fill_catches(catches, true_fleet.catches.as_ref())?;
    }
    for observed in fleet.observed.iter_mut() {
        let true_compositions = true_fleet.observed.like(observed).and_then(Observed::compositions);
        match observed {
            Observed::Index(index) => fill(
                &mut index.observations,
                true_fleet.index_rows(),
                |row| ((row.year, row.month), &row.origin),
                |row, true_row| row.value = true_row.value,
            )?,
            Observed::Ages(compositions) | Observed::Lengths(compositions) => {
                fill_compositions(compositions, true_compositions)?;
            }
            Observed::SizeFrequencies(sizes) => fill_compositions(&mut sizes.compositions, true_compositions)?,
            Observed::Discards(discards) => fill(
                &mut discards.observations,
                true_fleet.total_discards().into_iter().flat_map(|truth| &truth.observations),
                |row| ((row.year, row.month), &row.origin),
                |row, true_row| row.value = true_row.value,
            )?,
            Observed::MeanWeights(weights) => fill(
                &mut weights.observations,
                true_fleet.mean_weights().into_iter().flat_map(|truth| &truth.observations),
                |row| ((row.year, row.month, row.part, row.measure), &row.origin),
                |row, true_row| row.value = true_row.value,
            )?,
            // The truth simulates only the means that it has fish for.
            Observed::SizesAtAge(sizes) => fill(
                &mut sizes.observations,
                true_fleet.sizes_at_age().into_iter().flat_map(|truth| &truth.observations),
                |row| {
                    let has_fish: Vec<bool> = row.sample_sizes.iter().map(|&fish| fish > 0.0).collect();
                    ((row.year, row.month, row.part, row.measure, has_fish), &row.origin)
                },
                |row, true_row| row.means.clone_from(&true_row.means),
            )?,
        }
    }
    Ok(())
}

fn fill_compositions(compositions: &mut Compositions, truth: Option<&Compositions>) -> Result<(), InputError> {
    fill(
        &mut compositions.observations,
        truth.into_iter().flat_map(|truth| &truth.observations),
        |row| ((row.year, row.month, row.sexes, row.part, row.lengths), &row.origin),
        |row, true_row| row.amounts.clone_from(&true_row.amounts),
    )
}

fn fill_catches(catches: &mut Catches, truth: Option<&Catches>) -> Result<(), InputError> {
    fill(
        &mut catches.records,
        truth.into_iter().flat_map(|truth| &truth.records),
        |row| ((row.year, row.season), &row.origin),
        |row, true_row| row.amount = true_row.amount,
    )?;
    for initial in &mut catches.initial {
        let true_initial = truth.and_then(|truth| truth.initial.iter().find(|other| other.season == initial.season));
        if let Some((amount, _)) = &mut initial.catch
            && let Some((true_amount, _)) = true_initial.and_then(|true_initial| true_initial.catch)
        {
            *amount = true_amount;
        }
    }
    let Some(discards) = &mut catches.discards else { return Ok(()) };
    fill(
        &mut discards.records,
        truth.into_iter().flat_map(|truth| &truth.discards).flat_map(|discards| &discards.records),
        |row| ((row.year, row.season), &row.origin),
        |row, true_row| {
            row.amount = true_row.amount;
            row.ages.clone_from(&true_row.ages);
        },
    )
}

/// Fills each of `rows` from the first of `true_rows` that has its key and has filled no other.
fn fill<'a, Row: 'a, Key: PartialEq>(
    rows: &mut [Row],
    true_rows: impl Iterator<Item = &'a Row>,
    key_and_origin: impl Fn(&Row) -> (Key, &Origin),
    copy: impl Fn(&mut Row, &Row),
) -> Result<(), InputError> {
    let mut unspent: Vec<&Row> = true_rows.collect();
    for row in rows {
        let (key, origin) = key_and_origin(row);
        let Some(place) = unspent.iter().position(|true_row| key_and_origin(true_row).0 == key) else {
            let problem = origin.error("the truth has no such observation");
            return Err(problem.help("add it to the true model, or take it out of this one"));
        };
        copy(row, unspent.remove(place));
    }
    Ok(())
}
