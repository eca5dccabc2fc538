//! Whether the run can be trusted, in plain words, and what to do where it cannot.

use serde_json::Value;

use crate::advice::DrawFlag;
use crate::estimate::{MAX_DIVERGENT_SHARE, MAX_RHAT, MIN_EBFMI, MIN_ESS, ModeSummary};
use crate::report::grid::{grouped, percent};
use crate::report::section::{Entry, Section, Table, row};
use crate::run::Results;

/// No more parameters than this are named in one warning.
const MOST_NAMED: usize = 8;

pub(super) fn section(results: &Results) -> Section {
    let (mut section, record) = (Section::new("Convergence"), &results.run.record);
    let sampled = results.draws.is_some();
    let words = match (sampled, record.converged) {
        (true, true) => format!(
            "The run has converged. Its {} chains agree, and their {} draws are worth at least {} independent ones for \
             every parameter, the OFL and the ABC.",
            record.result["chains"],
            grouped(stated(&record.result, "draws")),
            grouped(stated(&record.result, "min_ess_bulk").min(stated(&record.result, "min_ess_tail")).floor())
        ),
        (true, false) => {
            let failures: Vec<&str> = listed(&record.result, "failures").collect();
            format!("The run has NOT converged, so do not set catch limits from it. {}.", failures.join("; "))
        }
        (false, true) => {
            "The fit has converged to a minimum. Its intervals are asymptotic: sampling gives the posterior's own."
                .into()
        }
        (false, false) => {
            let fault = results.mode.as_ref().and_then(|mode| mode.fault());
            let reason = fault.map_or(String::new(), |fault| format!(" It {fault}."));
            format!("The fit has NOT converged, so do not set catch limits from it.{reason}")
        }
    };
    section.add_finding(words, record.converged);
    for held in results.held_by_bounds() {
        section.add_warning(format!("Warning: {}.", held.warning()));
    }
    section.add(modes(results));
    let count = remedies(results).len() + record.warnings.len();
    if count > 0 {
        let are = if count == 1 { "There is 1 warning".into() } else { format!("There are {count} warnings") };
        section.add(format!("{are}, under \"Checks of the computation\"."));
    }
    section
}

fn modes(results: &Results) -> Table {
    let modes: Vec<ModeSummary> =
        serde_json::from_value(results.run.record.result["modes"].clone()).unwrap_or_default();
    let line = |(mode, rank): (&ModeSummary, i32)| {
        let source = if mode.from_draws { "its draws" } else { "its peak" };
        let sampled = if mode.sampled { "yes" } else { "no" };
        row![
            rank,
            Entry::Share(mode.weight),
            mode.ofl,
            mode.spawning_biomass,
            mode.depletion.map_or("withheld".into(), Entry::from),
            source,
            sampled
        ]
    };
    let caption = format!(
        "With the stock in {}. A weight is the mode's share of the posterior, by Laplace's \
         approximation. The rest of this report describes only the modes in this run.",
        results.stock.calendar.last_year
    );
    let header = ["Mode", "Weight", "OFL", "Spawning biomass", "Depletion", "Numbers from", "In this run"];
    Table::new("Modes of the posterior", caption, header, modes.iter().zip(1..).map(line))
}

fn stated(result: &Value, key: &str) -> f64 {
    result[key].as_f64().unwrap_or(f64::NAN)
}

pub(super) fn listed<'a>(result: &'a Value, key: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    result[key].as_array().into_iter().flatten().filter_map(Value::as_str)
}

pub(super) fn warnings(results: &Results) -> [Table; 2] {
    let of_model = results.run.record.warnings.iter().map(|warning| row![warning.as_str()]);
    [
        Table::new(
            "Warnings",
            "What each means, and what to do about it.",
            ["Warning", "What to do"],
            remedies(results),
        ),
        Table::new(
            "Warnings about the model",
            "As they were printed when it was run. Each names an assumption: change the setting, or state it beside \
             the results.",
            ["Warning"],
            of_model,
        ),
    ]
}

fn remedies(results: &Results) -> Vec<Vec<Entry>> {
    let all = if results.draws.is_some() { of_sampling(&results.run.record.result) } else { of_fit(results) };
    let mut rows: Vec<_> =
        all.into_iter().filter(|(applies, ..)| *applies).map(|(_, what, remedy)| row![what, remedy]).collect();
    if results.mode.is_none() {
        rows.push(row![
            "The fit to the mode did not converge, so no figure shows it.",
            "The draws do not depend on it. `baranov diagnose jitter` looks for a mode from other starts."
        ]);
    }
    rows
}

/// Whether it applies, the warning, and the remedy.
type Remedy = (bool, String, &'static str);

fn of_sampling(result: &Value) -> Vec<Remedy> {
    let stated = |key: &str| stated(result, key);
    let (rhat, ebfmi, ess) =
        (stated("max_rhat"), stated("min_ebfmi"), stated("min_ess_bulk").min(stated("min_ess_tail")));
    // A run that does not count its transitions has one for each draw.
    let transitions = result["transitions"].as_f64().unwrap_or(stated("draws"));
    let divergent = stated("divergences") / transitions;
    let places: Vec<&str> = listed(result, "divergences_gather_at").collect();
    let mut all = vec![
        (
            rhat.is_nan() || ess.is_nan(),
            "The draws are too few, or not all finite, to be judged.".into(),
            "Sample again without --draws or --budget.",
        ),
        (
            rhat > MAX_RHAT,
            format!("R-hat reaches {rhat:.3}, above {MAX_RHAT}: the chains disagree."),
            "Sample for longer. If the traces stay apart, the posterior has more than one mode: run `baranov diagnose \
             jitter`, and put a prior on the parameter that splits them.",
        ),
        (
            ess < MIN_ESS,
            format!("The effective sample size falls to {ess:.0}, below {MIN_ESS}."),
            "Sample for longer, or without --draws or --budget. If one parameter holds the run back, give it a prior \
             or fix it.",
        ),
        (
            ebfmi < MIN_EBFMI,
            format!("E-BFMI is {ebfmi:.2}, below {MIN_EBFMI}: a chain is slow to reach the tails."),
            "Look for an estimated standard deviation, such as sigma_r, that trades off with its deviations. Fix it, \
             or give it a tighter prior.",
        ),
        (
            divergent > 0.0,
            format!(
                "{} transitions diverged ({}), mostly at {}.",
                stated("divergences"),
                percent(divergent),
                places.join(", ")
            ),
            if divergent > MAX_DIVERGENT_SHARE {
                "The sampler may have missed part of the posterior. Raise --target-accept to 0.97 or more, and \
                 tighten the priors of the parameters named."
            } else {
                "So few seldom matter. If they cluster in the pairs plot, sample again with --target-accept 0.97, and \
                 see that the OFL stays the same."
            },
        ),
        (
            stated("at_max_depth") > 0.0,
            format!(
                "{} transitions reached the maximum tree depth of {} ({}).",
                stated("at_max_depth"),
                stated("max_depth"),
                percent(stated("at_max_depth") / transitions)
            ),
            "This slows sampling, and biases nothing. If they are many, raise --max-depth, or put priors on the \
             parameters that the data do not inform.",
        ),
    ];
    for strain in DrawFlag::ALL {
        let key = serde_json::json!(strain);
        let share = result["shares_of_draws"][key.as_str().unwrap_or("")].as_f64().unwrap_or(0.0);
        all.push((share > 0.0, format!("In {} of draws {}.", percent(share), strain.words()), relief(strain)));
    }
    all
}

fn relief(strain: DrawFlag) -> &'static str {
    match strain {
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
             has changed since the first year. Do not rely on that reference point, or see reference_points.curve_biology."
        }
        DrawFlag::NoInitialStock => {
            "Lower the initial F, raise steepness, or set recruitment.initial_on_curve = false."
        }
        DrawFlag::NoStockAtSprTarget => {
            "Steepness is too low in those draws for that target. If they are many, choose a higher SPR target."
        }
        DrawFlag::SprTargetUnreached | DrawFlag::MsyUnreached => {
            "Selectivity spares so many spawners that the highest rate stands in. Do not rely on that reference \
             point, or average selectivity over other years."
        }
    }
}

fn of_fit(results: &Results) -> Vec<Remedy> {
    let Some(mode) = &results.mode else { return Vec::new() };
    let named = |what: &str, names: &[String]| {
        let more =
            if names.len() > MOST_NAMED { format!(" and {} more", names.len() - MOST_NAMED) } else { String::new() };
        format!("{what}: {}{more}.", names[..names.len().min(MOST_NAMED)].join(", "))
    };
    let uncertainty = &mode.uncertainty;
    vec![
        (
            !results.run.record.converged,
            format!("The fit {}.", mode.fault().unwrap_or("did not converge".into())),
            "Fix the parameters that are named, or give them priors or narrower bounds.",
        ),
        (
            !uncertainty.at_bound.is_empty(),
            named("At a bound", &uncertainty.at_bound),
            "These count as known, so the intervals are too narrow. Widen the bounds, fix them on purpose, or sample.",
        ),
        (
            !uncertainty.uninformed.is_empty(),
            named("Not informed by the data", &uncertainty.uninformed),
            "Their priors or bounds set them. Check that those are meant, or fix them.",
        ),
    ]
}
