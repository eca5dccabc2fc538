//! Constant sparse matrices. Equal ones share their tables, which would otherwise fill the cache.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Assembler;
use crate::record::{Map, Operation};
use crate::replay::{Pattern, Span, Term};

/// From this length, a diagonal run in a sparse matrix is faster as an instruction of its own.
const LONG_DIAGONAL: usize = 8;

pub(super) struct SparseMatrix {
    /// The first term and the weights of each long diagonal run.
    diagonals: Vec<(Term, Span)>,
    scattered: Arc<[Term]>,
}

/// The tables that have been made so far.
#[derive(Default)]
pub(super) struct Tables {
    gathers: Map<Arc<[usize]>, Arc<[u32]>>,
    /// By operation, and whether it is transposed.
    matrices: Map<(Operation, bool), Arc<SparseMatrix>>,
}

impl Assembler {
    /// Writes or adds the elements of `from` at `indices` to `to`.
    pub fn gather(&mut self, indices: &Arc<[usize]>, from: Span, to: Span, accumulate: bool) {
        // An index is less than the buffer's length, which fits in 32 bits.
        let narrow = || indices.iter().map(|&index| index as u32).collect();
        let table = self.tables.gathers.entry(indices.clone()).or_insert_with(narrow).clone();
        self.batch(Pattern::Gather(table), from, to, accumulate);
    }

    /// Adds to `to` the matrix of a gather or a linear map, or its transpose, times `from`.
    pub fn add_sparse(&mut self, operation: &Operation, transpose: bool, from: Span, to: Span) {
        let key = (operation.clone(), transpose);
        let matrix = self.tables.matrices.get(&key).cloned().unwrap_or_else(|| {
            let matrix = Arc::new(self.sparse_matrix(terms(operation, transpose)));
            self.tables.matrices.insert(key, matrix.clone());
            matrix
        });
        for &(first, weights) in &matrix.diagonals {
            let to = to.part(first.to as usize, weights.len);
            self.mul_add(to, [from.part(first.from as usize, weights.len), weights, to], false);
        }
        if !matrix.scattered.is_empty() {
            self.batch(Pattern::Terms(matrix.scattered.clone()), from, to, true);
        }
    }

    fn sparse_matrix(&mut self, terms: Vec<Term>) -> SparseMatrix {
        let mut by_diagonal = BTreeMap::<_, Vec<Term>>::new();
        for term in terms {
            by_diagonal.entry(term.from.wrapping_sub(term.to)).or_default().push(term);
        }
        let mut diagonals = Vec::new();
        let mut scattered = Vec::new();
        for run in by_diagonal.values().flat_map(|diagonal| diagonal.chunk_by(|a, b| a.to + 1 == b.to)) {
            if run.len() < LONG_DIAGONAL {
                scattered.extend_from_slice(run);
            } else {
                diagonals.push((run[0], self.constant(&run.iter().map(|term| term.weight).collect::<Vec<_>>())));
            }
        }
        SparseMatrix { diagonals, scattered: interleaved(scattered) }
    }
}

fn terms(operation: &Operation, transpose: bool) -> Vec<Term> {
    let term = |row: usize, column: usize, weight| {
        let (to, from) = if transpose { (column, row) } else { (row, column) };
        // An index is less than the buffer's length, which fits in 32 bits.
        Term { to: to as u32, from: from as u32, weight }
    };
    match operation {
        Operation::Gather(indices) => indices.iter().enumerate().map(|(row, &column)| term(row, column, 1.0)).collect(),
        Operation::Linear { places, weights } => {
            places.iter().zip(weights.iter()).map(|(&(row, column), &weight)| term(row, column, weight)).collect()
        }
        _ => unreachable!("only a gather and a linear map are sparse matrices"),
    }
}

/// Each element's first term, then each one's second, and so on: then an addition seldom waits for the one before.
fn interleaved(terms: Vec<Term>) -> Arc<[Term]> {
    let mut seen = Map::default();
    let mut ranked = Vec::new();
    for term in terms {
        let earlier_terms: &mut usize = seen.entry(term.to).or_default();
        ranked.push((*earlier_terms, term));
        *earlier_terms += 1;
    }
    ranked.sort_by_key(|&(rank, term)| (rank, term.to));
    ranked.into_iter().map(|(_, term)| term).collect()
}
