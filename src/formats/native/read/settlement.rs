//! The times of settlement, and the distribution of recruits.

use std::collections::BTreeMap;

use super::parameter::Reader;
use crate::formats::native::keys::{HIGHEST_GROUP_NUMBER, Setting, calendar, destination, recruit_distribution};
use crate::formats::native::tree::Node;
use crate::stock::{Destination, InputError, RecruitDistribution, SettlementTime, Varying};

/// The times that `[calendar]` lists, or else its one month and age.
pub(super) fn times(node: &Node) -> Result<Vec<SettlementTime>, InputError> {
    let single =
        SettlementTime { month: node.read(calendar::SETTLEMENT_MONTH)?, age: node.read(calendar::SETTLEMENT_AGE)? };
    let Some(listed) = node.optional(calendar::SETTLEMENTS) else { return Ok(vec![single]) };
    let times: Vec<_> = listed.sequence(1)?.into_iter().map(SettlementTime::read).collect::<Result<_, _>>()?;
    // A model that this one changes has its one time written out, which the list then replaces.
    for key in [calendar::SETTLEMENT_MONTH.name, calendar::SETTLEMENT_AGE.name] {
        if let Some(given) = node.optional(key).filter(|given| given.layer >= listed.layer) {
            let problem = given.origin.error(format!("{} is given beside calendar.settlements", given.key));
            return Err(problem.help("give each time's month and age in calendar.settlements"));
        }
    }
    if times.is_empty() {
        return Err(listed.origin.error("calendar.settlements lists no time"));
    }
    Ok(times)
}

impl Reader<'_> {
    pub(super) fn recruit_distribution(&mut self, section: &Node) -> Result<RecruitDistribution, InputError> {
        section.keys(&recruit_distribution::names())?;
        let mut distribution = RecruitDistribution {
            destinations: Vec::new(),
            pattern_effects: self.main_effects(&section.section(recruit_distribution::GROWTH_PATTERNS))?,
            area_effects: self.main_effects(&section.section(recruit_distribution::AREAS))?,
            settlement_effects: self.main_effects(&section.section(recruit_distribution::SETTLEMENTS))?,
        };
        if let Some(listed) = section.optional(recruit_distribution::DESTINATIONS) {
            for node in listed.sequence(1)? {
                distribution.destinations.push(self.destination(node)?);
            }
        }
        Ok(distribution)
    }

    fn main_effects(&mut self, section: &Node) -> Result<BTreeMap<usize, Varying>, InputError> {
        let mut effects = BTreeMap::new();
        for (number, node) in section.numbered("number", 1..=HIGHEST_GROUP_NUMBER)? {
            effects.insert(number as usize - 1, self.varying(node, &[])?);
        }
        Ok(effects)
    }

    fn destination(&mut self, node: &Node) -> Result<Destination, InputError> {
        node.keys(&destination::names())?;
        Ok(Destination {
            growth_pattern: node.read(destination::GROWTH_PATTERN)? - 1,
            area: node.maybe(destination::AREA.name, |area| self.named_area(area))?.unwrap_or(0),
            settlement: node.read(destination::SETTLEMENT)? - 1,
            weight: node.read(destination::WEIGHT)?,
            effect: node.maybe(destination::EFFECT, |effect| self.varying(effect, &[]))?,
        })
    }
}
