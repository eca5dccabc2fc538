//! The columns of `derived_posteriors.sso`.

use super::posteriors::{Column, Columns};
use crate::advice::Scalar;
use crate::estimate::Draws;
use crate::formats::ss3::BiomassRatio;
use crate::report::json::REFERENCE_POINTS;
use crate::stock::{Stock, Year, Years};

/// The series, reference points and projected catches, in SS3's order. What must be left out is added to `warnings`.
pub fn derived_columns(stock: &Stock, layout: &Columns, draws: &Draws, warnings: &mut Vec<String>) -> Vec<Column> {
    let (first, last, end) = (stock.calendar.first_year, stock.calendar.last_year, stock.last_projected_year());
    let column = |label: &str, name: &str, year: Option<Year>| {
        Some(Column { label: label.to_owned(), values: draws.pooled(&Scalar::new(name, year))? })
    };
    let series = |label: &str, name: &str, years: Years| -> Vec<Column> {
        years.filter_map(|year| column(&format!("{label}_{year}"), name, Some(year))).collect()
    };
    let mut columns = Vec::from_iter(column("SSB_Virgin", "virgin_spawning_biomass", None));
    columns.extend(series("SSB", "spawning_biomass", first..=end));
    columns.extend(column("Recr_Virgin", "ln_r0", None).map(|mut virgin| {
        virgin.values.iter_mut().for_each(|value| *value = value.exp());
        virgin
    }));
    // SS3 counts recruits in the year of their spawning.
    let delay = Year::from(stock.calendar.settles_next_year());
    columns.extend((first..=end).filter_map(|year| column(&format!("Recr_{year}"), "recruitment", Some(year + delay))));
    if let Some(basis) = layout.spr_basis {
        match spr_ratios(stock, basis, draws, series("SPRratio", "fishing_intensity", first..=end)) {
            Some(ratios) => columns.extend(ratios),
            None => warnings.push("derived_posteriors.sso has no SPRratio for this model's SPR basis".into()),
        }
    }
    columns.extend(series("F", "fishing_mortality", first..=end));
    match ratio_base(stock, layout.biomass_ratio.unwrap_or(BiomassRatio::Virgin(1.0)), draws) {
        Some(base) => {
            columns.extend(series("Bratio", "spawning_biomass", first..=end).into_iter().map(|year| year.over(&base)))
        }
        None => warnings.push("derived_posteriors.sso has no Bratio for this model's depletion basis".into()),
    }
    let references = REFERENCE_POINTS.iter().filter(|(label, _)| *label != "SSB_Virgin");
    columns.extend(references.filter_map(|(label, name)| column(label, name, None)));
    let unfished = draws.pooled(&Scalar::new("unfished_spawning_biomass", None)).unwrap_or_default();
    columns.extend(column("B_MSY/SSB_unfished", "spawning_biomass_msy", None).map(|msy| msy.over(&unfished)));
    columns.extend(series("ForeCatch", "projected_catch", last + 1..=end));
    columns.extend(series("OFLCatch", crate::advice::Quantities::uncontrolled_catch(stock), last + 1..=end));
    columns.extend(series("SmryBio", "summary_biomass", first..=end));
    columns
}

/// Fishing intensities on the starter file's basis: 1 - SPR over that of a reference point or by itself, or SPR.
fn spr_ratios(stock: &Stock, basis: i32, draws: &Draws, mut intensities: Vec<Column>) -> Option<Vec<Column>> {
    let reference = match basis {
        1 => return Some(intensities),
        2 | 3 => Some(draws.pooled(&Scalar::new(if basis == 2 { "spr_msy" } else { "spr_target" }, None))?),
        4 | 5 => None,
        _ => return None,
    };
    for (draw, value) in intensities.iter_mut().flat_map(|year| year.values.iter_mut().enumerate()) {
        let lost = *value * (1.0 - stock.reference.spr_target);
        *value = reference.as_ref().map_or(if basis == 4 { lost } else { 1.0 - lost }, |spr| lost / (1.0 - spr[draw]));
    }
    Some(intensities)
}

/// The denominator of `Bratio` in each draw.
fn ratio_base(stock: &Stock, ratio: BiomassRatio, draws: &Draws) -> Option<Vec<f64>> {
    let (share, name, year) = match ratio {
        BiomassRatio::Virgin(share) => (share, "virgin_spawning_biomass", None),
        BiomassRatio::Msy(share) => (share, "spawning_biomass_msy", None),
        BiomassRatio::FirstYear(share) => (share, "spawning_biomass", Some(stock.calendar.first_year)),
        BiomassRatio::LastYear(share) => (share, "spawning_biomass", Some(stock.calendar.last_year)),
        BiomassRatio::Unfished(share) => (share, "unfished_spawning_biomass", None),
        BiomassRatio::Other => return None,
    };
    Some(draws.pooled(&Scalar::new(name, year))?.into_iter().map(|biomass| share * biomass).collect())
}
