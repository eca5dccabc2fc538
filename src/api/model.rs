//! A model that has been read and checked, and the two ways to estimate it.

use std::fmt;
use std::path::Path;

use super::assessment::Source;
use super::{Assessment, Error};
use crate::advice::HarvestControlRule;
use crate::error;
use crate::estimate::{self, CHAINS, Mode, Start, StoppingRule, Target};
use crate::formats::{self, Sources};
use crate::model::ObjectiveKind;
use crate::stock::{InputError, Stock};
use crate::workflow::{Effect, Warnings};

/// An age-structured assessment model, with its data, priors and harvest rule.
pub struct Model {
    stock: Stock,
    policy: HarvestControlRule,
    sources: Sources,
}

/// How to sample. The default is four chains, until they have converged.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sampling {
    /// From 1 to 256.
    pub chains: usize,
    /// The same seed gives the same draws at any number of threads.
    pub seed: u64,
    /// Stop at so many draws for each chain, converged or not.
    pub draws: Option<usize>,
    /// Go on past convergence, to this least bulk and tail effective sample size.
    pub ess: Option<usize>,
}

impl Default for Sampling {
    fn default() -> Self {
        Self { chains: CHAINS, seed: 1, draws: None, ess: None }
    }
}

impl Sampling {
    fn checked(&self, stock: &Stock) -> Result<estimate::Sampling, InputError> {
        if !(1..=estimate::MAX_CHAINS).contains(&self.chains) || self.draws == Some(0) {
            return Err(InputError::new(format!(
                "sampling takes 1 to {} chains, and a draw or more",
                estimate::MAX_CHAINS
            )));
        }
        let goals = StoppingRule { draws: self.draws, ess: self.ess.map(|ess| ess as f64), ..StoppingRule::default() };
        let sampling = estimate::Sampling { chains: self.chains, ..estimate::Sampling::new(self.seed, goals) };
        estimate::check_size(stock, self.chains, sampling.warmup, self.draws).map(|()| sampling)
    }
}

pub(super) fn owned(overrides: &[&str]) -> Vec<String> {
    overrides.iter().map(ToString::to_string).collect()
}

impl Model {
    /// Reads a Stock Synthesis folder, an ASAP `.dat` file, a pollock run folder, or a native `model.toml` or its folder.
    /// Each override is a `key=value` of the model file, as after `--set`.
    ///
    /// ```
    /// let model = baranov::Model::load("examples/simulated", &["natural_mortality.fixed=0.3"])?;
    /// assert_eq!(model.name(), "simulated");
    /// # Ok::<(), baranov::Error>(())
    /// ```
    pub fn load(path: impl AsRef<Path>, overrides: &[&str]) -> Result<Self, Error> {
        let mut sources = Sources::default();
        let stock = formats::load(path.as_ref(), &owned(overrides), &mut sources).map_err(Error::input)?;
        Ok(Self { policy: HarvestControlRule::new(&stock).map_err(Error::input)?, stock, sources })
    }

    /// Its own name, or else that of its file or folder.
    pub fn name(&self) -> &str {
        &self.stock.name
    }

    /// The input that has no effect, and the values that were filled in.
    pub fn notes(&self) -> &[String] {
        &self.sources.notes
    }

    /// Finds the mode, with asymptotic errors.
    ///
    /// ```
    /// let fit = baranov::Model::load("examples/simulated", &[])?.fit()?;
    /// let mortality = fit.estimate("natural_mortality", None).unwrap();
    /// // The data were simulated with 0.3.
    /// assert!(fit.converged() && mortality.lower < 0.3 && 0.3 < mortality.upper);
    /// # Ok::<(), baranov::Error>(())
    /// ```
    pub fn fit(&self) -> Result<Assessment, Error> {
        let mode = Mode::find(&self.stock, &self.policy).map_err(Error::input)?;
        let ranked = Warnings::of_fit(&self.stock, &self.policy, &mode, &self.sources.warnings).ranked();
        let warnings = mode.fault().into_iter().chain(mode.remedy()).chain(ranked).collect();
        let advice = self.policy.at_mode(&mode.uncertainty.basis);
        Ok(Assessment::new(mode.converged(), warnings, &advice, Source::Mode(mode.estimates(&self.policy))))
    }

    /// Samples the posterior on rayon's current pool of threads. Nothing is kept on disk.
    ///
    /// ```
    /// let mut sampling = baranov::Sampling::default();
    /// (sampling.chains, sampling.draws) = (2, Some(100));
    /// let posterior = baranov::Model::load("examples/simulated", &[])?.sample(&sampling)?;
    /// let ofl = posterior.draws("ofl", Some(2025)).unwrap();
    /// assert_eq!((ofl.len(), ofl[0].len()), (2, 100));
    /// assert!(!posterior.converged());
    /// # Ok::<(), baranov::Error>(())
    /// ```
    pub fn sample(&self, sampling: &Sampling) -> Result<Assessment, Error> {
        self.posterior(sampling).map_err(Error)
    }

    fn posterior(&self, sampling: &Sampling) -> Result<Assessment, error::Error> {
        let (sampling, target) = (sampling.checked(&self.stock)?, Target::new(&self.stock, ObjectiveKind::Posterior)?);
        let posterior = sampling.run((&self.stock, &self.policy, &target), Start::New, None, &|_| {})?;
        let posterior =
            posterior.ok_or_else(|| error::Error::Failure("the sampler stopped before its first draw".into()))?;
        let of_draws = Warnings::of_draws(&self.stock, &target, &posterior);
        let estimate::Posterior { draws, verdict, advice, .. } = posterior;
        let strains = verdict.shares_of_draws.iter().filter_map(|(strain, &share)| strain.in_draws(share));
        let mut warnings =
            Warnings::of_model(&self.stock, &self.policy, ObjectiveKind::Posterior, &self.sources.warnings);
        warnings.add(Effect::LimitReached, strains);
        let warnings = [verdict.failures.clone(), of_draws.and(warnings).ranked()].concat();
        Ok(Assessment::new(verdict.converged, warnings, &advice, Source::Draws(draws)))
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Model").field("name", &self.name()).finish_non_exhaustive()
    }
}
