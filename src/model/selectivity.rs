//! Selectivity at age, for all the distinct years of a fleet at once.

use std::collections::BTreeMap;

use autodiff::{Array, Graph};

use super::values::{Values, gather_or_zero, period_of, place_of};
use crate::stock::{Scale, Selectivity, SelectivityDeviations, SelectivityForm, Shape, Stock, Varying, Year};

/// A row of ages for each year of the history. Years that cannot differ share one.
pub(super) fn by_year<'g>(
    stock: &Stock,
    graph: &'g Graph,
    values: &Values<'g>,
    selectivity: &Selectivity,
) -> Vec<Array<'g>> {
    let (years, rows) = distinct_years(stock, selectivity);
    let curves = Curves { stock, graph, values, years: &years };
    let mut matrix = match &selectivity.form {
        SelectivityForm::Fixed(at_age) => graph.constant(at_age).tile(years.len()),
        SelectivityForm::Logistic { age_50, width } => curves.logistic(age_50, width),
        SelectivityForm::RandomWalk { first_age, last_age, steps } => curves.random_walk(*first_age, *last_age, steps),
    };
    if let Some(deviations) = &selectivity.deviations {
        matrix = matrix * curves.deviations(deviations).exp();
    }
    let ages = stock.calendar.ages();
    rows.into_iter().map(|row| matrix.slice(row * ages..(row + 1) * ages)).collect()
}

/// The first year of each distinct curve, and the curve of every year.
fn distinct_years(stock: &Stock, selectivity: &Selectivity) -> (Vec<Year>, Vec<usize>) {
    let parts = selectivity.form.parts();
    let mut series: Vec<_> = parts.iter().filter_map(|(_, part)| Some(part.deviations.as_ref()?.values)).collect();
    series.extend(selectivity.deviations.as_ref().map(|deviations| deviations.values));
    let mut years = Vec::new();
    let mut seen = BTreeMap::new();
    let mut row_of = |year: Year| {
        let periods: Vec<usize> = parts.iter().map(|(_, part)| period_of(part, year)).collect();
        let deviates = series.iter().any(|&id| place_of(stock, id, year).is_some());
        *seen.entry((periods, deviates.then_some(year))).or_insert_with(|| {
            years.push(year);
            years.len() - 1
        })
    };
    let rows = stock.calendar.years().map(&mut row_of).collect();
    (years, rows)
}

/// Builds matrices with a row for each of `years`.
struct Curves<'a, 'g> {
    stock: &'a Stock,
    graph: &'g Graph,
    values: &'a Values<'g>,
    years: &'a [Year],
}

impl<'g> Curves<'_, 'g> {
    fn course(&self, varying: &Varying) -> Array<'g> {
        self.values.by_year(Scale::Natural, varying, self.years)
    }

    fn cells(&self, columns: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..self.years.len()).flat_map(move |row| (0..columns).map(move |column| (row, column)))
    }

    fn logistic(&self, age_50: &Varying, width: &Varying) -> Array<'g> {
        let ages = self.stock.calendar.ages();
        let age = self.graph.constant(&self.cells(ages).map(|(_, age)| age as f64).collect::<Vec<_>>());
        let slope = 19_f64.ln() / self.course(width);
        ((age - self.course(age_50).repeat_each(ages)) * slope.repeat_each(ages)).logistic()
    }

    fn random_walk(&self, first_age: usize, last_age: usize, steps: &BTreeMap<usize, Varying>) -> Array<'g> {
        // The curve is level between steps, so it is worked out only at age 0 and where a step can move it.
        let moving: Vec<_> = steps.iter().filter(|(_, step)| !self.is_zero(step)).collect();
        let (rows, levels) = (self.years.len(), moving.len() + 1);
        let mut columns = vec![self.graph.constant(&vec![0.0; rows])];
        columns.extend(moving.iter().map(|(_, step)| self.course(step)));
        let transposed: Vec<usize> = self.cells(levels).map(|(row, level)| level * rows + row).collect();
        let walk = self.graph.concat(&columns).gather(&transposed).row_cumsum(levels);
        let curve = (walk - walk.row_max(levels).repeat_each(levels)).exp();
        let places = self.cells(self.stock.calendar.ages()).map(|(row, age)| {
            let level = moving.iter().filter(|&&(&step_age, _)| step_age <= age).count();
            (first_age..=last_age).contains(&age).then_some(row * levels + level)
        });
        gather_or_zero(curve, places)
    }

    fn is_zero(&self, step: &Varying) -> bool {
        let base = &self.stock.parameters[step.base];
        !base.is_estimated() && base.values[0] == 0.0 && !step.varies()
    }

    fn deviations(&self, deviations: &SelectivityDeviations) -> Array<'g> {
        let Shape::YearsByAges(_, ages) = &self.stock.parameters[deviations.values].shape else {
            unreachable!("a checked stock has selectivity deviations by year and age")
        };
        let width = ages.clone().count();
        let places = self.cells(self.stock.calendar.ages()).map(|(row, age)| {
            let year = place_of(self.stock, deviations.values, self.years[row])?;
            ages.contains(&age).then(|| year * width + age - ages.start())
        });
        gather_or_zero(self.values.natural(deviations.values) * self.values.natural(deviations.sd), places)
    }
}
