//! Selectivity at each age that walks from year to year, as in the eastern Bering Sea pollock model.
//!
//! A period is a run of years between two changes. Period 0 comes before the first change.

use autodiff::Array;

use super::grid::{Grid, YearsByAges};
use crate::model::parameters::recorded::gather_or_zero;
use crate::stock::{Stock, Year, YearlyWalk};

/// How many changes have taken effect by a year, which is the year's period.
pub(super) fn changes_by(stock: &Stock, walk: &YearlyWalk, year: Year) -> usize {
    let years = walk.changes.values().filter_map(|series| stock.parameters[series.base].shape.years()).flatten();
    years.filter(|&changed| changed <= year).count()
}

/// `S(k, a) = H(k, a) / mean(k)` in period `k`, where `H(k, a) = exp(ln_at_age(a) + the changes up to k)`, and
/// `mean(k)` is the mean of `H` from `first_age` on.
///
/// Ages below the first parameter go back to 1 at each change, before that scaling. In terms of `H`, they have
/// `mean(k - 1)`, or 1 in period 0. Ages below `first_age` have 0.
pub(super) fn matrix<'g>(grid: &Grid<'_, 'g>, walk: &YearlyWalk) -> Array<'g> {
    let unscaled = Unscaled::new(grid, walk);
    let means = unscaled.means(grid, walk.first_age);
    let periods: Vec<usize> = grid.years.iter().map(|&year| changes_by(grid.stock, walk, year)).collect();
    let scales = 1.0 / means.gather(&periods.iter().map(|period| period + 1).collect::<Vec<_>>());

    let values_then_means = grid.graph.concat(&[unscaled.values, means]);
    let place = |(row, age): (usize, usize)| {
        if age < walk.first_age {
            None
        } else if age < unscaled.youngest {
            Some(unscaled.values.len() + periods[row])
        } else {
            Some(unscaled.place(periods[row], age))
        }
    };
    gather_or_zero(values_then_means, grid.layout().cells().map(place)) * grid.in_every_class(scales)
}

/// `H(k, a)` at the ages that have a parameter.
struct Unscaled<'g> {
    /// A row of periods for each age, so that the changes are summed along rows.
    values: Array<'g>,
    /// The first age with a parameter.
    youngest: usize,
    ages: usize,
    periods: usize,
}

impl<'g> Unscaled<'g> {
    fn new(grid: &Grid<'_, 'g>, walk: &YearlyWalk) -> Self {
        let parts = walk.ln_at_age.values().chain(walk.changes.values()).map(|part| grid.values.natural(part.base));
        let steps = grid.graph.concat(&parts.collect::<Vec<_>>());
        let ages = walk.ln_at_age.len();
        let periods = steps.len() / ages;
        let given = YearsByAges::new(periods, ages);
        let transposed = YearsByAges::new(ages, periods).cells().map(|(age, period)| given.place(period, age));
        let values = steps.gather(&transposed.collect::<Vec<_>>()).row_cumsum(periods).exp();
        Self { values, youngest: walk.ln_at_age.keys().next().copied().unwrap_or(0), ages, periods }
    }

    /// Ages past the last parameter share its value.
    fn place(&self, period: usize, age: usize) -> usize {
        YearsByAges::new(self.ages, self.periods).place((age - self.youngest).min(self.ages - 1), period)
    }

    /// 1, and then each period's mean. With `n` ages from `first_age`, of which `r` lie below the first parameter:
    ///
    /// `mean(k) = (the sum of H(k, a) over the other ages + r mean(k - 1)) / n`
    fn means(&self, grid: &Grid<'_, 'g>, first_age: usize) -> Array<'g> {
        let count = (grid.classes() - first_age) as f64;
        let reset_ages = self.youngest - first_age;
        let terms =
            |period: usize| (self.youngest..grid.classes()).map(|age| (self.place(period, age), 1.0 / count)).collect();
        let from_parameters = self.values.linear(&(0..self.periods).map(terms).collect::<Vec<_>>());
        let mut means = vec![grid.graph.scalar(1.0)];
        for period in 0..self.periods {
            let mut mean = from_parameters.at(period);
            if reset_ages > 0 {
                mean = mean + means[period] * (reset_ages as f64 / count);
            }
            means.push(mean);
        }
        grid.graph.concat(&means)
    }
}
