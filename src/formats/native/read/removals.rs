//! Fishing mortality as a random walk or about a mean, and discards.

use super::data::{RowKeys, all_ages, year};
use super::fleet::DEFAULT_CATCH_LOG_SE;
use super::parameter::Reader;
use crate::formats::native::tree::Node;
use crate::formats::table::{Row, Table};
use crate::stock::{
    AgeTable, Calendar, Dimensions, Discarded, Discards, FProcess, Fleet, InputError, LikelihoodWeight, RatePenalty,
};

impl Reader<'_> {
    /// From a fleet's entries under `f_walk` and `f_mean`.
    pub(super) fn walk(&mut self, walk: Option<&Node>, mean: Option<&Node>) -> Result<Option<FProcess>, InputError> {
        let (node, keys): (&Node, &[&str]) = match (walk, mean) {
            (None, None) => return Ok(None),
            (Some(node), None) => (node, &["first", "steps"]),
            (None, Some(node)) => (node, &["median", "deviations", "sd"]),
            (Some(walk), Some(mean)) => {
                let problem = mean.origin.error(format!("{} cannot go with {}", mean.key, walk.key));
                return Err(problem.help("set one of them to \"none\""));
            }
        };
        Ok(Some(FProcess {
            first: self.scalar(node.keys(keys)?.required(keys[0])?)?,
            steps: self.series(node.required(keys[1])?, &[])?,
            about_mean: mean.map(|node| node.required("sd")?.number()).transpose()?,
        }))
    }
}

pub(super) fn rate_penalty(node: &Node) -> Result<RatePenalty, InputError> {
    node.keys(&["above", "weight"])?;
    Ok(RatePenalty { above: node.required("above")?.number()?, weight: node.required("weight")?.number()? })
}

/// With its tables still empty.
pub(super) fn discards(node: &Node) -> Result<Discards, InputError> {
    Ok(Discards {
        released: AgeTable::default(),
        mortality: node.keys(&["mortality", "weight"])?.required("mortality")?.number()?,
        weight_at_age: AgeTable::default(),
        records: Vec::new(),
        weight: node.or("weight", Node::weight, LikelihoodWeight::of(1.0))?,
    })
}

/// The discards of the fleet that a row is for.
pub(super) fn discards_of<'a>(fleet: &'a mut Fleet, row: &Row) -> Result<&'a mut Discards, InputError> {
    let name = &fleet.name;
    fleet.catches.as_mut().and_then(|catches| catches.discards.as_mut()).ok_or_else(|| {
        let problem = row.origin.column("fleet").error(format!("\"{name}\" has no discards"));
        problem.help(format!("give discards.{name}.mortality, or delete the row"))
    })
}

pub(super) fn fill(
    table: &Table,
    fleets: &mut [Fleet],
    calendar: &Calendar,
    dimensions: &Dimensions,
) -> Result<(), InputError> {
    let ages = all_ages(table, &["year", "fleet", "discards", "sample_size"], &["season", "log_se"], dimensions)?;
    let keys = RowKeys::new(fleets, calendar);
    for row in table.rows() {
        let season = if row.is_missing("season") { None } else { Some(keys.season(&row)?) };
        discards_of(&mut fleets[keys.fleet(&row)?], &row)?.records.push(Discarded {
            year: year(&row)?,
            season: season.filter(|_| calendar.seasons() > 1),
            amount: row.number("discards")?,
            log_se: row.optional_number("log_se")?.unwrap_or(DEFAULT_CATCH_LOG_SE),
            sample_size: row.optional_number("sample_size")?.unwrap_or(0.0),
            ages: row.optional_by_age(&ages)?.unwrap_or_else(|| vec![0.0; ages.len()]),
            origin: row.origin.clone(),
        });
    }
    Ok(())
}
