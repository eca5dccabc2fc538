//! Fused operations with hand-written adjoints.

use std::marker::PhantomData;

use crate::InstructionSet;
use crate::replay::{Address, PackedSpan};

/// A fused operation from several arrays to one, recorded with [`Graph::kernel`](crate::Graph::kernel).
///
/// Its output must depend on its inputs alone: a kernel of constant inputs runs once, at compilation.
pub trait Kernel: Send + Sync + 'static {
    /// The name that a profile shows.
    fn name(&self) -> &'static str;

    /// The length of the output.
    fn output_len(&self) -> usize;

    /// The length of the scratch space, which is private to one node and is kept from `forward` to `backward`.
    fn scratch_len(&self) -> usize;

    /// Overwrites all of `output`. Both it and `scratch` hold what the last replay left there.
    fn forward(&self, instructions: InstructionSet, inputs: &Inputs<'_>, output: &mut [f64], scratch: &mut [f64]);

    /// Adds, to the adjoint of each input, `output_adjoint` times the derivative of the output by that input.
    fn backward(
        &self,
        instructions: InstructionSet,
        inputs: &Inputs<'_>,
        scratch: &mut [f64],
        output_adjoint: &[f64],
        adjoints: &mut Adjoints<'_>,
    );
}

/// The values of a kernel's inputs.
pub struct Inputs<'a> {
    buffer: Address,
    spans: &'a [PackedSpan],
}

impl<'a> Inputs<'a> {
    /// # Safety
    /// The spans lie in the buffer, and nothing writes to them during `'a`.
    pub(crate) unsafe fn new(buffer: Address, spans: &'a [PackedSpan]) -> Self {
        Self { buffer, spans }
    }

    /// The input at `index`, in the order in which they were recorded.
    #[inline]
    pub fn get(&self, index: usize) -> &'a [f64] {
        // SAFETY: the condition of `new`.
        unsafe { self.buffer.slice(self.spans[index].span()) }
    }
}

/// The adjoints of a kernel's inputs. They are lent one at a time, because two inputs may overlap.
pub struct Adjoints<'a> {
    buffer: Address,
    spans: &'a [PackedSpan],
    exclusive: PhantomData<&'a mut [f64]>,
}

impl<'a> Adjoints<'a> {
    /// # Safety
    /// The spans lie in the buffer, and nothing else reads or writes them during `'a`.
    pub(crate) unsafe fn new(buffer: Address, spans: &'a [PackedSpan]) -> Self {
        Self { buffer, spans, exclusive: PhantomData }
    }

    /// The adjoint of the input at `index`, to add to; `None` if that input is constant.
    #[inline]
    pub fn get(&mut self, index: usize) -> Option<&mut [f64]> {
        // SAFETY: the condition of `new`; the borrow of `self` keeps two overlapping slices from being out at once.
        self.spans[index].span_if_any().map(|span| unsafe { self.buffer.slice_mut(span) })
    }
}
