//! The advice at each step from one model to another.

use rayon::prelude::*;
use serde::Serialize;

use super::trial::{Attempt, Base, Fit, Refit, Trial};
use crate::advice::Scalar;
use crate::estimate::{Posterior, Sampling, Start, Target};
use crate::formats::native::bridge::Change;
use crate::model::ObjectiveKind;
use crate::stock::{InputError, Stock};

#[derive(Serialize)]
pub struct Bridge {
    /// Whether its numbers are posterior medians, and not estimates at the mode.
    pub sampled: bool,
    /// The first is the old model.
    pub steps: Vec<Step>,
}

#[derive(Serialize)]
pub struct Step {
    #[serde(flatten)]
    pub trial: Trial,
    pub changes: Vec<Change>,
}

impl Bridge {
    /// Each step has a name, its changes, and a model unless those leave none that is valid.
    pub fn new(
        old: &Base,
        steps: Vec<(String, Vec<Change>, Result<Stock, InputError>)>,
        sampling: Option<&Sampling>,
    ) -> Self {
        let step = |(name, changes, stock): (String, Vec<Change>, Result<Stock, InputError>)| {
            let stock = stock.map_err(|problem| format!("these changes need later ones ({})", problem.message));
            let attempt: Attempt = stock.and_then(|stock| old.refit(stock.into_definition()));
            let mut trial = Trial::new(name, &attempt);
            if let (Ok(refit), Some(sampling)) = (&attempt, sampling) {
                let fit = sample(refit, sampling);
                trial.failure = fit.as_ref().err().cloned();
                trial.fit = fit.ok();
            }
            Step { trial, changes }
        };
        Self { sampled: sampling.is_some(), steps: steps.into_par_iter().with_max_len(1).map(step).collect() }
    }
}

/// A fit with medians in place of its estimates.
fn sample(refit: &Refit, sampling: &Sampling) -> Result<Fit, String> {
    let Refit { stock, policy, .. } = refit;
    let posterior = Target::new(stock, ObjectiveKind::Posterior)
        .and_then(|target| sampling.run((stock, policy, &target), Start::New, None, &|_| ()));
    let Posterior { draws, convergence, advice, .. } =
        posterior.map_err(|error| error.to_string())?.ok_or("it was stopped")?;
    if !convergence.converged {
        return Err(format!("sampling did not converge: {}", convergence.failures.join("; ")));
    }
    Ok(Fit::new(refit, &advice, |scalar: &Scalar| {
        Some(draws.spread(scalar)?.centre).filter(|median| median.is_finite())
    }))
}
