//! Limited-memory BFGS (Liu and Nocedal 1989) over the coordinates that no bound holds.

use nalgebra::DVector;

use super::memory::Memory;
use super::{Optimiser, Preconditioner};

/// Once so many steps gain less than [`STALLED_GAIN`], Newton steps finish sooner.
const JUDGED_STEPS: usize = 10;
const STALLED_GAIN: f64 = 0.2;

/// The objective at each step of a search.
#[derive(Default)]
pub struct Progress {
    values: Vec<f64>,
}

impl Progress {
    /// Notes the objective at the start, or after one more step.
    pub fn note(&mut self, value: f64) {
        self.values.push(value);
    }

    pub fn steps(&self) -> usize {
        self.values.len().saturating_sub(1)
    }

    /// How far the objective has fallen in the last so many steps. It is infinite until there have been that many.
    pub fn gain(&self, steps: usize) -> f64 {
        let earlier = self.steps().checked_sub(steps);
        earlier.map_or(f64::INFINITY, |earlier| self.values[earlier] - self.values[self.steps()])
    }
}

impl Optimiser<'_> {
    /// Searches until no slope exceeds `tolerance`, it stalls, or `iterations` have passed.
    pub fn quasi_newton(&mut self, tolerance: f64, iterations: usize) {
        let mut progress = Progress::default();
        self.descend(Preconditioner::None, tolerance, |search| {
            progress.note(search.value);
            progress.steps() >= iterations || progress.gain(JUDGED_STEPS) < STALLED_GAIN
        });
    }

    /// Searches until no slope exceeds `tolerance`, nothing better is found, or `is_done` says so. That is asked before
    /// each step.
    pub fn descend(
        &mut self,
        preconditioner: Preconditioner<'_>,
        tolerance: f64,
        mut is_done: impl FnMut(&Self) -> bool,
    ) {
        let mut memory = Memory::new(preconditioner);
        while self.max_gradient() > tolerance && !is_done(self) {
            let held: Vec<usize> = (0..self.position.len()).filter(|&place| self.is_held(place)).collect();
            let without_held = |mut vector: DVector<f64>| {
                held.iter().for_each(|&place| vector[place] = 0.0);
                vector
            };
            let position = self.position.clone();
            let gradient = self.gradient.clone();
            while !self.advance(&without_held(-memory.solve(self.free_gradient(), &held))) {
                if !memory.forget() {
                    return;
                }
            }
            memory.learn(&self.position - position, without_held(&self.gradient - gradient));
        }
    }
}

#[cfg(test)]
mod tests {
    use autodiff::Graph;
    use priors::Bounds;

    use super::*;

    #[test]
    fn curvatures_that_differ_a_millionfold_take_few_gradients() {
        // With one scale for all coordinates, steps in the order of the root of that ratio would be needed: thousands.
        let curvatures: Vec<f64> = (0..200).map(|place| 1e6_f64.powf(f64::from(place) / 199.0)).collect();
        let graph = Graph::new();
        let mut program = graph.compile((graph.input(200) - 1.0).square().dot(graph.constant(&curvatures)), &[]);
        let mut search = Optimiser::new(&mut program, vec![Bounds::NONE; 200], vec![0.0; 200]);
        search.descend(Preconditioner::None, 1e-5, |search| search.evaluations > 500);
        assert!(search.position.add_scalar(-1.0).amax() < 1e-5, "{} after {}", search.value, search.evaluations);
    }
}
