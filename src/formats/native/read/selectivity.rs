//! Selectivity: its form, the difference between the sexes, and its deviations by year and age.

use std::collections::BTreeMap;

use super::parameter::Reader;
use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::Word;
use crate::formats::suggestion::unknown;
use crate::stock::{
    AgeEntries, CurveShape, Entry, Extension, InputError, MAX_AGE, Parts, Selectivity, SelectivityBlock,
    SelectivityDeviations, SelectivityForm, Sex, SexDifference, Spline, YEAR_LIMIT,
};

/// The forms besides the [`CurveShape`]s.
const FORMS: [&str; 8] = ["yearly_walk", "fixed", "blocks", "free", "mirror", "random_walk", "by_age", "spline"];

/// A table with a `form`, which may also hold the `shared` keys.
struct Formed<'a> {
    node: &'a Node,
    word: &'static str,
    shared: &'a [&'a str],
}

impl<'a> Formed<'a> {
    fn new(node: &'a Node, other_forms: &[&'static str], shared: &'a [&'a str]) -> Result<Self, InputError> {
        node.named()?;
        let shapes = CurveShape::WORDS.iter().map(|(word, _)| *word);
        let words: Vec<_> = shapes.chain(FORMS).chain(other_forms.iter().copied()).collect();
        Ok(Self { node, word: node.required("form")?.one_of(&words)?, shared })
    }

    /// Checks that it has no keys of another form.
    fn only(&self, own: &[&str]) -> Result<&'a Node, InputError> {
        let help = format!("the form \"{}\" takes {}", self.word, own.join(", "));
        let checked = self.node.keys(&[&["form"], self.shared, own].concat());
        checked.map_err(|problem| {
            if problem.help.as_ref().is_some_and(|help| help.contains("did you mean")) {
                problem
            } else {
                problem.help(help)
            }
        })
    }
}

impl Reader<'_> {
    pub(super) fn selectivity(&mut self, node: &Node) -> Result<Selectivity, InputError> {
        let form = self.form(&Formed::new(node, &[], &["deviations", "penalties", "male", "female"])?)?;
        let mut other_sex = None;
        for (sex, node) in Sex::BOTH.into_iter().filter_map(|sex| Some((sex, node.optional(sex.name())?))) {
            if other_sex.replace((sex, self.sex_difference(node)?)).is_some() {
                return Err(node.origin.error("only one sex can depart from the fleet's form"));
            }
        }
        Ok(Selectivity {
            form,
            other_sex,
            smoothing: self.smoothing(&node.section("penalties"))?,
            deviations: node.maybe("deviations", |node| self.deviations_by_age(node))?,
        })
    }

    pub(super) fn blocks(&mut self, section: &Node) -> Result<Vec<SelectivityBlock>, InputError> {
        self.blocks = section.named()?.iter().map(|(name, _)| name.clone()).collect();
        let block = |(name, node): &(String, Node)| {
            Ok(SelectivityBlock { name: name.clone(), form: self.form(&Formed::new(node, &[], &[])?)? })
        };
        section.entries().iter().map(block).collect()
    }

    /// The place of the block that a value names.
    fn named_block(&self, node: &Node) -> Result<usize, InputError> {
        let name = node.text()?;
        self.blocks
            .iter()
            .position(|block| block == name)
            .ok_or_else(|| unknown(&node.origin, "block", name, &self.blocks))
    }

    fn sex_difference(&mut self, node: &Node) -> Result<SexDifference, InputError> {
        let formed = Formed::new(node, &["dogleg", "offsets"], &[])?;
        Ok(match formed.word {
            "dogleg" => {
                SexDifference::Dogleg(self.parts(formed.only(&SexDifference::DOGLEG)?, &SexDifference::DOGLEG, &[])?)
            }
            "offsets" => SexDifference::Offsets(self.parts(
                formed.only(&SexDifference::OFFSETS)?,
                &[],
                &SexDifference::OFFSETS,
            )?),
            _ => SexDifference::Own {
                form: self.form(&Formed { shared: &["ln_ratio"], ..formed })?,
                ln_ratio: node.maybe("ln_ratio", |node| self.varying(node, &[]).map(Box::new))?,
            },
        })
    }

    fn parts(
        &mut self,
        node: &Node,
        required: &[&'static str],
        optional: &[&'static str],
    ) -> Result<Parts, InputError> {
        let given = required.iter().chain(optional.iter().filter(|key| node.optional(key).is_some()));
        given.map(|&key| Ok((key, self.varying(node.required(key)?, &[])?))).collect()
    }

    fn form(&mut self, formed: &Formed) -> Result<SelectivityForm, InputError> {
        let (node, plus_age) = (formed.node, self.dimensions.plus_age);
        let ages = node.or("first_age", Node::age, 0)?..=node.or("last_age", Node::age, plus_age)?;
        Ok(match formed.word {
            "fixed" => SelectivityForm::Fixed(formed.only(&["values"])?.required("values")?.numbers()?),
            "mirror" => SelectivityForm::Mirror(self.named_fleet(formed.only(&["fleet"])?.required("fleet")?)?),
            "blocks" => {
                let years =
                    formed.only(&["blocks"])?.required("blocks")?.numbered("years", -YEAR_LIMIT..=YEAR_LIMIT)?;
                let blocks = years.into_iter().map(|(year, name)| Ok((year, self.named_block(name)?)));
                SelectivityForm::Blocks(blocks.collect::<Result<_, InputError>>()?)
            }
            "random_walk" | "by_age" | "free" => {
                let kind = match formed.word {
                    "by_age" => AgeEntries::Logits,
                    "free" => AgeEntries::Values,
                    _ => AgeEntries::Steps,
                };
                formed.only(&[kind.key(), "first_age", "last_age", "mean_ages"])?;
                let entries = self.entries(&node.section(kind.key()))?;
                SelectivityForm::ByAge { kind, entries, ages, mean_ages: node.maybe("mean_ages", Node::ages)? }
            }
            "yearly_walk" => {
                let keys = ["first_age", "ln_at_age", "changes", "change_sd", "level_weight"];
                SelectivityForm::YearlyWalk(self.yearly_walk(formed.only(&keys)?)?)
            }
            "spline" => {
                formed.only(
                    &[&["knots", "at_knot", "first_age", "anchor_ages", "by_mean"][..], &Spline::SLOPES].concat(),
                )?;
                let values = node.required("at_knot")?.sequence(1)?.into_iter().map(|node| self.varying(node, &[]));
                SelectivityForm::Spline(Spline {
                    values: values.collect::<Result<_, _>>()?,
                    knots: node.required("knots")?.numbers()?,
                    slopes: self.parts(node, &[], &Spline::SLOPES)?,
                    first_age: *ages.start(),
                    anchor_ages: node.or("anchor_ages", Node::ages, ages)?,
                    by_mean: node.or("by_mean", Node::flag, false)?,
                })
            }
            _ => {
                let shape: CurveShape = node.required("form")?.word()?;
                formed.only(&[shape.required(), shape.optional(), &["first_age", "last_age", "floor"]].concat())?;
                let parts = self.parts(node, shape.required(), shape.optional())?;
                SelectivityForm::Shaped { shape, parts, ages, floor: node.or("floor", Node::number, 0.0)? }
            }
        })
    }

    fn entries(&mut self, node: &Node) -> Result<BTreeMap<usize, Entry>, InputError> {
        let entry = |(age, node): (i32, &Node)| {
            let entry = match () {
                () if node.is_word("repeat") => Entry::Repeat,
                () if node.is_word("other_sex") => Entry::OtherSex,
                () => Entry::Own(self.varying(node, &[])?),
            };
            Ok((age as usize, entry))
        };
        node.numbered("ages", 0..=MAX_AGE as i32)?.into_iter().map(entry).collect()
    }

    fn deviations_by_age(&mut self, node: &Node) -> Result<SelectivityDeviations, InputError> {
        let correlations = ["year_correlation", "age_correlation"];
        let keys = [
            &["ages", "sd", "older_sd", "before", "after", "normalised_years", "idle_correlations"][..],
            &correlations,
        ]
        .concat();
        let values = self.series(node, &keys)?;
        let correlations = if correlations.iter().any(|key| node.optional(key).is_some()) {
            Some([self.scalar(node.required(correlations[0])?)?, self.scalar(node.required(correlations[1])?)?])
        } else {
            None
        };
        if node.or("idle_correlations", Node::flag, false)? {
            self.compatibility.idle_correlations.insert(values);
        }
        if let Some(years) = node.maybe("normalised_years", Node::count)? {
            self.compatibility.normalised_years.insert(values, years);
        }
        let older = node.section("older_sd");
        Ok(SelectivityDeviations {
            values,
            correlations,
            sd: self.scalar(node.required("sd")?)?,
            older_sd: older.sequence(2)?.into_iter().map(|node| self.scalar(node)).collect::<Result<_, _>>()?,
            before: node.or("before", Node::word, Extension::Zero)?,
            after: node.or("after", Node::word, Extension::Zero)?,
        })
    }
}
