//! A model that has been read and checked, and the two ways to estimate it.

use std::fmt;
use std::path::Path;

use super::{Assessment, Error};
use crate::estimate::CHAINS;
use crate::run::StoppingGoals;
use crate::workflow::in_memory::LoadedModel;
use crate::workflow::{ModelRequest, Silent};

/// An age-structured assessment model, with its data, priors and harvest rule.
pub struct Model {
    loaded: LoadedModel,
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
        let request = ModelRequest { path: path.as_ref().to_owned(), overrides: owned(overrides) };
        Ok(Self { loaded: LoadedModel::new(&request).map_err(Error)? })
    }

    /// The name that the model gives itself, or else that of its file or folder.
    pub fn name(&self) -> &str {
        &self.loaded.stock.name
    }

    /// The input that has no effect, and the values that were filled in.
    pub fn notes(&self) -> &[String] {
        &self.loaded.sources.notes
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
        self.loaded.fit().map(Assessment::new).map_err(Error)
    }

    /// Samples the posterior on rayon's current pool of threads. Nothing is kept on disk.
    ///
    /// ```
    /// let mut sampling = baranov::Sampling::default();
    /// sampling.chains = 2;
    /// sampling.draws = Some(100);
    /// let posterior = baranov::Model::load("examples/simulated", &[])?.sample(&sampling)?;
    /// let ofl = posterior.draws("ofl", Some(2025)).unwrap();
    /// assert_eq!((ofl.len(), ofl[0].len()), (2, 100));
    /// assert!(!posterior.converged());
    /// # Ok::<(), baranov::Error>(())
    /// ```
    pub fn sample(&self, sampling: &Sampling) -> Result<Assessment, Error> {
        let goals = StoppingGoals { draws: sampling.draws, ess: sampling.ess, ..StoppingGoals::default() };
        self.loaded.sample(sampling.chains, sampling.seed, &goals, &Silent).map(Assessment::new).map_err(Error)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Model").field("name", &self.name()).finish_non_exhaustive()
    }
}
