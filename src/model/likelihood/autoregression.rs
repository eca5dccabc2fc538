//! The first-order autoregression of unit variance, in both directions: for its density, and for a draw.

use autodiff::Array;

use crate::model::parameters::recorded::gather_or_zero;
use crate::stock::{Dimension, Shape};

/// With the correlation `p`, independent standard normals `e`, and `x'` the value before `x` along one dimension:
///
/// `x = p x' + sqrt(1 - p^2) e`, and `x = e` where no value comes before.
#[derive(Clone, Copy)]
pub struct Autoregression {
    pub shape: Shape,
    pub along: Dimension,
}

impl Autoregression {
    pub fn over_years(years: usize) -> Self {
        Self { shape: Shape::along(Dimension::Year, years), along: Dimension::Year }
    }

    /// From `x` to `e`.
    pub fn innovations<'g>(self, values: Array<'g>, correlation: Array<'g>) -> Array<'g> {
        let has_previous: Vec<f64> = self.previous_places().map(|previous| f64::from(previous.is_some())).collect();
        let correlation = values.graph().constant(&has_previous) * correlation;
        (values - correlation * self.previous(values)) / (1.0 - correlation.square()).sqrt()
    }

    /// From `e` to `x`, in place.
    pub fn correlate(self, values: &mut [f64], correlation: f64) {
        for (place, previous) in self.previous_places().enumerate() {
            if let Some(previous) = previous {
                values[place] = correlation * values[previous] + (1.0 - correlation.powi(2)).sqrt() * values[place];
            }
        }
    }

    /// `x'`, or 0 where no value comes before.
    pub fn previous(self, values: Array<'_>) -> Array<'_> {
        gather_or_zero(values, self.previous_places())
    }

    fn previous_places(self) -> impl Iterator<Item = Option<usize>> {
        let Self { shape, along } = self;
        (0..shape.count()).map(move |place| (shape.index(place, along) > 0).then(|| place - shape.stride(along)))
    }
}

#[cfg(test)]
mod tests {
    use autodiff::Graph;

    use super::*;

    #[test]
    fn the_density_finds_the_innovations_of_a_draw() {
        let shape = Shape::along(Dimension::Year, 2).with(Dimension::Age, 2);
        let normals = [1.0, -2.0, 0.5, 1.5];
        // A correlation of 0.6 leaves 0.8 of each innovation.
        for (along, expected) in [(Dimension::Year, [1.0, -2.0, 1.0, 0.0]), (Dimension::Age, [1.0, -1.0, 0.5, 1.5])] {
            let process = Autoregression { shape, along };
            let mut drawn = normals;
            process.correlate(&mut drawn, 0.6);
            let graph = Graph::new();
            let innovations = process.innovations(graph.input(4), graph.scalar(0.6));
            let mut program = graph.compile(graph.scalar(0.0), &[innovations]);
            program.value(&drawn);
            for place in 0..4 {
                assert!((drawn[place] - expected[place]).abs() < 1e-12, "{drawn:?}");
                assert!((program.output(0)[place] - normals[place]).abs() < 1e-12);
            }
        }
    }
}
