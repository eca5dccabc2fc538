//! The buffer, places in it, and the loops over a run of it.

use pulp::Simd;

use crate::lanes::{Lanes, MOST_LANES, Mask};

/// The count of unused elements at each end of the buffer.
pub(crate) const MARGIN: usize = MOST_LANES;

/// Consecutive elements of the buffer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: usize,
    pub len: usize,
}

impl Span {
    pub fn part(self, start: usize, len: usize) -> Self {
        assert!(start + len <= self.len, "{len} elements from {start} are not within {self:?}");
        Self { start: self.start + start, len }
    }

    pub(super) fn relocate(&mut self, moved: &mut impl FnMut(usize) -> usize) {
        self.start = moved(self.start);
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start..self.start + self.len
    }

    /// Whether this lies between the margins of a buffer of `len` elements.
    pub fn fits(self, len: usize) -> bool {
        self.start >= MARGIN && self.range().end + MARGIN <= len
    }

    pub fn is_apart_from(self, other: Self) -> bool {
        self.len == 0 || other.len == 0 || self.range().end <= other.start || other.range().end <= self.start
    }
}

#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct CacheLine([f64; MOST_LANES]);

/// Numbers that start on a cache line.
#[derive(Clone)]
pub(crate) struct Buffer(Vec<CacheLine>);

impl Buffer {
    /// `values`, and zeros to the end of the last line.
    pub fn new(values: &[f64]) -> Self {
        Self::with_len(values, values.len())
    }

    /// `values`, and zeros to the end of the line that holds `len` elements.
    pub fn with_len(values: &[f64], len: usize) -> Self {
        let mut buffer = Self(vec![CacheLine([0.0; MOST_LANES]); len.div_ceil(MOST_LANES)]);
        buffer.values_mut()[..values.len()].copy_from_slice(values);
        buffer
    }

    pub fn values(&self) -> &[f64] {
        // SAFETY: a line is `MOST_LANES` numbers with no padding.
        unsafe { std::slice::from_raw_parts(self.0.as_ptr().cast(), self.0.len() * MOST_LANES) }
    }

    pub fn values_mut(&mut self) -> &mut [f64] {
        // SAFETY: as in `values`.
        unsafe { std::slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), self.0.len() * MOST_LANES) }
    }
}

/// A register at any address. Debug assertions keep `read_unaligned` from being inlined, but not a read of this.
#[repr(C, packed)]
struct Unaligned<T>(T);

/// A place in a buffer.
///
/// Each unsafe method requires that the elements it names lie between the buffer's margins, and that no reference to
/// the buffer is alive that the access would conflict with.
#[derive(Clone, Copy)]
pub(crate) struct Address(pub *mut f64);

impl Address {
    #[inline(always)]
    pub fn at(self, offset: usize) -> Self {
        Self(self.0.wrapping_add(offset))
    }

    #[inline(always)]
    pub unsafe fn get(self) -> f64 {
        // SAFETY: the type's condition.
        unsafe { self.0.read() }
    }

    #[inline(always)]
    pub unsafe fn set(self, value: f64) {
        // SAFETY: the type's condition.
        unsafe { self.0.write(value) }
    }

    #[inline(always)]
    pub unsafe fn slice<'a>(self, span: Span) -> &'a [f64] {
        // SAFETY: the type's condition.
        unsafe { std::slice::from_raw_parts(self.at(span.start).0, span.len) }
    }

    #[inline(always)]
    pub unsafe fn slice_mut<'a>(self, span: Span) -> &'a mut [f64] {
        // SAFETY: the type's condition.
        unsafe { std::slice::from_raw_parts_mut(self.at(span.start).0, span.len) }
    }

    /// This element in every lane.
    #[inline(always)]
    pub unsafe fn splat<S: Simd>(self, simd: S) -> Lanes<S> {
        // SAFETY: the type's condition.
        Lanes::splat(simd, unsafe { self.get() })
    }

    /// A register from this element on.
    #[inline(always)]
    pub unsafe fn load<S: Simd>(self, simd: S) -> Lanes<S> {
        // SAFETY: the first lane is between the margins, and a margin is as wide as any register.
        Lanes::new(simd, unsafe { self.0.cast::<Unaligned<S::f64s>>().read().0 })
    }

    #[inline(always)]
    pub unsafe fn store<S: Simd>(self, values: Lanes<S>) {
        // SAFETY: as in `load`.
        unsafe { self.0.cast::<Unaligned<S::f64s>>().write(Unaligned(values.raw())) }
    }

    /// Stores the first `count` lanes, from 1 to all.
    #[inline(always)]
    pub unsafe fn store_first<S: Simd>(self, count: usize, values: Lanes<S>) {
        // SAFETY: as in `load`.
        unsafe {
            let simd = values.simd;
            self.store(match S::F64_LANES {
                1 => values,
                // The compiler makes a masked store of a selection, which is fast only with AVX-512.
                MOST_LANES => first_lanes(simd, count).select(values, self.load(simd)),
                _ => self.load(simd).blend(values, bits_of_first_lanes(simd, count)),
            });
        }
    }

    /// Stores the first `count > 0` lanes, or all if there are no more.
    #[inline(always)]
    pub unsafe fn store_up_to<S: Simd>(self, count: usize, values: Lanes<S>) {
        // SAFETY: as in `load`.
        unsafe { if count < S::F64_LANES { self.store_first(count, values) } else { self.store(values) } }
    }

    /// Writes `len > 0` elements, taking the register that starts at each index from `values`, which is cheap.
    #[inline(always)]
    pub unsafe fn fill<S: Simd>(self, len: usize, values: impl Fn(usize) -> Lanes<S>) {
        let last = last_register::<S>(len);
        // SAFETY: each register starts within the `len` elements.
        unsafe {
            registers_before::<S>(
                last,
                #[inline(always)]
                |index| self.at(index).store(values(index)),
            );
            self.at(last).store_first(len.wrapping_sub(last), values(last));
        }
    }

    /// As [`fill`](Self::fill), with fewer copies of the code of `values`.
    #[inline(always)]
    pub unsafe fn fill_by_loop<S: Simd>(self, len: usize, values: impl Fn(usize) -> Lanes<S>) {
        let last = last_register::<S>(len);
        let mut index = 0;
        // SAFETY: each register starts within the `len` elements.
        unsafe {
            while index < last {
                self.at(index).store(values(index));
                index = index.wrapping_add(S::F64_LANES);
            }
            self.at(last).store_first(len.wrapping_sub(last), values(last));
        }
    }
}

/// Calls `body` with the start of each register before `end`.
///
/// The first few are written out, because the loop that the compiler unrolls costs more to enter than a short array
/// takes to compute.
#[inline(always)]
pub(super) fn registers_before<S: Simd>(end: usize, mut body: impl FnMut(usize)) {
    let mut index = 0;
    macro_rules! written_out {
        ($($register:literal)*) => {$(
            if index >= end {
                return;
            }
            body(index);
            index = $register * S::F64_LANES;
        )*};
    }
    written_out!(1 2 3 4 5 6 7 8);
    while index < end {
        body(index);
        index = index.wrapping_add(S::F64_LANES);
    }
}

/// The sum of `len > 0` elements, taking the register that starts at each index from `values`.
#[inline(always)]
pub(super) fn sum<S: Simd>(simd: S, len: usize, values: impl Fn(usize) -> Lanes<S>) -> f64 {
    let last = last_register::<S>(len);
    let zero = Lanes::splat(simd, 0.0);
    let mut even = zero;
    let mut odd = first_lanes(simd, len.wrapping_sub(last)).select(values(last), zero);
    // Two running sums take turns, so that neither waits for its own last addition.
    registers_before::<S>(
        last,
        #[inline(always)]
        |index| {
            let next = even + values(index);
            even = odd;
            odd = next;
        },
    );
    (even + odd).sum()
}

/// The index at which the last register of `len > 0` elements starts.
#[inline(always)]
pub(super) fn last_register<S: Simd>(len: usize) -> usize {
    len.wrapping_sub(1) & !(S::F64_LANES - 1)
}

/// True in the first `count` lanes.
#[inline(always)]
pub(super) fn first_lanes<S: Simd>(simd: S, count: usize) -> Mask<S> {
    static STEP: [[f64; MOST_LANES]; 2] = [[1.0; MOST_LANES], [0.0; MOST_LANES]];
    const { assert!(S::F64_LANES <= MOST_LANES) };
    let table = Address(STEP.as_ptr().cast::<f64>().cast_mut());
    // SAFETY: the register starts in the first half of the table or at its middle, and is only read.
    let step = unsafe { table.at(MOST_LANES.saturating_sub(count)).load(simd) };
    step.all(0.0).below(step)
}

/// Every bit set in the first `count` lanes, and none in the others.
#[inline(always)]
fn bits_of_first_lanes<S: Simd>(simd: S, count: usize) -> Lanes<S> {
    static STEP: [[u64; MOST_LANES]; 2] = [[u64::MAX; MOST_LANES], [0; MOST_LANES]];
    let table = Address(STEP.as_ptr().cast::<f64>().cast_mut());
    // SAFETY: the register starts in the first half of the table or at its middle, and is only read.
    unsafe { table.at(MOST_LANES.saturating_sub(count)).load(simd) }
}
