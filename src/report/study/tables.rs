//! A study's sections.

use serde_json::Value;

use super::figures;
use crate::report::section::{Entry, Section, Table, known, row};
use crate::report::sheet::{Cell, Csv};
use crate::simulate::{Outcome, Summary};

/// The quantities of the first table, with their headings.
const HEADLINES: [(&str, &str); 7] = [
    ("spawning_biomass", "Spawners"),
    ("recruitment", "Recruits"),
    ("fishing_mortality", "F"),
    ("r0", "R0"),
    ("yield_msy", "MSY"),
    ("f_msy", "FMSY"),
    ("spawning_biomass_msy", "BMSY"),
];

/// A row that starts with its case and its model.
fn named(summary: &Summary, cells: impl IntoIterator<Item = Entry>) -> Vec<Entry> {
    row![&*summary.case, &*summary.model].into_iter().chain(cells).collect()
}

fn header<'a>(names: impl IntoIterator<Item = &'a str>) -> impl Iterator<Item = &'a str> {
    ["Case", "Model"].into_iter().chain(names)
}

fn percentage(share: f64) -> Entry {
    Entry::Fixed(100.0 * share, 2)
}

/// The sections of a study of simulated data, from the summary of each case and model.
pub fn simulated(all: &[Summary]) -> Vec<Section> {
    vec![fits_section(all), accuracy_section(all), intervals_section(all), advice_section(all)]
}

fn fits_section(all: &[Summary]) -> Section {
    let mut failures = Vec::new();
    let mut warnings = Vec::new();
    for summary in all {
        for (&replicate, reason) in &summary.failures {
            failures.push(named(summary, row![Entry::count(replicate), reason.as_str()]));
        }
        for (warning, replicates) in &summary.warnings {
            warnings.push(named(summary, row![Entry::count(replicates.len()), warning.as_str()]));
        }
    }
    let fits: usize = all.iter().map(|summary| summary.replicates).sum();
    let mut section = Section::new("Fits");
    section.add_finding(format!("{} of {fits} fits failed or did not converge.", failures.len()), failures.is_empty());
    let caption = "A failed fit is left out of all that follows. Draws that did not converge are kept.";
    section.add(Table::new("Failures", caption, header(["Replicate", "Reason"]), failures).not_for_terminal());
    let caption = "These replicates are kept. summary.json has their numbers.";
    section.add(Table::new("Warnings of the operating model", caption, header(["Replicates", "Warning"]), warnings));
    section
}

fn accuracy_section(all: &[Summary]) -> Section {
    let mut headlines = Vec::new();
    let mut errors = Vec::new();
    for summary in all {
        let error_of = |quantity: &str| known(summary.score(quantity).map(|score| score.median_absolute_error));
        headlines.push(named(summary, HEADLINES.map(|(quantity, _)| percentage(error_of(quantity)))));
        for score in &summary.scores {
            let cells = row![&*score.quantity, percentage(score.median_error), percentage(score.median_absolute_error)];
            errors.push(named(summary, cells));
        }
    }
    let mut section = Section::new("Accuracy");
    let caption = "The median of |estimate / truth - 1| in percent, over the replicates and, for a series, its years.";
    let headings = header(HEADLINES.map(|(_, heading)| heading));
    section.add(Table::new("Median absolute relative errors", caption, headings, headlines));
    let headings = header(["Quantity", "Median", "Median absolute"]);
    section.add(Table::new("Errors", "Relative, in percent.", headings, errors).not_for_terminal());
    for figure in figures::errors(all) {
        section.add(figure);
    }
    section
}

fn intervals_section(all: &[Summary]) -> Section {
    let mut rows = Vec::new();
    for summary in all {
        for score in &summary.scores {
            let mut cells = row![&*score.quantity];
            cells.extend(score.coverage.map(Entry::Share));
            cells.extend(score.p_values.unwrap_or([f64::NAN; 3]).map(Entry::Number));
            rows.push(named(summary, cells));
        }
    }
    let mut section = Section::new("Intervals");
    let caption = "The share of central intervals that hold the truth. The p-values are of uniform ranks \
        (chi-squared, in ten bins) and of each coverage (binomial), with no allowance for their number. Only a truth \
        that is drawn from the model's own priors must pass them.";
    let headings = header(["Quantity", "50% interval", "90% interval", "p of ranks", "p of 50%", "p of 90%"]);
    section.add(Table::new("Coverage", caption, headings, rows).not_for_terminal());
    for figure in figures::ranks(all) {
        section.add(figure);
    }
    section
}

fn advice_section(all: &[Summary]) -> Section {
    let mut rows = Vec::new();
    for summary in all {
        let [overfished, overfishing] = summary.status;
        let shares =
            [overfished, overfishing, known(summary.pstar), summary.abc_exceeds_ofl, summary.quantile_exceeds_ofl];
        rows.push(named(summary, shares.map(Entry::Share)));
    }
    let mut section = Section::new("Status and advice");
    let caption = "The first two are the shares of years in which the call was right, against MSY. The last two are \
        the shares of replicates in which the ABC, and the P* quantile of the estimated OFL, were above the true OFL. \
        The quantile should be so with probability P*; the ABC's sigma is never below its category's.";
    let headings = header(["Overfished", "Overfishing", "P*", "ABC over", "Quantile over"]);
    section.add(Table::new("Calls", caption, headings, rows));
    section.add(figures::status(all));
    section
}

/// The section of a study of real data. Each run comes as its case, its model, and the JSON of its result.
pub fn real_runs(all: &[(&str, &str, Value)]) -> Vec<Section> {
    let mut rows = Vec::new();
    for (case, model, result) in all {
        let outcome = match result["failure"].as_str() {
            Some(reason) => format!("FAILED: {reason}"),
            None if result["converged"] == true => "converged".into(),
            None => "NOT CONVERGED".into(),
        };
        let advice = |key: &str| known(result["advice"][key].as_f64());
        rows.push(row![
            *case,
            *model,
            Entry::Exact(advice("year")),
            advice("biomass"),
            advice("ofl"),
            advice("sigma"),
            advice("abc"),
            result["run"].as_str().unwrap_or(""),
            outcome
        ]);
    }
    let mut section = Section::new("Runs");
    let headings = header(["Year", "Biomass", "OFL", "Sigma", "ABC", "Run", "Outcome"]);
    section.add(Table::new("Advice", "In each model's own units. Each run has a report of its own.", headings, rows));
    vec![section]
}

/// Every estimate of every replicate, as CSV.
pub fn estimates<'a>(all: impl Iterator<Item = (&'a Summary, &'a [Outcome])>) -> String {
    let mut csv =
        Csv::new(["case", "model", "replicate", "quantity", "year", "truth", "estimate", "relative_error", "rank"]);
    for (summary, outcomes) in all {
        for (outcome, replicate) in outcomes.iter().zip(1..) {
            for estimated in &outcome.estimates {
                csv.row([
                    Cell::Text(&summary.case),
                    Cell::Text(&summary.model),
                    Cell::Number(f64::from(replicate)),
                    Cell::Text(&estimated.quantity),
                    Cell::Number(known(estimated.year.map(f64::from))),
                    Cell::Number(estimated.truth),
                    Cell::Number(estimated.estimate),
                    Cell::Number(estimated.estimate / estimated.truth - 1.0),
                    Cell::Number(known(estimated.rank)),
                ]);
            }
        }
    }
    csv.finish()
}
