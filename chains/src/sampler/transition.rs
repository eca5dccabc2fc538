//! One NUTS transition by nuts-rs.
//!
//! A nuts-rs chain cannot change threads or be saved, so one is built for each transition from plain data. The
//! whitening enters as its "flow", which leaves it no metric of its own to adapt.

use std::collections::HashMap;

use nuts_rs::{
    Chain, CpuLogpFunc, CpuMath, CpuMathError, FlowNutsSettings, HasDims, LogpError, Settings, StepSizeAdaptMethod,
};
use rand::Rng;

use super::tuning::{MAX_ENERGY_ERROR, TRAJECTORY};
use super::{Density, Error, Whitening, metric::Site};
use crate::Draw;

/// Where a chain stands, in both systems of coordinates.
pub struct State {
    /// In the density's coordinates.
    pub original: Site,
    pub whitened: Site,
    /// The log density.
    pub lp: f64,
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
        let mut original = Site { position: zeros.clone(), gradient: zeros.clone() };
        let mut whitened = Site { position, gradient: zeros };
        let lp = self.evaluate(
            whitening,
            &whitened.position,
            &mut original.position,
            &mut original.gradient,
            &mut whitened.gradient,
        );
        let finite = lp.is_finite() && whitened.gradient.iter().all(|slope| slope.is_finite());
        (finite && self.density.allows(&original.position)).then_some(State { original, whitened, lp })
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

    /// The log density at a whitened position. Overwrites the three mutable slices.
    fn evaluate(
        &mut self,
        whitening: &Whitening,
        whitened: &[f64],
        position: &mut [f64],
        gradient: &mut [f64],
        whitened_gradient: &mut [f64],
    ) -> f64 {
        whitening.place(whitened, position, &mut self.scratch);
        self.gradients += 1;
        let lp = self.density.log_density(position, gradient);
        whitening.factor().multiply::<true>(gradient, whitened_gradient, &mut self.scratch);
        lp
    }
}

/// The rules of one transition.
#[derive(Clone, Copy)]
pub struct Kernel<'a> {
    pub whitening: &'a Whitening,
    pub step_size: f64,
    pub max_depth: u32,
}

impl Kernel<'_> {
    /// Moves `state`. Returns the draw, and the mean acceptance probability over its trajectory.
    pub fn advance<D: Density>(
        self,
        target: &mut Target<D>,
        state: &mut State,
        generator: &mut impl Rng,
    ) -> Result<(Draw, f64), Error> {
        let (position, _, stats, progress) = {
            let math = CpuMath::new(Flow { target, whitening: self.whitening, start: state });
            let mut chain = self.settings().new_chain(0, math, generator).map_err(failure)?;
            chain.set_position(&state.original.position).and_then(|()| chain.expanded_draw()).map_err(failure)?
        };
        let point = stats.point;
        let stored = |vector: Option<Vec<f64>>| vector.ok_or_else(|| failure("nuts-rs did not return its state"));
        if target.density.allows(&position) {
            *state = State {
                original: Site { position: position.into_vec(), gradient: stored(point.gradient)? },
                whitened: Site {
                    position: stored(point.transformed_position)?,
                    gradient: stored(point.transformed_gradient)?,
                },
                lp: point.logp,
            };
        }
        let draw = Draw {
            position: state.original.position.clone(),
            lp: state.lp,
            energy: point.energy + (point.logp - state.lp),
            diverging: progress.diverging,
            tree_depth: stats.depth as u32,
            n_steps: progress.num_steps as u32,
            step_size: self.step_size,
            divergence_start: stats.divergence.divergence_start,
        };
        Ok((draw, stats.adapt.step_size.mean_tree_accept))
    }

    fn settings(self) -> FlowNutsSettings {
        let mut settings = FlowNutsSettings {
            num_tune: 0,
            maxdepth: self.max_depth.into(),
            max_energy_error: MAX_ENERGY_ERROR,
            trajectory_kind: TRAJECTORY,
            gradient_clipping: None,
            store_gradient: true,
            store_transformed: true,
            store_divergences: true,
            ..Default::default()
        };
        let step_size = &mut settings.adapt_options.step_size_settings;
        step_size.adapt_options.method = StepSizeAdaptMethod::Fixed(self.step_size);
        step_size.jitter = None;
        settings
    }
}

fn failure(cause: impl std::fmt::Display) -> Error {
    Error::Transition(format!("{cause:#}"))
}

#[derive(Debug, thiserror::Error)]
#[error("the log density is not finite")]
struct Rejected;

impl LogpError for Rejected {
    fn is_recoverable(&self) -> bool {
        true
    }
}

/// The density as nuts-rs sees it. It asks in the density's own coordinates only about the starting point, which
/// is already known, so a transition costs exactly one gradient for each leapfrog step.
struct Flow<'a, D> {
    target: &'a mut Target<D>,
    whitening: &'a Whitening,
    start: &'a State,
}

/// The whitening's Jacobian is constant, so it is left out of the energy.
const LOG_DETERMINANT: f64 = 0.0;

impl<D> HasDims for Flow<'_, D> {
    fn dim_sizes(&self) -> HashMap<String, u64> {
        HashMap::from([("unconstrained_parameter".to_owned(), self.whitening.dimension() as u64)])
    }
}

impl<D: Density> CpuLogpFunc for Flow<'_, D> {
    type LogpError = Rejected;
    type FlowParameters = ();
    type ExpandedVector = ();

    fn dim(&self) -> usize {
        self.whitening.dimension()
    }

    fn logp(&mut self, position: &[f64], gradient: &mut [f64]) -> Result<f64, Rejected> {
        debug_assert_eq!(position, self.start.original.position);
        gradient.copy_from_slice(&self.start.original.gradient);
        Ok(self.start.lp)
    }

    fn init_from_untransformed_position(
        &mut self,
        _: &(),
        position: &[f64],
        gradient: &mut [f64],
        whitened: &mut [f64],
        whitened_gradient: &mut [f64],
        _clip: Option<f64>,
    ) -> Result<(f64, f64), Rejected> {
        whitened.copy_from_slice(&self.start.whitened.position);
        for (slope, &known) in whitened_gradient.iter_mut().zip(&self.start.whitened.gradient) {
            // nuts-rs refuses to start where a slope is exactly zero. This one vanishes when added to a momentum.
            *slope = if known == 0.0 { f64::MIN_POSITIVE } else { known };
        }
        Ok((self.logp(position, gradient)?, LOG_DETERMINANT))
    }

    fn init_from_transformed_position(
        &mut self,
        _: &(),
        position: &mut [f64],
        gradient: &mut [f64],
        whitened: &[f64],
        whitened_gradient: &mut [f64],
        _clip: Option<f64>,
    ) -> Result<(f64, f64), Rejected> {
        // A gradient that is not finite spoils the kinetic energy, which nuts-rs also counts as a divergence.
        let lp = self.target.evaluate(self.whitening, whitened, position, gradient, whitened_gradient);
        if lp.is_finite() { Ok((lp, LOG_DETERMINANT)) } else { Err(Rejected) }
    }

    fn expand_vector<R: Rng + ?Sized>(&mut self, _: &mut R, _: &[f64]) -> Result<(), CpuMathError> {
        Ok(())
    }

    fn new_transformation<R: Rng + ?Sized>(&mut self, _: &mut R, _: usize, _: u64) -> Result<(), Rejected> {
        Ok(())
    }

    fn init_transformation<R: Rng + ?Sized>(
        &mut self,
        _: &mut R,
        _: &[f64],
        _: &[f64],
        _: u64,
    ) -> Result<(), Rejected> {
        Ok(())
    }

    fn transformation_id(&self, _: &()) -> Result<i64, Rejected> {
        Ok(0)
    }
}
