//! What `evaluate`, `fit` and `sample` print when they end.

use chains::Summary;

use super::grid::{columns, number, paragraph, percent};
use crate::advice::{Scalar, Specification};
use crate::estimate::{End, Evaluation, HeldByBound, Mode, ModeSummary, Posterior, withheld};
use crate::stock::Stock;

/// How many names of a list are shown.
const NAMES_SHOWN: usize = 12;

/// The few quantities that every summary shows, with their labels.
fn headlines(stock: &Stock) -> Vec<(String, Scalar)> {
    let last = stock.calendar.last_year;
    vec![
        ("natural mortality".into(), Scalar::new("natural_mortality", None)),
        ("steepness".into(), Scalar::new("steepness", None)),
        (format!("spawning biomass {last}"), Scalar::new("spawning_biomass", last)),
        (format!("depletion {last}"), Scalar::new("depletion", last)),
        (format!("summary biomass {}", last + 1), Scalar::new("summary_biomass", last + 1)),
    ]
}

/// A row of the table of headlines. Beside a number that a bound holds stands the parameter whose bound it is.
fn interval_row(label: &str, scalar: &Scalar, [lower, centre, upper]: [f64; 3], held: &[HeldByBound]) -> Vec<String> {
    // The ABC is a share of the OFL.
    let followed = if scalar.quantity == "abc" { &Scalar::new("ofl", scalar.year) } else { scalar };
    let holder = held.iter().find(|held| held.bears_on(followed));
    if lower == upper && holder.is_none() {
        return vec![label.into(), number(centre), "fixed".into()];
    }
    let parts = withheld(held, scalar);
    let cell = |value: f64, is_withheld: bool| if is_withheld { "withheld".into() } else { number(value) };
    let mut row = vec![label.into(), cell(centre, parts.median), cell(lower, parts.lower), cell(upper, parts.upper)];
    row.extend(holder.map(|held| format!("rests on the limits of {}", held.parameter)));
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
    let header = ["mode", "weight", "OFL", "spawning biomass", "depletion", "numbers from", "in this run"];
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
    let verdict = if mode.converged() { "Converged" } else { "NOT CONVERGED" };
    let mut text = format!("{verdict}: {}\n", objective(stock, &mode.evaluation));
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
    wanted.extend(
        [("OFL", "ofl"), ("sigma", "sigma"), ("ABC", "abc")]
            .map(|(label, name)| (format!("{label} {year}"), Scalar::new(name, year))),
    );
    let mut rows = vec![["", "median", "2.5%", "97.5%"].map(String::from).to_vec()];
    for (label, scalar) in wanted {
        let found = summaries.iter().filter(|(own, _)| *own == scalar);
        rows.extend(found.map(|(_, summary)| {
            interval_row(&label, &scalar, [summary.q2_5, summary.q50, summary.q97_5], posterior.draws.held_by_bounds())
        }));
    }
    let beside = lognormal.map_or(String::new(), |own| paragraph(&super::advice::lognormal_route(own)));
    let advice = specification(&posterior.advice, posterior.verdict.converged);
    format!("{}{advice}{beside}{}{}", columns(&rows), modes(stock, &posterior.verdict.modes), verdict(posterior))
}

fn verdict(posterior: &Posterior) -> String {
    let verdict = &posterior.verdict;
    let word = if verdict.converged { "Converged" } else { "NOT CONVERGED" };
    let mut text = format!("{word}: {} x {} draws", verdict.chains, verdict.draws / verdict.chains);
    if verdict.max_rhat.is_finite() {
        let (rhat, ess, ebfmi) = (verdict.max_rhat, verdict.min_ess().floor(), verdict.min_ebfmi);
        text += &format!(", worst R-hat {rhat:.3}, ESS {ess}, E-BFMI {ebfmi:.2}");
    }
    let mut remarks = verdict.failures.clone();
    if posterior.end == End::Cap {
        remarks.push("Sampling stopped at its cap on draws; `baranov resume` goes on to any --draws".into());
    }
    if posterior.end == End::Stuck {
        remarks.push("Sampling stopped, as the chains barely move; `baranov resume` goes on to any --draws".into());
    }
    if verdict.modes.iter().any(|mode| !mode.sampled) {
        remarks
            .push("More draws will not help: report each mode, or settle the conflict in the data with a prior".into());
    }
    if posterior.end == End::Interrupted {
        remarks.push("Sampling was interrupted; `baranov resume` goes on".into());
    }
    if posterior.thin > 1 {
        remarks.push(format!("One draw in {} is kept; E-BFMI and divergences are of all transitions", posterior.thin));
    }
    if verdict.divergences > 0 {
        let share = percent(verdict.divergences as f64 / verdict.transitions as f64);
        let places = match verdict.divergences_gather_at.join(", ") {
            places if places.is_empty() => places,
            places => format!(", mostly at {places}"),
        };
        remarks.push(format!("{} diverged ({share}){places}", verdict.divergences));
    }
    if verdict.at_max_depth > 0 {
        let share = percent(verdict.at_max_depth as f64 / verdict.transitions as f64);
        remarks.push(format!(
            "{} reached the maximum tree depth of {} ({share})",
            verdict.at_max_depth, verdict.max_depth
        ));
    }
    let strains = verdict.shares_of_draws.iter().filter(|&(_, &share)| share > 0.0);
    remarks.extend(strains.map(|(strain, &share)| format!("In {} of draws {}", percent(share), strain.words())));
    if remarks.is_empty() { text + "\n" } else { format!("{text}\n{}", paragraph(&(remarks.join(". ") + "."))) }
}
