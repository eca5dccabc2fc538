//! The kernel's place in a graph: the order of its inputs and outputs.

use autodiff::{Adjoints, Array, Inputs, InstructionSet, Kernel};

use super::passes::{Backward, Forward, ROWS};
use super::plain::{Harvest, Taken};
use crate::model::fishing::blocks::{Memory, Pass, Shape};

pub(super) const NUMBERS: usize = 0;
pub(super) const HALF_SURVIVAL: usize = 1;
/// One for each harvester.
pub(super) const CATCHES: usize = 2;

/// The place among the inputs of a harvester's selectivity.
#[inline(always)]
pub(super) fn selectivity_of(harvester: usize) -> usize {
    CATCHES + 1 + 2 * harvester
}

/// The place among the inputs of a harvester's `S w`.
#[inline(always)]
pub(super) fn yield_of(harvester: usize) -> usize {
    selectivity_of(harvester) + 1
}

/// The arrays of [`Taken`], or their adjoints, in the order of the kernel's output. The rows are padded to whole
/// blocks, and the harvesters to whole groups.
pub(super) struct Outputs<T> {
    pub at_middle: T,
    pub killed: T,
    pub survivors: T,
    pub shares: T,
    pub catches: T,
    pub penalty: T,
}

impl<T> Outputs<T> {
    #[inline(always)]
    pub fn new(shape: Shape, all: T, split_at: impl Fn(T, usize) -> (T, T)) -> Self {
        let (at_middle, rest) = split_at(all, shape.padded_ages());
        let (killed, rest) = split_at(rest, shape.padded_ages());
        let (survivors, rest) = split_at(rest, shape.padded_ages());
        let (shares, rest) = split_at(rest, shape.places());
        let (catches, penalty) = split_at(rest, shape.places());
        Self { at_middle, killed, survivors, shares, catches, penalty }
    }
}

impl<'g> Harvest<'_, 'g> {
    /// Gives what [`plain`](Self::plain) gives, if there are harvesters and none is projected.
    pub fn fused(&self) -> Taken<'g> {
        let graph = self.numbers.graph();
        let count = self.harvesters.len();
        let shape = Shape::new(self.numbers.len(), count);
        let mut catches: Vec<Array> = self.harvesters.iter().map(|harvester| harvester.catch).collect();
        catches.resize(shape.places(), graph.scalar(0.0));
        let mut inputs = vec![self.numbers, self.half_survival, graph.concat(&catches)];
        inputs.extend(self.harvesters.iter().flat_map(|harvester| [harvester.selectivity, harvester.yields]));
        inputs.extend((2 * count..2 * shape.places()).map(|_| graph.constant(&vec![0.0; shape.ages])));
        let kernel =
            MidSeason { shape, harvesters: count, ceiling: self.ceiling, given: self.given.map(|_| inputs.len()) };
        inputs.extend(self.given);
        let output = graph.kernel(kernel, &inputs);
        let outputs = Outputs::new(shape, output, |all, end| (all.slice(0..end), all.slice(end..all.len())));
        Taken {
            shares: (0..count).map(|place| outputs.shares.at(place)).collect(),
            catches: (0..count).map(|place| outputs.catches.at(place)).collect(),
            at_middle: outputs.at_middle.slice(0..shape.ages),
            killed: outputs.killed.slice(0..shape.ages),
            survivors: outputs.survivors.slice(0..shape.ages),
            penalty: outputs.penalty,
        }
    }
}

pub(super) struct MidSeason {
    pub shape: Shape,
    pub harvesters: usize,
    pub ceiling: f64,
    /// The place among the inputs of the known shares at age, if there are any.
    pub given: Option<usize>,
}

impl Kernel for MidSeason {
    fn name(&self) -> &'static str {
        "mid-season catch"
    }

    fn output_len(&self) -> usize {
        3 * self.shape.padded_ages() + 2 * self.shape.places() + 1
    }

    /// Whether any age's share meets the ceiling, and each harvester's vulnerable stock.
    fn scratch_len(&self) -> usize {
        1 + self.shape.places()
    }

    fn forward(&self, instructions: InstructionSet, inputs: &Inputs<'_>, output: &mut [f64], saved: &mut [f64]) {
        Memory::shared(ROWS * self.shape.padded_ages(), |shared| {
            Forward { kernel: self, inputs, output, shared, saved }.dispatch(instructions, self.shape);
        });
    }

    fn backward(
        &self,
        instructions: InstructionSet,
        inputs: &Inputs<'_>,
        saved: &mut [f64],
        seeds: &[f64],
        adjoints: &mut Adjoints<'_>,
    ) {
        Memory::shared(ROWS * self.shape.padded_ages(), |shared| {
            Backward { kernel: self, inputs, shared, saved, seeds, adjoints }.dispatch(instructions, self.shape);
        });
    }
}
