//! SS3's `Bratio`: spawning biomass on the starter file's depletion basis.

use super::posteriors::Column;
use crate::advice::Scalar;
use crate::estimate::Draws;
use crate::formats::ss3::BiomassRatio;
use crate::stock::{Stock, Year};

/// A column for each year from the first. Those over dynamic B0 end with the history.
pub(super) fn biomass_ratios(stock: &Stock, ratio: BiomassRatio, draws: &Draws) -> Option<Vec<Column>> {
    if let BiomassRatio::Transformed { basis, share, is_logarithm, years } = ratio {
        let mut columns = biomass_ratios(stock, BiomassRatio::new(basis.into(), share), draws)?;
        for value in columns.iter_mut().flat_map(|column| &mut column.values).filter(|_| is_logarithm) {
            *value = value.ln();
        }
        let history_years = stock.calendar.years().count();
        take_running_means(columns.get_mut(first_averaged(stock)..history_years).unwrap_or_default(), years.into());
        return Some(columns);
    }
    let column = |year: Year| {
        let values = draws.pooled(&Scalar::new("spawning_biomass", year))?;
        let (share, base) = base(stock, ratio, year)?;
        let denominators: Vec<f64> = draws.pooled(&base)?.into_iter().map(|biomass| share * biomass).collect();
        Some(Column { label: format!("Bratio_{year}"), values }.over(&denominators))
    };
    let columns: Vec<Column> = (stock.calendar.first_year..=stock.last_projected_year()).map_while(column).collect();
    (!columns.is_empty()).then_some(columns)
}

/// A year's denominator, as a share of some spawning biomass.
fn base(stock: &Stock, ratio: BiomassRatio, year: Year) -> Option<(f64, Scalar)> {
    Some(match ratio {
        BiomassRatio::Virgin(share) => (share, Scalar::new("virgin_spawning_biomass", None)),
        BiomassRatio::Msy(share) => (share, Scalar::new("spawning_biomass_msy", None)),
        BiomassRatio::FirstYear(share) => (share, Scalar::new("spawning_biomass", stock.calendar.first_year)),
        BiomassRatio::LastYear(share) => (share, Scalar::new("spawning_biomass", stock.calendar.last_year)),
        BiomassRatio::Unfished(share) => (share, Scalar::new("unfished_spawning_biomass", None)),
        BiomassRatio::Dynamic(share) => (share, Scalar::new("dynamic_b0", year)),
        BiomassRatio::Transformed { .. } | BiomassRatio::Other => return None,
    })
}

/// The place of the first year that enters a running mean: the one after the first catch.
fn first_averaged(stock: &Stock) -> usize {
    if stock.fisheries().any(|fishery| !fishery.catches.initial.is_empty()) {
        return 0;
    }
    let first_catch = stock.fisheries().flat_map(|fishery| fishery.catches.taken()).map(|catch| catch.year).min();
    first_catch.map_or(0, |year| stock.calendar.place_of(year) + 1)
}

/// Replaces each column by the mean of itself and of those before it, up to `years` in all.
fn take_running_means(columns: &mut [Column], years: usize) {
    for last in (0..columns.len()).rev() {
        let averaged = &columns[(last + 1).saturating_sub(years.max(1))..=last];
        let mean = |draw: usize| averaged.iter().map(|column| column.values[draw]).sum::<f64>() / averaged.len() as f64;
        columns[last].values = (0..columns[last].values.len()).map(mean).collect();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_running_mean_is_shorter_in_its_first_years() {
        let mut columns = [1.0, 3.0, 8.0, 1.0].map(|value| Column { label: String::new(), values: vec![value] });
        take_running_means(&mut columns, 3);
        assert_eq!(columns.map(|column| column.values[0]), [1.0, 2.0, 4.0, 4.0]);
    }
}
