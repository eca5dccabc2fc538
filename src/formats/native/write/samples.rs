//! The tables of what is measured on samples of fish: compositions, discards, mean weights and sizes at age.

use super::sparse::SparseTable;
use super::tables::timing_cell;
use crate::formats::native::observations::number_repeats;
use crate::formats::native::vocabulary::{ROW_SEXES, SIZE_QUANTITIES, SUPER_PERIOD, SUPER_PERIOD_WEIGHT, Word};
use crate::formats::table::{Axis, Table, number_text, text_cell};
use crate::stock::{CatchPart, Composition, Fleet, Observed, Sex, Sexes, Stock, SuperPeriod};

/// The optional columns of every table of compositions. The last is the sex.
const OF_ANY_COMPOSITION: [&str; 5] = ["part", SUPER_PERIOD, SUPER_PERIOD_WEIGHT, "timing", "sex"];

fn part_cell(part: CatchPart) -> String {
    if part == CatchPart::All { String::new() } else { part.word().to_owned() }
}

pub(super) fn super_period_cells(period: Option<SuperPeriod>) -> [String; 2] {
    period.map(|period| [period.number.to_string(), number_text(period.weight)]).unwrap_or_default()
}

fn ageing_error_cell(stock: &Stock, error: Option<usize>) -> String {
    error.map(|place| text_cell(&stock.ageing.errors[place].name)).unwrap_or_default()
}

/// Each kind of observation of each fleet.
fn observed(stock: &Stock) -> impl Iterator<Item = (&Fleet, &Observed)> {
    stock.fleets.iter().flat_map(|fleet| fleet.observed.iter().map(move |observed| (fleet, observed)))
}

/// Adds a sample's year, month, fleet and sample size, then the table's `own` cells, then [`OF_ANY_COMPOSITION`].
/// `places` gives the sample's bin, if any, for each of the table's.
fn push_composition(
    table: &mut SparseTable,
    fleet: &Fleet,
    row: &Composition,
    own: &[String],
    places: &[Option<usize>],
) {
    let mut cells =
        vec![row.year.to_string(), number_text(row.month), text_cell(&fleet.name), number_text(row.sample_size)];
    cells.extend_from_slice(own);
    cells.push(part_cell(row.part));
    cells.extend(super_period_cells(row.super_period));
    cells.push(timing_cell(row.timing));
    let sexes = if row.sexes == Sexes::Combined { &[""] } else { &ROW_SEXES[row.sexes as usize..] };
    // A joint sample holds the females' bins and then the males', and takes a row for each.
    for (amounts, &sex) in row.amounts.chunks(row.bins()).zip(sexes) {
        let values = places.iter().map(|place| place.map(|bin| amounts[bin]));
        table.push_with_gaps(&row.origin, cells.iter().cloned().chain([sex.to_owned()]), values);
    }
}

fn every_bin(bins: &[f64]) -> Vec<Option<usize>> {
    (0..bins.len()).map(Some).collect()
}

pub(super) fn age_compositions(stock: &Stock) -> Option<Table> {
    let bins = &stock.ageing.bins;
    let has_ages = stock.fleets.iter().any(|fleet| fleet.composition_rows().next().is_some());
    if bins.is_empty() || (!has_ages && sizes_at_age(stock).is_some()) {
        return None;
    }
    let optional = [&["min_length", "max_length"], &OF_ANY_COMPOSITION[..]].concat();
    let mut table = SparseTable::new(&["year", "month", "fleet", "sample_size", "ageing_error", "used"], &optional);
    for fleet in &stock.fleets {
        for row in fleet.composition_rows() {
            let lengths = row.lengths.map(|lengths| [lengths.min_length, lengths.max_length].map(number_text));
            let own = [[ageing_error_cell(stock, row.ageing_error), row.used.to_string()], lengths.unwrap_or_default()];
            push_composition(&mut table, fleet, row, own.as_flattened(), &every_bin(bins));
        }
    }
    Some(number_repeats(table.finish_along(Axis::AgeBin, bins)))
}

pub(super) fn length_compositions(stock: &Stock) -> Option<Table> {
    let bins = &stock.data_length_bins;
    let mut table = SparseTable::new(&["year", "month", "fleet", "sample_size", "used"], &OF_ANY_COMPOSITION);
    for fleet in &stock.fleets {
        for row in fleet.length_compositions().into_iter().flat_map(|lengths| &lengths.observations) {
            push_composition(&mut table, fleet, row, &[row.used.to_string()], &every_bin(bins));
        }
    }
    (!bins.is_empty()).then(|| number_repeats(table.finish_along(Axis::Length, bins)))
}

pub(super) fn size_compositions(stock: &Stock) -> Option<Table> {
    let methods = stock.fleets.iter().flat_map(Fleet::size_frequencies).map(|sizes| &sizes.method);
    let mut bins: Vec<f64> = methods.flat_map(|method| method.bins.iter().copied()).collect();
    bins.sort_by(f64::total_cmp);
    bins.dedup();
    let mut table = SparseTable::new(&["year", "month", "fleet", "sample_size", "method", "used"], &OF_ANY_COMPOSITION);
    for (fleet, observed) in observed(stock) {
        let Observed::SizeFrequencies(sizes) = observed else { continue };
        let places: Vec<_> = bins.iter().map(|bin| sizes.method.bins.iter().position(|own| own == bin)).collect();
        for row in &sizes.compositions.observations {
            push_composition(&mut table, fleet, row, &[text_cell(&sizes.method.name), row.used.to_string()], &places);
        }
    }
    table.unless_empty(Axis::Size, &bins).map(number_repeats)
}

pub(super) fn total_discards(stock: &Stock) -> Option<Table> {
    let mut table = SparseTable::new(
        &["year", "month", "fleet", "value", "standard_error", "used"],
        &[SUPER_PERIOD, SUPER_PERIOD_WEIGHT],
    );
    for (fleet, observed) in observed(stock) {
        let Observed::Discards(discards) = observed else { continue };
        for row in &discards.observations {
            let mut cells = vec![row.year.to_string(), number_text(row.month), text_cell(&fleet.name)];
            cells.extend([number_text(row.value), number_text(row.standard_error), row.used.to_string()]);
            cells.extend(super_period_cells(row.super_period));
            table.push(&row.origin, cells, &[]);
        }
    }
    table.unless_empty(Axis::Age, &[]).map(number_repeats)
}

pub(super) fn mean_weights(stock: &Stock) -> Option<Table> {
    let mut table = SparseTable::new(
        &["year", "month", "fleet", "measure", "value", "standard_error", "used"],
        &["part", "timing", SUPER_PERIOD, SUPER_PERIOD_WEIGHT],
    );
    for (fleet, observed) in observed(stock) {
        let Observed::MeanWeights(weights) = observed else { continue };
        for row in &weights.observations {
            let mut cells = vec![row.year.to_string(), number_text(row.month), text_cell(&fleet.name)];
            cells.extend([row.measure.word().to_owned(), number_text(row.value), number_text(row.standard_error)]);
            cells.extend([row.used.to_string(), part_cell(row.part), timing_cell(row.timing)]);
            cells.extend(super_period_cells(row.super_period));
            table.push(&row.origin, cells, &[]);
        }
    }
    table.unless_empty(Axis::Age, &[]).map(number_repeats)
}

pub(super) fn sizes_at_age(stock: &Stock) -> Option<Table> {
    let bins = &stock.ageing.bins;
    let sexes = if stock.dimensions.sexes == 1 { vec![""] } else { Sex::BOTH.map(Sex::name).to_vec() };
    let mut table = SparseTable::new(
        &["year", "month", "fleet", "measure", "used", "quantity"],
        &["sex", "ageing_error", "part", "timing", SUPER_PERIOD, SUPER_PERIOD_WEIGHT],
    );
    for (fleet, observed) in observed(stock) {
        let Observed::SizesAtAge(sizes) = observed else { continue };
        for row in &sizes.observations {
            for (quantity, values) in SIZE_QUANTITIES.into_iter().zip([&row.means, &row.sample_sizes]) {
                for (&sex, values) in sexes.iter().zip(values.chunks(bins.len())) {
                    let mut cells = vec![row.year.to_string(), number_text(row.month), text_cell(&fleet.name)];
                    cells.extend([row.measure.word(), &row.used.to_string(), quantity, sex].map(str::to_owned));
                    cells.push(ageing_error_cell(stock, row.ageing_error));
                    cells.extend([part_cell(row.part), timing_cell(row.timing)]);
                    cells.extend(super_period_cells(row.super_period));
                    table.push(&row.origin, cells, values);
                }
            }
        }
    }
    table.unless_empty(Axis::AgeBin, bins).map(number_repeats)
}
