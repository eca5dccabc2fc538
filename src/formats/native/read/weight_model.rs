//! The model of a fishery's weight at age, and the table of its samples.

use std::ops::RangeInclusive;

use super::data::year;
use super::parameter::Reader;
use crate::formats::native::tree::Node;
use crate::formats::table::Table;
use crate::stock::{Effects, InputError, WeightModel, WeightSample, WeightSource, Year};

const SETTINGS: [&str; 7] = ["fleet", "first_year", "ages", "old_age", "curve_weight", "held_year", "scales"];

impl Reader<'_> {
    pub(super) fn weight_model(
        &mut self,
        node: Option<&Node>,
        samples: Option<&Table>,
    ) -> Result<Option<WeightModel>, InputError> {
        let Some(node) = node else {
            let note =
                |own: &Table| format!("the samples of weights have no effect without weight_model ({})", own.origin());
            self.sources.notes.extend(samples.map(note));
            return Ok(None);
        };
        node.keys(&[&SETTINGS[..], &WeightModel::CURVE, &WeightModel::EFFECTS].concat())?;
        let ages = node.required("ages")?.ages()?;
        let samples = samples.ok_or_else(|| node.origin.error("weight_model needs tables.weight_samples"))?;
        let (mut sources, scales) = (sources(samples, &ages)?, node.section("scales"));
        scales.only("name of samples", &Vec::from_iter(sources.iter().map(|own| &own.name)))?;
        for source in &mut sources {
            let given = scales.section(&source.name);
            let given = given.sequence(*ages.start() as i32)?.into_iter().map(|node| self.scalar(node));
            source.scales = given.collect::<Result<_, _>>()?;
        }
        let [young, old, retention, coefficient] = WeightModel::CURVE.map(|key| self.scalar(node.required(key)?));
        let first_year = node.or("first_year", Node::year, self.calendar.first_year)?;
        let [cohorts, years] = WeightModel::EFFECTS.map(|key| self.effects(node.required(key)?, first_year));
        Ok(Some(WeightModel {
            fleet: self.named_fleet(node.required("fleet")?)?,
            first_year,
            old_age: node.or("old_age", Node::age, *ages.end())?,
            ages,
            curve: [young?, old?, retention?, coefficient?],
            effects: [cohorts?, years?],
            curve_weight: node.or("curve_weight", Node::number, 0.0)?,
            held_year: node.maybe("held_year", Node::year)?,
            sources,
        }))
    }

    fn effects(&mut self, node: &Node, first_year: Year) -> Result<Effects, InputError> {
        let values = self.series(node, &["sd"])?;
        if self.parameters[values].shape.years().is_some_and(|years| *years.start() <= first_year) {
            self.sources.notes.push(node.note(&format!("has no effect on the weights until after {first_year}")));
        }
        Ok(Effects { values, sd: self.scalar(node.required("sd")?)? })
    }
}

/// A sample is a row of means and a row of their standard errors.
fn sources(table: &Table, ages: &RangeInclusive<usize>) -> Result<Vec<WeightSource>, InputError> {
    let columns = table.expect_ages(&["name", "year", "quantity"], &[])?;
    if !columns.iter().copied().eq(ages.clone()) {
        let problem = table.origin().error("the ages of the samples are not those of weight_model.ages");
        return Err(problem.help(format!("give a column for each age from {} to {}", ages.start(), ages.end())));
    }
    let mut sources: Vec<WeightSource> = Vec::new();
    for row in table.rows() {
        let (name, year) = (row.text("name"), year(&row)?);
        if sources.iter().all(|own| own.name != name) {
            sources.push(WeightSource { name: name.into(), scales: Vec::new(), samples: Vec::new() });
        }
        let place = sources.iter().take_while(|own| own.name != name).count();
        let samples = &mut sources[place].samples;
        let place = samples.iter().take_while(|own| own.year != year).count();
        if place == samples.len() {
            samples.push(WeightSample { year, means: Vec::new(), errors: Vec::new(), origin: row.origin.clone() });
        }
        let WeightSample { means, errors, .. } = &mut samples[place];
        let values = if row.choice("quantity", &["mean", "se"])? == 0 { means } else { errors };
        if !std::mem::replace(values, row.by_age(&columns)?).is_empty() {
            return Err(row.origin.column("year").error(format!("this row for {year} is given twice")));
        }
    }
    let mut samples = sources.iter().flat_map(|own| &own.samples);
    match samples.find(|own| own.means.is_empty() || own.errors.is_empty()) {
        Some(half) => Err(half.origin.column("quantity").error("the sample needs a row of mean and a row of se")),
        None => Ok(sources),
    }
}
