//! A checked list of instructions, and the loop that dispatches them.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::elementwise::Placed;
use super::kernel_call::KernelCalls;
use super::{Address, Batch, Buffer, Code, Instruction, MatrixProduct, Rows, Step};
use crate::InstructionSet;

/// Instructions and the tables that they refer to, all known to stay within a buffer of a given length.
pub(crate) struct Script {
    instructions: Vec<Instruction>,
    batches: Vec<Batch>,
    rows: Vec<Rows>,
    products: Vec<MatrixProduct>,
    kernels: KernelCalls,
    buffer_len: usize,
    instruction_set: InstructionSet,
}

impl Script {
    pub fn new(steps: Vec<Step>, buffer: &Buffer, instruction_set: InstructionSet) -> Self {
        fn entry<Entry>(code: Code, table: &mut Vec<Entry>, entry: Entry) -> Instruction {
            table.push(entry);
            Instruction::entry(code, table.len() - 1)
        }
        let buffer_len = buffer.values().len();
        let fits = steps.iter().all(|step| step.fits(buffer_len));
        assert!(fits, "the compiler made an instruction that does not fit its buffer");
        let mut batches = Vec::new();
        let mut rows = Vec::new();
        let mut products = Vec::new();
        let mut calls = Vec::new();
        let instruction = |step| match step {
            Step::Compact(instruction) => instruction,
            Step::Batch(batch) => entry(Code::Batch, &mut batches, *batch),
            Step::Rows(looped) => entry(Code::Rows, &mut rows, *looped),
            Step::Product(product) => entry(Code::MatrixProduct, &mut products, *product),
            Step::KernelForward(call) => entry(Code::KernelForward, &mut calls, *call),
            Step::KernelBackward(call) => entry(Code::KernelBackward, &mut calls, *call),
        };
        let instructions = steps.into_iter().map(instruction).collect();
        Self { instructions, batches, rows, products, kernels: KernelCalls::new(calls), buffer_len, instruction_set }
    }

    /// The count of instructions.
    pub fn len(&self) -> usize {
        self.instructions.len()
    }

    pub fn run(&self, range: Range<usize>, buffer: &mut Buffer) {
        let values = buffer.values_mut();
        assert!(values.len() == self.buffer_len, "the buffer is not the one that the script was checked against");
        self.instruction_set.dispatch(Run { script: self, range, buffer: Address(values.as_mut_ptr()) });
    }

    /// The kind of an instruction, for a profile.
    pub fn describe(&self, index: usize) -> String {
        let Instruction { code, formula, operands, len, .. } = self.instructions[index];
        let entry = operands[0] as usize;
        let size = match len {
            0..=1 => "scalar",
            2..=128 => "short",
            _ => "long",
        };
        match code {
            Code::Batch => self.batches[entry].name().to_owned(),
            Code::Rows => format!("{:?}, by rows", self.rows[entry].first.code),
            Code::MatrixProduct => format!("{code:?}"),
            Code::KernelForward | Code::KernelBackward => {
                format!("{code:?} {}", self.kernels.name(entry))
            }
            Code::Formula | Code::Function | Code::FunctionAndSlope => format!("{formula:?}, {size}"),
            _ => format!("{code:?}, {size}"),
        }
    }
}

struct Run<'a> {
    script: &'a Script,
    range: Range<usize>,
    buffer: Address,
}

impl WithSimd for Run<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self {
            script: Script { instructions, batches, rows, products, kernels, instruction_set, .. },
            range,
            buffer,
        } = self;
        for instruction in &instructions[range] {
            let step = Placed { instruction, buffer };
            let entry = || instruction.operands[0] as usize;
            // SAFETY: `Script::new` found that every step fits a buffer of this length, which `Script::run` borrows
            // mutably. Each arm takes its operands to be as long as `Instruction::spans` says.
            unsafe {
                match instruction.code {
                    Code::ScalarMulAdd => step.scalar(|a, b, c| c + a * b),
                    Code::ScalarMulSub => step.scalar(|a, b, c| c - a * b),
                    Code::ScalarDivAdd => step.scalar(|a, b, c| c + a / b),
                    Code::MulAdd => step.places().mul_add::<S, true, true, true>(simd),
                    Code::MulOffset => step.places().mul_add::<S, true, true, false>(simd),
                    Code::ScaleAdd => step.places().mul_add::<S, true, false, true>(simd),
                    Code::ScaleOffset => step.places().mul_add::<S, true, false, false>(simd),
                    Code::Offset => step.places().mul_add::<S, false, false, true>(simd),
                    Code::Fill => step.places().mul_add::<S, false, false, false>(simd),
                    Code::Sum => step.places().dot::<S, false>(simd),
                    Code::Dot => step.places().dot::<S, true>(simd),
                    Code::LnDot => step.ln_dot::<S, false>(simd),
                    Code::LnDotAndSlope => step.ln_dot::<S, true>(simd),
                    Code::ShiftIn => step.shift_in(simd),
                    Code::ShiftOut => step.shift_out(simd),
                    Code::Formula => step.formula(simd),
                    Code::Function => step.function::<S, false>(simd),
                    Code::FunctionAndSlope => step.function::<S, true>(simd),
                    Code::Batch => batches[entry()].run(simd, buffer),
                    Code::Rows => rows[entry()].run(simd, buffer),
                    Code::MatrixProduct => products[entry()].run(simd, buffer),
                    Code::KernelForward => kernels.forward(entry(), *instruction_set, buffer),
                    Code::KernelBackward => kernels.backward(entry(), *instruction_set, buffer),
                }
            }
        }
    }
}
