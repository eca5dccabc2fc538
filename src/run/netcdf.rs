//! `posterior.nc`: the draws in ArviZ's layout.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use chains::Draw;
use chains::netcdf::{self, Coordinates, Dimension, Group, Values};

use super::checksums::hash_numbers;
use super::disk::{remove, write_whole};
use super::folder::{POSTERIOR, RunFolder};
use super::{Record, StoredRun};
use crate::advice::{Axis, Labels, Quantity};
use crate::error::Error;
use crate::estimate::Draws;
use crate::model::{Mirrors, ParameterValues};
use crate::stock::{Definition, InputError, Origin, ParameterId, Stock};

const GROUP: &str = "posterior";
const STATISTICS: &str = "sample_stats";
/// The attribute that holds the checksum of a parameter's draws.
const CHECKSUM: &str = "sha256";
pub(super) const REWRITE_HELP: &str = "`baranov resume RUN --budget 0s` writes it again from the logs";

impl RunFolder {
    /// Writes `posterior.nc`, and notes the checksums of the chains in the record.
    pub fn write_posterior(
        &self,
        draws: &Draws,
        thin: usize,
        converged: bool,
        record: &mut Record,
    ) -> Result<(), Error> {
        let log_densities = draws.chains.iter().map(|chain| chain.transitions.iter().map(|draw| draw.lp));
        record.checksums.chains = log_densities.map(hash_numbers).collect();
        write_draws(&self.results().join(POSTERIOR), draws, thin, converged)
    }
}

/// Writes one variable at a time, so that a long run's draws are never all in memory. Draws that were worked out from a
/// stored run have no statistics of the sampler.
pub fn write_draws(path: &Path, draws: &Draws, thin: usize, converged: bool) -> Result<(), Error> {
    let chains = draws.chains.len();
    let length = draws.per_chain();
    let mut first_column = 0;
    let variables = draws.variables.iter().map(|quantity| {
        let variable = stored_variable(draws, quantity, first_column);
        first_column += quantity.shape().count();
        variable
    });
    let group = |name: &str, variables| {
        let attributes = [
            ("inference_library", "baranov"),
            ("inference_library_version", env!("CARGO_PKG_VERSION")),
            ("thin", &thin.to_string()),
            ("converged", if converged { "true" } else { "false" }),
        ];
        Group {
            name: name.into(),
            attributes: attributes.map(|(key, text)| (key.into(), text.into())).into(),
            variables,
        }
    };
    let mut groups = vec![group(GROUP, Vec::new())];
    if draws.transitions().next().is_some() {
        groups.push(group(STATISTICS, sample_stats(draws)));
    }
    write_whole(path, |temporary| netcdf::write_in_turn(temporary, chains, length, &groups, variables))
}

/// A quantity's values, draw after draw. They are in the columns of `draws` from `first_column` on.
fn stored_variable(draws: &Draws, quantity: &Quantity, first_column: usize) -> netcdf::Variable {
    let width = quantity.shape().count();
    let mut values = vec![0.0; draws.chains.len() * draws.per_chain() * width];
    for place in 0..width {
        for (draw, value) in values.chunks_mut(width).zip(draws.column(first_column + place).concat()) {
            draw[place] = value;
        }
    }
    let mut attributes = Vec::new();
    if !quantity.description.is_empty() {
        attributes.push(("long_name".into(), quantity.description.clone()));
    }
    if let Some(units) = &quantity.egg_units {
        attributes.push(("units".into(), units.clone()));
    }
    if first_column < draws.parameters {
        attributes.push((CHECKSUM.into(), hash_numbers(values.iter().copied())));
    }
    let name = storable(&quantity.stored_name());
    netcdf::Variable { name, dimensions: dimensions(quantity), values: Values::Floats(values), attributes }
}

/// Where a parameter lies in `posterior.nc`.
struct StoredParameter {
    id: ParameterId,
    /// The whole variable that holds the parameter, draw after draw.
    values: Vec<f64>,
    /// How many values the variable has for each draw.
    width: usize,
    /// Which of a draw's values are the parameter's.
    columns: Range<usize>,
}

impl StoredParameter {
    /// `draw` counts chain after chain.
    fn at(&self, draw: usize) -> &[f64] {
        &self.values[draw * self.width..][self.columns.clone()]
    }
}

impl StoredRun {
    pub(super) fn posterior_path(&self) -> PathBuf {
        self.results.join(POSTERIOR)
    }

    /// Adds the groups that `posterior.nc` lacks. The `constant` groups have no draws.
    pub fn add_groups(&self, by_draw: &[Group], constant: &[Group]) -> Result<(), Error> {
        let path = self.posterior_path();
        let (chains, length) = netcdf::read_shape(&path, GROUP).map_err(Error::writing(&path))?;
        write_whole(&path, |temporary| -> Result<(), Box<dyn std::error::Error>> {
            // `extend` makes its own copy, so a second name for the file is enough. A stop may have left that name.
            remove(temporary)?;
            fs::hard_link(&path, temporary).or_else(|_| fs::copy(&path, temporary).map(drop))?;
            Ok(netcdf::extend(temporary, chains, length, by_draw, constant)?)
        })
    }

    /// Whether each transition diverged, chain after chain; empty if that cannot be read.
    pub fn divergences(&self) -> Vec<bool> {
        match netcdf::read_variable(self.posterior_path(), STATISTICS, "diverging").map(|read| read.values) {
            Ok(Values::Booleans(diverging)) => diverging,
            _ => Vec::new(),
        }
    }

    fn unreadable(&self, reason: &str) -> InputError {
        Origin::file(self.posterior_path()).error(format!("cannot read the draws: {reason}")).help(REWRITE_HELP)
    }

    fn damaged(&self) -> InputError {
        self.unreadable(if self.posterior_path().exists() { "the file is damaged" } else { "the file is missing" })
    }

    /// The count of chains, and of draws in each.
    fn shape(&self) -> Result<(usize, usize), InputError> {
        netcdf::read_shape(self.posterior_path(), GROUP).map_err(|_| self.damaged())
    }

    fn numbers(&self, group: &str, name: &str) -> Result<Vec<f64>, InputError> {
        let variable = netcdf::read_variable(self.posterior_path(), group, name).map_err(|_| self.damaged())?;
        let Values::Floats(values) = variable.values else { return Err(self.damaged()) };
        match variable.attributes.iter().find(|(key, _)| key == CHECKSUM) {
            Some((_, sha256)) if *sha256 != hash_numbers(values.iter().copied()) => {
                Err(self.unreadable(&format!("those of {name} have been changed")))
            }
            _ => Ok(values),
        }
    }

    /// A quantity's values, draw after draw.
    pub(super) fn variable(&self, name: &str) -> Result<Vec<f64>, InputError> {
        self.numbers(GROUP, name)
    }

    /// One of the sampler's statistics, by chain.
    pub(super) fn statistic(&self, name: &str) -> Result<Vec<Vec<f64>>, InputError> {
        let (chains, length) = self.shape()?;
        let values = self.numbers(STATISTICS, name)?;
        if values.is_empty() || values.len() != chains * length {
            return Err(self.damaged());
        }
        Ok(values.chunks(length).map(<[f64]>::to_vec).collect())
    }

    /// The stored values of the estimated parameters, by chain and draw.
    pub(super) fn read_points(
        &self,
        stock: &Stock,
        mut each: impl FnMut(usize, &ParameterValues),
    ) -> Result<(), InputError> {
        // Another process may have replaced the draws since the run was opened.
        self.checked_log_densities()?;
        let (chains, length) = self.shape()?;
        let parameters = self.read_parameters(stock, chains * length)?;
        let mut point = ParameterValues::start(stock);
        let mut mirrors = Mirrors::new(stock);
        let chain_of_each_draw = (0..chains).flat_map(|chain| std::iter::repeat_n(chain, length));
        for (draw, chain) in chain_of_each_draw.enumerate() {
            for parameter in &parameters {
                point.set_all(parameter.id, parameter.at(draw));
            }
            mirrors.divide_out(&mut point);
            each(chain, &point);
        }
        Ok(())
    }

    /// `draws` is the count over all chains.
    fn read_parameters(&self, stock: &Stock, draws: usize) -> Result<Vec<StoredParameter>, InputError> {
        let surveys: Vec<_> = stock.fleets.iter().filter_map(|fleet| Some(fleet.index()?.catchability.base)).collect();
        let mut parameters = Vec::new();
        for (id, parameter) in stock.estimated() {
            // Each survey's base catchability is one column of a variable that holds them all.
            let survey = surveys.iter().position(|&base| base == id);
            let name = if survey.is_some() { "catchability".into() } else { storable(&parameter.name) };
            let width = if survey.is_some() { surveys.len() } else { parameter.values.len() };
            let values = self.variable(&name)?;
            if values.is_empty() || values.len() != draws * width {
                return Err(self.unreadable(&format!("{name} does not fit the run's model")));
            }
            let first = survey.unwrap_or(0);
            parameters.push(StoredParameter { id, values, width, columns: first..first + parameter.values.len() });
        }
        Ok(parameters)
    }
}

/// A name as `posterior.nc` has it.
pub fn storable(name: &str) -> String {
    Definition::stored_name(name)
}

fn dimensions(quantity: &Quantity) -> Vec<Dimension> {
    let variable = storable(&quantity.stored_name());
    let dimension = |axis: &Axis| Dimension {
        name: axis.stored_name(&variable),
        coordinates: match &axis.labels {
            Labels::Numbers(numbers) => Coordinates::Integers(numbers.clone()),
            Labels::Names(names) => Coordinates::Labels(names.clone()),
        },
    };
    quantity.axes().iter().map(dimension).collect()
}

fn sample_stats(draws: &Draws) -> Vec<netcdf::Variable> {
    let floats = |value: fn(&Draw) -> f64| Values::Floats(draws.transitions().map(value).collect());
    let integers =
        |value: fn(&Draw) -> u32| Values::Integers(draws.transitions().map(|draw| value(draw).into()).collect());
    let statistics = [
        ("lp", floats(|draw| draw.lp)),
        ("diverging", Values::Booleans(draws.transitions().map(|draw| draw.diverging).collect())),
        ("energy", floats(|draw| draw.energy)),
        ("tree_depth", integers(|draw| draw.tree_depth)),
        ("n_steps", integers(|draw| draw.n_steps)),
        ("step_size", floats(|draw| draw.step_size)),
    ];
    let variable = |(name, values): (&str, _)| netcdf::Variable {
        name: name.into(),
        dimensions: Vec::new(),
        values,
        attributes: Vec::new(),
    };
    statistics.map(variable).into()
}
