//! One chain, as plain data that any thread can carry on.

use rand::{RngExt, rngs::Xoshiro256PlusPlus, seq::SliceRandom};
use rand_distr::StandardNormal;

use super::metric::{Memory, Site};
use super::step_size::Search;
use super::target::{State, Target};
use super::transition::{Kernel, Transition};
use super::tuning::{
    MOST_PROPOSALS, START_ATTEMPTS, START_DISPERSION, START_DROP_RATIO, START_SHRINKAGE, STEP_SIZE_JITTER,
};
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

    /// Drops the sites so far, which lie on the way from the start and not within the posterior.
    pub fn forget(&mut self) {
        self.memory = Memory::default();
    }

    /// A thinned record of the sites that it has visited.
    pub fn remembered(&self) -> &[Site] {
        &self.memory.sites
    }

    /// Expresses the chain's state in new whitened coordinates.
    pub fn rewhiten(&mut self, whitening: &Whitening) {
        let State { original, whitened, ln_jacobian, .. } = &mut self.state;
        let straightened;
        (straightened, *ln_jacobian) = whitening.flow.straightened(original);
        whitened.position = whitening.whiten_one(&original.position);
        let factor = whitening.factor();
        factor.multiply::<true>(&straightened.gradient, &mut whitened.gradient, &mut factor.scratch());
    }

    /// Makes one transition of warm-up, at the step size that the search has reached.
    pub fn adapt(&mut self, kernel: Kernel, search: &mut Search, observer: &(impl Observer + ?Sized)) {
        let Transition { draw, acceptance, .. } = self.advance(Kernel { step_size: search.current(), ..kernel });
        observer.transition(self.index, &draw);
        search.update(acceptance);
        observer.warmup_step(self.index);
    }

    /// The last of `thin` transitions, unless the observer stops them.
    pub fn draw(&mut self, kernel: Kernel, thin: usize, observer: &(impl Observer + ?Sized)) -> Option<Draw> {
        let mut last = None;
        let mut n_steps = 0_u32;
        for _ in 0..thin {
            if observer.should_stop() {
                return None;
            }
            let draw = self.advance(kernel).draw;
            observer.transition(self.index, &draw);
            n_steps = n_steps.saturating_add(draw.n_steps);
            last = Some(Draw { n_steps, ..draw });
        }
        last.inspect(|draw| observer.draw(self.index, draw))
    }

    fn advance(&mut self, mut kernel: Kernel) -> Transition {
        kernel.step_size *= 1.0 + STEP_SIZE_JITTER * self.generator.random_range(-1.0..1.0);
        let gradients_before = self.target.gradients;
        self.cross_plateaus(kernel.whitening);
        let crossing = (self.target.gradients - gradients_before) as u32;
        let mut transition = kernel.advance(&mut self.target, &mut self.state, &mut self.generator);
        for site in transition.sites.iter().chain([&self.state.original]) {
            self.memory.offer(site);
        }
        transition.draw.n_steps = transition.draw.n_steps.saturating_add(crossing);
        transition
    }

    /// Proposes a new value `y` for each coordinate `x` that lies on a plateau, from its histogram `q`, and accepts it
    /// with the probability `min(1, p(y) q(x) / (p(x) q(y)))`.
    ///
    /// A few of them are taken, in a random order. The whole sweep is then reversible, so it may be undone if it ends
    /// where no draw is allowed.
    fn cross_plateaus(&mut self, whitening: &Whitening) {
        if whitening.plateaus.is_empty() {
            return;
        }
        let mut position = self.position().to_vec();
        let mut lp = self.state.lp;
        let mut histograms = Vec::from_iter(&whitening.plateaus);
        histograms.shuffle(&mut self.generator);
        for histogram in histograms.into_iter().take(MOST_PROPOSALS) {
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
