//! What an earlier run can tell the sampler of a similar model. None of it enters the density.

use std::collections::BTreeMap;

use chains::Whitening;

use super::{Checkpoint, ModeValues};
use crate::model::ParameterValues;
use crate::stock::{Parameter, ParameterId, Stock, Year};

/// A parameter's name, and the year and age of one of its values.
type Key = (String, (Option<Year>, Option<usize>));

pub struct WarmStart {
    values: BTreeMap<Key, f64>,
    /// Only a sample that finished its warm-up with a dense metric has one.
    metric: Option<LearnedMetric>,
}

/// How the earlier run's warm-up changed its metric.
struct LearnedMetric {
    /// The name of each of the earlier run's coordinates.
    coordinates: Vec<String>,
    /// The normal approximation at its mode.
    before: Whitening,
    after: Whitening,
}

/// A recruitment deviation keeps its key when its year passes from the late series to the main one.
fn keys(stock: &Stock, id: ParameterId, parameter: &Parameter) -> impl Iterator<Item = Key> + use<> {
    let is_recruitment = stock.recruitment.deviations.all().any(|series| series == id);
    let name = if is_recruitment { "recruitment_deviations".into() } else { parameter.name.clone() };
    parameter.shape.cells().into_iter().map(move |cell| (name.clone(), cell))
}

impl WarmStart {
    /// From the estimates of an earlier run, whose model is `earlier`.
    pub fn from_values(earlier: &Stock, estimates: &ModeValues) -> Self {
        let mut values = BTreeMap::new();
        for (id, parameter) in earlier.estimated() {
            if let Some(estimates) = estimates.get(&parameter.name) {
                values.extend(keys(earlier, id, parameter).zip(estimates.iter().copied()));
            }
        }
        Self { values, metric: None }
    }

    /// From the sampler's state in an earlier run, whose model is `earlier`.
    pub fn from_checkpoint(earlier: &Stock, checkpoint: Checkpoint) -> Self {
        let mut warm_start = Self::from_values(earlier, &checkpoint.values);
        if checkpoint.warmed_up && checkpoint.metric.is_dense() {
            let Checkpoint { coordinates, at_mode, metric, .. } = checkpoint;
            warm_start.metric = Some(LearnedMetric { coordinates, before: at_mode, after: metric });
        }
        warm_start
    }

    /// How many of a stock's estimated values the earlier run has.
    pub fn matches(&self, stock: &Stock) -> usize {
        let keys = stock.estimated().flat_map(|(id, parameter)| keys(stock, id, parameter));
        keys.filter(|key| self.values.contains_key(key)).count()
    }

    pub fn has_metric(&self) -> bool {
        self.metric.is_some()
    }

    /// The earlier run's values where it has them, and the stock's starting values elsewhere.
    pub(super) fn start(&self, stock: &Stock) -> ParameterValues {
        let mut point = ParameterValues::start(stock);
        for (id, parameter) in stock.estimated() {
            let range = parameter.range();
            let mut values = Vec::new();
            for (key, &start) in keys(stock, id, parameter).zip(&parameter.values) {
                values.push(self.values.get(&key).map_or(start, |known| known.clamp(range.lower, range.upper)));
            }
            point.set_all(id, &values);
        }
        point
    }

    /// The normal approximation `at_mode`, whose coordinates have these names, changed as the earlier warm-up changed
    /// its metric.
    pub(super) fn whitening(&self, at_mode: &Whitening, names: &[String]) -> Whitening {
        let Some(LearnedMetric { coordinates, before, after }) = &self.metric else { return at_mode.clone() };
        let earlier_places: BTreeMap<&String, usize> =
            coordinates.iter().zip(0..before.dimension().min(after.dimension())).collect();
        let pairs: Vec<_> =
            names.iter().enumerate().filter_map(|(place, name)| Some((place, *earlier_places.get(name)?))).collect();
        at_mode.guided_by(before, after, &pairs)
    }
}
