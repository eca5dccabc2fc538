//! The compact form of one step.

use super::Span;
use crate::record::Function;

/// What an instruction writes to `out`, from its operands `a`, `b` and `c`.
///
/// The six from `MulAdd` to `Fill` are all `c + a b`, or `c - a b` if negated, and differ in which operands are
/// broadcast. With a constant 1 or 0 for an operand they copy, add and scale; with `out` for `c` they accumulate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Code {
    /// `c + a b` on one element.
    ScalarMulAdd,
    /// `c - a b` on one element.
    ScalarMulSub,
    /// `c + a / b` on one element.
    ScalarDivAdd,
    /// Broadcasts nothing.
    MulAdd,
    /// Broadcasts `c`.
    MulOffset,
    /// Broadcasts `b`.
    ScaleAdd,
    /// Broadcasts `b` and `c`.
    ScaleOffset,
    /// Broadcasts `a` and `b`.
    Offset,
    /// Broadcasts all three.
    Fill,
    /// `c + sum(a) b`, one element.
    Sum,
    /// `c + sum(a b)`, one element.
    Dot,
    /// `sum(b ln(a))`, one element.
    LnDot,
    /// That sum, with its slopes `b / a` written to `c`. Only the slopes are negated.
    LnDotAndSlope,
    /// `a` moved up one place, with `b` first.
    ShiftIn,
    /// `c` plus `a` moved down one place, its last element kept.
    ShiftOut,
    /// The instruction's formula, which is not a function.
    Formula,
    /// The instruction's formula, which is a function.
    Function,
    /// That function, with its slope written to `c`.
    FunctionAndSlope,
    /// Entry `a` of the script's batches.
    Batch,
    /// Entry `a` of the script's loops over rows.
    Rows,
    /// Entry `a` of the script's matrix products.
    MatrixProduct,
    /// The forward half of entry `a` of the script's kernels.
    KernelForward,
    /// The backward half of entry `a` of the script's kernels.
    KernelBackward,
}

/// A costlier operation on each element, which decides as it runs what to broadcast.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Formula {
    /// A function of `a`.
    Function(Function),
    /// `c + a / b`.
    DivAdd,
    Min,
    Max,
    /// `c` where `a == b`, and 0 elsewhere.
    IfEqual,
    /// `c` where `a != b`, and 0 elsewhere.
    IfUnequal,
    /// `b` where `a > 0`, `c` where `a <= 0`, and NaN where `a` is.
    Select,
    /// `b` where `a > 0`, and `c` elsewhere. A selection whose NaN is discarded must not put it into the gradient.
    IfPositive,
    /// `a b`, but 0 where `a` is 0, whatever `b` is.
    GuardedMul,
    /// `a / b`, but 0 where `a` is 0, whatever `b` is.
    GuardedDiv,
    Pow,
    /// The slope of `c = a^b` by `a`.
    PowBaseSlope,
    /// The slope of `c = a^b` by `b`.
    PowExponentSlope,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Instruction {
    pub(super) code: Code,
    pub(super) formula: Formula,
    pub(super) negate: bool,
    /// One bit for each of `a`, `b` and `c`, from the lowest, set if it is a single element.
    single: u8,
    pub(super) len: u32,
    pub(super) out: u32,
    pub(super) operands: [u32; 3],
}

impl Instruction {
    /// Each operand is one element, or as long as the longest.
    pub fn new(code: Code, out: Span, operands: [Span; 3]) -> Self {
        let len = operands.iter().fold(out.len, |len, operand| len.max(operand.len));
        let single = operands.iter().rev().fold(0, |bits, operand| bits << 1 | u8::from(operand.len == 1));
        let instruction = Self {
            single,
            len: narrow(len),
            out: narrow(out.start),
            operands: operands.map(|operand| narrow(operand.start)),
            ..Self::entry(code, 0)
        };
        assert!(instruction.spans() == (out, operands), "{code:?} cannot write {out:?} from {operands:?}");
        instruction
    }

    /// An instruction that refers to an entry in one of the script's tables.
    pub(super) fn entry(code: Code, index: usize) -> Self {
        let operands = [narrow(index), 0, 0];
        Self { code, formula: Formula::DivAdd, negate: false, single: 0, len: 0, out: 0, operands }
    }

    pub fn with_formula(self, formula: Formula) -> Self {
        Self { formula, ..self }
    }

    pub fn negated(self, negate: bool) -> Self {
        Self { negate, ..self }
    }

    /// The same instruction, with its result and its operands further on.
    pub(super) fn advanced(self, out: usize, operands: [usize; 3]) -> Self {
        let operands = [0, 1, 2].map(|place| narrow(self.operands[place] as usize + operands[place]));
        Self { out: narrow(self.out as usize + out), operands, ..self }
    }

    pub(super) fn relocate(&mut self, moved: &mut impl FnMut(usize) -> usize) {
        for start in self.operands.iter_mut().chain([&mut self.out]) {
            *start = narrow(moved(*start as usize));
        }
    }

    #[inline(always)]
    pub(super) fn is_single(&self, operand: usize) -> bool {
        self.single >> operand & 1 == 1
    }

    /// Whether all that this touches lies in a buffer of `len` elements. Table entries are checked by themselves.
    pub(super) fn fits(&self, len: usize) -> bool {
        let (out, operands) = self.spans();
        self.len > 0 && out.fits(len) && operands.iter().all(|operand| operand.fits(len))
    }

    /// The elements that the replay takes for `out` and for each operand.
    fn spans(&self) -> (Span, [Span; 3]) {
        let len = self.len as usize;
        let stated = |operand: usize| if self.is_single(operand) { 1 } else { len };
        let (out, lens) = match self.code {
            Code::ScalarMulAdd | Code::ScalarMulSub | Code::ScalarDivAdd => (1, [1, 1, 1]),
            Code::MulAdd => (len, [len, len, len]),
            Code::MulOffset => (len, [len, len, 1]),
            Code::ScaleAdd | Code::FunctionAndSlope => (len, [len, 1, len]),
            Code::ScaleOffset | Code::ShiftIn | Code::Function => (len, [len, 1, 1]),
            Code::Offset => (len, [1, 1, len]),
            Code::Fill => (len, [1, 1, 1]),
            Code::Sum => (1, [len, 1, 1]),
            Code::Dot | Code::LnDot => (1, [len, len, 1]),
            Code::LnDotAndSlope => (1, [len, len, len]),
            Code::ShiftOut => (len, [len, 1, stated(2)]),
            Code::Formula => (len, [stated(0), stated(1), stated(2)]),
            Code::Batch | Code::Rows | Code::MatrixProduct | Code::KernelForward | Code::KernelBackward => (0, [0; 3]),
        };
        let operands = [0, 1, 2].map(|operand| Span { start: self.operands[operand] as usize, len: lens[operand] });
        (Span { start: self.out as usize, len: out }, operands)
    }
}

pub(super) fn narrow(index: usize) -> u32 {
    u32::try_from(index).expect("a program holds fewer than 2^32 numbers")
}
