//! The instructions that pass each node's adjoint on to its arguments.

use std::sync::Arc;

use super::adjoints::AdjointSpace;
use super::forward::kernel_call;
use super::transposes::Transposes;
use super::{Assembler, Layout};
use crate::record::{Binary, Function, INPUTS, Operation, SharedKernel, View};
use crate::replay::{Blocks, Code, Formula, Instruction, KernelCall, Pattern, Span, Step};

pub(super) struct Backward<'a> {
    pub layout: &'a Layout<'a>,
    pub assembler: &'a mut Assembler,
    pub space: AdjointSpace<'a>,
    pub transposes: Transposes<'a>,
}

impl<'a> Backward<'a> {
    pub fn new(layout: &'a Layout<'a>, assembler: &'a mut Assembler) -> Self {
        Self { layout, assembler, space: AdjointSpace::new(layout), transposes: Transposes::new(layout) }
    }

    /// Notes that the value of a node has been emitted.
    pub fn note_value(&mut self, index: usize) {
        self.transposes.note_value(index);
    }

    /// Adds 1 to the adjoint of the objective.
    pub fn seed(&mut self) {
        let one = self.assembler.one;
        self.add_product(self.layout.recording.objective, one, one, false);
    }

    /// Passes on the adjoint of a node, which is complete.
    pub fn pass_on(&mut self, index: usize) {
        if self.layout.recording.nodes[index].operation == Operation::Concat {
            self.concat(index);
        } else if let Some(adjoint) = self.space.of(self.assembler, self.layout.whole(index)) {
            self.node(index, adjoint);
        }
    }

    /// The place of the gradient, unless nothing has contributed to it.
    pub fn gradient(mut self) -> Option<Span> {
        self.space.of(self.assembler, self.layout.whole(INPUTS))
    }

    fn node(&mut self, index: usize, adjoint: Span) {
        let node = &self.layout.recording.nodes[index];
        let arguments = &node.arguments;
        let a = arguments[0];
        match &node.operation {
            Operation::Inputs | Operation::Constant(_) | Operation::Concat => unreachable!("this has no one adjoint"),
            &Operation::Function(function) => self.function(index, function, a, adjoint),
            &Operation::Binary(binary) => self.binary(index, binary, adjoint),
            &Operation::MulAdd { negate } => {
                self.product(index, adjoint, negate);
                self.add(arguments[2], adjoint);
            }
            Operation::Select => self.select(index, adjoint),
            &Operation::MatrixProduct { inner } => {
                self.left_factor(index, inner, adjoint);
                self.right_factor(index, inner, adjoint);
            }
            Operation::Sum => self.add(a, adjoint),
            Operation::Dot => self.product(index, adjoint, false),
            Operation::LnDot => self.ln_dot(index, a, adjoint),
            Operation::Gather(_) | Operation::Linear { .. } => self.sparse(node, adjoint),
            Operation::ByRows(_) | Operation::RowSums | Operation::RepeatEach => self.rows(node, adjoint),
            Operation::RowMax => {
                let total = self.space.running_total(self.assembler, a);
                self.assembler.batch(Pattern::ToRowMax { values: self.layout.value(a) }, adjoint, total, true);
            }
            &Operation::RowCumsum { columns } => {
                self.add_batch(a, adjoint, Pattern::RowCumsum { columns, reverse: true })
            }
            Operation::MapRows { matrices, which } => {
                let argument_columns = a.len / which.len();
                let result_columns = node.len / which.len();
                let transposed = |matrix: usize, column, row| matrices[matrix][row * result_columns + column];
                let blocks = Blocks::new(which, result_columns, argument_columns, self.assembler.lanes, transposed);
                self.add_batch(a, adjoint, Pattern::Blocks(Arc::new(blocks)));
            }
            Operation::ShiftIn => self.shift_in(a, arguments[1], adjoint),
            Operation::Kernel(kernel) => self.kernel(index, kernel, adjoint),
        }
    }

    fn function(&mut self, index: usize, function: Function, argument: View, adjoint: Span) {
        if let Some(slopes) = self.layout.saved[index] {
            self.add_chain_rule(index, argument, adjoint, slopes, false);
        } else if function == Function::Ln {
            self.add_quotient(index, argument, adjoint, self.layout.value(argument));
        } else {
            let exponential = self.layout.value(self.layout.whole(index));
            self.add_chain_rule(index, argument, adjoint, exponential, function == Function::Decay);
        }
    }

    fn ln_dot(&mut self, index: usize, argument: View, adjoint: Span) {
        let slopes = self.layout.saved[index].expect("a sum of logarithms saves its slopes");
        match self.layout.seeds[index] {
            Some(1.0 | -1.0) => self.add(argument, slopes),
            _ => self.add_chain_rule(index, argument, adjoint, slopes, false),
        }
    }

    fn binary(&mut self, index: usize, binary: Binary, adjoint: Span) {
        let arguments = &self.layout.recording.nodes[index].arguments;
        let a = arguments[0];
        let b = arguments[1];
        let left = self.layout.value(a);
        let right = self.layout.value(b);
        let result = self.layout.value(self.layout.whole(index));
        match binary {
            Binary::Add => {
                self.add(a, adjoint);
                self.add(b, adjoint);
            }
            Binary::Sub => {
                self.add(a, adjoint);
                self.add_product(b, adjoint, self.assembler.one, true);
            }
            Binary::Mul => self.product(index, adjoint, false),
            Binary::Div => {
                let formula = if self.layout.is_guarded[index] { Formula::GuardedDiv } else { Formula::DivAdd };
                let quotient = self.intermediate(index, formula, [adjoint, right, self.assembler.nothing]);
                self.add(a, quotient);
                self.add_chain_rule(index, b, quotient, result, true);
            }
            Binary::Pow => {
                for (view, formula) in self.varying([(a, Formula::PowBaseSlope), (b, Formula::PowExponentSlope)]) {
                    let slopes = self.intermediate(index, formula, [left, right, result]);
                    self.add_chain_rule(index, view, adjoint, slopes, false);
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

    /// For a node whose first two arguments are multiplied, element by element.
    fn product(&mut self, index: usize, adjoint: Span, negate: bool) {
        let factors = &self.layout.recording.nodes[index].arguments;
        self.add_chain_rule(index, factors[0], adjoint, self.layout.value(factors[1]), negate);
        self.add_chain_rule(index, factors[1], adjoint, self.layout.value(factors[0]), negate);
    }

    fn select(&mut self, index: usize, adjoint: Span) {
        let arguments = &self.layout.recording.nodes[index].arguments;
        let condition = self.layout.value(arguments[0]);
        let zero = self.assembler.zero;
        let if_positive = (arguments[1], [condition, adjoint, zero]);
        let otherwise = (arguments[2], [condition, zero, adjoint]);
        for (branch, operands) in [if_positive, otherwise] {
            if self.varies(branch) {
                let selected = self.intermediate(index, Formula::IfPositive, operands);
                self.add(branch, selected);
            }
        }
    }

    fn concat(&mut self, index: usize) {
        for (part, place) in self.layout.parts(index) {
            if self.layout.hosts[part.node] != Some(place)
                && self.varies(part)
                && let Some(adjoint) = self.space.of(self.assembler, place)
            {
                self.add(part, adjoint);
            }
        }
    }

    fn shift_in(&mut self, shifted: View, first: View, adjoint: Span) {
        if let Some((out, so_far)) = self.target(shifted) {
            self.assembler.push(Instruction::new(Code::ShiftOut, out, [adjoint, self.assembler.nothing, so_far]));
        }
        self.add(first, adjoint.part(0, 1));
    }

    fn kernel(&mut self, index: usize, kernel: &SharedKernel, adjoint: Span) {
        let inputs = &self.layout.recording.nodes[index].arguments;
        let adjoints = inputs
            .iter()
            .map(|&view| self.varies(view).then(|| self.space.running_total(self.assembler, view)))
            .collect();
        let is_guarded = self.layout.is_guarded[index];
        let call = KernelCall { output: adjoint, adjoints, is_guarded, ..kernel_call(self.layout, index, kernel) };
        self.assembler.steps.push(Step::KernelBackward(Box::new(call)));
    }

    pub fn varies(&self, view: View) -> bool {
        self.layout.receives_adjoint(view)
    }

    fn varying(&self, operands: [(View, Formula); 2]) -> Vec<(View, Formula)> {
        operands.into_iter().filter(|&(view, _)| self.varies(view)).collect()
    }

    /// A formula as long as node `index`, in passing space.
    fn intermediate(&mut self, index: usize, formula: Formula, operands: [Span; 3]) -> Span {
        let out = self.assembler.passing(self.layout.whole(index).len);
        self.assembler.formula(formula, out, operands);
        out
    }

    /// Where the adjoint of `view` is written and what it amounts to so far, unless the view is constant.
    fn target(&mut self, view: View) -> Option<(Span, Span)> {
        self.varies(view).then(|| {
            let (out, accumulate) = self.space.target(self.assembler, view);
            (out, if accumulate { out } else { self.assembler.zero })
        })
    }

    pub fn add(&mut self, view: View, contribution: Span) {
        if self.varies(view) && !self.space.adopt(view, contribution) {
            self.add_product(view, contribution, self.assembler.one, false);
        }
    }

    /// Adds `a b` to the adjoint of `view`: summed, if the view was broadcast.
    fn add_product(&mut self, view: View, a: Span, b: Span, negate: bool) {
        if let Some((out, so_far)) = self.target(view) {
            self.assembler.mul_add(out, [a, b, so_far], negate);
        }
    }

    /// Adds the adjoint of node `index` times its slope to the adjoint of `argument`.
    fn add_chain_rule(&mut self, index: usize, argument: View, adjoint: Span, slope: Span, negate: bool) {
        if self.layout.is_guarded[index] && self.varies(argument) {
            let product = self.assembler.passing(adjoint.len.max(slope.len));
            self.assembler.formula(Formula::GuardedMul, product, [adjoint, slope, self.assembler.nothing]);
            self.add_product(argument, product, self.assembler.one, negate);
        } else {
            self.add_product(argument, adjoint, slope, negate);
        }
    }

    /// Adds the adjoint of node `index` over `divisor` to the adjoint of `argument`. All three have one length.
    fn add_quotient(&mut self, index: usize, argument: View, adjoint: Span, divisor: Span) {
        if self.layout.is_guarded[index] {
            let quotient = self.intermediate(index, Formula::GuardedDiv, [adjoint, divisor, self.assembler.nothing]);
            self.add(argument, quotient);
        } else if let Some((out, so_far)) = self.target(argument) {
            self.assembler.formula(Formula::DivAdd, out, [adjoint, divisor, so_far]);
        }
    }

    fn add_batch(&mut self, view: View, adjoint: Span, pattern: Pattern) {
        let (out, accumulate) = self.space.target(self.assembler, view);
        self.assembler.batch(pattern, adjoint, out, accumulate);
    }
}
