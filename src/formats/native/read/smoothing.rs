//! Selectivity that walks from year to year, and the penalties on any selectivity's shape.

use std::collections::BTreeMap;

use super::parameter::Reader;
use crate::formats::native::keys::{form, penalties, smoothing};
use crate::formats::native::tree::Node;
use crate::stock::{InputError, Roughness, Smoothing, YearlyWalk};

impl Reader<'_> {
    pub(super) fn yearly_walk(&mut self, node: &Node) -> Result<YearlyWalk, InputError> {
        let mut walk = YearlyWalk {
            first_age: node.read(form::FIRST_AGE)?,
            ln_at_age: BTreeMap::new(),
            changes: BTreeMap::new(),
            change_sd: node.read(form::CHANGE_SD)?,
            level_weight: node.read(form::LEVEL_WEIGHT)?,
        };
        for (age, node) in node.required(form::LN_AT_AGE)?.by_age()? {
            walk.ln_at_age.insert(age, self.varying(node, &[])?);
        }
        for (year, node) in node.section(form::CHANGES).by_year()? {
            walk.changes.insert(year, self.series_by_age(node, &[])?.into());
        }
        Ok(walk)
    }

    pub(super) fn smoothing(&mut self, section: &Node) -> Result<Vec<Smoothing>, InputError> {
        section.keys(&penalties::names())?;
        let mut all = Vec::new();
        for (key, kind) in Roughness::KEYS {
            if let Some(node) = section.optional(key) {
                all.push(self.penalty(kind, node)?);
            }
        }
        Ok(all)
    }

    fn penalty(&mut self, kind: Roughness, node: &Node) -> Result<Smoothing, InputError> {
        node.keys(&smoothing::names())?;
        let penalty = Smoothing {
            kind,
            ages: node.read(smoothing::AGES)?,
            years: node.read_or(smoothing::YEARS, self.calendar.years())?,
            weight: node.read(smoothing::WEIGHT)?,
            by_year: node.read(smoothing::BY_YEAR)?,
            from_one: node.read(smoothing::FROM_ONE)?,
        };
        let ages = penalty.ages.clone().count();
        let too_little = match kind {
            Roughness::Curvature if ages < 3 => "fewer than three ages",
            Roughness::Fall | Roughness::Rise if ages < 2 => "one age",
            Roughness::Change if !penalty.from_one && *penalty.years.end() == self.calendar.first_year => {
                "the first year alone"
            }
            _ => return Ok(penalty),
        };
        self.sources.notes.push(node.note(&format!("has no effect on {too_little}")));
        Ok(penalty)
    }
}
