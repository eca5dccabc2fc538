//! Estimated standard deviations whose density lacks its `ln SD` term.
//!
//! A normal density charges `ln SD` for each residual. Without that charge a larger SD costs nothing, so the estimate
//! rises until a prior or a bound stops it, and the data that it weighs count for too little.

use crate::model::{ObjectiveKind, ln_sigma_r_terms};
use crate::stock::{DeviationPenalty, Deviations, ParameterId, Stock};

/// A count of terms within this share of the count of deviations is near enough.
const TOLERATED_SHARE: f64 = 0.1;
const TERMS_ON: &str = "set objective.log_sd_terms = true (sd_offset 1 in Stock Synthesis)";

pub fn sd_term_warnings(stock: &Stock, purpose: ObjectiveKind) -> Vec<String> {
    let mut warnings = Vec::from_iter(of_sigma_r(stock, purpose));
    if !stock.compatibility.log_sd_terms {
        let extra_sds = stock.fleets.iter().filter_map(|fleet| fleet.index()?.extra_sd);
        warnings.extend(extra_sds.filter_map(|id| too_high(stock, id, "has no ln SD term for it", TERMS_ON)));
    }
    for deviations in stock.fleets.iter().flat_map(|fleet| fleet.selectivity_deviations()) {
        let years = stock.parameters[deviations.values].shape.years().map_or(1, Iterator::count);
        let counted = stock.compatibility.normalised_years.get(&deviations.values).copied().unwrap_or(years);
        if (counted as f64) < (1.0 - TOLERATED_SHARE) * years as f64 {
            let lack = format!("has its ln SD term in only {counted} of {years} years");
            let sds = deviations.older_sd.iter().chain([&deviations.sd]);
            warnings.extend(sds.filter_map(|&id| too_high(stock, id, &lack, "count every year")));
        }
    }
    warnings.extend(of_scaled_deviations(stock, purpose));
    warnings
}

fn too_high(stock: &Stock, id: ParameterId, lack: &str, remedy: &str) -> Option<String> {
    let parameter = &stock.parameters[id];
    parameter.is_estimated().then(|| {
        format!(
            "{} is estimated, but the objective {lack}, so it comes out too high and biases the advice: fix it, or \
             {remedy}",
            parameter.name
        )
    })
}

fn of_sigma_r(stock: &Stock, purpose: ObjectiveKind) -> Option<String> {
    let id = stock.recruitment.sigma_r;
    let estimated =
        stock.recruitment.deviations.all().map(|id| &stock.parameters[id]).filter(|series| series.is_estimated());
    let deviations: usize = estimated.map(|series| series.values.len() - usize::from(series.sum_to_zero)).sum();
    if deviations == 0 || stock.recruitment.about_mean.is_some() || !stock.parameters[id].is_estimated() {
        return None;
    }
    let terms = ln_sigma_r_terms(stock, purpose);
    let share = terms / deviations as f64;
    let by_deviation = "set recruitment.sigma_r_term = \"per_deviation\"";
    if terms == 0.0 {
        let remedy = if stock.compatibility.log_sd_terms { by_deviation } else { TERMS_ON };
        return too_high(stock, id, "has no ln SD term for it", remedy);
    }
    // At the mode, fewer terms make up for deviations that have shrunk to 0 (Methot and Taylor 2011).
    let counts = format!("has {terms:.0} ln SD terms for {deviations} estimated deviations");
    match purpose {
        ObjectiveKind::Mode => None,
        _ if share < 1.0 - TOLERATED_SHARE => too_high(stock, id, &counts, by_deviation),
        _ if share > 1.0 + TOLERATED_SHARE => Some(format!(
            "sigma_r is estimated, but the objective {counts}, so it comes out too low: fix it, or {by_deviation}"
        )),
        _ => None,
    }
}

/// Deviations that their SD multiplies need no `ln SD` term when they are sampled. At the mode they shrink as it grows.
fn of_scaled_deviations(stock: &Stock, purpose: ObjectiveKind) -> Vec<String> {
    let varying = stock.varying();
    let all = varying.iter().flat_map(|varying| &varying.deviations);
    let estimated = all.filter(|deviations| stock.parameters[deviations.values].is_estimated());
    let warning = |deviations: &Deviations| match (deviations.penalty, purpose) {
        (DeviationPenalty::Free, _) => {
            too_high(stock, deviations.sd, "has no density for its deviations", "penalise them")
        }
        (DeviationPenalty::Plain | DeviationPenalty::Steps, ObjectiveKind::Mode) => {
            too_high(stock, deviations.sd, "has no ln SD term for it at the mode", "sample the model")
        }
        _ => None,
    };
    estimated.filter_map(warning).collect()
}
