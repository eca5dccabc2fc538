//! Rows times constant matrices, with the matrices packed for SIMD and their zeros left out.

use std::collections::BTreeMap;

use pulp::Simd;

use super::{Address, Buffer};
use crate::lanes::Lanes;

/// How many blocks run at once, to hide the latency of a multiply-add.
const ABREAST: usize = 4;
/// The most rows that share each load of a weight. Their sums and their addresses all stay in registers.
const LARGEST_TEAM: usize = 8;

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

/// Where a row starts in the source and in the result.
#[derive(Clone, Copy)]
struct Row {
    from: usize,
    to: usize,
}

impl Block {
    fn in_row(self, row: Row) -> Self {
        Self { from: self.from + row.from, to: self.to + row.to, ..self }
    }
}

/// A matrix that enough rows share to run in teams.
struct SharedMatrix {
    /// Placed as in a row that starts at 0.
    blocks: Vec<Block>,
    /// Each has from [`ABREAST`] to [`LARGEST_TEAM`] rows.
    teams: Vec<Vec<Row>>,
}

pub(crate) struct Blocks {
    shared: Vec<SharedMatrix>,
    /// The blocks of the other rows. Those of a group have one count.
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
        let mut rows_by_matrix = BTreeMap::<_, Vec<Row>>::new();
        for (row, &matrix) in which.iter().enumerate() {
            rows_by_matrix.entry(matrix).or_default().push(Row { from: row * from_columns, to: row * to_columns });
        }
        let mut weights = Vec::new();
        let mut shared = Vec::new();
        let mut others = Vec::new();
        for (matrix, rows) in rows_by_matrix {
            let mut blocks = Vec::new();
            for column in (0..to_columns).step_by(lanes) {
                let columns = column..to_columns.min(column + lanes);
                let is_used = |&from: &usize| columns.clone().any(|to| weight(matrix, from, to) != 0.0);
                let first = (0..from_columns).find(is_used).unwrap_or(0);
                let band = first..(0..from_columns).rfind(is_used).map_or(0, |last| last + 1);
                let width = columns.len();
                blocks.push(Block { to: column, width, from: first, count: band.len(), weights: weights.len() });
                for from in band {
                    weights.extend(columns.clone().map(|to| weight(matrix, from, to)));
                    weights.resize(weights.len().next_multiple_of(lanes), 0.0);
                }
            }
            if rows.len() >= ABREAST {
                shared.push(SharedMatrix { blocks, teams: teams(&rows) });
            } else {
                others.extend(rows.iter().flat_map(|&row| blocks.iter().map(move |block| block.in_row(row))));
            }
        }
        // Blocks of one count can run side by side, in loops whose ends the processor predicts.
        others.sort_by_key(|block| (block.count, block.to));
        let groups = others.chunk_by(|a, b| a.count == b.count).map(<[Block]>::to_vec).collect();
        Self { shared, groups, weights: Buffer::new(&weights), lanes }
    }

    pub(super) fn fits(&self, from_len: usize, to_len: usize) -> bool {
        let fits = |block: Block| block.from + block.count <= from_len && block.to + block.width <= to_len;
        let fits_every_row = |matrix: &SharedMatrix| {
            matrix.teams.iter().flatten().all(|&row| matrix.blocks.iter().all(|block| fits(block.in_row(row))))
        };
        self.groups.iter().flatten().copied().all(fits) && self.shared.iter().all(fits_every_row)
    }

    /// # Safety
    /// `from` and `to` are the starts of spans of the buffer that these blocks [fit](Self::fits).
    #[inline(always)]
    pub(super) unsafe fn run<S: Simd>(&self, simd: S, from: Address, to: Address, accumulate: bool) {
        assert!(self.lanes == S::F64_LANES, "the matrices are packed for another instruction set");
        for SharedMatrix { blocks, teams } in &self.shared {
            for team in teams {
                // SAFETY: the caller's condition.
                unsafe {
                    match team.len() {
                        4 => self.run_team::<S, 4>(simd, blocks, team, from, to, accumulate),
                        5 => self.run_team::<S, 5>(simd, blocks, team, from, to, accumulate),
                        6 => self.run_team::<S, 6>(simd, blocks, team, from, to, accumulate),
                        7 => self.run_team::<S, 7>(simd, blocks, team, from, to, accumulate),
                        _ => self.run_team::<S, LARGEST_TEAM>(simd, blocks, team, from, to, accumulate),
                    }
                }
            }
        }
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

    /// Each block in turn, for all `ROWS` rows of a team.
    #[inline(always)]
    unsafe fn run_team<S: Simd, const ROWS: usize>(
        &self,
        simd: S,
        blocks: &[Block],
        team: &[Row],
        from: Address,
        to: Address,
        accumulate: bool,
    ) {
        let team: &[Row; ROWS] = team.try_into().expect("each size of team has its own loop");
        let weights = Address(self.weights.values().as_ptr().cast_mut());
        let mut sources = [from; ROWS];
        for (source, row) in sources.iter_mut().zip(team) {
            *source = from.at(row.from);
        }
        for block in blocks {
            let mut totals = [Lanes::splat(simd, 0.0); ROWS];
            let mut weights = weights.at(block.weights);
            // SAFETY: the block fits in each row, and `new` packed `count` whole registers for it, which are only read.
            unsafe {
                for index in block.from..block.from.wrapping_add(block.count) {
                    let weight = weights.load(simd);
                    for (total, source) in totals.iter_mut().zip(&sources) {
                        *total = source.at(index).splat(simd).mul_add(weight, *total);
                    }
                    weights = weights.at(S::F64_LANES);
                }
                for (&total, row) in totals.iter().zip(team) {
                    let to = to.at(row.to).at(block.to);
                    let total = if accumulate { total + to.load(simd) } else { total };
                    to.store_up_to(block.width, total);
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

/// The fewest teams that hold the rows, as even in size as they can be.
fn teams(rows: &[Row]) -> Vec<Vec<Row>> {
    let count = rows.len().div_ceil(LARGEST_TEAM);
    (0..count).map(|team| rows[team * rows.len() / count..(team + 1) * rows.len() / count].to_vec()).collect()
}
