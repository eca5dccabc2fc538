//! Lends parts of the buffer to a kernel.

use std::sync::Arc;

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

    /// # Safety
    /// This [fits](Self::fits) the buffer.
    pub(super) unsafe fn forward(&self, instructions: InstructionSet, buffer: Address) {
        // SAFETY: the output and the scratch space are apart from each other and from the inputs.
        unsafe {
            let inputs = Inputs::new(buffer, &self.inputs);
            self.kernel.forward(instructions, &inputs, buffer.slice_mut(self.output), buffer.slice_mut(self.scratch));
        }
    }

    /// # Safety
    /// This [fits](Self::fits) the buffer.
    pub(super) unsafe fn backward(&self, instructions: InstructionSet, buffer: Address) {
        // SAFETY: the scratch space and the adjoints are apart from each other and from all that is read.
        unsafe {
            let output_adjoint = buffer.slice(self.output);
            if self.is_guarded && output_adjoint.iter().all(|&adjoint| adjoint == 0.0) {
                return;
            }
            let inputs = Inputs::new(buffer, &self.inputs);
            let mut adjoints = Adjoints::new(buffer, &self.adjoints);
            let scratch = buffer.slice_mut(self.scratch);
            self.kernel.backward(instructions, &inputs, scratch, output_adjoint, &mut adjoints);
        }
    }
}
