//! The instructions that compute the values.

use std::sync::Arc;

use super::rows::row_form;
use super::transposes::transposed_columns;
use super::{Assembler, Layout};
use crate::record::{Binary, Node, Operation, SharedKernel};
use crate::replay::{Blocks, Code, Formula, Instruction, KernelCall, MatrixProduct, Pattern, Span, Step};

/// If the backward pass needs the slopes of the node that has just been emitted, makes its instruction save them.
pub(super) fn save_slopes(layout: &Layout<'_>, assembler: &mut Assembler, index: usize) {
    let Some(slopes) = layout.saved[index] else { return };
    let node = &layout.recording.nodes[index];
    let out = layout.value(layout.whole(index));
    let argument = |place: usize| layout.value(node.arguments[place]);
    let instruction = match node.operation {
        Operation::Function(function) => {
            Instruction::new(Code::FunctionAndSlope, out, [argument(0), assembler.nothing, slopes])
                .with_formula(Formula::Function(function))
        }
        // With a seed of 1 or -1, the slopes are thus the whole contribution to the argument's adjoint.
        Operation::LnDot => Instruction::new(Code::LnDotAndSlope, out, [argument(0), argument(1), slopes])
            .negated(layout.seeds[index] == Some(-1.0)),
        _ => return,
    };
    assembler.steps.pop();
    assembler.push(instruction);
}

/// Emits the instructions for the value of one node.
pub(super) fn forward(layout: &Layout<'_>, assembler: &mut Assembler, index: usize) {
    let node = &layout.recording.nodes[index];
    let out = layout.value(layout.whole(index));
    let Assembler { nothing, zero, .. } = *assembler;
    let argument = |place: usize| node.arguments.get(place).map_or(nothing, |&view| layout.value(view));
    let a = argument(0);
    let b = argument(1);
    let c = argument(2);
    match &node.operation {
        Operation::Inputs | Operation::Constant(_) => {}
        &Operation::Function(function) => assembler.formula(Formula::Function(function), out, [a, b, c]),
        &Operation::Binary(binary) => emit_binary(assembler, binary, out, a, b),
        &Operation::MulAdd { negate } => assembler.mul_add(out, [a, b, c], negate),
        Operation::Select => assembler.formula(Formula::Select, out, [a, b, c]),
        &Operation::MatrixProduct { inner } => assembler.product(MatrixProduct {
            left: a,
            right: b,
            result: out,
            inner,
            is_left_transposed: false,
            is_right_transposed: false,
            accumulate: false,
            is_guarded: false,
        }),
        Operation::Sum => assembler.copy(out, a),
        Operation::Dot => assembler.mul_add(out, [a, b, c], false),
        Operation::LnDot => assembler.push(Instruction::new(Code::LnDot, out, [a, b, c])),
        Operation::Concat => emit_concat(layout, assembler, index),
        Operation::Gather(indices) => match transposed_columns(node) {
            Some(columns) => assembler.transpose(a, columns, out, false),
            None => assembler.gather(indices, a, out, false),
        },
        Operation::Linear { .. } => {
            assembler.copy(out, zero);
            assembler.add_sparse(&node.operation, false, a, out);
        }
        Operation::ByRows(_) | Operation::RowSums | Operation::RepeatEach => emit_rows(layout, assembler, node, out),
        Operation::RowMax => assembler.batch(Pattern::RowMax, a, out, false),
        &Operation::RowCumsum { columns } => {
            assembler.batch(Pattern::RowCumsum { columns, reverse: false }, a, out, false)
        }
        Operation::MapRows { matrices, which } => {
            let argument_columns = a.len / which.len();
            let result_columns = out.len / which.len();
            let weight = |matrix: usize, row, column| matrices[matrix][row * result_columns + column];
            let blocks = Blocks::new(which, argument_columns, result_columns, assembler.lanes, weight);
            assembler.batch(Pattern::Blocks(Arc::new(blocks)), a, out, false);
        }
        Operation::ShiftIn => assembler.push(Instruction::new(Code::ShiftIn, out, [a, b, c])),
        Operation::Kernel(kernel) => {
            assembler.steps.push(Step::KernelForward(Box::new(kernel_call(layout, index, kernel))))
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

fn emit_rows(layout: &Layout<'_>, assembler: &mut Assembler, node: &Node, out: Span) {
    let (form, operands) = row_form(node).expect("the node runs by rows");
    let absent = [assembler.one, assembler.one, assembler.nothing];
    let cover = |place: usize| layout.cover(operands[place], absent[place]);
    assembler.by_rows(form, (out, form.result), [0, 1, 2].map(cover));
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
