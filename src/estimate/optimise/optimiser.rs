//! The state of a minimisation, and the line search that both methods use.

use autodiff::Program;
use nalgebra::DVector;
use priors::Bounds;

/// A step must achieve this share of the fall that the gradient promises (Armijo 1966).
const SUFFICIENT_DECREASE: f64 = 1e-4;
/// Changes below this share of the objective may be rounding error.
const NOISE: f64 = 1e-11;
const MAX_SHORTENINGS: usize = 20;
/// A step that did no better is cut to between these shares of its length.
const SHORTENING: Bounds = Bounds { lower: 0.1, upper: 0.5 };
/// A step that leaves more than this share of the slope along it was too short (Wolfe 1969).
const SLOPE_LEFT: f64 = 0.9;
/// The factor by which a step that was too short is lengthened.
const LENGTHENING: f64 = 3.0;
const MAX_LENGTHENINGS: usize = 8;
/// A step was too long if the objective rises at its end this many times as steeply as it fell at its start. Such a step
/// often ends on a bound where a logarithm has a pole, and the search could only creep away from there.
const STEEPEST_RISE: f64 = 10.0;

pub struct Optimiser<'a> {
    pub(super) program: &'a mut Program,
    pub(super) bounds: Vec<Bounds>,
    pub position: DVector<f64>,
    pub value: f64,
    pub(super) gradient: DVector<f64>,
    /// How many gradients the search has taken.
    pub evaluations: u64,
}

impl<'a> Optimiser<'a> {
    pub fn new(program: &'a mut Program, bounds: Vec<Bounds>, start: Vec<f64>) -> Self {
        let mut gradient = DVector::zeros(start.len());
        let value = program.value_and_gradient(&start, gradient.as_mut_slice());
        Self { program, bounds, position: DVector::from_vec(start), value, gradient, evaluations: 1 }
    }

    /// The function that is minimised.
    pub fn program(&self) -> &Program {
        self.program
    }

    pub fn bounds(&self) -> &[Bounds] {
        &self.bounds
    }

    pub fn is_finite(&self) -> bool {
        self.value.is_finite() && self.gradient.iter().all(|slope| slope.is_finite())
    }

    /// Whether a coordinate lies on a bound that it presses against, or has no room between its bounds.
    pub fn is_held(&self, place: usize) -> bool {
        is_held(self.bounds[place], self.position[place], self.gradient[place])
    }

    /// The largest slope, apart from those that a bound holds.
    pub fn max_gradient(&self) -> f64 {
        let free = (0..self.position.len()).filter(|&place| !self.is_held(place));
        free.map(|place| self.gradient[place].abs()).fold(0.0, f64::max)
    }

    /// The coordinates that no bound holds.
    pub fn free(&self) -> Vec<usize> {
        (0..self.position.len()).filter(|&place| !self.is_held(place)).collect()
    }

    /// The gradient, with 0 for each coordinate that a bound holds.
    pub fn free_gradient(&self) -> DVector<f64> {
        DVector::from_fn(self.position.len(), |place, _| if self.is_held(place) { 0.0 } else { self.gradient[place] })
    }

    /// Moves along `direction`, bent by the bounds. A step is shortened until it does better, and lengthened while the
    /// objective still falls as steeply. Says whether it moved.
    pub(super) fn advance(&mut self, direction: &DVector<f64>) -> bool {
        let longest = 1.0 / direction.zip_map(&self.position, |step, at| step.abs() / longest_move(at)).max();
        let slope = self.gradient.dot(direction);
        let mut length = longest.min(1.0);
        for shortenings in 0..MAX_SHORTENINGS {
            match self.try_step(direction, length) {
                Trial::Taken => {
                    if shortenings == 0 {
                        self.lengthen(direction, slope, length, longest);
                    }
                    return true;
                }
                Trial::Refused { best_share } if best_share > SHORTENING.lower => {
                    length *= best_share.min(SHORTENING.upper)
                }
                Trial::Refused { .. } => length *= SHORTENING.lower,
            }
        }
        false
    }

    /// Goes on along `direction` after a step of `length`, up to `longest` in all, while the objective falls nearly as
    /// steeply as the `slope` at which the step began.
    fn lengthen(&mut self, direction: &DVector<f64>, slope: f64, mut length: f64, longest: f64) {
        for _ in 0..MAX_LENGTHENINGS {
            let further = ((LENGTHENING - 1.0) * length).min(longest - length);
            let is_steep = self.free_gradient().dot(direction) < SLOPE_LEFT * slope;
            if further <= 0.0 || !is_steep || self.try_step(direction, further) != Trial::Taken {
                return;
            }
            length += further;
        }
    }

    /// Whether rounding error could hide the difference between the objective and another value.
    pub(super) fn is_level_with(&self, value: f64) -> bool {
        (value - self.value).abs() <= NOISE * self.value.abs().max(1.0)
    }

    /// Takes a step if it does better.
    fn try_step(&mut self, direction: &DVector<f64>, length: f64) -> Trial {
        let trial = within_bounds(&self.position + length * direction, &self.bounds);
        let step = &trial - &self.position;
        let mut gradient = self.gradient.clone();
        let value = self.program.value_and_gradient(trial.as_slice(), gradient.as_mut_slice());
        self.evaluations += 1;
        let promised = self.gradient.dot(&step);
        let final_slope = gradient.dot(&step);
        // The slopes at the two ends still give a change that rounding error hides in the values (Hager and Zhang 2005).
        let change = if self.is_level_with(value) { 0.5 * (promised + final_slope) } else { value - self.value };
        let is_better =
            change < SUFFICIENT_DECREASE * promised.min(0.0) && final_slope < STEEPEST_RISE * promised.abs();
        if !(is_better && value.is_finite() && gradient.iter().all(|slope| slope.is_finite())) {
            return Trial::Refused { best_share: 0.5 * promised / (promised - change) };
        }
        self.position = trial;
        self.value = value;
        self.gradient = gradient;
        Trial::Taken
    }
}

#[derive(PartialEq)]
enum Trial {
    Taken,
    /// With the share of the step at which a parabola through its ends is lowest.
    Refused {
        best_share: f64,
    },
}

/// No step changes a coordinate by more than 1, or by more than its own size.
pub(super) fn longest_move(at: f64) -> f64 {
    at.abs().max(1.0)
}

/// The nearest position that lies within the bounds of each coordinate.
pub fn within_bounds(mut position: DVector<f64>, bounds: &[Bounds]) -> DVector<f64> {
    for (value, bounds) in position.iter_mut().zip(bounds) {
        *value = value.clamp(bounds.lower, bounds.upper);
    }
    position
}

fn is_held(bounds: Bounds, at: f64, slope: f64) -> bool {
    bounds.lower == bounds.upper || (at <= bounds.lower && slope > 0.0) || (at >= bounds.upper && slope < 0.0)
}

#[cfg(test)]
mod tests {
    use autodiff::Graph;

    use super::*;
    use crate::estimate::optimise::Preconditioner;

    fn rosenbrock() -> Program {
        let graph = Graph::new();
        let x = graph.input(1);
        let y = graph.input(1);
        graph.compile((1.0 - x).square() + 100.0 * (y - x.square()).square(), &[])
    }

    #[test]
    fn the_quasi_newton_search_reaches_the_bottom_of_rosenbrocks_valley() {
        let mut program = rosenbrock();
        let mut search = Optimiser::new(&mut program, vec![Bounds::NONE; 2], vec![-1.2, 1.0]);
        search.descend(Preconditioner::None, 1e-8, |search| search.evaluations > 1000);
        assert!((search.position[0] - 1.0).abs() < 1e-6 && (search.position[1] - 1.0).abs() < 1e-6);
    }

    #[test]
    fn newton_steps_stop_on_a_bound_that_cuts_the_valley() {
        let mut program = rosenbrock();
        let mut search =
            Optimiser::new(&mut program, vec![Bounds { lower: -2.0, upper: 0.5 }, Bounds::NONE], vec![-1.2, 1.0]);
        search.newton(1e-9);
        assert!(search.is_held(0) && search.position[0] == 0.5 && (search.position[1] - 0.25).abs() < 1e-9);
        // The second derivatives there are 1200 x^2 - 400 y + 2, -400 x and 200.
        assert!((search.hessian() - nalgebra::dmatrix![202.0, -200.0; -200.0, 200.0]).amax() < 0.02);
    }

    #[test]
    fn no_step_ends_on_a_bound_beside_a_pole() {
        // The first step reaches x = 0, which is lower than the start, but has a slope of -1e29.
        let graph = Graph::new();
        let x = graph.input(1);
        let mut program = graph.compile(1000.0 * x - 0.1 * (x + 1e-30).ln(), &[]);
        let mut search = Optimiser::new(&mut program, vec![Bounds { lower: 0.0, upper: 1.0 }], vec![0.05]);
        search.descend(Preconditioner::None, 1e-6, |search| search.position[0] == 0.0 || search.evaluations > 100);
        assert!((search.position[0] - 1e-4).abs() < 1e-10, "{}", search.position);
    }

    #[test]
    fn slopes_lead_on_where_rounding_hides_the_fall() {
        let graph = Graph::new();
        let x = graph.input(1);
        let y = graph.input(1);
        let mut program = graph.compile(1e9 + (1.0 - x).square() + 100.0 * (y - x.square()).square(), &[]);
        let mut search = Optimiser::new(&mut program, vec![Bounds::NONE; 2], vec![-1.2, 1.0]);
        search.newton(1e-10);
        assert!(search.position.add_scalar(-1.0).amax() < 1e-9, "{}", search.position);
    }

    #[test]
    fn a_step_into_undefined_values_is_shortened() {
        let graph = Graph::new();
        let x = graph.input(1);
        let mut program = graph.compile(100.0 * x - x.ln(), &[]);
        let mut search = Optimiser::new(&mut program, vec![Bounds::NONE], vec![0.5]);
        search.descend(Preconditioner::None, 1e-8, |search| search.evaluations > 200);
        assert!((search.position[0] - 0.01).abs() < 1e-9);
    }
}
