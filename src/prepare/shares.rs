//! The share of each region's fish that belongs to the assessed subpopulation.

use std::collections::HashSet;

use super::raw::{self, Read};
use crate::formats::table::{Row, Table};
use crate::formats::{Sources, unknown};
use crate::stock::Origin;

/// The shares that `--share` gives, each with its region. A share with no region is for all the other regions.
#[derive(Clone, Default)]
pub struct Shares(pub Vec<(Option<String>, f64)>);

impl Shares {
    /// A row's share: from its `share` column, or else from the options, or else 1.
    /// It is absent only if the table has that column, and nothing gives a share for this row.
    pub(super) fn of(&self, table: &Table, row: &Row) -> Read<Option<f64>> {
        if let Some(share) = raw::optional(row, "share", "a share from 0 to 1", |share| (0.0..=1.0).contains(&share))? {
            return Ok(Some(share));
        }
        if let Some(place) = self.place(table, row) {
            let (_, share) = self.0[place];
            return Ok(Some(share));
        }
        Ok(if table.has("share") { None } else { Some(1.0) })
    }

    /// The place of the last share that names the row's region, or else of the last that names no region.
    fn place(&self, table: &Table, row: &Row) -> Option<usize> {
        let is_row_region = |name: &String| table.meaning(name) == row.meaning("region");
        let named = self.0.iter().rposition(|(region, _)| region.as_ref().is_some_and(is_row_region));
        named.or_else(|| self.0.iter().rposition(|(region, _)| region.is_none()))
    }

    /// Refuses a region that the table lacks, and warns of a share that no row takes.
    pub(super) fn check(&self, table: &Table, regions: &[String], sources: &mut Sources) -> Read<()> {
        let taken: HashSet<usize> =
            table.rows().filter(|row| row.is_missing("share")).filter_map(|row| self.place(table, &row)).collect();
        for (place, (region, share)) in self.0.iter().enumerate() {
            if !taken.contains(&place) {
                let region = region.as_ref().map_or(String::new(), |name| format!("{name}="));
                let warning = format!("--share {region}{share} has no effect, since its rows have other shares");
                sources.warnings.push(warning);
            }
        }
        for name in self.0.iter().filter_map(|(region, _)| region.as_ref()) {
            if !regions.iter().any(|region| table.meaning(region) == table.meaning(name)) {
                let problem = unknown(&Origin::file("--share"), "region", name, regions);
                return Err(problem.help(format!("the table has: {}", regions.join(", "))));
            }
        }
        Ok(())
    }
}
