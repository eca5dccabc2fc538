//! A lower triangular matrix laid out for SIMD products with it and with its transpose.
//!
//! Both products are limited by the cache, so entries are stored as `f32` and widened as they are read. All arithmetic
//! is in `f64`: the rounded matrix is a slightly different linear map, applied to full precision.

use nalgebra::DMatrix;
use pulp::{Arch, Simd, WithSimd};

/// A tile's rows fill the widest SIMD register.
const ROWS: usize = 8;
/// Each of a tile's columns has its own running sum, which hides the latency of the multiply-add.
const COLUMNS: usize = 4;

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Tile([[f32; ROWS]; COLUMNS]);

/// The tiles on and below the diagonal, band of rows after band of rows, padded with zeros.
#[derive(Clone, Debug)]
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
        let mut tiles = vec![Tile([[0.0; ROWS]; COLUMNS]); band_start(dimension.div_ceil(ROWS))];
        for row in 0..dimension {
            for column in 0..=row {
                let Tile(tile) = &mut tiles[band_start(row / ROWS) + column / COLUMNS];
                tile[column % COLUMNS][row % ROWS] = matrix[(row, column)] as f32;
            }
        }
        Self { dimension, tiles, arch: Arch::new() }
    }

    /// The matrix as it is stored.
    pub fn to_matrix(&self) -> DMatrix<f64> {
        DMatrix::from_fn(self.dimension, self.dimension, |row, column| {
            if column > row {
                return 0.0;
            }
            self.tiles[band_start(row / ROWS) + column / COLUMNS].0[column % COLUMNS][row % ROWS].into()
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
        for (Tile(tile), input) in band_tiles.iter().zip(input.as_chunks::<COLUMNS>().0) {
            for column in 0..COLUMNS {
                accumulate(simd, &mut sums[column], &tile[column], &[input[column]; ROWS]);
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
        let (mut index, mut band_length) = (band_start(first_band) + strip, (first_band + 1) * ROWS / COLUMNS);
        for input in &bands[first_band..] {
            let Tile(tile) = &tiles[index];
            index += band_length;
            band_length += ROWS / COLUMNS;
            for column in 0..COLUMNS {
                accumulate(simd, &mut sums[column], &tile[column], input);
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
fn accumulate<S: Simd>(simd: S, sums: &mut [f64; ROWS], entries: &[f32; ROWS], factors: &[f64; ROWS]) {
    let mut widened = [0.0; ROWS];
    for row in 0..ROWS {
        widened[row] = f64::from(entries[row]);
    }
    let (entries, factors) = (S::as_simd_f64s(&widened).0, S::as_simd_f64s(factors).0);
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
            let entry = |row: usize, column: usize| f64::from(((3 * row + 7 * column + 1) as f32).sin());
            let matrix = DMatrix::from_fn(dimension, dimension, entry).lower_triangle();
            let input = DVector::from_fn(dimension, |row, _| (row as f64).cos());
            for arch in instruction_sets() {
                let triangle = Triangle { arch, ..Triangle::new(&matrix) };
                assert_eq!(triangle.to_matrix(), matrix);
                let (mut output, mut scratch) = (DVector::zeros(dimension), triangle.scratch());
                triangle.multiply::<false>(input.as_slice(), output.as_mut_slice(), &mut scratch);
                assert!((&output - &matrix * &input).amax() < 1e-13);
                triangle.multiply::<true>(input.as_slice(), output.as_mut_slice(), &mut scratch);
                assert!((&output - matrix.transpose() * &input).amax() < 1e-13);
            }
        }
    }
}
