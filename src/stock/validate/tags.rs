//! Checks of tag releases and recaptures.

use std::collections::BTreeSet;

use super::data::season_exists;
use super::require::Allowed::{Between, NotNegative, Positive};
use super::require::*;
use super::settings::{count, setting, weight};
use super::size::at_most;
use crate::stock::{Dimension, Sex, Stock, TagQuantity, TagRecapture, TagRelease, Tags};

/// The seasons at liberty of all release groups, times the fleets and the classes of fish of one age.
const MAX_TAG_CELLS: usize = 30_000_000;

pub(super) fn check(stock: &Stock) -> Checked {
    let Some(tags) = &stock.tags else { return Ok(()) };
    settings(stock, tags)?;
    let mut names = BTreeSet::new();
    for group in &tags.releases {
        ensure(!group.name.is_empty(), || group.origin.column("group").error("the release group has no name"))?;
        ensure(names.insert(&group.name), || {
            let problem = group.origin.column("group").error(format!("the group \"{}\" is released twice", group.name));
            problem.help("give each age, sex, area and season of release a group of its own")
        })?;
        release(stock, group)?;
    }
    for row in &tags.recaptures {
        recapture(stock, tags, row)?;
    }
    size(stock, tags)
}

fn settings(stock: &Stock, tags: &Tags) -> Checked {
    ensure(!tags.releases.is_empty(), || stock.locate("tables.tag_releases").error("no tags are released"))?;
    count(stock, "tags.mixing_periods", tags.mixing_periods, 0, tags.max_periods.unwrap_or(MAX_YEARS * MAX_SEASONS))?;
    setting(stock, "tags.min_recaptures", tags.min_recaptures, NotNegative)?;
    setting(stock, "tags.added_constant", tags.added_constant, Positive)?;
    setting(stock, "tags.last_year", tags.last_fitted_year(&stock.calendar).into(), possible_years(stock))?;
    for &fleet in tags.by_fleet.keys() {
        let name = &stock.fleets[fleet].name;
        ensure(stock.fleets[fleet].catches.is_some(), || {
            stock.locate(&format!("tags.fleets.{name}")).error(format!("\"{name}\" takes no catch, and so no tags"))
        })?;
    }
    let reports = stock.fisheries().any(|fishery| tags.of_fleet(fishery.fleet_index, TagQuantity::Reporting).is_some());
    ensure(reports, || {
        let problem = stock.locate("tags.reporting").error("no fishery reports the tags that it recaptures");
        problem.help("give tags.reporting, or tags.fleets.FLEET.reporting for each fishery that returns tags")
    })
}

/// The years after the history are allowed, so that a model can be cut short without a change to its tags.
fn possible_years(stock: &Stock) -> Allowed {
    Between(stock.calendar.first_year.into(), f64::from(stock.calendar.last_year) + MAX_PROJECTED_YEARS as f64)
}

fn release(stock: &Stock, release: &TagRelease) -> Checked {
    let dimensions = &stock.dimensions;
    let cell = |column: &str| release.origin.column(column);
    possible_years(stock).check(release.year.into(), "the year of a release of tags", &cell("year"))?;
    season_exists(stock, release.season, &release.origin)?;
    Between(1.0, dimensions.areas as f64).check(release.area as f64 + 1.0, "the area of release", &cell("area"))?;
    Between(0.0, dimensions.plus_age as f64).check(release.age as f64, "the age at release", &cell("age"))?;
    NotNegative.check(release.released, "the number of tags released", &cell("released"))?;
    ensure(dimensions.sexes == 2 || release.sex != Some(Sex::Male), || {
        cell("sex").error("males are released, but the model has one sex")
    })?;
    weight(stock, &format!("tags.groups.{}.weight", release.name), &release.weights.recaptures)?;
    weight(stock, &format!("tags.groups.{}.composition_weight", release.name), &release.weights.composition)
}

fn recapture(stock: &Stock, tags: &Tags, row: &TagRecapture) -> Checked {
    let release = &tags.releases[row.release];
    season_exists(stock, row.season, &row.origin)?;
    NotNegative.check(row.recaptured, "the number of tags recaptured", &row.origin.column("recaptured"))?;
    ensure(release.seasons_until(&stock.calendar, row.year, row.season) >= 0, || {
        let message = format!("tags of the group \"{}\" are recaptured before their release", release.name);
        row.origin.column("year").error(message).help(format!("the release is at {}", release.origin))
    })
}

fn size(stock: &Stock, tags: &Tags) -> Checked {
    let calendar = &stock.calendar;
    let last_year = tags.last_fitted_year(calendar).max(calendar.last_year);
    let each_season = stock.fleets.len() * stock.dimensions.at_age().without(Dimension::Age).count();
    let mut cells: usize = 0;
    for release in &tags.releases {
        let seasons_until = |year| release.seasons_until(calendar, year, calendar.seasons()).max(0) as usize;
        let periods = tags.period_after(seasons_until(last_year));
        cells = cells.saturating_add(periods.max(seasons_until(calendar.last_year) * each_season));
        let what = || "with this release, seasons at liberty x fleets x classes of fish of one age".into();
        at_most(cells, MAX_TAG_CELLS, what, &release.origin)?;
    }
    Ok(())
}
