//! Rows times constant matrices, with the matrices packed for SIMD and their zeros left out.

use std::collections::HashMap;

use pulp::Simd;

use super::{Address, Buffer};
use crate::lanes::Lanes;

/// One register of the result: a weighted sum of `count` consecutive elements of the source.
#[derive(Clone, Copy)]
struct Block {
    to: usize,
    width: usize,
    from: usize,
    count: usize,
    /// Where its `count` registers of weights start.
    weights: usize,
}

pub(crate) struct Blocks {
    blocks: Vec<Block>,
    weights: Buffer,
    lanes: usize,
}

impl Blocks {
    /// `weight(which[r], i, j)` takes element `i` of source row `r` to element `j` of result row `r`.
    pub fn new(
        which: &[usize],
        (from_columns, to_columns): (usize, usize),
        lanes: usize,
        weight: impl Fn(usize, usize, usize) -> f64,
    ) -> Self {
        let mut weights = Vec::new();
        let mut pack = |matrix: usize, to: usize| {
            let width = lanes.min(to_columns - to);
            let is_used = |&from: &usize| (to..to + width).any(|column| weight(matrix, from, column) != 0.0);
            let from = (0..from_columns).find(is_used).unwrap_or(0);
            let end = (0..from_columns).rfind(is_used).map_or(0, |last| last + 1);
            let block = Block { to, width, from, count: end - from, weights: weights.len() };
            for row in from..end {
                weights.extend((0..lanes).map(|lane| if lane < width { weight(matrix, row, to + lane) } else { 0.0 }));
            }
            block
        };
        let mut packed = HashMap::new();
        let mut blocks = Vec::new();
        for (row, &matrix) in which.iter().enumerate() {
            for to in (0..to_columns).step_by(lanes) {
                let block = *packed.entry((matrix, to)).or_insert_with(|| pack(matrix, to));
                blocks.push(Block { to: row * to_columns + to, from: row * from_columns + block.from, ..block });
            }
        }
        Self { blocks, weights: Buffer::new(&weights), lanes }
    }

    pub(super) fn fits(&self, from_len: usize, to_len: usize) -> bool {
        self.blocks.iter().all(|block| block.from + block.count <= from_len && block.to + block.width <= to_len)
    }

    /// # Safety
    /// `from` and `to` are the starts of spans of the buffer that these blocks [fit](Self::fits).
    #[inline(always)]
    pub(super) unsafe fn run<S: Simd>(&self, simd: S, from: Address, to: Address, accumulate: bool) {
        assert!(self.lanes == S::F64_LANES, "the matrices are packed for another instruction set");
        let weights = Address(self.weights.values().as_ptr().cast_mut());
        let zero = Lanes::splat(simd, 0.0);
        for block in &self.blocks {
            let (from, to, weights) = (from.at(block.from), to.at(block.to), weights.at(block.weights));
            // SAFETY: the block fits, and `new` packed `count` whole registers for it, which are only read.
            unsafe {
                let (mut even, mut odd) = (zero, zero);
                for index in 0..block.count {
                    let weight = weights.at(index.wrapping_mul(S::F64_LANES)).load(simd);
                    (even, odd) = (odd, from.at(index).splat(simd).mul_add(weight, even));
                }
                let total = if accumulate { even + odd + to.load(simd) } else { even + odd };
                if block.width == S::F64_LANES { to.store(total) } else { to.store_first(block.width, total) }
            }
        }
    }
}
