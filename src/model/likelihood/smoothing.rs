//! The penalties on the shape of selectivity, and on its changes from year to year.

use autodiff::Array;

use crate::model::RecordedModel;
use crate::stock::{Dimension, Roughness, SelectivityForm, Shape, Smoothing, Year, YearlyWalk};

pub fn total<'g>(model: &RecordedModel<'g>) -> Array<'g> {
    let mut terms = Vec::new();
    for (fleet_index, fleet) in model.stock.fleets.iter().enumerate() {
        if let SelectivityForm::YearlyWalk(walk) = &fleet.selectivity.form {
            terms.push(yearly_walk(model, walk));
        }
        let penalties = &fleet.selectivity.smoothing;
        if let Some(surface) = LnSelectivity::new(model, fleet_index, penalties) {
            terms.extend(penalties.iter().filter_map(|penalty| surface.roughness(penalty)));
        }
    }
    model.graph.total(&terms)
}

/// As in the assessment model of eastern Bering Sea pollock:
///
/// `level_weight ln(mean of exp(ln_at_age))^2 + sum of change^2 / (2 change_sd^2)`
fn yearly_walk<'g>(model: &RecordedModel<'g>, walk: &YearlyWalk) -> Array<'g> {
    let ln_at_age: Vec<Array> = walk.ln_at_age.values().map(|at_age| model.values.natural(at_age.base)).collect();
    let ln_at_age = model.graph.concat(&ln_at_age);
    let mut terms = vec![walk.level_weight * (ln_at_age.exp().sum() / ln_at_age.len() as f64).ln().square()];
    if let Some(sd) = walk.change_sd {
        for changes in walk.changes.values() {
            terms.push(model.values.natural(changes.base).square().sum() * (0.5 / (sd * sd)));
        }
    }
    model.graph.total(&terms)
}

/// The logarithm of one fleet's selectivity in each year, at the ages that any of its penalties covers.
struct LnSelectivity<'g> {
    values: Array<'g>,
    shape: Shape,
    first_year: Year,
    youngest: usize,
}

/// One part of a difference: `factor ln S(year, age)`.
struct Part {
    year: Year,
    age: usize,
    factor: f64,
}

impl<'g> LnSelectivity<'g> {
    /// Absent if the penalties cover no age.
    fn new(model: &RecordedModel<'g>, fleet_index: usize, penalties: &[Smoothing]) -> Option<Self> {
        let calendar = &model.stock.calendar;
        let dimensions = &model.stock.dimensions;
        let covered_ages = || penalties.iter().flat_map(|penalty| penalty.ages.clone());
        let youngest = covered_ages().min()?;
        let oldest = covered_ages().max()?;
        let cells = dimensions.cells_of(youngest..=oldest);
        let in_year = |year| model.selectivity(fleet_index, year).values().gather(&cells);
        let rows: Vec<Array> = calendar.years().map(in_year).collect();
        let shape =
            dimensions.in_one_area().with(Dimension::Year, rows.len()).with(Dimension::Age, oldest + 1 - youngest);
        Some(Self { values: model.graph.concat(&rows).ln(), shape, first_year: calendar.first_year, youngest })
    }

    /// `sum of weight(year) D^2`, over the penalty's [differences](difference) `D`. A fall or a rise counts only where
    /// `D > 0`. Absent if there is no difference to count.
    fn roughness(&self, penalty: &Smoothing) -> Option<Array<'g>> {
        let mut differences = Vec::new();
        let mut weights = Vec::new();
        for year in penalty.years.clone().filter(|&year| penalty.weight_in(year) > 0.0) {
            for sex in 0..self.shape.size(Dimension::Sex) {
                for parts in penalty.ages.clone().filter_map(|age| difference(penalty, self.first_year, year, age)) {
                    differences.push(parts.iter().map(|part| (self.place(part, sex), part.factor)).collect());
                    weights.push(penalty.weight_in(year));
                }
            }
        }
        if weights.is_empty() {
            return None;
        }
        let graph = self.values.graph();
        let mut differences = self.values.linear(&differences);
        if matches!(penalty.kind, Roughness::Fall | Roughness::Rise) {
            differences = differences.max(graph.scalar(0.0));
        }
        Some(differences.square().dot(graph.constant(&weights)))
    }

    fn place(&self, part: &Part, sex: usize) -> usize {
        let year = (part.year - self.first_year) as usize;
        self.shape.place(&[(Dimension::Year, year), (Dimension::Sex, sex), (Dimension::Age, part.age - self.youngest)])
    }
}

/// The parts of the difference of `ln S` that starts at one year and age, if that has the neighbours for it.
fn difference(penalty: &Smoothing, first_year: Year, year: Year, age: usize) -> Option<Vec<Part>> {
    let along_ages = |factors: &[f64]| {
        let fits = penalty.ages.contains(&(age + factors.len() - 1));
        fits.then(|| (age..).zip(factors).map(|(age, &factor)| Part { year, age, factor }).collect())
    };
    let this_year = Part { year, age, factor: 1.0 };
    match penalty.kind {
        Roughness::Curvature => along_ages(&[1.0, -2.0, 1.0]),
        Roughness::Fall => along_ages(&[1.0, -1.0]),
        Roughness::Rise => along_ages(&[-1.0, 1.0]),
        Roughness::Change if penalty.from_one && year == *penalty.years.start() => Some(vec![this_year]),
        Roughness::Change if year > first_year => Some(vec![this_year, Part { year: year - 1, age, factor: -1.0 }]),
        Roughness::Change => None,
    }
}
