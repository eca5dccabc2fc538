//! Rows times constant matrices, with the matrices packed for SIMD and their zeros left out.

use std::collections::HashMap;
use std::ops::Range;

use pulp::Simd;

use super::{Address, Buffer};
use crate::lanes::Lanes;

/// How many blocks run at once, to hide the latency of a multiply-add.
const ABREAST: usize = 4;

/// One register of the result: a weighted sum of `count` consecutive elements of the source.
#[derive(Clone, Copy)]
struct Block {
    to: usize,
    width: usize,
    from: usize,
    count: usize,
    /// Where the `count` registers of weights start.
    weights: usize,
}

/// A block before its weights are packed.
struct PlannedBlock {
    row: usize,
    /// The columns of the source that have a weight in this block.
    band: Range<usize>,
    /// The columns of the result.
    columns: Range<usize>,
}

pub(crate) struct Blocks {
    /// The blocks of a group have one count.
    groups: Vec<Vec<Block>>,
    weights: Buffer,
    lanes: usize,
}

impl Blocks {
    /// `weight(which[r], i, j)` takes element `i` of source row `r` to element `j` of result row `r`.
    pub fn new(
        which: &[usize],
        from_columns: usize,
        to_columns: usize,
        lanes: usize,
        weight: impl Fn(usize, usize, usize) -> f64,
    ) -> Self {
        let mut planned = Vec::new();
        for (row, &matrix) in which.iter().enumerate() {
            for column in (0..to_columns).step_by(lanes) {
                let columns = column..to_columns.min(column + lanes);
                let is_used = |&from: &usize| columns.clone().any(|to| weight(matrix, from, to) != 0.0);
                let first = (0..from_columns).find(is_used).unwrap_or(0);
                let band = first..(0..from_columns).rfind(is_used).map_or(0, |last| last + 1);
                planned.push(PlannedBlock { row, band, columns });
            }
        }
        // Blocks of one count can run side by side, in loops whose ends the processor predicts.
        planned.sort_by_key(|block| block.band.len());
        let mut blocks = Vec::new();
        let mut weights = Vec::new();
        let mut packed = HashMap::new();
        for PlannedBlock { row, band, columns } in planned {
            let start = *packed.entry((which[row], columns.start)).or_insert_with(|| {
                for from in band.clone() {
                    weights.extend(columns.clone().map(|to| weight(which[row], from, to)));
                    weights.resize(weights.len().next_multiple_of(lanes), 0.0);
                }
                weights.len() - band.len() * lanes
            });
            let from = row * from_columns + band.start;
            let to = row * to_columns + columns.start;
            blocks.push(Block { to, width: columns.len(), from, count: band.len(), weights: start });
        }
        let groups = blocks.chunk_by(|a, b| a.count == b.count).map(<[Block]>::to_vec).collect();
        Self { groups, weights: Buffer::new(&weights), lanes }
    }

    pub(super) fn fits(&self, from_len: usize, to_len: usize) -> bool {
        self.groups
            .iter()
            .flatten()
            .all(|block| block.from + block.count <= from_len && block.to + block.width <= to_len)
    }

    /// # Safety
    /// `from` and `to` are the starts of spans of the buffer that these blocks [fit](Self::fits).
    #[inline(always)]
    pub(super) unsafe fn run<S: Simd>(&self, simd: S, from: Address, to: Address, accumulate: bool) {
        assert!(self.lanes == S::F64_LANES, "the matrices are packed for another instruction set");
        for group in &self.groups {
            let (teams, rest) = group.as_chunks::<ABREAST>();
            // SAFETY: the caller's condition, and the blocks of a group have one count.
            unsafe {
                for team in teams {
                    self.run_abreast(simd, team, from, to, accumulate);
                }
                for &block in rest {
                    self.run_abreast(simd, &[block], from, to, accumulate);
                }
            }
        }
    }

    #[inline(always)]
    unsafe fn run_abreast<S: Simd, const COUNT: usize>(
        &self,
        simd: S,
        blocks: &[Block; COUNT],
        from: Address,
        to: Address,
        accumulate: bool,
    ) {
        let weights = Address(self.weights.values().as_ptr().cast_mut());
        let mut totals = [Lanes::splat(simd, 0.0); COUNT];
        // SAFETY: the blocks fit, and `new` packed `count` whole registers for each, which are only read.
        unsafe {
            for index in 0..blocks[0].count {
                for (total, block) in totals.iter_mut().zip(blocks) {
                    let weight = weights.at(block.weights).at(index.wrapping_mul(S::F64_LANES)).load(simd);
                    *total = from.at(block.from).at(index).splat(simd).mul_add(weight, *total);
                }
            }
            for (&total, block) in totals.iter().zip(blocks) {
                let to = to.at(block.to);
                let total = if accumulate { total + to.load(simd) } else { total };
                to.store_up_to(block.width, total);
            }
        }
    }
}
