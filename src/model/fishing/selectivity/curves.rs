//! Each fleet's selectivity, retention and discard mortality, year by year.
//!
//! The years are those of the history, and those of a projection that does not average earlier ones. Years that cannot
//! differ have the very same recorded arrays.

use autodiff::Graph;

use super::distinct_years::{CurveYears, DistinctYears};
use super::retention::Discarding;
use super::{by_length, fleet};
use crate::model::parameters::recorded::RecordedParameters;
use crate::model::{RecordedModel, Tensor};
use crate::stock::{CatchPart, Stock, Year};

/// One fleet's curves. Each list is by year.
#[derive(Clone)]
pub struct FleetCurves<'g> {
    at_age: Vec<Tensor<'g>>,
    at_length: Option<Vec<Tensor<'g>>>,
    discarding: Option<Discarding<'g>>,
    periods: Vec<usize>,
}

impl<'g> FleetCurves<'g> {
    /// For every fleet. `mean_length` is that at age at the start of the first year, if the stock has a growth curve.
    pub fn all(
        stock: &Stock,
        graph: &'g Graph,
        values: &RecordedParameters<'g>,
        mean_length: Option<Tensor<'g>>,
        years: CurveYears,
    ) -> Vec<Self> {
        let at_age = fleet::by_fleet_and_year(stock, graph, values, years);
        let at_length = by_length::by_fleet_and_year(stock, values, mean_length, years);
        let mut fleets = Vec::new();
        for (fleet, (at_age, at_length)) in at_age.into_iter().zip(at_length).enumerate() {
            let discarding = Discarding::of(stock, graph, values, fleet, years);
            fleets.push(Self { at_age, at_length, discarding, periods: DistinctYears::of_fleet(stock, fleet).rows });
        }
        fleets
    }

    /// Takes the curves of the year at `place` from `other`, if the fleet has curves for that year.
    pub fn take_year(&mut self, place: usize, other: &Self) {
        let take = |own: Option<&mut Vec<Tensor<'g>>>, other: Option<&Vec<Tensor<'g>>>| {
            if let Some((own, other)) = own.and_then(|own| own.get_mut(place)).zip(other) {
                *own = other[place];
            }
        };
        take(Some(&mut self.at_age), Some(&other.at_age));
        take(self.at_length.as_mut(), other.at_length.as_ref());
        if let Some((own, other)) = self.discarding.as_mut().zip(other.discarding.as_ref()) {
            take(Some(&mut own.retention), Some(&other.retention));
            take(own.mortality.as_mut(), other.mortality.as_ref());
        }
    }
}

/// The selectivity of one part of a fleet's catch. The product of the two with an age-length key is the share of the
/// fish that an observation of that part sees.
#[derive(Clone, Copy)]
pub struct PartSelectivity<'g> {
    /// By sex and length, if length has an effect.
    pub at_length: Option<Tensor<'g>>,
    pub at_age: Tensor<'g>,
}

impl<'g> RecordedModel<'g> {
    /// The part of a fleet's selectivity that is by age.
    pub fn selectivity(&self, fleet: usize, year: Year) -> Tensor<'g> {
        self.selectivities[fleet].at_age[self.stock.calendar.place_of(year)]
            .broadcast(self.stock.dimensions.in_one_area())
    }

    /// By sex and length.
    pub fn length_selectivity(&self, fleet: usize, year: Year) -> Option<Tensor<'g>> {
        Some(self.selectivities[fleet].at_length.as_ref()?[self.stock.calendar.place_of(year)])
    }

    /// The share of the selected fish that is kept, by sex and by length or age, if the fleet has retention.
    pub fn retention(&self, fleet: usize, year: Year) -> Option<Tensor<'g>> {
        Some(self.selectivities[fleet].discarding.as_ref()?.retention[self.stock.calendar.place_of(year)])
    }

    /// The share of the discards that dies, by sex and by length or age, unless all of them die.
    pub fn discard_mortality(&self, fleet: usize, year: Year) -> Option<Tensor<'g>> {
        Some(self.selectivities[fleet].discarding.as_ref()?.mortality.as_ref()?[self.stock.calendar.place_of(year)])
    }

    /// With the retention `r`, the selectivity of the retained fish is `S r`, and that of the discards `S (1 - r)`.
    pub fn part_selectivity(&self, fleet: usize, year: Year, part: CatchPart) -> PartSelectivity<'g> {
        let at_age = self.selectivity(fleet, year);
        let is_seen = self.stock.fleets[fleet].length_selectivity.as_ref().is_some_and(|curve| !curve.catch_only);
        let at_length = self.length_selectivity(fleet, year).filter(|_| is_seen);
        let share = match (part, self.retention(fleet, year)) {
            (CatchPart::All, _) | (CatchPart::Retained, None) => return PartSelectivity { at_length, at_age },
            (CatchPart::Discarded, None) => return PartSelectivity { at_length, at_age: at_age * 0.0 },
            (CatchPart::Retained, Some(retention)) => retention,
            (CatchPart::Discarded, Some(retention)) => 1.0 - retention,
        };
        if self.stock.fleets[fleet].retention.as_ref().is_some_and(|retention| retention.is_by_length()) {
            PartSelectivity { at_length: Some(at_length.map_or(share, |selected| selected * share)), at_age }
        } else {
            PartSelectivity { at_length, at_age: at_age * share }
        }
    }

    /// A number that is equal for years in which every part of a fleet's catch has the same selectivity.
    pub fn selectivity_period(&self, fleet: usize, year: Year) -> usize {
        self.selectivities[fleet].periods[self.stock.calendar.place_of(year)]
    }
}
