//! Hands out space in the buffer, and picks the instruction that suits the shapes of its operands.

use std::collections::{BTreeMap, HashMap};

use super::spare::SpareSpace;
use crate::replay::{Batch, Buffer, Code, Formula, Instruction, MARGIN, Pattern, Span, Steps, Term};

/// From this length, a diagonal run in a sparse matrix is faster as an instruction of its own.
const LONG_DIAGONAL: usize = 8;

pub(crate) struct Assembler {
    pub steps: Steps,
    pub lanes: usize,
    /// -0.0, the one number whose addition changes nothing.
    pub nothing: Span,
    pub zero: Span,
    pub one: Span,
    /// What the buffer holds before the first replay.
    contents: Vec<f64>,
    /// Space set aside for scalars. Inside an array's padding, a store to one would stall the array's next load.
    scalars: Span,
    /// What has been released, apart from scalars.
    spare: SpareSpace,
    spare_scalars: Vec<Span>,
}

impl Assembler {
    pub fn new(lanes: usize) -> Self {
        let unset = Span::default();
        let contents = vec![0.0; MARGIN];
        let mut assembler = Self {
            steps: Steps::default(),
            lanes,
            nothing: unset,
            zero: unset,
            one: unset,
            contents,
            scalars: unset,
            spare: SpareSpace::default(),
            spare_scalars: Vec::new(),
        };
        assembler.nothing = assembler.constant(&[-0.0]);
        assembler.zero = assembler.constant(&[0.0]);
        assembler.one = assembler.constant(&[1.0]);
        assembler
    }

    /// New space. An array starts on a register, and is padded to a whole one.
    pub fn allocate(&mut self, len: usize) -> Span {
        if len == 1 {
            if self.scalars.len == 0 {
                self.scalars = self.allocate(MARGIN);
            }
            let scalar = self.scalars.part(0, 1);
            self.scalars = self.scalars.part(1, self.scalars.len - 1);
            return scalar;
        }
        let start = self.contents.len();
        self.contents.resize(start + len.next_multiple_of(self.lanes), 0.0);
        Span { start, len }
    }

    /// Space of arbitrary contents, which earlier instructions may have used for something else.
    pub fn reuse(&mut self, len: usize) -> Span {
        let spare = if len == 1 {
            self.spare_scalars.pop()
        } else {
            self.spare.take(len.next_multiple_of(self.lanes)).map(|start| Span { start, len })
        };
        spare.unwrap_or_else(|| self.allocate(len))
    }

    /// Takes back what [`reuse`](Self::reuse) gave, once no later instruction needs it.
    pub fn release(&mut self, span: Span) {
        if span.len == 1 {
            self.spare_scalars.push(span);
        } else {
            self.spare.give(Span { len: span.len.next_multiple_of(self.lanes), ..span });
        }
    }

    pub fn preload(&mut self, span: Span, values: &[f64]) {
        self.contents[span.range()].copy_from_slice(values);
    }

    pub fn constant(&mut self, values: &[f64]) -> Span {
        let span = self.allocate(values.len());
        self.preload(span, values);
        span
    }

    pub fn finish(mut self) -> (Steps, Buffer) {
        self.contents.extend([0.0; MARGIN]);
        (self.steps, Buffer::new(&self.contents))
    }

    pub fn push(&mut self, instruction: Instruction) {
        self.steps.instructions.push(instruction);
    }

    /// `out = c + a b`, or `c - a b` if negated. If `out` is one element and the product is longer, it is summed.
    pub fn mul_add(&mut self, out: Span, [a, b, c]: [Span; 3], negate: bool) {
        let (a, b) = if a.len < b.len { (b, a) } else { (a, b) };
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
        self.push(Instruction::new(code, out, [a, b, c]).negated(negate));
    }

    pub fn copy(&mut self, out: Span, from: Span) {
        self.mul_add(out, [from, self.one, self.nothing], false);
    }

    pub fn formula(&mut self, formula: Formula, out: Span, operands: [Span; 3]) {
        let code = if formula == Formula::DivAdd && out.len == 1 { Code::ScalarDivAdd } else { Code::Formula };
        self.push(Instruction::new(code, out, operands).with_formula(formula));
    }

    pub fn batch(&mut self, pattern: Pattern, from: Span, to: Span, accumulate: bool) {
        self.steps.push_batch(Batch { pattern, from, to, accumulate });
    }

    /// Adds a sparse matrix times `from` to `to`.
    pub fn add_terms(&mut self, terms: impl Iterator<Item = Term>, from: Span, to: Span) {
        let mut diagonals = BTreeMap::<_, Vec<Term>>::new();
        for term in terms {
            diagonals.entry(term.from.wrapping_sub(term.to)).or_default().push(term);
        }
        let mut scattered = Vec::new();
        for run in diagonals.values().flat_map(|diagonal| diagonal.chunk_by(|a, b| a.to + 1 == b.to)) {
            if run.len() < LONG_DIAGONAL {
                scattered.extend_from_slice(run);
            } else {
                let weights = self.constant(&run.iter().map(|term| term.weight).collect::<Vec<_>>());
                let to = to.part(run[0].to, run.len());
                self.mul_add(to, [from.part(run[0].from, run.len()), weights, to], false);
            }
        }
        if !scattered.is_empty() {
            self.batch(Pattern::Terms(interleaved(scattered)), from, to, true);
        }
    }
}

/// Each element's first term, then each one's second, and so on: then an addition seldom waits for the one before.
fn interleaved(terms: Vec<Term>) -> Vec<Term> {
    let mut seen = HashMap::new();
    let mut ranked = Vec::new();
    for term in terms {
        let earlier_terms: &mut usize = seen.entry(term.to).or_default();
        ranked.push((*earlier_terms, term));
        *earlier_terms += 1;
    }
    ranked.sort_by_key(|&(rank, term)| (rank, term.to));
    ranked.into_iter().map(|(_, term)| term).collect()
}
