//! Finds the years in which a fleet's selectivity must be the same, so that each curve is worked out once.

use std::collections::BTreeMap;

use super::yearly_walk;
use crate::model::parameters::recorded::place_of;
use crate::model::parameters::time_variation::KindOfYear;
use crate::stock::{
    Extension, LengthForm, Parts, Selectivity, SelectivityDeviations, SelectivityForm, SexDifference, Stock, Varying,
    Year,
};

/// The years for which curves are worked out.
#[derive(Clone, Copy)]
pub enum CurveYears {
    All,
    /// Its curves stand in for those of every year.
    One(Year),
}

pub struct DistinctYears {
    /// The first year of each distinct curve.
    pub first_years: Vec<Year>,
    /// For each year from the model's first, the place of its curve.
    pub rows: Vec<usize>,
}

impl DistinctYears {
    /// Of selectivity at age.
    pub(super) fn of(stock: &Stock, selectivity: &Selectivity) -> Self {
        Self::by(stock, |year| kind_of_year(stock, selectivity, year))
    }

    /// Of selectivity at length.
    pub(super) fn at_length(stock: &Stock, fleet: usize) -> Self {
        Self::by(stock, |year| kind_at_length(stock, fleet, year))
    }

    /// Of a curve with these parameters.
    pub(super) fn of_parts(stock: &Stock, parts: &Parts) -> Self {
        Self::by(stock, |year| kinds_of(stock, parts.values(), year))
    }

    /// Of a fleet's selectivity at age and at length, and its retention, all together.
    pub fn of_fleet(stock: &Stock, fleet: usize) -> Self {
        let retention = stock.retention_parts(fleet);
        Self::by(stock, |year| {
            let at_age = kind_of_year(stock, &stock.fleets[fleet].selectivity, year);
            let kept = kinds_of(stock, retention.into_iter().flat_map(Parts::values), year);
            [at_age, kind_at_length(stock, fleet, year), kept].concat()
        })
    }

    pub(super) fn within(self, wanted: CurveYears) -> Self {
        match wanted {
            CurveYears::All => self,
            CurveYears::One(year) => Self { first_years: vec![year], rows: vec![0; self.rows.len()] },
        }
    }

    /// Through the projection, unless that averages the selectivity of earlier years.
    fn by(stock: &Stock, kind_of: impl Fn(Year) -> Vec<KindOfYear>) -> Self {
        let is_averaged = stock.projection.selectivity_years.is_some();
        let last_year = if is_averaged { stock.calendar.last_year } else { stock.last_projected_year() };
        let mut row_of_kind = BTreeMap::new();
        let mut first_years = Vec::new();
        let mut rows = Vec::new();
        for year in stock.calendar.first_year..=last_year {
            let row = *row_of_kind.entry(kind_of(year)).or_insert(first_years.len());
            if row == first_years.len() {
                first_years.push(year);
            }
            rows.push(row);
        }
        Self { first_years, rows }
    }
}

fn kinds_of<'a>(stock: &Stock, parts: impl Iterator<Item = &'a Varying>, year: Year) -> Vec<KindOfYear> {
    parts.map(|part| KindOfYear::of(stock, part, year)).collect()
}

fn kind_of_deviations(stock: &Stock, deviations: &SelectivityDeviations, year: Year) -> KindOfYear {
    let is_extended = deviations.before != Extension::Zero || deviations.after != Extension::Zero;
    let deviates = is_extended || place_of(stock, deviations.values, year).is_some();
    KindOfYear { period: 0, year: deviates.then_some(year) }
}

/// All that a fleet's selectivity at length depends on in a year.
fn kind_at_length(stock: &Stock, fleet: usize, year: Year) -> Vec<KindOfYear> {
    let Some(selectivity) = &stock.fleets[fleet].length_selectivity else { return Vec::new() };
    let mut kind = kinds_of(stock, selectivity.parts().into_iter().map(|(_, part)| part), year);
    kind.extend(selectivity.deviations.iter().map(|deviations| kind_of_deviations(stock, deviations, year)));
    if let LengthForm::Mirror { fleet, .. } = selectivity.form {
        kind.extend(kind_at_length(stock, fleet, year));
    }
    kind
}

/// All that a year's selectivity at age depends on. Years for which this is the same have the same selectivity.
fn kind_of_year(stock: &Stock, selectivity: &Selectivity, year: Year) -> Vec<KindOfYear> {
    let mut kind = kinds_of(stock, selectivity.parts().into_iter().map(|(_, part)| part), year);
    kind.extend(selectivity.deviations.iter().map(|deviations| kind_of_deviations(stock, deviations, year)));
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
