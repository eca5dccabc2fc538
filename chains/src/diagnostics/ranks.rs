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
    let [found] = quantiles(values, [probability]);
    found
}

/// Several of [`quantile`], at less cost than each alone.
///
/// ```
/// assert_eq!(chains::quantiles(&[4.0, 1.0, 3.0, 2.0], [0.25, 0.5, 1.0]), [1.75, 2.5, 4.0]);
/// ```
pub fn quantiles<const N: usize>(values: &[f64], probabilities: [f64; N]) -> [f64; N] {
    if values.iter().fold(false, |has_nan, value| has_nan | value.is_nan()) {
        return [f64::NAN; N];
    }
    if values.iter().all(|&value| value == values[0]) {
        return probabilities.map(|probability| interpolate(values.len(), probability, |_| values[0]));
    }
    // The quantile nearest to the median goes first, since it leaves the shortest parts for the others.
    let mut order: [usize; N] = std::array::from_fn(|place| place);
    order.sort_unstable_by_key(|&place| sort_key((probabilities[place] - 0.5).abs()));
    let mut selection = Selection { keys: values.iter().copied().map(sort_key).collect(), settled: Vec::new() };
    let mut found = [f64::NAN; N];
    for place in order {
        found[place] = interpolate(values.len(), probabilities[place], |rank| selection.value(rank));
    }
    found
}

/// An integer that is in the same order as the numbers, and is quicker to compare.
fn sort_key(value: f64) -> i64 {
    flip_negative(value.to_bits() as i64)
}

/// The bits of a negative float count upwards as it falls. This turns them round, and is its own inverse.
fn flip_negative(bits: i64) -> i64 {
    bits ^ ((bits >> 63) & i64::MAX)
}

/// Values that are sorted only as far as the ranks that are asked for need.
struct Selection {
    /// The [`sort_key`] of each value.
    keys: Vec<i64>,
    /// In rising order, the ranks whose keys are in place, with none larger before and none smaller after.
    settled: Vec<usize>,
}

impl Selection {
    /// The value with `rank` others before it.
    fn value(&mut self, rank: usize) -> f64 {
        if let Err(next) = self.settled.binary_search(&rank) {
            let start = self.settled[..next].last().map_or(0, |before| before + 1);
            let end = self.settled.get(next).copied().unwrap_or(self.keys.len());
            self.keys[start..end].select_nth_unstable(rank - start);
            self.settled.insert(next, rank);
        }
        f64::from_bits(flip_negative(self.keys[rank]) as u64)
    }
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
        // Integers sort fastest, so each value's place stands in for its last bits.
        let place_bits = values.len().next_power_of_two() as i64 - 1;
        let mut keys: Vec<i64> =
            values.iter().zip(0..).map(|(&value, place)| (sort_key(value) & !place_bits) | place).collect();
        keys.sort_unstable();
        let places = keys.into_iter().map(|key| (key & place_bits) as usize);
        let mut entries: Vec<_> = places.map(|place| Entry { value: values[place], place }).collect();
        // Only values that differ in no other bits can be out of order. If none is, this is a single pass.
        entries.sort_by(ascending);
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
                if let [only] = ties
                    && only.place < count
                {
                    scores[only.place] = table[ranked];
                    ranked += 1;
                    continue;
                }
                let places = ties.iter().map(|entry| entry.place).filter(|&place| place < count);
                let tied = places.clone().count();
                if tied == 0 {
                    continue;
                }
                let shared = score(ranked as f64 + (tied as f64 + 1.0) / 2.0);
                for place in places {
                    scores[place] = shared;
                }
                ranked += tied;
            }
            scores
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_that_differ_only_in_their_last_bits_are_sorted() {
        let above = |steps: u64| f64::from_bits(1_f64.to_bits() + steps);
        let sorted = Sorted::new(&[above(2), -above(0), above(1), 0.0, -above(1), above(0)]);
        let values: Vec<f64> = (0..6).map(|rank| sorted.value(rank)).collect();
        assert_eq!(values, [-above(1), -1.0, 0.0, 1.0, above(1), above(2)]);
    }

    #[test]
    fn quantiles_that_are_taken_together_are_those_of_a_uniform_grid() {
        // The whole numbers from -50 to 50, shuffled by a step that is prime to their count.
        let values: Vec<f64> = (0..101).map(|place| f64::from(place * 37 % 101 - 50)).collect();
        let found = quantiles(&values, [0.875, 0.0, 0.5, 0.125, 1.0, 0.5, 0.25]);
        assert_eq!(found, [37.5, -50.0, 0.0, -37.5, 50.0, 0.0, -25.0]);
        assert_eq!(quantiles(&[-2.5; 7], [0.1, 0.9]), [-2.5; 2]);
        assert!(quantiles(&[], [0.5])[0].is_nan() && quantiles(&[1.0, f64::NAN], [0.0])[0].is_nan());
    }
}
