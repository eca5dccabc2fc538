//! The chains together: warm-up with pooled adaptation, then rounds of draws.

use rand::{SeedableRng, rngs::Xoshiro256PlusPlus};
use rayon::prelude::*;

use super::chain::Chain;
use super::metric::{self, Site};
use super::plateau_search::PlateauSearch;
use super::transition::Kernel;
use super::tuning::{EARLY_MAX_DEPTH, RETUNE_ITERATIONS, WINDOWS, WINDOWS_POOLED};
use super::{Density, Error, Observer, Settings, Whitening, step_size};
use crate::{Draw, quantile};

/// Warmed-up chains, which run in parallel on the current rayon pool.
///
/// On one kind of processor, the draws depend on neither the number of threads nor how they are cut into rounds.
pub struct Sampler<D> {
    chains: Vec<Chain<D>>,
    whitening: Whitening,
    step_size: f64,
    settings: Settings,
}

impl<D: Density> Sampler<D> {
    /// Starts the chains around the whitening's centre, and adapts the metric and the step size that they share.
    ///
    /// If the observer stops it early, the sampler is valid but less well tuned.
    pub fn warm_up(
        density: D,
        whitening: Whitening,
        settings: &Settings,
        observer: &(impl Observer + ?Sized),
    ) -> Result<Self, Error> {
        let mut sampler = Self::start(density, whitening, settings)?;
        let mut plateaus = PlateauSearch::new(&mut sampler.chains, &sampler.whitening, observer);
        sampler.whitening.plateaus = plateaus.histograms();
        let mut visited: Vec<Vec<Site>> = Vec::new();
        let mut done = 0;
        for window in &WINDOWS {
            let end = (window.end * settings.warmup as f64).round() as usize;
            let max_depth =
                if visited.is_empty() { settings.max_depth.min(EARLY_MAX_DEPTH) } else { settings.max_depth };
            let sites = sampler.adapt_step_size(end - done, max_depth, observer)?;
            done = end;
            if observer.should_stop() {
                break;
            }
            if window.learns_metric {
                visited.push(sites);
                let latest: Vec<&Site> = visited.iter().rev().take(WINDOWS_POOLED).flatten().collect();
                plateaus.scan_at_chains(&mut sampler.chains);
                sampler.whitening.plateaus = plateaus.histograms();
                sampler.adopt(metric::learn(&sampler.whitening, &latest));
            }
        }
        Ok(sampler)
    }

    /// Makes more draws, and returns the new ones by chain. They may be fewer, and uneven, if the observer stops them.
    pub fn extend(
        &mut self,
        draws_per_chain: usize,
        observer: &(impl Observer + ?Sized),
    ) -> Result<Vec<Vec<Draw>>, Error> {
        self.extend_each(&vec![draws_per_chain; self.chains.len()], observer)
    }

    /// Makes more draws as [`extend`](Self::extend) does, with a count for each chain.
    pub fn extend_each(
        &mut self,
        counts: &[usize],
        observer: &(impl Observer + ?Sized),
    ) -> Result<Vec<Vec<Draw>>, Error> {
        let Settings { max_depth, thin, .. } = self.settings;
        let kernel = Kernel { whitening: &self.whitening, step_size: self.step_size, max_depth };
        self.chains
            .par_iter_mut()
            .zip(counts)
            .with_max_len(1)
            .map(|(chain, &count)| chain.sample(kernel, count, thin, observer))
            .collect()
    }

    /// Goes on from one position for each chain, with the [`tuning`](Self::tuning) of an earlier sampler. Its random
    /// numbers are new as long as `stream` is above 0, and has not been used with this seed.
    pub fn resume(
        density: D,
        (whitening, step_size): (Whitening, f64),
        positions: &[Vec<f64>],
        settings: &Settings,
        stream: u64,
    ) -> Result<Self, Error> {
        settings.check()?;
        let dimension = density.dimension();
        if let Some(other) =
            positions.iter().map(Vec::len).chain([whitening.dimension()]).find(|&other| other != dimension)
        {
            return Err(Error::Dimension { density: dimension, whitening: other });
        }
        let mut seeds = rand::rngs::ChaCha8Rng::seed_from_u64(settings.seed);
        seeds.set_stream(stream);
        let chain = |(index, position): (usize, &Vec<f64>)| {
            Chain::resume(index, density.clone(), &whitening, Xoshiro256PlusPlus::from_rng(&mut seeds), position)
        };
        let chains = positions.iter().enumerate().map(chain).collect::<Result<_, _>>()?;
        Ok(Self { chains, whitening, step_size, settings: settings.clone() })
    }

    /// Keeps every draw from now on.
    pub fn stop_thinning(&mut self) {
        self.settings.thin = 1;
    }

    /// The metric and the step size.
    pub fn tuning(&self) -> (&Whitening, f64) {
        (&self.whitening, self.step_size)
    }

    /// Where each chain stands.
    pub fn positions(&self) -> Vec<Vec<f64>> {
        self.chains.iter().map(|chain| chain.position().to_vec()).collect()
    }

    /// Re-learns the metric from the draws so far (evenly thinned, if they are many), then adapts the step size to a
    /// new target in a short run whose draws are thrown away.
    pub fn retune(&mut self, target_accept: f64, observer: &(impl Observer + ?Sized)) -> Result<(), Error> {
        let settings = Settings { target_accept, ..self.settings };
        settings.check()?;
        self.step_size = step_size::retarget(self.step_size, self.settings.target_accept, target_accept);
        self.settings = settings;
        let sites: Vec<&Site> = self.chains.iter().flat_map(Chain::remembered).collect();
        self.adopt(metric::learn(&self.whitening, &sites));
        self.adapt_step_size(RETUNE_ITERATIONS, self.settings.max_depth, observer)?;
        Ok(())
    }

    /// How often the density has been evaluated, over all chains, warm-up included.
    pub fn gradients(&self) -> u64 {
        self.chains.iter().map(Chain::gradients).sum()
    }

    fn start(density: D, whitening: Whitening, settings: &Settings) -> Result<Self, Error> {
        settings.check()?;
        let dimension = density.dimension();
        if dimension == 0 {
            return Err(Error::NoParameters);
        }
        if dimension != whitening.dimension() {
            return Err(Error::Dimension { density: dimension, whitening: whitening.dimension() });
        }
        let mut seeds = rand::rngs::ChaCha8Rng::seed_from_u64(settings.seed);
        let chains = (0..settings.chains)
            .map(|index| Chain::start(index, density.clone(), &whitening, Xoshiro256PlusPlus::from_rng(&mut seeds)))
            .collect::<Result<_, _>>()?;
        let step_size = step_size::initial(dimension, settings.target_accept);
        Ok(Self { chains, whitening, step_size, settings: settings.clone() })
    }

    /// Lets each chain search for a step size, and takes the median, which one stuck chain cannot drag down.
    /// Returns the sites that the chains visited.
    fn adapt_step_size(
        &mut self,
        iterations: usize,
        max_depth: u32,
        observer: &(impl Observer + ?Sized),
    ) -> Result<Vec<Site>, Error> {
        let kernel = Kernel { whitening: &self.whitening, step_size: self.step_size, max_depth };
        let adapt = |chain: &mut Chain<D>| chain.adapt(kernel, self.settings.target_accept, iterations, observer);
        let (step_sizes, sites): (Vec<f64>, Vec<Vec<Site>>) =
            self.chains.par_iter_mut().with_max_len(1).map(adapt).collect::<Result<_, _>>()?;
        self.step_size = quantile(&step_sizes, 0.5);
        Ok(sites.into_iter().flatten().collect())
    }

    /// Moves to a newly learned whitening, if there is one.
    fn adopt(&mut self, learned: Option<Whitening>) {
        if let Some(mut whitening) = learned {
            whitening.plateaus = std::mem::take(&mut self.whitening.plateaus);
            for chain in &mut self.chains {
                chain.rewhiten(&whitening);
            }
            self.whitening = whitening;
        }
    }
}
