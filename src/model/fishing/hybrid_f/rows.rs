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

/// Writes one block of `values`, as far as they reach. A masked store would be slow on some processors.
#[inline(always)]
pub fn store<S: Simd>(values: &mut [f64], block: usize, register: S::f64s) {
    let (whole, tail) = S::as_mut_simd_f64s(values);
    if let Some(place) = whole.get_mut(block) {
        *place = register;
        return;
    }
    for (lane, &value) in cast_slice::<_, f64>(&[register]).iter().enumerate() {
        if let Some(place) = tail.get_mut(lane) {
            *place = value;
        }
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
