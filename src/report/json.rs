//! The objects that `--json` prints. Their keys are a promise to scripts.

use std::collections::BTreeMap;

use serde_json::{Map, Value, json};

use crate::advice::{Quantities, Scalar, Specification};
use crate::estimate::{End, Evaluation, Mode, Posterior, named_values};
use crate::formats::ss3::report::reference_labels;
use crate::model::ParameterValues;
use crate::simulate::Replicate;
use crate::stock::{Stock, Year};

/// `object` with the keys of `more` added at its end.
pub fn extended(mut object: Value, more: Value) -> Value {
    if let (Some(object), Value::Object(more)) = (object.as_object_mut(), more) {
        object.extend(more);
    }
    object
}

/// The keys `series` and `derived`. Those under `derived` are the labels that Stock Synthesis users know.
fn quantities(stock: &Stock, values: &BTreeMap<Scalar, f64>) -> Value {
    let value = |name: &str, year: Option<Year>| json!(values.get(&Scalar::new(name, year)));
    let first = stock.calendar.first_year;
    let last = stock.calendar.last_year;
    // Recruits that settle at age 0 in the year after spawning belong, in the first year, to the initial equilibrium.
    let calendar = &stock.calendar;
    let waits_at_age_zero =
        |settlement: usize| calendar.settlement_delay(settlement) > calendar.settlements[settlement].age;
    let first_recruits = first + Year::from((0..calendar.settlements.len()).any(waits_at_age_zero));
    let spans = [
        ("spawning_biomass", first..=last),
        ("summary_biomass", first..=last + 1),
        ("recruitment", first_recruits..=last),
        ("depletion", first..=last),
        ("fishing_mortality", first..=last),
    ];
    let mut series = Map::new();
    for (name, years) in spans {
        series.insert(name.into(), years.map(|year| (year.to_string(), value(name, Some(year)))).collect());
    }
    let mut derived: Map<String, Value> = reference_labels(stock, Quantities::maximised(stock))
        .iter()
        .map(|&(key, name)| (key.into(), value(name, None)))
        .collect();
    for (key, name) in [("ForeCatch", "projected_catch"), ("OFLCatch", Quantities::uncontrolled_catch(stock))] {
        for year in last + 1..=stock.last_projected_year() {
            derived.insert(format!("{key}_{year}"), value(name, Some(year)));
        }
    }
    if stock.has_retention() {
        derived.insert("Ret_Catch_MSY".into(), value("retained_yield_msy", None));
        for year in last + 1..=stock.last_projected_year() {
            derived.insert(format!("ForeCatchret_{year}"), value("projected_retained_catch", Some(year)));
        }
    }
    let mut quantities = json!({ "series": series, "derived": derived });
    if stock.dimensions.areas > 1 {
        let areas = 0..stock.dimensions.areas;
        quantities["areas"] =
            areas.map(|area| (stock.dimensions.area_name(area), of_area(stock, values, area))).collect();
    }
    quantities
}

/// One area's virgin spawning biomass, and each of its series by year, through the projection.
fn of_area(stock: &Stock, values: &BTreeMap<Scalar, f64>, area: usize) -> Value {
    let value =
        |name: &str, year: Option<Year>| values.get(&Scalar::new(&Quantities::in_area(stock, name, area), year));
    let mut object = json!({ "virgin_spawning_biomass": value("virgin_spawning_biomass", None) });
    let stock_series = ["spawning_biomass", "summary_biomass", "recruitment", "recruit_share", "depletion"];
    for name in stock_series.into_iter().chain(["catch", "limit_catch", "projected_catch"]) {
        let years = stock.calendar.first_year..=stock.last_projected_year();
        object[name] = years.filter_map(|year| Some((year.to_string(), *value(name, Some(year))?))).collect();
    }
    object
}

pub fn evaluation(stock: &Stock, evaluation: &Evaluation) -> Value {
    let totals = json!({
        "parameters": stock.estimated_count(),
        "objective": evaluation.objective,
        "max_gradient": evaluation.max_gradient,
        "components": evaluation.components.iter().copied().collect::<Value>(),
    });
    extended(totals, quantities(stock, &evaluation.values))
}

/// A simulation's truth. The key `values` is laid out as a fit's, so that `--par` can read them.
pub fn truth(Replicate { truth, values, .. }: &Replicate) -> Value {
    let ofl = values.iter().find(|(scalar, _)| scalar.quantity == "ofl");
    let undated = values.iter().filter(|(scalar, _)| scalar.year.is_none());
    let undated: Value = undated.map(|(scalar, &value)| (scalar.to_string(), value)).collect();
    let true_values = json!({
        "year": ofl.and_then(|(scalar, _)| scalar.year),
        "ofl": ofl.map(|(_, value)| value),
        "quantities": undated,
        "values": named_values(truth, &ParameterValues::start(truth)),
    });
    extended(quantities(truth, values), true_values)
}

/// A specification says whether its run converged, since a script may read it alone.
pub fn advice(specification: &Specification, converged: bool) -> Value {
    extended(json!(specification), json!({ "converged": converged }))
}

pub fn fit(stock: &Stock, mode: &Mode, advice: &Specification) -> Value {
    let found = json!({
        "converged": mode.converged(),
        "at_bound": mode.uncertainty.at_bound,
        "uninformed": mode.uncertainty.uninformed,
        "held_by_bounds": mode.uncertainty.held_by_bounds,
        "other_optima": mode.other_optima,
        "failures": Vec::from_iter(mode.fault()),
        "gradients": mode.gradients,
        "at_fault": mode.at_fault,
        "remedy": mode.remedy(),
        "advice": self::advice(advice, mode.converged()),
    });
    extended(evaluation(stock, &mode.evaluation), found)
}

pub fn sample(posterior: &Posterior) -> Value {
    let effort = json!({
        "gradients": posterior.gradients,
        "setup_gradients": posterior.setup_gradients,
        "thin": posterior.thin,
        "target_accept": posterior.target_accept,
        "ended_by": posterior.end,
        "advice": advice(&posterior.advice, posterior.convergence.converged),
    });
    extended(json!(posterior.convergence), effort)
}

/// The result of a run that was stopped in warm-up.
pub fn no_draws(chains: usize, end: End) -> Value {
    json!({
        "converged": false,
        "chains": chains,
        "draws": 0,
        "gradients": 0,
        "divergences": 0,
        "max_rhat": null,
        "min_ess_bulk": null,
        "min_ess_tail": null,
        "ended_by": end,
    })
}
