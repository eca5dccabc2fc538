//! The series, the reference points, the forecast, and the expected value of each observation.

use std::collections::BTreeMap;

use super::text::{Text, number};
use crate::stock::{Stock, Year};

/// SS3's label of each reference point, and Baranov's name.
const REFERENCE_POINTS: [(&str, &str); 16] = [
    ("SSB_Virgin", "virgin_spawning_biomass"),
    ("SSB_unfished", "unfished_spawning_biomass"),
    ("SSB_Btgt", "spawning_biomass_target"),
    ("SPR_Btgt", "spr_target"),
    ("annF_Btgt", "f_target"),
    ("Dead_Catch_Btgt", "yield_target"),
    ("SSB_F01", "spawning_biomass_f01"),
    ("SPR_F01", "spr_f01"),
    ("annF_F01", "f_f01"),
    ("Dead_Catch_F01", "yield_f01"),
    ("SSB_SPR", "spawning_biomass_spr"),
    ("annF_SPR", "f_spr"),
    ("Dead_Catch_SPR", "yield_spr"),
    ("SSB_MSY", "spawning_biomass_msy"),
    ("SPR_MSY", "spr_msy"),
    ("annF_MSY", "f_msy"),
];

/// Those that only a model with a biomass limit has.
const AT_BIOMASS_LIMIT: [(&str, &str); 3] =
    [("SSB_Blim", "spawning_biomass_limit"), ("annF_Blim", "f_limit"), ("Dead_Catch_Blim", "yield_limit")];

/// SS3's label of each of a stock's reference points, and Baranov's name. `maximised` names what the search for MSY
/// maximises, which SS3 labels as dead catch even if it is profit.
pub fn reference_labels(stock: &Stock, maximised: &'static str) -> Vec<(&'static str, &'static str)> {
    let mut labels = REFERENCE_POINTS.to_vec();
    labels.push(("Dead_Catch_MSY", maximised));
    if stock.reference.biomass_limit.is_some() {
        labels.extend(AT_BIOMASS_LIMIT);
    }
    labels
}

/// A part of a label in earlier releases, and what it has become.
const RENAMED: [(&str, &str); 5] = [
    ("SPB_", "SSB_"),
    ("Fstd_", "annF_"),
    ("TotYield_", "Dead_Catch_"),
    ("_SPRtgt", "_SPR"),
    ("_Unfished", "_unfished"),
];

#[derive(Clone, Copy, PartialEq)]
pub enum FitKind {
    Index,
    Catch,
    Discards,
    MeanSize,
}

/// The expected value of one observation.
pub struct FittedValue {
    pub kind: FitKind,
    pub fleet_index: usize,
    pub year: Year,
    pub season: usize,
    pub observed: f64,
    pub expected: f64,
}

pub(super) fn derived(text: &Text) -> BTreeMap<String, f64> {
    let rows = match text.table("DERIVED_QUANTITIES", &["label", "value"]) {
        Some(table) => table.rows,
        None => text.between("#_Derived_Quantities", None),
    };
    let mut derived = BTreeMap::new();
    for (_, row) in rows {
        if let [label, value, ..] = row[..]
            && let Some(value) = number(value)
        {
            let label = RENAMED.iter().fold(label.to_owned(), |label, (old, new)| label.replace(old, new));
            derived.entry(label).or_insert(value);
        }
    }
    derived.extend(time_series(text));
    derived
}

/// The key of one area's value of a series among the derived quantities, without its year. Areas count from 0.
pub fn label_in_area(label: &str, area: usize) -> String {
    format!("{label}_area{}", area + 1)
}

/// Each year's summary biomass, and each area's summary biomass, spawning biomass and recruits by year of settlement.
fn time_series(text: &Text) -> BTreeMap<String, f64> {
    let mut series = BTreeMap::new();
    let Some(table) = text.table("TIME_SERIES", &["yr", "era", "seas", "bio_smry"]) else { return series };
    for (_, row) in table.rows.iter().filter(|(_, row)| matches!(table.word(row, "era"), Some("TIME" | "FORE"))) {
        let Some((year, area)) = table.year(row).zip(table.index(row, "area")) else { continue };
        let mut add = |label: String, column: &str| {
            if let Some(value) = table.number(row, column) {
                *series.entry(format!("{label}_{year}")).or_default() += value;
            }
        };
        if table.index(row, "seas") == Some(0) {
            add("SmryBio".into(), "bio_smry");
            add(label_in_area("SmryBio", area), "bio_smry");
        }
        // Only the season of spawning has a number here.
        add(label_in_area("SSB", area), "spawnbio");
        add(label_in_area("Recr", area), "recruit_0");
    }
    series
}

pub(super) fn fits(text: &Text) -> Vec<FittedValue> {
    let mut fits = Vec::new();
    let tables = [
        (FitKind::Catch, "CATCH", "exp*mult"),
        (FitKind::Index, "INDEX_2", "exp"),
        (FitKind::Discards, "DISCARD_OUTPUT", "exp"),
        (FitKind::MeanSize, "MEAN_BODY_WT_OUTPUT", "exp"),
    ];
    for (kind, title, expected) in tables {
        let Some(table) = text.table(title, &["fleet", "yr", "seas", "obs", expected]) else { continue };
        fits.extend(table.rows.iter().filter_map(|(_, row)| {
            Some(FittedValue {
                kind,
                fleet_index: table.index(row, "fleet")?,
                year: table.year(row)?,
                season: table.index(row, "seas")?,
                observed: table.number(row, "obs")?,
                expected: table.number(row, expected)?,
            })
        }));
    }
    fits
}

/// Each row starts with the number of its group.
pub(super) fn recaptures(text: &Text) -> Vec<Vec<f64>> {
    let rows = text.between("Total_recaptures", Some("Reporting_Rates")).into_iter().map(|(_, row)| row);
    rows.take_while(|row| !row.is_empty()).map(|row| row[1..].iter().map_while(|word| number(word)).collect()).collect()
}
