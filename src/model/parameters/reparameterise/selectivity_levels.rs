//! Sampler coordinates for the falling limb of a random walk in selectivity.
//!
//! Data fix the level at an age, which is a sum of steps. Where an age is barely selected, a low step into it and a
//! high step out of it trade off along a line, which the transforms that keep their bounds would bend into a thin arc.
//! Each coordinate here is close to log selectivity, and still keeps its step within bounds: it is the logit of the
//! level's quantile under a wide logistic distribution, cut to the range that the level before allows.

use autodiff::Array;

use crate::model::ParameterValues;
use crate::stock::{AgeEntries, Entry, Fleet, ParameterId, Scale, SelectivityForm, Stock};

/// The scale of the logistic distribution, in log selectivity.
const SPREAD: f64 = 2.0;
/// A step with a wider range is left out: its bounds are too far to bend anything, and their exponentials overflow.
const WIDEST_RANGE: f64 = 100.0;
/// A step on its bound is moved inside by this share of its range.
const BOUND_MARGIN: f64 = 1e-4;

/// One fleet's steps past its peak, in order of age.
#[derive(Clone, Debug)]
pub struct SelectivityLevels {
    pub steps: Vec<Step>,
}

/// A change in log selectivity from one age to the next.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub id: ParameterId,
    /// The centre of the distribution of the level that the step reaches, as log selectivity less that at the peak.
    pub centre: f64,
}

impl SelectivityLevels {
    /// The steps after the peak at `point`, if there are several that suit.
    pub fn of_fleet(stock: &Stock, fleet: &Fleet, point: &ParameterValues) -> Option<Self> {
        let SelectivityForm::ByAge { kind: AgeEntries::Steps, entries, .. } = &fleet.selectivity.form else {
            return None;
        };
        let all_steps: Vec<_> = entries.values().filter_map(Entry::parameter).collect();
        let mut levels_before = Vec::new();
        let mut level = 0.0;
        for step in &all_steps {
            levels_before.push(level);
            level += point.values(step.base)[0];
        }
        let peak = (0..levels_before.len()).max_by(|&a, &b| f64::total_cmp(&levels_before[a], &levels_before[b]))?;

        let mut steps = Vec::new();
        let mut centre = 0.0;
        for step in all_steps[peak..].iter().filter(|step| !step.varies()) {
            let parameter = &stock.parameters[step.base];
            let range = parameter.range();
            let width = range.upper - range.lower;
            if parameter.is_estimated() && parameter.scale == Scale::Natural && width <= WIDEST_RANGE {
                let margin = BOUND_MARGIN * width;
                centre += point.values(step.base)[0].clamp(range.lower + margin, range.upper - margin);
                steps.push(Step { id: step.base, centre });
            }
        }
        (steps.len() > 1).then_some(Self { steps })
    }

    /// The size of each step where every level is at its centre.
    fn central_sizes(&self) -> Vec<f64> {
        let mut sizes = Vec::new();
        let mut previous_centre = 0.0;
        for step in &self.steps {
            sizes.push(step.centre - previous_centre);
            previous_centre = step.centre;
        }
        sizes
    }

    /// Each step's coordinate where every level is at its centre.
    pub fn locate(&self, stock: &Stock) -> Vec<(ParameterId, f64)> {
        let mut coordinates = Vec::new();
        for (step, size) in self.steps.iter().zip(self.central_sizes()) {
            let range = stock.parameters[step.id].range();
            // Twice the probability that lies between the centre and each bound, with its sign.
            let low = (0.5 * (range.lower - size) / SPREAD).tanh();
            let high = (0.5 * (range.upper - size) / SPREAD).tanh();
            coordinates.push((step.id, (-low / high).ln()));
        }
        coordinates
    }

    /// Turns each step's coordinate `u` in `scaled` into its value, and returns the log Jacobian up to a constant.
    ///
    /// With `G(l) = logistic((l - centre) / spread)` and the level before at `b`, the step reaches the level `l` where
    ///
    /// `G(l) = G(b + lower) + logistic(u) (G(b + upper) - G(b + lower))`
    ///
    /// This is solved in terms of the odds `G / (1 - G)`, so that all the steps share one logarithm.
    pub fn record<'g>(&self, stock: &Stock, scaled: &mut [Array<'g>]) -> Array<'g> {
        let graph = scaled[0].graph();
        let coordinates = graph.concat(&self.steps.iter().map(|step| scaled[step.id.index()]).collect::<Vec<_>>());
        let coordinate_odds = coordinates.exp();
        let mut previous_odds = graph.scalar(1.0);
        let mut previous_centre = 0.0;
        let mut slopes = Vec::new();
        let mut odds_ratios = Vec::new();
        for (place, step) in self.steps.iter().enumerate() {
            let range = stock.parameters[step.id].range();
            // The odds ratios of a step on each of its bounds. The step's own is a weighted mean of the two.
            let low = ((previous_centre + range.lower - step.centre) / SPREAD).exp();
            let high = ((previous_centre + range.upper - step.centre) / SPREAD).exp();
            let low_weight = 1.0 + previous_odds * high;
            let high_weight = (1.0 + previous_odds * low) * coordinate_odds.at(place);
            let total_weight = low_weight + high_weight;
            let weighted_sum = low_weight * low + high_weight * high;
            slopes.push(low_weight * high_weight / (total_weight * weighted_sum));
            odds_ratios.push(weighted_sum / total_weight);
            previous_odds = previous_odds * weighted_sum / total_weight;
            previous_centre = step.centre;
        }
        let sizes = graph.concat(&odds_ratios).ln() * SPREAD + graph.constant(&self.central_sizes());
        for (place, step) in self.steps.iter().enumerate() {
            scaled[step.id.index()] = sizes.at(place);
        }
        graph.concat(&slopes).ln().sum()
    }
}

#[cfg(test)]
mod tests {
    use autodiff::{Graph, Program};
    use nalgebra::DMatrix;

    use super::*;
    use crate::formats::{Sources, load};

    fn steps_at(program: &mut Program, position: &[f64]) -> Vec<f64> {
        program.value(position);
        program.output(0).to_vec()
    }

    fn assert_steps(program: &mut Program, position: &[f64], expected: [f64; 3], tolerance: f64) {
        let found = steps_at(program, position);
        assert!(found.iter().zip(expected).all(|(found, step)| (found - step).abs() < tolerance), "{found:?}");
    }

    /// The recorded log Jacobian, less the one from finite differences.
    fn jacobian_offset(program: &mut Program, position: [f64; 3]) -> f64 {
        let slopes = DMatrix::from_fn(3, 3, |row, column| {
            let mut up = position;
            let mut down = position;
            up[column] += 1e-5;
            down[column] -= 1e-5;
            (steps_at(program, &up)[row] - steps_at(program, &down)[row]) / 2e-5
        });
        program.value(&position) - slopes.determinant().ln()
    }

    #[test]
    fn steps_keep_their_bounds_and_the_jacobian_is_that_of_differences() {
        let step = |age: usize, value: f64| format!("selectivity.trawl.steps.{age}={{value={value},bounds=[-4,6]}}");
        let keys =
            ["selectivity.trawl.form=random_walk".into(), step(1, 2.0), step(2, -1.0), step(3, -3.0), step(4, 0.5)];
        let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/simulated");
        let stock = load(&path, &keys, &mut Sources::default()).unwrap();
        let levels = SelectivityLevels::of_fleet(&stock, &stock.fleets[0], &ParameterValues::start(&stock)).unwrap();

        let graph = Graph::new();
        let mut scaled = vec![graph.scalar(0.0); stock.parameters.ids().count()];
        for step in &levels.steps {
            scaled[step.id.index()] = graph.input(1);
        }
        let ln_jacobian = levels.record(&stock, &mut scaled);
        let sizes: Vec<_> = levels.steps.iter().map(|step| scaled[step.id.index()]).collect();
        let mut program = graph.compile(ln_jacobian, &[graph.concat(&sizes)]);

        let centre: Vec<f64> = levels.locate(&stock).into_iter().map(|(_, coordinate)| coordinate).collect();
        assert_steps(&mut program, &centre, [-1.0, -3.0, 0.5], 1e-12);
        assert_steps(&mut program, &[40.0, -40.0, 40.0], [6.0, -4.0, 6.0], 1e-9);
        let one = jacobian_offset(&mut program, [0.3, -1.0, 2.0]);
        let other = jacobian_offset(&mut program, [-3.0, 4.0, -0.5]);
        assert!((one - other).abs() < 1e-7, "{one} against {other}");
    }
}
