//! The age-structured production model (Maunder and Piner 2015): can catch and the indices alone explain the trend?

use serde::{Deserialize, Serialize};

use super::edit;
use super::kind::Kind;
use super::observation::Source;
use super::trial::{Base, Refit, Trial};
use crate::model::Predictions;
use crate::stock::{BiasAdjustment, Definition, LikelihoodWeight, ObservationKind, RecruitmentDeviations};

/// The kinds of parameter that stay estimated: those of scale, fishing and the indices.
const FREE: [&str; 11] = [
    "ln_r0",
    "mean_recruitment",
    "f_mean",
    "regime",
    "recruitment_deviations",
    "initial_numbers",
    "initial_f",
    "f",
    "f_walk",
    "catchability",
    "index",
];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Aspm {
    /// The base, the production model, and that with recruitment deviations.
    pub trials: Vec<Trial>,
    pub indices: Vec<IndexFits>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct IndexFits {
    pub fleet: String,
    pub times: Vec<f64>,
    pub observed: Vec<f64>,
    /// By trial; empty if it failed.
    pub predicted: Vec<Vec<Option<f64>>>,
    /// By trial: the root mean square of the residuals.
    pub rmse: Vec<Option<f64>>,
}

impl Aspm {
    pub fn new(base: &Base) -> Self {
        let with_deviations = without_samples(base);
        let deterministic = without_recruitment_deviations(with_deviations.clone());
        let (plain, varying) = rayon::join(|| base.refit(deterministic), || base.refit(with_deviations));
        let fits = [Some(base), plain.as_ref().ok(), varying.as_ref().ok()].map(|fit| fit.map(Refit::fitted));
        let sources = Source::all(&base.stock);
        let indices = sources.iter().filter(|source| source.kind == Kind::Index);
        Self {
            indices: indices.map(|source| IndexFits::new(source, &fits)).collect(),
            trials: vec![
                Trial::base(base),
                Trial::new("production model", &plain),
                Trial::new("with recruitment deviations", &varying),
            ],
        }
    }
}

impl IndexFits {
    /// `fits` is by trial, and absent where one failed.
    fn new(source: &Source<'_>, fits: &[Option<Predictions>]) -> Self {
        let observations = &source.observations;
        let predicted = |fitted: &Predictions| -> Vec<Option<f64>> {
            observations.iter().map(|observation| Some(observation.predicted(fitted))).collect()
        };
        Self {
            fleet: source.fleet.into(),
            times: observations.iter().map(|observation| source.time(observation)).collect(),
            observed: observations.iter().map(|observation| observation.observed()).collect(),
            predicted: fits.iter().map(|fit| fit.as_ref().map(predicted).unwrap_or_default()).collect(),
            rmse: fits.iter().map(|fit| fit.as_ref().map(|fitted| rmse(source, fitted))).collect(),
        }
    }
}

/// RMSE = sqrt(sum e^2 / n), where e is the error of each prediction (Carvalho et al. 2021).
fn rmse(source: &Source<'_>, fitted: &Predictions) -> f64 {
    let errors = source.observations.iter().map(|observation| observation.error(observation.predicted(fitted)));
    let squares: f64 = errors.map(|error| error.powi(2)).sum();
    (squares / source.observations.len() as f64).sqrt()
}

/// With recruitment on its curve in every year.
fn without_recruitment_deviations(mut definition: Definition) -> Definition {
    let recruitment = &mut definition.recruitment;
    recruitment.deviations = RecruitmentDeviations::default();
    recruitment.autocorrelation = None;
    recruitment.deviations_from_r0 = false;
    recruitment.late_mean = None;
    recruitment.relative_sd.clear();
    recruitment.about_mean = None;
    recruitment.bias_adjustment.mode = BiasAdjustment::None;
    definition.compatibility.sum_penalty = false;
    definition.compatibility.ln_expected_term = false;
    definition.compatibility.late_penalty_twice = false;
    definition
}

/// With no data on ages or sizes, and with selectivity, retention and biology held at their estimates.
fn without_samples(base: &Base) -> Definition {
    let mut definition = base.definition();
    let of_stock_size = base.stock.recruitment.curve.parameters().iter().filter(|declared| declared.sets_stock_size);
    let free: Vec<&str> = of_stock_size.map(|declared| declared.key).chain(FREE).collect();
    let held = base.stock.estimated().filter(|(_, parameter)| !free.contains(&parameter.section()));
    edit::hold(&mut definition, &base.point(), held.map(|(id, _)| id));
    for fleet in &mut definition.fleets {
        for observed in fleet.observed.iter_mut() {
            if !matches!(observed.kind(), ObservationKind::Index | ObservationKind::Discards) {
                *observed.weight_mut() = LikelihoodWeight::of(0.0);
            }
        }
        let discards = fleet.catches.iter_mut().flat_map(|catches| &mut catches.discards);
        for record in discards.flat_map(|discards| &mut discards.records) {
            record.sample_size = 0.0;
        }
    }
    if let Some(tags) = &mut definition.tags {
        tags.silence();
    }
    if let Some(morphs) = &mut definition.morph_compositions {
        morphs.weight = LikelihoodWeight::of(0.0);
    }
    definition
}
