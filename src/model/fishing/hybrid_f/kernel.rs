//! The kernel's place in a graph: the order of its inputs and outputs.

use std::ops::Range;

use autodiff::{Adjoints, Array, Inputs, InstructionSet, Kernel};

use super::backward::Backward;
use super::ceiling::Ceiling;
use super::forward::Forward;
use super::plain::{CatchEquation, Fished, KNEE, MAX_EXPLOITATION, Target};
use super::shape::Pass;
use super::workspace::Size;

pub(super) const NUMBERS: usize = 0;
pub(super) const MORTALITY: usize = 1;
/// Survival to mid-season from other causes. It is an input because many years often share it.
pub(super) const HALF_SURVIVAL: usize = 2;

/// The places of one target's arrays among the inputs.
pub(super) struct TargetInputs {
    pub catch: usize,
    pub selectivity: usize,
    pub measure: usize,
}

impl TargetInputs {
    /// Each target has three inputs, after the three that all targets share.
    #[inline(always)]
    pub fn of(target: usize) -> Self {
        let first = HALF_SURVIVAL + 1 + 3 * target;
        Self { catch: first, selectivity: first + 1, measure: first + 2 }
    }
}

/// Where each of the arrays of [`Fished`] lies in the kernel's output.
pub(super) struct Outputs {
    pub mortality: Range<usize>,
    pub survivors: Range<usize>,
    pub fish_years: Range<usize>,
    pub apical_f: Range<usize>,
    pub catches: Range<usize>,
}

impl CatchEquation {
    /// Gives what [`plain`](Self::plain) gives, to within 1 part in 10^8. With `given` fishing mortality, it gives what
    /// [`beside`](Self::beside) gives with multipliers of 1.
    pub fn fused<'g>(
        self,
        numbers: Array<'g>,
        other: Array<'g>,
        given: Option<Array<'g>>,
        targets: &[Target<'g>],
    ) -> Fished<'g> {
        let mut inputs = vec![numbers, other, (other * (-0.5 * self.duration)).exp()];
        inputs.extend(targets.iter().flat_map(|target| [target.catch, target.selectivity, target.measure]));
        let size = Size { ages: numbers.len(), targets: targets.len(), iterations: self.refinements + 1 };
        let solver = Solver::new(self, size, given.map(|_| inputs.len()));
        inputs.extend(given);
        let places = solver.outputs();
        let output = numbers.graph().kernel(solver, &inputs);
        Fished {
            mortality: output.slice(places.mortality),
            survivors: output.slice(places.survivors),
            fish_years: output.slice(places.fish_years),
            apical_f: output.slice(places.apical_f),
            catches: output.slice(places.catches),
        }
    }
}

pub(super) struct Solver {
    pub equation: CatchEquation,
    pub size: Size,
    /// The place among the inputs of the fishing mortality that is not solved for, if there is any.
    pub given: Option<usize>,
    pub exploitation_ceiling: Ceiling,
    pub f_ceiling: Ceiling,
}

impl Solver {
    fn new(equation: CatchEquation, size: Size, given: Option<usize>) -> Self {
        let mut exploitation_ceiling = Ceiling::new(MAX_EXPLOITATION, MAX_EXPLOITATION);
        // The scaling of given fishing mortality follows the first estimates in proportion, however small they are.
        if equation.refinements > 0 && given.is_none() {
            exploitation_ceiling = exploitation_ceiling.clear_from_zero();
        }
        let f_ceiling = Ceiling::new(KNEE * equation.max_rate, equation.max_rate);
        Self { equation, size, given, exploitation_ceiling, f_ceiling }
    }

    #[inline(always)]
    pub fn outputs(&self) -> Outputs {
        let Size { ages, targets, .. } = self.size;
        let mortality = 0..ages;
        let survivors = mortality.end..mortality.end + ages;
        let fish_years = survivors.end..survivors.end + ages;
        let apical_f = fish_years.end..fish_years.end + targets;
        let catches = apical_f.end..apical_f.end + targets;
        Outputs { mortality, survivors, fish_years, apical_f, catches }
    }
}

impl Kernel for Solver {
    fn name(&self) -> &'static str {
        "catch equation"
    }

    fn output_len(&self) -> usize {
        self.outputs().catches.end
    }

    fn scratch_len(&self) -> usize {
        self.size.scratch_len()
    }

    fn forward(&self, instructions: InstructionSet, inputs: &Inputs<'_>, output: &mut [f64], scratch: &mut [f64]) {
        self.size.with_rows(|rows| {
            Forward { solver: self, inputs, output, rows, saved: scratch }.dispatch(instructions, self.size)
        });
    }

    fn backward(
        &self,
        instructions: InstructionSet,
        inputs: &Inputs<'_>,
        scratch: &mut [f64],
        seeds: &[f64],
        adjoints: &mut Adjoints<'_>,
    ) {
        self.size.with_rows(|rows| {
            Backward { solver: self, inputs, rows, saved: scratch, seeds, adjoints }.dispatch(instructions, self.size)
        });
    }
}
