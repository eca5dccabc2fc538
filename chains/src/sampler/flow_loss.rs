//! How far a flow leaves a batch of sites from a normal density, as a program of the flow's weights.
//!
//! The loss is the Fisher divergence (Hyvärinen 2005), with large residuals counted by their
//! length and not by its square, so that one site on a cliff does not outweigh the rest.

use autodiff::{Array, Graph, Program};
use nalgebra::DVector;

use super::planar::Layer;
use super::tuning::{BEND_PENALTY, FLOW_BATCH, STRETCH_PENALTY, TYPICAL_SQUARED_RESIDUAL};

/// After its normal and its shear, a layer's weights hold its place, the logarithm of its sharpness, the logarithms of
/// its slopes far below and far above the hyperplane, and its shift.
pub const SCALARS: usize = 5;

/// The weights of a layer that changes nothing.
pub fn idle_weights(normal: &DVector<f64>, place: f64) -> Vec<f64> {
    [normal.as_slice(), &vec![0.0; normal.len()], &[place, 0.0, 0.0, 0.0, 0.0]].concat()
}

/// A [`Layer`] within a recording.
struct RecordedLayer<'g> {
    normal: Array<'g>,
    shear: Array<'g>,
    place: Array<'g>,
    sharpness: Array<'g>,
    stretch: Array<'g>,
    kink: Array<'g>,
    shift: Array<'g>,
}

impl<'g> RecordedLayer<'g> {
    /// Any weights give a layer that is one to one.
    fn new(weights: Array<'g>, dimension: usize) -> Self {
        let free_normal = weights.slice(0..dimension);
        let free_shear = weights.slice(dimension..2 * dimension);
        let scalars = weights.slice(2 * dimension..weights.len());
        let normal = free_normal / free_normal.dot(free_normal).sqrt();
        let exponentials = scalars.slice(1..4).exp();
        let slope_below = exponentials.at(1);
        let slope_above = exponentials.at(2);
        Self {
            normal,
            shear: free_shear - normal * normal.dot(free_shear),
            place: scalars.at(0),
            sharpness: exponentials.at(0),
            stretch: 0.5 * (slope_above + slope_below) - 1.0,
            kink: 0.5 * (slope_above - slope_below),
            shift: scalars.at(4),
        }
    }

    fn penalty(&self) -> Array<'g> {
        let mean_slope = 1.0 + self.stretch;
        let bend = self.shear.dot(self.shear) + (self.kink / mean_slope).square();
        BEND_PENALTY * bend + STRETCH_PENALTY * mean_slope.ln().square()
    }

    /// [`Layer::apply`] and [`Layer::carry`], on matrices with one site in each column.
    fn straighten(&self, positions: Array<'g>, gradients: Array<'g>) -> (Array<'g>, Array<'g>) {
        let graph = positions.graph();
        let dimension = self.normal.len();
        let distance = self.normal.matrix_product(positions, dimension) - self.place;
        let scaled = self.sharpness * distance;
        let root = (1.0 + scaled.square()).sqrt();
        let per_root = 1.0 / root;
        let hyperbola = (root - 1.0) * (1.0 / self.sharpness);
        let slope = scaled * per_root;
        let curvature = self.sharpness * per_root * per_root.square();
        let growth = self.stretch + self.kink * slope;
        let per_determinant = 1.0 / (1.0 + growth);

        let as_rows = graph.concat(&[self.normal, self.shear]);
        let as_columns = as_rows.gather(&Vec::from_iter((0..dimension).flat_map(|row| [row, dimension + row])));
        let moves = graph.concat(&[self.stretch * distance + self.kink * hyperbola + self.shift, hyperbola]);
        let slopes = as_rows.matrix_product(gradients, dimension);
        let along = growth * slopes.slice(0..FLOW_BATCH) + slope * slopes.slice(FLOW_BATCH..2 * FLOW_BATCH);
        let change = (along + self.kink * curvature * per_determinant) * per_determinant;
        (positions + as_columns.matrix_product(moves, 2), gradients - self.normal.matrix_product(change, 1))
    }
}

/// The layers that some weights stand for.
pub fn layers(weights: &[f64], dimension: usize) -> Vec<Layer> {
    let graph = Graph::new();
    let RecordedLayer { normal, shear, place, sharpness, stretch, kink, shift } =
        RecordedLayer::new(graph.input(2 * dimension + SCALARS), dimension);
    let mut program = graph.compile(graph.scalar(0.0), &[normal, shear, place, sharpness, stretch, kink, shift]);
    let layer = |weights: &[f64]| {
        program.value(weights);
        let scalar = |output: usize| program.output(output)[0];
        Layer {
            normal: program.output(0).to_vec(),
            shear: program.output(1).to_vec(),
            place: scalar(2),
            sharpness: scalar(3),
            stretch: scalar(4),
            kink: scalar(5),
            shift: scalar(6),
        }
    };
    weights.chunks(2 * dimension + SCALARS).map(layer).collect()
}

/// The inputs are, in order and with matrices by rows:
///
/// 1. each layer's weights;
/// 2. a batch's positions and then its gradients, with one site in each column;
/// 3. the matrices that whiten the straightened positions and gradients, and the mean residual after those.
///
/// The outputs are the straightened positions and gradients, and each site's weight in the loss.
pub fn program(layers: usize, dimension: usize) -> Program {
    let graph = Graph::new();
    let layers: Vec<_> =
        (0..layers).map(|_| RecordedLayer::new(graph.input(2 * dimension + SCALARS), dimension)).collect();
    let mut positions = graph.input(dimension * FLOW_BATCH);
    let mut gradients = graph.input(dimension * FLOW_BATCH);
    for layer in &layers {
        (positions, gradients) = layer.straighten(positions, gradients);
    }
    let whitened_positions = graph.input(dimension * dimension).matrix_product(positions, dimension);
    let whitened_gradients = graph.input(dimension * dimension).matrix_product(gradients, dimension);
    let residuals = whitened_positions + whitened_gradients - graph.input(dimension).repeat_each(FLOW_BATCH);
    let squares = graph.constant(&vec![1.0; dimension]).matrix_product(residuals.square(), dimension);
    let lengths = (1.0 + squares / TYPICAL_SQUARED_RESIDUAL).sqrt();
    let penalties = Vec::from_iter(layers.iter().map(RecordedLayer::penalty));
    let loss = lengths.sum() / FLOW_BATCH as f64 + graph.total(&penalties);
    graph.compile(loss, &[positions, gradients, 1.0 / lengths])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_recorded_layers_move_sites_as_the_fitted_ones_do() {
        let mut loss = program(2, 3);
        let inputs = Vec::from_iter((0..loss.inputs()).map(|place| ((place * place) as f64).sin()));
        loss.value(&inputs);
        let (weights, batch) = inputs.split_at(2 * (6 + SCALARS));
        let site = |matrix: &[f64]| Vec::from_iter((0..3).map(|row| matrix[row * FLOW_BATCH + 5]));
        let mut position = site(batch);
        let mut gradient = site(&batch[3 * FLOW_BATCH..]);
        for layer in layers(weights, 3) {
            assert!(layer.is_sound(3));
            let distance = layer.apply(&mut position);
            layer.carry(&mut gradient, distance);
        }
        let recorded = [site(loss.output(0)), site(loss.output(1))].concat();
        for (recorded, plain) in recorded.iter().zip(position.iter().chain(&gradient)) {
            assert!((recorded - plain).abs() < 1e-12, "{recorded} and {plain}");
        }
    }
}
