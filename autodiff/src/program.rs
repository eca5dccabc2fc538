//! A compiled graph.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::InstructionSet;
use crate::compile::{Compiled, compile};
use crate::record::Recording;
use crate::replay::{Buffer, Script};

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
    plan: Arc<Compiled>,
    buffer: Buffer,
}

impl Compiled {
    /// The instructions for the value and the gradient.
    fn full_pass(&self) -> &Script {
        self.gradient_pass.as_ref().map_or(&self.value_pass, |(script, _)| script)
    }

    #[track_caller]
    fn replay(&self, script: &Script, inputs: &[f64], buffer: &mut Buffer) -> f64 {
        let count = self.inputs.len;
        assert!(inputs.len() == count, "{} inputs were given to a program of {count}", inputs.len());
        buffer.values_mut()[self.inputs.range()].copy_from_slice(inputs);
        script.run(0..script.len(), buffer);
        buffer.values()[self.objective.start]
    }
}

impl Program {
    pub(crate) fn new(recording: &Recording, options: Options) -> Self {
        let (plan, buffer) = compile(recording, options);
        Self { plan: Arc::new(plan), buffer }
    }

    /// The count of inputs.
    pub fn inputs(&self) -> usize {
        self.plan.inputs.len
    }

    /// The count of instructions that one value and gradient replays, forward and backward.
    pub fn operations(&self) -> usize {
        self.plan.full_pass().len()
    }

    /// The size in bytes of the buffer, which holds every constant, value and adjoint.
    pub fn bytes(&self) -> usize {
        size_of_val(self.buffer.values())
    }

    /// Computes the objective and the outputs.
    #[track_caller]
    pub fn value(&mut self, inputs: &[f64]) -> f64 {
        self.plan.replay(&self.plan.value_pass, inputs, &mut self.buffer)
    }

    /// Computes the objective and the outputs, and overwrites `gradient`.
    #[track_caller]
    pub fn value_and_gradient(&mut self, inputs: &[f64], gradient: &mut [f64]) -> f64 {
        assert!(gradient.len() == self.inputs(), "the gradient has length {}, not {}", gradient.len(), self.inputs());
        let value = self.plan.replay(self.plan.full_pass(), inputs, &mut self.buffer);
        match &self.plan.gradient_pass {
            Some((_, span)) => gradient.copy_from_slice(&self.buffer.values()[span.range()]),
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
        let script = self.plan.full_pass();
        let pass = 0..script.len();
        let mut time = |range| {
            let start = Instant::now();
            script.run(range, &mut self.buffer);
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
            let (count, total) = kinds.entry(script.describe(index)).or_default();
            *count += 1;
            *total += typical(busy).saturating_sub(typical(idle));
        }
        let mut profile: Vec<_> = kinds.into_iter().map(|(name, (count, time))| (name, count, time)).collect();
        profile.sort_by_key(|&(_, _, time)| std::cmp::Reverse(time));
        profile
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
