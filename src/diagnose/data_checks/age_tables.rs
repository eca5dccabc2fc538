//! Checks of weight, fecundity and natural mortality at age.

use super::suspect_value::{SuspectValue, date, figure, is_beyond, median, times};
use crate::model::StartingBiology;
use crate::stock::{AgeRow, AgeTable, MortalityByAge, Stock, Units};

/// Real rows lie within a factor of about 2 of their table's median, and of the population's weights.
const ROW_FACTOR: f64 = 5.0;
/// A value is suspect at this many times above both of the ages beside it, or below both.
const CELL_FACTOR: f64 = 4.0;
/// Fecundity over weight at the oldest ages, if maturity is in percent. It may count only females, or other weights.
const PERCENT_RATIOS: std::ops::RangeInclusive<f64> = 40.0..=130.0;
/// Eggs can be any multiple of weight, but are unlikely to be within this share of a power of ten.
const NEAR_POWER_OF_TEN: f64 = 0.05;
/// In kilograms. No assessed fish is so heavy on average.
const HEAVIEST_FISH: f64 = 1000.0;
/// Per year. At this rate under 1% survive.
const LARGEST_MORTALITY: f64 = 5.0;

pub(super) fn check(stock: &Stock) -> Vec<SuspectValue> {
    let biology = &stock.biology;
    let mut weights = vec![("the population's weight".to_owned(), &biology.weight)];
    for fleet in &stock.fleets {
        weights.push((format!("the weight of \"{}\"", fleet.name), &fleet.weight));
    }
    for (fleet, discards) in stock.discarding() {
        weights.push((format!("the weight of the discards of \"{}\"", fleet.name), &discards.weight_at_age));
    }

    let mut suspects = Vec::new();
    for (place, (name, table)) in weights.iter().enumerate() {
        // Fleets often share a table, whose suspect values are reported once.
        if weights[..place].iter().all(|(_, earlier)| !has_same_values(earlier, table)) {
            suspects.extend(within_table(stock, name, table));
            suspects.extend(against_population(stock, name, table));
        }
    }
    suspects.extend(within_table(stock, "fecundity", &biology.fecundity));
    suspects.extend(fecundity_units(stock));
    suspects.extend(weight_units(stock));
    if let MortalityByAge::Table { values, .. } = &biology.mortality_by_age {
        suspects.extend(within_table(stock, "natural mortality", values));
    }
    suspects.extend(mortality_level(stock));
    suspects
}

fn has_same_values(first: &AgeTable, second: &AgeTable) -> bool {
    first.rows.values().map(|row| &row.values).eq(second.rows.values().map(|row| &row.values))
}

/// For each sex and age, the median of the values above 0; or 0 if there are none.
fn usual_values(stock: &Stock, table: &AgeTable) -> Vec<f64> {
    let of_cell = |cell: usize| median(table.rows.values().map(|row| row.values[cell]).filter(|&value| value > 0.0));
    (0..stock.dimensions.sexes * stock.dimensions.ages()).map(|cell| of_cell(cell).unwrap_or(0.0)).collect()
}

/// The median ratio of `values` to `others`, over the ages at which both are above 0.
fn usual_ratio(values: &[f64], others: &[f64]) -> Option<f64> {
    let pairs = values.iter().zip(others).filter(|&(&value, &other)| value > 0.0 && other > 0.0);
    median(pairs.map(|(value, other)| value / other))
}

fn within_table(stock: &Stock, name: &str, table: &AgeTable) -> Vec<SuspectValue> {
    let usual = usual_values(stock, table);
    let mut suspects = Vec::new();
    let mut previous: Option<&AgeRow> = None;
    for (&(season, year), row) in &table.rows {
        // Of two rows, neither is the usual one, so the second is compared with the first.
        let reference =
            if table.rows.len() == 2 { previous.map_or(&row.values, |first| &first.values) } else { &usual };
        let is_carried_on = previous.is_some_and(|before| before.values == row.values);
        previous = Some(row);
        if is_carried_on {
            continue;
        }
        let what = format!("{name} in {}", date(stock, year, season));
        match usual_ratio(&row.values, reference) {
            Some(ratio) if is_beyond(ratio, ROW_FACTOR) => {
                let finding = format!("{what} is {} the level of the other rows", times(ratio));
                suspects.push(SuspectValue::new(finding, "check the row's units", &row.origin).off_by(ratio));
            }
            _ => suspects.extend(odd_cells(stock, &what, row)),
        }
    }
    suspects
}

/// Values far from those of the ages on both sides. The youngest age is often far below the next.
fn odd_cells(stock: &Stock, what: &str, row: &AgeRow) -> Vec<SuspectValue> {
    let mut suspects = Vec::new();
    let mut sexes: Vec<&[f64]> = stock.dimensions.each_sex(&row.values).collect();
    sexes.dedup();
    for values in sexes {
        for (age, &value) in values.iter().enumerate() {
            let younger = age.checked_sub(1).map(|younger| values[younger]).filter(|&other| other > 0.0);
            let older = values.get(age + 1).copied().filter(|&other| other > 0.0);
            let is_peak = |other: f64| value >= CELL_FACTOR * other;
            let is_dip = |other: f64| value > 0.0 && value * CELL_FACTOR <= other;
            let beside = match (younger, older) {
                (Some(younger), Some(older)) if is_peak(younger.max(older)) || is_dip(younger.min(older)) => older,
                (None, Some(older)) if is_peak(older) && values.get(age + 2).is_none_or(|&next| is_peak(next)) => older,
                (Some(younger), None) if age == stock.dimensions.plus_age && has_levelled(&values[..age]) => younger,
                _ => continue,
            };
            if is_peak(beside) || is_dip(beside) {
                let ratio = value / beside;
                let finding = format!("{what} is {} at age {age}, {} the age beside it", figure(value), times(ratio));
                suspects.push(SuspectValue::new(finding, "check its decimal point", &row.origin));
            }
        }
    }
    suspects
}

/// Whether the last two values are within a factor of 2, so that a next one should be near them.
fn has_levelled(values: &[f64]) -> bool {
    matches!(values, [.., before, last] if !is_beyond(last / before, 2.0))
}

fn against_population(stock: &Stock, name: &str, table: &AgeTable) -> Option<SuspectValue> {
    let ratio = usual_ratio(&usual_values(stock, table), &usual_values(stock, &stock.biology.weight))?;
    let finding = format!("{name} is {} the population's weight at most ages", times(ratio));
    let origin = &table.rows.values().next()?.origin;
    is_beyond(ratio, ROW_FACTOR)
        .then(|| SuspectValue::new(finding, "give both in the same units", origin).off_by(ratio))
}

/// Fecundity in units of mass is maturity times weight, and so about the weight at the oldest age.
fn fecundity_units(stock: &Stock) -> Option<SuspectValue> {
    let biology = &stock.biology;
    let oldest = stock.dimensions.plus_age;
    let ratio = usual_values(stock, &biology.fecundity)[oldest] / usual_values(stock, &biology.weight)[oldest];
    if stock.units.spawning != stock.units.mass || !ratio.is_normal() {
        return None;
    }
    let is_near =
        |power: f64| [1.0, 0.5].iter().any(|share| (ratio / (share * power) - 1.0).abs() <= NEAR_POWER_OF_TEN);
    let remedy = if PERCENT_RATIOS.contains(&ratio) {
        "give maturity as a share and not in percent, or name the units of eggs in units.spawning"
    } else if [0.001, 0.01, 0.1, 10.0, 1000.0].into_iter().any(is_near) {
        "give both in the same units, or name the units of eggs in units.spawning"
    } else {
        return None;
    };
    let finding = format!("fecundity at the oldest age is {} the population's weight", times(ratio));
    Some(SuspectValue::new(finding, remedy, &biology.fecundity.rows.values().next()?.origin).off_by(ratio))
}

/// Tonnes and thousands of fish make weights kilograms.
fn weight_units(stock: &Stock) -> Option<SuspectValue> {
    let usual = Units::default();
    let biology = &stock.biology;
    let (weights, origin) = match &biology.weight_at_length {
        Some(curve) if biology.weights_from_growth() => {
            (StartingBiology::of(stock).weight, &stock.parameters[curve.coefficient.female.parameter.base].origin)
        }
        _ => (usual_values(stock, &biology.weight), &biology.weight.rows.values().next()?.origin),
    };
    let weight = weights[stock.dimensions.plus_age];
    let is_in_kilograms = stock.units.mass == usual.mass && stock.units.numbers == usual.numbers;
    let finding = format!("the population's weight at the oldest age is {} kg", figure(weight));
    let remedy = "give weights in kilograms, or name the model's units under [units]";
    (is_in_kilograms && weight >= HEAVIEST_FISH).then(|| SuspectValue::new(finding, remedy, origin))
}

fn mortality_level(stock: &Stock) -> Option<SuspectValue> {
    let parameter = &stock.parameters[stock.biology.natural_mortality.base];
    // The first of several breaks may be that of larvae.
    let is_of_adults = !matches!(stock.biology.mortality_by_age, MortalityByAge::Breaks { .. })
        && !stock.biology.mortality_by_age.has_relative_parameter();
    let rate = parameter.values[0];
    let finding = format!("natural mortality is {} a year", figure(rate));
    let remedy = "give an instantaneous rate, such as 0.2, and not a percentage";
    (is_of_adults && rate >= LARGEST_MORTALITY)
        .then(|| SuspectValue::new(finding, remedy, &parameter.origin).off_by(rate))
}
