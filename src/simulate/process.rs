//! New parameter values: from their priors, and from the densities of deviations.

use autodiff::Graph;
use rand::{Rng, RngExt};
use rand_distr::{Open01, StandardNormal};

use crate::model::{History, ObjectiveKind, ParameterMap, ParameterValues, RecordedModel};
use crate::stock::{
    Definition, DeviationPenalty, Fishery, Fleet, InputError, Origin, Parameter, ParameterId, ParameterShape,
    Selectivity, SelectivityDeviations, SelectivityForm, Stock, Year,
};

/// Deviations are drawn again while any lies past its bounds, up to so many times.
const ATTEMPTS: usize = 1000;

/// From its prior within its range or, with none, evenly on its own scale.
fn from_prior(parameter: &Parameter, random: &mut impl Rng) -> Result<f64, InputError> {
    let (range, scaled, share) = (parameter.range(), parameter.scaled_range(), random.sample::<f64, _>(Open01));
    let value = match parameter.prior {
        Some(prior) => {
            let [low, high] = [range.lower, range.upper].map(|end| prior.distribution.cdf(prior.scale.apply(end)));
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

/// Draws each estimated number that is not one of a series.
pub(super) fn draw_scalars(truth: &mut Definition, random: &mut impl Rng) -> Result<(), InputError> {
    for id in
        Stock::new(truth.clone())?.estimated().filter(|own| own.1.shape == ParameterShape::Scalar).map(|own| own.0)
    {
        truth.parameters[id].values[0] = from_prior(&truth.parameters[id], random)?;
    }
    Ok(())
}

/// Which estimated series are drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Series {
    All,
    /// Those with an SD of their own, which leaves out the steps of fishing mortality.
    Processes,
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
    if let Some(key) = joint_penalty(stock).filter(|_| which == Series::All) {
        let problem = stock.locate(&key).error(format!("values cannot be drawn from their priors under {key}"));
        return Err(problem.help("take them from a run of the model"));
    }
    let mut series: Vec<_> = stock.estimated().filter(|own| own.1.shape != ParameterShape::Scalar).collect();
    // A recruitment deviation may follow on from the series before.
    series.sort_by_key(|(_, own)| own.shape.years().map(|years| *years.start()));
    for (id, own) in series {
        let mut attempt = || {
            let mut values = match process(truth, id, random) {
                Some(_) if own.prior.is_some() => {
                    return Err(own
                        .origin
                        .error(format!("{} cannot be drawn under both a prior and its own SD", own.name)));
                }
                Some(values) => values,
                None if which == Series::Processes => return Ok(Some(own.values.clone())),
                None => own.values.iter().map(|_| from_prior(own, random)).collect::<Result<_, _>>()?,
            };
            let mean = f64::from(own.sum_to_zero) * values.iter().sum::<f64>() / values.len() as f64;
            values.iter_mut().for_each(|value| *value -= mean);
            Ok(values.iter().all(|&value| own.range().contains(value)).then_some(values))
        };
        let drawn = (0..ATTEMPTS).find_map(|_| attempt().transpose());
        let narrow =
            || own.origin.error(format!("draws of {} do not keep within its bounds", own.name)).help("widen them");
        truth.parameters[id].values = drawn.ok_or_else(narrow)??;
    }
    Ok(())
}

/// The key of a penalty that ties values together, and that no draw of each on its own would follow.
fn joint_penalty(stock: &Stock) -> Option<String> {
    let of_fleet = |fleet: &Fleet| {
        let Selectivity { form, smoothing, .. } = &fleet.selectivity;
        let is_smoothed = !smoothing.is_empty() || matches!(form, SelectivityForm::YearlyWalk(_));
        let about_mean = fleet.catches.as_ref().and_then(|own| own.f_process?.about_mean);
        let section = about_mean.map(|_| "f_mean").or(is_smoothed.then_some("selectivity"))?;
        Some(format!("{section}.{}", fleet.name))
    };
    let stepped = stock.varying().into_iter().filter_map(|own| own.deviations);
    let mut stepped = stepped.filter(|own| own.penalty == DeviationPenalty::Steps);
    (stock.fleets.iter().find_map(of_fleet))
        .or(stepped.next().map(|own| stock.parameters[own.values].name.clone()))
        .or(stock.weight_model.as_ref().map(|_| "weight_model".into()))
        .or(stock.recruitment.about_mean.as_ref().map(|_| "mean_recruitment".into()))
}

/// Makes standard normals an autoregression of unit variance, with `lag` places from each to the next.
fn correlate(values: &mut [f64], correlation: f64, lag: usize) {
    for place in lag..values.len() {
        values[place] = correlation * values[place - lag] + (1.0 - correlation.powi(2)).sqrt() * values[place];
    }
}

/// A draw of a series, if the model gives it a density of its own.
fn process(truth: &Definition, id: ParameterId, random: &mut impl Rng) -> Option<Vec<f64>> {
    let value = |id: ParameterId| truth.parameters[id].values[0];
    let mut normals: Vec<f64> = truth.parameters[id].values.iter().map(|_| random.sample(StandardNormal)).collect();
    let (recruitment, years) = (&truth.recruitment, truth.parameters[id].shape.years()?);
    let mut by_age = truth.fleets.iter().flat_map(|fleet| &fleet.selectivity.deviations);
    if recruitment.deviations.all().any(|own| own == id) {
        let mean =
            recruitment.about_mean.as_ref().filter(|own| own.late_like_main || recruitment.deviations.main == Some(id));
        let (sigma, correlation) =
            (mean.map_or(value(recruitment.sigma_r), |own| own.sd), recruitment.autocorrelation.map(value));
        let ends_before = |own: &&Parameter| own.shape.years().is_some_and(|own| own.end() + 1 == *years.start());
        let before = recruitment.deviations.all().map(|own| &truth.parameters[own]).find(ends_before);
        let mut all: Vec<f64> =
            before.and_then(|own| own.values.last()).map(|last| last / sigma).into_iter().chain(normals).collect();
        correlate(&mut all, correlation.unwrap_or(0.0), 1);
        let sd =
            |year: Year| sigma * recruitment.relative_sd.get(&year).filter(|_| correlation.is_none()).unwrap_or(&1.0);
        return Some(
            all.into_iter().skip(usize::from(before.is_some())).zip(years).map(|(own, year)| own * sd(year)).collect(),
        );
    } else if let Some(own) = truth.varying().into_iter().filter_map(|own| own.deviations).find(|own| own.values == id)
    {
        if matches!(own.penalty, DeviationPenalty::Steps | DeviationPenalty::Free) {
            return None;
        }
        normals.insert(0, 0.0);
        correlate(&mut normals, own.autocorrelation.map_or(0.0, value), 1);
        normals.remove(0);
    } else if let Some(SelectivityDeviations { sd, older_sd, correlations, .. }) = by_age.find(|own| own.values == id) {
        let ages = normals.len() / years.count();
        let are_idle = truth.compatibility.idle_correlations.contains(&id);
        let [by_year, by_age] = correlations.filter(|_| !are_idle).map_or([0.0; 2], |own| own.map(value));
        correlate(&mut normals, by_year, ages);
        let sds: Vec<f64> = [sd].into_iter().chain(older_sd).map(|&id| value(id)).collect();
        for row in normals.chunks_mut(ages) {
            correlate(row, by_age, 1);
            row.iter_mut().enumerate().for_each(|(age, own)| *own *= sds[age.min(sds.len() - 1)]);
        }
    } else {
        let error = truth.projection.catch_error.filter(|own| own.values == id)?;
        normals.iter_mut().for_each(|own| *own *= error.sd);
    }
    Some(normals)
}

/// Fixes each fishing mortality that is solved from a catch, so that other recruitments meet the same fishing.
pub(super) fn hold_rates(truth: &mut Definition, purpose: ObjectiveKind) -> Result<(), InputError> {
    let (stock, graph) = (&Stock::new(truth.clone())?, Graph::new());
    let history = History::new(&mut RecordedModel::new(
        stock,
        &graph,
        &ParameterMap::held(stock, ParameterValues::start(stock)),
        purpose,
    ));
    let (mut places, mut rates) = (Vec::new(), Vec::new());
    for Fishery { index: fishery, fleet_index: fleet, catches, .. } in
        stock.fisheries().filter(|fishery| !fishery.has_f_process())
    {
        for catch in catches.taken().filter(|catch| !catches.apical_f.contains_key(&(catch.season, catch.year))) {
            places.push((fleet, (catch.season, catch.year)));
            rates.push(history.year(catch.year).apical_f(fishery, catch.season).unwrap_or(graph.scalar(0.0)));
        }
    }
    let mut program = graph.compile(graph.scalar(0.0), &[graph.concat(&rates)]);
    program.value(&[]);
    for ((fleet, at), &rate) in places.into_iter().zip(program.output(0)) {
        let id = truth.parameters.add(Parameter::fixed(rate, Origin::default()));
        truth.fleets[fleet].catches.iter_mut().for_each(|catches| catches.apical_f.extend([(at, id)]));
    }
    Ok(())
}
