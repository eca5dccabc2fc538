//! Finds the years in which a fleet's selectivity must be the same, so that each curve is worked out once.

use std::collections::BTreeMap;

use super::yearly_walk;
use crate::model::parameters::recorded::place_of;
use crate::model::parameters::time_variation::KindOfYear;
use crate::stock::{Extension, Selectivity, SelectivityForm, SexDifference, Stock, Year};

pub struct DistinctYears {
    /// The first year of each distinct curve.
    pub first_years: Vec<Year>,
    /// For each year from the model's first, the place of its curve.
    pub rows: Vec<usize>,
}

impl DistinctYears {
    /// Through the projection, unless that averages the selectivity of earlier years.
    pub fn of(stock: &Stock, selectivity: &Selectivity) -> Self {
        let is_averaged = stock.projection.selectivity_years.is_some();
        let last_year = if is_averaged { stock.calendar.last_year } else { stock.last_projected_year() };
        let mut row_of_kind = BTreeMap::new();
        let mut first_years = Vec::new();
        let mut rows = Vec::new();
        for year in stock.calendar.first_year..=last_year {
            let row = *row_of_kind.entry(kind_of_year(stock, selectivity, year)).or_insert(first_years.len());
            if row == first_years.len() {
                first_years.push(year);
            }
            rows.push(row);
        }
        Self { first_years, rows }
    }
}

/// All that a year's selectivity depends on. Years for which this is the same have the same selectivity.
fn kind_of_year(stock: &Stock, selectivity: &Selectivity, year: Year) -> Vec<KindOfYear> {
    let mut kind: Vec<_> = selectivity.parts().iter().map(|(_, part)| KindOfYear::of(stock, part, year)).collect();
    if let Some(deviations) = &selectivity.deviations {
        let is_extended = deviations.before != Extension::Zero || deviations.after != Extension::Zero;
        let deviates = is_extended || place_of(stock, deviations.values, year).is_some();
        kind.push(KindOfYear { period: 0, year: deviates.then_some(year) });
    }
    if let Some((_, SexDifference::Own { form, .. })) = &selectivity.other_sex {
        kind.extend(beyond_parameters(stock, form, year));
    }
    kind.extend(beyond_parameters(stock, &selectivity.form, year));
    kind
}

/// What a form depends on in a year, apart from the values of its own parameters.
fn beyond_parameters(stock: &Stock, form: &SelectivityForm, year: Year) -> Vec<KindOfYear> {
    match form {
        SelectivityForm::Mirror(fleet) => kind_of_year(stock, &stock.fleets[*fleet].selectivity, year),
        SelectivityForm::YearlyWalk(walk) => {
            vec![KindOfYear { period: yearly_walk::changes_by(stock, walk, year), year: None }]
        }
        SelectivityForm::Blocks(blocks) => {
            let block = block_in(blocks, year);
            let mut kind = vec![KindOfYear { period: block, year: None }];
            for (_, part) in stock.selectivity_blocks[block].form.parts() {
                kind.push(KindOfYear::of(stock, part, year));
            }
            kind
        }
        SelectivityForm::Fixed(_)
        | SelectivityForm::Shaped { .. }
        | SelectivityForm::ByAge { .. }
        | SelectivityForm::Spline(_) => Vec::new(),
    }
}

/// The place of the selectivity block that is in force in a year.
pub(super) fn block_in(blocks: &BTreeMap<Year, usize>, year: Year) -> usize {
    blocks.range(..=year).next_back().map_or(0, |(_, &block)| block)
}
