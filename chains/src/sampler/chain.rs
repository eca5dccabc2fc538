//! One chain, as plain data that any thread can carry on.

use rand::{RngExt, rngs::Xoshiro256PlusPlus};
use rand_distr::StandardNormal;

use super::metric::{Memory, Site};
use super::step_size::Search;
use super::transition::{Kernel, State, Target};
use super::tuning::{START_ATTEMPTS, START_DISPERSION, START_DROP_RATIO, START_SHRINKAGE, STEP_SIZE_JITTER};
use super::{Density, Error, Observer, Whitening};
use crate::Draw;

pub struct Chain<D> {
    index: usize,
    target: Target<D>,
    state: State,
    generator: Xoshiro256PlusPlus,
    memory: Memory,
}

impl<D: Density> Chain<D> {
    /// Starts at a random point around the whitening's centre.
    pub fn start(
        index: usize,
        density: D,
        whitening: &Whitening,
        mut generator: Xoshiro256PlusPlus,
    ) -> Result<Self, Error> {
        let mut target = Target::new(density, whitening);
        let state = disperse(&mut target, whitening, &mut generator).ok_or(Error::NoStart { chain: index })?;
        Ok(Self { index, target, state, generator, memory: Memory::default() })
    }

    /// Goes on from a position that a chain has reached.
    pub fn resume(
        index: usize,
        density: D,
        whitening: &Whitening,
        generator: Xoshiro256PlusPlus,
        position: &[f64],
    ) -> Result<Self, Error> {
        let mut target = Target::new(density, whitening);
        let state =
            target.state_at(whitening, whitening.whiten_one(position)).ok_or(Error::NoStart { chain: index })?;
        Ok(Self { index, target, state, generator, memory: Memory::default() })
    }

    pub fn position(&self) -> &[f64] {
        &self.state.original.position
    }

    pub fn gradients(&self) -> u64 {
        self.target.gradients
    }

    /// A thinned record of the kept draws.
    pub fn remembered(&self) -> &[Site] {
        &self.memory.sites
    }

    /// Expresses the chain's state in new whitened coordinates.
    pub fn rewhiten(&mut self, whitening: &Whitening) {
        let State { original, whitened, .. } = &mut self.state;
        whitened.position = whitening.whiten_one(&original.position);
        let factor = whitening.factor();
        factor.multiply::<true>(&original.gradient, &mut whitened.gradient, &mut factor.scratch());
    }

    /// Runs a window of warm-up. Returns the step size that it settled on, and the sites that it visited.
    pub fn adapt(
        &mut self,
        kernel: Kernel,
        target_accept: f64,
        iterations: usize,
        observer: &(impl Observer + ?Sized),
    ) -> Result<(f64, Vec<Site>), Error> {
        let mut search = Search::new(kernel.step_size, target_accept);
        let mut visited = Memory::default();
        for _ in 0..iterations {
            if observer.should_stop() {
                break;
            }
            let (draw, accept) = self.advance(Kernel { step_size: search.current(), ..kernel })?;
            observer.transition(self.index, &draw);
            search.update(accept);
            visited.offer(&self.state.original);
            observer.warmup_step(self.index);
        }
        Ok((search.settled(), visited.sites))
    }

    /// Makes `count` draws, keeping one from every `thin` transitions.
    pub fn sample(
        &mut self,
        kernel: Kernel,
        count: usize,
        thin: usize,
        observer: &(impl Observer + ?Sized),
    ) -> Result<Vec<Draw>, Error> {
        let mut draws = Vec::new();
        let mut skipped = 0;
        let mut steps = 0_u32;
        while draws.len() < count && !observer.should_stop() {
            let (mut draw, _) = self.advance(kernel)?;
            observer.transition(self.index, &draw);
            self.memory.offer(&self.state.original);
            skipped = (skipped + 1) % thin;
            steps = steps.saturating_add(draw.n_steps);
            if skipped > 0 {
                continue;
            }
            draw.n_steps = std::mem::take(&mut steps);
            observer.draw(self.index, &draw);
            draws.push(draw);
        }
        Ok(draws)
    }

    fn advance(&mut self, mut kernel: Kernel) -> Result<(Draw, f64), Error> {
        kernel.step_size *= 1.0 + STEP_SIZE_JITTER * self.generator.random_range(-1.0..1.0);
        let gradients_before = self.target.gradients;
        self.cross_plateaus(kernel.whitening);
        let crossing = (self.target.gradients - gradients_before) as u32;
        let (draw, accept) = kernel.advance(&mut self.target, &mut self.state, &mut self.generator)?;
        Ok((Draw { n_steps: draw.n_steps + crossing, ..draw }, accept))
    }

    /// Proposes a new value `y` for each coordinate `x` that lies on a plateau, from its histogram `q`, and accepts it
    /// with the probability `min(1, p(y) q(x) / (p(x) q(y)))`.
    ///
    /// The order is forwards or backwards at random. The whole sweep is then reversible, so it may be undone if it ends
    /// where no draw is allowed.
    fn cross_plateaus(&mut self, whitening: &Whitening) {
        if whitening.plateaus.is_empty() {
            return;
        }
        let mut position = self.position().to_vec();
        let mut lp = self.state.lp;
        let mut histograms = Vec::from_iter(&whitening.plateaus);
        if self.generator.random() {
            histograms.reverse();
        }
        for histogram in histograms {
            let current = position[histogram.coordinate];
            let proposed = histogram.draw(&mut self.generator);
            let proposed_lp = self.target.along(&position, histogram.coordinate)(proposed);
            let ln_ratio = proposed_lp - lp + histogram.log_density(current) - histogram.log_density(proposed);
            if proposed_lp.is_finite() && self.generator.random::<f64>().ln() < ln_ratio {
                position[histogram.coordinate] = proposed;
                lp = proposed_lp;
            }
        }
        if position != self.position() {
            let whitened = whitening.whiten_one(&position);
            if let Some(state) = self.target.state_at(whitening, whitened) {
                self.state = state;
            }
        }
    }

    /// The log density as a function of one coordinate, with the others as in `position`.
    pub fn along(&mut self, position: &[f64], coordinate: usize) -> impl FnMut(f64) -> f64 {
        self.target.along(position, coordinate)
    }
}

/// Draws starting points ever closer to the centre, until one is not far less probable than the whitening predicts.
/// If the density rejects the centre itself, the first point that it accepts will do.
fn disperse<D: Density>(
    target: &mut Target<D>,
    whitening: &Whitening,
    generator: &mut Xoshiro256PlusPlus,
) -> Option<State> {
    let dimension = whitening.dimension();
    let centre = target.state_at(whitening, vec![0.0; dimension]);
    let normal_drop = 0.5 * START_DISPERSION.powi(2) * dimension as f64;
    let lowest = centre.as_ref().map_or(f64::NEG_INFINITY, |centre| centre.lp - START_DROP_RATIO * normal_drop);
    let shrinkage = if centre.is_some() { START_SHRINKAGE } else { 1.0 };
    let mut dispersion = START_DISPERSION;
    for _ in 0..START_ATTEMPTS {
        let position = (0..dimension).map(|_| dispersion * generator.sample::<f64, _>(StandardNormal)).collect();
        if let Some(state) = target.state_at(whitening, position).filter(|state| state.lp >= lowest) {
            return Some(state);
        }
        dispersion *= shrinkage;
    }
    centre
}
