//! Rows times constant matrices, with the matrices packed for SIMD and their zeros left out.

use std::collections::BTreeMap;
use std::ops::Range;

use pulp::Simd;

use super::tile::{TALL_TILE, Tile};
use super::{Address, Buffer};
use crate::lanes::Lanes;

/// The fewest rows that run as a team, which shares each load of a weight.
const SMALLEST_TEAM: usize = 3;
/// How many blocks of other rows run at once, to hide the latency of a multiply-add.
const ABREAST: usize = 6;

/// One or two registers of the result: weighted sums of consecutive elements of the source.
#[derive(Clone, Default)]
struct Block {
    from: Range<usize>,
    to: Range<usize>,
}

impl Block {
    /// This and the next as one, if that is faster. Two registers take half as long again as one for each element.
    fn joined(&self, next: &Self) -> Option<Self> {
        let from = self.from.start.min(next.from.start)..self.from.end.max(next.from.end);
        let is_faster = 3 * from.len() <= 2 * (self.from.len() + next.from.len());
        is_faster.then_some(Self { from, to: self.to.start..next.to.end })
    }
}

/// Where a row starts in the source and in the result.
#[derive(Clone, Copy, Default)]
struct Row {
    from: usize,
    to: usize,
}

/// A matrix that enough rows share to run in teams.
struct SharedMatrix {
    blocks: Vec<Block>,
    /// For each block and each element of its source, one or two registers.
    weights: Buffer,
    /// Each has from [`SMALLEST_TEAM`] to [`TALL_TILE`] rows.
    teams: Vec<Vec<Row>>,
}

/// Blocks of one register, from any rows, that run abreast. A spare place has a width of 0.
#[derive(Default)]
struct Rank {
    /// The elements of the source that each block reads.
    count: usize,
    starts: [Row; ABREAST],
    widths: [usize; ABREAST],
}

pub(crate) struct Blocks {
    shared: Vec<SharedMatrix>,
    ranks: Vec<Rank>,
    /// The weights of the ranks, in the order in which they are read.
    weights: Buffer,
    lanes: usize,
}

/// Constant matrices of one size. `weight(matrix, i, j)` takes element `i` of a source row to element `j` of its result.
struct Packer<Weight> {
    weight: Weight,
    from_columns: usize,
    to_columns: usize,
    lanes: usize,
}

impl<Weight: Fn(usize, usize, usize) -> f64> Packer<Weight> {
    /// A block for each register of the result, without the zeros at either end of its source.
    fn blocks(&self, matrix: usize) -> Vec<Block> {
        let block = |column: usize| {
            let to = column..self.to_columns.min(column + self.lanes);
            let is_used = |&from: &usize| to.clone().any(|to| (self.weight)(matrix, from, to) != 0.0);
            let Some(first) = (0..self.from_columns).find(is_used) else { return Block { from: 0..0, to } };
            Block { from: first..(first..self.from_columns).rfind(is_used).unwrap_or(first) + 1, to }
        };
        (0..self.to_columns).step_by(self.lanes).map(block).collect()
    }

    /// Appends the weights of one element of the source, in whole registers.
    fn pack(&self, weights: &mut Vec<f64>, matrix: usize, from: usize, to: Range<usize>) {
        let end = weights.len() + to.len().max(1).next_multiple_of(self.lanes);
        weights.extend(to.map(|to| (self.weight)(matrix, from, to)));
        weights.resize(end, 0.0);
    }

    fn shared(&self, matrix: usize, rows: &[Row]) -> SharedMatrix {
        let mut blocks: Vec<Block> = Vec::new();
        for block in self.blocks(matrix) {
            let last = blocks.last().filter(|last| last.to.len() == self.lanes);
            match last.and_then(|last| last.joined(&block)) {
                Some(joined) => *blocks.last_mut().expect("a block was joined") = joined,
                None => blocks.push(block),
            }
        }
        let mut weights = Vec::new();
        for block in &blocks {
            for from in block.from.clone() {
                self.pack(&mut weights, matrix, from, block.to.clone());
            }
        }
        SharedMatrix { blocks, weights: Buffer::new(&weights), teams: teams(rows) }
    }

    /// Each member is a matrix, a row and a block. All are widened, within their rows, to the longest source.
    fn rank(&self, members: &[(usize, Row, Block)], weights: &mut Vec<f64>) -> Rank {
        let count = members.iter().map(|(.., block)| block.from.len()).max().unwrap_or(0);
        let first = |block: &Block| block.from.start.min(self.from_columns - count);
        let mut rank = Rank { count, ..Rank::default() };
        for (place, (_, row, block)) in members.iter().enumerate() {
            rank.starts[place] = Row { from: row.from + first(block), to: row.to + block.to.start };
            rank.widths[place] = block.to.len();
        }
        for index in 0..count {
            for (matrix, _, block) in members {
                self.pack(weights, *matrix, first(block) + index, block.to.clone());
            }
            weights.resize(weights.len() + (ABREAST - members.len()) * self.lanes, 0.0);
        }
        rank
    }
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
        let packer = Packer { weight, from_columns, to_columns, lanes };
        let mut rows_by_matrix = BTreeMap::<_, Vec<Row>>::new();
        for (row, &matrix) in which.iter().enumerate() {
            rows_by_matrix.entry(matrix).or_default().push(Row { from: row * from_columns, to: row * to_columns });
        }
        let mut shared = Vec::new();
        let mut others = Vec::new();
        for (matrix, rows) in rows_by_matrix {
            if rows.len() >= SMALLEST_TEAM {
                shared.push(packer.shared(matrix, &rows));
                continue;
            }
            for block in packer.blocks(matrix) {
                others.extend(rows.iter().map(|&row| (matrix, row, block.clone())));
            }
        }
        others.sort_by_key(|(_, row, block)| (block.from.len(), block.to.start, row.to));
        let mut weights = Vec::new();
        let ranks = others.rchunks(ABREAST).map(|members| packer.rank(members, &mut weights)).collect();
        Self { shared, ranks, weights: Buffer::new(&weights), lanes }
    }

    pub(super) fn fits(&self, from_len: usize, to_len: usize) -> bool {
        let fits = |row: &Row, from: usize, to: usize| row.from + from <= from_len && row.to + to <= to_len;
        let matrix_fits = |matrix: &SharedMatrix| {
            let row_fits = |row| matrix.blocks.iter().all(|block| fits(row, block.from.end, block.to.end));
            matrix.teams.iter().flatten().all(row_fits)
        };
        let rank_fits = |rank: &Rank| rank.starts.iter().zip(rank.widths).all(|(row, to)| fits(row, rank.count, to));
        self.shared.iter().all(matrix_fits) && self.ranks.iter().all(rank_fits)
    }

    /// # Safety
    /// `from` and `to` are the starts of spans of the buffer that these blocks [fit](Self::fits).
    #[inline(always)]
    pub(super) unsafe fn run<S: Simd>(&self, simd: S, from: Address, to: Address, accumulate: bool) {
        assert!(self.lanes == S::F64_LANES, "the matrices are packed for another instruction set");
        // SAFETY: the caller's condition.
        unsafe {
            for matrix in &self.shared {
                for team in &matrix.teams {
                    match team.len() {
                        3 => matrix.run::<S, 3>(simd, team, from, to, accumulate),
                        4 => matrix.run::<S, 4>(simd, team, from, to, accumulate),
                        5 => matrix.run::<S, 5>(simd, team, from, to, accumulate),
                        _ => matrix.run::<S, TALL_TILE>(simd, team, from, to, accumulate),
                    }
                }
            }
            self.run_ranks(simd, from, to, accumulate);
        }
    }

    #[inline(always)]
    unsafe fn run_ranks<S: Simd>(&self, simd: S, from: Address, to: Address, accumulate: bool) {
        let mut weights = Address(self.weights.values().as_ptr().cast_mut());
        for rank in &self.ranks {
            let mut totals = [Lanes::splat(simd, 0.0); ABREAST];
            let mut sources = [from; ABREAST];
            for (source, start) in sources.iter_mut().zip(&rank.starts) {
                *source = from.at(start.from);
            }
            // SAFETY: the rank fits, and a register was packed for each of these loads, which only read.
            unsafe {
                for index in 0..rank.count {
                    for (total, source) in totals.iter_mut().zip(&sources) {
                        *total = source.at(index).splat(simd).mul_add(weights.load(simd), *total);
                        weights = weights.at(S::F64_LANES);
                    }
                }
                for ((&total, start), &width) in totals.iter().zip(&rank.starts).zip(&rank.widths) {
                    if width > 0 {
                        let to = to.at(start.to);
                        to.store_up_to(width, if accumulate { total + to.load(simd) } else { total });
                    }
                }
            }
        }
    }
}

impl SharedMatrix {
    /// Each block in turn, for all `ROWS` rows of a team.
    #[inline(always)]
    unsafe fn run<S: Simd, const ROWS: usize>(&self, simd: S, team: &[Row], from: Address, to: Address, add: bool) {
        let team: &[Row; ROWS] = team.try_into().expect("each size of team has its own loop");
        let mut weights = Address(self.weights.values().as_ptr().cast_mut());
        for block in &self.blocks {
            let columns = block.to.len();
            let is_double = columns > S::F64_LANES;
            let mut tile = Tile {
                left: [from.at(block.from.start); ROWS],
                left_stride: 1,
                right: weights,
                right_stride: if is_double { 2 * S::F64_LANES } else { S::F64_LANES },
                inner: block.from.len(),
                result: [to.at(block.to.start); ROWS],
                columns,
                accumulate: add,
            };
            for ((left, result), row) in tile.left.iter_mut().zip(&mut tile.result).zip(team) {
                *left = left.at(row.from);
                *result = result.at(row.to);
            }
            weights = weights.at(tile.inner.wrapping_mul(tile.right_stride));
            // SAFETY: the block fits in each row, and its weights were packed in whole registers, which are only read.
            unsafe { if is_double { tile.run::<S, 2>(simd) } else { tile.run::<S, 1>(simd) } }
        }
    }
}

/// The fewest teams that hold the rows, as even in size as they can be.
fn teams(rows: &[Row]) -> Vec<Vec<Row>> {
    let count = rows.len().div_ceil(TALL_TILE);
    (0..count).map(|team| rows[team * rows.len() / count..(team + 1) * rows.len() / count].to_vec()).collect()
}
