//! A survey's biomass in its core area and near the shore, as one index.
//!
//! The parts and the regions have independent errors. With the subpopulation's share s of each:
//!
//! `B = sum of s B(part)`, and `Var(B) = sum of s^2 (B(part) CV(part))^2`

use std::path::Path;

use serde_json::json;

use super::estimate::Estimate;
use super::outliers::{self, Suspect};
use super::prepared::{IndexRow, Prepared};
use super::raw::{self, Names, Read};
use super::seasons::{Survey, lacking_regions};
use super::shares::Shares;
use crate::formats::Sources;
use crate::formats::table::{Row, Table};

pub struct Settings {
    pub survey: Survey,
    pub shares: Shares,
}

/// The biomass in the column `core` or `nearshore`, if the row has it.
fn part(row: &Row, column: &str, sources: &mut Sources) -> Read<Option<Estimate>> {
    let Some(biomass) = raw::not_negative(row, column)? else { return Ok(None) };
    let cv_column = format!("{column}_cv");
    let cv = if biomass > 0.0 { raw::needed(row, &cv_column, raw::not_negative)? } else { 0.0 };
    sources.warnings.extend(outliers::cv(cv, row, &cv_column));
    let estimate = Estimate::with_cv(biomass, cv);
    if !estimate.variance.is_finite() {
        return Err(row.locate(column).error(format!("{column} is too large")));
    }
    Ok(Some(estimate))
}

/// The subpopulation's biomass over the regions of one survey. It is absent if any region lacks its core.
fn total_biomass(
    table: &Table,
    rows: &[Row],
    regions: &mut Names,
    shares: &Shares,
    sources: &mut Sources,
) -> Read<Option<Estimate>> {
    let mut total = Estimate::default();
    let mut seen_regions = Vec::new();
    let mut has_every_core = true;
    for row in rows {
        let region = regions.place(table, row)?;
        if seen_regions.contains(&region) {
            let message = format!("the survey of {}{} is given twice", row.text("year"), regions.words(region));
            return Err(row.locate("year").error(message));
        }
        seen_regions.push(region);
        let core = part(row, "core", sources)?;
        let nearshore = part(row, "nearshore", sources)?;
        let share = shares.of(table, row)?.ok_or_else(|| row.locate("share").error("the row has no share"))?;
        if nearshore.is_none() && core.is_some() && table.has("nearshore") {
            let note = format!("the survey has no nearshore biomass, so its core stands alone ({})", row.origin);
            sources.notes.push(note);
        }
        for biomass in core.into_iter().chain(nearshore) {
            total = total.plus(biomass.scaled(share));
        }
        has_every_core &= core.is_some();
    }
    Ok(has_every_core.then_some(total))
}

pub fn prepare(path: &Path, settings: &Settings, sources: &mut Sources) -> Read<Prepared> {
    let optional = ["nearshore", "nearshore_cv", "month", "fleet", "region", "share"];
    let table = raw::open(path, &["year", "core", "core_cv"], &optional, sources)?;
    sources.warnings.extend(outliers::units(&table, "core", Suspect::LargeOrSmall));
    sources.warnings.extend(outliers::units(&table, "nearshore", Suspect::Large));
    let groups = settings.survey.groups(&table)?;
    sources.warnings.extend(lacking_regions(&groups, true));

    let mut regions = Names::of("region");
    let mut indices = Vec::new();
    for (occasion, rows) in groups {
        let total = total_biomass(&table, &rows, &mut regions, &settings.shares, sources)?;
        let Some(biomass) = total.filter(|biomass| biomass.value != 0.0) else {
            sources.warnings.push(format!(
                "the survey lacks the biomass of its core, or has none at all, and is dropped ({})",
                rows[0].origin
            ));
            continue;
        };
        if biomass.variance == 0.0 {
            return Err(rows[0].locate("core_cv").error("the survey has a CV of 0").help("give a value above 0"));
        }
        indices.push(IndexRow::new(occasion, biomass.value, biomass.cv()));
    }
    settings.shares.check(&table, &regions.all, sources)?;
    Ok(Prepared::new(&IndexRow::table(&indices), json!({ "indices": indices })))
}
