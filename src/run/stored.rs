//! What a stored run holds: its model, and its mode or its draws.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::folder::{MODE, MODEL, RECORD};
use super::record::Record;
use crate::estimate::{Mode, ModeValues, named_values};
use crate::formats::{self, Sources};
use crate::model::{ObjectiveKind, ParameterMap, ParameterValues};
use crate::stock::{Definition, InputError, MAX_PROJECTED_YEARS, Origin, ParameterId, Stock, Year, Years};

#[derive(Deserialize)]
struct StoredMode {
    values: ModeValues,
    /// By name, then year.
    #[serde(default)]
    series: BTreeMap<String, BTreeMap<Year, Option<f64>>>,
}

#[derive(Clone)]
pub struct StoredRun {
    pub path: PathBuf,
    pub record: Record,
    /// What its readers should be told of the folder, short of an error.
    pub warnings: Vec<String>,
    /// The folder of its results, which is `path` once they are published.
    pub(super) results: PathBuf,
}

impl StoredRun {
    /// The run's model, under a scenario file and overrides.
    pub fn model(
        &self,
        scenario: Option<&Path>,
        overrides: &[String],
        sources: &mut Sources,
    ) -> Result<Definition, InputError> {
        self.warn(sources);
        formats::load_scenario(&self.path.join(MODEL), scenario, overrides, sources)
    }

    pub(super) fn warn(&self, sources: &mut Sources) {
        let new: Vec<_> = self.warnings.iter().filter(|warning| !sources.warnings.contains(warning)).cloned().collect();
        sources.warnings.extend(new);
    }

    /// The run's model, with a projection that reaches the end of `advised`, which starts with the management year.
    pub fn model_through(
        &self,
        advised: &Years,
        scenario: Option<&Path>,
        overrides: &[String],
        sources: &mut Sources,
    ) -> Result<Definition, InputError> {
        let model = self.model(scenario, overrides, sources)?;
        match overrides_to_reach(&model, advised)? {
            longer if longer.is_empty() => Ok(model),
            longer => self.model(scenario, &[overrides, &longer].concat(), sources),
        }
    }

    /// Whether a folder holds a run, finished or not.
    pub fn exists(path: &Path) -> bool {
        path.join(RECORD).exists()
    }

    /// The folder of a run's model.
    pub fn model_path(path: &Path) -> PathBuf {
        path.join(MODEL)
    }

    /// The run's model as it was stored, checked.
    pub fn stock(&self) -> Result<Stock, InputError> {
        Stock::new(self.model(None, &[], &mut Sources::default())?)
    }

    /// The density that the run is of.
    pub fn purpose(&self) -> ObjectiveKind {
        self.record.objective_kind()
    }

    /// A fit has no seed, and takes the default.
    pub fn seed(&self) -> u64 {
        self.record.settings.of_sample().map_or(1, |settings| settings.seed)
    }

    /// The values of a fit.
    pub fn mode_values(&self) -> Result<ModeValues, InputError> {
        Ok(read_json::<StoredMode>(&self.mode_path(), &mut Sources::default())?.values)
    }

    /// A stock's parameters at the values of a fit.
    pub fn mode(&self, stock: &Stock) -> Result<ParameterValues, InputError> {
        let mut definition = stock.clone().into_definition();
        apply_mode_values(&mut definition, &self.mode_path(), &mut Sources::default())?;
        Ok(ParameterValues::start(&Stock::new(definition)?))
    }

    pub fn mode_path(&self) -> PathBuf {
        self.results.join(MODE)
    }

    /// The draws of a sample, for a stock that estimates nothing that the run did not.
    pub fn points(&self, stock: &Stock, sources: &mut Sources) -> Result<Vec<ParameterValues>, InputError> {
        sources.read(&self.path.join(RECORD), &Origin::default())?;
        self.warn(sources);
        let sampled = self.stock()?;
        let pairs = self.pair_parameters(stock, &sampled, sources)?;
        let mut points = Vec::new();
        self.read_points(&sampled, |_, drawn| {
            let mut point = ParameterValues::start(stock);
            for &(id, sampled_id) in &pairs {
                point.set_all(id, drawn.values(sampled_id));
            }
            points.push(point);
        })?;
        Ok(points)
    }

    /// Each estimated parameter of `stock`, with the parameter of the run's `sampled` stock that has its name and shape.
    fn pair_parameters(
        &self,
        stock: &Stock,
        sampled: &Stock,
        sources: &mut Sources,
    ) -> Result<Vec<(ParameterId, ParameterId)>, InputError> {
        let origin = Origin::file(&self.path);
        let mut pairs = Vec::new();
        for (sampled_id, drawn) in sampled.estimated() {
            let name = &drawn.name;
            match stock.ordered().find(|(_, parameter)| parameter.name == *name && parameter.shape == drawn.shape) {
                Some((id, parameter)) if parameter.is_estimated() => pairs.push((id, sampled_id)),
                Some(_) => sources.warnings.push(format!("{name} keeps its fixed value, not that of the run")),
                None => return Err(origin.error(format!("the run is of another model: its {name} does not fit"))),
            }
        }
        for (id, parameter) in stock.estimated() {
            if pairs.iter().all(|&(paired, _)| paired != id) {
                return Err(
                    origin.error(format!("the run is of another model: it did not estimate {}", parameter.name))
                );
            }
        }
        Ok(pairs)
    }

    /// The draws of a sample, by chain.
    pub fn positions(&self, stock: &Stock, coordinates: &ParameterMap) -> Result<Vec<Vec<Vec<f64>>>, InputError> {
        let mut chains: Vec<Vec<Vec<f64>>> = Vec::new();
        self.read_points(stock, |chain, point| {
            chains.resize(chain + 1, Vec::new());
            chains[chain].push(coordinates.locate(stock, point));
        })?;
        Ok(chains)
    }
}

/// The overrides under which a model's projection reaches the end of `advised`, which starts with the management year.
/// There are none if it already does.
pub(super) fn overrides_to_reach(model: &Definition, advised: &Years) -> Result<Vec<String>, InputError> {
    let first = *advised.start();
    let last = *advised.end();
    if last <= model.last_projected_year() || first <= model.calendar.last_year {
        return Ok(Vec::new());
    }
    let length = last.saturating_sub(model.calendar.last_year);
    if length > MAX_PROJECTED_YEARS as Year {
        return Err(Origin::file("--years")
            .error(format!("the projection would pass {MAX_PROJECTED_YEARS} years"))
            .help("give fewer years, or an earlier --year"));
    }
    Ok(vec![format!("projection.years={length}"), format!("management.year={first}")])
}

pub fn read_json<T: DeserializeOwned>(path: &Path, sources: &mut Sources) -> Result<T, InputError> {
    let text = sources.read(path, &Origin::default())?;
    serde_json::from_str(&text)
        .map_err(|error| Origin::file(path).line(error.line()).error(format!("cannot read it: {error}")))
}

pub fn mode_values(stock: &Stock, mode: &Mode) -> ModeValues {
    named_values(stock, &mode.point(stock))
}

/// Gives the named parameters of a stock's definition the values in a fit's `mode.json`.
pub(super) fn apply_mode_values(
    definition: &mut Definition,
    path: &Path,
    sources: &mut Sources,
) -> Result<(), InputError> {
    let StoredMode { mut values, series } = read_json(path, sources)?;
    let first_year = definition.calendar.first_year;
    let stored_year = series.get("spawning_biomass").and_then(|by_year| by_year.keys().next());
    if let Some(stored_year) = stored_year.filter(|&&year| year != first_year) {
        let message =
            format!("the file is another model's: it starts in {stored_year}, and this model in {first_year}");
        return Err(Origin::file(path).key("series").error(message).help("use a file that was written for this model"));
    }
    let origin = |name: &str| Origin::file(path).key(&format!("values.{name}"));
    for id in definition.parameters.ids() {
        let parameter = &mut definition.parameters[id];
        let name = &parameter.name;
        let value_origin = origin(name);
        match values.remove(name) {
            Some(stored) => {
                parameter.values = stored;
                parameter.origin = value_origin;
            }
            None if parameter.is_estimated() => return Err(value_origin.error(format!("{name} has no value"))),
            None => {}
        }
    }
    match values.keys().next() {
        Some(name) => Err(origin(name).error(format!("the model has no parameter {name}"))),
        None => Ok(()),
    }
}
