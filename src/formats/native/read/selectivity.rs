//! Selectivity: its form, the difference between the sexes, and its deviations by year and age.

use std::collections::BTreeMap;

use super::parameter::Reader;
use crate::formats::native::keys::{
    Ages, entry_word, form, form_word, length_deviations, selectivity, selectivity_deviations,
};
use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::Word;
use crate::stock::{
    AgeEntries, CurveShape, Entry, InputError, ParameterId, Parts, Selectivity, SelectivityBlock,
    SelectivityDeviations, SelectivityForm, Sex, SexDifference, Spline, Varying,
};

/// A table with a `form`, which may also hold the `shared` keys.
pub(super) struct FormTable<'a> {
    pub node: &'a Node,
    pub word: &'static str,
    shared: &'a [&'a str],
}

impl<'a> FormTable<'a> {
    fn new(node: &'a Node, other_forms: &[&'static str], shared: &'a [&'a str]) -> Result<Self, InputError> {
        let shapes = CurveShape::WORDS.iter().map(|(word, _)| *word);
        let words: Vec<_> = shapes.chain(form_word::ALL).chain(other_forms.iter().copied()).collect();
        Self::among(node, &words, shared)
    }

    /// A table whose form is one of `words`.
    pub(super) fn among(node: &'a Node, words: &[&'static str], shared: &'a [&'a str]) -> Result<Self, InputError> {
        node.named()?;
        Ok(Self { node, word: node.required(form::FORM)?.one_of(words)?, shared })
    }

    /// Checks that the table has no keys of another form.
    pub(super) fn allow(&self, keys_of_form: &[&str]) -> Result<(), InputError> {
        let Err(problem) = self.node.keys(&[&[form::FORM], self.shared, keys_of_form].concat()) else { return Ok(()) };
        if problem.help.as_ref().is_some_and(|help| help.contains("did you mean")) {
            return Err(problem);
        }
        Err(problem.help(format!("the form \"{}\" takes {}", self.word, keys_of_form.join(", "))))
    }
}

/// A spline has fixed knots or moving ones, by age and by length alike.
pub(super) fn keys_of_knots(node: &Node) -> &'static [&'static str] {
    const FIXED: &[&str] = &[form::KNOTS.name];
    const MOVING: &[&str] = &[form::KNOT, form::FROM_FIRST_KNOT.name];
    if node.optional(form::KNOT).is_some() { MOVING } else { FIXED }
}

impl Reader<'_> {
    pub(super) fn selectivity(&mut self, node: &Node) -> Result<Selectivity, InputError> {
        let form = self.form(&FormTable::new(node, &[], &selectivity::names())?)?;
        let mut other_sex = None;
        for sex in Sex::BOTH {
            let Some(of_sex) = node.optional(sex.name()) else { continue };
            if other_sex.replace((sex, self.sex_difference(of_sex)?)).is_some() {
                return Err(of_sex.origin.error("only one sex can depart from the fleet's form"));
            }
        }
        Ok(Selectivity {
            form,
            other_sex,
            smoothing: self.smoothing(&node.section(selectivity::PENALTIES))?,
            deviations: node.maybe(selectivity::DEVIATIONS, |node| self.deviations_by_age(node))?,
        })
    }

    pub(super) fn blocks(&mut self, section: &Node) -> Result<Vec<SelectivityBlock>, InputError> {
        self.blocks = section.named()?.iter().map(|(name, _)| name.clone()).collect();
        let mut blocks = Vec::new();
        for (name, node) in section.entries() {
            blocks.push(SelectivityBlock { name: name.clone(), form: self.form(&FormTable::new(node, &[], &[])?)? });
        }
        Ok(blocks)
    }

    fn sex_difference(&mut self, node: &Node) -> Result<SexDifference, InputError> {
        let table = FormTable::new(node, &form_word::OF_ONE_SEX, &[])?;
        Ok(match table.word {
            form_word::DOGLEG => {
                table.allow(&SexDifference::DOGLEG)?;
                SexDifference::Dogleg(self.parts(node, &SexDifference::DOGLEG, &[])?)
            }
            form_word::OFFSETS => {
                table.allow(&SexDifference::OFFSETS)?;
                SexDifference::Offsets(self.parts(node, &[], &SexDifference::OFFSETS)?)
            }
            _ => SexDifference::Own {
                form: self.form(&FormTable { shared: &[form::LN_RATIO], ..table })?,
                ln_ratio: node.maybe(form::LN_RATIO, |node| self.varying(node, &[]).map(Box::new))?,
            },
        })
    }

    pub(super) fn parts(
        &mut self,
        node: &Node,
        required: &[&'static str],
        optional: &[&'static str],
    ) -> Result<Parts, InputError> {
        let given = required.iter().chain(optional.iter().filter(|key| node.optional(key).is_some()));
        given.map(|&key| Ok((key, self.varying(node.required(key)?, &[])?))).collect()
    }

    fn form(&mut self, table: &FormTable) -> Result<SelectivityForm, InputError> {
        let node = table.node;
        let ages = node.read(form::FIRST_AGE)?..=node.read_or(form::LAST_AGE, self.dimensions.plus_age)?;
        match table.word {
            form_word::FIXED => {
                table.allow(&[form::VALUES.name])?;
                node.read(form::VALUES).map(SelectivityForm::Fixed)
            }
            form_word::MIRROR => {
                table.allow(&[form::FLEET])?;
                self.named_fleet(node.required(form::FLEET)?).map(SelectivityForm::Mirror)
            }
            form_word::BLOCKS => self.blocks_by_year(table),
            form_word::RANDOM_WALK => self.by_age(table, AgeEntries::Steps, ages),
            form_word::BY_AGE => self.by_age(table, AgeEntries::Logits, ages),
            form_word::FREE => self.by_age(table, AgeEntries::Values, ages),
            form_word::YEARLY_WALK => {
                table.allow(&[
                    form::FIRST_AGE.name,
                    form::LN_AT_AGE,
                    form::CHANGES,
                    form::CHANGE_SD.name,
                    form::LEVEL_WEIGHT.name,
                ])?;
                self.yearly_walk(node).map(SelectivityForm::YearlyWalk)
            }
            form_word::SPLINE => self.spline(table, ages).map(SelectivityForm::Spline),
            _ => self.shaped(table, ages),
        }
    }

    fn blocks_by_year(&self, table: &FormTable) -> Result<SelectivityForm, InputError> {
        table.allow(&[form::BLOCKS])?;
        let mut blocks = BTreeMap::new();
        for (year, name) in table.node.required(form::BLOCKS)?.by_year()? {
            blocks.insert(year, name.reference_to("block", &self.blocks)?);
        }
        Ok(SelectivityForm::Blocks(blocks))
    }

    fn by_age(&mut self, table: &FormTable, kind: AgeEntries, ages: Ages) -> Result<SelectivityForm, InputError> {
        table.allow(&[kind.key(), form::FIRST_AGE.name, form::LAST_AGE.name, form::MEAN_AGES.name])?;
        let mut entries = BTreeMap::new();
        for (age, node) in table.node.section(kind.key()).by_age()? {
            let entry = if node.is_word(entry_word::REPEAT) {
                Entry::Repeat
            } else if node.is_word(entry_word::OTHER_SEX) {
                Entry::OtherSex
            } else {
                Entry::Own(self.varying(node, &[])?)
            };
            entries.insert(age, entry);
        }
        Ok(SelectivityForm::ByAge { kind, entries, ages, mean_ages: table.node.read(form::MEAN_AGES)? })
    }

    fn spline(&mut self, table: &FormTable, ages: Ages) -> Result<Spline, InputError> {
        let node = table.node;
        let settings = [form::AT_KNOT, form::FIRST_AGE.name, form::ANCHOR_AGES.name, form::BY_MEAN.name];
        table.allow(&[keys_of_knots(node), &settings, &Spline::SLOPES].concat())?;
        let (knots, moving_knots) = self.knots(node)?;
        let at_knots = node.required(form::AT_KNOT)?.sequence(1)?;
        Ok(Spline {
            values: at_knots.into_iter().map(|at_knot| self.varying(at_knot, &[])).collect::<Result<_, _>>()?,
            knots,
            moving_knots,
            from_first_knot: node.read(form::FROM_FIRST_KNOT)?,
            slopes: self.parts(node, &[], &Spline::SLOPES)?,
            first_age: *ages.start(),
            anchor_ages: node.read_or(form::ANCHOR_AGES, ages)?,
            by_mean: node.read(form::BY_MEAN)?,
        })
    }

    /// A spline's knots, and their parameters if they move.
    pub(super) fn knots(&mut self, node: &Node) -> Result<(Vec<f64>, Vec<Varying>), InputError> {
        if node.optional(form::KNOT).is_none() {
            return Ok((node.read(form::KNOTS)?, Vec::new()));
        }
        let moving = self.by_knot(node, form::KNOT)?;
        Ok((moving.iter().map(|knot| self.parameters[knot.base].values[0]).collect(), moving))
    }

    fn shaped(&mut self, table: &FormTable, ages: Ages) -> Result<SelectivityForm, InputError> {
        let shape: CurveShape = table.node.required(form::FORM)?.word()?;
        let settings = [form::FIRST_AGE.name, form::LAST_AGE.name, form::FLOOR.name];
        table.allow(&[shape.required(), shape.optional(), &settings].concat())?;
        let parts = self.parts(table.node, shape.required(), shape.optional())?;
        Ok(SelectivityForm::Shaped { shape, parts, ages, floor: table.node.read(form::FLOOR)? })
    }

    fn deviations_by_age(&mut self, node: &Node) -> Result<SelectivityDeviations, InputError> {
        let values = self.series_by_age(node, &selectivity_deviations::names())?;
        self.selectivity_deviations(node, values, selectivity_deviations::AGE_CORRELATION)
    }

    pub(super) fn deviations_by_length(&mut self, node: &Node) -> Result<SelectivityDeviations, InputError> {
        let mut names = selectivity_deviations::names();
        names.retain(|&name| name != selectivity_deviations::AGE_CORRELATION);
        names.push(length_deviations::IDLE.name);
        let values = self.series_by_length(node, &names)?;
        if node.read(length_deviations::IDLE)? {
            self.compatibility.idle_length_deviations.insert(values);
        }
        self.selectivity_deviations(node, values, length_deviations::LENGTH_CORRELATION)
    }

    /// `across` is the key of the correlation between ages or between lengths.
    fn selectivity_deviations(
        &mut self,
        node: &Node,
        values: ParameterId,
        across: &str,
    ) -> Result<SelectivityDeviations, InputError> {
        use selectivity_deviations::{
            AFTER, BEFORE, IDLE_CORRELATIONS, NORMALISED_YEARS, OLDER_SD, SD, YEAR_CORRELATION,
        };

        let mut correlations = None;
        if node.optional(YEAR_CORRELATION).is_some() || node.optional(across).is_some() {
            let between_years = self.scalar(node.required(YEAR_CORRELATION)?)?;
            let between_ages = self.scalar(node.required(across)?)?;
            correlations = Some([between_years, between_ages]);
        }
        if node.read(IDLE_CORRELATIONS)? {
            self.compatibility.idle_correlations.insert(values);
        }
        if let Some(years) = node.read(NORMALISED_YEARS)? {
            self.compatibility.normalised_years.insert(values, years);
        }
        let older = node.section(OLDER_SD);
        Ok(SelectivityDeviations {
            values,
            correlations,
            sd: self.scalar(node.required(SD)?)?,
            older_sd: older.sequence(2)?.into_iter().map(|node| self.scalar(node)).collect::<Result<_, _>>()?,
            before: node.read(BEFORE)?,
            after: node.read(AFTER)?,
        })
    }
}
