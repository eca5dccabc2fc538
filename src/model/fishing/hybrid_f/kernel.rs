//! The kernel's place in a graph: the order of its inputs and outputs.

use std::ops::Range;

use autodiff::{Adjoints, Array, Inputs, InstructionSet, Kernel};

use super::backward::Backward;
use super::forward::Forward;
use super::plain::{CatchEquation, Fished, Target};
use super::workspace::Size;

pub(super) const NUMBERS: usize = 0;
pub(super) const MORTALITY: usize = 1;
/// Survival to mid-season from other causes. It is an input because many years often share it.
pub(super) const HALF_SURVIVAL: usize = 2;

/// The places among the inputs of one target's catch, selectivity and measure.
pub(super) fn places(target: usize) -> [usize; 3] {
    [3 + 3 * target, 4 + 3 * target, 5 + 3 * target]
}

impl CatchEquation {
    /// The same as [`plain`](Self::plain), to within 1 part in 10^8.
    pub fn fused<'g>(self, numbers: Array<'g>, other: Array<'g>, targets: &[Target<'g>]) -> Fished<'g> {
        let mut inputs = vec![numbers, other, (other * (-0.5 * self.duration)).exp()];
        inputs.extend(targets.iter().flat_map(|target| [target.catch, target.selectivity, target.measure]));
        let size = Size { ages: numbers.len(), targets: targets.len(), stages: self.refinements + 1 };
        let solver = Solver { equation: self, size };
        let ranges = solver.outputs();
        let output = numbers.graph().kernel(solver, &inputs);
        let [mortality, survivors, fish_years, apical_f, catches] = ranges.map(|range| output.slice(range));
        Fished { apical_f, catches, mortality, survivors, fish_years }
    }
}

pub(super) struct Solver {
    pub equation: CatchEquation,
    pub size: Size,
}

impl Solver {
    /// Where mortality, survivors, exposure, apical_f and catches lie in the output.
    #[inline(always)]
    pub fn outputs(&self) -> [Range<usize>; 5] {
        let Size { ages, targets, .. } = self.size;
        let apical_f = 3 * ages;
        [
            0..ages,
            ages..2 * ages,
            2 * ages..apical_f,
            apical_f..apical_f + targets,
            apical_f + targets..apical_f + 2 * targets,
        ]
    }
}

impl Kernel for Solver {
    fn name(&self) -> &'static str {
        "catch equation"
    }

    fn output_len(&self) -> usize {
        self.outputs()[4].end
    }

    fn scratch_len(&self) -> usize {
        self.size.scratch_len()
    }

    fn forward(&self, instructions: InstructionSet, inputs: &Inputs<'_>, output: &mut [f64], scratch: &mut [f64]) {
        instructions.dispatch(Forward { solver: self, inputs, output, scratch });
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
