//! A lower triangular matrix laid out for SIMD products with it and with its transpose.
//!
//! To halve the traffic from the cache, only the upper 32 bits of each `f64` entry are stored, which is six digits. A
//! mask or a shift widens them again, at less cost than converting an `f32`. All arithmetic is in `f64`: the rounded
//! matrix is a slightly different linear map, applied to full precision.

use nalgebra::DMatrix;
use pulp::{Arch, Simd, WithSimd};
use serde::{Deserialize, Serialize};

/// A tile's rows fill the widest SIMD register.
const ROWS: usize = 8;
/// Each of a tile's columns has its own running sum, which hides the latency of the multiply-add.
const COLUMNS: usize = 4;

const UPPER_HALF: u64 = u64::MAX << 32;

/// Each word holds an even column's entry in its upper half, and the next column's in its lower half.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct Tile([[u64; ROWS]; COLUMNS / 2]);

impl Tile {
    /// Rounds `value` into an empty place.
    fn insert(&mut self, row: usize, column: usize, value: f64) {
        let rounded = value.to_bits().saturating_add(1 << 31) & UPPER_HALF;
        self.0[column / 2][row] |= if column.is_multiple_of(2) { rounded } else { rounded >> 32 };
    }

    #[inline(always)]
    fn column(&self, column: usize) -> [f64; ROWS] {
        let mut entries = [0.0; ROWS];
        for (row, entry) in entries.iter_mut().enumerate() {
            let word = self.0[column / 2][row];
            *entry = f64::from_bits(if column.is_multiple_of(2) { word & UPPER_HALF } else { word << 32 });
        }
        entries
    }
}

/// The tiles on and below the diagonal, band of rows after band of rows, padded with zeros.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(into = "Vec<Vec<f64>>", try_from = "Vec<Vec<f64>>")]
pub struct Triangle {
    dimension: usize,
    tiles: Vec<Tile>,
    arch: Arch,
}

/// The index of a band's first tile.
#[inline(always)]
fn band_start(band: usize) -> usize {
    ROWS / COLUMNS * band * (band + 1) / 2
}

impl Triangle {
    /// Rounds the lower triangle of a square matrix.
    pub fn new(matrix: &DMatrix<f64>) -> Self {
        let dimension = matrix.nrows();
        let mut tiles = vec![Tile::default(); band_start(dimension.div_ceil(ROWS))];
        for row in 0..dimension {
            for column in 0..=row {
                let tile = &mut tiles[band_start(row / ROWS) + column / COLUMNS];
                tile.insert(row % ROWS, column % COLUMNS, matrix[(row, column)]);
            }
        }
        Self { dimension, tiles, arch: Arch::new() }
    }

    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The matrix as it is stored.
    pub fn to_matrix(&self) -> DMatrix<f64> {
        DMatrix::from_fn(self.dimension, self.dimension, |row, column| {
            if column > row {
                return 0.0;
            }
            self.tiles[band_start(row / ROWS) + column / COLUMNS].column(column % COLUMNS)[row % ROWS]
        })
    }

    /// Working space for the products.
    pub fn scratch(&self) -> Vec<f64> {
        vec![0.0; self.dimension.next_multiple_of(ROWS)]
    }

    /// Sets `output` to this matrix, or with `TRANSPOSED` its transpose, times `input`.
    pub fn multiply<const TRANSPOSED: bool>(&self, input: &[f64], output: &mut [f64], scratch: &mut [f64]) {
        scratch[..self.dimension].copy_from_slice(input);
        self.arch.dispatch(Product::<TRANSPOSED> { tiles: &self.tiles, input: scratch, output });
    }
}

/// A triangle is stored as its rows, each up to the diagonal.
impl From<Triangle> for Vec<Vec<f64>> {
    fn from(triangle: Triangle) -> Self {
        let matrix = triangle.to_matrix();
        (0..matrix.nrows()).map(|row| (0..=row).map(|column| matrix[(row, column)]).collect()).collect()
    }
}

impl TryFrom<Vec<Vec<f64>>> for Triangle {
    type Error = &'static str;

    fn try_from(rows: Vec<Vec<f64>>) -> Result<Self, Self::Error> {
        if !rows.iter().zip(1..).all(|(row, length)| row.len() == length) {
            return Err("the rows do not make a triangle");
        }
        let entry = |row: usize, column: usize| rows[row].get(column).copied().unwrap_or(0.0);
        Ok(Self::new(&DMatrix::from_fn(rows.len(), rows.len(), entry)))
    }
}

struct Product<'a, const TRANSPOSED: bool> {
    tiles: &'a [Tile],
    input: &'a [f64],
    output: &'a mut [f64],
}

impl<const TRANSPOSED: bool> WithSimd for Product<'_, TRANSPOSED> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        if TRANSPOSED {
            transposed_product(simd, self.tiles, self.input, self.output);
        } else {
            product(simd, self.tiles, self.input, self.output);
        }
    }
}

#[inline(always)]
fn product<S: Simd>(simd: S, tiles: &[Tile], input: &[f64], output: &mut [f64]) {
    for (band, output) in output.chunks_mut(ROWS).enumerate() {
        let mut sums = [[0.0; ROWS]; COLUMNS];
        let band_tiles = &tiles[band_start(band)..band_start(band + 1)];
        for (tile, input) in band_tiles.iter().zip(input.as_chunks::<COLUMNS>().0) {
            for column in 0..COLUMNS {
                accumulate(simd, &mut sums[column], &tile.column(column), &[input[column]; ROWS]);
            }
        }
        for (row, output) in output.iter_mut().enumerate() {
            *output = sums.iter().map(|sum| sum[row]).sum();
        }
    }
}

#[inline(always)]
fn transposed_product<S: Simd>(simd: S, tiles: &[Tile], input: &[f64], output: &mut [f64]) {
    let bands = input.as_chunks::<ROWS>().0;
    for (strip, output) in output.chunks_mut(COLUMNS).enumerate() {
        let mut sums = [[0.0; ROWS]; COLUMNS];
        let first_band = strip * COLUMNS / ROWS;
        let mut index = band_start(first_band) + strip;
        let mut band_length = (first_band + 1) * ROWS / COLUMNS;
        for input in &bands[first_band..] {
            let tile = &tiles[index];
            index += band_length;
            band_length += ROWS / COLUMNS;
            for (column, sum) in sums.iter_mut().enumerate() {
                accumulate(simd, sum, &tile.column(column), input);
            }
        }
        for (column, output) in output.iter_mut().enumerate() {
            *output = total(simd, &sums[column]);
        }
    }
}

#[inline(always)]
fn total<S: Simd>(simd: S, lanes: &[f64; ROWS]) -> f64 {
    let mut sum = simd.splat_f64s(0.0);
    for &register in S::as_simd_f64s(lanes).0 {
        sum = simd.add_f64s(sum, register);
    }
    simd.reduce_sum_f64s(sum)
}

/// Adds `entries * factors` to `sums`, lane by lane.
#[inline(always)]
fn accumulate<S: Simd>(simd: S, sums: &mut [f64; ROWS], entries: &[f64; ROWS], factors: &[f64; ROWS]) {
    let entries = S::as_simd_f64s(entries).0;
    let factors = S::as_simd_f64s(factors).0;
    for (index, sum) in S::as_mut_simd_f64s(sums).0.iter_mut().enumerate() {
        *sum = simd.mul_add_e_f64s(entries[index], factors[index], *sum);
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::DVector;

    use super::*;

    fn instruction_sets() -> Vec<Arch> {
        let mut sets = vec![Arch::Scalar, Arch::new()];
        #[cfg(target_arch = "x86_64")]
        sets.extend(pulp::x86::V3::try_new().map(Arch::V3));
        sets.dedup_by_key(|arch| std::mem::discriminant(arch));
        sets
    }

    #[test]
    fn products_match_dense_algebra_at_every_size_and_instruction_set() {
        for dimension in 1..=35 {
            let entry = |row: usize, column: usize| ((3 * row + 7 * column + 1) as f64).sin();
            let matrix = DMatrix::from_fn(dimension, dimension, entry).lower_triangle();
            let input = DVector::from_fn(dimension, |row, _| (row as f64).cos());
            for arch in instruction_sets() {
                let triangle = Triangle { arch, ..Triangle::new(&matrix) };
                assert!((triangle.to_matrix() - &matrix).amax() < 1e-6);
                let matrix = triangle.to_matrix();
                let mut output = DVector::zeros(dimension);
                let mut scratch = triangle.scratch();
                triangle.multiply::<false>(input.as_slice(), output.as_mut_slice(), &mut scratch);
                assert!((&output - &matrix * &input).amax() < 1e-13);
                triangle.multiply::<true>(input.as_slice(), output.as_mut_slice(), &mut scratch);
                assert!((&output - matrix.transpose() * &input).amax() < 1e-13);
            }
        }
    }
}
