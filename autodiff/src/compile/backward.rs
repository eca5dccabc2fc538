//! The instructions that pass each node's adjoint on to its arguments.

use super::adjoints::{AdjointSpace, Held};
use super::forward::kernel_call;
use super::{Assembler, Layout};
use crate::record::{Binary, Function, INPUTS, Operation, SharedKernel, View};
use crate::replay::{Blocks, Code, Formula, Instruction, KernelCall, Pattern, Span, Term};

/// Emits the backward pass. Gives the place of the gradient, unless the objective is constant.
pub(crate) fn backward(layout: &Layout<'_>, assembler: &mut Assembler) -> Option<Span> {
    let one = assembler.one;
    let mut pass = Backward { layout, assembler, space: AdjointSpace::new(layout) };
    pass.add_product(layout.recording.objective, one, one, false);
    for index in (INPUTS + 1..layout.recording.nodes.len()).rev() {
        if let Some(adjoint) = pass.space.of(index).filter(|_| layout.is_differentiated(index)) {
            pass.node(index, adjoint);
        }
        pass.space.leave(index);
    }
    pass.space.of(INPUTS).map(|gradient| gradient.span)
}

struct Backward<'a> {
    layout: &'a Layout<'a>,
    assembler: &'a mut Assembler,
    space: AdjointSpace<'a>,
}

impl Backward<'_> {
    fn node(&mut self, index: usize, held: Held) {
        let node = &self.layout.recording.nodes[index];
        let (arguments, adjoint) = (&node.arguments, held.span);
        let a = arguments[0];
        match &node.operation {
            Operation::Inputs | Operation::Constant(_) => unreachable!("a node with no arguments passes nothing on"),
            &Operation::Function(function) => self.function(index, function, a, adjoint),
            &Operation::Binary(binary) => self.binary(index, binary, held),
            &Operation::MulAdd { negate } => {
                self.product(a, arguments[1], adjoint, negate);
                self.add(arguments[2], held);
            }
            Operation::Sum => self.add(a, held),
            Operation::Dot => self.product(a, arguments[1], adjoint, false),
            Operation::Concat => self.concat(index, held),
            Operation::Gather(indices) => {
                self.add_terms(
                    a,
                    adjoint,
                    indices.iter().enumerate().map(|(from, &to)| Term { to, from, weight: 1.0 }),
                );
            }
            Operation::Linear { places, weights } => {
                let terms = places.iter().zip(weights.iter()).map(|(&(from, to), &weight)| Term { to, from, weight });
                self.add_terms(a, adjoint, terms);
            }
            Operation::RowSums => self.add_batch(a, adjoint, Pattern::RepeatEach),
            Operation::RowMax => {
                let total = self.space.running_total(self.assembler, a);
                self.assembler.batch(Pattern::ToRowMax { values: self.layout.value(a) }, adjoint, total, true);
            }
            &Operation::RowCumsum { columns } => {
                self.add_batch(a, adjoint, Pattern::RowCumsum { columns, reverse: true })
            }
            Operation::RepeatEach if a.len == 1 => self.add(a, held),
            Operation::RepeatEach => self.add_batch(a, adjoint, Pattern::RowSums),
            Operation::MapRows { matrices, which } => {
                let shape = (node.len / which.len(), a.len / which.len());
                let transposed = |matrix: usize, j, i| matrices[matrix][i * shape.0 + j];
                self.add_batch(
                    a,
                    adjoint,
                    Pattern::Blocks(Blocks::new(which, shape, self.assembler.lanes, transposed)),
                );
            }
            Operation::ShiftIn => self.shift_in(a, arguments[1], held),
            Operation::Kernel(kernel) => self.kernel(index, kernel, adjoint),
        }
    }

    fn function(&mut self, index: usize, function: Function, argument: View, adjoint: Span) {
        if let Some(slopes) = self.layout.saved[index] {
            self.add_product(argument, adjoint, slopes, false);
        } else if function == Function::Ln {
            self.add_quotient(argument, adjoint, self.layout.value(argument));
        } else {
            let exponential = self.layout.value(self.layout.whole(index));
            self.add_product(argument, adjoint, exponential, function == Function::Decay);
        }
    }

    fn binary(&mut self, index: usize, binary: Binary, held: Held) {
        let arguments = &self.layout.recording.nodes[index].arguments;
        let (a, b, adjoint) = (arguments[0], arguments[1], held.span);
        let [left, right, result] = [a, b, self.layout.whole(index)].map(|view| self.layout.value(view));
        match binary {
            Binary::Add => [a, b].into_iter().for_each(|term| self.add(term, held)),
            Binary::Sub => {
                self.add(a, held);
                self.add_product(b, adjoint, self.assembler.one, true);
            }
            Binary::Mul => self.product(a, b, adjoint, false),
            Binary::Div => {
                let quotient = self.intermediate(index, Formula::DivAdd, [adjoint, right, self.assembler.nothing]);
                self.add(a, quotient);
                self.add_product(b, quotient.span, result, true);
            }
            Binary::Pow => {
                for (view, formula) in self.varying([(a, Formula::PowBaseSlope), (b, Formula::PowExponentSlope)]) {
                    let slopes = self.intermediate(index, formula, [left, right, result]);
                    self.add_product(view, adjoint, slopes.span, false);
                }
            }
            Binary::Min | Binary::Max => {
                for (view, formula) in self.varying([(a, Formula::IfEqual), (b, Formula::IfUnequal)]) {
                    let chosen = self.intermediate(index, formula, [left, result, adjoint]);
                    self.add(view, chosen);
                }
            }
        }
    }

    fn product(&mut self, a: View, b: View, adjoint: Span, negate: bool) {
        self.add_product(a, adjoint, self.layout.value(b), negate);
        self.add_product(b, adjoint, self.layout.value(a), negate);
    }

    fn concat(&mut self, index: usize, held: Held) {
        for (part, place) in self.layout.parts(index) {
            if self.layout.hosts[part.node] != Some(place) {
                self.add(part, held.part(place.start, place.len));
            }
        }
    }

    fn shift_in(&mut self, shifted: View, first: View, held: Held) {
        if let Some((out, so_far)) = self.target(shifted) {
            self.assembler.push(Instruction::new(Code::ShiftOut, out, [held.span, self.assembler.nothing, so_far]));
        }
        self.add(first, held.part(0, 1));
    }

    fn kernel(&mut self, index: usize, kernel: &SharedKernel, adjoint: Span) {
        let inputs = &self.layout.recording.nodes[index].arguments;
        let adjoints = inputs
            .iter()
            .map(|&view| self.varies(view).then(|| self.space.running_total(self.assembler, view)))
            .collect();
        let call = KernelCall { output: adjoint, adjoints, ..kernel_call(self.layout, index, kernel) };
        self.assembler.steps.push_kernel(Code::KernelBackward, call);
    }

    fn varies(&self, view: View) -> bool {
        view.len > 0 && self.layout.is_differentiated(view.node)
    }

    fn varying(&self, operands: [(View, Formula); 2]) -> Vec<(View, Formula)> {
        operands.into_iter().filter(|&(view, _)| self.varies(view)).collect()
    }

    /// A formula as long as node `index`, in borrowed space.
    fn intermediate(&mut self, index: usize, formula: Formula, operands: [Span; 3]) -> Held {
        let held = self.space.borrow(self.assembler, self.layout.whole(index).len, index);
        self.assembler.formula(formula, held.span, operands);
        held
    }

    /// Where the adjoint of `view` is written and what it amounts to so far, unless the view is constant.
    fn target(&mut self, view: View) -> Option<(Span, Span)> {
        self.varies(view).then(|| {
            let (out, accumulate) = self.space.target(self.assembler, view);
            (out, if accumulate { out } else { self.assembler.zero })
        })
    }

    fn add(&mut self, view: View, contribution: Held) {
        if !self.space.adopt(view, contribution) {
            self.add_product(view, contribution.span, self.assembler.one, false);
        }
    }

    /// Adds `a b` to the adjoint of `view`: summed, if the view was broadcast.
    fn add_product(&mut self, view: View, a: Span, b: Span, negate: bool) {
        if let Some((out, so_far)) = self.target(view) {
            self.assembler.mul_add(out, [a, b, so_far], negate);
        }
    }

    fn add_quotient(&mut self, view: View, a: Span, b: Span) {
        if let Some((out, so_far)) = self.target(view) {
            self.assembler.formula(Formula::DivAdd, out, [a, b, so_far]);
        }
    }

    fn add_batch(&mut self, view: View, adjoint: Span, pattern: Pattern) {
        let (out, accumulate) = self.space.target(self.assembler, view);
        self.assembler.batch(pattern, adjoint, out, accumulate);
    }

    fn add_terms(&mut self, view: View, adjoint: Span, terms: impl Iterator<Item = Term>) {
        let total = self.space.running_total(self.assembler, view);
        self.assembler.add_terms(terms, adjoint, total);
    }
}
