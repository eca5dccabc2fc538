//! Natural mortality and growth.

use super::parameter::Reader;
use crate::formats::native::tree::{Node, Value};
use crate::stock::{
    AgeTable, Biology, Definition, Growth, InputError, Lorenzen, MortalityByAge, Movement, PlusGroupLength, Related,
    Sexed,
};

/// The keys of natural mortality that say how it goes with age. At most one may be given.
const BY_AGE: [&str; 3] = ["breaks", "lorenzen_ages", "table_ages"];

impl Reader<'_> {
    /// With its tables at age still empty.
    pub(super) fn biology(&mut self, root: &Node) -> Result<Biology, InputError> {
        let mut mortality = root.required("natural_mortality")?.clone();
        if is_as_tabled(&mortality) {
            mortality.set("value", mortality.holding(Value::Number(1.0)));
            mortality.set("fixed", mortality.holding(Value::Flag(true)));
        }
        let natural_mortality =
            self.varying(&mortality, &[&BY_AGE[..], &["male", "age", "first_season_only"]].concat())?;
        Ok(Biology {
            natural_mortality,
            male_mortality: mortality.maybe("male", |node| self.related(node, &[]))?,
            mortality_by_age: self.mortality_by_age(&mortality)?,
            growth: self.growth_if_used(root, &mortality)?,
            female_fraction: root.maybe("female_fraction", |node| self.varying(node, &[]))?,
            weight: AgeTable::default(),
            fecundity: AgeTable::default(),
            movement: Movement {
                outside_recruitment: root.maybe("outside_recruitment", |node| self.varying(node, &[]))?,
                ..Movement::default()
            },
        })
    }

    fn mortality_by_age(&mut self, node: &Node) -> Result<MortalityByAge, InputError> {
        if let Some(second) = BY_AGE.iter().filter_map(|key| node.optional(key)).nth(1) {
            return Err(second.origin.error(format!("natural mortality takes only one of {}", BY_AGE.join(", "))));
        }
        for (key, needs) in [("age", "breaks"), ("first_season_only", "lorenzen_ages")] {
            let idle = node.get(key).filter(|_| node.optional(needs).is_none());
            self.sources.notes.extend(idle.map(|idle| idle.note(&format!("has no effect without {needs}"))));
        }
        if let Some(ages) = node.maybe("lorenzen_ages", Node::ages)? {
            let first_season_only = node.or("first_season_only", Node::flag, false)?;
            return Ok(MortalityByAge::Lorenzen(Lorenzen { ages, first_season_only }));
        }
        if let Some(breaks) = node.optional("breaks") {
            let read = |node: &Node| Ok((node.required("age")?.number()?, self.sexed(node, &["age"])?));
            let later = breaks.sequence(2)?.into_iter().map(read).collect::<Result<_, InputError>>()?;
            return Ok(MortalityByAge::Breaks { first_age: node.required("age")?.number()?, later });
        }
        let table = node.maybe("table_ages", Node::ages)?;
        Ok(table.map_or(MortalityByAge::Constant, |ages| MortalityByAge::Table { values: AgeTable::default(), ages }))
    }

    fn growth_if_used(&mut self, root: &Node, mortality: &Node) -> Result<Option<Growth>, InputError> {
        if mortality.optional("lorenzen_ages").is_some() {
            return self.growth(root.required("growth")?).map(Some);
        }
        if let Some(growth) = root.optional("growth") {
            // It is still read for its faults, but its parameters stay out of the model.
            let parameters = self.parameters.clone();
            self.growth(growth)?;
            self.parameters = parameters;
            self.sources.notes.push(growth.note("has no effect without natural_mortality.lorenzen_ages"));
        }
        Ok(None)
    }

    fn related(&mut self, node: &Node, extra: &[&str]) -> Result<Related, InputError> {
        let parameter = self.varying(node, &[extra, &["log_ratio_to"]].concat())?;
        Ok(Related { parameter, basis: node.maybe("log_ratio_to", Node::word)? })
    }

    fn sexed(&mut self, node: &Node, extra: &[&str]) -> Result<Sexed, InputError> {
        let female = self.related(node, &[extra, &["male"]].concat())?;
        Ok(Sexed { female, male: node.maybe("male", |node| self.related(node, &[]))? })
    }

    fn growth(&mut self, node: &Node) -> Result<Growth, InputError> {
        let curve = ["settlement_length", "young_age", "old_age", "young_length", "old_length", "rate"];
        node.keys(&[&curve[..], &["plus_group_length", "plus_group_decay"]].concat())?;
        let decay = || node.required("plus_group_decay")?.number();
        let rule =
            node.or("plus_group_length", |rule| rule.one_of(&["at_plus_age", "curve", "linear"]), "at_plus_age")?;
        let plus_group_length = match rule {
            "curve" => PlusGroupLength::Curve { decay: decay()? },
            "linear" => PlusGroupLength::Linear { decay: decay()? },
            _ => {
                let remark = "has no effect while plus_group_length is \"at_plus_age\"";
                self.sources.notes.extend(node.get("plus_group_decay").map(|decay| decay.note(remark)));
                PlusGroupLength::AtPlusAge
            }
        };
        Ok(Growth {
            settlement_length: node.required("settlement_length")?.number()?,
            young_age: node.required("young_age")?.number()?,
            old_age: node.maybe("old_age", Node::number)?,
            young_length: self.sexed(node.required("young_length")?, &[])?,
            old_length: self.sexed(node.required("old_length")?, &[])?,
            rate: self.sexed(node.required("rate")?, &[])?,
            plus_group_length,
        })
    }
}

/// Whether natural mortality has a table, and nothing that gives it another level.
fn is_as_tabled(mortality: &Node) -> bool {
    let levels = ["value", "bounds", "prior", "log_prior", "phase", "fixed"];
    mortality.optional("table_ages").is_some() && !levels.iter().any(|key| mortality.has(key))
}

/// Fixes such a natural mortality at the table's own mean. A table that lacks rows is left to the checks.
pub(super) fn take_level_from_table(root: &Node, definition: &mut Definition) {
    let Definition { biology, calendar, dimensions, parameters, .. } = definition;
    if let MortalityByAge::Table { values, ages } = &biology.mortality_by_age
        && root.get("natural_mortality").is_some_and(is_as_tabled)
        && *ages.end() <= dimensions.plus_age
        && (0..calendar.seasons()).all(|season| values.find(calendar.last_year, season).is_some())
    {
        parameters[biology.natural_mortality.base].values = vec![values.mean(calendar, dimensions, ages)];
    }
}
