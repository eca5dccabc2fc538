//! Hands out space in the buffer, and picks the instruction that suits the shapes of its operands.

use super::placement::Provisional;
use super::sparse::Tables;
use crate::replay::{Batch, Buffer, Code, Formula, Instruction, MARGIN, MatrixProduct, Pattern, Span, Step};

pub(super) struct Assembler {
    pub steps: Vec<Step>,
    pub lanes: usize,
    /// -0.0, the one number whose addition changes nothing.
    pub nothing: Span,
    pub zero: Span,
    pub one: Span,
    pub provisional: Provisional,
    pub tables: Tables,
    /// What the lasting part of the buffer holds before the first replay.
    contents: Vec<f64>,
    /// Space set aside for scalars. Inside an array's padding, a store to one would stall the array's next load.
    scalars: Span,
}

impl Assembler {
    pub fn new(lanes: usize) -> Self {
        let unset = Span::default();
        let contents = vec![0.0; MARGIN];
        let mut assembler = Self {
            steps: Vec::new(),
            lanes,
            nothing: unset,
            zero: unset,
            one: unset,
            provisional: Provisional::default(),
            tables: Tables::default(),
            contents,
            scalars: unset,
        };
        assembler.nothing = assembler.constant(&[-0.0]);
        assembler.zero = assembler.constant(&[0.0]);
        assembler.one = assembler.constant(&[1.0]);
        assembler
    }

    /// Space that nothing else uses. An array starts on a register, and is padded to a whole one.
    pub fn lasting(&mut self, len: usize) -> Span {
        if len == 1 {
            if self.scalars.len == 0 {
                self.scalars = self.lasting(MARGIN);
            }
            let scalar = self.scalars.part(0, 1);
            self.scalars = self.scalars.part(1, self.scalars.len - 1);
            return scalar;
        }
        let start = self.contents.len();
        self.contents.resize(start + len.next_multiple_of(self.lanes), 0.0);
        Span { start, len }
    }

    /// Provisional space of arbitrary contents, which lasts from the first step of a pass that touches it to the last.
    pub fn passing(&mut self, len: usize) -> Span {
        self.provisional.allocate(len)
    }

    /// The end of the lasting spans.
    pub fn lasting_len(&self) -> usize {
        self.contents.len()
    }

    pub fn preload(&mut self, span: Span, values: &[f64]) {
        self.contents[span.range()].copy_from_slice(values);
    }

    pub fn constant(&mut self, values: &[f64]) -> Span {
        let span = self.lasting(values.len());
        self.preload(span, values);
        span
    }

    /// A buffer whose spans all lie before `end`.
    pub fn into_buffer(self, end: usize) -> Buffer {
        Buffer::with_len(&self.contents, end + MARGIN)
    }

    pub fn push(&mut self, instruction: Instruction) {
        self.steps.push(Step::Compact(instruction));
    }

    /// `out = c + a b`, or `c - a b` if negated. If `out` is one element and the product is longer, it is summed.
    pub fn mul_add(&mut self, out: Span, [a, b, c]: [Span; 3], negate: bool) {
        let (a, b) = if a.len < b.len { (b, a) } else { (a, b) };
        self.push(mul_add_instruction(out, [a, b, c], negate));
    }

    pub fn copy(&mut self, out: Span, from: Span) {
        self.mul_add(out, [from, self.one, self.nothing], false);
    }

    pub fn formula(&mut self, formula: Formula, out: Span, operands: [Span; 3]) {
        let code = match formula {
            Formula::DivAdd if out.len == 1 => Code::ScalarDivAdd,
            Formula::Function(_) => Code::Function,
            _ => Code::Formula,
        };
        self.push(Instruction::new(code, out, operands).with_formula(formula));
    }

    pub fn batch(&mut self, pattern: Pattern, from: Span, to: Span, accumulate: bool) {
        self.steps.push(Step::Batch(Box::new(Batch { pattern, from, to, accumulate })));
    }

    pub fn product(&mut self, product: MatrixProduct) {
        self.steps.push(Step::Product(Box::new(product)));
    }
}

/// `out = c + a b`, or `c - a b` if negated, where `a` is no shorter than `b`.
pub(super) fn mul_add_instruction(out: Span, [a, b, c]: [Span; 3], negate: bool) -> Instruction {
    let code = match [out, a, b, c].map(|span| span.len > 1) {
        [false, false, ..] if negate => Code::ScalarMulSub,
        [false, false, ..] => Code::ScalarMulAdd,
        [false, true, false, _] => Code::Sum,
        [false, true, true, _] => Code::Dot,
        [true, true, true, true] => Code::MulAdd,
        [true, true, true, false] => Code::MulOffset,
        [true, true, false, true] => Code::ScaleAdd,
        [true, true, false, false] => Code::ScaleOffset,
        [true, false, _, true] => Code::Offset,
        [true, false, _, false] => Code::Fill,
    };
    Instruction::new(code, out, [a, b, c]).negated(negate)
}
