//! The fit to indices of abundance.

use autodiff::Array;

use crate::model::observations::sampled;
use crate::model::parameters::recorded::convert;
use crate::model::recruitment::annual::deviations_in;
use crate::model::{History, RecordedModel};
use crate::stock::{Index, IndexErrors, IndexObservation, IndexUnits, ParameterId, Scale, Year};

/// One fleet's index within a recorded history.
pub struct Survey<'a, 'g> {
    model: &'a RecordedModel<'g>,
    history: &'a History<'g>,
    fleet: usize,
    index: &'g Index,
}

/// Every index of the stock.
pub fn surveys<'a, 'g>(model: &'a RecordedModel<'g>, history: &'a History<'g>) -> impl Iterator<Item = Survey<'a, 'g>> {
    let fleets = model.stock.fleets.iter().enumerate();
    fleets.filter_map(move |(fleet, data)| Some(Survey { model, history, fleet, index: data.index()? }))
}

/// The base catchability of each index, whether it floats, mirrors or is a parameter.
pub fn catchability<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let base = |survey: Survey<'_, 'g>| {
        survey.natural(survey.completed(model.values.on(survey.scale(), survey.index.catchability.base)))
    };
    model.graph.concat(&surveys(model, history).map(base).collect::<Vec<_>>())
}

pub fn total<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let weight = |survey: &Survey<'_, 'g>| model.weight(&survey.index.weight);
    let weighted = surveys(model, history).filter(|survey| weight(survey) > 0.0 && !survey.used().is_empty());
    model.graph.total(&weighted.map(|survey| survey.likelihood() * weight(&survey)).collect::<Vec<_>>())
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

    /// The scale on which the errors add.
    fn scale(&self) -> Scale {
        if self.index.errors == IndexErrors::Normal { Scale::Natural } else { Scale::Log }
    }

    fn natural(&self, value: Array<'g>) -> Array<'g> {
        if self.scale() == Scale::Log { value.exp() } else { value }
    }

    /// The product of two values on that scale.
    fn times(&self, value: Array<'g>, factor: Array<'g>) -> Array<'g> {
        if self.scale() == Scale::Log { value + factor } else { value * factor }
    }

    /// The spawning biomass and the recruits of the latest spawning up to a season.
    fn latest_spawning(&self, year: Year, season: usize) -> (Array<'g>, Array<'g>) {
        let (history, calendar) = (self.history, &self.model.stock.calendar);
        let year = year - Year::from(season < calendar.spawning().season);
        if year >= calendar.first_year {
            return (history.year(year).spawning_biomass, history.year(year).spawned);
        }
        let recruits = history.initial_recruits;
        (recruits * history.initial.spawning_biomass, recruits * history.recruits.initial_departures().at(1))
    }

    fn abundance(&self, observation: &IndexObservation) -> Array<'g> {
        let (model, &IndexObservation { year, month, timing, .. }) = (self.model, observation);
        let (stock, season) = (model.stock, model.stock.calendar.moment(month).season);
        let numbers = || sampled::numbers(model, self.history, self.fleet, (year, month, timing));
        let ((spawners, recruits), deviation) = (self.latest_spawning(year, season), || deviations_in(model, &[year]));
        match self.index.units {
            IndexUnits::Numbers => numbers().sum(),
            IndexUnits::Biomass => numbers().dot(model.table(&stock.fleets[self.fleet].weight, &(year..=year), season)),
            IndexUnits::SummaryBiomass => self.history.year(year).biomass_from(stock.calendar.summary_age),
            IndexUnits::SpawningBiomass => spawners,
            IndexUnits::Depletion => spawners / self.history.recruits.curve.unfished_spawners,
            IndexUnits::Recruits => recruits,
            IndexUnits::Deviation => deviation(),
            IndexUnits::DeviationFactor => deviation().exp(),
            IndexUnits::SpawnersTimesDeviation => spawners * deviation().exp(),
            IndexUnits::Effort => {
                let fishery = stock.fisheries().take_while(|fishery| fishery.fleet_index < self.fleet).count();
                self.history.year(year).apical_f(fishery, season).unwrap_or(model.graph.scalar(0.0))
            }
        }
    }

    /// The predicted index before catchability, on the errors' scale.
    fn signal(&self, observations: &[&IndexObservation]) -> Array<'g> {
        let (model, index) = (self.model, self.index);
        let given =
            |id: Option<ParameterId>, default| id.map_or(model.graph.scalar(default), |id| model.values.natural(id));
        let abundance = model.graph.concat(&observations.iter().map(|o| self.abundance(o)).collect::<Vec<_>>());
        let abundance = abundance + given(index.offset, 0.0);
        let exponent = index.exponent.or(index.power).map(|_| given(index.exponent, 1.0) + given(index.power, 0.0));
        let guard = if index.floating { 0.0 } else { model.stock.compatibility.index_offset };
        match (self.scale(), exponent) {
            (Scale::Natural, None) => abundance,
            (Scale::Natural, Some(exponent)) => abundance.powf(exponent),
            (Scale::Log, None) => (abundance + guard).ln(),
            (Scale::Log, Some(exponent)) if guard == 0.0 => abundance.ln() * exponent,
            (Scale::Log, Some(exponent)) => ((abundance.ln() * exponent).exp() + guard).ln(),
        }
    }

    pub fn log_se(&self, observations: &[&IndexObservation]) -> Array<'g> {
        let given = self.column(observations, |observation| self.index.standard_error(observation));
        self.index.extra_sd.map_or(given, |extra| given + self.model.values.natural(extra))
    }

    /// Standardised residuals of the used observations, made independent.
    fn whitened(&self, residuals: Array<'g>) -> Array<'g> {
        match self.index.correlation_root().and_then(|root| root.try_inverse()) {
            Some(inverse) => {
                let row = |row: usize| (0..=row).map(|column| (column, inverse[(row, column)])).collect();
                residuals.linear(&(0..residuals.len()).map(row).collect::<Vec<_>>())
            }
            None => residuals,
        }
    }

    /// On the errors' scale: the precision-weighted mean of the log residuals or, under normal errors, a ratio of sums.
    fn floating(&self) -> Array<'g> {
        let counts = |row: &&IndexObservation| row.used || self.index.also_floats_on.contains(&row.year);
        let rows: Vec<_> = self.index.observations.iter().filter(counts).collect();
        let (observed, log_se) = (self.column(&rows, |row| self.scale().apply(row.value)), self.log_se(&rows));
        if self.scale() == Scale::Natural {
            return observed.sum() / self.signal(&rows).sum();
        }
        let (residuals, to_mean) = (observed - self.signal(&rows), 0.5 * f64::from(self.index.floats_to_mean));
        if self.index.covariance.is_some() {
            let ones = self.whitened(1.0 / log_se);
            return self.whitened(residuals / log_se + to_mean * log_se).dot(ones) / ones.dot(ones);
        }
        let precision = 1.0 / log_se.square();
        (residuals.dot(precision) + to_mean * rows.len() as f64) / precision.sum()
    }

    /// The logarithm of that value, if it stands in for this parameter.
    pub fn floating_value_of(&self, id: ParameterId) -> Option<Array<'g>> {
        (self.index.floating && self.index.catchability.base == id)
            .then(|| convert(self.floating(), self.scale(), Scale::Log))
    }

    /// Catchability on the errors' scale, given what its own parameters say.
    fn completed(&self, own: Array<'g>) -> Array<'g> {
        if self.index.floating {
            return self.floating();
        }
        let mirrored = surveys(self.model, self.history).find(|other| Some(other.fleet) == self.index.mirror);
        mirrored.map_or(own, |other| self.times(own, other.catchability(other.earliest().as_slice())))
    }

    /// The first observation in time, whatever the order of the rows.
    fn earliest(&self) -> Option<&'g IndexObservation> {
        self.index.observations.iter().min_by(|a, b| a.year.cmp(&b.year).then(a.month.total_cmp(&b.month)))
    }

    fn catchability(&self, observations: &[&IndexObservation]) -> Array<'g> {
        let years: Vec<_> = observations.iter().map(|observation| observation.year).collect();
        self.completed(self.model.values.by_year(self.scale(), &self.index.catchability, &years))
    }

    fn scaled_prediction(&self, observations: &[&IndexObservation]) -> Array<'g> {
        self.times(self.signal(observations), self.catchability(observations))
    }

    pub fn predicted(&self, observations: &[&IndexObservation]) -> Array<'g> {
        self.natural(self.scaled_prediction(observations))
    }

    /// Of the used observations, in standard errors.
    fn residuals(&self) -> Array<'g> {
        let used = self.used();
        let (log_se, observed) = (self.log_se(&used), self.column(&used, |seen| self.scale().apply(seen.value)));
        let residuals = (observed - self.scaled_prediction(&used)) / log_se;
        if self.index.errors == IndexErrors::LognormalMean { residuals + 0.5 * log_se } else { residuals }
    }

    /// For each observation, the mean and the SD of its residual, given those of the others.
    pub fn conditionals(&self) -> (Array<'g>, Array<'g>) {
        let (graph, all) = (self.model.graph, self.all());
        let Some(precision) = self
            .index
            .correlation_root()
            .filter(|root| !root.is_empty())
            .and_then(|root| (&root * root.transpose()).try_inverse())
        else {
            return (graph.constant(&vec![0.0; all.len()]), graph.constant(&vec![1.0; all.len()]));
        };
        let (mut places, count) = (0.., precision.nrows());
        let each = |seen: &&IndexObservation| match seen.used.then(|| places.next()).flatten() {
            Some(row) => {
                let slope =
                    |column| if column == row { 0.0 } else { -precision[(row, column)] / precision[(row, row)] };
                ((0..count).map(|column| (column, slope(column))).collect(), precision[(row, row)].powf(-0.5))
            }
            None => (Vec::new(), 1.0),
        };
        let (slopes, spreads): (Vec<Vec<(usize, f64)>>, Vec<f64>) = all.iter().map(each).unzip();
        (self.residuals().linear(&slopes), graph.constant(&spreads))
    }

    fn likelihood(&self) -> Array<'g> {
        let (log_se, residuals) = (self.log_se(&self.used()), self.whitened(self.residuals()));
        let misfit = match self.index.errors {
            IndexErrors::StudentT(freedom) => 0.5 * (freedom + 1.0) * (1.0 + residuals.square() / freedom).ln().sum(),
            IndexErrors::Lognormal | IndexErrors::LognormalMean | IndexErrors::Normal => 0.5 * residuals.dot(residuals),
        };
        if self.model.stock.compatibility.log_sd_terms { misfit + log_se.ln().sum() } else { misfit }
    }
}
