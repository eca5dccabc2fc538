//! What a study file asks for.

use std::path::{Path, PathBuf};

use crate::formats::replicates::Layout;
use crate::stock::{InputError, Origin, SimulatedError};

#[derive(Debug)]
pub struct Plan {
    pub name: String,
    pub seed: u64,
    pub replicates: usize,
    /// The share of the biomass at MSY below which a stock is overfished.
    pub overfished: f64,
    /// Without a truth, each model is run on its own data.
    pub truth: Option<Truth>,
    pub stored: Option<Layout>,
    pub models: Vec<Estimator>,
    pub cases: Vec<Case>,
    pub slurm: Slurm,
    /// Each key that a result depends on, with its value.
    pub settings: Vec<String>,
}

#[derive(Debug)]
pub struct Truth {
    pub model: PathBuf,
    pub set: Vec<String>,
    pub values: TruthValues,
    pub errors: SimulatedError,
}

#[derive(Debug)]
pub enum TruthValues {
    Given,
    Prior,
    Run(PathBuf),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Fit,
    Sample,
}

#[derive(Debug)]
pub struct Estimator {
    pub name: String,
    /// If absent, the model is the case's, or else the true one.
    pub model: Option<PathBuf>,
    pub set: Vec<String>,
    pub method: Method,
    pub draws: Option<usize>,
    pub ess: Option<usize>,
    pub origin: Origin,
}

#[derive(Debug, Default)]
pub struct Case {
    pub name: String,
    /// Overrides for the truth and the models alike.
    pub set: Vec<String>,
    /// Overrides for the truth alone.
    pub truth_set: Vec<String>,
    /// Overrides for the models alone.
    pub model_set: Vec<String>,
    /// The true model in this case, in place of the study's.
    pub truth: Option<PathBuf>,
    pub values: Option<TruthValues>,
    /// The model of each estimator that names none.
    pub model: Option<PathBuf>,
}

#[derive(Debug)]
pub struct Slurm {
    /// The most tasks in one array.
    pub tasks: usize,
    /// The most tasks that run together.
    pub at_once: Option<usize>,
    /// How often what is missing is submitted again.
    pub retries: usize,
    /// Options for `sbatch`.
    pub options: Vec<String>,
}

impl Plan {
    pub fn true_model<'a>(&'a self, case: &'a Case) -> Option<&'a Path> {
        case.truth.as_deref().or(self.truth.as_ref().map(|truth| &*truth.model))
    }

    /// The path of one model in one case, and its overrides. An estimator that names no model takes the true one, with
    /// the truth's overrides first.
    pub fn model(&self, case: &Case, estimator: &Estimator) -> Result<(PathBuf, Vec<String>), InputError> {
        let overrides = [&estimator.set[..], &case.set, &case.model_set].concat();
        if let Some(path) = estimator.model.as_ref().or(case.model.as_ref()) {
            return Ok((path.clone(), overrides));
        }
        let Some((path, truth)) = self.true_model(case).zip(self.truth.as_ref()) else {
            let problem = estimator.origin.error("the study names no model");
            return Err(problem.help("give [truth] or [models.NAME] a model"));
        };
        Ok((path.to_owned(), [&truth.set[..], &overrides].concat()))
    }
}
