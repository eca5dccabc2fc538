//! New parameter values: from their priors, and from the densities of deviations.

use autodiff::Graph;
use rand::{Rng, RngExt};
use rand_distr::{Open01, StandardNormal};

use crate::model::{History, ObjectiveKind, ParameterMap, ParameterValues, RecordedModel, draw_process};
use crate::stock::{
    Definition, DeviationPenalty, InputError, Origin, Parameter, ParameterId, ParameterShape, SelectivityForm, Stock,
};

/// Deviations are drawn again while any lies past its bounds, up to so many times.
const ATTEMPTS: usize = 1000;

/// Which estimated series are drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Series {
    All,
    /// Those with an SD of their own, which leaves out the steps of fishing mortality.
    Processes,
}

/// Draws each estimated number that is not one of a series.
pub(super) fn draw_scalars(truth: &mut Definition, random: &mut impl Rng) -> Result<(), InputError> {
    for (id, parameter) in Stock::new(truth.clone())?.estimated() {
        if parameter.shape == ParameterShape::Scalar {
            truth.parameters[id].values[0] = from_prior(&truth.parameters[id], random)?;
        }
    }
    Ok(())
}

/// Draws series, given the other values.
pub(super) fn draw_series(truth: &mut Definition, which: Series, random: &mut impl Rng) -> Result<(), InputError> {
    let stock = &Stock::new(truth.clone())?;
    // The density is of departures from the curve, even where deviations are measured from unfished recruitment.
    // Fixed deviations are not drawn, and keep their meaning.
    let fitted = stock.recruitment.deviations.main.or(stock.recruitment.deviations.early);
    if fitted.is_some_and(|id| stock.parameters[id].is_estimated()) {
        truth.recruitment.deviations_from_r0 = false;
    }
    if which == Series::All
        && let Some(key) = joint_penalty(stock)
    {
        let problem = stock.locate(&key).error(format!("values cannot be drawn from their priors under {key}"));
        return Err(problem.help("take them from a run of the model"));
    }
    let mut all_series: Vec<_> =
        stock.estimated().filter(|(_, series)| series.shape != ParameterShape::Scalar).collect();
    // A recruitment deviation may follow on from the series before.
    all_series.sort_by_key(|(_, series)| series.shape.years().map(|years| *years.start()));
    for (id, series) in all_series {
        truth.parameters[id].values = within_bounds(truth, id, series, which, random)?;
    }
    Ok(())
}

/// A draw of one series that keeps within its bounds, or its present values if it is not among those `which` are drawn.
fn within_bounds(
    truth: &Definition,
    id: ParameterId,
    series: &Parameter,
    which: Series,
    random: &mut impl Rng,
) -> Result<Vec<f64>, InputError> {
    let name = &series.name;
    for _ in 0..ATTEMPTS {
        let normals: Vec<f64> = series.values.iter().map(|_| random.sample(StandardNormal)).collect();
        let mut values = match draw_process(truth, id, normals) {
            Some(_) if series.prior.is_some() => {
                return Err(series.origin.error(format!("{name} cannot be drawn under both a prior and its own SD")));
            }
            Some(values) => values,
            None if which == Series::Processes => return Ok(series.values.clone()),
            None => series.values.iter().map(|_| from_prior(series, random)).collect::<Result<_, _>>()?,
        };
        if series.sum_to_zero {
            let mean = values.iter().sum::<f64>() / values.len() as f64;
            for value in &mut values {
                *value -= mean;
            }
        }
        if values.iter().all(|&value| series.range().contains(value)) {
            return Ok(values);
        }
    }
    Err(series.origin.error(format!("draws of {name} do not keep within its bounds")).help("widen them"))
}

/// A draw from a parameter's prior within its range, by inversion. With no prior it is uniform on its own scale.
fn from_prior(parameter: &Parameter, random: &mut impl Rng) -> Result<f64, InputError> {
    let range = parameter.range();
    let scaled = parameter.scaled_range();
    let share: f64 = random.sample(Open01);
    let value = match parameter.prior {
        Some(prior) => {
            let low = prior.distribution.cdf(prior.scale.apply(range.lower));
            let high = prior.distribution.cdf(prior.scale.apply(range.upper));
            prior.scale.undo(prior.distribution.quantile(low + share * (high - low)))
        }
        None if scaled.is_finite() => parameter.scale.undo(scaled.lower + share * (scaled.upper - scaled.lower)),
        None => {
            let problem = parameter.origin.error(format!("{} has no prior to be drawn from", parameter.name));
            return Err(problem.help("give it a prior or bounds, or fix it"));
        }
    };
    Ok(value.clamp(range.lower, range.upper))
}

/// The key of a penalty that ties values together, and that no draw of each on its own would follow.
fn joint_penalty(stock: &Stock) -> Option<String> {
    for fleet in &stock.fleets {
        if fleet.catches.as_ref().and_then(|catches| catches.f_process?.about_mean).is_some() {
            return Some(format!("f_mean.{}", fleet.name));
        }
        let selectivity = &fleet.selectivity;
        if !selectivity.smoothing.is_empty() || matches!(selectivity.form, SelectivityForm::YearlyWalk(_)) {
            return Some(format!("selectivity.{}", fleet.name));
        }
    }
    let mut deviations = stock.varying().into_iter().filter_map(|varying| varying.deviations);
    if let Some(stepped) = deviations.find(|deviations| deviations.penalty == DeviationPenalty::Steps) {
        return Some(stock.parameters[stepped.values].name.clone());
    }
    if stock.weight_model.is_some() {
        return Some("weight_model".into());
    }
    stock.recruitment.about_mean.as_ref().map(|_| "mean_recruitment".into())
}

/// Fixes each fishing mortality that is solved from a catch, so that other recruitments meet the same fishing.
pub(super) fn hold_solved_f(truth: &mut Definition, kind: ObjectiveKind) -> Result<(), InputError> {
    let stock = &Stock::new(truth.clone())?;
    let graph = Graph::new();
    let map = ParameterMap::held(stock, ParameterValues::start(stock));
    let history = History::new(&mut RecordedModel::new(stock, &graph, &map, kind));
    let mut solved = Vec::new();
    let mut apical_f = Vec::new();
    for fishery in stock.fisheries() {
        for catch in fishery.catches.taken().filter(|catch| fishery.catches.solves_f_from(catch)) {
            solved.push((fishery.fleet_index, catch));
            apical_f.push(history.year(catch.year).apical_f(fishery.index, catch.season).unwrap_or(graph.scalar(0.0)));
        }
    }
    let mut program = graph.compile(graph.scalar(0.0), &[graph.concat(&apical_f)]);
    program.value(&[]);
    for ((fleet_index, catch), &value) in solved.into_iter().zip(program.output(0)) {
        let id = truth.parameters.add(Parameter::fixed(value, Origin::default()));
        if let Some(catches) = &mut truth.fleets[fleet_index].catches {
            catches.apical_f.insert((catch.season, catch.year), id);
        }
    }
    Ok(())
}
