//! A survey's biomass in its core area and near the shore, as one index.

use std::path::Path;

use serde_json::json;

use super::outliers::{self, Suspect};
use super::prepared::{IndexRow, Prepared};
use super::raw::{self, Names, Read, Shares};
use super::seasons::{Survey, lacking_regions};
use crate::formats::Sources;
use crate::formats::table::Row;

pub struct Settings {
    pub survey: Survey,
    pub shares: Shares,
}

/// The biomass of one part, and its variance.
fn part(row: &Row, column: &str, sources: &mut Sources) -> Read<Option<[f64; 2]>> {
    let Some(biomass) = raw::not_negative(row, column)? else { return Ok(None) };
    let cv = if biomass > 0.0 { raw::needed(row, &format!("{column}_cv"), raw::not_negative)? } else { 0.0 };
    sources.warnings.extend(outliers::cv(cv, row, &format!("{column}_cv")));
    let variance = Some((biomass * cv).powi(2)).filter(|own| own.is_finite());
    Ok(Some([biomass, variance.ok_or_else(|| row.locate(column).error(format!("{column} is too large")))?]))
}

/// The parts and the regions of a survey are taken to have independent errors.
pub fn prepare(path: &Path, settings: &Settings, sources: &mut Sources) -> Read<Prepared> {
    let optional = ["nearshore", "nearshore_cv", "month", "fleet", "region", "share"];
    let table = raw::open(path, &["year", "core", "core_cv"], &optional, sources)?;
    sources.warnings.extend(outliers::units(&table, "core", Suspect::LargeOrSmall));
    sources.warnings.extend(outliers::units(&table, "nearshore", Suspect::Large));
    let (mut regions, mut indices) = (Names::of("region"), Vec::new());
    let groups = settings.survey.groups(&table)?;
    sources.warnings.extend(lacking_regions(&groups, true));
    for (occasion, rows) in groups {
        let (mut total, mut variance, mut seen, mut is_whole) = (0.0, 0.0, Vec::new(), true);
        for row in &rows {
            let region = regions.place(&table, row)?;
            if seen.contains(&region) {
                return Err(row.locate("year").error(format!(
                    "the survey of {}{} is given twice",
                    row.text("year"),
                    regions.words(region)
                )));
            }
            seen.push(region);
            let (core, nearshore) = (part(row, "core", sources)?, part(row, "nearshore", sources)?);
            let share =
                settings.shares.of(&table, row)?.ok_or_else(|| row.locate("share").error("the row has no share"))?;
            if nearshore.is_none() && core.is_some() && table.has("nearshore") {
                sources
                    .notes
                    .push(format!("the survey has no nearshore biomass, so its core stands alone ({})", row.origin));
            }
            for [biomass, own] in core.into_iter().chain(nearshore) {
                (total, variance) = (total + share * biomass, variance + share * share * own);
            }
            is_whole &= core.is_some();
        }
        if !is_whole || total == 0.0 {
            sources.warnings.push(format!(
                "the survey lacks the biomass of its core, or has none at all, and is dropped ({})",
                rows[0].origin
            ));
        } else if variance == 0.0 {
            return Err(rows[0].locate("core_cv").error("the survey has a CV of 0").help("give a value above 0"));
        } else {
            indices.push(IndexRow::new(occasion, total, variance.sqrt() / total));
        }
    }
    settings.shares.check(&table, &regions.all, sources)?;
    Ok(Prepared::new(&IndexRow::table(&indices), json!({ "indices": indices })))
}
