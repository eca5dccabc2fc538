//! Selectivity at length: its form, and the difference between the sexes.

use std::ops::RangeInclusive;

use super::parameter::Reader;
use super::selectivity::{FormTable, keys_of_knots};
use crate::formats::native::keys::{Lengths, form_word, length_form, length_form_word, length_selectivity};
use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::Word;
use crate::stock::{InputError, LengthCurve, LengthForm, LengthSelectivity, LengthSexDifference, Sex, Spline, Varying};

impl Reader<'_> {
    pub(super) fn length_selectivity(&mut self, node: &Node) -> Result<LengthSelectivity, InputError> {
        self.require_length_bins(node)?;
        let shapes = LengthCurve::WORDS.iter().map(|(word, _)| *word);
        let words: Vec<_> = shapes.chain(length_form_word::ALL).collect();
        let form = self.length_form(&FormTable::among(node, &words, &length_selectivity::names())?)?;
        let mut other_sex = None;
        for sex in Sex::BOTH {
            let Some(of_sex) = node.optional(sex.name()) else { continue };
            if other_sex.replace((sex, self.length_sex_difference(of_sex, &form)?)).is_some() {
                return Err(of_sex.origin.error("only one sex can depart from the fleet's form"));
            }
        }
        let deviations = node.maybe(length_selectivity::DEVIATIONS, |node| self.deviations_by_length(node))?;
        Ok(LengthSelectivity { form, other_sex, deviations, catch_only: node.read(length_selectivity::CATCH_ONLY)? })
    }

    fn length_sex_difference(&mut self, node: &Node, form: &LengthForm) -> Result<LengthSexDifference, InputError> {
        let table = FormTable::among(node, &form_word::OF_ONE_SEX, &[])?;
        if table.word == form_word::DOGLEG {
            table.allow(&LengthSexDifference::DOGLEG)?;
            return self.parts(node, &LengthSexDifference::DOGLEG, &[]).map(LengthSexDifference::Dogleg);
        }
        let offsets = if let LengthForm::Shaped { shape, .. } = form { shape.offsets() } else { &[] };
        if offsets.is_empty() {
            let problem = node.origin.error(format!("{} has offsets, but the fleet's form takes none", node.key));
            return Err(
                problem.help("give the sex the form \"dogleg\", or the fleet \"logistic\" or \"double_normal\"")
            );
        }
        table.allow(offsets)?;
        self.parts(node, &[], offsets).map(LengthSexDifference::Offsets)
    }

    fn length_form(&mut self, table: &FormTable) -> Result<LengthForm, InputError> {
        use length_form::{AT_KNOT, FLEET, KNOT, KNOTS, LENGTHS, MEAN_LENGTHS, VALUES};

        let node = table.node;
        match table.word {
            form_word::FIXED => {
                table.allow(&[VALUES.name])?;
                node.read(VALUES).map(LengthForm::Fixed)
            }
            form_word::MIRROR => {
                table.allow(&[FLEET, LENGTHS.name])?;
                let bins = node.read(LENGTHS)?.map(|lengths| self.bins_holding(&lengths));
                Ok(LengthForm::Mirror { fleet: self.named_fleet(node.required(FLEET)?)?, bins })
            }
            length_form_word::LINES => {
                table.allow(&[KNOT, AT_KNOT])?;
                Ok(LengthForm::Lines { knots: self.by_knot(node, KNOT)?, values: self.by_knot(node, AT_KNOT)? })
            }
            length_form_word::LOG_LINES => {
                table.allow(&[KNOTS.name, AT_KNOT, MEAN_LENGTHS.name])?;
                let mean_bins = node.read(MEAN_LENGTHS)?.map(|lengths| self.bins_holding(&lengths));
                Ok(LengthForm::LogLines { knots: node.read(KNOTS)?, values: self.by_knot(node, AT_KNOT)?, mean_bins })
            }
            form_word::SPLINE => self.length_spline(table).map(LengthForm::Spline),
            _ => self.length_curve(table),
        }
    }

    pub(super) fn by_knot(&mut self, node: &Node, key: &str) -> Result<Vec<Varying>, InputError> {
        node.required(key)?.sequence(1)?.into_iter().map(|entry| self.varying(entry, &[])).collect()
    }

    fn length_spline(&mut self, table: &FormTable) -> Result<Spline, InputError> {
        use length_form::{ANCHOR_LENGTHS, AT_KNOT, BY_MEAN, FIRST_LENGTH, FROM_FIRST_KNOT};

        let node = table.node;
        let settings = [AT_KNOT, FIRST_LENGTH.name, ANCHOR_LENGTHS.name, BY_MEAN.name];
        table.allow(&[keys_of_knots(node), &settings, &Spline::SLOPES].concat())?;
        let (knots, moving_knots) = self.knots(node)?;
        let lengths = lengths_of_curve(node)?;
        Ok(Spline {
            values: self.by_knot(node, AT_KNOT)?,
            knots,
            moving_knots,
            from_first_knot: node.read(FROM_FIRST_KNOT)?,
            slopes: self.parts(node, &[], &Spline::SLOPES)?,
            first_age: *self.bins_holding(&lengths).start(),
            anchor_ages: self.bins_holding(&node.read_or(ANCHOR_LENGTHS, lengths)?),
            by_mean: node.read(BY_MEAN)?,
        })
    }

    fn length_curve(&mut self, table: &FormTable) -> Result<LengthForm, InputError> {
        use length_form::{FIRST_LENGTH, FLOOR, FORM, LAST_LENGTH};

        let node = table.node;
        let shape: LengthCurve = node.required(FORM)?.word()?;
        table.allow(
            &[shape.required(), shape.optional(), &[FIRST_LENGTH.name, LAST_LENGTH.name, FLOOR.name]].concat(),
        )?;
        let parts = self.parts(node, shape.required(), shape.optional())?;
        let bins = self.bins_holding(&lengths_of_curve(node)?);
        Ok(LengthForm::Shaped { shape, parts, bins, floor: node.read(FLOOR)? })
    }

    /// The population's bins that hold some lengths. The first and the last bin hold all shorter and all longer fish.
    fn bins_holding(&self, lengths: &Lengths) -> RangeInclusive<usize> {
        let edges = &self.dimensions.length_bins;
        let bin = |length: f64| edges.iter().rposition(|&edge| edge <= length).unwrap_or(0);
        bin(*lengths.start())..=bin(*lengths.end())
    }
}

fn lengths_of_curve(node: &Node) -> Result<Lengths, InputError> {
    let first = node.read_or(length_form::FIRST_LENGTH, 0.0)?;
    let last = node.read_or(length_form::LAST_LENGTH, f64::INFINITY)?;
    if last < first {
        let problem = node.origin.error(format!("{} runs from the length {first} to {last}", node.key));
        return Err(problem.help("give a last_length that is not below the first_length"));
    }
    Ok(first..=last)
}
