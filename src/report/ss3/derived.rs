//! The columns of `derived_posteriors.sso`.

use super::biomass_ratio::biomass_ratios;
use super::posteriors::{Column, Columns};
use crate::advice::{Quantities, Scalar};
use crate::estimate::Draws;
use crate::formats::ss3::BiomassRatio;
use crate::formats::ss3::report::reference_labels;
use crate::stock::{Stock, Year, Years};

/// The series, reference points and projected catches, in SS3's order. What must be left out is added to `warnings`.
pub fn derived_columns(stock: &Stock, layout: &Columns, draws: &Draws, warnings: &mut Vec<String>) -> Vec<Column> {
    let first = stock.calendar.first_year;
    let first_projected = stock.calendar.last_year + 1;
    let end = stock.last_projected_year();
    let column = |label: &str, name: &str, year: Option<Year>| {
        Some(Column { label: label.to_owned(), values: draws.pooled(&Scalar::new(name, year))? })
    };
    let series = |label: &str, name: &str, years: Years| -> Vec<Column> {
        years.filter_map(|year| column(&format!("{label}_{year}"), name, Some(year))).collect()
    };
    let mut columns = Vec::from_iter(column("SSB_Virgin", "virgin_spawning_biomass", None));
    columns.extend(series("SSB", "spawning_biomass", first..=end));
    if let Some(Column { label, values }) = column("Recr_Virgin", "ln_r0", None) {
        columns.push(Column { label, values: values.into_iter().map(f64::exp).collect() });
    }
    // SS3 counts recruits in the year of their spawning.
    let (recruits, delay) = Quantities::year_classes(stock);
    columns.extend((first..=end).filter_map(|year| column(&format!("Recr_{year}"), recruits, Some(year + delay))));
    if let Some(basis) = layout.spr_basis {
        match spr_ratios(stock, basis, draws, series("SPRratio", "fishing_intensity", first..=end)) {
            Some(ratios) => columns.extend(ratios),
            None => warnings.push("derived_posteriors.sso has no SPRratio for this model's SPR basis".into()),
        }
    }
    columns.extend(series("F", "fishing_mortality", first..=end));
    match biomass_ratios(stock, layout.biomass_ratio.unwrap_or(BiomassRatio::Virgin(1.0)), draws) {
        Some(ratios) => columns.extend(ratios),
        None => warnings.push("derived_posteriors.sso has no Bratio for this model's depletion basis".into()),
    }
    let references =
        reference_labels(stock, Quantities::maximised(stock)).into_iter().filter(|(label, _)| *label != "SSB_Virgin");
    columns.extend(references.filter_map(|(label, name)| column(label, name, None)));
    let unfished = draws.pooled(&Scalar::new("unfished_spawning_biomass", None)).unwrap_or_default();
    columns.extend(column("Ret_Catch_MSY", "retained_yield_msy", None));
    columns.extend(column("B_MSY/SSB_unfished", "spawning_biomass_msy", None).map(|msy| msy.over(&unfished)));
    columns.extend(series("ForeCatch", "projected_catch", first_projected..=end));
    columns.extend(series("OFLCatch", Quantities::uncontrolled_catch(stock), first_projected..=end));
    columns.extend(series("ForeCatchret", "projected_retained_catch", first_projected..=end));
    columns.extend(series("SmryBio", "summary_biomass", first..=end));
    columns
}

/// SS3's `SPRratio`, from the fishing intensities `(1 - SPR) / (1 - target SPR)`. By the starter file's basis, it is:
///
/// 1. the intensity itself
/// 2. `(1 - SPR) / (1 - SPR at MSY)`
/// 3. `(1 - SPR) / (1 - SPR at the biomass target)`
/// 4. `1 - SPR`
/// 5. `SPR`
fn spr_ratios(stock: &Stock, basis: i32, draws: &Draws, mut intensities: Vec<Column>) -> Option<Vec<Column>> {
    let reference_spr = match basis {
        1 => return Some(intensities),
        2 => Some(draws.pooled(&Scalar::new("spr_msy", None))?),
        3 => Some(draws.pooled(&Scalar::new("spr_target", None))?),
        4 | 5 => None,
        _ => return None,
    };
    for column in &mut intensities {
        for (draw, value) in column.values.iter_mut().enumerate() {
            let one_less_spr = *value * (1.0 - stock.reference.spr_target);
            *value = match &reference_spr {
                Some(spr) => one_less_spr / (1.0 - spr[draw]),
                None if basis == 4 => one_less_spr,
                None => 1.0 - one_less_spr,
            };
        }
    }
    Some(intensities)
}
