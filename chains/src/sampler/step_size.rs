//! Step size adaptation by stochastic approximation (Robbins and Monro 1951).

use super::tuning::{GREATEST_STEP_SIZE, LEAST_STEP_SIZE, STEP_SIZE_GAIN};

/// A first guess. On a standard normal, the rejection rate grows about as step size squared times root dimension.
pub fn initial(dimension: usize, target_accept: f64) -> f64 {
    (5.0 * (1.0 - target_accept) / (dimension as f64).sqrt()).sqrt()
}

/// Moves a step size that gave one mean acceptance to one that should give another, taking the rejection rate to grow
/// as the square of the step size.
pub fn retarget(step_size: f64, from_accept: f64, to_accept: f64) -> f64 {
    step_size * ((1.0 - to_accept) / (1.0 - from_accept)).sqrt()
}

/// One chain's search for the step size during one window.
#[derive(Clone)]
pub struct Search {
    target_accept: f64,
    log_step_size: f64,
    tried: Vec<f64>,
}

impl Search {
    pub fn new(step_size: f64, target_accept: f64) -> Self {
        Self { target_accept, log_step_size: step_size.ln(), tried: vec![step_size.ln()] }
    }

    /// How many acceptances it has taken account of.
    pub fn iterations(&self) -> usize {
        self.tried.len() - 1
    }

    /// The step size to try next.
    pub fn current(&self) -> f64 {
        self.log_step_size.exp()
    }

    /// Takes account of the mean acceptance probability that the current step size gave:
    ///
    /// `ln step += gain (acceptance - target) / sqrt(iteration)`
    pub fn update(&mut self, accept: f64) {
        let gain = STEP_SIZE_GAIN / (self.tried.len() as f64).sqrt();
        let next = self.log_step_size + gain * (accept - self.target_accept);
        self.log_step_size = next.clamp(LEAST_STEP_SIZE.ln(), GREATEST_STEP_SIZE.ln());
        self.tried.push(self.log_step_size);
    }

    /// The geometric mean over the later half of the search.
    pub fn settled(&self) -> f64 {
        let late = &self.tried[self.tried.len() / 2..];
        (late.iter().sum::<f64>() / late.len() as f64).exp()
    }
}
