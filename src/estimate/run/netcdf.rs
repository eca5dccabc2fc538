//! `posterior.nc`: the draws in ArviZ's layout.

use std::path::Path;

use chains::Draw;
use chains::netcdf::{self, Coordinates, Dimension, Group, Values};

use super::StoredRun;
use super::folder::{POSTERIOR, RunFolder, write_whole};
use crate::advice::{Axis, Variable};
use crate::error::Error;
use crate::estimate::Draws;
use crate::model::Point;
use crate::stock::{Origin, Problem, Shape, Stock};

const GROUP: &str = "posterior";
const STATISTICS: &str = "sample_stats";

impl RunFolder {
    /// One variable at a time, so that a long run's draws are never all in memory.
    pub fn write_posterior(&self, draws: &Draws, thin: usize, converged: bool) -> Result<(), Error> {
        let (chains, length, mut first) = (draws.chains.len(), draws.per_chain(), 0);
        let variables = draws.variables.iter().map(|variable| {
            let width = variable.scalars().len();
            let mut values = vec![0.0; chains * length * width];
            for place in 0..width {
                values
                    .iter_mut()
                    .skip(place)
                    .step_by(width)
                    .zip(draws.column(first + place).concat())
                    .for_each(|(cell, own)| *cell = own);
            }
            first += width;
            let described = !variable.description.is_empty();
            let attributes =
                described.then(|| ("long_name".into(), variable.description.clone())).into_iter().collect();
            let (name, dimensions) = (storable(&variable.name), dimensions(variable));
            netcdf::Variable { name, dimensions, values: Values::Floats(values), attributes }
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
        let groups = [group(GROUP, Vec::new()), group(STATISTICS, sample_stats(draws))];
        write_whole(&self.path().join(POSTERIOR), |temporary| {
            netcdf::write_in_turn(temporary, chains, length, &groups, variables)
        })
    }
}

impl StoredRun {
    /// Adds the groups that `posterior.nc` lacks. Those of `constant` have no draws.
    pub fn add_groups(&self, by_draw: &[Group], constant: &[Group]) -> Result<(), Error> {
        let path = self.path.join(POSTERIOR);
        let (chains, length) = netcdf::read_shape(&path, GROUP).map_err(Error::writing(&path))?;
        netcdf::extend(&path, chains, length, by_draw, constant).map_err(|error| Error::Failure(error.to_string()))
    }

    /// Whether each transition diverged, chain after chain; empty if that cannot be read.
    pub fn divergences(&self) -> Vec<bool> {
        match netcdf::read_variable(self.path.join(POSTERIOR), STATISTICS, "diverging").map(|read| read.values) {
            Ok(Values::Booleans(diverging)) => diverging,
            _ => Vec::new(),
        }
    }
}

/// A fleet's name may hold a slash, which netCDF keeps for its paths.
pub fn storable(name: &str) -> String {
    name.replace('%', "%25").replace('/', "%2F")
}

fn dimensions(variable: &Variable) -> Vec<Dimension> {
    let numbered = |name: String, values: Vec<i64>| Dimension { name, coordinates: Coordinates::Integers(values) };
    let own = |suffix: &str| format!("{}_{suffix}", storable(&variable.name));
    match &variable.axis {
        Axis::Own(Shape::Scalar) => Vec::new(),
        Axis::Own(Shape::Years(years)) => vec![numbered(own("year"), years.clone().map(i64::from).collect())],
        Axis::Own(Shape::YearsByAges(years, ages)) => vec![
            numbered(own("year"), years.clone().map(i64::from).collect()),
            numbered(own("age"), ages.clone().map(|age| age as i64).collect()),
        ],
        Axis::Years(name, years) => vec![numbered((*name).into(), years.iter().map(|&year| year.into()).collect())],
        Axis::Surveys(names) => {
            vec![Dimension { name: "survey".into(), coordinates: Coordinates::Labels(names.clone()) }]
        }
    }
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

/// The stored values of the estimated parameters, by chain and draw.
pub(super) fn read_points(path: &Path, stock: &Stock, mut each: impl FnMut(usize, &Point)) -> Result<(), Problem> {
    let help = "`baranov resume RUN --budget 0s` writes it again from the logs";
    let unreadable = |reason: &str| Origin::file(path).problem(format!("cannot read the draws: {reason}")).help(help);
    let damaged = |_| unreadable(if path.exists() { "the file is damaged" } else { "the file is missing" });
    let (chains, length) = netcdf::read_shape(path, GROUP).map_err(damaged)?;
    let surveys: Vec<_> =
        stock.fleets.iter().filter_map(|fleet| Some(fleet.index.as_ref()?.catchability.base)).collect();
    let mut parameters = Vec::new();
    for (id, parameter) in stock.estimated() {
        // Each survey's base catchability is one column of a variable that holds them all.
        let (name, first, width) = match surveys.iter().position(|&base| base == id) {
            Some(place) => ("catchability".into(), place, surveys.len()),
            None => (storable(&parameter.name), 0, parameter.values.len()),
        };
        match netcdf::read_variable(path, GROUP, &name).map_err(damaged)?.values {
            Values::Floats(values) if values.len() == chains * length * width && !values.is_empty() => {
                parameters.push((id, values, first, width))
            }
            _ => return Err(unreadable(&format!("{name} does not fit the run's model"))),
        }
    }
    let mut point = Point::start(stock);
    for draw in 0..chains * length {
        for (id, values, first, width) in &parameters {
            point.set_all(*id, &values[draw * width + first..][..stock.parameters[*id].values.len()]);
        }
        each(draw / length, &point);
    }
    Ok(())
}
