//! Fits a flow to sites, by stochastic gradient descent.
//!
//! The loss is taken after the best linear whitening of the straightened sites. That has a closed form, so it is worked
//! out from their latest moments, and only the layers' weights follow the gradient.

use nalgebra::{DMatrix, DVector};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::flow::Flow;
use super::flow_loss::{self, SCALARS};
use super::metric::geometric_mean_root;
use super::subspace::Subspace;
use super::tuning::{FLOW_BATCH, LAYER_PLACES, LEARNING_RATE, MOST_LAYERS, VECTOR_LEARNING_RATE};

/// The share of Adam's mean gradient that each step keeps.
const GRADIENT_MEMORY: f64 = 0.9;
/// The share of Adam's mean squared gradient that each step keeps.
const SQUARE_MEMORY: f64 = 0.99;
/// Keeps Adam from dividing by 0.
const LEAST_GRADIENT: f64 = 1e-9;
/// The learning rate rises over so many steps, and falls in a line to 0 at the last.
const RISING_STEPS: f64 = 30.0;
/// Steps between two fits of the linear whitening.
const STEPS_PER_WHITENING: usize = 16;
/// The share of the moments that each of those fits keeps for the next.
const MOMENT_MEMORY: f64 = 0.6;

/// Gives nothing if the straightened sites come to have no whitening.
pub fn fit(subspace: Subspace, steps: usize) -> Option<Flow> {
    let dimension = subspace.axes.len();
    let starts = LAYER_PLACES.iter().flat_map(|&place| subspace.bent.iter().map(move |normal| (normal, place)));
    let idle = Vec::from_iter(starts.take(MOST_LAYERS).map(|(normal, place)| flow_loss::idle_weights(normal, place)));
    let layer_rates = [vec![VECTOR_LEARNING_RATE; 2 * dimension], vec![LEARNING_RATE; SCALARS]].concat();
    let mut adam = Adam::new(idle.concat(), layer_rates.repeat(idle.len()));
    let mut loss = flow_loss::program(idle.len(), dimension);
    let mut gradient = vec![0.0; loss.inputs()];
    let mut positions = Moments::new(dimension);
    let mut gradients = Moments::new(dimension);
    let identity = DMatrix::<f64>::identity(dimension, dimension);
    let mut whitening = [identity.as_slice(), identity.as_slice(), &vec![0.0; dimension]].concat();
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(0);
    for step in 1..=steps {
        let batch: [usize; FLOW_BATCH] = std::array::from_fn(|_| generator.random_range(0..subspace.positions.ncols()));
        let by_rows = |sites: &DMatrix<f64>| sites.select_columns(&batch).transpose();
        let batch_positions = by_rows(&subspace.positions);
        let batch_gradients = by_rows(&subspace.gradients);
        let inputs = [&adam.weights, batch_positions.as_slice(), batch_gradients.as_slice(), &whitening].concat();
        loss.value_and_gradient(&inputs, &mut gradient);
        adam.step(&gradient, (step as f64 / RISING_STEPS).min(1.0) * (1.0 - step as f64 / steps as f64));
        positions.add(loss.output(0), loss.output(2));
        gradients.add(loss.output(1), loss.output(2));
        if step.is_multiple_of(STEPS_PER_WHITENING) {
            whitening = best_whitening(&positions, &gradients)?;
            positions.fade();
            gradients.fade();
        }
    }
    Some(Flow { axes: subspace.axes, layers: flow_loss::layers(&adam.weights, dimension) })
}

/// The last of the loss's inputs.
fn best_whitening(positions: &Moments, gradients: &Moments) -> Option<Vec<f64>> {
    let root = geometric_mean_root(&positions.scatter(), gradients.scatter())?;
    let inverse = root.clone().try_inverse()?;
    let mean_residual = &inverse * positions.mean() + root.tr_mul(&gradients.mean());
    // A matrix by columns is its transpose by rows.
    Some([inverse.transpose().as_slice(), root.as_slice(), mean_residual.as_slice()].concat())
}

/// Steps against the mean gradient, over the root of its mean square (Kingma and Ba 2015).
struct Adam {
    weights: Vec<f64>,
    learning_rates: Vec<f64>,
    means: Vec<f64>,
    squares: Vec<f64>,
    /// What `squares` would hold if every gradient had been 1.
    square_of_one: f64,
}

impl Adam {
    fn new(weights: Vec<f64>, learning_rates: Vec<f64>) -> Self {
        let zeros = vec![0.0; weights.len()];
        Self { weights, learning_rates, means: zeros.clone(), squares: zeros, square_of_one: 0.0 }
    }

    /// At a share of the learning rates.
    fn step(&mut self, gradient: &[f64], share: f64) {
        self.square_of_one += (1.0 - SQUARE_MEMORY) * (1.0 - self.square_of_one);
        let share = share * self.square_of_one.sqrt();
        for ((mean, square), slope) in self.means.iter_mut().zip(&mut self.squares).zip(gradient) {
            *mean += (1.0 - GRADIENT_MEMORY) * (slope - *mean);
            *square += (1.0 - SQUARE_MEMORY) * (slope * slope - *square);
        }
        let moments = self.means.iter().zip(&self.squares);
        for ((weight, rate), (mean, square)) in self.weights.iter_mut().zip(&self.learning_rates).zip(moments) {
            *weight -= share * rate * mean / (square.sqrt() + LEAST_GRADIENT);
        }
    }
}

/// Weighted sums over the latest batches.
struct Moments {
    weight: f64,
    sum: DVector<f64>,
    squares: DMatrix<f64>,
}

impl Moments {
    fn new(dimension: usize) -> Self {
        Self { weight: 0.0, sum: DVector::zeros(dimension), squares: DMatrix::zeros(dimension, dimension) }
    }

    /// `batch` is a matrix by rows, with one site in each column.
    fn add(&mut self, batch: &[f64], weights: &[f64]) {
        let weights = DVector::from_column_slice(weights);
        let mut rows = DMatrix::from_column_slice(FLOW_BATCH, self.sum.len(), batch);
        let columns = rows.transpose();
        for mut column in rows.column_iter_mut() {
            column.component_mul_assign(&weights);
        }
        self.weight += weights.sum();
        self.sum += &columns * weights;
        self.squares += columns * rows;
    }

    /// Makes the batches so far count for less than those to come.
    fn fade(&mut self) {
        self.weight *= MOMENT_MEMORY;
        self.sum *= MOMENT_MEMORY;
        self.squares *= MOMENT_MEMORY;
    }

    fn mean(&self) -> DVector<f64> {
        &self.sum / self.weight
    }

    /// The sum of the outer products of the deviations from the mean.
    fn scatter(&self) -> DMatrix<f64> {
        &self.squares - &self.sum * self.mean().transpose()
    }
}
