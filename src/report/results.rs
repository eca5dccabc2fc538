//! What `evaluate`, `fit` and `sample` print when they end.

use chains::Summary;

use super::grid::{columns, number, paragraph, percent};
use crate::advice::{Scalar, Specification};
use crate::estimate::{End, Evaluation, Mode, Posterior};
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

fn interval_row(label: &str, centre: f64, [lower, upper]: [f64; 2]) -> Vec<String> {
    match lower == upper {
        true => vec![label.into(), number(centre), "fixed".into()],
        false => vec![label.into(), number(centre), number(lower), number(upper)],
    }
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
    if !mode.uncertainty.is_minimum {
        text += "  The Hessian is not that of a minimum, so the intervals cannot be trusted.\n";
    }
    let mut rows = vec![["", "estimate", "2.5%", "97.5%"].map(String::from).to_vec()];
    for (label, scalar) in headlines(stock) {
        let estimates = mode.uncertainty.estimates.iter().filter(|estimate| estimate.scalar == scalar);
        rows.extend(
            estimates.map(|e| interval_row(&label, e.value.unwrap_or(f64::NAN), e.interval.unwrap_or([f64::NAN; 2]))),
        );
    }
    text += &format!("\n{}\n{}\n", components(&mode.evaluation), columns(&rows));
    text += &names("At a bound", &mode.uncertainty.at_bound);
    text += &names("Not informed by the data", &mode.uncertainty.uninformed);
    text + &super::advice::text(advice)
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
        rows.extend(found.map(|(_, summary)| interval_row(&label, summary.q50, [summary.q2_5, summary.q97_5])));
    }
    let beside = lognormal.map_or(String::new(), |own| paragraph(&super::advice::lognormal_route(own)));
    format!("{}{}{beside}{}", columns(&rows), super::advice::text(&posterior.advice), verdict(posterior))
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
    if posterior.end == End::Interrupted {
        remarks.push("Sampling was interrupted; `baranov resume` goes on".into());
    }
    if posterior.thin > 1 {
        remarks.push(format!("One draw in {} is kept, and only those are judged", posterior.thin));
    }
    if verdict.divergences > 0 {
        let share = percent(verdict.divergences as f64 / verdict.draws as f64);
        let places = verdict.divergences_gather_at.join(", ");
        remarks.push(format!("{} diverged ({share}), mostly at {places}", verdict.divergences));
    }
    let strains = verdict.shares_of_draws.iter().filter(|&(_, &share)| share > 0.0);
    remarks.extend(strains.map(|(strain, &share)| format!("In {} of draws {}", percent(share), strain.words())));
    if remarks.is_empty() { text + "\n" } else { format!("{text}\n{}", paragraph(&(remarks.join(". ") + "."))) }
}
