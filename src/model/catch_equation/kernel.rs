//! The kernel's constants, and its place in a graph.

use autodiff::{Adjoints, Array, Inputs, InstructionSet, Kernel};

use super::backward::Backward;
use super::forward::Forward;
use super::workspace::Size;

/// The slope of the logistic that joins a rate to its ceiling.
pub const CEILING_SHARPNESS: f64 = 30.0;
/// The join to the ceiling on fishing mortality is centred at this share of it.
pub(super) const KNEE: f64 = 0.95;
/// The ceiling on the first estimate's exploitation rate, which must stay below 1.
pub(super) const MAX_EXPLOITATION: f64 = 0.95;
/// The share of the catch that the first estimate adds to the stock, so that it is finite for an empty one.
pub(super) const CUSHION: f64 = 0.1;
/// Added to each denominator of a refinement.
pub(super) const GUARD: f64 = 1e-4;
/// Refinements that would change a rate, or its adjoint, by less than this share are skipped.
pub(super) const NEGLIGIBLE: f64 = 1e-13;

pub(super) const NUMBERS: usize = 0;
pub(super) const MORTALITY: usize = 1;

/// The places among the inputs of one target's catch, selectivity and measure.
pub(super) fn places(target: usize) -> [usize; 3] {
    [2 + 3 * target, 3 + 3 * target, 4 + 3 * target]
}

/// A catch to be taken.
pub struct Target<'g> {
    pub catch: Array<'g>,
    pub selectivity: Array<'g>,
    /// What a fish of each age adds to the catch: its weight, or 1.
    pub measure: Array<'g>,
}

#[derive(Clone, Copy)]
pub struct CatchEquation {
    /// Of the season, in years.
    pub duration: f64,
    pub max_rate: f64,
    pub refinements: usize,
}

impl CatchEquation {
    /// The rate of each target. `mortality` is that from all other causes.
    pub fn solve<'g>(self, numbers: Array<'g>, mortality: Array<'g>, targets: &[Target<'g>]) -> Array<'g> {
        let mut inputs = vec![numbers, mortality];
        inputs.extend(targets.iter().flat_map(|target| [target.catch, target.selectivity, target.measure]));
        let size = Size::new(numbers.len(), targets.len(), self.refinements);
        numbers.graph().kernel(Solver { equation: self, size }, &inputs)
    }
}

pub(super) struct Solver {
    pub equation: CatchEquation,
    pub size: Size,
}

impl Kernel for Solver {
    fn name(&self) -> &'static str {
        "catch equation"
    }

    fn output_len(&self) -> usize {
        self.size.targets
    }

    fn scratch_len(&self) -> usize {
        self.size.scratch_len()
    }

    fn forward(&self, instructions: InstructionSet, inputs: &Inputs<'_>, rates: &mut [f64], scratch: &mut [f64]) {
        instructions.dispatch(Forward { solver: self, inputs, rates, scratch });
    }

    fn backward(
        &self,
        instructions: InstructionSet,
        inputs: &Inputs<'_>,
        scratch: &mut [f64],
        seeds: &[f64],
        adjoints: &mut Adjoints<'_>,
    ) {
        instructions.dispatch(Backward { solver: self, inputs, scratch, seeds, adjoints });
    }
}

/// The value and slope of [`smooth_ceiling`](crate::model::smooth_ceiling).
#[inline(always)]
pub(super) fn ceiling(value: f64, knee: f64, ceiling: f64) -> (f64, f64) {
    let margin = CEILING_SHARPNESS * (knee - value);
    // Past this margin the logistic rounds to 1.
    if margin > 37.0 {
        return (value, 1.0);
    }
    let below = 1.0 / (1.0 + (-margin).exp());
    let slope = below + CEILING_SHARPNESS * below * (1.0 - below) * (ceiling - value);
    (below * value + (1.0 - below) * ceiling, slope)
}
