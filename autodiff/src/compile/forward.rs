//! The instructions that compute the values.

use super::{Assembler, Layout};
use crate::record::{Binary, Operation, SharedKernel};
use crate::replay::{Blocks, Code, Formula, Instruction, KernelCall, MatrixProduct, Pattern, Span, Term};

/// Emits the forward pass. Gives its instructions once more, in the form that also saves slopes for a backward pass.
pub(crate) fn forward(layout: &Layout<'_>, assembler: &mut Assembler) -> Vec<Instruction> {
    let mut with_slopes = Vec::new();
    for (index, node) in layout.recording.nodes.iter().enumerate() {
        emit(layout, assembler, index);
        if let (&Operation::Function(function), Some(slopes)) = (&node.operation, layout.saved[index]) {
            let operands = [layout.value(node.arguments[0]), assembler.nothing, slopes];
            let instruction = Instruction::new(Code::FunctionAndSlope, layout.value(layout.whole(index)), operands);
            with_slopes.push(instruction.with_formula(Formula::Function(function)));
        }
        with_slopes.extend_from_slice(&assembler.steps.instructions[with_slopes.len()..]);
    }
    with_slopes
}

fn emit(layout: &Layout<'_>, assembler: &mut Assembler, index: usize) {
    let node = &layout.recording.nodes[index];
    let out = layout.value(layout.whole(index));
    let arguments: Vec<_> = node.arguments.iter().map(|&view| layout.value(view)).collect();
    let Assembler { nothing, zero, .. } = *assembler;
    let argument = |place: usize| arguments.get(place).copied().unwrap_or(nothing);
    let a = argument(0);
    let b = argument(1);
    let c = argument(2);
    match &node.operation {
        Operation::Inputs | Operation::Constant(_) => {}
        &Operation::Function(function) => assembler.formula(Formula::Function(function), out, [a, b, c]),
        &Operation::Binary(binary) => emit_binary(assembler, binary, out, a, b),
        &Operation::MulAdd { negate } => assembler.mul_add(out, [a, b, c], negate),
        Operation::Select => assembler.formula(Formula::Select, out, [a, b, c]),
        &Operation::MatrixProduct { inner } => assembler.steps.push_product(MatrixProduct {
            left: a,
            right: b,
            result: out,
            inner,
            is_left_transposed: false,
            accumulate: false,
            is_guarded: false,
        }),
        Operation::Sum => assembler.copy(out, a),
        Operation::Dot => assembler.mul_add(out, [a, b, c], false),
        Operation::Concat => emit_concat(layout, assembler, index),
        Operation::Gather(indices) => {
            // An index is less than the buffer's length, which fits in 32 bits.
            assembler.batch(Pattern::Gather(indices.iter().map(|&index| index as u32).collect()), a, out, false);
        }
        Operation::Linear { places, weights } => {
            assembler.copy(out, zero);
            let terms = places.iter().zip(weights.iter()).map(|(&(to, from), &weight)| Term { to, from, weight });
            assembler.add_terms(terms, a, out);
        }
        Operation::RowSums => assembler.batch(Pattern::RowSums, a, out, false),
        Operation::RowMax => assembler.batch(Pattern::RowMax, a, out, false),
        &Operation::RowCumsum { columns } => {
            assembler.batch(Pattern::RowCumsum { columns, reverse: false }, a, out, false)
        }
        Operation::RepeatEach if a.len == 1 => assembler.copy(out, a),
        Operation::RepeatEach => assembler.batch(Pattern::RepeatEach, a, out, false),
        Operation::MapRows { matrices, which } => {
            let argument_columns = a.len / which.len();
            let result_columns = out.len / which.len();
            let weight = |matrix: usize, row, column| matrices[matrix][row * result_columns + column];
            let blocks = Blocks::new(which, argument_columns, result_columns, assembler.lanes, weight);
            assembler.batch(Pattern::Blocks(blocks), a, out, false);
        }
        Operation::ShiftIn => assembler.push(Instruction::new(Code::ShiftIn, out, [a, b, c])),
        Operation::Kernel(kernel) => {
            assembler.steps.push_kernel(Code::KernelForward, kernel_call(layout, index, kernel))
        }
    }
}

fn emit_binary(assembler: &mut Assembler, binary: Binary, out: Span, a: Span, b: Span) {
    let Assembler { nothing, one, .. } = *assembler;
    match binary {
        Binary::Add => assembler.mul_add(out, [b, one, a], false),
        Binary::Sub => assembler.mul_add(out, [b, one, a], true),
        Binary::Mul => assembler.mul_add(out, [a, b, nothing], false),
        Binary::Div => assembler.formula(Formula::DivAdd, out, [a, b, nothing]),
        Binary::Pow => assembler.formula(Formula::Pow, out, [a, b, nothing]),
        Binary::Min => assembler.formula(Formula::Min, out, [a, b, nothing]),
        Binary::Max => assembler.formula(Formula::Max, out, [a, b, nothing]),
    }
}

fn emit_concat(layout: &Layout<'_>, assembler: &mut Assembler, index: usize) {
    for (part, place) in layout.parts(index) {
        let out = layout.value(place);
        match &layout.recording.nodes[part.node].operation {
            Operation::Constant(values) if layout.optimise => assembler.preload(out, &values[part.start..][..part.len]),
            _ if layout.hosts[part.node] == Some(place) => {}
            _ => assembler.copy(out, layout.value(part)),
        }
    }
}

/// The forward call of the kernel at node `index`.
pub(super) fn kernel_call(layout: &Layout<'_>, index: usize, kernel: &SharedKernel) -> KernelCall {
    KernelCall {
        kernel: kernel.0.clone(),
        inputs: layout.recording.nodes[index].arguments.iter().map(|&view| layout.value(view)).collect(),
        scratch: layout.saved[index].expect("every kernel has scratch space"),
        output: layout.value(layout.whole(index)),
        adjoints: Vec::new(),
        is_guarded: false,
    }
}
