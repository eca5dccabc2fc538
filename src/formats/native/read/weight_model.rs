//! The model of a fishery's weight at age, and the table of its samples.

use super::cells::year;
use super::parameter::Reader;
use crate::formats::native::keys::{Ages, weight_effects, weight_model};
use crate::formats::native::tree::Node;
use crate::formats::table::Table;
use crate::stock::{Effects, InputError, WeightModel, WeightSample, WeightSource, Year};

impl Reader<'_> {
    pub(super) fn weight_model(
        &mut self,
        node: Option<&Node>,
        samples: Option<&Table>,
    ) -> Result<Option<WeightModel>, InputError> {
        let Some(node) = node else {
            if let Some(table) = samples {
                let note = format!("the samples of weights have no effect without weight_model ({})", table.origin());
                self.sources.notes.push(note);
            }
            return Ok(None);
        };
        node.keys(&weight_model::names())?;
        let ages = node.read(weight_model::AGES)?;
        let samples = samples.ok_or_else(|| node.origin.error("weight_model needs tables.weight_samples"))?;
        let mut sources = sources(samples, &ages)?;
        let scales = node.section(weight_model::SCALES);
        scales.only("name of samples", &Vec::from_iter(sources.iter().map(|source| &source.name)))?;
        for source in &mut sources {
            for scale in scales.section(&source.name).sequence(*ages.start() as i32)? {
                source.scales.push(self.scalar(scale)?);
            }
        }
        let [young, old, retention, coefficient] = WeightModel::CURVE;
        let curve = [
            self.scalar(node.required(young)?)?,
            self.scalar(node.required(old)?)?,
            self.scalar(node.required(retention)?)?,
            self.scalar(node.required(coefficient)?)?,
        ];
        let first_year = node.read_or(weight_model::FIRST_YEAR, self.calendar.first_year)?;
        let [cohorts, years] = WeightModel::EFFECTS;
        let effects =
            [self.effects(node.required(cohorts)?, first_year)?, self.effects(node.required(years)?, first_year)?];
        Ok(Some(WeightModel {
            fleet: self.named_fleet(node.required(weight_model::FLEET)?)?,
            first_year,
            old_age: node.read_or(weight_model::OLD_AGE, *ages.end())?,
            ages,
            curve,
            effects,
            curve_weight: node.read(weight_model::CURVE_WEIGHT)?,
            held_year: node.read(weight_model::HELD_YEAR)?,
            sources,
        }))
    }

    fn effects(&mut self, node: &Node, first_year: Year) -> Result<Effects, InputError> {
        let values = self.series(node, &weight_effects::names())?;
        if self.parameters[values].shape.years().is_some_and(|years| *years.start() <= first_year) {
            self.sources.notes.push(node.note(&format!("has no effect on the weights until after {first_year}")));
        }
        Ok(Effects { values, sd: self.scalar(node.required(weight_effects::SD)?)? })
    }
}

/// A sample is a row of means and a row of their standard errors.
fn sources(table: &Table, ages: &Ages) -> Result<Vec<WeightSource>, InputError> {
    let columns = table.expect_ages(&["name", "year", "quantity"], &[])?;
    if !columns.iter().copied().eq(ages.clone()) {
        let problem = table.origin().error("the ages of the samples are not those of weight_model.ages");
        return Err(problem.help(format!("give a column for each age from {} to {}", ages.start(), ages.end())));
    }
    let mut sources: Vec<WeightSource> = Vec::new();
    for row in table.rows() {
        let name = row.text("name");
        let year = year(&row)?;
        let place = sources.iter().position(|source| source.name == name).unwrap_or(sources.len());
        if place == sources.len() {
            sources.push(WeightSource { name: name.into(), scales: Vec::new(), samples: Vec::new() });
        }
        let samples = &mut sources[place].samples;
        let place = samples.iter().position(|sample| sample.year == year).unwrap_or(samples.len());
        if place == samples.len() {
            samples.push(WeightSample { year, means: Vec::new(), errors: Vec::new(), origin: row.origin.clone() });
        }
        let WeightSample { means, errors, .. } = &mut samples[place];
        let values = if row.choice("quantity", &["mean", "se"])? == 0 { means } else { errors };
        if !std::mem::replace(values, row.by_age(&columns)?).is_empty() {
            return Err(row.origin.column("year").error(format!("this row for {year} is given twice")));
        }
    }
    let mut samples = sources.iter().flat_map(|source| &source.samples);
    match samples.find(|sample| sample.means.is_empty() || sample.errors.is_empty()) {
        Some(half) => Err(half.origin.column("quantity").error("the sample needs a row of mean and a row of se")),
        None => Ok(sources),
    }
}
