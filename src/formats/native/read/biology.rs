//! Natural mortality and growth.

use super::parameter::Reader;
use crate::formats::native::keys::parameter::{BOUNDS, FIXED, LOG_PRIOR, PHASE, PRIOR, VALUE};
use crate::formats::native::keys::{MORTALITY_BY_AGE, PlusGroupLengthKind, growth, mortality, related, top};
use crate::formats::native::tree::{Node, Value};
use crate::stock::{
    AgeTable, Biology, Definition, Growth, GrowthForm, InputError, Lorenzen, MortalityByAge, Movement, PlusGroupLength,
    Related, Sexed,
};

impl Reader<'_> {
    /// Reads the biology, with its tables at age still empty.
    pub(super) fn biology(&mut self, root: &Node) -> Result<Biology, InputError> {
        let mut node = root.required(top::NATURAL_MORTALITY)?.clone();
        if is_as_tabled(&node) {
            node.set(VALUE.name, node.holding(Value::Number(1.0)));
            node.set(FIXED.name, node.holding(Value::Flag(true)));
        }
        Ok(Biology {
            natural_mortality: self.varying(&node, &mortality::names())?,
            male_mortality: node.maybe(mortality::MALE, |male| self.related(male, &[]))?,
            mortality_by_age: self.mortality_by_age(&node)?,
            growth: self.growth_if_used(root, &node)?,
            weight_at_length: None,
            reproduction: None,
            female_fraction: root.maybe(top::FEMALE_FRACTION, |node| self.varying(node, &[]))?,
            weight: AgeTable::default(),
            fecundity: AgeTable::default(),
            movement: Movement {
                outside_recruitment: root.maybe(top::OUTSIDE_RECRUITMENT, |node| self.varying(node, &[]))?,
                ..Movement::default()
            },
        })
    }

    fn mortality_by_age(&mut self, node: &Node) -> Result<MortalityByAge, InputError> {
        if let Some(second) = MORTALITY_BY_AGE.iter().filter_map(|key| node.optional(key)).nth(1) {
            return Err(second
                .origin
                .error(format!("natural mortality takes only one of {}", MORTALITY_BY_AGE.join(", "))));
        }
        for (key, needs) in [
            (mortality::AGE.name, mortality::BREAKS),
            (mortality::FIRST_SEASON_ONLY.name, mortality::LORENZEN_AGES.name),
        ] {
            if node.optional(needs).is_none() {
                self.note_if_given(node, key, &format!("has no effect without {needs}"));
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

    fn growth_if_used(&mut self, root: &Node, natural_mortality: &Node) -> Result<Option<Growth>, InputError> {
        if natural_mortality.optional(mortality::LORENZEN_AGES.name).is_some() {
            return self.growth(root.required(top::GROWTH)?).map(Some);
        }
        if let Some(growth) = root.optional(top::GROWTH) {
            // Unused growth is still read for its faults, but its parameters stay out of the model.
            let parameters = self.parameters.clone();
            self.growth(growth)?;
            self.parameters = parameters;
            self.sources.notes.push(growth.note("has no effect without natural_mortality.lorenzen_ages"));
        }
        Ok(None)
    }

    fn related(&mut self, node: &Node, extra: &[&str]) -> Result<Related, InputError> {
        let parameter = self.varying(node, &[extra, &related::names()].concat())?;
        Ok(Related { parameter, basis: node.read(related::LOG_RATIO_TO)? })
    }

    fn sexed(&mut self, node: &Node, extra: &[&str]) -> Result<Sexed, InputError> {
        let female = self.related(node, &[extra, &[mortality::MALE]].concat())?;
        Ok(Sexed { female, male: node.maybe(mortality::MALE, |node| self.related(node, &[]))? })
    }

    fn growth(&mut self, node: &Node) -> Result<Growth, InputError> {
        node.keys(&growth::names())?;
        let plus_group_length = match node.read(growth::PLUS_GROUP_LENGTH)? {
            PlusGroupLengthKind::Curve => PlusGroupLength::Curve { decay: node.read(growth::PLUS_GROUP_DECAY)? },
            PlusGroupLengthKind::Linear => PlusGroupLength::Linear { decay: node.read(growth::PLUS_GROUP_DECAY)? },
            PlusGroupLengthKind::AtPlusAge => {
                let remark = "has no effect while plus_group_length is \"at_plus_age\"";
                self.note_if_given(node, growth::PLUS_GROUP_DECAY.name, remark);
                PlusGroupLength::AtPlusAge
            }
        };
        Ok(Growth {
            form: GrowthForm::VonBertalanffy,
            seasonal_rate: Vec::new(),
            cohort_multiplier: None,
            spread: None,
            subseasons: Growth::USUAL_SUBSEASONS,
            settlement_length: node.read(growth::SETTLEMENT_LENGTH)?,
            young_age: node.read(growth::YOUNG_AGE)?,
            old_age: node.read(growth::OLD_AGE)?,
            young_length: self.sexed(node.required(growth::YOUNG_LENGTH)?, &[])?,
            old_length: self.sexed(node.required(growth::OLD_LENGTH)?, &[])?,
            rate: self.sexed(node.required(growth::RATE)?, &[])?,
            plus_group_length,
        })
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
