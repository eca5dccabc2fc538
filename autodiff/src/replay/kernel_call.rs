//! Lends parts of the buffer to a kernel.

use std::ops::Range;
use std::sync::Arc;

use super::instruction::narrow;
use super::{Address, Span};
use crate::{Adjoints, Inputs, InstructionSet, Kernel};

#[derive(Clone)]
pub(crate) struct KernelCall {
    pub kernel: Arc<dyn Kernel>,
    pub inputs: Vec<Span>,
    pub scratch: Span,
    /// The output in a forward call, and its adjoint in a backward one.
    pub output: Span,
    /// Empty in a forward call.
    pub adjoints: Vec<Option<Span>>,
    /// Whether to skip a backward call whose output adjoint is all zeros, since a selection has discarded the output.
    pub is_guarded: bool,
}

impl KernelCall {
    /// Whether all lies in a buffer of `len` elements, and what is lent mutably is apart from the rest.
    pub(super) fn fits(&self, len: usize) -> bool {
        let is_clear =
            |span: &Span| span.fits(len) && span.is_apart_from(self.scratch) && span.is_apart_from(self.output);
        let is_no_input = |span: &Span| self.inputs.iter().all(|input| input.is_apart_from(*span));
        self.scratch.fits(len)
            && self.output.fits(len)
            && self.scratch.is_apart_from(self.output)
            && self.inputs.iter().all(is_clear)
            && self.adjoints.iter().flatten().all(|adjoint| is_clear(adjoint) && is_no_input(adjoint))
    }
}

/// A span in half the space. One that starts at 0, in the margin, stands for none.
#[derive(Clone, Copy)]
pub(crate) struct PackedSpan {
    start: u32,
    len: u32,
}

impl PackedSpan {
    fn new(span: Span) -> Self {
        Self { start: narrow(span.start), len: narrow(span.len) }
    }

    #[inline(always)]
    pub fn span(self) -> Span {
        Span { start: self.start as usize, len: self.len as usize }
    }

    #[inline(always)]
    pub fn span_if_any(self) -> Option<Span> {
        (self.start != 0).then(|| self.span())
    }
}

struct PackedCall {
    kernel: Arc<dyn Kernel>,
    inputs: Range<usize>,
    adjoints: Range<usize>,
    scratch: PackedSpan,
    output: PackedSpan,
    is_guarded: bool,
}

/// The calls of a pass. All their spans lie end to end, in the order of the replay, so that the processor reads ahead.
pub(super) struct KernelCalls {
    calls: Vec<PackedCall>,
    spans: Vec<PackedSpan>,
}

impl KernelCalls {
    pub fn new(calls: Vec<KernelCall>) -> Self {
        let mut spans = Vec::new();
        let pack = |call: KernelCall| {
            let inputs = spans.len()..spans.len() + call.inputs.len();
            spans.extend(call.inputs.into_iter().map(PackedSpan::new));
            spans.extend(call.adjoints.into_iter().map(Option::unwrap_or_default).map(PackedSpan::new));
            PackedCall {
                kernel: call.kernel,
                adjoints: inputs.end..spans.len(),
                inputs,
                scratch: PackedSpan::new(call.scratch),
                output: PackedSpan::new(call.output),
                is_guarded: call.is_guarded,
            }
        };
        Self { calls: calls.into_iter().map(pack).collect(), spans }
    }

    pub fn name(&self, index: usize) -> &'static str {
        self.calls[index].kernel.name()
    }

    /// A call. The next one's kernel and scratch space are fetched into the cache while it runs.
    #[inline(always)]
    fn start(&self, index: usize, buffer: Address) -> &PackedCall {
        if let Some(next) = self.calls.get(index + 1) {
            prefetch(Arc::as_ptr(&next.kernel).cast(), size_of_val(&*next.kernel));
            let scratch = next.scratch.span();
            prefetch(buffer.at(scratch.start).0.cast(), scratch.len * size_of::<f64>());
        }
        &self.calls[index]
    }

    /// # Safety
    /// The call [fits](KernelCall::fits) the buffer.
    pub unsafe fn forward(&self, index: usize, instructions: InstructionSet, buffer: Address) {
        let call = self.start(index, buffer);
        // SAFETY: the output and the scratch space are apart from each other and from the inputs.
        unsafe {
            let inputs = Inputs::new(buffer, &self.spans[call.inputs.clone()]);
            let output = buffer.slice_mut(call.output.span());
            call.kernel.forward(instructions, &inputs, output, buffer.slice_mut(call.scratch.span()));
        }
    }

    /// # Safety
    /// The call [fits](KernelCall::fits) the buffer.
    pub unsafe fn backward(&self, index: usize, instructions: InstructionSet, buffer: Address) {
        let call = self.start(index, buffer);
        // SAFETY: the scratch space and the adjoints are apart from each other and from all that is read.
        unsafe {
            let output_adjoint = buffer.slice(call.output.span());
            if call.is_guarded && output_adjoint.iter().all(|&adjoint| adjoint == 0.0) {
                return;
            }
            let inputs = Inputs::new(buffer, &self.spans[call.inputs.clone()]);
            let mut adjoints = Adjoints::new(buffer, &self.spans[call.adjoints.clone()]);
            let scratch = buffer.slice_mut(call.scratch.span());
            call.kernel.backward(instructions, &inputs, scratch, output_adjoint, &mut adjoints);
        }
    }
}

/// Asks for the first few cache lines of some bytes. The processor follows a longer run by itself.
#[inline(always)]
fn prefetch(start: *const i8, bytes: usize) {
    const LINE: usize = 64;
    const MOST_LINES: usize = 6;
    for offset in (0..(bytes + LINE).min(MOST_LINES * LINE)).step_by(LINE) {
        let _line = start.wrapping_add(offset);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86-64 processor has this instruction, which is a hint and takes any address.
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_line);
        }
    }
}
