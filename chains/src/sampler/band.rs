//! The Cholesky factor of a precision matrix, without the leading entries of each row that are too small to matter.
//!
//! Where coordinates are tied only to their neighbours in some order, and to a few that come last, its size and the
//! time of a solve grow in a line with the dimension.

use nalgebra::DMatrix;
use pulp::Arch;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};

use super::tuning::{BAND_ERROR, SPREAD_PROBES};

/// Enough partial sums for two of the widest registers.
const LANES: usize = 16;

/// A lower triangular matrix whose rows each start at a column of their own.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Band {
    diagonal: Vec<f64>,
    /// Each row's entries just before its diagonal. Rounding them halves the traffic from memory.
    rows: Vec<Vec<f32>>,
}

impl Band {
    pub fn new(lower: &DMatrix<f64>) -> Self {
        let row = |row: usize| (0..row).map(|column| lower[(row, column)] as f32).collect();
        let mut band =
            Self { diagonal: lower.diagonal().as_slice().to_vec(), rows: (0..lower.nrows()).map(row).collect() };
        // Dropping part of a row changes the whitened coordinates by that part's length times its coordinate's SD.
        for (variance, row) in band.variances().into_iter().zip(&mut band.rows) {
            let mut error = 0.0;
            let mut dropped = 0;
            for &entry in row.iter() {
                error += variance * f64::from(entry).powi(2);
                if error < BAND_ERROR.powi(2) { dropped += 1 } else { break }
            }
            *row = row[dropped..].to_vec();
        }
        band
    }

    /// Each coordinate's variance, roughly, from a few normal draws.
    fn variances(&self) -> Vec<f64> {
        let mut variances = vec![0.0; self.dimension()];
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(0);
        for _ in 0..SPREAD_PROBES {
            let mut draw: Vec<f64> = variances.iter().map(|_| generator.sample(StandardNormal)).collect();
            self.solve_transposed(&mut draw);
            for (variance, value) in variances.iter_mut().zip(draw) {
                *variance += value * value / SPREAD_PROBES as f64;
            }
        }
        variances
    }

    pub fn dimension(&self) -> usize {
        self.diagonal.len()
    }

    pub fn entries(&self) -> usize {
        self.rows.iter().map(|row| row.len() + 1).sum()
    }

    pub fn is_sound(&self) -> bool {
        let fits = |(place, row): (usize, &Vec<f32>)| row.len() <= place && row.iter().all(|entry| entry.is_finite());
        self.rows.len() == self.dimension()
            && self.rows.iter().enumerate().all(fits)
            && self.diagonal.iter().all(|entry| entry.is_normal())
    }

    pub fn solve(&self, vector: &mut [f64]) {
        Arch::new().dispatch(
            #[inline(always)]
            || {
                for (place, (row, diagonal)) in self.rows.iter().zip(&self.diagonal).enumerate() {
                    vector[place] = (vector[place] - dot(row, &vector[place - row.len()..place])) / diagonal;
                }
            },
        );
    }

    pub fn solve_transposed(&self, vector: &mut [f64]) {
        Arch::new().dispatch(
            #[inline(always)]
            || {
                for (place, (row, diagonal)) in self.rows.iter().zip(&self.diagonal).enumerate().rev() {
                    vector[place] /= diagonal;
                    let factor = -vector[place];
                    add_scaled(&mut vector[place - row.len()..place], factor, row);
                }
            },
        );
    }

    pub fn multiply_transposed(&self, vector: &mut [f64]) {
        for (place, (row, diagonal)) in self.rows.iter().zip(&self.diagonal).enumerate() {
            let factor = vector[place];
            vector[place] *= diagonal;
            add_scaled(&mut vector[place - row.len()..place], factor, row);
        }
    }
}

#[inline(always)]
fn dot(row: &[f32], values: &[f64]) -> f64 {
    // The remainder comes first, since the last values have only just been stored.
    let (row_rest, row) = row.as_rchunks::<LANES>();
    let (rest, values) = values.as_rchunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (lane, (&entry, value)) in row_rest.iter().zip(rest).enumerate() {
        sums[lane] = f64::from(entry) * value;
    }
    for (entries, values) in row.iter().zip(values) {
        for lane in 0..LANES {
            sums[lane] += f64::from(entries[lane]) * values[lane];
        }
    }
    let half: [f64; LANES / 2] = std::array::from_fn(|lane| sums[lane] + sums[lane + LANES / 2]);
    ((half[0] + half[4]) + (half[1] + half[5])) + ((half[2] + half[6]) + (half[3] + half[7]))
}

#[inline(always)]
fn add_scaled(values: &mut [f64], factor: f64, row: &[f32]) {
    for (value, &entry) in values.iter_mut().zip(row) {
        *value += factor * f64::from(entry);
    }
}
