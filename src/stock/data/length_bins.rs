//! How the population's length bins meet those of the data.

use std::ops::Range;

use crate::stock::Definition;

/// Lengths that are meant to be equal may differ by rounding, or by the 0.001 that stands for a first edge of 0.
const LENGTH_TOLERANCE: f64 = 0.0011;

/// Some consecutive length bins of the population, by the lower edges of the first and of the last.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LengthRange {
    pub min_length: f64,
    pub max_length: f64,
}

impl LengthRange {
    /// The places of the bins, or `None` if an end of the range is not among the lower `edges`.
    pub fn bins(self, edges: &[f64]) -> Option<Range<usize>> {
        Some(bin_starting_at(edges, self.min_length)?..bin_starting_at(edges, self.max_length)? + 1)
    }
}

/// The place of the bin whose lower edge is a length.
pub fn bin_starting_at(edges: &[f64], length: f64) -> Option<usize> {
    let distance = |bin: &usize| (edges[*bin] - length).abs();
    let nearest = (0..edges.len()).min_by(|first, second| distance(first).total_cmp(&distance(second)));
    nearest.filter(|bin| distance(bin) <= LENGTH_TOLERANCE)
}

impl Definition {
    /// For each of the population's length bins, the share of its fish that falls into each of the data's.
    pub fn data_bin_shares(&self) -> Vec<Vec<f64>> {
        let population = &self.dimensions.length_bins;
        if self.compatibility.two_bin_overlap {
            two_bin_shares(population, &self.data_length_bins)
        } else {
            overlap_shares(population, &self.data_length_bins)
        }
    }
}

/// The fish of a population bin are spread evenly across it. The first data bin takes all shorter fish, and the last
/// takes all longer ones.
pub fn overlap_shares(population: &[f64], data: &[f64]) -> Vec<Vec<f64>> {
    let mut shares = Vec::new();
    for bin in 0..population.len() {
        let lengths = extent(population, bin);
        let share_below = |data_bin: usize| match data.get(data_bin) {
            _ if data_bin == 0 => 0.0,
            Some(edge) => ((edge - lengths.start) / (lengths.end - lengths.start)).clamp(0.0, 1.0),
            None => 1.0,
        };
        shares.push((0..data.len()).map(|data_bin| share_below(data_bin + 1) - share_below(data_bin)).collect());
    }
    shares
}

/// As in SS3: each population bin starts at most one data bin after the previous one does, and all that lies above that
/// data bin goes to the next. If a population bin crosses the top of the first data bin, its lower part is lost.
pub fn two_bin_shares(population: &[f64], data: &[f64]) -> Vec<Vec<f64>> {
    let top = |data_bin: usize| data.get(data_bin + 1).copied().unwrap_or(f64::INFINITY);
    let mut shares = vec![vec![0.0; data.len()]; population.len()];
    let mut data_bin = 0;
    for (bin, row) in shares.iter_mut().enumerate() {
        let lengths = extent(population, bin);
        if bin > 0 && lengths.start >= top(data_bin) {
            data_bin += 1;
        }
        if lengths.end <= top(data_bin) {
            row[data_bin] = 1.0;
            continue;
        }
        let above = (lengths.end - top(data_bin)) / (lengths.end - lengths.start);
        row[data_bin + 1] = above;
        if data_bin > 0 {
            row[data_bin] = 1.0 - above;
        }
    }
    shares
}

/// The lengths of a bin. The last is as wide as the one before it.
fn extent(edges: &[f64], bin: usize) -> Range<f64> {
    let previous_width = edges[bin] - edges[bin.saturating_sub(1)];
    edges[bin]..edges.get(bin + 1).copied().unwrap_or(edges[bin] + previous_width)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_population_bin_is_shared_among_the_data_bins_that_it_overlaps() {
        let shares = overlap_shares(&[0.0, 10.0, 20.0, 30.0], &[10.0, 12.5, 15.0, 25.0]);
        assert_eq!(shares[0], [1.0, 0.0, 0.0, 0.0]);
        assert_eq!(shares[1], [0.25, 0.25, 0.5, 0.0]);
        assert_eq!(shares[2], [0.0, 0.0, 0.5, 0.5]);
        assert_eq!(shares[3], [0.0, 0.0, 0.0, 1.0]);
    }
}
