//! Reads and writes a graph's rows of ages a block at a time.

use autodiff::Inputs;
use bytemuck::cast_slice;
use pulp::Simd;

use super::Block;

/// Every register width divides this many values.
pub const WIDEST: usize = 8;

/// The length of the rows, and the registers that they are read into.
#[derive(Clone, Copy)]
pub struct Ages<S> {
    pub simd: S,
    pub count: usize,
}

/// One block's place in every row.
#[derive(Clone, Copy)]
pub struct Place<S> {
    ages: Ages<S>,
    pub index: usize,
    /// False for a last block that the ages do not fill.
    is_whole: bool,
}

impl<S: Simd> Ages<S> {
    #[inline(always)]
    pub fn blocks(self) -> usize {
        self.count.div_ceil(S::F64_LANES)
    }

    /// Several of a kernel's inputs, each checked once for its length.
    #[inline(always)]
    pub fn rows<'a, const COUNT: usize>(
        self,
        inputs: &Inputs<'a>,
        index: impl Fn(usize) -> usize,
    ) -> [&'a [f64]; COUNT] {
        let mut rows: [&[f64]; COUNT] = [&[]; COUNT];
        for (place, row) in rows.iter_mut().enumerate() {
            *row = &inputs.get(index(place))[..self.count];
        }
        rows
    }

    /// Visits each block. The visit is compiled twice, so that only the last block pays for being short.
    #[inline(always)]
    pub fn each(self, mut visit: impl FnMut(Place<S>)) {
        let whole = self.count / S::F64_LANES;
        for index in 0..whole {
            visit(Place { ages: self, index, is_whole: true });
        }
        if !self.count.is_multiple_of(S::F64_LANES) {
            visit(Place { ages: self, index: whole, is_whole: false });
        }
    }

    /// Adds a block for each index to an input's adjoint, unless the input is constant.
    #[inline(always)]
    pub fn add(self, adjoint: Option<&mut [f64]>, addend: impl Fn(usize) -> Block<S>) {
        let Some(adjoint) = adjoint else { return };
        let (whole, tail) = S::as_mut_simd_f64s(&mut adjoint[..self.count]);
        for (index, sum) in whole.iter_mut().enumerate() {
            *sum = self.simd.add_f64s(*sum, addend(index).raw);
        }
        // A masked store would be slow on some processors.
        if !tail.is_empty() {
            let last = [addend(whole.len()).raw];
            let last: &[f64] = cast_slice(&last);
            for (lane, value) in last[..S::F64_LANES - 1].iter().enumerate() {
                if let Some(sum) = tail.get_mut(lane) {
                    *sum += value;
                }
            }
        }
    }

    /// The blocks of a row that is padded to a multiple of [`WIDEST`], as the rows of a kernel's output are.
    #[inline(always)]
    pub fn padded(self, row: &[f64]) -> &[S::f64s] {
        &S::as_simd_f64s(row).0[..self.blocks()]
    }

    #[inline(always)]
    pub fn padded_mut(self, row: &mut [f64]) -> &mut [S::f64s] {
        &mut S::as_mut_simd_f64s(row).0[..self.blocks()]
    }
}

impl<S: Simd> Place<S> {
    /// This block of a row, with zeros past its end.
    #[inline(always)]
    pub fn of(self, row: &[f64]) -> Block<S> {
        let simd = self.ages.simd;
        let (whole, tail) = S::as_simd_f64s(&row[..self.ages.count]);
        Block { raw: if self.is_whole { whole[self.index] } else { simd.partial_load_f64s(tail) }, simd }
    }

    #[inline(always)]
    pub fn of_each<const COUNT: usize>(self, rows: [&[f64]; COUNT]) -> [Block<S>; COUNT] {
        let mut blocks = [Block::all(self.ages.simd, 0.0); COUNT];
        for place in 0..COUNT {
            blocks[place] = self.of(rows[place]);
        }
        blocks
    }
}
