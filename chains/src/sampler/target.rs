//! The density in whitened coordinates.

use super::metric::Site;
use super::{Density, Whitening};

/// Where a chain stands, in both systems of coordinates.
#[derive(Clone)]
pub struct State {
    /// In the density's coordinates.
    pub original: Site,
    pub whitened: Site,
    /// The log density.
    pub lp: f64,
    /// The part of `lp` that its gradient leaves out.
    pub beyond_gradient: f64,
    /// What the whitening adds to the log density, up to a constant.
    pub ln_jacobian: f64,
}

/// A chain's clone of the density, with what it needs to be evaluated in whitened coordinates.
pub struct Target<D> {
    density: D,
    scratch: Vec<f64>,
    pub gradients: u64,
}

impl<D: Density> Target<D> {
    pub fn new(density: D, whitening: &Whitening) -> Self {
        Self { density, scratch: whitening.factor().scratch(), gradients: 0 }
    }

    /// The state at a whitened position, unless the density rejects it.
    pub fn state_at(&mut self, whitening: &Whitening, position: Vec<f64>) -> Option<State> {
        let zeros = vec![0.0; position.len()];
        let original = Site { position: zeros.clone(), gradient: zeros.clone() };
        let whitened = Site { position, gradient: zeros };
        let mut state = State { original, whitened, lp: 0.0, beyond_gradient: 0.0, ln_jacobian: 0.0 };
        self.evaluate(whitening, &mut state);
        let finite = state.lp.is_finite() && state.whitened.gradient.iter().all(|slope| slope.is_finite());
        (finite && self.allows(&state)).then_some(state)
    }

    pub fn allows(&mut self, state: &State) -> bool {
        self.density.allows(&state.original.position)
    }

    /// The log density as a function of one coordinate, with the others as in `position`.
    pub fn along(&mut self, position: &[f64], coordinate: usize) -> impl FnMut(f64) -> f64 {
        let mut position = position.to_vec();
        move |value| {
            position[coordinate] = value;
            self.gradients += 1;
            self.density.value(&position)
        }
    }

    /// Works out the rest of a state from its whitened position.
    pub fn evaluate(&mut self, whitening: &Whitening, state: &mut State) {
        let State { original, whitened, .. } = state;
        whitening.place(&whitened.position, &mut original.position, &mut self.scratch);
        let distances = whitening.flow.bend(&mut original.position);
        self.gradients += 1;
        state.lp = self.density.log_density(&original.position, &mut original.gradient);
        state.beyond_gradient = self.density.beyond_gradient();
        let mut straightened = original.gradient.clone();
        state.ln_jacobian = whitening.flow.carry(&mut straightened, &distances);
        whitening.factor().multiply::<true>(&straightened, &mut whitened.gradient, &mut self.scratch);
    }
}
