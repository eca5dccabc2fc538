//! Observations that were gathered over several years or seasons.

/// A row's place in a super-period. Among one fleet's data of one kind, the rows with the same number share one
/// prediction, which is the weighted mean of their own. One of them usually holds the data, and the others are unused.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SuperPeriod {
    pub number: usize,
    /// The row's weight in the mean, relative to the other rows.
    pub weight: f64,
}

impl SuperPeriod {
    /// The rows whose own predictions make up that of one row, each with its share. `periods` has a value for each row.
    pub fn members(periods: &[Option<Self>], row: usize) -> Vec<(usize, f64)> {
        let Some(own) = periods[row] else { return vec![(row, 1.0)] };
        let mut weights = Vec::new();
        for (member, period) in periods.iter().enumerate() {
            if let Some(period) = period.filter(|period| period.number == own.number) {
                weights.push((member, period.weight));
            }
        }
        let total: f64 = weights.iter().map(|(_, weight)| weight).sum();
        weights.into_iter().map(|(member, weight)| (member, weight / total.max(f64::MIN_POSITIVE))).collect()
    }
}
