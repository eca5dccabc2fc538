//! The life history as a whole, and natural mortality.

use super::parameter::Reader;
use crate::formats::native::keys::parameter::{BOUNDS, FIXED, LOG_PRIOR, PHASE, PRIOR, VALUE};
use crate::formats::native::keys::{LINKED_TO_MATURITY, MORTALITY_BY_AGE, mortality, related, top};
use crate::formats::native::tree::{Node, Value};
use crate::stock::{
    AgeTable, Biology, Definition, InputError, Lorenzen, MaturityLinked, MortalityByAge, Movement, Related, Sexed,
};

impl Reader<'_> {
    /// Reads the biology, with its tables at age still empty.
    pub(super) fn biology(&mut self, root: &Node) -> Result<Biology, InputError> {
        let mut node = root.required(top::NATURAL_MORTALITY)?.clone();
        if is_as_tabled(&node) {
            node.set(VALUE.name, node.holding(Value::Number(1.0)));
            node.set(FIXED.name, node.holding(Value::Flag(true)));
        }
        let natural_mortality = self.varying(&node, &mortality::names())?;
        let male_mortality = node.maybe(mortality::MALE, |male| self.related(male, &[]))?;
        let mortality_by_age = self.mortality_by_age(&node)?;
        Ok(Biology {
            natural_mortality,
            male_mortality,
            growth: self.growth_if_used(root, &mortality_by_age)?,
            mortality_by_age,
            weight_at_length: self.weight_at_length(root)?,
            reproduction: self.reproduction(root)?,
            female_fraction: root.maybe(top::FEMALE_FRACTION, |node| self.varying(node, &[]))?,
            other_patterns: Vec::new(),
            platoons: None,
            weight: AgeTable::default(),
            fecundity: AgeTable::default(),
            migration: self.migration(&root.section(top::MOVEMENT))?,
            hermaphroditism: root.maybe(top::HERMAPHRODITISM, |node| self.hermaphroditism(node))?,
            movement: Movement {
                outside_recruitment: root.maybe(top::OUTSIDE_RECRUITMENT, |node| self.varying(node, &[]))?,
                ..Movement::default()
            },
        })
    }

    fn mortality_by_age(&mut self, node: &Node) -> Result<MortalityByAge, InputError> {
        node.at_most_one_of("natural mortality", &MORTALITY_BY_AGE)?;
        for (key, needs) in [
            (mortality::AGE.name, mortality::BREAKS),
            (mortality::FIRST_SEASON_ONLY.name, mortality::LORENZEN_AGES.name),
        ] {
            if node.optional(needs).is_none() {
                self.note_if_given(node, key, &format!("has no effect without {needs}"));
            }
        }
        if node.optional(mortality::JUVENILE).is_some() {
            return Ok(MortalityByAge::Maturity(Box::new(self.linked_to_maturity(node)?)));
        }
        for key in LINKED_TO_MATURITY
            .into_iter()
            .chain([mortality::FIRST_MATURE_AGE.name, mortality::RELATIVE_TO_REFERENCE_LENGTH.name])
        {
            if node.optional(key).is_some() {
                self.note_if_given(node, key, "has no effect without juvenile");
            }
        }
        if let Some(ages) = node.read(mortality::LORENZEN_AGES)? {
            let first_season_only = node.read(mortality::FIRST_SEASON_ONLY)?;
            return Ok(MortalityByAge::Lorenzen(Lorenzen { ages, first_season_only }));
        }
        if let Some(breaks) = node.optional(mortality::BREAKS) {
            let mut later = Vec::new();
            for at_break in breaks.sequence(2)? {
                let age = at_break.read(mortality::AGE)?;
                later.push((age, self.sexed(at_break, &[mortality::AGE.name])?));
            }
            return Ok(MortalityByAge::Breaks { first_age: node.read(mortality::AGE)?, later });
        }
        Ok(match node.read(mortality::TABLE_AGES)? {
            Some(ages) => MortalityByAge::Table { values: AgeTable::default(), ages },
            None => MortalityByAge::Constant,
        })
    }

    fn linked_to_maturity(&mut self, node: &Node) -> Result<MaturityLinked, InputError> {
        let mut part = |key| self.sexed(node.required(key)?, &[]);
        let has_own_curve = node.optional(mortality::LENGTH_50).is_some() || node.optional(mortality::SLOPE).is_some();
        Ok(MaturityLinked {
            juvenile: part(mortality::JUVENILE)?,
            exponent: part(mortality::EXPONENT)?,
            reference_length: part(mortality::REFERENCE_LENGTH)?,
            maturity: if has_own_curve { Some([part(mortality::LENGTH_50)?, part(mortality::SLOPE)?]) } else { None },
            relative_to_reference_length: node.read(mortality::RELATIVE_TO_REFERENCE_LENGTH)?,
            first_mature_age: node.read(mortality::FIRST_MATURE_AGE)?,
        })
    }

    fn related(&mut self, node: &Node, extra: &[&str]) -> Result<Related, InputError> {
        let parameter = self.varying(node, &[extra, &related::names()].concat())?;
        Ok(Related { parameter, basis: node.read(related::LOG_RATIO_TO)? })
    }

    pub(super) fn sexed(&mut self, node: &Node, extra: &[&str]) -> Result<Sexed, InputError> {
        let female = self.related(node, &[extra, &[mortality::MALE]].concat())?;
        Ok(Sexed { female, male: node.maybe(mortality::MALE, |node| self.related(node, &[]))? })
    }
}

/// Whether natural mortality has a table, and nothing that gives it another level.
fn is_as_tabled(node: &Node) -> bool {
    let levels = [VALUE.name, BOUNDS.name, PRIOR, LOG_PRIOR, PHASE.name, FIXED.name];
    node.optional(mortality::TABLE_AGES.name).is_some() && !levels.iter().any(|key| node.has(key))
}

/// Fixes a natural mortality that has only a table at the table's mean. A table that lacks rows is left to the checks.
pub(super) fn take_level_from_table(root: &Node, definition: &mut Definition) {
    let Definition { biology, calendar, dimensions, parameters, .. } = definition;
    if let MortalityByAge::Table { values, ages } = &biology.mortality_by_age
        && root.get(top::NATURAL_MORTALITY).is_some_and(is_as_tabled)
        && *ages.end() <= dimensions.plus_age
        && (0..calendar.seasons()).all(|season| values.find(calendar.last_year, season).is_some())
    {
        parameters[biology.natural_mortality.base].values = vec![values.mean(calendar, dimensions, ages)];
    }
}
