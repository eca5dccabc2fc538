//! Selectivity that walks from year to year, and the penalties on any selectivity's shape.

use super::parameter::Reader;
use super::projection::by_year;
use crate::formats::native::tree::Node;
use crate::stock::{InputError, MAX_AGE, Roughness, Smoothing, YEAR_LIMIT, YearlyWalk};

/// It only ties down a level that the curve does not depend on.
const DEFAULT_LEVEL_WEIGHT: f64 = 10.0;

impl Reader<'_> {
    pub(super) fn yearly_walk(&mut self, node: &Node) -> Result<YearlyWalk, InputError> {
        let mut walk = YearlyWalk {
            first_age: node.or("first_age", Node::age, 0)?,
            ln_at_age: Default::default(),
            changes: Default::default(),
            change_sd: node.maybe("change_sd", Node::number)?,
            level_weight: node.or("level_weight", Node::number, DEFAULT_LEVEL_WEIGHT)?,
        };
        for (age, node) in node.required("ln_at_age")?.numbered("ages", 0..=MAX_AGE as i32)? {
            walk.ln_at_age.insert(age as usize, self.varying(node, &[])?);
        }
        for (year, node) in node.section("changes").numbered("years", -YEAR_LIMIT..=YEAR_LIMIT)? {
            walk.changes.insert(year, self.series(node, &["ages"])?.into());
        }
        Ok(walk)
    }

    pub(super) fn smoothing(&mut self, section: &Node) -> Result<Vec<Smoothing>, InputError> {
        section.keys(&Roughness::KEYS.map(|(key, _)| key))?;
        let read = |(kind, node): (Roughness, &Node)| {
            node.keys(&["ages", "years", "weight", "by_year", "from_one"])?;
            let own = Smoothing {
                kind,
                ages: node.required("ages")?.ages()?,
                years: node.or("years", Node::years, self.calendar.years())?,
                weight: node.required("weight")?.number()?,
                by_year: by_year(&node.section("by_year"), Node::number)?,
                from_one: node.or("from_one", Node::flag, false)?,
            };
            let lack = match kind {
                Roughness::Curvature if own.ages.clone().count() < 3 => Some("fewer than three ages"),
                Roughness::Fall | Roughness::Rise if own.ages.clone().count() < 2 => Some("one age"),
                Roughness::Change if !own.from_one && *own.years.end() == self.calendar.first_year => {
                    Some("the first year alone")
                }
                _ => None,
            };
            self.sources.notes.extend(lack.map(|lack| node.note(&format!("has no effect on {lack}"))));
            Ok(own)
        };
        Roughness::KEYS.into_iter().filter_map(|(key, kind)| Some((kind, section.optional(key)?))).map(read).collect()
    }
}
