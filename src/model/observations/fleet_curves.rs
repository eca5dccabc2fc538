//! What each fleet selects, keeps and kills, as [`Predictions`](super::predictions::Predictions).

use autodiff::Array;

use super::by_year::ByYear;
use crate::model::{CatchMeasure, History, RecordedModel, Tensor};
use crate::stock::{CatchUnits, Dimension, Year};

/// Each is by sex, and by age or by the population's length bins.
#[derive(Clone, Debug)]
pub struct SelectivityPredictions<V = Vec<f64>> {
    /// The part of selectivity that depends on age.
    pub at_age: ByYear<V>,
    pub at_length: Option<ByYear<V>>,
    /// The product of both parts, averaged over the lengths of each age in the middle of each season.
    pub combined: Option<ByYear<V>>,
    pub retention: Option<ByYear<V>>,
    /// Absent if every discarded fish dies.
    pub discard_mortality: Option<ByYear<V>>,
}

/// A fishery's catch in weight in each year.
#[derive(Clone, Debug)]
pub struct CatchFates<V = Vec<f64>> {
    pub retained: V,
    /// The retained catch and the discards that die.
    pub dead: V,
}

impl<'g> SelectivityPredictions<Array<'g>> {
    pub(super) fn record(model: &RecordedModel<'g>, history: &History<'g>, fleet: usize) -> Self {
        let stock = model.stock;
        let period = |year: Year| model.selectivity_period(fleet, year);
        let with_growth =
            |year: Year| (period(year), history.year(year).conditions.size.as_ref().map(|size| size.period()));
        Self {
            at_age: ByYear::record(stock, period, |year| model.selectivity(fleet, year)),
            at_length: ByYear::record_if_present(stock, period, |year| model.length_selectivity(fleet, year)),
            combined: ByYear::record_if_present(stock, with_growth, |year| combined(model, history, fleet, year)),
            retention: ByYear::record_if_present(stock, period, |year| model.retention(fleet, year)),
            discard_mortality: ByYear::record_if_present(stock, period, |year| model.discard_mortality(fleet, year)),
        }
    }
}

/// `S(a) sum over L of S(L) P(L | a)`, for a fleet that selects by length (Methot and Wetzel 2013).
fn combined<'g>(model: &RecordedModel<'g>, history: &History<'g>, fleet: usize, year: Year) -> Option<Tensor<'g>> {
    let at_length = model.length_selectivity(fleet, year)?;
    let size = history.year(year).conditions.size.as_ref()?;
    let mut seasons = Vec::new();
    for season in 0..model.stock.calendar.seasons() {
        let selected = size.mean_at_age(season, size.mid_subseason(), at_length);
        seasons.push(selected * model.selectivity(fleet, year));
    }
    Some(Tensor::concat(Dimension::Season, &seasons))
}

impl<'g> CatchFates<Array<'g>> {
    /// Absent for a fleet that discards nothing.
    pub(super) fn record(model: &RecordedModel<'g>, history: &History<'g>, fleet: usize) -> Option<Self> {
        let fishery = model.stock.fishery_of(fleet)?;
        if fishery.fleet.retention.is_none() && fishery.catches.discards.is_none() {
            return None;
        }
        let by_year = |measure: CatchMeasure| {
            let mut totals = Vec::new();
            for year in &history.years {
                let seasons = (0..year.seasons.len()).filter_map(|season| year.catch(fishery.index, season, measure));
                totals.push(model.graph.total(&seasons.collect::<Vec<_>>()));
            }
            model.graph.concat(&totals)
        };
        Some(Self {
            retained: by_year(CatchMeasure::retained(CatchUnits::Biomass)),
            dead: by_year(CatchMeasure::dead(CatchUnits::Biomass)),
        })
    }
}

impl<V> SelectivityPredictions<V> {
    pub(super) fn map<W>(&self, convert: &mut impl FnMut(&V) -> W) -> SelectivityPredictions<W> {
        SelectivityPredictions {
            at_age: self.at_age.map(convert),
            at_length: self.at_length.as_ref().map(|curves| curves.map(convert)),
            combined: self.combined.as_ref().map(|curves| curves.map(convert)),
            retention: self.retention.as_ref().map(|curves| curves.map(convert)),
            discard_mortality: self.discard_mortality.as_ref().map(|curves| curves.map(convert)),
        }
    }
}

impl<V> CatchFates<V> {
    pub(super) fn map<W>(&self, convert: &mut impl FnMut(&V) -> W) -> CatchFates<W> {
        CatchFates { retained: convert(&self.retained), dead: convert(&self.dead) }
    }
}
