//! Fishing mortality as a random walk or about a mean, bycatch and discards.

use super::cells::{RowKeys, all_ages, year};
use super::parameter::Reader;
use crate::formats::native::keys::{FleetType, bycatch, discards, f_mean, f_walk};
use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::DEFAULT_CATCH_LOG_SE;
use crate::formats::table::{Row, Table};
use crate::stock::{
    AgeTable, Bycatch, BycatchRate, Calendar, Dimensions, Discarded, Discards, FProcess, Fleet, InputError,
};

impl Reader<'_> {
    /// Reads a fleet's entries under `f_walk` and `f_mean`, of which it may have one.
    pub(super) fn f_process(
        &mut self,
        walk: Option<&Node>,
        mean: Option<&Node>,
    ) -> Result<Option<FProcess>, InputError> {
        match (walk, mean) {
            (None, None) => Ok(None),
            (Some(walk), None) => self.f_walk(walk).map(Some),
            (None, Some(mean)) => self.f_mean(mean).map(Some),
            (Some(walk), Some(mean)) => {
                let problem = mean.origin.error(format!("{} cannot go with {}", mean.key, walk.key));
                Err(problem.help("set one of them to \"none\""))
            }
        }
    }

    fn f_walk(&mut self, node: &Node) -> Result<FProcess, InputError> {
        node.keys(&f_walk::names())?;
        Ok(FProcess {
            first: self.scalar(node.required(f_walk::FIRST)?)?,
            steps: self.series(node.required(f_walk::STEPS)?, &[])?,
            about_mean: None,
        })
    }

    fn f_mean(&mut self, node: &Node) -> Result<FProcess, InputError> {
        node.keys(&f_mean::names())?;
        Ok(FProcess {
            first: self.scalar(node.required(f_mean::MEDIAN)?)?,
            steps: self.series(node.required(f_mean::DEVIATIONS)?, &[])?,
            about_mean: Some(node.read(f_mean::SD)?),
        })
    }
}

/// Reads the keys that only a bycatch fleet has, from its table under `fleets`.
pub(super) fn bycatch(node: &Node, fleet_type: FleetType) -> Result<Option<Bycatch>, InputError> {
    if fleet_type != FleetType::Bycatch {
        return match bycatch::names().into_iter().find_map(|key| node.optional(key)) {
            Some(given) => Err(given.origin.error(format!("{} is for a fleet of type \"bycatch\"", given.key))),
            None => Ok(None),
        };
    }
    let future_f = match (node.read(bycatch::FUTURE_F)?, node.read(bycatch::FUTURE_F_YEARS)?) {
        (None, None) => BycatchRate::Scaled,
        (Some(rate), None) => BycatchRate::Fixed(rate),
        (None, Some(years)) => BycatchRate::Mean(years),
        (Some(_), Some(_)) => {
            let problem = node.origin.error(format!("{} has both future_f and future_f_years", node.key));
            return Err(problem.help("set one of them to \"none\""));
        }
    };
    Ok(Some(Bycatch { in_yield: node.read(bycatch::IN_YIELD)?, future_f }))
}

/// Reads a fleet's discards, with their tables still empty.
pub(super) fn discards(node: &Node) -> Result<Discards, InputError> {
    node.keys(&discards::names())?;
    Ok(Discards {
        released: AgeTable::default(),
        mortality: node.read(discards::MORTALITY)?,
        weight_at_age: AgeTable::default(),
        records: Vec::new(),
        weight: node.read(discards::WEIGHT)?,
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
