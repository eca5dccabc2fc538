//! The kernel's place in a graph: the order of its inputs and outputs.

use autodiff::{Adjoints, Array, Inputs, InstructionSet, Kernel};

use super::backward::Backward;
use super::ceiling::Ceiling;
use super::forward::Forward;
use super::layout::{saved_len, shared_len};
use super::plain::{CatchEquation, Fished, KNEE, MAX_EXPLOITATION, Target};
use crate::model::fishing::blocks::{Memory, Pass, Shape, YearsLived};

pub(super) const NUMBERS: usize = 0;
pub(super) const MORTALITY: usize = 1;
/// Survival to mid-season from other causes. It is an input because many years often share it.
pub(super) const HALF_SURVIVAL: usize = 2;
/// One for each target.
pub(super) const CATCHES: usize = 3;

/// The place among the inputs of a target's `S`.
#[inline(always)]
pub(super) fn selectivity_of(target: usize) -> usize {
    CATCHES + 1 + 2 * target
}

/// The place among the inputs of a target's `S w`.
#[inline(always)]
pub(super) fn yield_of(target: usize) -> usize {
    selectivity_of(target) + 1
}

/// The arrays of [`Fished`], or their adjoints, in the order of the kernel's output. Each is padded: the rows to whole
/// blocks, and the others to whole groups.
pub(super) struct Outputs<T> {
    pub mortality: T,
    pub survivors: T,
    pub fish_years: T,
    pub apical_f: T,
    pub catches: T,
}

impl<T> Outputs<T> {
    #[inline(always)]
    pub fn new(shape: Shape, all: T, split_at: impl Fn(T, usize) -> (T, T)) -> Self {
        let (mortality, rest) = split_at(all, shape.padded_ages());
        let (survivors, rest) = split_at(rest, shape.padded_ages());
        let (fish_years, rest) = split_at(rest, shape.padded_ages());
        let (apical_f, catches) = split_at(rest, shape.places());
        Self { mortality, survivors, fish_years, apical_f, catches }
    }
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
        let graph = numbers.graph();
        let shape = Shape::new(numbers.len(), targets.len());
        let idle = shape.places() - targets.len();
        let mut catches: Vec<Array> = targets.iter().map(|target| target.catch).collect();
        catches.resize(shape.places(), graph.scalar(0.0));
        let mut inputs = vec![numbers, other, (other * (-0.5 * self.duration)).exp(), graph.concat(&catches)];
        inputs.extend(targets.iter().flat_map(|target| [target.selectivity, target.yields]));
        inputs.extend((0..2 * idle).map(|_| graph.constant(&vec![0.0; shape.ages])));
        let solver = Solver::new(self, shape, given.map(|_| inputs.len()));
        inputs.extend(given);
        let output = graph.kernel(solver, &inputs);
        let outputs = Outputs::new(shape, output, |all, end| (all.slice(0..end), all.slice(end..all.len())));
        Fished {
            mortality: outputs.mortality.slice(0..shape.ages),
            survivors: outputs.survivors.slice(0..shape.ages),
            fish_years: outputs.fish_years.slice(0..shape.ages),
            apical_f: outputs.apical_f.slice(0..targets.len()),
            catches: outputs.catches.slice(0..targets.len()),
        }
    }
}

pub(super) struct Solver {
    pub equation: CatchEquation,
    pub shape: Shape,
    /// The place among the inputs of the fishing mortality that is not solved for, if there is any.
    pub given: Option<usize>,
    pub years_lived: YearsLived,
    pub exploitation_ceiling: Ceiling,
    pub f_ceiling: Ceiling,
}

impl Solver {
    fn new(equation: CatchEquation, shape: Shape, given: Option<usize>) -> Self {
        Self {
            equation,
            shape,
            given,
            years_lived: YearsLived::new(equation.duration),
            exploitation_ceiling: Ceiling::new(MAX_EXPLOITATION, MAX_EXPLOITATION),
            f_ceiling: Ceiling::new(KNEE * equation.max_rate, equation.max_rate),
        }
    }
}

impl Kernel for Solver {
    fn name(&self) -> &'static str {
        "catch equation"
    }

    fn output_len(&self) -> usize {
        3 * self.shape.padded_ages() + 2 * self.shape.places()
    }

    fn scratch_len(&self) -> usize {
        saved_len(self.shape, self.equation.refinements)
    }

    fn forward(&self, instructions: InstructionSet, inputs: &Inputs<'_>, output: &mut [f64], scratch: &mut [f64]) {
        Memory::shared(shared_len(self.shape), |shared| {
            let saved = Memory(scratch);
            Forward { solver: self, inputs, output, shared, saved }.dispatch(instructions, self.shape);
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
        Memory::shared(shared_len(self.shape), |shared| {
            let saved = Memory(scratch);
            Backward { solver: self, inputs, shared, saved, seeds, adjoints }.dispatch(instructions, self.shape);
        });
    }
}
