//! A checked list of instructions, and the loop that dispatches them.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::elementwise::Placed;
use super::{Address, Batch, Buffer, Code, Instruction, KernelCall, MatrixProduct, Rows, Step};
use crate::InstructionSet;

/// Instructions, and the tables that they refer to.
#[derive(Default)]
struct Steps {
    instructions: Vec<Instruction>,
    batches: Vec<Batch>,
    rows: Vec<Rows>,
    products: Vec<MatrixProduct>,
    kernels: Vec<KernelCall>,
}

impl Steps {
    fn push(&mut self, step: Step) {
        fn entry<Entry>(code: Code, table: &mut Vec<Entry>, entry: Entry) -> Instruction {
            table.push(entry);
            Instruction::entry(code, table.len() - 1)
        }
        self.instructions.push(match step {
            Step::Compact(instruction) => instruction,
            Step::Batch(batch) => entry(Code::Batch, &mut self.batches, *batch),
            Step::Rows(rows) => entry(Code::Rows, &mut self.rows, *rows),
            Step::Product(product) => entry(Code::MatrixProduct, &mut self.products, *product),
            Step::KernelForward(call) => entry(Code::KernelForward, &mut self.kernels, *call),
            Step::KernelBackward(call) => entry(Code::KernelBackward, &mut self.kernels, *call),
        });
    }
}

/// Steps that are known to stay within a buffer of a given length.
pub(crate) struct Script {
    steps: Steps,
    buffer_len: usize,
    instruction_set: InstructionSet,
}

impl Script {
    pub fn new(pass: Vec<Step>, buffer: &Buffer, instruction_set: InstructionSet) -> Self {
        let mut steps = Steps { instructions: Vec::with_capacity(pass.len()), ..Steps::default() };
        for step in pass {
            steps.push(step);
        }
        let buffer_len = buffer.values().len();
        let fits = steps.instructions.iter().all(|instruction| instruction.fits(buffer_len))
            && steps.batches.iter().all(|batch| batch.fits(buffer_len))
            && steps.rows.iter().all(|rows| rows.fits(buffer_len))
            && steps.products.iter().all(|product| product.fits(buffer_len))
            && steps.kernels.iter().all(|call| call.fits(buffer_len));
        assert!(fits, "the compiler made an instruction that does not fit its buffer");
        Self { steps, buffer_len, instruction_set }
    }

    /// The count of instructions.
    pub fn len(&self) -> usize {
        self.steps.instructions.len()
    }

    pub fn run(&self, range: Range<usize>, buffer: &mut Buffer) {
        let values = buffer.values_mut();
        assert!(values.len() == self.buffer_len, "the buffer is not the one that the script was checked against");
        self.instruction_set.dispatch(Run { script: self, range, buffer: Address(values.as_mut_ptr()) });
    }

    /// The kind of an instruction, for a profile.
    pub fn describe(&self, index: usize) -> String {
        let Instruction { code, formula, operands, len, .. } = self.steps.instructions[index];
        let entry = operands[0] as usize;
        let size = match len {
            0..=1 => "scalar",
            2..=128 => "short",
            _ => "long",
        };
        match code {
            Code::Batch => self.steps.batches[entry].name().to_owned(),
            Code::Rows => format!("{:?}, by rows", self.steps.rows[entry].first.code),
            Code::MatrixProduct => format!("{code:?}"),
            Code::KernelForward | Code::KernelBackward => {
                format!("{code:?} {}", self.steps.kernels[entry].kernel.name())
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
        let Self { script: Script { steps, instruction_set, .. }, range, buffer } = self;
        for instruction in &steps.instructions[range] {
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
                    Code::ShiftIn => step.shift_in(simd),
                    Code::ShiftOut => step.shift_out(simd),
                    Code::Formula => step.formula(simd),
                    Code::Function => step.function::<S, false>(simd),
                    Code::FunctionAndSlope => step.function::<S, true>(simd),
                    Code::Batch => steps.batches[entry()].run(simd, buffer),
                    Code::Rows => steps.rows[entry()].run(simd, buffer),
                    Code::MatrixProduct => steps.products[entry()].run(simd, buffer),
                    Code::KernelForward => steps.kernels[entry()].forward(*instruction_set, buffer),
                    Code::KernelBackward => steps.kernels[entry()].backward(*instruction_set, buffer),
                }
            }
        }
    }
}
