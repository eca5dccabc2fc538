//! The advice under the usual changes to a model, and under the user's own.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::trial::{Base, Trial};
use super::variants;
use crate::stock::Stock;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sensitivity {
    /// The base comes first.
    pub trials: Vec<Trial>,
    /// The usual changes that do not apply to the model, and why.
    pub not_applicable: BTreeMap<String, String>,
}

impl Sensitivity {
    pub fn new(base: &Base, user_models: &[(String, Stock)]) -> Self {
        let mut changed = Vec::new();
        let mut not_applicable = BTreeMap::new();
        for (name, variant) in variants::usual(base) {
            match variant {
                Ok(definition) => changed.push((name, definition)),
                Err(reason) => {
                    not_applicable.insert(name, reason.into());
                }
            }
        }
        for (name, stock) in user_models {
            let mut name = name.clone();
            while name == "base" || changed.iter().any(|(other, _)| *other == name) {
                name += " (own)";
            }
            changed.push((name, stock.clone().into_definition()));
        }
        let mut trials = vec![Trial::base(base)];
        trials.par_extend(
            changed.into_par_iter().with_max_len(1).map(|(name, stock)| Trial::new(name, &base.refit(stock))),
        );
        if let (name, Ok(held)) = variants::lumped_with_curves_held(base)
            && let Some(place) =
                trials.iter().position(|trial| trial.failure.is_some() && name.starts_with(&trial.name))
        {
            trials.insert(place + 1, Trial::new(name, &base.refit(held)));
        }
        Self { trials, not_applicable }
    }
}
