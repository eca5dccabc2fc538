//! What `evaluate`, `fit` and `sample` print when they end.

use chains::Summary;

use super::grid::{columns, number, paragraph, percent};
use crate::advice::{Scalar, Specification};
use crate::estimate::{Convergence, End, Evaluation, HeldByBound, Mode, ModeSummary, Posterior, withheld};
use crate::stock::Stock;

/// How many names of a list are shown.
const NAMES_SHOWN: usize = 12;

/// The few quantities that every summary shows, with their labels.
fn headlines(stock: &Stock) -> Vec<(String, Scalar)> {
    let last = stock.calendar.last_year;
    vec![
        ("natural mortality".into(), Scalar::new("natural_mortality", None)),
        ("steepness".into(), Scalar::new("steepness", None)),
        (format!("{} {last}", stock.spawning_name()), Scalar::new("spawning_biomass", last)),
        (format!("depletion {last}"), Scalar::new("depletion", last)),
        (format!("summary biomass {}", last + 1), Scalar::new("summary_biomass", last + 1)),
    ]
}

/// A row of the table of headlines. Beside a number that a bound holds stands the parameter whose bound it is.
fn interval_row(label: &str, scalar: &Scalar, [lower, centre, upper]: [f64; 3], held: &[HeldByBound]) -> Vec<String> {
    // The ABC is a share of the OFL.
    let followed = if scalar.quantity == "abc" { &Scalar::new("ofl", scalar.year) } else { scalar };
    let bound = held.iter().find(|held| held.bears_on(followed));
    if lower == upper && bound.is_none() {
        return vec![label.into(), number(centre), "fixed".into()];
    }
    let parts = withheld(held, scalar);
    let cell = |value: f64, is_withheld: bool| if is_withheld { "withheld".into() } else { number(value) };
    let mut row = vec![label.into(), cell(centre, parts.median), cell(lower, parts.lower), cell(upper, parts.upper)];
    if let Some(bound) = bound {
        row.push(format!("rests on the limits of {}", bound.parameter));
    }
    row
}

/// The specification, marked if its run has not converged.
fn specification(advice: &Specification, converged: bool) -> String {
    let text = super::advice::text(advice);
    if converged { text } else { text.replacen('\n', " (NOT CONVERGED)\n", 1) }
}

fn modes(stock: &Stock, modes: &[ModeSummary]) -> String {
    if modes.is_empty() {
        return String::new();
    }
    let header = ["mode", "weight", "OFL", stock.spawning_name(), "depletion", "numbers from", "in this run"];
    let mut rows = vec![header.map(String::from).to_vec()];
    for (mode, rank) in modes.iter().zip(1..) {
        rows.push(vec![
            format!("{rank}"),
            percent(mode.weight),
            number(mode.ofl),
            number(mode.spawning_biomass),
            mode.depletion.map_or("withheld".into(), number),
            if mode.from_draws { "its draws" } else { "its peak" }.into(),
            if mode.sampled { "yes" } else { "no" }.into(),
        ]);
    }
    format!("The posterior's modes, with the stock in {}:\n{}", stock.calendar.last_year, columns(&rows))
}

fn objective(stock: &Stock, evaluation: &Evaluation) -> String {
    format!(
        "objective {:.4}, {} parameters, largest gradient {:.1e}",
        evaluation.objective,
        stock.estimated_count(),
        evaluation.max_gradient
    )
}

fn components(evaluation: &Evaluation) -> String {
    let present = evaluation.components.iter().filter(|(_, value)| *value != 0.0);
    columns(&present.map(|(name, value)| vec![name.replace('_', " "), format!("{value:.4}")]).collect::<Vec<_>>())
}

pub fn evaluation(stock: &Stock, evaluation: &Evaluation) -> String {
    let row = |(label, scalar): (String, Scalar)| Some(vec![label, number(*evaluation.values.get(&scalar)?)]);
    let rows: Vec<_> = headlines(stock).into_iter().filter_map(row).collect();
    format!("{}: {}\n\n{}\n{}", stock.name, objective(stock, evaluation), components(evaluation), columns(&rows))
}

pub fn fit(stock: &Stock, mode: &Mode, advice: &Specification) -> String {
    let mut text = format!("{}: {}\n", convergence_word(mode.converged()), objective(stock, &mode.evaluation));
    if let (Some(fault), Some(remedy)) = (mode.fault(), mode.remedy()) {
        text += &paragraph(&format!("The fit {fault}. To mend it, {remedy}."));
    }
    if !mode.uncertainty.is_minimum {
        text += "  The Hessian is not that of a minimum, so the intervals cannot be trusted.\n";
    }
    let mut rows = vec![["", "estimate", "2.5%", "97.5%"].map(String::from).to_vec()];
    for (label, scalar) in headlines(stock) {
        let Some(estimate) = mode.estimate(&scalar) else { continue };
        let [lower, upper] = estimate.interval.unwrap_or([f64::NAN; 2]);
        let numbers = [lower, estimate.value.unwrap_or(f64::NAN), upper];
        rows.push(interval_row(&label, &scalar, numbers, &mode.uncertainty.held_by_bounds));
    }
    text += &format!("\n{}\n{}\n", components(&mode.evaluation), columns(&rows));
    text += &names("At a bound", &mode.uncertainty.at_bound);
    text += &names("Not informed by the data", &mode.uncertainty.uninformed);
    text + &specification(advice, mode.converged())
}

fn names(heading: &str, names: &[String]) -> String {
    if names.is_empty() {
        return String::new();
    }
    let mut lines: Vec<String> = names.iter().take(NAMES_SHOWN).map(|name| format!("  {name}\n")).collect();
    if names.len() > NAMES_SHOWN {
        lines.push(format!("  and {} more, listed in mode.json\n", names.len() - NAMES_SHOWN));
    }
    format!("{heading}:\n{}\n", lines.concat())
}

/// `lognormal` is there under Tier 1, and holds the advice at the mode if that was found.
pub fn sample(
    stock: &Stock,
    posterior: &Posterior,
    summaries: &[(Scalar, Summary)],
    lognormal: Option<Option<&Specification>>,
) -> String {
    let year = posterior.advice.year;
    let mut wanted = headlines(stock);
    for (label, quantity) in [("OFL", "ofl"), ("sigma", "sigma"), ("ABC", "abc")] {
        wanted.push((format!("{label} {year}"), Scalar::new(quantity, year)));
    }
    let mut rows = vec![["", "median", "2.5%", "97.5%"].map(String::from).to_vec()];
    for (label, scalar) in wanted {
        for (_, summary) in summaries.iter().filter(|(summarised, _)| *summarised == scalar) {
            let quantiles = [summary.q2_5, summary.q50, summary.q97_5];
            rows.push(interval_row(&label, &scalar, quantiles, posterior.draws.held_by_bounds()));
        }
    }
    let convergence = &posterior.convergence;
    let mut text = columns(&rows);
    text += &specification(&posterior.advice, convergence.converged);
    if let Some(at_mode) = lognormal {
        text += &paragraph(&super::advice::lognormal_route(at_mode));
    }
    text += &modes(stock, &convergence.modes);
    text += &convergence_line(convergence);
    let remarks = sampling_remarks(posterior, convergence);
    if !remarks.is_empty() {
        text += &paragraph(&(remarks.join(". ") + "."));
    }
    text
}

fn convergence_word(converged: bool) -> &'static str {
    if converged { "Converged" } else { "NOT CONVERGED" }
}

fn convergence_line(convergence: &Convergence) -> String {
    let &Convergence { converged, chains, draws, max_rhat, min_ebfmi, .. } = convergence;
    let mut line = format!("{}: {chains} x {} draws", convergence_word(converged), draws / chains);
    if max_rhat.is_finite() {
        let ess = convergence.min_ess().floor();
        line += &format!(", worst R-hat {max_rhat:.3}, ESS {ess}, E-BFMI {min_ebfmi:.2}");
    }
    line + "\n"
}

/// What went wrong in sampling, and what to do about it. The sentences have no full stops.
fn sampling_remarks(posterior: &Posterior, convergence: &Convergence) -> Vec<String> {
    let mut remarks = convergence.failures.clone();
    if posterior.end == End::Cap {
        remarks.push("Sampling stopped at its cap on draws; `baranov resume` goes on to any --draws".into());
    }
    if posterior.end == End::Stuck {
        remarks.push("Sampling stopped, as the chains barely move; `baranov resume` goes on to any --draws".into());
    }
    if convergence.modes.iter().any(|mode| !mode.sampled) {
        let remedy = "More draws will not help: report each mode, or settle the conflict in the data with a prior";
        remarks.push(remedy.into());
    }
    if posterior.end == End::Interrupted {
        remarks.push("Sampling was interrupted; `baranov resume` goes on".into());
    }
    if posterior.thin > 1 {
        remarks.push(format!("One draw in {} is kept; E-BFMI and divergences are of all transitions", posterior.thin));
    }
    let &Convergence { divergences, transitions, at_max_depth, max_depth, .. } = convergence;
    if divergences > 0 {
        let share = percent(divergences as f64 / transitions as f64);
        let mut remark = format!("{divergences} diverged ({share})");
        if !convergence.divergences_gather_at.is_empty() {
            remark += &format!(", mostly at {}", convergence.divergences_gather_at.join(", "));
        }
        remarks.push(remark);
    }
    if at_max_depth > 0 {
        let share = percent(at_max_depth as f64 / transitions as f64);
        remarks.push(format!("{at_max_depth} reached the maximum tree depth of {max_depth} ({share})"));
    }
    for (flag, &share) in &convergence.shares_of_draws {
        if share > 0.0 {
            remarks.push(format!("In {} of draws {}", percent(share), flag.words()));
        }
    }
    remarks
}
