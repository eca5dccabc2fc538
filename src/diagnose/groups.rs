//! The checks' draws in `posterior.nc`, under ArviZ's names.

use std::collections::BTreeMap;

use chains::netcdf::{Coordinates, Dimension, Group, Values, Variable};

use super::checks::{Checked, Checks, SourceCheck};
use crate::error::Error;
use crate::run::{StoredRun, storable};

impl Checks {
    /// Adds the groups that a sampled run lacks.
    pub fn keep(&self, run: &StoredRun) -> Result<(), Error> {
        let by_source = |values: fn(&[Checked]) -> Vec<f64>| {
            let variable = |source: &SourceCheck| {
                let name = storable(&name(source));
                let dimension =
                    Dimension { name: format!("{name}_observation"), coordinates: Coordinates::Labels(labels(source)) };
                floats(name, vec![dimension], values(&source.observations))
            };
            self.predictive.iter().map(variable).collect::<Vec<_>>()
        };
        let prefixed = |source| labels(source).into_iter().map(move |label| format!("{} {label}", name(source)));
        let all = Dimension {
            name: "observation".into(),
            coordinates: Coordinates::Labels(self.predictive.iter().flat_map(prefixed).collect()),
        };
        let columns: Vec<_> = self
            .predictive
            .iter()
            .flat_map(|source| &source.observations)
            .map(|checked| &checked.ln_likelihood)
            .collect();
        let pointwise = (!columns.is_empty()).then(|| floats("observations".into(), vec![all], interleaved(&columns)));
        let priors =
            self.priors.iter().map(|prior| floats(storable(&prior.parameter), Vec::new(), prior.ln_prior.clone()));
        let by_draw = groups([
            ("log_likelihood", pointwise.into_iter().collect()),
            (
                "posterior_predictive",
                by_source(|all| interleaved(&all.iter().map(|checked| &checked.replicates).collect::<Vec<_>>())),
            ),
            ("log_prior", priors.collect()),
        ]);
        let observed = by_source(|all| all.iter().map(|checked| checked.observed).collect());
        run.add_groups(&by_draw, &groups([("observed_data", observed)]))
    }
}

fn name(source: &SourceCheck) -> String {
    let name = format!("{}.{}", source.kind.words().replace(' ', "_"), source.fleet);
    if source.subset.is_empty() { name } else { format!("{name}.{}", source.subset) }
}

/// The year and month of each observation, numbered where they repeat.
fn labels(source: &SourceCheck) -> Vec<String> {
    let mut counts = BTreeMap::new();
    let label = |checked: &Checked| {
        let date = format!("{} month {}", checked.year, checked.month);
        match *counts.entry(date.clone()).and_modify(|count| *count += 1).or_insert(1) {
            1 => date,
            count => format!("{date} ({count})"),
        }
    };
    source.observations.iter().map(label).collect()
}

/// The columns' values, draw after draw.
fn interleaved(columns: &[&Vec<f64>]) -> Vec<f64> {
    (0..columns[0].len()).flat_map(|draw| columns.iter().map(move |column| column[draw])).collect()
}

fn floats(name: String, dimensions: Vec<Dimension>, values: Vec<f64>) -> Variable {
    Variable { name, dimensions, values: Values::Floats(values), attributes: Vec::new() }
}

/// The groups that have any variables.
fn groups<const N: usize>(all: [(&str, Vec<Variable>); N]) -> Vec<Group> {
    let filled = all.into_iter().filter(|(_, variables)| !variables.is_empty());
    filled.map(|(name, variables)| Group { name: name.into(), attributes: Vec::new(), variables }).collect()
}
