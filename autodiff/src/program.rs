//! A compiled graph.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::InstructionSet;
use crate::compile::{Assembler, Layout, backward, forward};
use crate::record::{INPUTS, Recording};
use crate::replay::{Buffer, Script, Span};

/// How to compile a graph. The default is optimised, with the best SIMD at hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    /// Whether to fold constants, apply identities, share common subexpressions, drop dead code and fuse operations.
    pub optimise: bool,
    /// The SIMD instructions to replay with.
    pub instructions: InstructionSet,
}

impl Options {
    /// The graph exactly as it was recorded, with no SIMD: the baseline for tests and benchmarks.
    pub fn plain() -> Self {
        Self { optimise: false, instructions: InstructionSet::none() }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self { optimise: true, instructions: InstructionSet::best() }
    }
}

/// Replays a graph's value and gradient. Clones share the instructions, and each has a buffer of its own.
#[derive(Clone)]
pub struct Program {
    plan: Arc<Plan>,
    buffer: Buffer,
}

struct Plan {
    script: Script,
    /// The instructions for the value alone.
    value_pass: Range<usize>,
    /// The instructions for the value and the gradient.
    gradient_pass: Range<usize>,
    inputs: Span,
    objective: Span,
    outputs: Vec<Span>,
    gradient: Option<Span>,
}

impl Program {
    pub(crate) fn new(recording: &Recording, options: Options) -> Self {
        let mut assembler = Assembler::new(options.instructions.lanes());
        let layout = Layout::new(recording, options.optimise, &mut assembler);
        let with_slopes = forward(&layout, &mut assembler);
        let value_pass = 0..assembler.steps.instructions.len();
        assembler.steps.instructions.extend(with_slopes);
        let gradient = backward(&layout, &mut assembler);
        let (steps, buffer) = assembler.finish();
        let plan = Plan {
            gradient_pass: value_pass.end..steps.instructions.len(),
            value_pass,
            script: Script::new(steps, &buffer, options.instructions),
            inputs: layout.value(layout.whole(INPUTS)),
            objective: layout.value(recording.objective),
            outputs: recording.outputs.iter().map(|&view| layout.value(view)).collect(),
            gradient,
        };
        Self { plan: Arc::new(plan), buffer }
    }

    /// The count of inputs.
    pub fn inputs(&self) -> usize {
        self.plan.inputs.len
    }

    /// The count of instructions that one value and gradient replays, forward and backward.
    pub fn operations(&self) -> usize {
        self.plan.gradient_pass.len()
    }

    /// The size in bytes of the buffer, which holds every constant, value and adjoint.
    pub fn bytes(&self) -> usize {
        size_of_val(self.buffer.values())
    }

    /// Computes the objective and the outputs.
    #[track_caller]
    pub fn value(&mut self, inputs: &[f64]) -> f64 {
        self.replay(inputs, self.plan.value_pass.clone())
    }

    /// Computes the objective and the outputs, and overwrites `gradient`.
    #[track_caller]
    pub fn value_and_gradient(&mut self, inputs: &[f64], gradient: &mut [f64]) -> f64 {
        assert!(gradient.len() == self.inputs(), "the gradient has length {}, not {}", gradient.len(), self.inputs());
        let value = self.replay(inputs, self.plan.gradient_pass.clone());
        match self.plan.gradient {
            Some(span) => gradient.copy_from_slice(&self.buffer.values()[span.range()]),
            None => gradient.fill(0.0),
        }
        value
    }

    /// An output of the last replay, by its place among those that were compiled.
    pub fn output(&self, index: usize) -> &[f64] {
        &self.buffer.values()[self.plan.outputs[index].range()]
    }

    /// For each kind of instruction, slowest first: its name, its count, and its time in one value and gradient.
    ///
    /// Each instruction is timed alone, less the cost of timing nothing, so the figures for short ones are rough.
    #[doc(hidden)]
    pub fn profile(&mut self, inputs: &[f64], repeats: usize) -> Vec<(String, usize, Duration)> {
        self.value(inputs);
        let pass = self.plan.gradient_pass.clone();
        let mut time = |range| {
            let start = Instant::now();
            self.plan.script.run(range, &mut self.buffer);
            start.elapsed()
        };
        let mut samples = vec![(Vec::new(), Vec::new()); pass.len()];
        for _ in 0..repeats.max(1) {
            for (index, (busy, idle)) in pass.clone().zip(&mut samples) {
                busy.push(time(index..index + 1));
                idle.push(time(index..index));
            }
        }
        let mut kinds = BTreeMap::<_, (usize, Duration)>::new();
        for (index, (busy, idle)) in pass.zip(samples) {
            let (count, total) = kinds.entry(self.plan.script.describe(index)).or_default();
            *count += 1;
            *total += typical(busy).saturating_sub(typical(idle));
        }
        let mut profile: Vec<_> = kinds.into_iter().map(|(name, (count, time))| (name, count, time)).collect();
        profile.sort_by_key(|&(_, _, time)| std::cmp::Reverse(time));
        profile
    }

    #[track_caller]
    fn replay(&mut self, inputs: &[f64], pass: Range<usize>) -> f64 {
        assert!(inputs.len() == self.inputs(), "{} inputs were given to a program of {}", inputs.len(), self.inputs());
        self.buffer.values_mut()[self.plan.inputs.range()].copy_from_slice(inputs);
        self.plan.script.run(pass, &mut self.buffer);
        self.buffer.values()[self.plan.objective.start]
    }
}

/// The mean of the fastest three quarters, which leaves out the times when the thread was interrupted.
fn typical(mut times: Vec<Duration>) -> Duration {
    times.sort();
    times.truncate(times.len() - times.len() / 4);
    times.iter().sum::<Duration>().div_f64(times.len() as f64)
}

impl fmt::Debug for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Program of {} inputs and {} operations", self.inputs(), self.operations())
    }
}
