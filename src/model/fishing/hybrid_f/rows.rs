//! Arithmetic on rows of ages that are stored in blocks of one SIMD register.

use bytemuck::cast_slice;
use pulp::Simd;

/// One target's row.
#[inline(always)]
pub fn row<V>(rows: &[V], blocks: usize, target: usize) -> &[V] {
    &rows[target * blocks..][..blocks]
}

#[inline(always)]
pub fn row_mut<V>(rows: &mut [V], blocks: usize, target: usize) -> &mut [V] {
    &mut rows[target * blocks..][..blocks]
}

/// One block of `values`, with zeros past their end.
#[inline(always)]
pub fn load<S: Simd>(simd: S, values: &[f64], block: usize) -> S::f64s {
    let (whole, tail) = S::as_simd_f64s(values);
    match whole.get(block) {
        Some(&register) => register,
        None => simd.partial_load_f64s(tail),
    }
}

/// Copies `values` into a row, and pads it with zeros.
#[inline(always)]
pub fn read_row<S: Simd>(simd: S, row: &mut [S::f64s], values: &[f64]) {
    for (block, place) in row.iter_mut().enumerate() {
        *place = load(simd, values, block);
    }
}

/// Copies a row with its padding to the front of `values`, as far as they reach.
#[inline(always)]
pub fn write_row<S: Simd>(values: &mut [f64], row: &[S::f64s]) {
    let row: &[f64] = cast_slice(row);
    let len = row.len().min(values.len());
    values[..len].copy_from_slice(&row[..len]);
}

/// Adds a row to an input's adjoint, unless the input is constant. A masked store would be slow on some processors.
#[inline(always)]
pub fn add_row<S: Simd>(simd: S, adjoint: Option<&mut [f64]>, row: &[S::f64s]) {
    let Some(adjoint) = adjoint else { return };
    let (whole, tail) = S::as_mut_simd_f64s(adjoint);
    for (sum, &addend) in whole.iter_mut().zip(row) {
        *sum = simd.add_f64s(*sum, addend);
    }
    for (sum, addend) in tail.iter_mut().zip(cast_slice::<_, f64>(&row[whole.len()..])) {
        *sum += addend;
    }
}

#[inline(always)]
pub fn dot<S: Simd>(simd: S, left: &[S::f64s], right: &[S::f64s]) -> f64 {
    let mut sum = simd.splat_f64s(0.0);
    for (&left, &right) in left.iter().zip(right) {
        sum = simd.mul_add_e_f64s(left, right, sum);
    }
    simd.reduce_sum_f64s(sum)
}

/// `sum += factor * row`
#[inline(always)]
pub fn add_scaled<S: Simd>(simd: S, sum: &mut [S::f64s], factor: f64, row: &[S::f64s]) {
    let factor = simd.splat_f64s(factor);
    for (sum, &value) in sum.iter_mut().zip(row) {
        *sum = simd.mul_add_e_f64s(factor, value, *sum);
    }
}

/// `sum += factor * left * right`
#[inline(always)]
pub fn add_product<S: Simd>(simd: S, sum: &mut [S::f64s], factor: f64, left: &[S::f64s], right: &[S::f64s]) {
    let factor = simd.splat_f64s(factor);
    for (sum, (&left, &right)) in sum.iter_mut().zip(left.iter().zip(right)) {
        *sum = simd.mul_add_e_f64s(factor, simd.mul_f64s(left, right), *sum);
    }
}
