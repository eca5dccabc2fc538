//! The chains together: warm-up with pooled adaptation, then rounds of draws.

use rand::{SeedableRng, rngs::Xoshiro256PlusPlus};

use super::chain::Chain;
use super::learning::Linear;
use super::metric::Site;
use super::plateau_search::PlateauSearch;
use super::step_size::Search;
use super::transition::Kernel;
use super::tuning::{ITERATIONS_TO_REPLACE_FLOW, RETUNE_FLOW_STEPS, RETUNE_ITERATIONS, WINDOWS};
use super::turns::in_turns;
use super::{Density, Error, Observer, Settings, Whitening, step_size};
use crate::{Draw, quantile};

/// Warmed-up chains, which run in parallel on the current rayon pool.
///
/// On one kind of processor, the draws depend on neither the number of threads nor how they are cut into rounds.
pub struct Sampler<D> {
    chains: Vec<Chain<D>>,
    whitening: Whitening,
    plateaus: PlateauSearch,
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
        sampler.plateaus = PlateauSearch::new(&mut sampler.chains, &sampler.whitening, observer);
        sampler.whitening.plateaus = sampler.plateaus.histograms();
        let first_learning = if sampler.whitening.flow.is_empty() { 0 } else { ITERATIONS_TO_REPLACE_FLOW };
        let mut done = 0;
        for window in &WINDOWS {
            let end = (window.end * settings.warmup as f64).round() as usize;
            sampler.adapt_step_size(end - done, window.max_depth.min(settings.max_depth), observer);
            done = end;
            if observer.should_stop() {
                break;
            }
            if let Some(flow_steps) = window.flow_steps.filter(|_| done >= first_learning) {
                sampler.learn(flow_steps, observer);
            }
            if !window.keeps_sites {
                sampler.chains.iter_mut().for_each(Chain::forget);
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
        let mut draws = vec![Vec::new(); counts.len().min(self.chains.len())];
        in_turns(self.chains.iter_mut().zip(counts).zip(&mut draws), |((chain, count), draws)| {
            let draw = if draws.len() < **count { chain.draw(kernel, thin, observer) } else { None };
            draw.map(|draw| draws.push(draw)).is_some()
        });
        Ok(draws)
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
        Ok(Self { chains, whitening, plateaus: PlateauSearch::default(), step_size, settings: settings.clone() })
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

    /// Re-learns the metric from the transitions so far (evenly thinned, if they are many), then adapts the step size to a
    /// new target in a short run whose draws are thrown away.
    pub fn retune(&mut self, target_accept: f64, observer: &(impl Observer + ?Sized)) -> Result<(), Error> {
        let settings = Settings { target_accept, ..self.settings };
        settings.check()?;
        self.step_size = step_size::retarget(self.step_size, self.settings.target_accept, target_accept);
        self.settings = settings;
        self.learn(RETUNE_FLOW_STEPS, observer);
        self.adapt_step_size(RETUNE_ITERATIONS, self.settings.max_depth, observer);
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
        Ok(Self { chains, whitening, plateaus: PlateauSearch::default(), step_size, settings: settings.clone() })
    }

    /// Lets each chain search for a step size, and takes the median, which one stuck chain cannot drag down.
    fn adapt_step_size(&mut self, iterations: usize, max_depth: u32, observer: &(impl Observer + ?Sized)) {
        let kernel = Kernel { whitening: &self.whitening, step_size: self.step_size, max_depth };
        let mut searches = vec![Search::new(self.step_size, self.settings.target_accept); self.chains.len()];
        let chains = self.chains.iter_mut().zip(&mut searches);
        in_turns(chains, |(chain, search)| {
            let goes_on = search.iterations() < iterations && !observer.should_stop();
            if goes_on {
                chain.adapt(kernel, search, observer);
            }
            goes_on
        });
        self.step_size = quantile(&Vec::from_iter(searches.iter().map(Search::settled)), 0.5);
    }

    /// Moves to a whitening that is learned from the sites so far, unless they give none.
    fn learn(&mut self, flow_steps: usize, observer: &(impl Observer + ?Sized)) {
        let sites: Vec<Site> = self.chains.iter().flat_map(Chain::remembered).cloned().collect();
        let Some(linear) = Linear::learn(&self.whitening, &sites) else { return };
        self.plateaus.add(linear.histograms());
        let scan = || self.plateaus.scan_at_chains(&mut self.chains);
        let (flow, ()) = rayon::join(|| linear.flow(flow_steps), scan);
        if let Some(whitening) = linear.whitening(flow, self.plateaus.histograms()) {
            for chain in &mut self.chains {
                chain.rewhiten(&whitening);
            }
            self.whitening = whitening;
        }
        observer.adapted(&linear.shapes());
    }
}
