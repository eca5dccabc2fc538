//! The reference points and the projection.

use std::collections::BTreeMap;

use super::parameter::Reader;
use crate::formats::native::keys::{Setting, catch_error, projection, reference_points};
use crate::formats::native::tree::Node;
use crate::stock::{CatchError, InputError, MAX_FLEETS, Projection, ReferenceSettings, Year, Years};

/// Fleets' shares of fishing are noisy from year to year, so by default they are averaged over this many.
const RELATIVE_F_SPAN: Year = 5;

impl Reader<'_> {
    fn last_years(&self, count: Year) -> Years {
        self.calendar.first_year.max(self.calendar.last_year - count + 1)..=self.calendar.last_year
    }

    /// Reads a table whose keys are fleets. The result is keyed by the fleets' places.
    fn by_fleet<T>(
        &self,
        node: &Node,
        read: fn(&Node) -> Result<T, InputError>,
    ) -> Result<BTreeMap<usize, T>, InputError> {
        node.only("fleet", &self.fleets)?;
        let given = self.fleets.iter().enumerate().filter_map(|(place, name)| Some((place, node.optional(name)?)));
        given.map(|(place, node)| Ok((place, read(node)?))).collect()
    }

    /// Reads a table of numbers whose keys are areas. The result is keyed by the areas' places.
    fn by_area(&self, node: &Node) -> Result<BTreeMap<usize, f64>, InputError> {
        let names: Vec<String> = (0..self.dimensions.areas).map(|area| self.dimensions.area_name(area)).collect();
        node.only("area", &names)?;
        let given = names.iter().enumerate().filter_map(|(place, name)| Some((place, node.optional(name)?)));
        given.map(|(place, node)| Ok((place, node.number()?))).collect()
    }

    pub(super) fn reference(&self, node: &Node) -> Result<ReferenceSettings, InputError> {
        node.keys(&reference_points::names())?;
        let mut settings = ReferenceSettings {
            biology_years: node.read_or(reference_points::BIOLOGY_YEARS, self.last_years(1))?,
            selectivity_years: node.read_or(reference_points::SELECTIVITY_YEARS, self.last_years(1))?,
            relative_f_years: node.read_or(reference_points::RELATIVE_F_YEARS, self.last_years(RELATIVE_F_SPAN))?,
            relative_f: self.by_fleet(&node.section(reference_points::RELATIVE_F), by_season)?,
            curve_years: node.read_or(reference_points::CURVE_YEARS, self.last_years(1))?,
            ..ReferenceSettings::as_in(self.calendar.last_year)
        };
        reference_points::read_fields(node, &mut settings)?;
        let economics = &mut settings.economics;
        economics.prices = self.by_fleet(&node.section(reference_points::PRICES), Node::number)?;
        economics.costs = self.by_fleet(&node.section(reference_points::COSTS), Node::number)?;
        let held = self.by_fleet(&node.section(reference_points::HELD_AT_MSY), <bool as Setting>::read)?;
        economics.held_fleets = held.into_iter().filter_map(|(fleet, is_held)| is_held.then_some(fleet)).collect();
        Ok(settings)
    }

    /// Reads the projection, with its fixed catches still empty.
    pub(super) fn projection(&mut self, node: &Node) -> Result<Projection, InputError> {
        node.keys(&projection::names())?;
        let last_year = self.calendar.last_year;
        let mut settings = Projection {
            catch_error: node.maybe(projection::CATCH_ERROR, |node| self.catch_error(node))?,
            selectivity_years: node.read_or(projection::SELECTIVITY_YEARS, Some(last_year..=last_year))?,
            relative_f_years: node.read_or(projection::RELATIVE_F_YEARS, self.last_years(RELATIVE_F_SPAN))?,
            relative_f: self.by_fleet(&node.section(projection::RELATIVE_F), by_season)?,
            ..Projection::after(last_year)
        };
        projection::read_fields(node, &mut settings)?;
        settings.limits.from = node.read_or(projection::LIMITS_FROM, last_year + 1)?;
        settings.limits.fleet_caps = self.by_fleet(&node.section(projection::CAPS), Node::number)?;
        settings.limits.area_caps = self.by_area(&node.section(projection::AREA_CAPS))?;
        settings.limits.groups = self.by_fleet(&node.section(projection::GROUPS), allocation_group)?;
        Ok(settings)
    }

    fn catch_error(&mut self, node: &Node) -> Result<CatchError, InputError> {
        Ok(CatchError { values: self.series(node, &catch_error::names())?, sd: node.read(catch_error::SD)? })
    }
}

/// A model with one season may give a number in place of a list.
fn by_season(node: &Node) -> Result<Vec<f64>, InputError> {
    node.number().map(|only| vec![only]).or_else(|_| node.numbers())
}

/// A file counts groups from 1, and a stock from 0.
fn allocation_group(node: &Node) -> Result<usize, InputError> {
    Ok(node.count_within(1, MAX_FLEETS as i32)? - 1)
}
