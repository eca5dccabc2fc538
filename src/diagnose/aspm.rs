//! The age-structured production model (Maunder and Piner 2015): can catch and the indices alone explain the trend?

use serde::{Deserialize, Serialize};

use super::edit;
use super::observation::{Kind, Source};
use super::trial::{Base, Refit, Trial};
use crate::stock::{Definition, LikelihoodWeight, RecruitmentDeviations};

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
        let with = without_ages(base);
        let mut without = with.clone();
        let recruitment = &mut without.recruitment;
        (recruitment.deviations, recruitment.autocorrelation) = (RecruitmentDeviations::default(), None);
        recruitment.deviations_from_r0 = false;
        recruitment.late_mean = None;
        recruitment.relative_sd.clear();
        recruitment.about_mean = None;
        recruitment.bias_adjustment.mode = crate::stock::BiasAdjustment::None;
        without.compatibility.sum_penalty = false;
        without.compatibility.ln_expected_term = false;
        without.compatibility.late_penalty_twice = false;
        let (plain, varying) = rayon::join(|| base.refit(without), || base.refit(with));
        let fits = [Some(base), plain.as_ref().ok(), varying.as_ref().ok()].map(|fit| fit.map(Refit::fitted));
        let index = |source: &Source<'_>| {
            let each = || source.observations.iter();
            let squares = |fitted| each().map(|own| own.error(own.predicted(fitted)).powi(2)).sum::<f64>();
            IndexFits {
                fleet: source.fleet.into(),
                times: each().map(|own| source.time(own)).collect(),
                observed: each().map(|own| own.observed()).collect(),
                predicted: fits
                    .iter()
                    .map(|fit| fit.iter().flat_map(|fit| each().map(|own| Some(own.predicted(fit)))).collect())
                    .collect(),
                rmse: fits.iter().map(|fit| Some((squares(fit.as_ref()?) / each().len() as f64).sqrt())).collect(),
            }
        };
        Self {
            indices: Source::all(&base.stock).iter().filter(|source| source.kind == Kind::Index).map(index).collect(),
            trials: vec![
                Trial::base(base),
                Trial::new("production model", &plain),
                Trial::new("with recruitment deviations", &varying),
            ],
        }
    }
}

/// With no age data, and selectivity and biology held at their estimates.
fn without_ages(base: &Base) -> Definition {
    let mut definition = base.definition();
    let of_stock_size = base.stock.recruitment.curve.parameters().iter().filter(|declared| declared.sets_stock_size);
    let free: Vec<&str> = of_stock_size.map(|declared| declared.key).chain(FREE).collect();
    let held =
        base.stock.estimated().filter(|(_, parameter)| !free.contains(&parameter.name.split('.').next().unwrap_or("")));
    edit::hold(&mut definition, &base.point(), held.map(|(id, _)| id));
    for fleet in &mut definition.fleets {
        fleet.compositions_mut().into_iter().for_each(|own| own.weight = LikelihoodWeight::of(0.0));
        let discards = fleet.catches.iter_mut().flat_map(|catches| &mut catches.discards);
        discards.flat_map(|own| &mut own.records).for_each(|record| record.sample_size = 0.0);
    }
    definition
}
