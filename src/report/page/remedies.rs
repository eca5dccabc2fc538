//! Each warning about a run's computation, with what to do about it.

use serde_json::Value;

use crate::advice::DrawFlag;
use crate::estimate::{MAX_DIVERGENT_SHARE, MAX_RHAT, MIN_EBFMI, MIN_ESS, Mode};
use crate::report::grid::percent;
use crate::report::section::{Entry, Table, row};
use crate::run::Results;

/// No more parameters than this are named in one warning.
const MOST_NAMED: usize = 8;

/// A number of a run's stored result, or NaN if the result lacks it.
pub(super) fn stated(result: &Value, key: &str) -> f64 {
    result[key].as_f64().unwrap_or(f64::NAN)
}

/// A list of sentences or names in a run's stored result.
pub(super) fn listed<'a>(result: &'a Value, key: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    result[key].as_array().into_iter().flatten().filter_map(Value::as_str)
}

/// The lowest effective sample size, in the bulk or in the tails, in a run's stored result.
pub(super) fn least_ess(result: &Value) -> f64 {
    stated(result, "min_ess_bulk").min(stated(result, "min_ess_tail"))
}

pub(super) fn computation_warnings(results: &Results) -> Table {
    Table::new("Warnings", "What each means, and what to do about it.", ["Warning", "What to do"], remedies(results))
}

pub(super) fn model_warnings(results: &Results) -> Table {
    let rows = results.run.record.warnings.iter().map(|warning| row![warning.as_str()]);
    let caption = "As they were printed when it was run. Each names an assumption: change the setting, or state it \
        beside the results.";
    Table::new("Warnings about the model", caption, ["Warning"], rows)
}

/// A row for each warning that applies, with its remedy.
pub(super) fn remedies(results: &Results) -> Vec<Vec<Entry>> {
    let record = &results.run.record;
    let mut rows = Vec::new();
    if results.draws.is_some() {
        rows.extend(poor_mixing(&record.result));
        rows.extend(troubled_transitions(&record.result));
        rows.extend(flagged_draws(&record.result));
    } else if let Some(mode) = &results.mode {
        rows.extend(troubled_fit(mode, record.converged));
    }
    if results.mode.is_none() {
        rows.push(row![
            "The fit to the mode did not converge, so no figure shows it.",
            "The draws do not depend on it. `baranov diagnose jitter` looks for a mode from other starts."
        ]);
    }
    rows
}

fn poor_mixing(result: &Value) -> Vec<Vec<Entry>> {
    let rhat = stated(result, "max_rhat");
    let ess = least_ess(result);
    let ebfmi = stated(result, "min_ebfmi");
    let mut rows = Vec::new();
    if rhat.is_nan() || ess.is_nan() {
        rows.push(row![
            "The draws are too few, or not all finite, to be judged.",
            "Sample again without --draws or --budget."
        ]);
    }
    if rhat > MAX_RHAT {
        rows.push(row![
            format!("R-hat reaches {rhat:.3}, above {MAX_RHAT}: the chains disagree."),
            "Sample for longer. If the traces stay apart, the posterior has more than one mode: run `baranov diagnose \
             jitter`, and put a prior on the parameter that splits them."
        ]);
    }
    if ess < MIN_ESS {
        rows.push(row![
            format!("The effective sample size falls to {ess:.0}, below {MIN_ESS}."),
            "Sample for longer, or without --draws or --budget. If one parameter holds the run back, give it a prior \
             or fix it."
        ]);
    }
    if ebfmi < MIN_EBFMI {
        rows.push(row![
            format!("E-BFMI is {ebfmi:.2}, below {MIN_EBFMI}: a chain is slow to reach the tails."),
            "Look for an estimated standard deviation, such as sigma_r, that trades off with its deviations. Fix it, \
             or give it a tighter prior."
        ]);
    }
    rows
}

/// The transitions that diverged, and those that reached the maximum tree depth.
fn troubled_transitions(result: &Value) -> Vec<Vec<Entry>> {
    // A run that does not count its transitions has one for each draw.
    let transitions = result["transitions"].as_f64().unwrap_or(stated(result, "draws"));
    let mut rows = Vec::new();

    let divergences = stated(result, "divergences");
    let divergent_share = divergences / transitions;
    if divergent_share > 0.0 {
        let places = Vec::from_iter(listed(result, "divergences_gather_at")).join(", ");
        let warning = format!("{divergences} transitions diverged ({}), mostly at {places}.", percent(divergent_share));
        let remedy = if divergent_share > MAX_DIVERGENT_SHARE {
            "The sampler may have missed part of the posterior. Raise --target-accept to 0.97 or more, and \
             tighten the priors of the parameters named."
        } else {
            "So few seldom matter. If they cluster in the pairs plot, sample again with --target-accept 0.97, and \
             see that the OFL stays the same."
        };
        rows.push(row![warning, remedy]);
    }

    let at_max_depth = stated(result, "at_max_depth");
    if at_max_depth > 0.0 {
        let max_depth = stated(result, "max_depth");
        let share = percent(at_max_depth / transitions);
        rows.push(row![
            format!("{at_max_depth} transitions reached the maximum tree depth of {max_depth} ({share})."),
            "This slows sampling, and biases nothing. If they are many, raise --max-depth, or put priors on the \
             parameters that the data do not inform."
        ]);
    }
    rows
}

fn flagged_draws(result: &Value) -> Vec<Vec<Entry>> {
    let mut rows = Vec::new();
    for flag in DrawFlag::ALL {
        let key = serde_json::json!(flag);
        let share = stated(&result["shares_of_draws"], key.as_str().unwrap_or(""));
        if share > 0.0 {
            rows.push(row![format!("In {} of draws {}.", percent(share), flag.words()), flag_remedy(flag)]);
        }
    }
    rows
}

fn flag_remedy(flag: DrawFlag) -> &'static str {
    match flag {
        DrawFlag::ShortOfCatch => {
            "Those draws are of a stock too small for its history. If they are many, check the units of the catch and \
             the bounds of ln_r0."
        }
        DrawFlag::ShortOfFixedCatch => "Check the projection's fixed catches, and report the share as a risk.",
        DrawFlag::LimitRateCapped => {
            "The ceiling lowers the OFL in those draws, and narrows sigma. If they are many, raise fishing.max_rate."
        }
        DrawFlag::BiomassTargetUnreached => {
            "Either selectivity spares too many spawners, or the stock stays below the target unfished, as its biology \
             has changed since the first year. Do not rely on that reference point, or see \
             reference_points.curve_biology."
        }
        DrawFlag::NoInitialStock => {
            "Lower the initial F, raise steepness, or set recruitment.initial_on_curve = false."
        }
        DrawFlag::NoStockAtSprTarget => {
            "Steepness is too low in those draws for that target. If they are many, choose a higher SPR target."
        }
        DrawFlag::MsyUnreached => {
            "The highest rate of the search stands in, so do not rely on MSY. If that is Stock Synthesis's ceiling, set \
             reference_points.fixed_steps_beside = \"none\" to find the peak."
        }
        DrawFlag::SprTargetUnreached => {
            "Selectivity spares so many spawners that the highest rate stands in. Do not rely on that reference \
             point, or average selectivity over other years."
        }
    }
}

/// A heading with the first few names, and a count of the rest.
fn naming(heading: &str, names: &[String]) -> String {
    let (named, rest) = names.split_at(names.len().min(MOST_NAMED));
    let more = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
    format!("{heading}: {}{more}.", named.join(", "))
}

fn troubled_fit(mode: &Mode, converged: bool) -> Vec<Vec<Entry>> {
    let uncertainty = &mode.uncertainty;
    let mut rows = Vec::new();
    if !converged {
        rows.push(row![
            format!("The fit {}.", mode.fault().unwrap_or("did not converge".into())),
            "Fix the parameters that are named, or give them priors or narrower bounds."
        ]);
    }
    if !uncertainty.at_bound.is_empty() {
        rows.push(row![
            naming("At a bound", &uncertainty.at_bound),
            "These count as known, so the intervals are too narrow. Widen the bounds, fix them on purpose, or sample."
        ]);
    }
    if !uncertainty.uninformed.is_empty() {
        rows.push(row![
            naming("Not informed by the data", &uncertainty.uninformed),
            "Their priors or bounds set them. Check that those are meant, or fix them."
        ]);
    }
    rows
}
