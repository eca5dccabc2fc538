//! Lays a kernel's structs over plain numbers, so that a pass need not initialise or allocate its memory.

use std::cell::RefCell;

use pulp::Simd;

use super::{Block, WIDEST};

thread_local! {
    /// Each pass writes a value before it reads it, so nothing passes from one call to the next.
    static SHARED: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
}

/// # Safety
/// The type is `repr(C)`, has no padding, and holds only `f64` or only `Block<S>`, alone or in arrays.
pub unsafe trait Numeric<S>: Sized {}

// SAFETY: an array of blocks holds only blocks.
unsafe impl<S: Simd, const COUNT: usize> Numeric<S> for [Block<S>; COUNT] {}

/// Numbers that are yet to be handed out.
pub struct Memory<'a>(pub &'a mut [f64]);

impl<'a> Memory<'a> {
    /// Lends `len` numbers, aligned to the widest register. All of a thread's seasons share them, so they stay in the
    /// cache.
    #[inline]
    pub fn shared(len: usize, pass: impl FnOnce(Memory<'_>)) {
        SHARED.with_borrow_mut(|memory| {
            if memory.len() < WIDEST + len {
                memory.resize(WIDEST + len, 0.0);
            }
            let start = memory.as_ptr().align_offset(size_of::<[f64; WIDEST]>()).min(WIDEST);
            pass(Memory(&mut memory[start..]));
        });
    }

    /// Splits off `count` items.
    #[inline(always)]
    pub fn take<S: Simd, T: Numeric<S>>(&mut self, _: S, count: usize) -> &'a mut [T] {
        const { assert!(size_of::<S>() == 0 && size_of::<T>().is_multiple_of(size_of::<f64>())) };
        let len = count.saturating_mul(size_of::<T>() / size_of::<f64>());
        let (taken, rest) = std::mem::take(&mut self.0).split_at_mut(len);
        self.0 = rest;
        let start = taken.as_mut_ptr().cast::<T>();
        assert!(start.is_aligned());
        // SAFETY: the memory is aligned, is as long as `count` items, and is lent only here. Any bits are a valid `T`
        // by the condition of `Numeric`, since the `S` that was passed shows that the processor has its instructions.
        unsafe { std::slice::from_raw_parts_mut(start, count) }
    }
}
