//! Quantiles and normal scores, from one sort.

use std::cell::RefCell;
use std::cmp::Ordering;

use statrs::distribution::{ContinuousCDF, Normal};

/// The quantile of `values`, in any order, by R's default rule (type 7 of Hyndman and Fan 1996).
///
/// NaN if there are no values, if any is NaN, or if `probability` is outside 0 to 1.
///
/// ```
/// assert_eq!(chains::quantile(&[4.0, 1.0, 3.0, 2.0], 0.25), 1.75);
/// ```
pub fn quantile(values: &[f64], probability: f64) -> f64 {
    if values.iter().any(|value| value.is_nan()) {
        return f64::NAN;
    }
    let mut values = values.to_vec();
    interpolate(values.len(), probability, |rank| *values.select_nth_unstable_by(rank, f64::total_cmp).1)
}

fn interpolate(count: usize, probability: f64, mut order_statistic: impl FnMut(usize) -> f64) -> f64 {
    if count == 0 || !(0.0..=1.0).contains(&probability) {
        return f64::NAN;
    }
    // Counting from 1 rounds as R does, which decides on which side of a quantile an equal draw falls.
    let rank = 1.0 + (count - 1) as f64 * probability;
    let below = order_statistic(rank.floor() as usize - 1);
    let above = order_statistic(rank.ceil() as usize - 1);
    if below == above { below } else { (1.0 - rank.fract()) * below + rank.fract() * above }
}

/// Values in ascending order, each with the place that it came from.
pub struct Sorted(Vec<Entry>);

struct Entry {
    value: f64,
    place: usize,
}

/// With no NaN to place, this is cheaper than `total_cmp`.
#[inline(always)]
fn ascending(left: &Entry, right: &Entry) -> Ordering {
    (left.value > right.value).cmp(&(left.value < right.value))
}

impl Sorted {
    /// Sorts values of which none is NaN.
    pub fn new(values: &[f64]) -> Self {
        let mut entries: Vec<_> = values.iter().enumerate().map(|(place, &value)| Entry { value, place }).collect();
        entries.sort_unstable_by(ascending);
        Self(entries)
    }

    /// The value with `rank` others before it.
    pub fn value(&self, rank: usize) -> f64 {
        self.0[rank].value
    }

    pub fn quantile(&self, probability: f64) -> f64 {
        interpolate(self.0.len(), probability, |rank| self.value(rank))
    }

    /// The distances from the median.
    pub fn folded(&self) -> Self {
        let median = self.quantile(0.5);
        let mut entries: Vec<_> =
            self.0.iter().map(|&Entry { value, place }| Entry { value: (value - median).abs(), place }).collect();
        // This leaves two ascending runs, which the stable sort merges in linear time.
        entries[..self.0.partition_point(|entry| entry.value < median)].reverse();
        entries.sort_by(ascending);
        Self(entries)
    }

    /// The normal scores of the values in the first `count` places, ranked among themselves. Ties share a mean rank.
    ///
    /// `z = Φ^-1((rank - 3/8) / (count + 1/4))` (Blom 1958).
    pub fn normal_scores(&self, count: usize) -> Vec<f64> {
        thread_local! {
            /// The scores of whole ranks. A run summarises many quantities with the same number of draws.
            static TABLE: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
        }
        let score = |rank: f64| Normal::standard().inverse_cdf((rank - 0.375) / (count as f64 + 0.25));
        TABLE.with_borrow_mut(|table| {
            if table.len() != count {
                *table = (1..=count).map(|rank| score(rank as f64)).collect();
            }
            let mut scores = vec![0.0; count];
            let mut ranked = 0;
            for ties in self.0.chunk_by(|left, right| left.value == right.value) {
                let places = ties.iter().map(|entry| entry.place).filter(|&place| place < count);
                let tied = places.clone().count();
                let shared = match tied {
                    0 => continue,
                    1 => table[ranked],
                    _ => score(ranked as f64 + (tied as f64 + 1.0) / 2.0),
                };
                for place in places {
                    scores[place] = shared;
                }
                ranked += tied;
            }
            scores
        })
    }
}
