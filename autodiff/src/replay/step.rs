//! One step of a pass, as the compiler makes it.

use super::{Batch, Instruction, KernelCall, MatrixProduct, Pattern, Rows};

#[derive(Clone)]
pub(crate) enum Step {
    Compact(Instruction),
    Batch(Box<Batch>),
    Rows(Box<Rows>),
    Product(Box<MatrixProduct>),
    KernelForward(Box<KernelCall>),
    KernelBackward(Box<KernelCall>),
}

impl Step {
    /// Whether this can run on a buffer of `len` elements.
    pub(super) fn fits(&self, len: usize) -> bool {
        match self {
            Self::Compact(instruction) => instruction.fits(len),
            Self::Batch(batch) => batch.fits(len),
            Self::Rows(rows) => rows.fits(len),
            Self::Product(product) => product.fits(len),
            Self::KernelForward(call) | Self::KernelBackward(call) => call.fits(len),
        }
    }

    /// Replaces the start of each span that this reads or writes.
    pub fn relocate(&mut self, mut moved: impl FnMut(usize) -> usize) {
        let moved = &mut moved;
        match self {
            Self::Compact(instruction) => instruction.relocate(moved),
            Self::Batch(batch) => {
                batch.from.relocate(moved);
                batch.to.relocate(moved);
                if let Pattern::ToRowMax { values } = &mut batch.pattern {
                    values.relocate(moved);
                }
            }
            Self::Rows(rows) => rows.first.relocate(moved),
            Self::Product(product) => {
                product.left.relocate(moved);
                product.right.relocate(moved);
                product.result.relocate(moved);
            }
            Self::KernelForward(call) | Self::KernelBackward(call) => {
                call.scratch.relocate(moved);
                call.output.relocate(moved);
                for span in call.inputs.iter_mut().chain(call.adjoints.iter_mut().flatten()) {
                    span.relocate(moved);
                }
            }
        }
    }
}
