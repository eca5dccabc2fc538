//! Fits, samples and advises without writing anything, for callers that keep the results themselves.

use std::path::Path;
use std::time::Instant;

use super::sampling::{lognormal_advice, stopping_rule};
use super::warnings::{self, ReadModel};
use super::{ModelRequest, Observer, Progress};
use crate::advice::{HarvestControlRule, Specification};
use crate::error::Error;
use crate::estimate::{Draws, Estimate, MAX_CHAINS, Mode, Sampling, Start, Target, check_size};
use crate::formats::Sources;
use crate::model::ObjectiveKind;
use crate::run::{Scenario, StoppingGoals, StoredRun};
use crate::stock::{InputError, Stock};

/// A model that has been read and checked.
pub struct LoadedModel {
    pub stock: Stock,
    pub sources: Sources,
    rule: HarvestControlRule,
}

pub struct Assessment {
    pub converged: bool,
    pub warnings: Vec<String>,
    pub advice: Specification,
    /// Beside a posterior under Tier 1: the advice from the mode, if the fit converges.
    pub lognormal_advice: Option<Specification>,
    pub estimates: Estimates,
}

pub enum Estimates {
    AtMode(Vec<Estimate>),
    Posterior(Draws),
}

impl LoadedModel {
    pub fn new(model: &ModelRequest) -> Result<Self, Error> {
        let (stock, sources) = model.read()?;
        let rule = HarvestControlRule::new(&stock)?;
        Ok(Self { stock, sources, rule })
    }

    fn as_read(&self) -> ReadModel<'_> {
        ReadModel { stock: &self.stock, rule: &self.rule, reader_warnings: &self.sources.warnings }
    }

    pub fn fit(&self) -> Result<Assessment, Error> {
        let mode = Mode::find(&self.stock, &self.rule)?;
        Ok(Assessment {
            converged: mode.converged(),
            warnings: warnings::of_fit_with_failures(self.as_read(), &mode),
            advice: self.rule.at_mode(&mode.uncertainty.rule_inputs),
            lognormal_advice: None,
            estimates: Estimates::AtMode(mode.estimates(&self.rule)),
        })
    }

    pub fn sample(
        &self,
        chains: usize,
        seed: u64,
        goals: &StoppingGoals,
        observer: &dyn Observer,
    ) -> Result<Assessment, Error> {
        let Self { stock, rule, .. } = self;
        if !(1..=MAX_CHAINS).contains(&chains) || goals.draws == Some(0) {
            return Err(InputError::new(format!("sampling takes 1 to {MAX_CHAINS} chains, and a draw or more")).into());
        }
        let sampling = Sampling { chains, ..Sampling::new(seed, stopping_rule(goals, Instant::now(), observer)) };
        check_size(stock, chains, sampling.warmup, goals.draws)?;
        let target = Target::new(stock, ObjectiveKind::Posterior)?;
        let posterior = sampling
            .run((stock, rule, &target), Start::New, None, &|event| observer.progress(Progress::Sampler(event)))?
            .ok_or_else(|| Error::Failure("the sampler stopped before its first draw".into()))?;
        Ok(Assessment {
            converged: posterior.convergence.converged,
            warnings: warnings::of_posterior_with_failures(self.as_read(), &target, &posterior),
            advice: posterior.advice,
            lognormal_advice: lognormal_advice(stock, rule, observer).flatten(),
            estimates: Estimates::Posterior(posterior.draws),
        })
    }
}

/// The first management year's advice from a stored run, under overrides of the keys that a scenario may set.
pub fn advise(path: &Path, overrides: &[String]) -> Result<Assessment, Error> {
    let run = StoredRun::open(path)?;
    let mut sources = Sources::default();
    let stock = &Stock::new(run.model(None, overrides, &mut sources)?)?;
    let rule = &HarvestControlRule::new(stock)?;
    let scenario = Scenario::new(&run, stock, rule)?;
    let converged = scenario.is_sound(&run);
    let estimates = match scenario.quantities {
        Some(draws) => Estimates::Posterior(draws),
        None => Estimates::AtMode(scenario.mode.map(|mode| mode.estimates(rule)).unwrap_or_default()),
    };
    let read = ReadModel { stock, rule, reader_warnings: &sources.warnings };
    Ok(Assessment {
        converged,
        warnings: warnings::of_stored_advice(read, &scenario.warnings),
        advice: scenario.first.specification,
        lognormal_advice: None,
        estimates,
    })
}
