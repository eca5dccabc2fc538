//! What is done alike to every kind of observation: finding it, dating its rows, and leaving out the later ones.

use std::collections::BTreeMap;

use crate::stock::{CatchPart, Compositions, Observations, Observed, SuperPeriod, Year};

/// Evaluates an expression on the rows of any kind of observation. All have `year`, `super_period` and `used`.
macro_rules! with_rows {
    ($observed:expr, $iterate:ident, |$rows:ident| $result:expr) => {
        match $observed {
            Observed::Index(data) => with_rows!(@ data.observations.$iterate(), $rows, $result),
            Observed::Ages(data) | Observed::Lengths(data) => with_rows!(@ data.observations.$iterate(), $rows, $result),
            Observed::Discards(data) => with_rows!(@ data.observations.$iterate(), $rows, $result),
            Observed::MeanWeights(data) => with_rows!(@ data.observations.$iterate(), $rows, $result),
            Observed::SizesAtAge(data) => with_rows!(@ data.observations.$iterate(), $rows, $result),
            Observed::SizeFrequencies(data) => with_rows!(@ data.compositions.observations.$iterate(), $rows, $result),
        }
    };
    (@ $iterator:expr, $rows:ident, $result:expr) => {{
        let $rows = $iterator;
        $result
    }};
}

impl Observed {
    /// Whether any row has a part in the posterior.
    pub fn is_fitted(&self) -> bool {
        self.weight().last > 0.0 && self.has_used_rows()
    }

    /// For each row, the last year that it observes: its own, or the last of its super-period.
    pub fn last_years(&self) -> Vec<Year> {
        let dates: Vec<(Year, Option<SuperPeriod>)> =
            with_rows!(self, iter, |rows| rows.map(|row| (row.year, row.super_period)).collect());
        let mut ends = BTreeMap::new();
        for &(year, period) in &dates {
            if let Some(period) = period {
                let end = ends.entry(period.number).or_insert(year);
                *end = year.max(*end);
            }
        }
        dates.into_iter().map(|(year, period)| period.map_or(year, |period| ends[&period.number])).collect()
    }

    /// The [last year](Self::last_years) of each row that has a part in the posterior.
    pub fn fitted_years(&self) -> Vec<Year> {
        let used: Vec<bool> = with_rows!(self, iter, |rows| rows.map(|row| row.used).collect());
        let has_weight = self.weight().last > 0.0;
        let rows = self.last_years().into_iter().zip(used);
        rows.filter(|&(_, is_used)| is_used && has_weight).map(|(year, _)| year).collect()
    }

    /// Marks as unused each row that observes any year after `last`.
    pub fn leave_out_after(&mut self, last: Year) {
        let years = self.last_years();
        let used: Vec<&mut bool> = with_rows!(self, iter_mut, |rows| rows.map(|row| &mut row.used).collect());
        for (is_used, year) in used.into_iter().zip(years) {
            *is_used &= year <= last;
        }
    }

    /// For compositions, the table of a model file that holds their settings, or those of one part of the catch.
    pub fn composition_section(&self, fleet: &str, part: CatchPart) -> String {
        match self {
            Self::SizeFrequencies(sizes) => sizes.section(fleet),
            _ => Compositions::section(self.kind(), fleet, part),
        }
    }

    /// Whether the two are of one kind and, if they are size frequencies, have methods of one name.
    fn is_like(&self, other: &Self) -> bool {
        let names = [self, other].map(|observed| observed.size_method().map(|method| &method.name));
        self.kind() == other.kind() && names[0] == names[1]
    }
}

impl Observations {
    /// The observations of the same kind and method as those of another copy of the fleet.
    pub fn like(&self, other: &Observed) -> Option<&Observed> {
        self.iter().find(|observed| observed.is_like(other))
    }

    pub fn like_mut(&mut self, other: &Observed) -> Option<&mut Observed> {
        self.iter_mut().find(|observed| observed.is_like(other))
    }
}
