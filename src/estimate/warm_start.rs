//! What an earlier run can tell the sampler of a like model. None of it enters the density.

use std::collections::BTreeMap;

use chains::Whitening;

use crate::formats::Sources;
use crate::model::ParameterValues;
use crate::run::{Kind, StoredRun};
use crate::stock::{InputError, Origin, Parameter, ParameterId, Stock, Year};

/// A parameter's name, and the year and age of one of its values.
type Key = (String, (Option<Year>, Option<usize>));

pub struct WarmStart {
    values: BTreeMap<Key, f64>,
    /// After sampling: the names of its coordinates, its normal approximation, and what warm-up made of that.
    metric: Option<(Vec<String>, Whitening, Whitening)>,
}

/// A recruitment deviation keeps its key when its year passes from the late series to the main one.
fn keys(stock: &Stock, id: ParameterId, parameter: &Parameter) -> impl Iterator<Item = Key> + use<> {
    let is_recruitment = stock.recruitment.deviations.all().any(|series| series == id);
    let name = if is_recruitment { "recruitment_deviations".into() } else { parameter.name.clone() };
    parameter.shape.cells().into_iter().map(move |cell| (name.clone(), cell))
}

impl WarmStart {
    pub fn new(run: &StoredRun) -> Result<Self, InputError> {
        let stock = Stock::new(run.model(None, &[], &mut Sources::default())?)?;
        let (named, metric) = match run.record.kind {
            Kind::Fit => (run.mode_values()?, None),
            Kind::Sample => {
                let stored = run
                    .checkpoint()?
                    .ok_or_else(|| Origin::file(&run.path).error("the run has no warmed-up sampler to learn from"))?;
                let pair = Some((stored.at_mode, stored.metric)).filter(|own| stored.warmed_up && own.1.is_dense());
                (stored.values, pair.map(|(before, after)| (stored.coordinates, before, after)))
            }
        };
        let each =
            stock.estimated().filter_map(|(id, own)| Some(keys(&stock, id, own).zip(named.get(&own.name)?.clone())));
        Ok(Self { values: each.flatten().collect(), metric })
    }

    /// How many of a stock's estimated values it has.
    pub fn matches(&self, stock: &Stock) -> usize {
        stock.estimated().flat_map(|(id, own)| keys(stock, id, own)).filter(|key| self.values.contains_key(key)).count()
    }

    pub fn has_metric(&self) -> bool {
        self.metric.is_some()
    }

    /// Its own values, and the stock's starting values for the rest.
    pub(super) fn start(&self, stock: &Stock) -> ParameterValues {
        let mut point = ParameterValues::start(stock);
        for (id, own) in stock.estimated() {
            let (range, pairs) = (own.range(), keys(stock, id, own).zip(&own.values));
            let values = pairs.map(|(key, &start)| {
                self.values.get(&key).map_or(start, |known| known.clamp(range.lower, range.upper))
            });
            point.set_all(id, &values.collect::<Vec<_>>());
        }
        point
    }

    /// For coordinates with these names.
    pub(super) fn whitening(&self, at_mode: &Whitening, names: &[String]) -> Whitening {
        let Some((known, before, after)) = &self.metric else { return at_mode.clone() };
        let places: BTreeMap<&String, usize> = known.iter().zip(0..before.dimension().min(after.dimension())).collect();
        let pairs: Vec<_> =
            names.iter().enumerate().filter_map(|(own, name)| Some((own, *places.get(name)?))).collect();
        at_mode.guided_by(before, after, &pairs)
    }
}
