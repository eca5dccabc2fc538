//! Sums over slices, written so that the compiler can use whatever SIMD its caller has.

/// So many running sums fill the widest register.
const LANES: usize = 8;

#[inline(always)]
pub fn dot(first: &[f64], second: &[f64]) -> f64 {
    let (first_chunks, first_rest) = first.as_chunks::<LANES>();
    let (second_chunks, second_rest) = second.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (first, second) in first_chunks.iter().zip(second_chunks) {
        for lane in 0..LANES {
            sums[lane] += first[lane] * second[lane];
        }
    }
    let rest: f64 = first_rest.iter().zip(second_rest).map(|(first, second)| first * second).sum();
    let halves: [f64; LANES / 2] = std::array::from_fn(|lane| sums[lane] + sums[lane + LANES / 2]);
    (halves[0] + halves[2]) + (halves[1] + halves[3]) + rest
}

/// `sum += factor * vector`
#[inline(always)]
pub fn add(sum: &mut [f64], factor: f64, vector: &[f64]) {
    for (sum, value) in sum.iter_mut().zip(vector) {
        *sum += factor * value;
    }
}
