//! The fit to indices of abundance.

use autodiff::Array;

use super::sampled;
use crate::model::{History, Model};
use crate::stock::{Index, IndexObservation, IndexUnits, Scale};

/// One fleet's index within a recorded history.
pub struct Survey<'a, 'g> {
    model: &'a Model<'g>,
    history: &'a History<'g>,
    fleet: usize,
    index: &'g Index,
}

/// Every index of the stock.
pub fn surveys<'a, 'g>(model: &'a Model<'g>, history: &'a History<'g>) -> impl Iterator<Item = Survey<'a, 'g>> {
    let fleets = model.stock.fleets.iter().enumerate();
    fleets.filter_map(move |(fleet, data)| Some(Survey { model, history, fleet, index: data.index.as_ref()? }))
}

/// The base log catchability of each index, whether it floats or is a parameter.
pub fn ln_catchability<'g>(model: &Model<'g>, history: &History<'g>) -> Array<'g> {
    let base = |survey: Survey<'_, 'g>| match survey.index.floating {
        true => survey.floating(),
        false => model.values.on(Scale::Log, survey.index.catchability.base),
    };
    model.graph.concat(&surveys(model, history).map(base).collect::<Vec<_>>())
}

pub fn total<'g>(model: &Model<'g>, history: &History<'g>) -> Array<'g> {
    let weighted = surveys(model, history).filter(|survey| survey.index.weight > 0.0 && !survey.used().is_empty());
    model.graph.total(&weighted.map(|survey| survey.likelihood() * survey.index.weight).collect::<Vec<_>>())
}

impl<'g> Survey<'_, 'g> {
    pub fn all(&self) -> Vec<&'g IndexObservation> {
        self.index.observations.iter().collect()
    }

    fn used(&self) -> Vec<&'g IndexObservation> {
        self.index.observations.iter().filter(|observation| observation.used).collect()
    }

    fn column(&self, observations: &[&IndexObservation], value: impl Fn(&IndexObservation) -> f64) -> Array<'g> {
        self.model.graph.constant(&observations.iter().map(|&observation| value(observation)).collect::<Vec<_>>())
    }

    fn abundance(&self, observation: &IndexObservation) -> Array<'g> {
        let (stock, &IndexObservation { year, month, .. }) = (self.model.stock, observation);
        let numbers = || sampled::numbers(self.model, self.history, self.fleet, year, month);
        match self.index.units {
            IndexUnits::Numbers => numbers().sum(),
            IndexUnits::Biomass => {
                let weight = stock.fleets[self.fleet].weight.at(year, stock.calendar.moment(month).season);
                numbers().dot(self.model.graph.constant(weight))
            }
            IndexUnits::SpawningBiomass => self.history.year(year).spawning_biomass,
        }
    }

    /// The log of the predicted index, before catchability.
    fn ln_signal(&self, observations: &[&IndexObservation]) -> Array<'g> {
        let model = self.model;
        let abundance = model.graph.concat(&observations.iter().map(|o| self.abundance(o)).collect::<Vec<_>>());
        let offset = if self.index.floating { 0.0 } else { model.stock.objective.index_offset };
        let ln_abundance = (abundance + offset).ln();
        self.index.exponent.map_or(ln_abundance, |exponent| ln_abundance * model.values.natural(exponent))
    }

    pub fn log_se(&self, observations: &[&IndexObservation]) -> Array<'g> {
        let given = self.column(observations, |observation| observation.log_se + self.index.added_sd);
        self.index.extra_sd.map_or(given, |extra| given + self.model.values.natural(extra))
    }

    /// The log catchability that fits best: the precision-weighted mean of the residuals.
    fn floating(&self) -> Array<'g> {
        let used = self.used();
        let precision = 1.0 / self.log_se(&used).square();
        (self.column(&used, |observation| observation.value.ln()) - self.ln_signal(&used)).dot(precision)
            / precision.sum()
    }

    pub fn ln_predicted(&self, observations: &[&IndexObservation]) -> Array<'g> {
        let years: Vec<_> = observations.iter().map(|observation| observation.year).collect();
        let ln_catchability = match self.index.floating {
            true => self.floating(),
            false => self.model.values.by_year(Scale::Log, &self.index.catchability, &years),
        };
        self.ln_signal(observations) + ln_catchability
    }

    fn likelihood(&self) -> Array<'g> {
        let used = self.used();
        let log_se = self.log_se(&used);
        let residuals = (self.column(&used, |observation| observation.value.ln()) - self.ln_predicted(&used)) / log_se;
        let misfit = 0.5 * residuals.dot(residuals);
        if self.model.stock.objective.log_sd_terms { misfit + log_se.ln().sum() } else { misfit }
    }
}
