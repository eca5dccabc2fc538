//! The penalties on the shape of selectivity, and on its changes from year to year.

use autodiff::Array;

use crate::model::RecordedModel;
use crate::stock::{Roughness, SelectivityForm, Smoothing, Year, YearlyWalk};

pub fn total<'g>(model: &RecordedModel<'g>) -> Array<'g> {
    let mut terms = Vec::new();
    for (place, fleet) in model.stock.fleets.iter().enumerate() {
        if let SelectivityForm::YearlyWalk(own) = &fleet.selectivity.form {
            terms.push(walk(model, own));
        }
        terms.extend(surface(model, place, &fleet.selectivity.smoothing));
    }
    model.graph.total(&terms)
}

fn walk<'g>(model: &RecordedModel<'g>, walk: &YearlyWalk) -> Array<'g> {
    let (graph, values) = (model.graph, &model.values);
    let first = graph.concat(&walk.ln_at_age.values().map(|own| values.natural(own.base)).collect::<Vec<_>>());
    let mut terms = vec![walk.level_weight * (first.exp().sum() / first.len() as f64).ln().square()];
    if let Some(sd) = walk.change_sd {
        terms.extend(walk.changes.values().map(|own| values.natural(own.base).square().sum() * (0.5 / (sd * sd))));
    }
    graph.total(&terms)
}

/// One term for each penalty. They share the logarithms of the ages that any of them covers.
fn surface<'g>(model: &RecordedModel<'g>, fleet: usize, penalties: &[Smoothing]) -> Vec<Array<'g>> {
    let graph = model.graph;
    let calendar = &model.stock.calendar;
    let dimensions = &model.stock.dimensions;
    let all = || penalties.iter().flat_map(|own| own.ages.clone());
    let Some((youngest, oldest)) = all().min().zip(all().max()) else { return Vec::new() };
    let (cells, width) = (dimensions.cells_of(youngest..=oldest), oldest + 1 - youngest);
    let rows: Vec<_> = calendar.years().map(|year| model.selectivity(fleet, year).values().gather(&cells)).collect();
    let logarithms = graph.concat(&rows).ln();
    let term = |own: &Smoothing| {
        let (mut differences, mut weights) = (Vec::new(), Vec::new());
        for year in own.years.clone().filter(|&year| own.weight_in(year) > 0.0) {
            for (sex, age) in (0..dimensions.sexes).flat_map(|sex| own.ages.clone().map(move |age| (sex, age))) {
                let place = |(year, age): (Year, usize)| {
                    (year - calendar.first_year) as usize * cells.len() + sex * width + age - youngest
                };
                if let Some(parts) = difference(own, calendar.first_year, year, age) {
                    differences.push(parts.into_iter().map(|(cell, factor)| (place(cell), factor)).collect());
                    weights.push(own.weight_in(year));
                }
            }
        }
        let found = (!weights.is_empty()).then(|| logarithms.linear(&differences))?;
        let one_sided = matches!(own.kind, Roughness::Fall | Roughness::Rise);
        Some(if one_sided { found.max(graph.scalar(0.0)) } else { found }.square().dot(graph.constant(&weights)))
    };
    penalties.iter().filter_map(term).collect()
}

/// The years and ages whose weighted sum is squared for one cell, if it has such neighbours.
fn difference(own: &Smoothing, first_year: Year, year: Year, age: usize) -> Option<Vec<((Year, usize), f64)>> {
    let along_ages = |factors: &[f64]| {
        let fits = own.ages.contains(&(age + factors.len() - 1));
        fits.then(|| (age..).map(|age| (year, age)).zip(factors.iter().copied()).collect())
    };
    match own.kind {
        Roughness::Curvature => along_ages(&[1.0, -2.0, 1.0]),
        Roughness::Fall => along_ages(&[1.0, -1.0]),
        Roughness::Rise => along_ages(&[-1.0, 1.0]),
        Roughness::Change if own.from_one && year == *own.years.start() => Some(vec![((year, age), 1.0)]),
        Roughness::Change => (year > first_year).then(|| vec![((year, age), 1.0), ((year - 1, age), -1.0)]),
    }
}
